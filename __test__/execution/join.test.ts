import { describe, test } from "vitest";
import { fails, testQueries } from "../support.js";
import { byKey, expectRows, keyKinds, type Sample, sample } from "./tables.js";

const less = (a: Sample, b: Sample) => a.v !== null && b.v !== null && a.v < b.v;

const conditions = [
  { sql: "a.k = b.k", nullsMatch: false, rest: () => true },
  { sql: "a.k <=> b.k and a.v < b.v", nullsMatch: true, rest: less },
];

for (const [name, kind] of Object.entries(keyKinds)) {
  // The smaller side is the one held in memory, so both orders are tried.
  test.each([
    [12_000, 150],
    [150, 12_000],
  ])(`every join of %i rows with %i, on ${name}`, async (leftRows, rightRows) => {
    const [left, right] = [await sample("a", leftRows, 3000, kind), await sample("b", rightRows, 4000, kind)];
    const index = byKey(right);
    for (const { sql, nullsMatch, rest } of conditions) {
      const matches = left.map((a) =>
        (a.k !== null || nullsMatch ? (index.get(a.k) ?? []) : []).filter((b) => rest(a, b)),
      );
      const matched = new Set(matches.flat());
      const inner = left.flatMap((a) => matches[a.id].map((b) => [a.id, b.id]));
      const loneLeft = left.filter((a) => matches[a.id].length === 0).map((a) => [a.id, null]);
      const loneRight = right.filter((b) => !matched.has(b)).map((b) => [null, b.id]);
      const pairs = (how: string) => `select a.id, b.id from a ${how} join b on ${sql}`;
      await expectRows(pairs("inner"), inner);
      await expectRows(pairs("left"), [...inner, ...loneLeft]);
      await expectRows(pairs("right"), [...inner, ...loneRight]);
      await expectRows(pairs("full"), [...inner, ...loneLeft, ...loneRight]);
      const found = left.map((a) => [a.id, matches[a.id].length > 0]);
      const ids = (wanted: boolean) => found.filter(([, exists]) => exists === wanted).map(([id]) => [id]);
      await expectRows(`select id from a semi join b on ${sql}`, ids(true), { ordered: true });
      await expectRows(`select id from a anti join b on ${sql}`, ids(false), { ordered: true });
      await expectRows(`select id, exists (select 1 from b where ${sql}) from a`, found, { ordered: true });
    }
  });
}

test("a join with no equality tries every pair", async () => {
  const [left, right] = [await sample("a", 300, 10), await sample("b", 200, 10)];
  const pairs = left.flatMap((a) => {
    const partners = right.filter((b) => less(a, b));
    return partners.length > 0 ? partners.map((b) => [a.id, b.id]) : [[a.id, null]];
  });
  await expectRows("select a.id, b.id from a left join b on a.v < b.v", pairs, { ordered: true });
});

test("the order in which tables are written does not change the rows", async () => {
  const [a, b, c] = [await sample("a", 20_000, 500), await sample("b", 400, 500), await sample("c", 30, 100)];
  const [bs, cs] = [byKey(b), byKey(c)];
  const partners = (index: typeof bs, key: Sample["k"]) => (key === null ? [] : (index.get(key) ?? []));
  const expected = a.flatMap((x) => partners(bs, x.k).flatMap((y) => partners(cs, y.v).map((z) => [x.id, y.id, z.id])));
  for (const tables of ["a, b, c", "a, c, b", "c, a, b", "b, c, a"]) {
    await expectRows(`select a.id, b.id, c.id from ${tables} where a.k = b.k and b.v = c.k`, expected);
  }
});

describe("keys", () => {
  testQueries([
    ["select count(*) from values (0d), (double('NaN')) a(x) join values (-0d), (-double('NaN')) b(y) on x = y", [[2]]],
    [
      "select x from values (-9223372036854775808), (9223372036854775807), (5) a(x) semi join values (9223372036854775807), (-9223372036854775808) b(y) on x = y",
      [[-9223372036854775808n], [9223372036854775807n]],
    ],
    ["select count(*) from values (array(1, null)), (array(2)) a(x) join values (array(1, null)) b(y) on x = y", [[1]]],
    ["select x, y from values (1) a(x) full join (select 1 y where false) on x = y", [[1, null]]],
    [
      "select (select id from range(5000) where id % 2500 = x) from values (1) a(x)",
      fails("SCALAR_SUBQUERY_TOO_MANY_ROWS"),
    ],
    ["select (select id from range(4) where id % 2 = x) from values (1) a(x)", fails("SCALAR_SUBQUERY_TOO_MANY_ROWS")],
  ]);
});
