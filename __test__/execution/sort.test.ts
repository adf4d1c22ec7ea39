import { test } from "vitest";
import { testQueries } from "../support.js";
import { expectRows, keyKinds, type Sample, sample } from "./tables.js";

test("rows that tie keep their order, on every thread", async () => {
  const sorted = (await sample("t", 280_000, 10)).toSorted((a, b) => (b.v ?? -1) - (a.v ?? -1)).map((row) => [row.id]);
  await expectRows("select id from t order by v desc", sorted, { ordered: true });
  await expectRows("select id from t order by v desc limit 40 offset 5", sorted.slice(5, 45), { ordered: true });
});

test("keys that are longer than a row's prefix, in several runs", async () => {
  const data = await sample("t", 150_000, 3000, keyKinds.strings);
  const text = (row: Sample) => String(row.k ?? "");
  const sorted = data.toSorted(
    (a, b) => Number(text(a) > text(b)) - Number(text(a) < text(b)) || (b.v ?? -1) - (a.v ?? -1),
  );
  await expectRows(
    "select id from t order by k, v desc",
    sorted.map((row) => [row.id]),
    { ordered: true },
  );
});

testQueries([
  [
    "select string(x) from values (double('NaN')), (1d), (null), (-double('inf')) t(x) order by x",
    [[null], ["-Infinity"], ["1.0"], ["NaN"]],
  ],
  ["select x from values (array(1)), (array(null)), (null) t(x) order by x nulls last", [[[null]], [[1]], [null]]],
]);
