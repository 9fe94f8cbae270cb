// Spark's connection string: sc://host:port/;name=value;name=value
import { userInfo } from "node:os";
import { type BlockfitError, mismatch } from "../support/error.js";

const DEFAULT_PORT = 15002;
const URL_FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d+))?\/?(?:;(.*))?$/is;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const OWN_PARAMETERS = ["token", "use_ssl", "user_id", "user_agent", "session_id", "grpc_max_message_size"];

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return "blockfit";
  }
}

/** A Spark Connect server, and how to speak to it. Printing it shows no credentials. */
export class Remote {
  /** Host and port. */
  readonly address: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly userId: string;
  readonly userAgent: string;
  readonly sessionId: string | undefined;
  readonly mostMessageBytes: number;
  readonly #headers: [string, string][];

  /** Errors name `where`, and never show the URL, which may hold a token. */
  constructor(url: string, where: string) {
    const bad = (wanted: string, found: string): BlockfitError =>
      mismatch("INVALID_ARGUMENT", { where, wanted, found });
    const [, host, port = DEFAULT_PORT, rest = ""] = URL_FORM.exec(url) ?? [];
    if (!host || Number(port) < 1 || Number(port) > 65535) {
      throw bad("a URL such as sc://host:15002 or sc://host:443/;use_ssl=true;token=TOKEN", "another form");
    }
    const parameters = new Map<string, string>();
    for (const [index, text] of rest.split(";").filter(Boolean).entries()) {
      const [, name, value] = /^([\w.-]+)=(.*)$/s.exec(text) ?? [];
      const decoded = value?.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
      if (!name || !/^[ -~]*$/.test(decoded!))
        throw bad(`parameter ${index + 1} as NAME=VALUE in ASCII`, "another form");
      parameters.set(name.toLowerCase(), decoded!);
    }
    const ssl = parameters.get("use_ssl")?.toLowerCase();
    if (ssl !== undefined && ssl !== "true" && ssl !== "false") throw bad("use_ssl=true or false", "another value");
    const token = parameters.get("token") || process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN;
    this.address = `${host}:${Number(port)}`;
    this.isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
    const mustHideToken = !!token && !this.isLoopback;
    if (mustHideToken && ssl === "false") throw bad("TLS for a token that leaves this machine", "use_ssl=false");
    this.usesTls = ssl === "true" || mustHideToken;
    this.userId = parameters.get("user_id") ?? (process.env.SPARK_USER || userName());
    this.userAgent = parameters.get("user_agent") ?? "blockfit";
    this.sessionId = parameters.get("session_id");
    if (this.sessionId !== undefined && !UUID.test(this.sessionId)) throw bad("a UUID as session_id", "another value");
    const size = parameters.get("grpc_max_message_size");
    if (size !== undefined && !/^[1-9]\d*$/.test(size)) throw bad("bytes as grpc_max_message_size", "another value");
    this.mostMessageBytes = size === undefined ? -1 : Number(size);
    this.#headers = [...parameters].filter(([name]) => !OWN_PARAMETERS.includes(name));
    if (token) this.#headers.push(["authorization", `Bearer ${token}`]);
  }

  /** The token, and each parameter that is not Spark's own. */
  headers(): readonly (readonly [string, string])[] {
    return this.#headers;
  }

  /** Text from the server or a proxy, without any header's value that it may have echoed. */
  redact(text: string): string {
    const secrets = this.#headers.map(([, value]) => value.replace(/^Bearer /, "")).filter(({ length }) => length > 3);
    return secrets.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
  }

  toString(): string {
    return `sc://${this.address}`;
  }
}
