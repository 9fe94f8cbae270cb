// Hadoop's checksum files. Beside each NAME on a local disk Spark keeps .NAME.crc, and checks it when it reads:
// "crc\0", the size of a chunk, and then the CRC-32 of each chunk, all as big-endian 32-bit numbers.
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { crc32 } from "../../../bindings/support/crc32.js";

const MAGIC = "crc\0";
const HEADER_BYTES = 8;
const USUAL_CHUNK_BYTES = 512;
const CHUNKS_BETWEEN_PAUSES = 4096;

export function checksumName(name: string): string {
  return `.${name}.crc`;
}

/** The name of the file that a checksum file is of. */
export function checkedName(name: string): string | undefined {
  return /^\.(.+)\.crc$/.exec(name)?.[1];
}

export async function checksumsOf(bytes: Uint8Array, chunkBytes: number = USUAL_CHUNK_BYTES): Promise<Buffer> {
  const chunks = Math.ceil(bytes.length / chunkBytes);
  const sums = Buffer.alloc(HEADER_BYTES + 4 * chunks);
  sums.write(MAGIC, "latin1");
  sums.writeUInt32BE(chunkBytes, MAGIC.length);
  for (let chunk = 0; chunk < chunks; chunk++) {
    if ((chunk + 1) % CHUNKS_BETWEEN_PAUSES === 0) await yieldToEventLoop();
    sums.writeUInt32BE(crc32(bytes.subarray(chunk * chunkBytes, (chunk + 1) * chunkBytes)), HEADER_BYTES + 4 * chunk);
  }
  return sums;
}

export async function matchesChecksums(bytes: Uint8Array, sums: Buffer): Promise<boolean> {
  const chunkBytes = sums.length >= HEADER_BYTES ? sums.readUInt32BE(MAGIC.length) : 0;
  if (chunkBytes === 0 || sums.length !== HEADER_BYTES + 4 * Math.ceil(bytes.length / chunkBytes)) return false;
  return sums.equals(await checksumsOf(bytes, chunkBytes));
}
