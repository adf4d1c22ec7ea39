import { makeVector, type Vector, vectorFromArray } from "apache-arrow";
import { type Column, type DataFrame, TaskContext, Window } from "flintframe";
import * as F from "flintframe/functions";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, printed, spark, testSession } from "../support.js";

const column = async (frame: DataFrame) => (await frame.collect({ rows: "array" })).map(([value]) => value);
const upTo = (length: number) => Array.from({ length }, (_, place) => place);

/** A UDF that notes each value that it is given. */
function spy<T>(result: (id: number) => T, type: string) {
  const seen: number[] = [];
  const call = F.udf((id: number) => {
    seen.push(id);
    return result(id);
  }, type);
  return { call, seen: () => seen.toSorted((left, right) => left - right) };
}

describe("every type goes in and comes back", () => {
  test.each([
    ["boolean", true],
    ["tinyint", -128],
    ["smallint", 32767],
    ["int", -(2 ** 31)],
    ["long", -(2 ** 53) + 1],
    ["long", 2 ** 32 + 5],
    ["float", 0.5],
    ["double", Number.NaN],
    ["double", -0],
    ["decimal(30,2)", "-1234567890123456789012.30"],
    ["string", "naïve 𝄞 text that is longer than a view"],
    ["binary", Uint8Array.of(0, 255)],
    ["date", "1969-12-31"],
    ["timestamp", new Date("2001-02-03T04:05:06.007Z")],
    ["timestamp_ntz", "2001-02-03T04:05:06.000007"],
    ["interval year to month", "P1Y2M"],
    ["interval day to second", "-P1DT2H"],
    ["array<array<string>>", [["a", null], null, []]],
    ["map<string,double>", { a: 1.5, b: null }],
    ["map<int,date>", new Map([[1, "2020-01-31"]])],
    ["struct<a:int,b:array<long>>", { a: null, b: [1] }],
    ["variant", { a: [1, "b"] }],
  ] as [string, unknown][])("%s %s", async (type, value) => {
    // Enough rows for the compiled loops as well as the general one.
    const values = upTo(3000).map((row) => (row % 7 === 3 ? null : value));
    const frame = spark.createDataFrame(
      values.map((each) => [each]),
      `v ${type}`,
    );
    expect(await column(frame.select(F.udf((each: unknown) => each, type)("v")))).toEqual(values);
  });
});

test("a column is named after its function", async () => {
  const twice = (id: number) => id * 2;
  const frame = spark.range(1).select(F.udf(twice, "int")("id"), F.udf((a, b) => `${a}${b}`)("id", F.lit(1)));
  expect(await frame.dtypes()).toEqual([
    ["twice(id)", "int"],
    ["<lambda>(id, 1)", "string"],
  ]);
});

test("the options choose how arguments come", async () => {
  const frame = spark.sql("select 9007199254740993 as big");
  const next = F.udf((big: bigint) => big + 1n, "long", { long: "bigint" });
  expect(await frame.select(next("big").alias("v")).collect({ long: "bigint" })).toEqual([{ v: 9007199254740994n }]);
  await expectAnswer(frame.select(F.udf(String)("big")).collect(), fails("FAILED_EXECUTE_UDF", "bigint"));
  await expectAnswer(() => F.udf(String, "string", { concurency: 1 } as object), fails("UNEXPECTED_KEYWORD_ARGUMENT"));
});

test("many batches keep their order, with numbers, bigints and nulls mixed", async () => {
  const result = (id: number) => (id % 1000 === 999 ? null : id === 50_000 ? 7n : id * 3);
  const found = await column(spark.range(70_000).select(F.udf(result, "long")("id")));
  expect(found).toEqual(upTo(70_000).map((id) => (id === 50_000 ? 7 : result(id))));
});

describe("a function sees only the rows that reach it, once each", () => {
  const id = F.col("id");
  const ten = spark.range(10);
  const few = spark.createDataFrame([[1], [4]], "id long");
  test.each<[string, (call: (column: string) => Column) => DataFrame, number[]]>([
    ["under when", (call) => ten.select(F.when(id.gt(7), call("id"))), [8, 9]],
    ["under coalesce", (call) => ten.select(F.coalesce(F.when(id.gt(1), id), call("id"))), [0, 1]],
    ["after and", (call) => ten.filter(id.lt(3).and(call("id").gt(0))), [0, 1, 2]],
    ["after a filter", (call) => ten.filter(id.lt(2)).filter(call("id").gt(0)), [0, 1]],
    ["after a join", (call) => ten.join(few, "id").filter(call("id").gt(0)), [1, 4]],
    ["before a limit", (call) => ten.select(call("id")).limit(2), [0, 1]],
    ["before a filter on it", (call) => ten.withColumn("v", call("id")).filter("v > 4 and v < 9"), upTo(10)],
    ["when written twice", (call) => ten.select(call("id").plus(1), call("id").plus(2)), upTo(10)],
    ["in two aggregates", (call) => ten.agg(F.min(call("id")), F.max(call("id"))), upTo(10)],
    ["when its column is dropped", (call) => ten.withColumn("v", call("id")).drop("v"), []],
  ])("%s", async (_, build, expected) => {
    const { call, seen } = spy((value) => value, "long");
    await build(call).collect();
    expect(seen()).toEqual(expected);
  });
});

test("constant arguments do not make a constant", async () => {
  let next = 0;
  const frame = spark.range(3).select(F.udf((step: number) => (next += step), "int")(F.lit(2)));
  await printed(() => frame.explain());
  expect(await column(frame)).toEqual([2, 4, 6]);
});

test("it stands wherever an expression does", async () => {
  const parity = F.udf((id: number) => id % 2, "int");
  const [left, right] = [spark.range(3).toDF("a"), spark.range(3).toDF("b")];
  const sumIsTwo = F.udf((a: number, b: number) => a + b === 2, "boolean");
  expect(await column(left.join(right, sumIsTwo("a", "b")).orderBy("a").select("b"))).toEqual([2, 1, 0]);
  expect(await left.join(right, parity("a").eq(parity("b"))).count()).toBe(5);
  expect(await column(left.select(F.count("*").over(Window.partitionBy(parity("a")))).orderBy("a"))).toEqual([2, 1, 2]);
  expect(await column(left.select(F.transform(F.array("a", F.lit(5)), (each) => parity(each))))).toEqual([
    [0, 1],
    [1, 1],
    [0, 1],
  ]);
  expect(
    await column(
      left
        .groupBy(parity("a"))
        .agg(parity(F.sum("a")))
        .orderBy(parity("a"))
        .drop("<lambda>(a)"),
    ),
  ).toEqual([0, 1]);
});

describe("async functions", () => {
  test("keep row order and their limit, across partitions", async () => {
    let [pending, most] = [0, 0];
    const slow = async (id: number) => {
      most = Math.max(most, ++pending);
      for (let turn = id % 3; turn >= 0; turn--) await new Promise(setImmediate);
      pending--;
      return id;
    };
    const frame = spark.range(200).union(spark.range(200, 400));
    expect(await column(frame.select(F.udf(slow, "int", { concurrency: 5 })("id")))).toEqual(upTo(400));
    expect(most).toBe(5);
  });

  test("may give a promise for only some rows", async () => {
    const sometimes = F.udf((id: number) => (id % 500 === 499 ? Promise.resolve(-id) : id), "long");
    expect(await column(spark.range(2000).select(sometimes("id")))).toEqual(
      upTo(2000).map((id) => (id % 500 === 499 ? -id : id)),
    );
  });
});

test("TaskContext agrees with spark_partition_id", async () => {
  const direct = F.udf(() => TaskContext.get()?.partitionId(), "int");
  const later = F.udf(async () => {
    await new Promise(setImmediate);
    return TaskContext.get()?.partitionId();
  }, "int");
  const rows = await spark
    .range(0, 6, 1, 3)
    .select(direct(), later(), F.spark_partition_id())
    .collect({ rows: "array" });
  expect(rows).toEqual([0, 0, 1, 1, 2, 2].map((partition) => [partition, partition, partition]));
  expect(TaskContext.get()).toBeNull();

  const elsewhere = () => TaskContext.get()?.partitionId();
  const hidden = F.udf(() => elsewhere(), "int");
  await expectAnswer(spark.range(1).select(hidden()).collect(), fails("FAILED_EXECUTE_UDF", "asNondeterministic"));
  expect(await column(spark.range(0, 2, 1, 2).select(hidden.asNondeterministic()()))).toEqual([0, 1]);
});

describe("registered functions", () => {
  const session = testSession();

  test("are found by SQL in any case, and by the catalog", async () => {
    session.udf.register("Plus_One", (id: number) => id + 1, "int");
    expect(await session.sql("select plus_one(id) from range(1)").collect()).toEqual([{ "Plus_One(id)": 1 }]);
    expect((await session.catalog.listFunctions(null, "plus_*")).map(({ name }) => name)).toEqual(["plus_one"]);
    expect(await column(session.sql("show user functions"))).toEqual(["plus_one"]);
    await expectAnswer(session.sql("select plus_one(distinct 1)").collect(), fails("INVALID_SQL_SYNTAX"));
  });

  test("are seen as they were when the SQL was given", async () => {
    session.udf.register("version_of", () => "first");
    const early = session.sql("select version_of()");
    session.udf.register("version_of", () => "second");
    expect([await column(early), await column(session.sql("select version_of()"))]).toEqual([["first"], ["second"]]);
  });

  test("can be dropped", async () => {
    session.udf.register("brief", () => "x");
    await session.sql("drop temporary function brief");
    await expectAnswer(session.sql("select brief()").collect(), fails("UNRESOLVED_ROUTINE"));
  });

  test("keep the type of a UDF", () =>
    expectAnswer(
      () => session.udf.register("again", F.udf(String) as never, "int"),
      fails("CANNOT_SPECIFY_RETURN_TYPE_FOR_UDF"),
    ));
});

describe("arrow_udf", () => {
  const halves = spark.range(3).selectExpr("cast(id / 2 as double) as half", "string(id) as text");
  test.each<[string, (half: Vector, text: Vector) => unknown, string, unknown]>([
    ["a typed array", (half) => half.toArray().map((value: number) => value * 4), "long", [0, 2, 4]],
    ["a vector", (_, text) => vectorFromArray([...text].map((each) => `#${each}`)), "string", ["#0", "#1", "#2"]],
    ["its argument", (half) => half, "double", [0, 0.5, 1]],
    ["an array", (half) => [...half].map((value) => (value ? [value] : null)), "array<double>", [null, [0.5], [1]]],
    ["a promise", async () => makeVector(Int8Array.of(1, 2, 3)), "int", [1, 2, 3]],
    ["too few values", () => [1], "int", fails("FAILED_EXECUTE_UDF", "1 values for 3 rows")],
    ["fractions for whole numbers", (half) => half, "int", fails("FAILED_EXECUTE_UDF", "not whole")],
    ["text for numbers", (_, text) => text, "int", fails("FAILED_EXECUTE_UDF", "STRING")],
    ["one value", () => 1, "int", fails("FAILED_EXECUTE_UDF", "Vector")],
  ])("giving %s", (_, call, type, answer) =>
    expectAnswer(
      column(halves.select(F.arrow_udf(call as () => never, type).apply(null, ["half", "text"] as never))),
      answer,
    ),
  );
});

describe("udtf", () => {
  const words = F.udtf(function* (text: string | null) {
    for (const word of text?.split(" ") ?? []) yield { word, size: word.length };
  }, "word string, size int");

  test("makes a frame of constants", async () => {
    expect(await words(F.lit("to tea")).collect()).toEqual([
      { word: "to", size: 2 },
      { word: "tea", size: 3 },
    ]);
  });

  test("joins laterally, in SQL and by method", async () => {
    spark.udtf.register("words", words);
    const lines = "values (1, 'a b'), (2, null), (3, 'c') t(id, line)";
    expect(await column(spark.sql(`select concat(id, word) from ${lines}, lateral words(line)`))).toEqual([
      "1a",
      "1b",
      "3c",
    ]);
    const joined = spark.sql(`select * from ${lines}`).lateralJoin(words(F.col("line").outer()), null, "left");
    expect(await column(joined.orderBy("id", "word").select("word"))).toEqual(["a", "b", null, "c"]);
  });

  test("may be async", async () => {
    const count = F.udtf(
      async function* (end: number) {
        for (let next = 0; next < end; next++) yield [await Promise.resolve(next)];
      },
      { returnType: "n int" },
    );
    expect(await column(count(F.lit(3)))).toEqual([0, 1, 2]);
  });
});
