import { expect, test } from "vitest";
import { spark, testSession } from "../support.js";

const from = "from values (1, named_struct('x', 2)) t(a, s)";

test.each([
  ["A, t.a, s.x, s.*", ["A", "a", "x", "x"]],
  ["a + 1, -a, a is null, a in (1, 2)", ["(a + 1)", "(- a)", "(a IS NULL)", "(a IN (1, 2))"]],
  ["cast(a as string), cast(1 as long), cast(array(a) as array<long>)", ["a", "CAST(1 AS BIGINT)", "array(a)"]],
  ["struct(a, 2), (a, 2)", ["struct(a, 2)", "named_struct(a, a, col2, 2)"]],
  ["count(*), count(distinct a)", ["count(1)", "count(DISTINCT a)"]],
  ["sum(a) over ()", ["sum(a) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)"]],
  ["(select a), exists (select 1)", ["scalarsubquery(a)", "exists()"]],
  ["explode(map(1, 2)), posexplode(array(1)) as (p, v)", ["key", "value", "p", "v"]],
  ["a as b, b + 1", ["b", "(lateralAliasReference(b) + 1)"]],
])("the columns of %s", async (list, names) => {
  expect(await spark.sql(`select ${list} ${from}`).columns()).toEqual(names);
});

test.each([
  ["select * from values (1, 2) t(k, v) pivot (sum(v) s, max(v) for k in (1 as one))", ["one_s", "one_max(v)"]],
  ["select * from values (1, 2) l(a, k) join values (2, 3) r(k, b) using (k)", ["k", "a", "b"]],
  ["select * from values (date '2020-01-01') t(d) where window(d, '1 day').end > d", ["window", "d"]],
  ["select * from unnest(array(1), array(2)) with ordinality", ["col0", "col1", "ordinality"]],
])("the columns of %s", async (query, names) => {
  expect(await spark.sql(query).columns()).toEqual(names);
});

test.each([
  ["select * from range(1) l left join range(1) r on true", [false, true]],
  ["select id, count(*), sum(id) from range(1) group by rollup (id)", [true, false, true]],
  ["select 1, 1 union all select 2, null", [false, true]],
  ["select (select 1), exists (select 1)", [true, false]],
])("where %s may be null", async (query, nullable) => {
  expect((await spark.sql(query).schema()).fields.map((field) => field.nullable)).toEqual(nullable);
});

const patterns = testSession({ "spark.sql.parser.quotedRegexColumnNames": true });

test("a name in backticks can be a pattern", async () => {
  const query = "select `a.`, t.`(a1|a2)?+.+` from values (1, 2, 3) t(a1, a2, b)";
  expect(await patterns.sql(query).columns()).toEqual(["a1", "a2", "b"]);
});
