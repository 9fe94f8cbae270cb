import { once } from "node:events";
import { createServer, request } from "node:http";

/**
 * An HTTP proxy on loopback to a server on loopback, which follows WebHDFS to its DataNode. `proxy.rule` is given each
 * request's method and URL, which it may alter, and can give a fault:
 * - `{ status, body }`, an answer of its own;
 * - "reset", to drop the request;
 * - "lose", to pass the request on and drop its answer;
 * - "cut", to drop the second half of the answer.
 */
export async function faultProxy(port) {
  const server = createServer(async (incoming, outgoing) => {
    const [, redirected, rest] = /^(?:\/port-(\d+))?(.*)$/s.exec(incoming.url);
    const url = new URL(`http://127.0.0.1:${redirected ?? port}${rest}`);
    const seen = { method: incoming.method, url, toDataNode: redirected !== undefined, bytes: 0 };
    proxy.requests.push(seen);
    const fault = await proxy.rule(seen);
    if (fault) proxy.faults++;
    if (fault === "reset") return incoming.socket.destroy();
    if (fault?.status) return outgoing.writeHead(fault.status).end(JSON.stringify(fault.body));
    const passed = request(
      url,
      { method: incoming.method, headers: incoming.headers, agent: false },
      async (answer) => {
        const body = Buffer.concat(await answer.toArray().catch(() => []));
        seen.bytes = body.length;
        if (fault === "lose") return incoming.socket.destroy();
        const location = answer.headers.location?.replace(/^http:\/\/[^/]*:(\d+)/, `${proxy.origin}/port-$1`);
        outgoing.writeHead(answer.statusCode, { ...answer.headers, ...(location && { location }) });
        if (fault !== "cut") return outgoing.end(body);
        outgoing.write(body.subarray(0, body.length >> 1), () => incoming.socket.destroy());
      },
    );
    incoming.on("error", () => passed.destroy()).pipe(passed.on("error", () => incoming.socket.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = {
    origin: `http://127.0.0.1:${server.address().port}`,
    /** Forgets the requests so far, and takes a new rule. */
    reset(rule = () => undefined) {
      Object.assign(proxy, { rule, requests: [], faults: 0 });
    },
    close() {
      server.closeAllConnections();
      return once(server.close(), "close");
    },
  };
  proxy.reset();
  return proxy;
}
