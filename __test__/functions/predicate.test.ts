import * as F from "flintframe/functions";
import { describe, expect, test } from "vitest";
import { fails, rows, spark, testExpressions, testQueries } from "../support.js";

describe("comparisons", () => {
  testQueries([
    [
      "select n = 2L, n < 2.5, 2.0 >= n, n <=> null, n != 3000000000, n between 2 and 2.5 from values (2), (3), (null) t(n)",
      [
        [true, true, true, false, true, true],
        [false, false, false, false, true, false],
        [null, null, null, true, null, null],
      ],
    ],
    [
      "select d = 0.1d, d < 0.105d from values (0.10), (0.11) t(d)",
      [
        [true, true],
        [false, false],
      ],
    ],
    [
      "select f = 0.1d, f = 0.5d from values (0.1f), (0.5f) t(f)",
      [
        [false, false],
        [false, true],
      ],
    ],
    ["select n = 9007199254740992d from values (9007199254740993) t(n)", [[true]]],
    [
      "select greatest(a, b, null), least(a, b) from values (1, 2), (null, 3), (null, null) t(a, b)",
      [
        [2, 1],
        [3, 3],
        [null, null],
      ],
    ],
  ]);
  testExpressions([
    ["double('nan') = double('nan') and double('nan') > double('inf')", true],
    ["array(1, null) < array(1, 0)", true],
    ["named_struct('a', 1) = named_struct('b', 1)", true],
    ["map(1, 1) = map(1, 1)", fails("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE")],
    ["greatest(1, '2')", fails("DATATYPE_MISMATCH.DATA_DIFF_TYPES")],
    ["array(isnan(double('nan')), isnan(null), equal_null(null, null))", [true, false, true]],
    ["array(null and false, null or true, null and true, not null)", [false, true, null, null]],
  ]);

  test("between draws a random value once", async () => {
    expect(await rows("select count(*) from range(500) where rand(1) between 0.6 and 0.4")).toEqual([[0]]);
  });
});

describe("in", () => {
  testQueries([
    [
      "select n in (1, 2L), n in (1, null), n in (m, 3), n in (1.5, 3) from values (1, 1), (3, 0), (null, 0) t(n, m)",
      [
        [true, true, true, false],
        [false, null, true, true],
        [null, null, null, null],
      ],
    ],
  ]);

  test("takes a hundred thousand values", async () => {
    const evens = Array.from({ length: 100_000 }, (_, index) => 2 * index);
    expect(await spark.range(1000).where(F.col("id").isin(evens)).count()).toBe(500);
  });
});

describe("conditionals", () => {
  testQueries([
    [
      `select case when n > 1 then 'big' when n = 0 then 'none' end, nvl(n, -1), nvl2(n, 1, 2), nullif(n, 5), nullifzero(n), zeroifnull(n)
       from values (5), (0), (null) t(n)`,
      [
        ["big", 5, 1, null, 5, 5],
        ["none", 0, 1, 0, null, 0],
        [null, -1, 2, null, null, 0],
      ],
    ],
  ]);
  testExpressions([
    ["coalesce(n, 1 div 0) from values (4) t(n)", 4],
    ["nanvl(double('nan'), 2)", 2],
    ["if(1, 2, 3)", fails("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE")],
    ["assert_true(n > 0) from values (1) t(n)", null],
    ["assert_true(n > 1) from values (1) t(n)", fails("USER_RAISED_EXCEPTION", "(n > 1)")],
    ["raise_error('no ' || n) from values (1) t(n)", fails("USER_RAISED_EXCEPTION", "no 1")],
    ["typeof(sum(n)) from values (1), (2) t(n)", "bigint"],
    ["current_catalog() || '.' || current_database()", "spark_catalog.default"],
  ]);
});

test("columns are named as Spark names them", async () => {
  const query =
    "select -id, id != 1.50, id in (1, 2), if(true, id, null), sqrt(id), round(id), log(id), id >> 1 from range(1)";
  expect(await spark.sql(query).columns()).toEqual([
    "(- id)",
    "(NOT (id = 1.50))",
    "(id IN (1, 2))",
    "(IF(true, id, NULL))",
    "SQRT(id)",
    "round(id, 0)",
    "LOG(E(), id)",
    "(id >> 1)",
  ]);
});

describe("an integer beside a written decimal", () => {
  testQueries([
    [
      "select n > -1.5, n >= -1.5, -1.5 > n, n <= -1.5, n < 1e30BD from values (-2), (-1) t(n)",
      [
        [false, false, true, true, true],
        [true, true, false, false, true],
      ],
    ],
  ]);
});
