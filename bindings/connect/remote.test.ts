import { expect, test } from "@jest/globals";
import { inspect } from "node:util";
import { Remote } from "./remote.js";

const parse = (url) => new Remote(url, "remote");

test("reads Spark's parameters, and sends the others as headers", () => {
  const remote = parse("sc://spark.example:443/;user_id=ann;token=s%3Bcret=;X-Cluster=c-42");
  expect(remote).toMatchObject({ address: "spark.example:443", usesTls: true, userId: "ann" });
  expect(remote.headers()).toEqual([
    ["x-cluster", "c-42"],
    ["authorization", "Bearer s;cret="],
  ]);
  expect(`${inspect(remote, { showHidden: true })} ${JSON.stringify(remote)} ${remote}`).not.toContain("cret");
  expect(remote.redact("bad token s;cret= for c-42")).toBe("bad token *** for ***");
});

test.each([
  ["sc://host", "host:15002", false],
  ["sc://[::1]:7/", "[::1]:7", false],
  ["sc://localhost/;token=secret", "localhost:15002", false],
  ["sc://localhost/;use_ssl=TRUE", "localhost:15002", true],
  ["sc://127.0.0.1.example/;token=secret", "127.0.0.1.example:15002", true],
])("%s", (url, address, usesTls) => {
  expect(parse(url)).toMatchObject({ address, usesTls });
});

test.each([
  ["spark://host:7077/;token=secret", "a URL such as sc://host:15002"],
  ["sc://me:secret@host", "a URL such as"],
  ["sc://host:70000", "a URL such as"],
  ["sc://host/;secret", "parameter 1 as NAME=VALUE"],
  ["sc://host/;token=secret%0A", "parameter 1 as NAME=VALUE"],
  ["sc://host/;use_ssl=secret", "use_ssl=true or false"],
  ["sc://host/;use_ssl=false;token=secret", "TLS for a token that leaves this machine"],
  ["sc://host/;session_id=secret", "a UUID as session_id"],
])("refuses %s without showing it", (url, wanted) => {
  expect(() => parse(url)).toThrow(`remote: wanted ${wanted}`);
  expect(() => parse(url)).not.toThrow("secret");
});
