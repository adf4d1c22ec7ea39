import { Row } from "flintframe";
import * as T from "flintframe/types";
import { depts, open, rowsOf, spark, staff, typeOf } from "./fixtures.js";

rowsOf(staff).are<{ id: number; name: string; dept: string; pay: number; boss: number | null }>();
rowsOf(spark.createDataFrame([{ a: 1 }, { a: null, b: "x" }])).are<{ a: number | null; b: string | null }>();
rowsOf(spark.createDataFrame([{ big: 1n, at: new Date(), tags: ["a"], who: { age: 1 }, m: new Map([["k", 1]]) }])).are<{
  big: number;
  at: Date;
  tags: string[];
  who: { age: number };
  m: { [key: string]: number };
}>();
rowsOf(
  spark.createDataFrame(
    [
      ["Ada", 1],
      ["Bo", null],
    ],
    ["name", "n"],
  ),
).are<{ name: string; n: number | null }>();
rowsOf(spark.createDataFrame([Row("name", "n")("Ada", 1)])).are<{ name: string; n: number }>();
rowsOf(spark.range(3)).are<{ id: number }>();

rowsOf(depts).are<{ dept: string; floor: number; budget: string | null }>();
rowsOf(spark.createDataFrame([1], "bigint")).are<{ value: number | null }>();
rowsOf(spark.createDataFrame([], "a: INT, `b c` date, date timestamp")).are<{
  a: number | null;
  "b c": string | null;
  date: Date | null;
}>();
rowsOf(
  spark.emptyDataFrame(`
    xs array<decimal(3, 1)>,
    s struct<x: int, y: map<int, binary>>,
    v variant
  `),
).are<{
  xs: (string | null)[] | null;
  s: { x: number | null; y: Map<number, Uint8Array | null> | null } | null;
  v: unknown;
}>();

type Open = { [name: string]: unknown };
rowsOf(open).are<Open>();
rowsOf(spark.sql("select 1")).are<Open>();
rowsOf(spark.createDataFrame([], new T.StructType().add("a", "int"))).are<Open>();
rowsOf(spark.createDataFrame([], "a int comment 'x, y z'")).are<Open>();
rowsOf(spark.read.csv("a.csv", { header: true, inferSchema: true })).are<Open>();

interface Flight {
  origin: string;
  delay: number | null;
}
rowsOf(spark.read.csv<Flight>("a.csv", { header: true, schema: "origin string, delay int" })).are<{
  origin: string;
  delay: number | null;
}>();
rowsOf(spark.sql<Flight>`select * from ${staff}`.select("delay")).are<{ delay: number | null }>();

// A file may hold nulls whatever the schema says, and its folders may add columns.
rowsOf(spark.read.schema("a int not null").json("x")).are<{ [name: string]: unknown; a: number | null }>();
rowsOf(spark.read.parquet("x", { schema: "a string" })).are<{ [name: string]: unknown; a: string | null }>();

export async function values() {
  const df = spark.createDataFrame(
    [],
    "l bigint not null, i int not null, m decimal(5,2) not null, s string not null, t array<timestamp>",
  );
  typeOf(await df.first({ long: "bigint", decimal: "number", timestamp: "string" })).is<{
    l: bigint;
    i: number;
    m: number;
    s: string;
    t: (string | null)[] | null;
  } | null>();
  typeOf(await staff.select("id").take(1, { long: "bigint" })).is<{ id: number | bigint }[]>();
  typeOf(await staff.select("id", "name").collect({ rows: "array" })).is<(string | number)[][]>();
  typeOf(await staff.select("id").head()).is<{ id: number } | null>();
  typeOf(await staff.select("id").head(2)).is<{ id: number }[]>();
  for await (const row of staff.select("name").toLocalIterator()) typeOf(row).is<{ name: string }>();
  typeOf((await spark.sql<Flight>("select 1")).columns).is<typeof staff.columns>();
  typeOf(await spark.range(1).collect({ long: "bigint", onProgress: ({ done }) => done })).is<{ id: bigint }[]>();
  // @ts-expect-error A long comes out as a number or a bigint.
  await df.collect({ long: "string" });
}
