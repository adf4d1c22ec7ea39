import * as pl from "flintframe/polars";
import { describe } from "vitest";
import { dates, datetimes, fails, floats, of, testColumns } from "./table.js";

const money = (...values: string[]) => of(values, pl.Decimal(10, 2));
const levels = pl.Enum(["low", "high"]);

describe("arithmetic", () => {
  testColumns([
    [() => of([127, null], pl.Int8).add(1), [-128, null], "Int8"],
    [() => of([1], pl.Int8).add(1000), [1001], "Int16"],
    [() => of([1], pl.UInt8).add(-2), [-1], "Int16"],
    [() => of([1], pl.UInt32).add(of([1], pl.Int32)), [2], "Int64"],
    [() => of([1], pl.UInt64).add(of([1])), [2], "Int128"],
    [() => of([1], pl.Float32).mul(2.5), [2.5], "Float32"],
    [() => of([1], pl.Float32).mul(of([2], pl.Int32)), [2], "Float64"],
    [() => of([true, false]).add(true), [2, 1], "UInt32"],
    [() => of([9, -9, 9]).floordiv(of([4, 4, 0])), [2, -3, null]],
    [() => of([9, -9, 9]).truncdiv(4), [2, -2, 2]],
    [() => of([9, -9, 9]).mod(of([-4, 4, 0])), [-3, 3, null]],
    [() => of([1, 0]).truediv(0), [Infinity, NaN]],
    [() => of([3], pl.Int8).pow(3), [27], "Int8"],
    [() => of([4]).pow(-1), fails("InvalidOperationError")],
    [() => money("1.25").mul(money("0.50")), ["0.62"], "Decimal(precision=38, scale=2)"],
    [() => money("2.00").truediv(3), ["0.67"]],
    [() => money("2.00").truediv(0), fails("ComputeError")],
    [() => of(["a", null]).add("b"), ["ab", null]],
    [() => of(["a"]).add(1), fails("InvalidOperationError")],
    [() => dates("2024-03-01").sub(dates("2024-02-28")), ["P2D"]],
    [() => dates("2024-03-01").sub(pl.duration({ hours: 1 })), ["2024-02-29"]],
    [() => pl.duration({ hours: 3 }).truediv(pl.duration({ hours: 2 })), [1.5]],
    [() => of([[1, 2], null, [3]]).mul(of([2, 3, 4])), [[2, 4], null, [12]]],
    [() => of([[1, 2]]).add(of([null], pl.Int64)), [[null, null]]],
    [() => of([[1, 2]]).add(of([[1]])), fails("ShapeError")],
    [() => of([{ x: 1, y: 2 }]).mul(3), [{ x: 3, y: 6 }]],
  ]);
});

describe("comparisons and logic", () => {
  testColumns([
    [() => floats(NaN, -0, null).eq(floats(NaN, 0, null)), [true, true, null]],
    [() => floats(NaN, null).eqMissing(null), [false, true]],
    [() => of([1], pl.UInt8).gt(-1), [true]],
    [() => of(["low", "high"], levels).lt("high"), [true, false]],
    [() => of([1]).eq("1"), fails("ComputeError")],
    [() => of([1, 2, 3, null]).isBetween(1, 3, "left"), [true, true, false, null]],
    [() => of([true, false, null]).and(null), [null, false, null]],
    [() => of([true, false, null]).or(null), [true, null, null]],
    [() => of([6]).xor(3), [5]],
    [() => of([6], pl.Int8).bitwiseLeadingZeros(), [5]],
    [() => of([1, 5, null]).isIn([1, null]), [true, false, null]],
    [() => of([1, 5, null]).isIn([1, null], { nullsEqual: true }), [true, false, true]],
    [() => of([1, 50]).isIn([1, 2, 3, 4, 5, 6, 7, 8, 9]), [true, false]],
    [() => of([1, 2]).isIn(of([[2], [2]])), [false, true]],
    [() => of([1, 2]).isIn(pl.Series([7, 8, 2])), [false, true]],
    [() => dates("2024-01-01", "2024-01-02").isIn(["2024-01-02"]), [false, true]],
    [() => of([1]).isIn(["1"]), fails("InvalidOperationError")],
  ]);
});

describe("casts", () => {
  testColumns([
    [() => of([300]).cast(pl.UInt8), fails("InvalidOperationError", "300")],
    [() => of([300]).cast(pl.UInt8, { strict: false }), [null]],
    [() => of([300]).cast(pl.UInt8, { wrapNumerical: true }), [44]],
    [() => floats(-1.9, NaN).cast(pl.Int32, { strict: false }), [-1, null]],
    [() => floats(1, 1e16, 1e-7, -Infinity).cast(pl.String), ["1.0", "1e+16", "1e-7", "-inf"]],
    [() => of(["+1", " 1", "1.0"]).cast(pl.Int64, { strict: false }), [1, null, null]],
    [() => of(["0.125", "0.135", "0.1251"]).cast(pl.Decimal(4, 2)), ["0.12", "0.14", "0.13"]],
    [() => datetimes("1969-12-31T23:59:59.999999").cast(pl.Date), ["1969-12-31"]],
    [() => datetimes("2024-05-06T07:08:09").cast(pl.String), ["2024-05-06 07:08:09.000000"]],
    [() => of(["2024-05-06"]).cast(pl.Date), fails("InvalidOperationError", "str.toDate")],
    [() => of(["middle"]).cast(levels), fails("InvalidOperationError")],
    [() => of(["high"], levels).toPhysical(), [1], "UInt8"],
    [() => of([[1, 2], [3]]).cast(pl.Array(pl.Int8, 2)), fails("ComputeError")],
    [() => of([-1], pl.Int8).reinterpret({ signed: false }), [255]],
  ]);
});

describe("numbers", () => {
  testColumns([
    [() => floats(0.5, 1.5, -2.5).round(), [0, 2, -2]],
    [() => floats(0.5, -2.5).round(0, "half_away_from_zero"), [1, -3]],
    [() => money("0.25", "-0.35").round(1), ["0.20", "-0.40"]],
    [() => floats(4.256, -1.999).truncate(2), [4.25, -1.99]],
    [() => of([125, -1349]).roundSigFigs(2), [130, -1300]],
    [() => of([9], pl.Float32).sqrt(), [3], "Float32"],
    [() => of([81]).log(3), [4]],
    [() => floats(0, 9, NaN, null).clip(1, 5), [1, 5, NaN, null]],
    [() => of(["a"]).abs(), fails("InvalidOperationError")],
    [() => of([1, 2, 3]).cut([2]), ["(-inf, 2]", "(-inf, 2]", "(2, inf]"]],
    [() => of([1, 2, 3, 4]).qcut(2, { labels: ["low", "high"] }), ["low", "low", "high", "high"]],
    [() => of([1, 2, 3, 9]).hist([1, 2, 5]), [2, 1]],
    [() => of([5, 5, 5, 1]).binRanks(2, { labels: false }), [0, 1, 1, 0]],
    [() => of([0, 1, 2]).binIntervals([1], { labels: ["low", "high"] }), ["low", "high", "high"]],
  ]);
});

describe("nulls and replacement", () => {
  testColumns([
    [() => of([1, null]).fillNull(0.5), [1, 0.5], "Float64"],
    [() => of([1, null, null, 4]).forwardFill(1), [1, 1, null, 4]],
    [() => of([null, 2, null]).backwardFill(), [2, 2, null]],
    [() => of([1, null, 4]).fillNull({ strategy: "mean" }), [1, 2, 4]],
    [() => of([1]).fillNull(), fails("ValueError")],
    [() => floats(NaN, null).fillNan(1), [1, null]],
    [() => of([null, 1, null, null, 7, null]).interpolate(), [null, 1, 3, 5, 7, null]],
    [() => of([0, null, 8]).interpolateBy(of([4, 3, 0])), [0, 2, 8]],
    [() => of([1, 2, null]).replace([1, null], [7, 8]), [7, 2, 8]],
    [() => of([1]).replace([1, 1], [7, 8]), fails("InvalidOperationError")],
    [() => of(["x", "y"]).replaceStrict({ x: 1 }, { default: 0 }), [1, 0]],
    [() => of(["x", "y"]).replaceStrict({ x: 1 }), fails("InvalidOperationError", '"y"')],
  ]);
});
