import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Progress } from "flintframe";
import { expect, test } from "vitest";
import { expectAnswer, fails, spark, temporaryFolder } from "../support.js";

const { sparkContext } = spark;
const five = sparkContext.parallelize([1, 2, 3, 4, 5], 2);
const pairs = sparkContext.parallelize<[string, number]>(
  [
    ["b", 1],
    ["a", 2],
    ["b", 3],
  ],
  2,
);
const of = <T>(...items: T[]) => sparkContext.parallelize(items);

test.each<[string, () => unknown, unknown]>([
  [
    "glom",
    () => five.glom().collect(),
    [
      [1, 2],
      [3, 4, 5],
    ],
  ],
  ["more slices than items", () => sparkContext.parallelize("ab", 3).glom().collect(), [[], ["a"], ["b"]]],
  ["no slices", () => sparkContext.parallelize([], 0), fails("VALUE_NOT_POSITIVE")],
  [
    "any value as an item",
    () =>
      of<unknown>(undefined, null, [], Math.max)
        .map((item) => item)
        .collect(),
    [undefined, null, [], Math.max],
  ],
  ["an async filter", () => five.filter(async (n) => n > 3).collect(), [4, 5]],
  ["flatMap of a set", () => five.flatMap((n) => new Set([n % 2, 1])).count(), 7],
  ["flatMap of a number", () => five.flatMap((n) => n as never).count(), fails("FAILED_EXECUTE_UDF", "yield")],
  [
    "mapPartitionsWithIndex",
    () => five.mapPartitionsWithIndex((index, items) => [index, ...items]).collect(),
    [0, 1, 2, 1, 3, 4, 5],
  ],
  [
    "mapPartitions after promises",
    () =>
      five
        .map((n) => Promise.resolve(n))
        .mapPartitions((items) => [Math.max(...items)])
        .collect(),
    [2, 5],
  ],
  [
    "union and coalesce",
    () => five.union(five).coalesce(2).glom().collect(),
    [
      [1, 2, 3, 4, 5],
      [1, 2, 3, 4, 5],
    ],
  ],
  ["repartition", () => five.repartition(5).glom().collect(), [[1], [2], [3], [4], [5]]],
  [
    "distinct by value",
    () =>
      of<unknown>([1, "a"], [1, "a"], ["1", "a"], { a: 1, b: 2 }, { b: 2, a: 1 }, new Date(0), new Date(0), 0)
        .distinct()
        .count(),
    5,
  ],
  ["sortBy", () => five.sortBy((n) => [n % 2, -n]).collect(), [4, 2, 5, 3, 1]],
  [
    "sortBy, descending",
    () =>
      of(2, null, 10, Number.NaN)
        .sortBy((n) => n, false)
        .collect(),
    [Number.NaN, 10, 2, null],
  ],
  [
    "sortBy of mixed keys",
    () =>
      of<unknown>(1, "a")
        .sortBy((key) => key)
        .collect(),
    fails("INVALID_TYPE"),
  ],
  [
    "zipWithIndex",
    () =>
      five
        .filter((n) => n !== 2)
        .zipWithIndex()
        .values()
        .collect(),
    [0, 1, 2, 3],
  ],
  [
    "reduceByKey",
    () =>
      pairs
        .reduceByKey((left, right) => left + right)
        .sortByKey()
        .collect(),
    [
      ["a", 2],
      ["b", 4],
    ],
  ],
  [
    "reduceByKey of what is no pair",
    () =>
      of([1, 2, 3])
        .reduceByKey((left) => left)
        .collect(),
    fails("INVALID_TYPE", "pairs"),
  ],
  [
    "groupByKey and mapValues",
    () =>
      pairs
        .groupByKey()
        .mapValues((values) => values.join())
        .collect(),
    [
      ["b", "1,3"],
      ["a", "2"],
    ],
  ],
  [
    "groupBy",
    () =>
      five
        .groupBy((n) => n % 2, 1)
        .glom()
        .collect(),
    [
      [
        [1, [1, 3, 5]],
        [0, [2, 4]],
      ],
    ],
  ],
  ["countByKey", () => pairs.countByKey(), { a: 1, b: 2 }],
  [
    "countByValue",
    () => five.map((n) => n % 2).countByValue(),
    new Map([
      [1, 3],
      [0, 2],
    ]),
  ],
  ["sum", () => five.sum(), 15],
  ["an async reduce", () => five.reduce((async () => 0) as never), fails("FAILED_EXECUTE_UDF", "async")],
  [
    "take, first and isEmpty",
    () => Promise.all([five.take(3), five.take(0), five.first(), of().isEmpty()]),
    [[1, 2, 3], [], 1, true],
  ],
  ["first of nothing", () => of().first(), fails("EMPTY_COLLECTION_NOT_ALLOWED")],
  ["min, max and mean", () => Promise.all([five.min(), pairs.max(), five.mean()]), [1, ["b", 3], 3]],
  ["collectAsMap", () => pairs.collectAsMap(), { a: 2, b: 3 }],
  [
    "flatMapValues",
    () => pairs.flatMapValues((n) => "xyz".slice(n)).collect(),
    [
      ["b", "y"],
      ["b", "z"],
      ["a", "z"],
    ],
  ],
  [
    "join",
    () => pairs.join(of(["b", true], ["c", false])).collect(),
    [
      ["b", [1, true]],
      ["b", [3, true]],
    ],
  ],
  ["toDF with some names", () => pairs.toDF(["key"]).first(), { key: "b", _2: 1 }],
  ["toDF of single values", () => five.toDF().collect(), fails("CANNOT_INFER_SCHEMA_FOR_TYPE")],
  ["toDF of nothing", () => of().toDF("a int").collect(), []],
  [
    "toJSON",
    () =>
      spark
        .range(2)
        .toJSON()
        .map((text) => text.length)
        .collect(),
    [8, 8],
  ],
  ["a method that is missing", () => (five as never as { pipe(): void }).pipe(), fails("NOT_IMPLEMENTED")],
])("%s", (_, work, answer) => expectAnswer(work, answer));

test("nothing is computed until it is needed, and a cached partition only once", async () => {
  let calls = 0;
  const counted = spark.range(1e15).rdd.map(() => ++calls);
  expect([await counted.getNumPartitions(), calls]).toEqual([sparkContext.defaultParallelism, 0]);
  expect([await counted.take(2), calls < 10]).toEqual([[1, 2], true]);
  for await (const _ of counted.toLocalIterator()) break;

  calls = 0;
  const cached = five.map(() => ++calls).cache();
  expect([await cached.count(), await cached.sum(), calls]).toEqual([5, 15, 5]);
});

test("textFile counts words", async () => {
  const folder = temporaryFolder();
  const files = ["to be\nor not\n", "to be\n"].map((text, place) => {
    writeFileSync(join(folder, `${place}.txt`), text);
    return join(folder, `${place}.txt`);
  });
  const lines = sparkContext.textFile(files.join(), 3);
  expect(await lines.getNumPartitions()).toBe(3);
  expect(await lines.flatMap((line) => line.split(" ")).countByValue()).toEqual({ to: 2, be: 2, or: 1, not: 1 });
});

test("progress ends complete", async () => {
  for (const rdd of [five, spark.range(5).rdd]) {
    const seen: Progress[] = [];
    await rdd.count({ onProgress: (progress) => seen.push(progress) });
    expect(seen.at(-1)?.done).toBe(seen.at(-1)?.total ?? "a report");
  }
});
