import { expect, test } from "@jest/globals";
import { execFileSync } from "node:child_process";
import { ENUMS, MESSAGES } from "../../bindings/connect/protocol/messages.js";
import { METHODS } from "../../bindings/connect/protocol/service.js";
import { sparkPython } from "../../scripts/spark-tools.js";

test("every field, enum value and method is as in Spark's own descriptors", () => {
  const { python, env } = sparkPython();
  const input = JSON.stringify({ messages: Object.keys(MESSAGES), enums: Object.keys(ENUMS) });
  const found = JSON.parse(execFileSync(python, ["tests/cluster/descriptors.py"], { input, env, encoding: "utf8" }));
  expect(found).toMatchObject({ messages: MESSAGES, enums: ENUMS, methods: METHODS });
});
