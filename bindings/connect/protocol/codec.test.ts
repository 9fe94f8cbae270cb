import { expect, test } from "@jest/globals";
import { decode, encode } from "./codec.js";
import { ENUMS, MESSAGES } from "./messages.js";

test("every type that a field names is in the tables", () => {
  const known = ["bool", "int32", "uint32", "int64", "float", "double", "string", "bytes"];
  known.push(...Object.keys(MESSAGES), ...Object.keys(ENUMS));
  const named = Object.values(MESSAGES).flatMap((fields) => Object.values(fields).map(([, type]) => type));
  expect(named.filter((type) => !known.includes(type))).toEqual([]);
});

test("writes the wire format, zeros and empty messages included", () => {
  expect(encode("ExecutePlanResponse.ArrowBatch", { rowCount: 150n }).toString("hex")).toBe("089601");
  expect(encode("ReattachOptions", { reattachable: false }).toString("hex")).toBe("0800");
  expect(encode("DataType", { long: {} }).toString("hex")).toBe("3a00");
});

test("reads what it wrote, and skips fields that it does not know", () => {
  for (const crc of [0n, -1n, 2n ** 63n - 1n, -(2n ** 63n)]) {
    expect(decode("AddArtifactsRequest.ArtifactChunk", encode("AddArtifactsRequest.ArtifactChunk", { crc }))).toEqual({
      crc,
    });
  }
  const write = { mode: "SAVE_MODE_APPEND", partitioningColumns: ["é", ""], options: [{ key: "a", value: "b" }] };
  const unknown = Buffer.from("f80701", "hex");
  expect(decode("WriteOperation", Buffer.concat([unknown, encode("WriteOperation", write)]))).toEqual(write);
});
