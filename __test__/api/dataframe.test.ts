import { DataFrame, Observation, StorageLevel } from "flintframe";
import * as F from "flintframe/functions";
import { describe } from "vitest";
import { fails, spark } from "../support.js";
import { arrays, pets, sounds, testCalls, untyped, values } from "./support.js";

describe("columns", () =>
  testCalls({
    "every method gives a DataFrame": [
      () => [pets.where("true"), pets.groupBy().count(), spark.sql("select 1")].map((df) => df instanceof DataFrame),
      [true, true, true],
    ],
    select: [
      () =>
        pets
          .select([pets.col(1), pets.colRegex("`k.*`"), "ID"])
          .selectExpr("*", "id + 1 as next")
          .first(),
      { name: "Rex", kind: "dog", ID: 1, next: 2 },
    ],
    "adding, renaming and dropping": [
      () =>
        pets
          .withColumns({ id: F.lit(0), old: F.col("id") })
          .withColumnsRenamed({ name: "pet" })
          .drop("kind", pets.col("weight"), "absent")
          .first(),
      { id: 0, pet: "Rex", old: 1 },
    ],
    "toDF and to": [
      () => pets.toDF("a", "b", "c", "d").to("d double, a long").dtypes(),
      [
        ["d", "double"],
        ["a", "bigint"],
      ],
    ],
    withMetadata: [async () => (await pets.withMetadata("name", { a: 1 }).schema()).fields[1].metadata, { a: 1 }],
    "a constant without lit": [() => pets.withColumn("x", untyped(5)), fails("NOT_EXPECTED_TYPE", "lit(value)")],
    "a transform that returns no frame": [() => pets.transform(() => untyped(1)), fails("NOT_EXPECTED_TYPE")],
  }));

describe("rows", () =>
  testCalls({
    "limit and offset": [() => values(pets.offset(1).limit(2)), [2, 3]],
    dropDuplicates: [() => pets.drop_duplicates(["kind"]).count(), 2],
    "sorting by position": [() => values(pets.orderBy(3, -1)), [3, 2, 4, 1]],
    "a direction for each key": [() => values(pets.sort(["kind", "id"], { ascending: [false, true] })), [1, 4, 2, 3]],
    "too few directions": [() => pets.orderBy("kind", "id", { ascending: [true] }), fails("LENGTH_SHOULD_BE_THE_SAME")],
    "an unknown option": [
      () => pets.orderBy("id", untyped({ descending: true })),
      fails("UNEXPECTED_KEYWORD_ARGUMENT", "descending"),
    ],
    "position 0": [() => pets.orderBy(0), fails("ZERO_INDEX")],
    "a fractional limit": [() => pets.limit(1.5), fails("NOT_EXPECTED_TYPE")],
    partitions: [
      () =>
        values(
          spark.range(4).repartitionById(2, F.col("id").cast("int")).select(F.spark_partition_id(), "id").orderBy("id"),
        ),
      [0, 1, 0, 1],
    ],
    "the forms of sample agree": [
      async () =>
        new Set(
          await Promise.all(
            [
              spark.range(99).sample(0.5, 3),
              spark.range(99).sample({ fraction: 0.5, seed: 3 }),
              spark.range(99).sample(false, 0.5, 3),
            ].map(async (df) => String(await values(df))),
          ),
        ).size,
      1,
    ],
    "randomSplit deals each row once": [
      async () => (await Promise.all(pets.randomSplit([1, 2, 3]).map(values))).flat().sort(),
      [1, 2, 3, 4],
    ],
    sampleBy: [() => values(pets.stat.sampleBy("kind", { cat: 1 })), [2, 3]],
  }));

describe("two frames", () =>
  testCalls({
    "a join on a name": [
      () => pets.join(sounds, "kind", "left").orderBy("id").first(),
      { kind: "dog", id: 1, name: "Rex", weight: 30.5, sound: null },
    ],
    "a join on conditions": [
      () =>
        pets
          .select("id", "kind")
          .join(F.broadcast(sounds), [pets.col("kind").eq(sounds.col("kind")), F.col("id").gt(2)])
          .collect(),
      [{ id: 3, kind: "cat", "kind:1": "cat", sound: "meow" }],
    ],
    "a lateral join": [
      () =>
        values(
          spark
            .range(1, 3)
            .lateralJoin(spark.tvf.explode(F.sequence(F.lit(1), F.col("id").outer())))
            .select("col")
            .orderBy("col"),
        ),
      [1, 1, 2],
    ],
    "nearest rows": [
      () =>
        arrays(
          pets
            .nearestByJoin(
              spark.range(0, 40, 10).toDF("n"),
              F.abs(F.col("weight").minus(F.col("n"))),
              1,
              "exact",
              "distance",
              "left",
            )
            .select("id", "n")
            .orderBy("id"),
        ),
      [
        [1, 30],
        [2, 0],
        [3, null],
        [4, 10],
      ],
    ],
    "too many nearest rows": [
      () => pets.nearestByJoin(sounds, F.lit(1), 1e6, "exact", "distance"),
      fails("NEAREST_BY_JOIN.NUM_RESULTS_OUT_OF_RANGE"),
    ],
    subqueries: [
      () =>
        values(
          pets
            .filter(
              F.col("id")
                .gt(sounds.agg(F.count("*")).scalar())
                .and(sounds.exists()),
            )
            .orderBy("id"),
        ),
      [3, 4],
    ],
    "set operations": [
      () =>
        Promise.all(
          (["union", "intersect", "intersectAll", "subtract", "exceptAll"] as const).map((method) =>
            pets.select("kind")[method](sounds.select("kind")).count(),
          ),
        ),
      [6, 1, 1, 1, 3],
    ],
    unionByName: [
      () => sounds.unionByName(pets.select("id", "kind"), { allowMissingColumns: true }).tail(1),
      [{ kind: "dog", sound: null, id: 4 }],
    ],
    "not a frame": [() => pets.union(untyped([])), fails("NOT_EXPECTED_TYPE", "DataFrame")],
  }));

describe("groups", () =>
  testCalls({
    "an object of functions": [
      () => pets.groupBy(3).agg({ weight: "mean", "*": "count" }).orderBy("kind").first(),
      { kind: "cat", "avg(weight)": 4, "count(1)": 2 },
    ],
    "every numeric column": [() => pets.groupBy().max().first(), { "max(id)": 4, "max(weight)": 30.5 }],
    levels: [
      () =>
        Promise.all(
          [pets.rollup("kind", "id"), pets.cube("kind", "id"), pets.groupingSets([["kind"], []], "kind")].map(
            (groups) => groups.count().count(),
          ),
        ),
      [7, 11, 3],
    ],
    pivot: [() => pets.groupBy().pivot("kind", ["dog", "cow"]).sum("id").collect(), [{ dog: 5, cow: null }]],
    "two pivots": [() => pets.groupBy().pivot("kind").pivot("id"), fails("REPEATED_CLAUSE")],
    unpivot: [
      () => arrays(pets.limit(1).melt("id", ["name", "kind"], "key", "value")),
      [
        [1, "name", "Rex"],
        [1, "kind", "dog"],
      ],
    ],
  }));

describe("missing values", () =>
  testCalls({
    dropna: [
      () =>
        Promise.all(
          [pets.dropna(), pets.dropna("all"), pets.na.drop({ subset: "name" }), pets.dropna({ thresh: 4 })].map(values),
        ),
      [
        [1, 2],
        [1, 2, 3, 4],
        [1, 2, 3],
        [1, 2],
      ],
    ],
    "fillna fills the columns of the value's type": [
      () => arrays(pets.fillna(0).na.fill({ name: "?" }).offset(2)),
      [
        [3, "Kit", "cat", 0],
        [4, "?", "dog", 12],
      ],
    ],
    replace: [
      () =>
        arrays(
          pets
            .replace(["Rex", "dog"], ["Max", null])
            .na.replace(new Map([[1, 9]]))
            .limit(1),
        ),
      [[9, "Max", null, 30.5]],
    ],
    "replace across types": [() => pets.replace(1, "one"), fails("MIXED_TYPE_REPLACEMENT")],
    "replace with nothing": [() => pets.replace(1), fails("ARGUMENT_REQUIRED")],
    "fillna with null": [() => pets.fillna(null), fails("NOT_EXPECTED_TYPE")],
  }));

describe("statistics", () =>
  testCalls({
    describe: [
      () => arrays(pets.describe("id").filter("summary != 'stddev'")),
      [
        ["count", "4"],
        ["mean", "2.5"],
        ["min", "1"],
        ["max", "4"],
      ],
    ],
    "one column's quantiles, and several": [
      () => Promise.all([pets.approxQuantile("id", [0, 1], 0), pets.stat.approxQuantile(["id"], [1], 0)]),
      [[1, 4], [[4]]],
    ],
    "corr and cov": [() => Promise.all([pets.corr("id", "id"), pets.limit(3).stat.cov("id", "id")]), [1, 1]],
    "another correlation": [() => pets.corr("id", "id", untyped("spearman")), fails("VALUE_NOT_ALLOWED")],
  }));

describe("actions", () =>
  testCalls({
    "an empty frame": [
      () =>
        Promise.all([
          pets.limit(0).first(),
          pets.limit(0).head(),
          pets.head(0),
          pets.limit(0).isEmpty(),
          pets.isEmpty(),
        ]),
      [null, null, [], true, false],
    ],
    "value options reach every action": [
      () =>
        Promise.all([
          spark.range(1).first({ long: "bigint" }),
          spark.range(1).head({ rows: "array" }),
          spark.range(2).tail(1, { long: "bigint" }),
        ]),
      [{ id: 0n }, [0], [{ id: 1n }]],
    ],
    toJSON: [
      () => Promise.all([pets.toJSON().count(), pets.select("id", "name").offset(2).toJSON().take(2)]),
      [4, ['{"id":3,"name":"Kit"}', '{"id":4}']],
    ],
    observe: [
      async () => {
        const observation = new Observation();
        const observed = pets.observe(observation, F.sum("id").alias("total"));
        return Promise.all([observation.get, observed.count()]);
      },
      [{ total: 10 }, 4],
    ],
    "storage levels": [
      async () => {
        const df = spark.range(3).persist(StorageLevel.DISK_ONLY);
        return [await df.storageLevel(), await df.unpersist().storageLevel()];
      },
      [StorageLevel.DISK_ONLY, StorageLevel.NONE],
    ],
    isLocal: [
      () => Promise.all([pets.isLocal(), spark.sql("show tables").isLocal(), spark.sql("select 1").isLocal()]),
      [true, true, false],
    ],
    "a method that is missing": [() => Reflect.get(pets, "toPandas")(), fails("NOT_IMPLEMENTED", "DataFrame.toPandas")],
  }));
