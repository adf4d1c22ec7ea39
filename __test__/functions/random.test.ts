import { describe, expect, test } from "vitest";
import { fails, rows, spark, testExpressions, testQueries } from "../support.js";

describe("seeded values are Spark's", () => {
  testExpressions([
    ["rand(1)", 0.6363787615254752],
    ["randn(1)", 1.6845611254444919],
    ["uniform(0.0, 10.00, 1)", "6.36"],
    ["rand(id) from range(1)", fails("SEED_EXPRESSION_IS_UNFOLDABLE")],
  ]);
  testQueries([
    [
      "select uuid(1), randstr(3, 1), uniform(-10, 0, 1), spark_partition_id(), monotonically_increasing_id() from range(0, 2, 1, 2)",
      [
        ["1ced31d7-59ef-4bbc-aaf6-d506ef49e4d2", "fYx", -3, 0, 0],
        ["02ee75f5-7c9b-4bb0-af86-bc2654086f13", "sWM", -4, 1, 2 ** 33],
      ],
    ],
  ]);
});

test("a generator carries on from batch to batch", async () => {
  const query =
    "select count(distinct r), count(distinct n) from (select rand(1) r, monotonically_increasing_id() n from range(0, 20000, 1, 1))";
  expect(await rows(query)).toEqual([[20000, 20000]]);
});

test("two calls without a seed differ", async () => {
  expect(await rows("select rand() = rand(), uuid() = uuid()")).toEqual([[false, false]]);
});

describe("hashes are Spark's", () => {
  testExpressions([
    ["array(hash(1), hash(true), hash(1Y), hash(null))", [-559580957, -559580957, -559580957, 42]],
    ["array(hash(0d), hash(-0d))", [-1670924195, -1670924195]],
    ["hash(cast(-1.5 as decimal(20, 1)))", 1306670177],
    ["hash(make_interval(1, 2, 3, 4, 5))", 58902042],
    ["xxhash64(1.5F)", 6163473420726370430n],
    ["hash(array(a, null, 2), named_struct('s', s)) = hash(a, 2, s) from values (1, 'héllo') t(a, s)", true],
    ["hash(map(1, 2))", fails("DATATYPE_MISMATCH.HASH_MAP_TYPE")],
  ]);
});

test("a sample with replacement is Spark's", async () => {
  const sample = spark.range(0, 20, 1, 2).sample({ withReplacement: true, fraction: 0.7, seed: 5 });
  expect((await sample.collect({ rows: "array" })).flat()).toEqual([7, 7, 7, 8, 13, 13, 14, 15, 18]);
});
