import { Window } from "flintframe";
import * as F from "flintframe/functions";
import * as T from "flintframe/types";
import { describe } from "vitest";
import { fails, spark } from "../support.js";
import { arrays, forRex, pets, testCalls, untyped, values } from "./support.js";

const [id, name, weight] = [F.col("id"), F.col("name"), F.col("weight")];

describe("operators", () =>
  testCalls({
    arithmetic: [
      () =>
        forRex(
          id.plus(2),
          id.minus(2),
          id.multiply(weight),
          id.divide(4),
          weight.mod(7),
          id.plus(1).pow(3),
          id.negate(),
        ),
      [3, -1, 30.5, 0.25, 2.5, 8, -1],
    ],
    comparisons: [
      () =>
        forRex(
          id.eq(1),
          id.neq(1),
          id.lt(1),
          id.leq(1),
          id.gt(0),
          id.geq(2),
          id.between(0, 1),
          id.eq(null),
          id.eqNullSafe(null),
        ),
      [true, false, false, true, true, false, true, null, false],
    ],
    logic: [
      () => forRex(id.eq(1).and(false), id.eq(2).or(true), id.eq(1).not(), id.eq(1).and(null)),
      [false, true, false, null],
    ],
    bits: [() => forRex(id.bitwiseAND(3), id.bitwiseOR(6), id.bitwiseXOR(3)), [1, 7, 2]],
    text: [
      () =>
        forRex(
          name.contains("e"),
          name.startswith("R"),
          name.endswith("R"),
          name.like("R_x"),
          name.ilike("r%"),
          name.rlike("^R.$"),
          name.substr(2, 5),
        ),
      [true, true, false, true, true, false, "ex"],
    ],
    "a string operand is a constant": [() => forRex(name.eq("name")), [false]],
    names: [
      () => pets.select(id.plus(1), id.neq(1), id.between(1, 2), id.cast("long"), name.isNull()).columns(),
      ["(id + 1)", "(NOT (id = 1))", "((id >= 1) AND (id <= 2))", "id", "(name IS NULL)"],
    ],
    "isin, with values, an array and a Set": [
      () => forRex(id.isin(1, 2), id.isin([2, 3]), id.isin(new Set([1]))),
      [true, false, true],
    ],
    "isin, with a frame": [() => values(pets.filter(id.isin(spark.range(3))).orderBy("id")), [1, 2]],
    "when and otherwise": [
      () => values(pets.select(F.when(id.eq(1), "one").when(id.eq(2), name).otherwise("many"))),
      ["one", "Tom", "many", "many"],
    ],
    casts: [() => forRex(weight.cast("int"), id.astype(new T.StringType()), name.try_cast("int")), [30, "1", null]],
    "nested values": [
      () =>
        forRex(
          F.array(id, id.plus(1)).getItem(1),
          F.struct(id, name).getField("name"),
          F.struct(id, name).withField("n", F.lit(7)).dropFields("id", "name"),
        ),
      [2, "Rex", { n: 7 }],
    ],
    "several aliases": [() => pets.select(F.posexplode(F.array(id)).alias("at", "item")).columns(), ["at", "item"]],
    metadata: [
      async () => (await pets.select(id.alias("n", { metadata: { unit: "kg" } })).schema()).fields[0].metadata,
      { unit: "kg" },
    ],
    "null ordering": [
      () =>
        Promise.all(
          [weight.asc(), weight.asc_nulls_last(), weight.desc(), weight.desc_nulls_first()].map((key) =>
            values(pets.orderBy(key)),
          ),
        ),
      [
        [3, 2, 4, 1],
        [2, 4, 1, 3],
        [1, 4, 2, 3],
        [3, 1, 4, 2],
      ],
    ],
  }));

describe("constants", () =>
  testCalls({
    "types from values": [
      async () =>
        (
          await pets
            .select(
              [1, 2 ** 31, 1.5, 2 ** 60, 1n, "a", true, null, new Date(0), new Uint8Array(1), [1], { a: "b" }].map(
                (value) => F.lit(value),
              ),
            )
            .dtypes()
        ).map(([, type]) => type),
      [
        "int",
        "bigint",
        "double",
        "double",
        "bigint",
        "string",
        "boolean",
        "void",
        "timestamp",
        "binary",
        "array<int>",
        "struct<a:string>",
      ],
    ],
    "numbers that JSON lacks": [
      () => forRex(F.lit(Number.NaN), F.lit(Number.NEGATIVE_INFINITY), F.lit(-0)),
      [Number.NaN, Number.NEGATIVE_INFINITY, -0],
    ],
    "declared types": [
      () =>
        forRex(
          F.lit("1.5", "decimal(4,2)"),
          F.lit(new Date(86_400_000), "date"),
          F.lit("P1DT2H", "interval day to hour"),
          F.lit("P1Y2M", "interval year to month"),
          F.lit([1, null], "array<string>"),
          F.lit(new Map([[1, "a"]]), "map<int,string>"),
        ),
      ["1.50", "1970-01-02", "P1DT2H", "P1Y2M", ["1", null], new Map([[1, "a"]])],
    ],
    "names of declared types": [
      () => pets.select(F.lit(2, "double"), F.lit("2020-01-31", "date"), F.lit(null, "int")).columns(),
      ["2.0", "DATE '2020-01-31'", "NULL"],
    ],
    undefined: [() => F.lit(undefined), fails("NOT_EXPECTED_TYPE", "Use null")],
    "columns in a list": [() => F.lit([id]), fails("COLUMN_IN_LIST")],
    "an invalid Date": [() => F.lit(new Date(Number.NaN)), fails("VALUE_NOT_ALLOWED")],
  }));

const byId = Window.orderBy("id");

describe("windows", () =>
  testCalls({
    "frames of rows": [
      () =>
        arrays(
          pets.select(
            F.sum(id).over(byId.rowsBetween(-1, Window.currentRow)),
            F.sum(id).over(byId.rowsBetween(1, Window.unboundedFollowing)),
          ),
        ),
      [
        [1, 9],
        [3, 7],
        [5, 4],
        [7, null],
      ],
    ],
    "a frame of values": [
      () => values(pets.select(F.count("*").over(byId.rangeBetween(Number.NEGATIVE_INFINITY, 1)))),
      [2, 3, 4, 4],
    ],
    partitions: [
      () => values(pets.select(F.rank().over(Window.partitionBy(["kind"]).orderBy(F.desc("id")))).orderBy("id")),
      [2, 2, 1, 1],
    ],
    "a fraction of a row": [() => byId.rowsBetween(-0.5, 0), fails("NOT_EXPECTED_TYPE")],
    "not a window": [() => F.rank().over(untyped(Window)), fails("NOT_EXPECTED_TYPE", "WindowSpec")],
  }));

describe("misuse", () =>
  testCalls({
    "an operator of JavaScript": [() => untyped(id) > 1, fails("CANNOT_CONVERT_COLUMN_INTO_BOOL", "`gt`")],
    "otherwise without when": [() => id.otherwise(1), fails("INVALID_WHEN_OTHERWISE_CALL")],
    "substr of mixed kinds": [() => name.substr(1, id), fails("NOT_SAME_TYPE")],
    "metadata for two names": [
      () => id.alias(...(untyped(["a", "b", { metadata: {} }]) as string[])),
      fails("ONLY_ALLOWED_FOR_SINGLE_COLUMN"),
    ],
  }));

describe("as text", () =>
  testCalls({
    operators: [
      () => String(id.plus(1).gt(weight).and(name.isNull()).alias("x")),
      "Column<(((id + 1) > weight) AND isnull(name)) AS x>",
    ],
    "a window": [
      () => `${F.sum(id.cast("int")).over(Window.partitionBy("kind").orderBy(F.desc("id")))}`,
      "Column<sum(CAST(id AS INT)) OVER (PARTITION BY kind ORDER BY id DESC NULLS LAST)>",
    ],
  }));
