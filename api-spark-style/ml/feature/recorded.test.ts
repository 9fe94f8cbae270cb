import { expect, test } from "@jest/globals";
import { Pipeline } from "../index.js";
import { added, fixture, frameOf, make } from "../testing/recorded.js";

const { tables, cases } = fixture("features");

async function run({ train, test, stages }) {
  const model = await new Pipeline({ stages: stages.map(make) }).fit(frameOf(tables[train]));
  return { model, ...(await added(model.transform(frameOf(tables[test])), tables[test].columns.length)) };
}

const plain = (value) =>
  value instanceof Map ? Object.fromEntries([...value].map(([key, item]) => [key, plain(item)])) : value;
const numberKeys = (value) =>
  value.constructor === Object
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [Number(key), numberKeys(item)]))
    : value;

test.each(cases.filter(({ fails }) => !fails))("as in Spark: $name", async (recorded) => {
  const { model, fields, rows } = await run(recorded);
  expect(fields).toEqual(recorded.fields);
  expect(rows).toEqual(recorded.rows);
  recorded.models.forEach((attributes, at) => {
    for (const [name, value] of Object.entries(attributes))
      expect(plain(model.stages[at][name])).toEqual(numberKeys(value));
  });
});

test.each(cases.filter(({ fails }) => fails))("fails as in Spark: $name", async (recorded) => {
  await expect(run(recorded)).rejects.toMatchObject({
    code: expect.stringMatching(/^INVALID_/),
    message: expect.stringContaining(recorded.stages.at(-1)[0]),
  });
});
