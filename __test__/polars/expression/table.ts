import * as pl from "flintframe/polars";
import { test } from "vitest";
import { expectAnswer } from "../../support.js";

export { fails } from "../../support.js";

/** A column of these values, named `a`. */
export const of = (values: readonly unknown[], dtype?: pl.DataType): pl.Expr =>
  pl.lit(dtype ? pl.Series("a", values, dtype) : pl.Series("a", values));

export const floats = (...values: (number | null)[]) => of(values, pl.Float64);
export const dates = (...values: (string | null)[]) => of(values, pl.Date);
export const datetimes = (...values: (string | null)[]) => of(values, pl.Datetime("us"));

/** Ten significant digits, so that a table need not spell the last bits of a float. */
export function rounded(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(rounded);
  return typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(10)) : value;
}

/** Each row is an expression, and its values or its failure. A third entry is the type of the values. */
export function testColumns(cases: readonly (readonly [make: () => pl.Expr, answer: unknown, dtype?: string])[]): void {
  for (const [make, answer, dtype] of cases) {
    test(String(make).replace(/\(0, ?[\w$]+\.(\w+)\)|__vi\w+\.|^\(\) => /g, "$1"), () =>
      expectAnswer(
        () => {
          const series = pl.select(make()).toSeries();
          const values = rounded(series.toList({ timestamp: "string" }));
          return dtype ? [values, String(series.dtype)] : values;
        },
        dtype ? [rounded(answer), dtype] : rounded(answer),
      ),
    );
  }
}
