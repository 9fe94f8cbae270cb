// Runs a JavaScript expression on stand-ins that note every member and call, so that sql.py can do the same in PySpark.
import { runInNewContext } from "node:vm";

const traces = new WeakMap<object, object>();
let parameterCount = 0;

function standIn(trace: object): object {
  const proxy = new Proxy(() => undefined, {
    get: (_, member) => standIn({ of: trace, member }),
    apply: (_, __, args: unknown[]) => standIn({ call: trace, args: args.map(traceOf) }),
  });
  traces.set(proxy, trace);
  return proxy;
}

function traceOf(value: unknown): unknown {
  if (typeof value === "bigint") return { integer: String(value) };
  if (typeof value === "number" && !Number.isSafeInteger(value)) return { float: String(value) };
  if (value === null || (typeof value !== "object" && typeof value !== "function")) return value;
  if (traces.has(value)) return traces.get(value);
  if (Array.isArray(value)) return value.map(traceOf);
  if (Object.prototype.toString.call(value) === "[object Date]") return { milliseconds: Number(value) };
  if (typeof value === "object") return { entries: Object.entries(value).map(([key, item]) => [key, traceOf(item)]) };
  const lambda = value as (...args: object[]) => unknown;
  const parameters = Array.from({ length: lambda.length }, () => `p${parameterCount++}`);
  const body = lambda(...parameters.map((name) => standIn({ name })));
  return { parameters, body: traceOf(body) };
}

export function traceProgram(source: string, views: readonly string[]): unknown {
  const names = ["spark", "F", "Window", ...views];
  return traceOf(runInNewContext(source, Object.fromEntries(names.map((name) => [name, standIn({ name })]))));
}
