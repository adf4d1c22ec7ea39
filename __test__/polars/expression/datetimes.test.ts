import * as pl from "flintframe/polars";
import { describe } from "vitest";
import { dates, datetimes, fails, of, testColumns } from "./table.js";

const paris = (...values: string[]) => datetimes(...values).dt.replaceTimeZone("Europe/Paris");
const shown = (expr: pl.Expr) => expr.dt.strftime("%F %R %Z");

describe("parts", () => {
  testColumns([
    [() => dates("2021-01-03", "2024-12-30").dt.week(), [53, 1], "Int8"],
    [() => dates("2021-01-03", "2024-12-30").dt.isoYear(), [2020, 2025]],
    [() => paris("2024-07-01T00:30:00").dt.date(), ["2024-07-01"]],
    [() => datetimes("1969-12-31T23:59:59.5").dt.epoch("s"), [-1]],
    [() => dates("2024-01-01").dt.hour(), fails("InvalidOperationError")],
    [() => pl.duration({ hours: -36 }).dt.totalDays(), [-1]],
    [() => pl.duration({ days: 1, milliseconds: 1500 }).dt.toString(), ["P1DT1.5S"]],
    [() => pl.date(2023, 2, 29), fails("ComputeError")],
    [() => dates("2024-02-29").dt.replace({ month: 3 }), ["2024-03-29"]],
    [() => pl.dateDiff(dates("2024-01-07"), dates("2024-01-08"), "week"), [1]],
  ]);
});

describe("the calendar and the clock", () => {
  testColumns([
    [() => dates("2024-01-31").dt.offsetBy("1mo"), ["2024-02-29"]],
    [() => dates("2024-01-31").dt.offsetBy("1 day"), fails("InvalidOperationError")],
    [() => shown(paris("2024-03-30T12:00:00").dt.offsetBy("1d")), ["2024-03-31 12:00 CEST"]],
    [() => shown(paris("2024-03-30T12:00:00").dt.offsetBy("24h")), ["2024-03-31 13:00 CEST"]],
    [() => shown(paris("2024-03-31T12:00:00").dt.truncate("1d")), ["2024-03-31 00:00 CET"]],
    [() => dates("2024-05-19").dt.truncate("1w"), ["2024-05-13"]],
    [() => dates("2024-05-19").dt.truncate("1q"), ["2024-04-01"]],
    [() => datetimes("2024-05-19T10:30:00").dt.round("1h"), ["2024-05-19T11:00:00"]],
    [() => paris("2024-10-27T02:30:00"), fails("ComputeError", "twice")],
    [() => paris("2024-03-31T02:30:00"), fails("ComputeError", "at no time")],
    [
      () => shown(datetimes("2024-10-27T02:30:00").dt.replaceTimeZone("Europe/Paris", { ambiguous: "latest" })),
      ["2024-10-27 02:30 CET"],
    ],
    [() => datetimes("2024-01-01T00:00:00").dt.convertTimeZone("Mars"), fails("ComputeError")],
    [() => dates("2024-05-17").dt.addBusinessDays(1, { holidays: ["2024-05-20"] }), ["2024-05-21"]],
    [() => pl.businessDayCount(dates("2024-05-13", "2024-05-25"), dates("2024-05-25", "2024-05-13")), [10, -9]],
  ]);
});

describe("parsing", () => {
  testColumns([
    [() => of(["02/01/2024", "2024-01-02"]).str.toDate({ strict: false }), ["2024-01-02", null]],
    [() => of(["2024-01-02", "soon"]).str.toDate(), fails("InvalidOperationError", "soon")],
    [() => of(["soon"]).str.toDate(), fails("ComputeError")],
    [
      () =>
        of(["20240102 03:04:05.5", "20240102  3:4:5", "20240230 00:00:00"]).str.toDatetime("%Y%m%d %T%.f", {
          strict: false,
        }),
      ["2024-01-02T03:04:05.500000", "2024-01-02T03:04:05", null],
    ],
    [() => of(["March 2024"]).str.toDate("%B %Y"), ["2024-03-01"]],
    [() => of(["due 2024-01-02!"]).str.toDate("%F", { exact: false }), ["2024-01-02"]],
    [
      () => of(["2024-01-02", "2024-01-02T03:04:05.5"]).str.toDatetime(),
      ["2024-01-02T00:00:00", "2024-01-02T03:04:05.500000"],
    ],
    [() => of(["2024-01-02 03:04 +0100"]).str.toDatetime("%F %R %z").dt.hour(), [2]],
    [() => of(["2024-01-02 03"]).str.toDatetime("%F %H"), fails("ComputeError")],
    [() => of(["3:04 PM"]).str.toTime("%I:%M %p"), ["15:04:00"]],
  ]);
});
