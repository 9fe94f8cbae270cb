import { promisify } from "node:util";
import { gzip } from "node:zlib";

const BLOCK = 512;
const NAME_BYTES = 100;

function entry(name: string, type: "0" | "L", content: Uint8Array): Uint8Array[] {
  const header = Buffer.alloc(BLOCK);
  const octal = (value: number, at: number, width: number): number =>
    header.write(value.toString(8).padStart(width - 1, "0"), at);
  header.write(name, 0, NAME_BYTES);
  octal(0o644, 100, 8);
  for (const owner of [108, 116]) octal(0, owner, 8);
  octal(content.length, 124, 12);
  octal(1_000_000_000, 136, 12);
  header.write(`${" ".repeat(8)}${type}`, 148);
  header.write("ustar  ", 257);
  const checksum = header.reduce((sum, byte) => sum + byte);
  header.write(`${checksum.toString(8).padStart(6, "0")}\0`, 148);
  return [header, content, Buffer.alloc(-content.length & (BLOCK - 1))];
}

/** A .tgz in GNU's format. The same files give the same bytes. */
export function tarGzip(files: ReadonlyMap<string, Uint8Array>): Promise<Buffer> {
  const entries = [...files].flatMap(([name, content]) => [
    ...(Buffer.byteLength(name) > NAME_BYTES ? entry("././@LongLink", "L", Buffer.from(`${name}\0`)) : []),
    ...entry(name, "0", content),
  ]);
  return promisify(gzip)(Buffer.concat([...entries, Buffer.alloc(2 * BLOCK)]), { level: 1 });
}
