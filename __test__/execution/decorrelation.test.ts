import { beforeAll, test } from "vitest";
import { expectRows, type Sample, sample } from "./tables.js";

let left: Sample[];
let right: Sample[];

beforeAll(async () => {
  [left, right] = [await sample("a", 200, 40), await sample("b", 120, 50)];
});

const sameKey = (a: Sample) => right.filter((b) => a.k !== null && b.k === a.k);
const smaller = (a: Sample) => right.filter((b) => a.v !== null && b.v !== null && b.v < a.v);
const values = (rows: Sample[]) => rows.flatMap((row) => row.v ?? []);

function isIn(value: number | null, rows: Sample[]) {
  if (value !== null && rows.some((row) => row.v === value)) return true;
  return rows.some((row) => value === null || row.v === null) ? null : false;
}

const subqueries: [string, (a: Sample) => unknown][] = [
  ["(select count(*) from b where b.k = a.k)", (a) => sameKey(a).length],
  ["(select count(*) + a.id from b where b.v < a.v)", (a) => smaller(a).length + a.id],
  ["(select coalesce(max(v), -1) from b where b.k = a.k)", (a) => Math.max(-1, ...values(sameKey(a)))],
  [
    "(select count(*) from b where b.k = a.k having count(*) < 2)",
    (a) => (sameKey(a).length < 2 ? sameKey(a).length : null),
  ],
  ["(select id from b where b.v < a.v order by id desc limit 1 offset 1)", (a) => smaller(a).at(-2)?.id ?? null],
  ["(select count(distinct v) from b where b.v < a.v)", (a) => new Set(values(smaller(a))).size],
  [
    "(select count(*) from (select id from b where b.k = a.k union select id from b where b.v < a.v))",
    (a) => new Set([...sameKey(a), ...smaller(a)]).size,
  ],
  ["exists (select k from b where b.k = a.k group by k having count(*) > 3)", (a) => sameKey(a).length > 3],
  // In a select list Spark gives false where the standard gives null, for `IN` and for `NOT IN`.
  ["v in (select v from b where b.k = a.k)", (a) => isIn(a.v, sameKey(a)) === true],
  ["v not in (select v from b where b.k = a.k)", (a) => isIn(a.v, sameKey(a)) === false],
  ["v in (select v from b where id < 30)", (a) => isIn(a.v, right.slice(0, 30)) === true],
  ["v not in (select v from b where id < 30)", (a) => isIn(a.v, right.slice(0, 30)) === false],
  ["v in (select v from b where id < 0)", () => false],
];

test.each(subqueries)("%s", async (sql, answer) => {
  await expectRows(
    `select id, ${sql} from a`,
    left.map((a) => [a.id, answer(a)]),
    { ordered: true },
  );
});

test("a lateral join with a limit for each row", async () => {
  const expected = left.flatMap((a) =>
    smaller(a)
      .slice(0, 2)
      .map((b) => [a.id, b.id]),
  );
  await expectRows(
    "select a.id, t.id from a, lateral (select id from b where b.v < a.v order by id limit 2) t",
    expected,
  );
});
