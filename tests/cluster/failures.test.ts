import { expect, test } from "@jest/globals";
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { connect, createSecureServer } from "node:http2";
import { promisify } from "node:util";
import * as rx from "../../api-r-style/index.js";
import { closedPort, relay, testRemote } from "../support/cluster.js";
import { scratchFolder } from "../support/scratch.js";
import { expectSameFit, flightsCsv, sparkContexts, until, watchedNode } from "../support/spark-context.js";

const scratch = scratchFolder();
const contextWith = sparkContexts();
const link = await relay();
const data = scratch.write("flights.csv", flightsCsv(2400));
const splitSize = 16 / 1024;
const MODEL = "delay ~ distance + carrier";
const local = await rx.rxLinMod(MODEL, { data });

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test("a dropped connection changes nothing, and starts no task twice", async () => {
  const { node, starts } = watchedNode(scratch.fresh(), 'until [ -e "$0.go" ]; do sleep 0.1; done');
  const fitting = rx.rxLinMod(MODEL, { data, computeContext: contextWith({ remote: link.url, splitSize, node }) });
  await until(() => starts().length > 0);
  expect(link.drop()).toBeGreaterThan(0);
  scratch.write(`${node.slice(scratch.root.length)}.go`, "");
  expectSameFit(await fitting, local);
  expect(starts()).toHaveLength(3);
});

test("abort ends the job, its workers and its output", async () => {
  // These workers never get their task, so only the abort can end them.
  const stall = scratch.write(
    "stall.cjs",
    "process.stdin[Symbol.asyncIterator] = () => ({ next: () => new Promise(() => {}) });",
  );
  const { node, starts } = watchedNode(scratch.fresh(), `[ -e "$0.go" ] || exec "$node" --require '${stall}' "$@"`);
  const computeContext = contextWith({ splitSize: 1 / 1024, node });
  const stop = new AbortController();
  const writing = rx.rxImport(data, { outFile: scratch.path("aborted/set"), computeContext, signal: stop.signal });
  await until(() => starts().length === 2);
  stop.abort();
  await expect(writing).rejects.toMatchObject({ code: "ABORTED" });
  await until(() => !starts().some(({ worker }) => isRunning(worker)));
  expect(readdirSync(scratch.path("aborted"))).toEqual([]);
  // Had the job gone on, its forty other tasks would come before this one.
  scratch.write(`${node.slice(scratch.root.length)}.go`, "");
  await rx.rxImport(data, { numRows: 1, computeContext });
  expect(starts()).toHaveLength(3);
});

test("Node is shipped to executors that lack it, and a session that was stopped or lost starts again", async () => {
  const computeContext = contextWith({ node: scratch.path("no node's here") });
  expectSameFit(await rx.rxLinMod(MODEL, { data, computeContext }), local);
  const again = contextWith();
  await rx.rxImport(data, { numRows: 1, computeContext: again });
  await rx.rxStopEngine(again);
  expectSameFit(await rx.rxLinMod(MODEL, { data, computeContext: again }), local);
  // As the server does to an idle session.
  await again.engine.executors.cluster.withSession(undefined, (session) => session.call("ReleaseSession", {}));
  expectSameFit(await rx.rxLinMod(MODEL, { data, computeContext: again }), local);
});

test("an executor of another platform with an old Node is told what it needs", async () => {
  const old = `for (const [at, name, value] of [[process.versions, "node", "16.0.0"], [process, "arch", "s390x"]])
    Object.defineProperty(at, name, { value });`;
  const { node } = watchedNode(scratch.fresh(), `exec "$node" --require '${scratch.write("old.cjs", old)}' "$@"`);
  await expect(rx.rxLinMod(MODEL, { data, computeContext: contextWith({ node }) })).rejects.toThrow(
    /An executor on \w+-s390x needs Node 20 or later as .*, and this machine's own is for .*\. Install Node/,
  );
});

test("an unreachable cluster gives a clear error", async () => {
  const remote = `sc://127.0.0.1:${await closedPort()}`;
  const error = await rx
    .rxLinMod(MODEL, { data, computeContext: contextWith({ remote: `${remote}/;token=hush-hush` }) })
    .catch((error) => error);
  expect(error).toMatchObject({
    code: "UNREACHABLE",
    message: expect.stringContaining(`Spark at ${remote} cannot be reached`),
  });
  expect(error.message).toContain("ECONNREFUSED");
  expect(error.stack).not.toContain("hush");
}, 30_000);

/** Stands in front of Spark as a managed service does: it ends TLS and checks the token. */
async function gateway(key, cert, token) {
  const upstream = connect(testRemote().replace("sc:", "http:"));
  const server = createSecureServer({ key: readFileSync(key), cert: readFileSync(cert) }).on(
    "stream",
    (stream, headers) => {
      stream.on("error", () => {});
      if (headers.authorization !== `Bearer ${token}`) {
        const refusal = {
          "content-type": "application/grpc",
          "grpc-status": 16,
          "grpc-message": `Bad ${headers.authorization}`,
        };
        return stream.respond(refusal, { endStream: true });
      }
      const request = upstream.request({ ...headers, ":scheme": "http" }).on("error", () => stream.destroy());
      let trailers = {};
      request.on("trailers", (received) => (trailers = received));
      request.on("response", (response) => {
        if (stream.destroyed) return;
        stream.respond(response, { waitForTrailers: true });
        request.pipe(stream.on("wantTrailers", () => stream.sendTrailers(trailers)));
      });
      stream.pipe(request);
    },
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: server.address().port, close: () => (server.close(), upstream.destroy()) };
}

test("TLS and a token", async () => {
  const [key, cert] = [scratch.path("key.pem"), scratch.path("cert.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
  const { port, close } = await gateway(key, cert, "right-token");
  // Node reads its trusted certificates as it starts.
  const run = async (token, trusted) => {
    const program = `import { RxSpark, rxImport } from "blockfit/rx";
      const reading = rxImport(${JSON.stringify(data)}, { computeContext: RxSpark() });
      console.log(await reading.then((frame) => frame.numRows, (error) => error));`;
    const env = {
      PATH: process.env.PATH,
      SPARK_REMOTE: `sc://localhost:${port}/;use_ssl=true;token=${token}`,
      ...(trusted && { NODE_EXTRA_CA_CERTS: cert }),
    };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program], {
      env,
    });
    expect(stdout + stderr).not.toContain(token);
    return stdout;
  };
  const [right, wrong, untrusted] = await Promise.all([
    run("right-token", true),
    run("wrong-token", true),
    run("right-token", false),
  ]).finally(close);
  expect(right).toBe("2400\n");
  expect(wrong).toContain("refused the credentials: Bad Bearer ***");
  expect(untrusted).toMatch(/cannot be reached.*self.signed certificate/);
});

test("an executor that dies after its task has written leaves no duplicates", async () => {
  // One worker does all its work, and then its executor is killed before Spark hears of it.
  const script = 'if mkdir "$0.chosen" 2>/dev/null; then "$node" "$@" > "$0.lost"; kill -9 $PPID; exit 1; fi';
  const { node, starts } = watchedNode(scratch.fresh(), script);
  const computeContext = contextWith({ splitSize, node });
  const xdf = await rx.rxImport(data, { outFile: scratch.path("killed/set"), computeContext });
  expect(existsSync(`${node}.lost`) && starts().length).toBeGreaterThan(3);
  expect(starts().some(({ executor }) => !isRunning(executor))).toBe(true);
  expect((await rx.rxImport(xdf)).toRows()).toEqual((await rx.rxImport(data)).toRows());
  expect(
    readdirSync(scratch.path("killed"), { recursive: true }).filter((name) => name.endsWith(".xdfd")),
  ).toHaveLength(3);
  expectSameFit(await rx.rxLinMod(MODEL, { data: xdf, computeContext }), local);
});
