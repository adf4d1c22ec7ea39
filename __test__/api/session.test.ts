import { SparkSession } from "flintframe";
import * as F from "flintframe/functions";
import { describe, expect, test } from "vitest";
import { fails, spark } from "../support.js";
import { arrays, pets, testCalls, untyped, values } from "./support.js";

test("getOrCreate gives the active session, with the settings that can still change", () => {
  const again = SparkSession.builder.master("local[1]").config({ "my.key": 7 }).getOrCreate();
  expect(again).toBe(spark);
  expect(spark.conf.get("my.key")).toBe("7");
});

describe("settings", () =>
  testCalls({
    "a default of the caller's comes before the key's own": [
      () => [spark.conf.get("spark.sql.ansi.enabled"), spark.conf.get("spark.sql.ansi.enabled", null)],
      ["true", null],
    ],
    "a key with no value": [() => spark.conf.get("absent"), fails("SQL_CONF_NOT_FOUND", "absent")],
    "a value that is an object": [() => spark.conf.set("key", untyped({})), fails("NOT_EXPECTED_TYPE")],
  }));

describe("sql", () =>
  testCalls({
    "named and positional parameters": [
      () =>
        Promise.all([
          arrays(spark.sql("select :a, :b", { a: 1, b: F.array(F.lit("x")) })),
          arrays(spark.sql("select ?, ?", [null, 2])),
        ]),
      [[[1, ["x"]]], [[null, 2]]],
    ],
    "the tag binds frames and values": [
      () =>
        values(
          spark.sql`select a.id from ${pets} a join ${pets} b using (id) where a.name = ${"Tom"}or a.id > ${3} order by 1`,
        ),
      [2, 4],
    ],
    "a bound string is never SQL": [() => values(spark.sql`select ${"'; drop table x; --"}`), ["'; drop table x; --"]],
    "awaiting a query gives a frame": [async () => values(await spark.sql("select 1")), [1]],
    "a query sees a command that was not awaited": [
      () => {
        spark.sql("create temporary view two as select 2");
        return values(spark.table("two"));
      },
      [2],
    ],
    "awaiting a command tells of its failure": [
      () => spark.sql("drop view absent").catch((error) => error.errorClass),
      "TABLE_OR_VIEW_NOT_FOUND",
    ],
  }));

describe("frames", () =>
  testCalls({
    range: [
      () => Promise.all([spark.range(2), spark.range(5, 0, -2), spark.tvf.range(1n, 3n)].map(values)),
      [
        [0, 1],
        [5, 3, 1],
        [1, 2],
      ],
    ],
    "a table function": [
      () => arrays(spark.tvf.posexplode(F.lit(["a", "b"]))),
      [
        [0, "a"],
        [1, "b"],
      ],
    ],
    "names, DDL or neither": [
      () =>
        Promise.all(
          [spark.createDataFrame([[1]]), spark.createDataFrame([[1]], ["n"]), spark.createDataFrame([1], "int")].map(
            (df) => df.dtypes(),
          ),
        ),
      [[["_1", "bigint"]], [["n", "bigint"]], [["value", "int"]]],
    ],
    "Arrow under a schema": [
      async () => spark.createDataFrame(await spark.range(1).toArrow(), "n int").dtypes(),
      [["n", "int"]],
    ],
    "data that is no array": [() => spark.createDataFrame(untyped("abc")), fails("NOT_EXPECTED_TYPE", "data")],
  }));

test("a new session has its own temporary views, and shares the global ones", async () => {
  await pets.createOrReplaceTempView("mine");
  await pets.createGlobalTempView("ours");
  const other = spark.newSession();
  await expect(other.table("mine").count()).rejects.toMatchObject({ errorClass: "TABLE_OR_VIEW_NOT_FOUND" });
  expect(await other.table("global_temp.ours").count()).toBe(4);
});
