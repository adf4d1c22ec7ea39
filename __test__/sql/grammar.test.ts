import { describe, expect, test } from "vitest";
import { expectAnswer, fails, rows, spark, testExpressions, testQueries } from "../support.js";

describe("operators", () => {
  testExpressions([
    ["2 + 3 * 4 - 10 div 3", 11],
    ["1 | 2 ^ 7 & 12 >> 1", 5],
    ["-8 >>> 28", 15],
    ["1 + 2 || 3", "33"],
    ["not 1 = 2 and 3 between 1 and 2 or 4 !< 4", true],
    ["-1::string", "-1"],
    ["null is not distinct from null", true],
    ["null is not true", true],
    ["'ab' not like all ('x%', '%y')", true],
    ["'a%' like 'a!%' escape '!'", true],
    ["(1, 2) in ((1, 3), (1, 2))", true],
    ["case 2 when 1 then 'one' when 2 then 'two' end", "two"],
    ["1 in ()", fails("INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE")],
    ["1 > > 2", fails("PARSE_SYNTAX_ERROR")],
  ]);
});

describe("keywords among arguments", () => {
  testExpressions([
    ["substring('flint' from 2 for 3)", "lin"],
    ["trim(leading 'x' from 'xax')", "ax"],
    ["trim('x' from 'xax')", "a"],
    ["overlay('flint' placing 'a' from 3)", "flant"],
    ["position('n' in 'flint')", 4],
    ["extract(month from date '2024-02-09')", 2],
    ["datediff(hour, timestamp '2024-02-09', timestamp '2024-02-10')", 24],
    ["datediff(day, date '2024-02-01') from values (date '2024-02-09') t(day)", 8],
    ["first(a ignore nulls) from values (null), (3) t(a)", 3],
    ["count(*) filter (where a > 1) from values (1), (3) t(a)", 1],
    ["aggregate(array(1, 2), 0, (sum, x) -> sum + x)", 3],
  ]);
});

describe("parentheses", () => {
  testQueries([
    ["select ((select 1) + 1)", [[2]]],
    ["select ((select 1) intersect (select 1))", [[1]]],
    ["select * from ((select 1 a) x join (select 1 a) y using (a))", [[1]]],
    ["((select 2) union all (select 1)) order by 1", [[1], [2]]],
    ["select 1 union all select 2 intersect select 3", [[1]]],
    ["select * except (a) from values (1, 2) t(a, b)", [[2]]],
  ]);
});

describe("clauses", () => {
  testQueries([
    ["from values (1), (2) t(a) select a * 2 where a > 1", [[4]]],
    ["values (3), (1), (2) order by 1 limit 1 offset 1", [[2]]],
    ["select /*+ broadcast(t) */ a /* one /* two */ */ from values (1) t(a) -- end", [[1]]],
    ["select x from values (array(5)) t(a) lateral view explode(a) e as x", [[5]]],
    ["select sum(a) over v from values (2) t(a) window w as (order by a), v as w", [[2]]],
    ["select count(*) from (select * from range(9)) tablesample (4 rows)", [[4]]],
    ["select * from values ('x', 1) t(k, v) pivot (sum(v) for k in ('x' as a, 'y'))", [[1, null]]],
    ["select * from values (1, null) t(a, b) unpivot (v for k in (a, b))", [["a", 1]]],
    [
      "select * from unnest(array(7, 8), array('a')) with ordinality",
      [
        [7, "a", 1],
        [8, null, 2],
      ],
    ],
    [
      "from range(4) |> where id > 0 |> extend id % 2 as odd |> aggregate sum(id) group by odd |> order by odd |> limit 1",
      [[0, 2]],
    ],
    ["from range(1) | select id + 1 as n | set n = n | 2", [[3]]],
    ["with a as (select 1), A as (select 2) select 3", fails("DUPLICATED_CTE_NAMES")],
    ["select a, from t", fails("TRAILING_COMMA_IN_SELECT")],
    ["select * from my-table", fails("INVALID_IDENTIFIER")],
    ["select 1 /* open", fails("UNCLOSED_BRACKETED_COMMENT")],
    ["select 1; select 2", fails("PARSE_SYNTAX_ERROR", "one statement")],
    [" ", fails("PARSE_EMPTY_STATEMENT")],
  ]);
});

test("a keyword can be a name", async () => {
  const frame = spark.sql("select 1 where, 2 order, from, `a``b` limit from (select 3 as from, 4 `a``b`) select");
  expect(await frame.columns()).toEqual(["where", "order", "from", "limit"]);
});

test("a syntax error shows its line with a caret", () =>
  expectAnswer(
    rows("select 1,\n  (2 + ) as é"),
    fails("PARSE_SYNTAX_ERROR", "At line 2, column 8:\n    (2 + ) as é\n         ^"),
  ));

describe("size", () => {
  const nested = (depth: number) => `select ${"(".repeat(depth)}1${")".repeat(depth)}`;

  test("deep nesting is taken up to the limit, and refused past it", async () => {
    expect(await rows(nested(900))).toEqual([[1]]);
    for (const text of [
      nested(100_000),
      `select ${"not ".repeat(100_000)}true`,
      `select null::${"array<".repeat(500)}`,
    ]) {
      await expectAnswer(rows(text), fails("FAILED_TO_PARSE_TOO_COMPLEX"));
    }
  });

  test("a long chain is not nesting", async () => {
    const tests = Array.from({ length: 2000 }, (_, index) => `id = ${index * 2}`);
    expect(await rows(`select count(*) from range(10) where ${tests.join(" or ")}`)).toEqual([[5]]);
  });
});
