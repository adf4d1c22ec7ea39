import * as pl from "flintframe/polars";
import { describe } from "vitest";
import { fails } from "../support.js";
import { col, sales, testFrames, typesOf } from "./support.js";

const two = pl.DataFrame({ a: [1, 2], b: ["x", "y"] });

describe("construction", () =>
  testFrames([
    [
      "inferred types",
      () =>
        typesOf(
          pl.DataFrame({
            a: [1],
            b: [1.5],
            c: [null],
            d: [[1]],
            e: [{ x: "" }],
            f: [new Date(0)],
            g: new Uint16Array(1),
          }),
        ),
      [
        "Int64",
        "Float64",
        "Null",
        "List(Int64)",
        "Struct({'x': String})",
        "Datetime(time_unit='us', time_zone='UTC')",
        "UInt16",
      ],
    ],
    ["rows with different keys", () => pl.DataFrame([{ a: 1 }, { b: "x" }]), { a: [1, null], b: [null, "x"] }],
    ["arrays as rows", () => pl.DataFrame([[1, "x"]], { schema: ["a", "b"], orient: "row" }), { a: [1], b: ["x"] }],
    ["a schema in second place", () => typesOf(pl.DataFrame({ a: [1] }, { a: pl.UInt8 })), ["UInt8"]],
    [
      "an object of columns is a struct",
      () => pl.DataFrame({ a: { x: [1, 2] }, b: 0 }),
      { a: [{ x: 1 }, { x: 2 }], b: [0, 0] },
    ],
    ["a number is no string", () => pl.Series([1], pl.String), fails("TypeError")],
    ["unequal columns", () => pl.DataFrame({ a: [1, 2], b: [1] }), fails("ShapeError")],
    ["mixed kinds", () => pl.Series([1, "a"]), fails("TypeError", "strict")],
    ["a value out of range", () => pl.Series([300], pl.UInt8), fails("TypeError")],
    ["or null when lenient", () => pl.Series([300, -1, 7], pl.UInt8, { strict: false }), [null, null, 7]],
    [
      "a value that holds itself",
      () => pl.Series([((list: unknown[]) => (list.push(list) ? list : list))([])]),
      fails("ValueError"),
    ],
    ["wide integers", () => pl.Series([2n ** 64n - 1n]).toList({ long: "bigint" }), [2n ** 64n - 1n]],
    ["are never rounded", () => pl.Series([2n ** 64n - 1n]).toList(), fails("UNSAFE_INTEGER")],
    ["nanoseconds go in", () => pl.Series(["1970-01-01T00:00:00.000000123"], pl.Datetime("ns")).cast(pl.Int64), [123]],
    [
      "with or without new",
      () => [new pl.DataFrame() instanceof pl.DataFrame, two.lazy() instanceof pl.LazyFrame],
      [true, true],
    ],
    [
      "nested objects",
      () => pl.jsonNormalize([{ a: { b: 1, c: { d: 2 } }, e: 3 }], { maxLevel: 1 }),
      { e: [3], "a.b": [1], "a.c": ['{"d":2}'] },
    ],
  ]));

describe("rows", () =>
  testFrames([
    [
      "sort",
      () => sales.sort("shop", "units", { descending: [true, false], nullsLast: true }).getColumn("units"),
      [7, null, 1, 5, 8, 2],
    ],
    ["topK", () => sales.topK(2, { by: "price" }).getColumn("price"), [9, 4]],
    [
      "unique",
      () =>
        ["first", "last", "none"].map((keep) =>
          sales
            .unique("shop", { keep: keep as "first", maintainOrder: true })
            .getColumn("week")
            .toList(),
        ),
      [[2, 1, 3], [3, 2, 3], [3]],
    ],
    [
      "slices",
      () => [sales.head(-4), sales.tail(-5), sales.slice(-8, 3), sales.tail(0)].map((frame) => frame.height),
      [2, 1, 1, 0],
    ],
    ["remove keeps nulls", () => sales.remove(col("units").gt(2)).getColumn("units"), [null, 2, 1]],
    ["a mask", () => two.filter([false, true]), { a: [2], b: ["y"] }],
    ["a condition is Boolean", () => two.filter("a"), fails("InvalidOperationError")],
    [
      "fillNull leaves other types",
      () => pl.DataFrame({ a: [null, 1], b: [null, "x"] }).fillNull(0),
      { a: [0, 1], b: [null, "x"] },
    ],
    [
      "a row",
      () => sales.row({ byPredicate: col("units").eq(2), named: true }),
      { shop: "east", week: 3, units: 2, price: null },
    ],
    [
      "a sample",
      () =>
        sales
          .sample(4, { seed: 1 })
          .join(sales, { on: ["shop", "week"], how: "semi" })
          .unique().height,
      4,
    ],
  ]));

describe("joins", () => {
  const other = pl.DataFrame({ a: [2, 3, null], b: ["p", "q", "r"] });
  const times = pl.DataFrame({ at: [1, 5, 10] });
  const marks = pl.DataFrame({ at: [2, 5, 7], mark: ["p", "q", "r"] });
  const asof = (options: pl.AsofOptions) => () => times.joinAsof(marks, { on: "at", ...options }).getColumn("mark");
  testFrames([
    ["left", () => two.join(other, "a", "left"), { a: [1, 2], b: ["x", "y"], b_right: [null, "p"] }],
    [
      "right",
      () => two.join(other, { on: "a", how: "right" }),
      { b: ["y", null, null], a: [2, 3, null], b_right: ["p", "q", "r"] },
    ],
    [
      "full",
      () => two.join(other, { on: "a", how: "full", coalesce: true, maintainOrder: "left_right" }).getColumn("a"),
      [1, 2, 3, null],
    ],
    ["anti", () => other.join(two, { on: "a", how: "anti" }), { a: [3, null], b: ["q", "r"] }],
    ["equal nulls", () => [false, true].map((nullsEqual) => other.join(other, { on: "a", nullsEqual }).height), [2, 3]],
    ["keys of two widths", () => two.join(other.cast({ a: pl.UInt8 }), { on: "a" }).height, 1],
    ["keys of two kinds", () => two.join(other.cast({ a: pl.Float64 }), { on: "a" }), fails("SchemaError")],
    ["validate", () => sales.join(sales, { on: "shop", validate: "m:1" }), fails("ComputeError")],
    ["where", () => two.joinWhere(other, col("a").lt(col("a_right"))).height, 3],
    ["as of", asof({}), [null, "q", "r"]],
    ["as of, forward", asof({ strategy: "forward", allowExactMatches: false }), ["p", "r", null]],
    ["as of, nearest", asof({ strategy: "nearest", tolerance: 2 }), ["p", "q", null]],
    ["as of, unsorted", () => times.reverse().joinAsof(marks, { on: "at" }), fails("InvalidOperationError")],
    ["update", () => two.update(other, { on: "a" }), { a: [1, 2], b: ["x", "p"] }],
    [
      "diagonal",
      () => pl.concat([two.select("a"), two.select("b")], { how: "diagonal" }),
      { a: [1, 2, null, null], b: [null, null, "x", "y"] },
    ],
    [
      "vertical needs one type",
      () => pl.concat([two, two.cast({ a: pl.Int8 })] as pl.DataFrame[]),
      fails("SchemaError"),
    ],
  ]);
});

describe("reshaping", () => {
  const days = pl.DataFrame(
    { day: ["2024-01-30", "2024-01-31", "2024-02-01", "2031-05-05"], n: [1, 2, 4, 8] },
    { schemaOverrides: { day: pl.Date } },
  );
  testFrames([
    [
      "pivot",
      () => sales.pivot("week", { index: "shop", values: "units", sortColumns: true }),
      { shop: ["north", "south", "east"], 1: [8, null, null], 2: [5, 7, null], 3: [1, null, 2] },
    ],
    [
      "a cell holds one value",
      () => sales.select("shop", "week", { one: 1 }).pivot("one", { index: "shop" }),
      fails("ComputeError"),
    ],
    ["unpivot", () => two.unpivot(), { variable: ["a", "a", "b", "b"], value: ["1", "2", "x", "y"] }],
    [
      "explode",
      () => pl.DataFrame({ a: [[], null, [1, 2]], b: [1, 2, 3] }).explode("a"),
      { a: [null, 1, 2], b: [2, 3, 3] },
    ],
    ["transpose", () => two.transpose({ columnNames: "b" }), { x: [1], y: [2] }],
    ["dummies", () => two.toDummies("b"), { a: [1, 2], b_x: [1, 0], b_y: [0, 1] }],
    [
      "months",
      () => days.groupByDynamic("day", { every: "1mo" }).agg(col("n").sum()),
      { day: ["2024-01-01", "2024-02-01", "2031-05-01"], n: [3, 4, 8] },
    ],
    ["tiny steps over a long gap", () => days.groupByDynamic("day", { every: "1us" }).len().height, 4],
    ["rolling", () => days.rolling("day", { period: "2d" }).agg(col("n").sum()).getColumn("n"), [1, 3, 6, 8]],
    ["an unsorted index", () => days.reverse().rolling("day", { period: "2d" }).len(), fails("InvalidOperationError")],
    ["upsample", () => days.head(3).gatherEvery(2).upsample("day", { every: "1d" }).getColumn("n"), [1, null, 4]],
    [
      "matchToSchema",
      () => two.matchToSchema({ c: pl.Int8, a: pl.Int64 }, { missingColumns: "insert", extraColumns: "ignore" }),
      { c: [null, null], a: [1, 2] },
    ],
    [
      "a type that does not match",
      () => two.matchToSchema({ a: pl.Int8, b: pl.String }, { integerCast: "upcast" }),
      fails("SchemaError"),
    ],
  ]);
});
