import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { BlockfitError } from "../support/error.js";
import type { Storage } from "./storage.js";

const CHUNK_BYTES = 1 << 20;

/** The next bytes of a file's text as UTF-8, and how much of the file itself has been read. */
export interface DecodedChunk {
  readonly bytes: Uint8Array;
  readonly position: number;
}

/** Unpacks a file and converts it to UTF-8, from start to end. */
export async function* decodedStream(
  storage: Storage,
  path: string,
  size: number,
  { gzip, encoding }: { readonly gzip: boolean; readonly encoding: string },
): AsyncGenerator<DecodedChunk, void> {
  let position = 0;
  const source = storage.byteSource(path, size);
  const next = (): Promise<Uint8Array> =>
    "read" in source ? source.read({ offset: position, size: CHUNK_BYTES }) : storage.read(path, position, CHUNK_BYTES);
  async function* stored(): AsyncGenerator<Uint8Array> {
    for (let chunk; position < size && (chunk = await next()).length > 0;) {
      position += chunk.length;
      yield chunk;
    }
  }
  // The pipeline's errors arrive through iteration, so its callback has nothing to do.
  const chunks: AsyncIterable<Uint8Array> = gzip
    ? pipeline(Readable.from(stored(), { objectMode: false }), createGunzip({ chunkSize: CHUNK_BYTES }), () => {})
    : stored();
  const decoder = encoding === "utf-8" ? undefined : new TextDecoder(encoding, { fatal: true });
  try {
    for await (const chunk of chunks) {
      yield { bytes: decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk, position };
    }
    if (decoder) yield { bytes: Buffer.from(decoder.decode()), position };
  } catch (cause) {
    if (cause instanceof BlockfitError) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code?.startsWith("Z_")) {
      throw new BlockfitError(
        "CORRUPT_DATA",
        `${storage.url(path)}: the gzip data is cut short or altered (${message}).`,
        {
          cause,
        },
      );
    }
    throw new BlockfitError(
      "INVALID_DATA",
      `${storage.url(path)}: the text is not valid ${encoding}. Name its real encoding.`,
      {
        cause,
      },
    );
  }
}
