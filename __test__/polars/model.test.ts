import * as pl from "flintframe/polars";
import { expect, test } from "vitest";
import { fails } from "../support.js";
import { col, lit, sales, testFrames, typesOf } from "./support.js";

const cs = pl.selectors;
const byShop = sales.groupBy("shop", { maintainOrder: true });
const shop = ["north", "south", "east"];

testFrames([
  [
    "a scalar is repeated",
    () => sales.select(col("week").sort().head(2), col("units").sum()),
    { week: [1, 1], units: [23, 23] },
  ],
  [
    "equal lengths sit side by side",
    () => sales.select(col("shop").unique().sort(), col("week").tail(3)),
    { shop: ["east", "north", "south"], week: [3, 2, 3] },
  ],
  ["a scalar beside nothing is nothing", () => sales.select(col("week").head(0), lit(1)), { week: [], literal: [] }],
  [
    "unequal lengths name both",
    () => sales.select(col("week").head(2), col("units").head(3)),
    fails("ShapeError", /length 2.*has 3.*\n.*col\("week"\)\.head\(2\)/),
  ],
  ["a column of one is no scalar", () => sales.select("week", col("units").head(1)), fails("ShapeError", "first()")],
  ["withColumns keeps the height", () => sales.withColumns(col("week").head(2)), fails("ShapeError")],
  ["names are exact", () => sales.select("Week"), fails("ColumnNotFoundError", '["week"')],
  ["a name stands once", () => sales.select(col("week").min(), col("week").max()), fails("DuplicateError")],
  [
    "an unknown option is refused",
    () => sales.sort("week", { stable: true } as never),
    fails("NOT_IMPLEMENTED", "stable"),
  ],
  ["a missing method is refused", () => Reflect.get(sales, "toPandas")(), fails("NOT_IMPLEMENTED")],

  ["aggregates nest", () => byShop.agg(col("week").sub(col("week").mean()).abs().sum()), { shop, week: [2, 1, 0] }],
  [
    "what is no scalar is a list",
    () => byShop.agg(col("week").sort().head(2), lit(1)),
    { shop, week: [[1, 2], [1, 2], [3]], literal: [1, 1, 1] },
  ],
  [
    "the head of a sort by another column",
    () => byShop.agg(col("week").sortBy("units", { nullsLast: true }).head(2)),
    { shop, week: [[3, 2], [2, 1], [3]] },
  ],
  [
    "a wildcard leaves out the keys",
    () => byShop.agg(cs.string().len(), cs.float().max()),
    { shop, price: [9, 4, null] },
  ],
  ["having", () => byShop.having(pl.len().gt(1)).len("n"), { shop: ["north", "south"], n: [3, 2] }],
  ["the head of each group", () => byShop.head(1).select("shop", "week"), { shop, week: [2, 1, 3] }],
  ["no sum of text", () => sales.select("week", "shop").groupBy("week").sum(), fails("InvalidOperationError")],
  [
    "groups can be walked",
    () => [...byShop].map(([key, rows]) => [key, rows.height]),
    [
      [["north"], 3],
      [["south"], 2],
      [["east"], 1],
    ],
  ],
  [
    "no groups still have types",
    () => typesOf(sales.head(0).groupBy("shop").agg("week", col("price").get(9))),
    ["String", "List(Int64)", "Float64"],
  ],

  ["over spreads a scalar", () => sales.select(col("units").sum().over("shop")), { units: [14, 7, 14, 2, 7, 14] }],
  [
    "over in an order",
    () => sales.select(col("units").cumSum().over("shop", { orderBy: "week" })),
    { units: [13, null, 8, 2, 7, 14] },
  ],
  [
    "over can explode",
    () => sales.select(col("week").head(1).over("shop", { mappingStrategy: "explode" })),
    { week: [2, 1, 3] },
  ],
  [
    "over must fit its groups",
    () => sales.select(col("week").head(2).over("shop")),
    fails("ShapeError", "2 values for a group of 3"),
  ],
  ["over inside agg", () => byShop.agg(pl.len().over(col("week").gt(1))), { shop, len: [[2, 1, 2], [1, 1], [1]] }],

  [
    "selectors combine",
    () => sales.select(cs.numeric().sub(cs.float()).or(cs.first())).columns,
    ["shop", "week", "units"],
  ],
  ["a selector's complement", () => sales.select(cs.endsWith("s", "k").not()).columns, ["shop", "price"]],
  ["patterns and types", () => sales.select(col("^.*p$"), col(pl.Float64)).columns, ["shop", "price"]],
  [
    "wildcards pair up",
    () => sales.head(1).select(col("week", "units").mul(col("units", "price"))),
    { week: [10], units: [7.5] },
  ],
  [
    "a choice keeps its values' name",
    () => sales.head(1).select(pl.when(col("week").gt(1)).then(0).otherwise(cs.integer()).name.keep()),
    { week: [0], units: [0] },
  ],
  [
    "a null list has no elements to fail on",
    () => pl.DataFrame({ a: [[1, 2], null] }).select(col("a").list.eval(pl.element().get(1))),
    { a: [[2], null] },
  ],
  [
    "a list's elements see their row",
    () =>
      pl.DataFrame({ a: [[1, 2], null, [3]], b: [10, 20, 30] }).select(col("a").list.eval(pl.element().add(col("b")))),
    { a: [[11, 12], null, [33]] },
  ],

  [
    "a lazy schema computes nothing",
    async () => Object.values(await sales.lazy().select(col("week").get(99), pl.len()).collectSchema()).map(String),
    ["Int64", "UInt32"],
  ],
  [
    "text with no offset is the zone's own time",
    () => pl.select(lit("1970-01-01T09:00:00", pl.Datetime("ms", "Asia/Tokyo"))).item(),
    new Date(0),
  ],
  [
    "collecting can be stopped",
    () =>
      sales
        .lazy()
        .collect({ signal: AbortSignal.abort("stop") })
        .catch(String),
    "stop",
  ],
]);

test("a frame or an expression may be thousands of steps deep", () => {
  let [frame, expr] = [sales.lazy().select("week") as pl.LazyFrame, col("week") as pl.Expr];
  for (let step = 0; step < 3000; step++) [frame, expr] = [frame.withColumns(col("week").add(1)), expr.add(1)];
  expect(frame.select(expr.max()).collectSync().item()).toBe(6003);
});

test("an expression that is used twice is computed once", () => {
  let expr: pl.Expr = col("price");
  for (let step = 0; step < 60; step++) expr = expr.add(expr);
  expect(sales.head(1).select(expr).item()).toBe(1.5 * 2 ** 60);
});
