// Each column reduced to one value.

import { parseDuration } from "../../shared.js";
import { classes } from "../classes.js";
import { type DataType, Float64, String as Text } from "../dtypes.js";
import { wrongValue } from "../errors.js";
import type { IntoExpr } from "../expr-core.js";
import type { Expr } from "../expression/expr.js";
import { frameNode, run, tuple } from "../native.js";
import { node } from "../node.js";
import { bind } from "../parameters.js";
import type { AnyFrame, Like } from "../typing.js";
import { columnOf } from "../values/input.js";
import { rowsOf } from "../values/output.js";
import type { DataFrame } from "./dataframe.js";
import { column } from "./joins.js";
import { all, NUMBERS, ofKinds } from "./projection.js";
import { Reshaping } from "./reshaping.js";

/** How a quantile is found between two values. */
export type Interpolation = "nearest" | "higher" | "lower" | "midpoint" | "linear" | "equiprobable";

interface DescribeOptions {
  percentiles?: number | readonly number[] | null;
  interpolation?: Interpolation;
}

type Ddof = number | { ddof?: number };

const SPREAD = [...NUMBERS, "Boolean"];
const SUMMED = [...SPREAD, "Duration"];
const MEASURED = [...SUMMED, "Date", "Datetime", "Time"];

export abstract class Summaries extends Reshaping {
  /** @internal One row, with null for the columns that the expression leaves out. */
  summarize<Result>(expr: Expr, keepTypes = true): Result {
    return this.step("summarize", [tuple([expr.node])], { keepTypes });
  }

  /** Each column's number of values that are not null. */
  count<This extends AnyFrame>(this: This & Summaries): Like<This> {
    return this.summarize(all().count());
  }

  /** Each column's number of nulls. */
  nullCount<This extends AnyFrame>(this: This & Summaries): Like<This> {
    return this.summarize(all().nullCount());
  }

  /** Each column's largest value. */
  max<This extends AnyFrame>(this: This & Summaries): Like<This> {
    return this.summarize(all().max());
  }

  /** Each column's smallest value. */
  min<This extends AnyFrame>(this: This & Summaries): Like<This> {
    return this.summarize(all().min());
  }

  /** Each column's sum, or null where its type has none. */
  sum<This extends AnyFrame>(this: This & Summaries): Like<This> {
    return this.summarize(ofKinds(...SUMMED).sum());
  }

  /** Each column's mean, or null where its type has none. */
  mean<This extends AnyFrame>(this: This & Summaries): Like<This> {
    return this.summarize(ofKinds(...MEASURED).mean());
  }

  /** Each column's median, or null where its type has none. */
  median<This extends AnyFrame>(this: This & Summaries): Like<This> {
    return this.summarize(ofKinds(...MEASURED).median());
  }

  /** Each column's standard deviation, of a sample unless `ddof` is 0. */
  std<This extends AnyFrame>(this: This & Summaries, ddof?: Ddof): Like<This> {
    return this.summarize(ofKinds(...SPREAD).std(ddof));
  }

  /** Each column's variance, of a sample unless `ddof` is 0. */
  var<This extends AnyFrame>(this: This & Summaries, ddof?: Ddof): Like<This> {
    return this.summarize(ofKinds(...SPREAD).var(ddof));
  }

  /** Each column's quantile, or null where its type has none. */
  quantile<This extends AnyFrame>(
    this: This & Summaries,
    quantile: IntoExpr,
    interpolation?: Interpolation | { interpolation?: Interpolation },
  ): Like<This> {
    return this.summarize(ofKinds(...MEASURED.filter((kind) => kind !== "Boolean")).quantile(quantile, interpolation));
  }

  /** Each column's count, mean, spread, extremes and percentiles, for reading. A lazy frame is computed for it, and blocks. */
  describe(percentiles?: DescribeOptions["percentiles"] | DescribeOptions, options?: DescribeOptions): DataFrame {
    const given = bind<DescribeOptions>("describe", "percentiles; interpolation", [percentiles, options]);
    const shares = [given.percentiles === undefined ? [0.25, 0.5, 0.75] : (given.percentiles ?? [])]
      .flat()
      .sort((a, b) => a - b);
    if (!shares.every((share) => share >= 0 && share <= 1)) throw wrongValue("Percentiles must be from 0 to 1.");
    const { fields } = this;
    if (fields.length === 0) throw wrongValue("A frame with no columns cannot be described.", "TypeError");
    const isOrdered = (dtype: DataType) => dtype.isNumeric() || dtype.isTemporal();
    const hasExtremes = (dtype: DataType) => isOrdered(dtype) || ["Boolean", "String"].includes(dtype.type);
    const statistics: [string, (dtype: DataType) => boolean, (values: Expr) => Expr][] = [
      ["count", () => true, (values) => values.count()],
      ["null_count", () => true, (values) => values.nullCount()],
      ["mean", (dtype) => isOrdered(dtype) || dtype.type === "Boolean", (values) => values.mean()],
      ["std", (dtype) => dtype.isNumeric(), (values) => values.std()],
      ["min", hasExtremes, (values) => values.min()],
      ...shares.map((share): (typeof statistics)[0] => [
        `${Number((share * 100).toPrecision(6))}%`,
        isOrdered,
        (values) => values.quantile(share, given.interpolation),
      ]),
      ["max", hasExtremes, (values) => values.max()],
    ];
    const cells = fields.flatMap(({ name, dtype }) =>
      statistics.map(([label, applies, compute], row) => {
        if (!applies(dtype)) return null;
        const value = compute(column(name));
        if (!isWritten(dtype)) return value.cast(Float64);
        return row < 2 || !dtype.isTemporal() ? value.cast(Text) : pythonText(value, dtype, label);
      }),
    );
    const [row] = rowsOf(run(this.lazy().select({ ...cells } as never).plan), "array") as unknown[][];
    const columns = fields.map(({ name, dtype }, place) => {
      const values = row.slice(place * statistics.length, (place + 1) * statistics.length);
      const tidied = values.map((value, at) => (typeof value === "string" && at >= 2 ? tidy(value, dtype) : value));
      return columnOf(name, tidied, isWritten(dtype) ? Text : Float64, true);
    });
    const labels = columnOf(
      "statistic",
      statistics.map(([label]) => label),
      Text,
      true,
    );
    return new classes.DataFrame(run(node("concat", [labels, ...columns].map(frameNode), { how: "horizontal" })));
  }
}

/** Whether `describe` gives the column's figures as text. */
const isWritten = (dtype: DataType) =>
  !(dtype.isNumeric() || dtype.isNested() || ["Boolean", "Null"].includes(dtype.type));

/** A date or a time as Python writes it, but for what `tidy` does. */
function pythonText(value: Expr, { type, timeZone }: DataType, label: string): Expr {
  if (type === "Duration") return value;
  if (type === "Date" && label !== "mean") return value.dt.toString("%Y-%m-%d");
  return value.dt.toString(type === "Time" ? "%H:%M:%S%.6f" : `%Y-%m-%d %H:%M:%S%.6f${timeZone ? "%:z" : ""}`);
}

function tidy(text: string, dtype: DataType): string {
  const duration = dtype.type === "Duration" && parseDuration(text);
  if (!duration) return dtype.isTemporal() ? text.replace(".000000", "") : text;
  const day = 86_400_000_000n;
  const micros = (duration.micros + day) % day;
  const days = duration.days - (duration.micros < 0n ? 1 : 0);
  const clock = new Date(Number(micros / 1000n)).toISOString().slice(11, 19).replace(/^0/, "");
  const fraction = micros % 1_000_000n === 0n ? "" : `.${String(micros % 1_000_000n).padStart(6, "0")}`;
  return `${days === 0 ? "" : `${days} day${Math.abs(days) === 1 ? "" : "s"}, `}${clock}${fraction}`;
}
