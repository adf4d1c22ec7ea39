import { expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";

test("a value stays a value", async () => {
  const text = "x' or 1 = 1 --";
  expect(await spark.sql("select :text as a, ':text' as b", { text }).collect()).toEqual([{ a: text, b: ":text" }]);
});

test("positional markers are filled from the left, wherever a literal can stand", async () => {
  const frame = spark.sql("select date ? + interval ? days as day from range(?) limit ?", ["2024-02-28", 2, 5, 1]);
  expect(await frame.collect()).toEqual([{ day: "2024-03-01" }]);
});

test("a marker needs a value", async () => {
  await expectAnswer(spark.sql("select ?, ?", [1]).collect(), fails("UNBOUND_SQL_PARAMETER"));
  await expectAnswer(spark.sql("select :a", { b: 1 }).collect(), fails("UNBOUND_SQL_PARAMETER", '"a"'));
});

test("IDENTIFIER makes a name, and nothing else", async () => {
  await spark.range(3).createOrReplaceTempView("digits");
  const text = "select identifier(:f)(identifier('i' || 'd')) as n from identifier(:t)";
  expect(await spark.sql(text, { f: "max", t: "digits" }).collect()).toEqual([{ n: 2 }]);
  await expectAnswer(spark.sql(text, { f: "max", t: "digits where false" }).collect(), fails("PARSE_SYNTAX_ERROR"));
});

test("a command can use the frames of the tag form", async () => {
  await spark.sql`create table copied as select id + ${10} as n from ${spark.range(1)}`;
  expect(await spark.table("copied").collect()).toEqual([{ n: 10 }]);
});
