import { expect, test } from "vitest";
import { expectAnswer, fails, rows, spark, testSession } from "../support.js";

test("commands apply in the order of their calls, awaited or not", async () => {
  spark.sql("create table counter (n bigint) using parquet");
  spark.sql("insert into counter select count(*) from range(3000000) where id % 3 = 0");
  for (let step = 0; step < 5; step++) spark.sql("insert into counter select max(n) + 1 from counter");
  expect(await rows("select count(*), max(n) from counter")).toEqual([[6, 1_000_005]]);
  await spark.sql("drop table counter");
});

test("sql() and table() see the views as they were when called", async () => {
  spark.range(1).createOrReplaceTempView("moving");
  const frames = [spark.sql("select * from moving"), spark.table("moving")];
  spark.range(2).createOrReplaceTempView("moving");
  frames.push(spark.table("moving"));
  await spark.sql("drop view moving");
  expect(await Promise.all(frames.map((frame) => frame.count()))).toEqual([1, 1, 2]);
});

test("a failed command rejects only for those who ask, and later ones go on", async () => {
  const failed = spark.sql("drop table missing");
  spark.sql("create temporary view after_failure as select 1");
  expect(await rows("select * from after_failure")).toEqual([[1]]);
  await expectAnswer(failed, fails("TABLE_OR_VIEW_NOT_FOUND"));
  await expectAnswer(failed.collect(), fails("TABLE_OR_VIEW_NOT_FOUND"));
});

const changing = testSession();

test("a query has the settings of the moment of its call", async () => {
  const zone = async () => (await rows("select current_timezone()", changing))[0][0];
  const before = zone();
  changing.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
  expect([await before, await zone()]).toEqual(["UTC", "Asia/Tokyo"]);
  changing.sql("set time zone 'Europe/Paris'");
  expect(await zone()).toBe("Europe/Paris");
});

test("a hundred queries at once each get their own rows", async () => {
  const sizes = Array.from({ length: 100 }, (_, place) => place * 200);
  const results = await Promise.all(sizes.map((size) => spark.range(size).collect()));
  expect(results.map((found) => found.length)).toEqual(sizes);
  expect(results.every((found) => found.every(({ id }, row) => id === row))).toBe(true);
});
