// Large and scanned frames go through the engine's operators, and small ones do not. Both must give the same answers.
import * as pl from "flintframe/polars";
import { expect, test } from "vitest";
import { col, lit, typesOf } from "./support.js";

const n = col("n");
const unless = (step: number, value: pl.Expr) => pl.when(n.mod(step).ne(0)).then(value);

const table = (rows: number): pl.DataFrame =>
  pl.select({ n: pl.intRange(rows) }).withColumns({
    key: unless(11, n.mul(7).mod(13)),
    text: unless(5, pl.format("a text of some length {}", n.mod(9))),
    byte: n.mul(37).mod(256).cast(pl.UInt8),
    small: unless(
      3,
      n
        .mul(123_456_789)
        .mod(2 ** 31)
        .cast(pl.Int32),
    ),
    huge: n
      .mod(4)
      .cast(pl.UInt64)
      .mul(lit(2n ** 62n)),
    float: pl
      .when(n.mod(17).eq(0))
      .then(Number.NaN)
      .otherwise(unless(7, n.mod(23).sub(9).truediv(4))),
    single: n.mod(5).cast(pl.Float32),
    flag: unless(4, n.mod(3).eq(0)),
    at: n.mod(50).cast(pl.Datetime("ms", "Asia/Tokyo")),
    level: n
      .mod(2)
      .cast(pl.String)
      .cast(pl.Enum(["1", "0"])),
    pair: pl.struct({ x: n.mod(2).cast(pl.UInt32), y: pl.concatList(n.mod(3)) }),
  });

const numbers = col("key", "byte", "small", "float", "single", "flag");
const ordered = pl.exclude("pair");
const suffixed = (exprs: pl.Expr[]) => exprs.map((expr, place) => expr.name.suffix(String(place)));
const aggregates = suffixed([
  numbers.sum(),
  numbers.mean(),
  numbers.median(),
  numbers.std(),
  numbers.var(0),
  ordered.exclude("huge").min(),
  ordered.exclude("huge").max(),
  pl.all().first(),
  pl.all().last(),
  pl.all().count(),
  pl.len(),
  col("byte").max().sub(col("small").min()),
  pl.corr("small", "byte"),
]);

type Query = (frame: pl.LazyFrame) => pl.LazyFrame;

const QUERIES: Record<string, Query> = {
  elementwise: (frame) =>
    frame.withColumns(col("byte").add(200), col("at").dt.hour(), col("pair").struct.field("x"), lit("same")),
  comparisons: (frame) =>
    frame.select(
      suffixed([
        numbers.exclude("flag").gt(2),
        col("byte").ge(200),
        col("huge").gt(5),
        col("level").lt("0"),
        col("float").eq(Number.NaN),
        col("key").lt(2.5),
        col("single").eq(0.1),
        col("key").eq(null),
      ]),
    ),
  filter: (frame) => frame.filter(col("float").gt(0).or(col("flag").not()), col("text").isNotNull()),
  "a filter on an aggregate": (frame) => frame.filter(col("byte").gt(col("byte").mean())),
  aggregates: (frame) => frame.select(aggregates),
  "aggregates of nothing": (frame) => frame.filter(n.lt(0)).select(aggregates),
  groups: (frame) => frame.groupBy("text", n.mod(3).alias("third"), { maintainOrder: true }).agg(aggregates),
  "groups of one": (frame) => frame.head(40).groupBy("n", { maintainOrder: true }).agg(aggregates),
  "odd keys": (frame) =>
    frame.groupBy("pair", "level", "float", "huge", { maintainOrder: true }).having(pl.len().gt(1)).len(),
  "only literals": (frame) => frame.select(lit(1)),
  sort: (frame) =>
    frame.sort("level", "huge", "float", "byte", "n", {
      descending: [false, true, true, false, false],
      nullsLast: true,
    }),
  topK: (frame) => frame.topK(5, { by: ["small", "n"] }),
  slices: (frame) => frame.withRowIndex("row", 3).slice(10, 50).slice(-20, 5),
  unique: (frame) => frame.unique(["key", "flag"], { keep: "first" }).sort("n"),
  join: (frame) => frame.join(frame.head(30), { on: ["key", "level"], how: "full", maintainOrder: "left_right" }),
  "a join of a frame with itself": (frame) => frame.join(frame, { on: "n", maintainOrder: "left" }),
  concat: (frame) => pl.concat([frame.select("n", "byte"), frame.select("byte", "text")], { how: "diagonal" }),
};

/** Floats to nine digits, since the order of a sum may differ. */
const rounded = (frame: pl.DataFrame) =>
  frame.withColumns(col(pl.Float64).roundSigFigs(9), col(pl.Float32).roundSigFigs(4)).rows({ long: "bigint" });

const small = table(300);
const bytes = small.writeIpc();

test.each(Object.entries(QUERIES))("a scan agrees with memory: %s", async (_, query) => {
  const [held, scanned] = [query(small.lazy()).collectSync(), await query(pl.scanIpc(bytes)).collect()];
  expect(scanned.columns).toEqual(held.columns);
  expect([typesOf(scanned), typesOf(query(pl.scanIpc(bytes)))]).toEqual([typesOf(held), typesOf(held)]);
  expect(rounded(scanned)).toEqual(rounded(held));
});

test("groups that are evaluated in pieces, on several threads, come back in order", () => {
  const large = pl.select({ n: pl.intRange(200_000) }).withColumns({ key: n.mod(1000) });
  const heads = large.groupBy("key", { maintainOrder: true }).agg(n.sort({ descending: true }).head(2));
  expect(heads.getColumn("n").toList()).toEqual(
    Array.from({ length: 1000 }, (_, key) => [199_000 + key, 198_000 + key]),
  );
  const checks = large.select({
    rank: n.cumCount().over("key").eq(n.floordiv(1000).add(1)).all(),
    least: n.min().over("key").eq(col("key")).all(),
  });
  expect(checks.row(0)).toEqual([true, true]);
});
