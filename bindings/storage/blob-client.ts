// Requests to one container through Microsoft's library, with our own retries, time limits and errors.
import type { ContainerClient } from "@azure/storage-blob";
import { throwIfAborted } from "../addon/operation.js";
import { BlockfitError, type ErrorCode } from "../support/error.js";
import type { BlobAddress, BlobCredential } from "./blob-address.js";
import { mayPass } from "./http.js";
import { Transient, TRANSIENT_STATUSES, withRetries } from "./retry.js";

const USUAL_PATIENCE_MS = 120_000;
const CREDENTIAL_REMEDY =
  "Give a key or SAS that allows this, in AZURE_STORAGE_CONNECTION_STRING or Hadoop's configuration.";

export interface BlobRequest {
  /** What it does to the path, for errors: "cannot ACTION it". */
  readonly action: string;
  readonly path: string;
  readonly signal?: AbortSignal | undefined;
  /** For one attempt, in milliseconds. */
  readonly patience?: number | undefined;
}

/** The service's refusal. It has no cause, because the library's errors hold the request and so the credential. */
export class BlobRefusal extends BlockfitError {
  constructor(
    code: ErrorCode,
    message: string,
    readonly status: number,
  ) {
    super(code, message);
  }
}

interface LibraryError {
  readonly statusCode?: number;
  readonly code?: string;
  readonly response?: { readonly headers: { get(name: string): string | undefined } };
}

async function loadLibrary(where: string): Promise<typeof import("@azure/storage-blob")> {
  try {
    return await import("@azure/storage-blob");
  } catch (cause) {
    const message = `${where}: Azure Blob needs a package that is not installed. Run: npm install @azure/storage-blob@12.32`;
    throw new BlockfitError("UNSUPPORTED", message, { cause });
  }
}

export class BlobClient {
  /** Hidden from printing, because it holds the credential. */
  #connection: Promise<ContainerClient> | undefined;

  constructor(
    private readonly address: BlobAddress,
    private readonly credential: () => BlobCredential,
  ) {}

  /** `attempt` may be made several times. It passes its second argument on to the library. */
  async call<Result>(
    { action, path, signal, patience = USUAL_PATIENCE_MS }: BlobRequest,
    attempt: (container: ContainerClient, options: { abortSignal: AbortSignal }) => Promise<Result>,
  ): Promise<Result> {
    const container = await (this.#connection ??= this.connect());
    const failure = (reason: string): string => `${this.address.url}${path}: cannot ${action} it: ${reason}.`;
    return withRetries(failure, async () => {
      throwIfAborted(signal);
      const ending = new AbortController();
      const timer = setTimeout(() => ending.abort(), patience);
      try {
        return await attempt(container, { abortSignal: AbortSignal.any([ending.signal, ...(signal ? [signal] : [])]) });
      } catch (error) {
        throwIfAborted(signal);
        throw this.translate(ending.signal.aborted ? { code: "ETIMEDOUT" } : (error as LibraryError), failure);
      } finally {
        clearTimeout(timer);
      }
    });
  }

  private async connect(): Promise<ContainerClient> {
    const { url, endpoint, container, account } = this.address;
    const { key, sas } = this.credential();
    const library = await loadLibrary(url);
    const query = !key && sas ? `?${sas.replace(/^\?/, "")}` : "";
    const signer = key ? new library.StorageSharedKeyCredential(account, key) : new library.AnonymousCredential();
    return new library.ContainerClient(`${endpoint}/${container}${query}`, signer, { retryOptions: { maxTries: 1 } });
  }

  /** Takes only numbers and single words from the library's error. */
  private translate({ statusCode: status, code, response }: LibraryError, failure: (reason: string) => string): Error {
    const { origin } = new URL(this.address.endpoint);
    const word = /^\w+$/.exec(response?.headers.get("x-ms-error-code") ?? code ?? "")?.[0];
    if (status === undefined || status < 300) {
      const reason = `${origin} gave no answer (${word ?? "the connection broke"})`;
      return mayPass(word ?? "") ? new Transient(reason) : new BlockfitError("IO_FAILED", failure(reason));
    }
    const reason = `${origin} answered with status ${status}${word ? ` (${word})` : ""}`;
    if (TRANSIENT_STATUSES.includes(status)) return new Transient(reason);
    const { key, sas } = this.credential();
    // To an anonymous request, a private container does not exist.
    const needsCredential = status === 401 || status === 403 || (!key && !sas);
    const message = failure(reason) + (needsCredential ? ` ${CREDENTIAL_REMEDY}` : "");
    return new BlobRefusal(status === 404 ? "NOT_FOUND" : "IO_FAILED", message, status);
  }
}
