import {
  AnalysisException,
  ArithmeticException,
  type Column,
  FlintError,
  ParseException,
  SparkSession,
} from "flintframe";
import * as F from "flintframe/functions";
import { expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";

const failureOf = (work: PromiseLike<unknown>) => work.then(undefined, (error) => error) as Promise<FlintError>;

test.each([
  ["select nope", AnalysisException, "UNRESOLVED_COLUMN.WITHOUT_SUGGESTION"],
  ["select (", ParseException, "PARSE_SYNTAX_ERROR"],
  ["select 1 / (id - 30000) from range(40000)", ArithmeticException, "DIVIDE_BY_ZERO"],
])("%s fails as PySpark's class", async (sql, Class, errorClass) => {
  const error = await failureOf(spark.sql(sql).collect());
  expect(error).toBeInstanceOf(Class);
  expect(error).toBeInstanceOf(FlintError);
  expect([error.name, error.errorClass]).toEqual([Class.name, errorClass]);
});

test("the stack of an action's error leads to its caller", async () => {
  const actions = ["collect", "count", "show", "toArrow", "first"] as const;
  for (const sql of ["select nope", "select id from range(9) where 1 / id > 0"]) {
    for (const action of actions) {
      const theUsersFunction = () => spark.sql(sql)[action]();
      const { stack, name, message } = await failureOf(theUsersFunction());
      expect(stack).toContain("at theUsersFunction");
      expect(stack?.startsWith(`${name}: ${message}\n`)).toBe(true);
    }
  }
});

test("a master is local, with a sensible number of threads", async () => {
  const session = (master: string) => SparkSession.builder.master(master).create();
  expect(await session("local[3]").range(10).count()).toBe(10);
  await expectAnswer(() => session("local[0]"), fails("INVALID_MASTER_URL"));
  await expectAnswer(() => session("local[99999]"), fails("INVALID_MASTER_URL"));
  await expectAnswer(() => session("yarn"), fails("NOT_IMPLEMENTED"));
});

test("options of the wrong type are refused", async () => {
  await expectAnswer(spark.range(1).collect({ signal: true as never }), fails("INVALID_TYPE", "signal"));
  await expectAnswer(spark.range(1).collect({ onProgress: 1 as never }), fails("INVALID_TYPE", "onProgress"));
});

test("a plan crosses whatever its depth and its text", async () => {
  let condition: Column = F.lit(false);
  for (let n = 0; n < 5000; n++) condition = condition.or(F.col("id").eq(n * 2));
  expect(await spark.range(100).filter(condition).count()).toBe(50);

  const literals = spark.range(1).select(F.lit('\ud800\0"'), F.lit(-0, "double"), F.lit(2n ** 63n - 1n));
  expect(await literals.collect({ rows: "array", long: "bigint" })).toEqual([['\ufffd\0"', -0, 2n ** 63n - 1n]]);
});
