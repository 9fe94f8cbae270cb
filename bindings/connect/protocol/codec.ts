// Messages to and from Protocol Buffers' wire format, by the tables.
import protobuf, { type Long, type Reader, type Writer } from "protobufjs/minimal.js";
import { ENUMS, type Message, type MessageName, MESSAGES } from "./messages.js";
import type { EnumTable, MessageTable, Scalars } from "./table.js";

const messages: MessageTable = MESSAGES;
const enums: EnumTable = ENUMS;

const VARINT = 0;
const DELIMITED = 2;
const WIRE_TYPES: Readonly<Record<string, number>> = { bool: 0, int32: 0, uint32: 0, int64: 0, double: 1, float: 5 };

function wireType(type: string): number {
  return type in enums ? VARINT : (WIRE_TYPES[type] ?? DELIMITED);
}

function writeValue(writer: Writer, type: string, value: unknown): void {
  if (type in messages) writeMessage(writer.fork(), type, value as object).ldelim();
  else if (type in enums) writer.int32(enums[type]![value as string]!);
  else if (type === "int64") writer.int64((value as bigint).toString());
  else writer[type as keyof Scalars](value as never);
}

function writeMessage(writer: Writer, name: string, message: object): Writer {
  for (const [field, value] of Object.entries(message) as [string, unknown][]) {
    const spec = messages[name]![field];
    if (!spec || value === undefined) continue;
    const [number, type, repeated] = spec;
    for (const item of repeated ? (value as Iterable<unknown>) : [value]) {
      writeValue(writer.uint32((number << 3) | wireType(type)), type, item);
    }
  }
  return writer;
}

function toBigInt({ low, high }: Long): bigint {
  return (BigInt(high) << 32n) | BigInt(low >>> 0);
}

function readValue(reader: Reader, type: string): unknown {
  if (type in messages) return readMessage(reader.bytes(), type);
  if (type === "int64") return toBigInt(reader.int64());
  if (!(type in enums)) return reader[type as keyof Scalars]();
  const number = reader.int32();
  return Object.keys(enums[type]!).find((name) => enums[type]![name] === number);
}

function readMessage(bytes: Uint8Array, name: string): object {
  const fields = Object.entries(messages[name]!);
  const message: Record<string, unknown> = {};
  for (const reader = protobuf.Reader.create(bytes); reader.pos < reader.len;) {
    const tag = reader.uint32();
    const found = fields.find(([, [number]]) => number === tag >>> 3);
    if (!found) {
      reader.skipType(tag & 7);
      continue;
    }
    const [field, [, type, repeated]] = found;
    const items = repeated && ((message[field] ??= []) as unknown[]);
    if (!items) message[field] = readValue(reader, type);
    else if ((tag & 7) === wireType(type)) items.push(readValue(reader, type));
    else
      for (const packed = protobuf.Reader.create(reader.bytes()); packed.pos < packed.len;)
        items.push(readValue(packed, type));
  }
  return message;
}

export function encode<Name extends MessageName>(name: Name, message: Message<Name>): Buffer {
  const bytes = writeMessage(protobuf.Writer.create(), name, message).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Byte fields share the memory of `bytes`. */
export function decode<Name extends MessageName>(name: Name, bytes: Uint8Array): Message<Name> {
  return readMessage(bytes, name);
}
