// How the protocol is written down. Names are Spark's, fields in camel case; nested messages have dotted names.
// To use more of the protocol, add fields or messages to a table here: their types and their encoding follow, and
// tests/cluster/protocol.test.ts compares them with Spark's own descriptors. Fields that are left out are skipped.

export interface Scalars {
  bool: boolean;
  int32: number;
  uint32: number;
  int64: bigint;
  float: number;
  double: number;
  string: string;
  bytes: Uint8Array;
}

/** A field's number, and the name of a scalar, an enum or a message. A map is its repeated entry message. */
export type FieldSpec = readonly [number: number, type: string, repeated?: "repeated"];
export type MessageTable = Readonly<Record<string, Readonly<Record<string, FieldSpec>>>>;
export type EnumTable = Readonly<Record<string, Readonly<Record<string, number>>>>;

export const STRING_ENTRY = { key: [1, "string"], value: [2, "string"] } as const;
