// Uploads files to a session. Executors fetch them into a folder named by `serverSideId` before their next task.
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { crc32 } from "../support/crc32.js";
import { BlockfitError } from "../support/error.js";
import type { Message } from "./protocol/messages.js";
import type { ConnectSession } from "./session.js";

const CHUNK_BYTES = 1 << 20;

async function* requests(
  session: ConnectSession,
  name: string,
  bytes: Uint8Array,
): AsyncGenerator<Message<"AddArtifactsRequest">> {
  const chunks = Math.max(Math.ceil(bytes.length / CHUNK_BYTES), 1);
  for (let index = 0; index < chunks; index++) {
    const data = bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
    const chunk = { data, crc: BigInt(crc32(data)) };
    const beginChunk = { name, totalBytes: BigInt(bytes.length), numChunks: BigInt(chunks), initialChunk: chunk };
    const first = chunks === 1 ? { batch: { artifacts: [{ name, data: chunk }] } } : { beginChunk };
    yield { ...session.identity(), ...(index === 0 ? first : { chunk }) };
    await yieldToEventLoop();
  }
}

/**
 * `name` is `files/NAME`, `archives/NAME.tgz#FOLDER`, `jars/NAME` or `cache/SHA256`. A name may be used again only
 * for the same bytes.
 */
export async function addArtifact(
  session: ConnectSession,
  name: string,
  bytes: Uint8Array,
  signal?: AbortSignal,
): Promise<void> {
  const { artifacts = [] } = await session.retrying(signal, (channel) =>
    channel.send("AddArtifacts", requests(session, name, bytes), { signal }),
  );
  if (artifacts[0]?.isCrcSuccessful) return;
  const message = `Spark at ${session.remote.toString()} received ${name} damaged. Run the call again.`;
  throw new BlockfitError("CLUSTER_FAILED", message);
}
