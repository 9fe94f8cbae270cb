import { afterAll, expect } from "@jest/globals";
import { once } from "node:events";
import { connect, createServer } from "node:net";

/** The URL of the cluster that `npm run test:cluster` started. Without one the suite fails. */
export function testRemote() {
  const { SPARK_REMOTE, BLOCKFIT_TEST_CLUSTER } = process.env;
  if (!SPARK_REMOTE || !BLOCKFIT_TEST_CLUSTER) throw new Error("Run this suite with `npm run test:cluster`.");
  return SPARK_REMOTE;
}

/** Relays connections to the test cluster, until the test file ends. Await it at the top level. */
export async function relay(makeServer = createServer) {
  const sockets = new Set();
  const server = makeServer((client) => {
    const upstream = connect(Number(new URL(testRemote()).port), "127.0.0.1");
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.pipe(to);
      from.on("error", () => {}).on("close", () => (sockets.delete(from), to.destroy()));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  /** Cuts every connection, and gives how many there were. */
  const drop = () => [...sockets].map((socket) => socket.destroy()).length / 2;
  afterAll(() => void (server.close(), drop()));
  return { port: server.address().port, url: `sc://127.0.0.1:${server.address().port}`, drop };
}

export async function closedPort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A session on the test cluster, an embedded one, and a check that a DataFrame is the same in both. */
export function sessions(SparkSession) {
  const spark = SparkSession.builder.remote(testRemote()).create();
  const here = new SparkSession();
  const contents = async (df) => ({
    fields: (await df.schema()).fields.map(({ name, dataType, metadata }) => [name, dataType.simpleString(), metadata]),
    rows: await df.collectArrays({ bigint: true }),
  });
  const bothAgree = async (make) => expect(await contents(make(spark))).toEqual(await contents(make(here)));
  return { spark, here, bothAgree };
}
