// One HTTP request, with its whole answer.
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { Transient } from "./retry.js";

const CONNECT_TIMEOUT_MS = 8000;
const SILENCE_TIMEOUT_MS = 60_000;

export interface HttpRequest {
  readonly method: "GET" | "PUT" | "DELETE";
  /** A local file to send. */
  readonly body?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  /** How long the server may be silent, in milliseconds. */
  readonly patience?: number | undefined;
}

export interface HttpAnswer {
  readonly status: number;
  readonly location: string | undefined;
  readonly body: Buffer;
}

/** Whether an error of the network may pass. A certificate that is refused will be refused again. */
export function mayPass(code: string): boolean {
  return !/CERT|SSL|TLS|UNABLE_TO_|EPROTO/.test(code);
}

/** Errors name the origin alone, since the rest of the URL may hold a token. */
export async function httpRequest(url: URL, options: HttpRequest): Promise<HttpAnswer> {
  const { method, body, signal, patience = SILENCE_TIMEOUT_MS } = options;
  const { request } = await (url.protocol === "https:" ? import("node:https") : import("node:http"));
  const length = body === undefined ? 0 : (await stat(body)).size;
  const headers = method === "PUT" ? { "content-type": "application/octet-stream", "content-length": length } : {};
  const sending = request(url, { method, headers, signal, timeout: CONNECT_TIMEOUT_MS });
  const file = body === undefined ? undefined : createReadStream(body, { highWaterMark: 1 << 20 });
  try {
    const answer = await new Promise<IncomingMessage>((resolve, reject) => {
      sending.on("response", resolve).on("error", reject);
      sending.setTimeout(patience, () => sending.destroy(Object.assign(new Error(), { code: "ETIMEDOUT" })));
      if (file) file.on("error", reject).pipe(sending);
      else sending.end();
    });
    const chunks: Buffer[] = [];
    for await (const chunk of answer) chunks.push(chunk as Buffer);
    return { status: answer.statusCode!, location: answer.headers.location, body: Buffer.concat(chunks) };
  } catch (error) {
    const { code = "an unknown failure" } = error as NodeJS.ErrnoException;
    sending.destroy();
    throw new (mayPass(code) ? Transient : Error)(`${url.origin} gave no answer (${code})`);
  } finally {
    // A server that refuses a file answers before it has all of it.
    if (file && !sending.writableEnded) sending.destroy();
    file?.destroy();
  }
}
