import { expect, test } from "vitest";
import { rows, testQueries, testSession } from "../support.js";
import { expectRows, sample } from "./tables.js";

test("rows that tie keep their order, on every thread", async () => {
  const sorted = (await sample("t", 280_000, 10)).toSorted((a, b) => (b.v ?? -1) - (a.v ?? -1)).map((row) => [row.id]);
  await expectRows("select id from t order by v desc", sorted, { ordered: true });
  await expectRows("select id from t order by v desc limit 40 offset 5", sorted.slice(5, 45), { ordered: true });
});

testQueries([
  [
    "select string(x) from values (double('NaN')), (1d), (null), (-double('inf')) t(x) order by x",
    [[null], ["-Infinity"], ["1.0"], ["NaN"]],
  ],
  ["select x from values (array(1)), (array(null)), (null) t(x) order by x nulls last", [[[null]], [[1]], [null]]],
]);

const small = testSession({ "flintframe.memoryLimit": "64m" });

test("a sort that does not fit the memory limit spills", async () => {
  const last = await small.sql("select id, id * 7 % 4000037 as k from range(4000000) order by k desc").tail(2);
  expect(last).toEqual([
    { id: 571_434, k: 1 },
    { id: 0, k: 0 },
  ]);
});

test("an operator that cannot spill names the limit, and the session goes on", async () => {
  const join = "select count(*) from range(30000000) a join range(30000000) b using (id)";
  await expect(rows(join, small)).rejects.toThrow(/flintframe\.memoryLimit/);
  expect(await rows("select count(*) from range(10)", small)).toEqual([[10]]);
});
