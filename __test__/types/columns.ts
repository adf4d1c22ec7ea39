import { Window } from "flintframe";
import * as F from "flintframe/functions";
import * as T from "flintframe/types";
import { depts, open, rowsOf, spark, staff } from "./fixtures.js";

const pair = staff.select("id", "name");
const nested = spark.createDataFrame([{ who: { name: "Ada", tags: ["a"] } }]);

rowsOf(pair).are<{ id: number; name: string }>();
rowsOf(staff.select(["id", F.col("boss")])).are<{ id: number; boss: number | null }>();
rowsOf(staff.select("NAME")).are<{ NAME: string }>();
rowsOf(staff.alias("s").select("s.name")).are<{ name: string | null }>();
rowsOf(nested.select("who.name", F.col("who").getField("tags").getItem(0).alias("tag"))).are<{
  name: string;
  tag: string | null;
}>();
rowsOf(pair.select("*", F.lit(true).alias("yes"))).are<{ id: number; name: string; yes: boolean }>();
rowsOf(pair.select("id", F.upper("name"))).are<{ [name: string]: unknown; id: number }>();
rowsOf(pair.select(pair.col("id"))).are<{ id: number | null }>();
rowsOf(open.select("a", F.count("*").alias("n"))).are<{ a: unknown; n: number }>();

rowsOf(
  staff.select(
    F.col("pay").plus(1).multiply(2).alias("sum"),
    F.col("pay").plus(F.col("boss")).alias("maybe"),
    F.col("id").divide(2).alias("half"),
    F.col("name").plus(1).alias("text"),
    F.col("id").gt(1).alias("flag"),
    F.col("id").cast("string"),
    F.col("pay").cast(new T.DateType()).alias("day"),
    F.coalesce("boss", F.lit(0)).alias("filled"),
    F.when(F.col("id").eq(1), "a").alias("some"),
    F.when(F.col("id").eq(1), "a").when(F.col("id").eq(2), "b").otherwise(F.col("name")).alias("all"),
    F.when(F.col("id").eq(1), "a").otherwise(1).alias("mixed"),
    F.rank().over(Window.orderBy("id")).alias("rank"),
    F.lag("name").over(Window.orderBy("id")).alias("before"),
    F.explode(F.split("name", " ")).alias("word"),
    F.from_json("name", "a int").alias("parsed"),
    F.lit("1.5", "decimal(2,1)").alias("exact"),
    F.expr("1").alias("sql"),
  ),
).are<{
  sum: number;
  maybe: number | null;
  half: number | null;
  text: unknown;
  flag: boolean | null;
  id: string | null;
  day: string | null;
  filled: number;
  some: string | null;
  all: string;
  mixed: unknown;
  rank: number;
  before: string | null;
  word: string | null;
  parsed: { a: number | null } | null;
  exact: string;
  sql: unknown;
}>();
rowsOf(depts.select(F.round("budget").alias("a"), F.col("budget").plus(1).alias("b"))).are<{
  a: string | null;
  b: unknown;
}>();

rowsOf(pair.withColumn("n", F.length("name"))).are<{ id: number; name: string; n: number | null }>();
rowsOf(pair.withColumn("NAME", F.lit(1))).are<{ id: number; NAME: number }>();
rowsOf(pair.withColumns({ id: F.col("name"), yes: F.lit(true) })).are<{ id: string; name: string; yes: boolean }>();
rowsOf(open.withColumn("yes", F.lit(true))).are<{ [name: string]: unknown; yes: boolean }>();
rowsOf(pair.drop("ID", "absent")).are<{ name: string }>();
rowsOf(pair.drop(F.col("id"))).are<{ name: string }>();
rowsOf(pair.withColumnRenamed("id", "key")).are<{ key: number; name: string }>();
rowsOf(pair.withColumnRenamed("absent", "key")).are<{ id: number; name: string }>();
rowsOf(pair.withColumnsRenamed({ id: "a", name: "b" })).are<{ a: number; b: string }>();
rowsOf(pair.toDF("a", "b")).are<{ a: string | number; b: string | number }>();
rowsOf(staff.select("boss").dropna()).are<{ boss: number }>();
rowsOf(depts.select("budget").na.drop({ subset: ["budget"] })).are<{ budget: string }>();
rowsOf(staff.select("boss").dropna("all")).are<{ boss: number | null }>();
rowsOf(staff.select("boss").fillna(0)).are<{ boss: number }>();
rowsOf(staff.select("boss").fillna("none")).are<{ boss: number | null }>();
rowsOf(pair.replace("Ada", null)).are<{ id: number | null; name: string | null }>();
rowsOf(staff.unpivot("name", ["id", "pay"], "k", "v")).are<{ name: string; k: string; v: number }>();

// A name that is not known at compile time could be any column's.
declare const name: string;
declare const choice: "id" | "name";
type Open = { [name: string]: unknown };
rowsOf(pair.select(name)).are<Open>();
rowsOf(pair.select(choice)).are<Open>();
rowsOf(pair.withColumn(name, F.lit(1))).are<Open>();
rowsOf(pair.withColumn(choice, F.lit(1))).are<Open>();
rowsOf(pair.withColumn(`${name}_x`, F.lit(1))).are<Open>();
rowsOf(pair.drop(name)).are<Open>();
rowsOf(pair.withColumnRenamed(name, "x")).are<Open>();
