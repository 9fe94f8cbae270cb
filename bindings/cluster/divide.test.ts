import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { scratchFolder } from "../../tests/support/scratch.js";
import { localCall } from "../contexts/local.js";
import { inputSql, queryPlan, queryRows } from "../duckdb/query.js";
import { limitRows } from "../plan/plan.js";
import { textPlan } from "../sources/text-plan.js";
import { divideScan } from "./divide.js";
import { divisibleScan } from "./plan-shape.js";

const scratch = scratchFolder();
const call = localCall();
const FIELD = { name: "text", type: { kind: "string" } };
const FORMAT = {
  dialect: { delimiter: ",", quote: '"', multiLine: true },
  spelling: {},
  onRagged: "fail",
  onMisfit: "fail",
  remedies: { ragged: "", misfit: "", encoding: "" },
  splitBytes: 7,
};

function scanOf(values) {
  const text = `head\n${values.map((value) => `"${value.replaceAll('"', '""')}"\n`).join("")}`;
  const layout = { dataStart: 5, width: 1, positions: [0] };
  return textPlan(
    [{ store: "file:", path: scratch.write("text.csv", text), size: text.length, layout }],
    [{ field: FIELD }],
    FORMAT,
  );
}

test("parts of a text file, each started where the one before ended, give its rows", async () => {
  const value = fc.string({ unit: fc.constantFrom("a", "\n", '"', ","), minLength: 1, maxLength: 30 });
  const property = fc.asyncProperty(
    fc.array(value, { minLength: 1 }),
    fc.integer({ min: 3, max: 40 }),
    async (values, partBytes) => {
      const scan = scanOf(values);
      const rows = [];
      let next;
      for (const [file] of divideScan(scan, partBytes)) {
        const found = {};
        const read = (start) => {
          const range = file.layout.range && {
            ...file.layout.range,
            start,
            report: (bounds) => void Object.assign(found, bounds),
          };
          return queryRows({ ...scan, files: [{ ...file, layout: { ...file.layout, range } }] }, call);
        };
        const guessed = await read(undefined).catch((error) => error);
        rows.push(...(found.start === next ? guessed : await read(next)));
        next = found.next;
      }
      expect(rows.flat()).toEqual(values);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test.each(["xdf", "microsoftXdf"])("small files share a part, and a large %s is cut between its blocks", (reader) => {
  const file = (size, blockRows) => ({ size, layout: { firstBlock: 0, blockRows } });
  const files = [
    file(40, [1]),
    file(50, [2]),
    file(20, [3]),
    file(250, [4, 5, 6, 7, 8]),
    file(10, [9]),
    file(900, [10]),
  ];
  const parts = divideScan({ reader, files }, 100);
  expect(parts.map((part) => part.flatMap(({ layout }) => layout.blockRows))).toEqual([
    [1, 2],
    [3],
    [4, 5],
    [6],
    [7, 8],
    [9],
    [10],
  ]);
  expect(parts[4][0].layout.firstBlock).toBe(3);
});

test.each([
  ["SELECT upper(c0) FROM IN WHERE c0 > 'a'", true],
  ["SELECT unnest(string_split(c0, ' ')) FROM IN", true],
  ["SELECT max(c0) FROM IN", false],
  ["SELECT DISTINCT c0 FROM IN", false],
  ["SELECT c0 FROM IN ORDER BY c0", false],
  ["SELECT c0 FROM IN LIMIT 5", false],
  ["SELECT c0 || row_number() OVER () FROM IN", false],
  ["SELECT c0 FROM IN UNION ALL SELECT 'x'", false],
  ["SELECT c0 FROM IN WHERE c0 = (SELECT max(c0) FROM IN)", false],
])("whether %s divides", async (sql, divides) => {
  const scan = scanOf(["a"]);
  const query = queryPlan(sql.replace(/\bIN\b/g, inputSql(0)), [scan], [FIELD]);
  expect(await divisibleScan(query, call)).toBe(divides ? scan : undefined);
  expect(await divisibleScan(limitRows(query, 1), call)).toBeUndefined();
});
