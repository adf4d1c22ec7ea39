import * as pl from "flintframe/polars";
import { describe, expect, test } from "vitest";
import { dates, fails, floats, of, testColumns } from "./table.js";

describe("aggregates", () => {
  testColumns([
    [() => of([], pl.Int8).sum(), [0], "Int64"],
    [() => of([true, true, null]).sum(), [2], "UInt32"],
    [() => pl.intRange(1000).truediv(2).sum(), [249750]],
    [() => of([], pl.Int64).mean(), [null]],
    [() => dates("2024-01-01", "2024-01-02").mean(), ["2024-01-01T12:00:00"]],
    [() => floats(NaN, 2, 1).max(), [2]],
    [() => floats(NaN, 2, 1).nanMin(), [NaN]],
    [() => floats(NaN, 2, 2).argMax(), [1]],
    [() => of(["b", null, "a"]).min(), ["a"]],
    [() => of([4, 1, null, 2, 9]).median(), [3]],
    [() => of([1, 2, 4, 8]).quantile([0, 0.5], "linear"), [[1, 3]]],
    [() => of([1]).quantile(2), fails("ComputeError")],
    [() => floats(1e9 + 1, 1e9 + 2, 1e9 + 3).var(), [1]],
    [() => of([1]).std(), [null]],
    [() => of([1, 1, 4]).skew(), [Math.SQRT1_2]],
    [() => of([5, 5]).entropy(2), [1]],
    [() => of([false, null]).any({ ignoreNulls: false }), [null]],
    [() => of([1, 2]).item(), fails("ComputeError")],
    [() => of(["x", "y"]).maxBy(of([2, 1])), ["x"]],
    [() => pl.corr(of([1, 2, 3, null]), of([1, 10, 100, 0]), { method: "spearman" }), [1]],
    [() => of(["a"]).sum(), fails("InvalidOperationError")],
  ]);
});

describe("choosing and ordering", () => {
  testColumns([
    [() => of([1, 2, 3]).slice(-5, 3), [1]],
    [() => of([1, 2, 3]).gather([-1, 0]), [3, 1]],
    [() => of([1, 2, 3]).gather([3]), fails("OutOfBoundsError")],
    [() => of([[1], [], null]).explode(), [1, null]],
    [() => of([[1], [], null]).explode({ emptyAsNull: true, keepNulls: false }), [1, null]],
    [
      () => of([1, 2, 3, 4]).reshape([-1, 2]),
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [() => of([1]).repeatBy(2 ** 40), fails("ComputeError", "limit")],
    [() => floats(2, null, NaN, 1).sort({ descending: true }), [null, NaN, 2, 1]],
    [() => of([null, 1, 3, 2]).topK(2), [3, 2]],
    [() => of([7, null, 7, 1]).rank(), [2.5, null, 2.5, 1]],
    [() => of([7, 9, 7, 1]).rank("dense", { descending: true }), [2, 1, 2, 3]],
    [() => of([[1], null, [null]]).rank("min"), [2, null, 1]],
    [() => of([null, [1], [null]]).bottomK(2), [[null], [1]]],
    [() => of([1, 2, 2, 3]).searchSorted(2, "right"), [3]],
    [() => of([2, null, 2, null]).unique(), [2, null]],
    [
      () => of([1, 2, 2]).valueCounts({ sort: true }),
      [
        { a: 2, count: 2 },
        { a: 1, count: 1 },
      ],
    ],
    [() => of([1, 1, null, 1]).rleId(), [0, 0, 1, 2]],
    [() => of([1, 2, 3]).shuffle(1).sort(), [1, 2, 3]],
    [() => of([1, 2, 3]).sample(4), fails("ShapeError")],
  ]);
});

describe("ranges and rows across", () => {
  testColumns([
    [() => pl.intRange(5, 0, -2), [5, 3, 1]],
    [() => pl.intRange(2 ** 40), fails("ComputeError", "limit")],
    [() => pl.intRanges(of([1, null]), 3), [[1, 2], null]],
    [() => pl.dateRange(pl.date(2024, 1, 31), pl.date(2024, 3, 31), "1mo"), ["2024-01-31", "2024-02-29", "2024-03-31"]],
    [() => pl.linearSpace(0, 1, 3, { closed: "none" }), [0.25, 0.5, 0.75]],
    [() => pl.sumHorizontal(of([1, null]), of([2, null])), [3, 0]],
    [() => pl.meanHorizontal(of([1, null]), of([2, null])), [1.5, null]],
    [() => pl.maxHorizontal(floats(NaN, null), floats(1, NaN)), [1, NaN]],
    [() => pl.concatStr(of([1, null]), of(["x", "y"]), { separator: "-", ignoreNulls: true }), ["1-x", "y"]],
    [() => pl.fold(0, (sum, next) => sum.add(next), [of([1, 2]), of([3, 4])]), [4, 6]],
  ]);
});

describe("series", () => {
  test("aggregates give values, and other methods series", () => {
    const series = pl.Series("n", [3, null, 1]);
    expect([series.sum(), series.nullCount(), series.quantile(1), series.indexOf(1)]).toEqual([4, 1, 3, 2]);
    expect(series.fillNull(0).cumSum().head(-1).toList()).toEqual([3, 3]);
    expect(series.cast(pl.String).str.padStart(2, "0").toList()).toEqual(["03", null, "01"]);
  });

  test("only scatter and inPlace change the series itself", () => {
    const series = pl.Series([3, 2, 1]);
    series.sort();
    series.set(series.eq(2), 0);
    expect(series.toList()).toEqual([3, 2, 1]);
    series.scatter([0, -1], [7, 9]).sort({ inPlace: true });
    expect(series.toList()).toEqual([2, 7, 9]);
  });

  test("types are inferred from the values at hand", () => {
    expect(String(pl.Series(['{"x": [1.5]}']).str.jsonDecode().dtype)).toBe("Struct({'x': List(Float64)})");
    expect(pl.Series(["10.5", "0.25"]).str.toDecimal().toList()).toEqual(["10.50", "0.25"]);
    expect(pl.Series(["2024-01-01T01:00+01:00"]).str.toDatetime().toList()).toEqual([new Date("2024-01-01T00:00Z")]);
    expect(String(pl.Series([200]).shrinkDtype().dtype)).toBe("Int16");
  });
});
