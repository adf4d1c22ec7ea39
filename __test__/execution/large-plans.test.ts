// Plans of the sizes that programs generate. None may overflow a stack, or take longer than the test's time limit.
import type { Column, DataFrame } from "flintframe";
import * as F from "flintframe/functions";
import { expect, test } from "vitest";
import { rows, spark } from "../support.js";

const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

test("2,000 chained withColumns", async () => {
  let frame: DataFrame = spark.range(3).withColumn("c0", F.col("id"));
  for (const n of upTo(2000)) frame = frame.withColumn(`c${n + 1}`, F.col(`c${n}`).plus(1));
  expect((await frame.collect()).map((row) => row.c2000)).toEqual([2000, 2001, 2002]);
});

test("2,000 withColumns that each use the column twice", async () => {
  let frame: DataFrame = spark.range(3);
  for (const _ of upTo(2000)) frame = frame.withColumn("id", F.greatest(F.col("id").plus(1), F.col("id")));
  expect(await frame.filter("id > 2000").collect()).toEqual([{ id: 2001 }, { id: 2002 }]);
});

test("1,000 unions", async () => {
  const all = upTo(1000)
    .map((n): DataFrame => spark.range(n, n + 1))
    .reduce((sum, next) => sum.union(next));
  expect((await all.collect()).map((row) => row.id)).toEqual(upTo(1000));
});

test("5,000 ors", async () => {
  const any = upTo(5000)
    .map((n): Column => F.col("id").eq(2 * n))
    .reduce((sum, next) => sum.or(next));
  expect(await spark.range(100).filter(any).count()).toBe(50);
  expect(
    await rows(
      `select count(*) from range(100) where ${upTo(5000)
        .map((n) => `id = ${3 * n}`)
        .join(" or ")}`,
    ),
  ).toEqual([[34]]);
});

test("5,000 columns", async () => {
  const wide = spark.range(4).select(upTo(5000).map((n) => F.col("id").plus(n).alias(`c${n}`)));
  const [sums] = await wide.distinct().groupBy().sum().collect({ rows: "array" });
  expect(sums).toEqual(upTo(5000).map((n) => 6 + 4 * n));
});

test("100,000 values in isin", async () => {
  const frame = spark.range(1000).filter(F.col("id").isin(upTo(100_000).map((n) => 10 * n)));
  expect(await frame.count()).toBe(100);
});

test("a join of 60 tables", async () => {
  const joined = upTo(60)
    .map((n): DataFrame => spark.range(n, 2000).withColumn(`c${n}`, F.lit(n)))
    .reduce((sum, next) => sum.join(next, "id"));
  expect(await joined.count()).toBe(1941);
});
