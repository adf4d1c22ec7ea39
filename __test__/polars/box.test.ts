import { inspect } from "node:util";
import * as pl from "flintframe/polars";
import { afterEach, expect, test } from "vitest";

afterEach(() => void pl.Config.restoreDefaults());

const lines = (value: unknown) => String(value).split("\n");
const cells = (series: pl.Series) =>
  lines(series)
    .slice(3, -1)
    .map((line) => line.trim());

test("a frame shows its shape, its types and its ends", () => {
  pl.Config.setTblRows(3).setTblCols(2);
  const frame = pl.select({ n: pl.intRange(1500), hidden: 0, 名前: pl.lit("é") });
  expect(inspect(frame)).toBe(String(frame));
  expect(lines(frame)).toEqual([
    "shape: (1_500, 3)",
    "┌──────┬───┬──────┐",
    "│ n    ┆ … ┆ 名前 │",
    "│ ---  ┆   ┆ ---  │",
    "│ i64  ┆   ┆ str  │",
    "╞══════╪═══╪══════╡",
    "│ 0    ┆ … ┆ é    │",
    "│ 1    ┆ … ┆ é    │",
    "│ …    ┆ … ┆ …    │",
    "│ 1499 ┆ … ┆ é    │",
    "└──────┴───┴──────┘",
  ]);
});

test("cells wrap in a box that would be too wide", () => {
  pl.Config.setTblWidthChars(20).setAsciiTables().setTblHideColumnDataTypes().setTblHideDataframeShape();
  expect(lines(pl.DataFrame({ a: [1], b: ["several short words"] })).slice(3, -1)).toEqual([
    "| 1 | several      |",
    "|   | short words  |",
  ]);
});

test.each([
  [
    pl.Series([1, 0.1 + 0.2, 1e-7, 1234567.891, 1e6, Number.NaN]),
    ["1.0", "0.3", "0.0000001", "1.2346e6", "1e6", "NaN"],
  ],
  [pl.Series([[1, 2, 3, 4], null]), ["[1, 2, … 4]", "null"]],
  [pl.Series([{ a: "x", b: null }]), ['{"x",null}']],
  [pl.Series(["x".repeat(31)]), [`"${"x".repeat(30)}…`]],
  [pl.Series([new Date(1500)], pl.Datetime("ms", "Europe/Paris")), ["1970-01-01 01:00:01.500 CET"]],
  [pl.Series(["P1DT0.5S"], pl.Duration), ["1d 500ms"]],
] as [pl.Series, string[]][])("values read as in Polars: %#", (series, texts) => expect(cells(series)).toEqual(texts));

test("glimpse", () => {
  expect(pl.DataFrame({ id: [1, 2], flag: [true, null] }).glimpse({ returnType: "string" })).toBe(
    "Rows: 2\nColumns: 2\n$ id    <i64> 1, 2\n$ flag <bool> true, null",
  );
});
