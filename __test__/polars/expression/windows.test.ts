import * as pl from "flintframe/polars";
import { describe, expect, test } from "vitest";
import { dates, fails, floats, of, rounded, testColumns } from "./table.js";

testColumns([
  [() => of([1, null, 2], pl.Int8).cumSum(), [1, null, 3], "Int64"],
  [() => floats(NaN, 3, 1).cumMax({ reverse: true }), [3, 3, 1]],
  [() => of([1, 2, 3]).shift(-1, { fillValue: 0.5 }), [2, 3, 0.5]],
  [() => of([5, 2], pl.UInt8).diff(), [null, -3], "Int16"],
  [() => of([1, 2, 3, 4, 5]).rollingSum(4, { minSamples: 1, center: true }), [3, 6, 10, 14, 12]],
  [() => floats(1e30, Infinity, 1, 2).rollingSum(2), [null, Infinity, Infinity, 3]],
  [() => floats(1, NaN, 3, 4).rollingMin(2), [null, NaN, NaN, 3]],
  [() => of([1, 2, 3]).rollingSum(2, [1, 10], { minSamples: 1 }), [10, 21, 32]],
  [() => of([1]).rollingSum(2, { minSamples: 3 }), fails("InvalidOperationError")],
  [() => of([1, 2, 4]).rollingSumBy(dates("2024-01-05", "2024-01-01", "2024-01-02"), "2d"), [1, 2, 6]],
  [() => of([1, 2, 4]).rollingMap((window) => window.sum(), 2), [null, 3, 6]],
  [() => of([1, 2, 4]).cumulativeEval(pl.element().mean()), [1, 1.5, 7 / 3]],
  [() => pl.rollingCov(of([1, 2, 4]), of([1, 3, 4]), { windowSize: 2 }), [null, 1, 1]],
  [() => of([null, 1, null, 2]).ewmMean({ alpha: 0.5 }), [null, 1, null, 1.8]],
  [() => of([1, 2]).ewmVar({ alpha: 0.5 }), [null, 0.5]],
  [() => of([1]).ewmMean({ alpha: 0.5, span: 2 }), fails("ValueError")],
]);

const values = Array.from({ length: 60 }, (_, row) => (row % 7 === 3 ? null : (row * 37) % 23));
const x = pl.col("x");

describe("a sliding statistic is the aggregate of each window", () => {
  const series = pl.Series(values);
  const windows = values.map((_, row) => series.slice(Math.max(row - 5, 0), Math.min(row + 1, 6)));
  test.each([
    ["sum", series.rollingSum(6, { minSamples: 1 }), (window: pl.Series) => window.sum()],
    ["max", series.rollingMax(6, { minSamples: 1 }), (window: pl.Series) => window.max()],
    ["median", series.rollingMedian(6, { minSamples: 1 }), (window: pl.Series) => window.median()],
    ["std", series.rollingStd(6, { minSamples: 1 }), (window: pl.Series) => window.std()],
    ["kurtosis", series.rollingKurtosis(6, { minSamples: 1 }), (window: pl.Series) => window.kurtosis()],
  ])("%s", (_, slid, aggregate) => expect(rounded(slid.toList())).toEqual(rounded(windows.map(aggregate))));
});

describe("all groups at once give what each gives alone", () => {
  const frame = pl.DataFrame({ key: values.map((_, row) => (row * row) % 5), x: values });
  test.each(
    Object.entries({
      cumSum: x.cumSum({ reverse: true }),
      shift: x.shift(2, { fillValue: x.max() }),
      diff: x.diff(2, "drop"),
      rolling: x.rollingMean(3, { center: true, minSamples: 1 }),
      rollingBy: x.rollingMaxBy(x.fillNull(0).reverse(), "4i"),
      ewm: x.ewmStd({ span: 3 }),
      fill: x.forwardFill().add(x.interpolate()),
      rank: x.rank("min"),
      argSort: x.argSort(),
      top: x.topK(3).append(x.gather([0, -1])),
      unique: x.mod(4).valueCounts({ sort: true }),
      mode: x.mod(3).mode(),
      runs: x.gt(9).rle(),
      member: x.isIn(x.head(2)),
      replace: x.replace(x.min(), x.max()),
      bins: x.qcut(2).cast(pl.String),
      range: pl.intRange(x.count()),
    }),
  )("%s", (_, expr) => {
    const together = frame.groupBy("key", { maintainOrder: true }).agg({ result: expr });
    const alone = (key: unknown) =>
      frame
        .filter(pl.col("key").eq(key as number))
        .select(expr)
        .toSeries()
        .toList();
    expect(together.getColumn("result").toList()).toEqual(together.getColumn("key").toList().map(alone));
  });
});
