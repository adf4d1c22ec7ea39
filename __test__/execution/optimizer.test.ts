import { beforeAll, expect, test } from "vitest";
import { printed, spark } from "../support.js";
import { byKey, expectRows, type Sample, sample } from "./tables.js";

let data: Sample[];

beforeAll(async () => {
  data = await sample("t", 30_000, 300);
});

const plan = (sql: string, mode: "simple" | "analyze" = "simple") => printed(() => spark.sql(sql).explain(mode));

test.each(["row_number", "rank", "dense_rank"])("the first rows of each group by %s", async (rank) => {
  for (const order of ["v", "v desc", "v desc nulls first, id desc", "v / 7, id % 3"]) {
    const ranked = `(select id, ${rank}() over (partition by k order by ${order}) as place from t)`;
    const all = await spark.sql(`select * from ${ranked}`).collect({ rows: "array" });
    const sql = `select * from ${ranked} where place <= 3`;
    await expectRows(
      sql,
      all.filter(([, place]) => Number(place) <= 3),
    );
    expect(await plan(sql)).toContain("TopRowsByGroup 3");
  }
});

test("a window with more than ranks sees all its rows", async () => {
  const sql = `select k, rows from (select k, row_number() over w as place,
    count(*) over (partition by k order by id rows between unbounded preceding and unbounded following) as rows
    from t window w as (partition by k order by id)) where place = 1`;
  await expectRows(
    sql,
    [...byKey(data)].map(([k, group]) => [k, group.length]),
  );
});

test("an aggregate that is used twice is computed once", async () => {
  const sql =
    "with sizes as (select k, count(*) as n from t group by k) select k from sizes where n = (select max(n) from sizes)";
  const most = Math.max(...[...byKey(data).values()].map((group) => group.length));
  await expectRows(
    sql,
    [...byKey(data)].filter(([, group]) => group.length === most).map(([k]) => [k]),
  );
  expect((await plan(sql)).match(/InMemoryStore/g)).toHaveLength(2);
});

test.each([
  ["count(v)", "count(k)"],
  ["count(v)", "count(distinct v)"],
  ["count(*) filter (where v > 1)", "count(*) filter (where v > 2)"],
  ["sum(rand())", "sum(rand())"],
])("%s and %s are not taken for the same", async (first, second) => {
  expect(await plan(`select ${first} from t union all select ${second} from t`)).not.toContain("InMemoryStore");
});

test("explain with analyze gives each operator's figures", async () => {
  const text = await plan("select k, count(*) from t where id < 20000 group by k", "analyze");
  expect(text).toMatch(
    new RegExp(`Aggregate .*\\(rows: ${byKey(data.slice(0, 20_000)).size}, [\\d.]+ ms, [\\d.]+ MB\\)`),
  );
  expect(text).toMatch(/Filter .*\(rows: 20000, [\d.]+ ms\)/);
  expect(text).toMatch(/InMemoryScan .*\(rows: 30000, /);
});
