import { test } from "vitest";
import { byKey, expectRows, keyKinds, sample } from "./tables.js";

// Few groups stay in each thread's own table; many go through the buckets.
test.each([
  ["narrow integers", 50],
  ["scattered longs", 60_000],
  ["strings", 2_000_000],
] as const)("grouping by %s with up to %i values", async (kind, keys) => {
  const groups = [...byKey(await sample("t", 420_000, keys, keyKinds[kind]))];
  const values = groups.map(([, rows]) => rows.flatMap((row) => row.v ?? []));
  const sum = (all: number[]) => (all.length > 0 ? all.reduce((a, b) => a + b) : null);
  await expectRows(
    "select k, count(*), sum(v), sum(v) filter (where v > 50), first(id), last(id) from t group by k",
    groups.map(([k, rows], n) => [
      k,
      rows.length,
      sum(values[n]),
      sum(values[n].filter((v) => v > 50)),
      rows[0].id,
      rows.at(-1)?.id,
    ]),
  );
  await expectRows(
    "select k, count(distinct v), count(v) from t group by k",
    groups.map(([k], n) => [k, new Set(values[n]).size, values[n].length]),
  );
  await expectRows(
    "select distinct k from t",
    groups.map(([k]) => [k]),
  );
  await expectRows("select count(distinct k) from t", [[groups.filter(([k]) => k !== null).length]]);
});

test("a filtered aggregate does not evaluate the rows that it leaves out", async () => {
  await expectRows("select sum(6 div id) filter (where id > 0) from range(4)", [[11]]);
});
