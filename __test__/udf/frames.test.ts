import { type Table, tableFromArrays } from "apache-arrow";
import { type DataFrame, TaskContext } from "flintframe";
import * as F from "flintframe/functions";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";

const arrays = (frame: DataFrame) => frame.collect({ rows: "array" });
const six = spark.range(0, 6, 1, 3);

describe("map and flatMap", () => {
  test("take a schema or one type", async () => {
    expect(
      await six
        .limit(1)
        .map(({ id }) => [id, `#${id}`], "n int, text string")
        .collect(),
    ).toEqual([{ n: 0, text: "#0" }]);
    expect(
      await six
        .map(async ({ id }) => id * 2, "int")
        .filter("value > 7")
        .collect(),
    ).toEqual([{ value: 8 }, { value: 10 }]);
    const twice = six.limit(2).flatMap(function* ({ id }) {
      yield* Array(id * 2).fill({ id });
    }, "id long");
    expect(await arrays(twice)).toEqual([[1], [1]]);
  });

  test("infer from every row, and call the function once for each", async () => {
    let calls = 0;
    const frame = six.map(({ id }) => ({ id, share: ++calls === 6 ? 0.5 : 1 }));
    expect(await frame.dtypes()).toEqual([
      ["id", "bigint"],
      ["share", "double"],
    ]);
    expect([await frame.count(), await frame.rdd.getNumPartitions(), calls]).toEqual([6, 3, 6]);
    expect(await six.map(({ id }) => `#${id}`).first()).toEqual({ value: "#0" });
  });

  test("give a frame that can be joined with itself, cached and cut short", async () => {
    const frame = six.map((row) => row, "id long");
    expect(await frame.join(frame, "id").count()).toBe(6);
    expect(await arrays(frame.cache().select(F.spark_partition_id()))).toEqual([[0], [0], [1], [1], [2], [2]]);
    expect(
      await arrays(
        spark
          .range(1e15)
          .map(({ id }) => id, "long")
          .limit(2),
      ),
    ).toEqual([[0], [1]]);
  });
});

describe("mapPartitions", () => {
  const later = F.udf(async (id: number) => id, "long");
  const inputs: [string, DataFrame<{ id: number | null }>][] = [
    ["the engine", spark.range(0, 40_000, 1, 2)],
    ["an async UDF", spark.range(0, 40_000, 1, 2).select(later("id").alias("id"))],
    ["another function", spark.range(0, 40_000, 1, 2).map((row) => row, "id long")],
  ];
  const answer = [
    [0, 20_000, 19_999],
    [1, 20_000, 39_999],
  ];

  test.each(inputs)("reads rows from %s with for…of", (_, frame) => {
    const summary = frame.mapPartitions((rows) => {
      const all = [...rows];
      return [[TaskContext.get()?.partitionId(), all.length, all.at(-1)?.id]];
    }, "partition int, count int, last long");
    return expectAnswer(arrays(summary), answer);
  });

  test.each(inputs)("reads rows from %s with for await", (_, frame) => {
    const summary = frame.mapPartitions(async function* (rows) {
      let [count, last] = [0, null as number | null];
      for await (const { id } of rows) [count, last] = [count + 1, id];
      yield [TaskContext.get()?.partitionId(), count, last];
    }, "partition int, count int, last long");
    return expectAnswer(arrays(summary), answer);
  });

  test("is called for an empty partition too", () =>
    expectAnswer(arrays(six.filter("id > 3").mapPartitions((rows) => [[...rows].length], "int")), [[0], [0], [2]]));

  test("closes a generator that is not read to its end", async () => {
    let closed = false;
    const endless = spark.range(1).mapPartitions(function* () {
      try {
        for (;;) yield 1;
      } finally {
        closed = true;
      }
    }, "int");
    expect([await endless.first(), closed]).toEqual([{ value: 1 }, true]);
  });
});

test("mapInArrow takes batches, and matches columns by name", async () => {
  const frame = spark.range(20_000).mapInArrow(function* (batches) {
    for (const batch of batches) {
      const id: BigInt64Array = batch.getChild("id")?.toArray();
      yield tableFromArrays({ half: Float64Array.from(id, (each) => Number(each) / 2), id });
    }
  }, "id int, half double");
  expect(await arrays(frame.agg(F.count("*"), F.max("id"), F.max("half")))).toEqual([[20_000, 19_999, 9999.5]]);
  const nested = spark.sql("select array(named_struct('a', 'x')) as list, date'2020-01-31' as day");
  expect(await nested.mapInArrow((batches) => batches, await nested.schema()).collect()).toEqual(
    await nested.collect(),
  );
});

describe("applyInArrow", () => {
  const sales = spark.createDataFrame(
    [
      ["a", 1],
      [null, 2],
      ["a", 3],
      ["b", null],
    ],
    "shop string, amount int",
  );
  const apply = (call: (table: Table) => unknown, schema = "n int") =>
    arrays(
      sales
        .groupBy("shop")
        .applyInArrow(call as () => null, schema)
        .orderBy("n"),
    );

  test("gives each group's keys and rows, in their order", async () => {
    const frame = sales
      .groupBy("shop", F.lit(1))
      .applyInArrow(
        (key, table) => [[JSON.stringify(key), JSON.stringify(table.toArray())]],
        "key string, rows string",
      );
    expect(await arrays(frame.orderBy("key"))).toEqual([
      ['["a",1]', '[{"shop":"a","amount":1},{"shop":"a","amount":3}]'],
      ['["b",1]', '[{"shop":"b","amount":null}]'],
      ["[null,1]", '[{"shop":null,"amount":2}]'],
    ]);
  });

  const sizes = [[1], [1], [2]];
  test.each<[string, (table: Table) => unknown, unknown]>([
    ["a table", (table) => tableFromArrays({ n: [table.numRows] }), sizes],
    ["rows", async (table) => [{ n: table.numRows }], sizes],
    ["columns", (table) => ({ n: Int8Array.of(table.numRows) }), sizes],
    ["nothing", () => null, []],
    ["another column", () => tableFromArrays({ m: [1] }), fails("FAILED_EXECUTE_UDF", "`m`")],
    ["a column too many", () => ({ n: [1], m: [1] }), fails("FAILED_EXECUTE_UDF", "`n`")],
    ["a fraction", () => tableFromArrays({ n: [0.5] }), fails("FAILED_EXECUTE_UDF")],
    ["many fractions", () => tableFromArrays({ n: new Float64Array(500).fill(0.5) }), fails("FAILED_EXECUTE_UDF")],
  ])("takes %s", (_, call, answer) => expectAnswer(apply(call), answer));

  test("passes many groups of every size through unchanged", async () => {
    const frame = spark
      .range(10_000)
      .selectExpr(
        "if(id < 9000, -1, id % 301) as key",
        "id",
        "if(id % 3 = 0, null, date_from_unix_date(int(id))) as day",
        "id % 2 = 0 as even",
      );
    for (const some of [frame, frame.drop("day")]) {
      const same = some.groupBy("key").applyInArrow((table) => table, await some.schema());
      expect(await same.orderBy("id").collect()).toEqual(await some.collect());
    }
  });

  test("has one group with no keys, and none with no rows", async () => {
    const count = (frame: DataFrame) => arrays(frame.groupBy().applyInArrow((table) => [[table.numRows]], "n int"));
    expect([await count(sales), await count(sales.limit(0))]).toEqual([[[4]], []]);
    await expectAnswer(() => sales.rollup("shop").applyInArrow(() => null, "n int"), fails("UNSUPPORTED_OPERATION"));
  });

  test("pairs the groups of two frames, null keys too", async () => {
    const staff = spark.createDataFrame([["a"], ["c"], [null]], "place string");
    const frame = sales
      .groupBy("shop")
      .cogroup(staff.groupBy("place"))
      .applyInArrow((key, left, right) => [[key[0], left.numRows, right.numRows]], "key string, sales int, staff int");
    expect(await arrays(frame.orderBy("key"))).toEqual([
      [null, 1, 1],
      ["a", 2, 1],
      ["b", 1, 0],
      ["c", 0, 1],
    ]);
  });
});

test("reduce, foreach and foreachPartition go through the rows in order", async () => {
  expect(await six.reduce((left, right) => ({ id: left.id * 10 + right.id }))).toEqual({ id: 12345 });
  await expectAnswer(
    six.limit(0).reduce((left) => left),
    fails("EMPTY_COLLECTION_NOT_ALLOWED"),
  );

  const seen: unknown[] = [];
  await six.foreach(
    async ({ id }) => {
      for (let turn = 6n; turn > id; turn--) await new Promise(setImmediate);
      seen.push(id);
    },
    { long: "bigint" },
  );
  await six.foreachPartition((rows) => seen.push([...rows].length));
  expect(seen).toEqual([0n, 1n, 2n, 3n, 4n, 5n, 2, 2, 2]);
});
