// What JavaScript functions take and give.

import * as F from "flintframe/functions";
import { depts, rowsOf, spark, staff, typeOf } from "./fixtures.js";

const size = F.udf((text: string | null) => text?.length, "int");
rowsOf(staff.select(size("name").alias("size"))).are<{ size: number | null }>();
rowsOf(staff.select(F.udf(async (id: number) => `#${id}`)("id").alias("tag"))).are<{ tag: string | null }>();
const halves = F.udf((pay: number) => ({ half: pay / 2 }), "half double");
rowsOf(staff.select(halves(F.col("pay").plus(1)).alias("v"))).are<{ v: { half: number | null } | null }>();
rowsOf(staff.select(spark.udf.register("size", size)("name").alias("size"))).are<{ size: number | null }>();
F.udf((...parts: unknown[]) => parts.join())("a", "b", F.lit(1));

// @ts-expect-error It takes one column.
size("name", "dept");
// @ts-expect-error The column holds numbers.
size(F.lit(1));
// @ts-expect-error Text is no int.
F.udf((text: string) => text, "int");

const words = F.udtf(function* (text: string) {
  for (const word of text.split(" ")) yield { word };
}, "word string");
rowsOf(words(F.lit("a b"))).are<{ word: string | null }>();

rowsOf(staff.map((row) => ({ name: row.name, rich: row.pay > 100 }))).are<{ name: string; rich: boolean }>();
rowsOf(staff.map(async (row) => row.name)).are<{ value: string }>();
rowsOf(staff.flatMap((row) => [row.id], "long")).are<{ value: number | null }>();
rowsOf(depts.mapPartitions((rows) => [[[...rows].length]], "n int")).are<{ n: number | null }>();
depts.map((row) => row.budget?.toFixed(), "string", { decimal: "number" });
rowsOf(staff.groupBy("dept").applyInArrow((table) => [[table.numRows]], "n int")).are<{ n: number | null }>();
staff.groupBy("dept").applyInArrow((key, table) => [[key[0], table.numRows]], "dept string, n int");
// @ts-expect-error There is no such column.
staff.foreach((row) => row.salary);

const counts = staff.rdd.map((row) => [row.dept, 1]).reduceByKey((left, right) => left + right);
typeOf(counts.collect()).is<Promise<[string, number][]>>();
typeOf(counts.keys().countByValue()).is<Promise<Record<string, number>>>();
rowsOf(counts.toDF(["dept", "count"])).are<{ dept: string; count: number }>();
rowsOf(spark.createDataFrame(spark.sparkContext.parallelize([{ a: 1 }]))).are<{ a: number }>();
