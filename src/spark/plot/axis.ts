// A frame's columns as the axes of a chart. Every reduction works on doubles, under names that Vega-Lite cannot misread.

import type { ActionOptions } from "../../native/index.js";
import { invalidValue } from "../arguments.js";
import type { DataFrame } from "../frame/dataframe.js";

export interface Axis {
  readonly title: string;
  readonly type: "quantitative" | "temporal" | "nominal";
  /** SQL for a finite double, for milliseconds on the column's own clock, or for text. */
  readonly sql: string;
  /** SQL for the column as it is. */
  readonly column: string;
}

export type Point = Record<string, string | number | null>;

const NUMERIC = /^(tinyint|smallint|int|bigint|float|double|decimal)\b/;

const quoted = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

/** With no names, the numeric columns. */
export async function axesOf(
  frame: DataFrame,
  names: readonly string[] | undefined,
  action: ActionOptions,
): Promise<Axis[]> {
  const all = await frame.dtypes(action);
  const titles = names ?? all.filter(([, type]) => NUMERIC.test(type)).map(([name]) => name);
  if (titles.length === 0) throw invalidValue("CANNOT_BE_EMPTY", "There is no numeric column to plot.");
  const columns = titles.map((title) =>
    all.some(([name]) => name === title) ? quoted(title) : title.split(".").map(quoted).join("."),
  );
  return (await frame.selectExpr(columns).dtypes(action)).map(([, type], at): Axis => {
    const [title, column] = [titles[at], columns[at]];
    if (NUMERIC.test(type))
      return {
        title,
        column,
        type: "quantitative",
        sql: `if(abs(double(${column})) < double('infinity'), double(${column}), null)`,
      };
    if (!/^(date|timestamp)/.test(type)) return { title, column, type: "nominal", sql: `string(${column})` };
    const local = `cast(${column} as timestamp_ntz)`;
    return {
      title,
      column,
      type: "temporal",
      sql: `double(timestampdiff(millisecond, timestamp_ntz'1970-01-01', ${local}))`,
    };
  });
}

export function requireNumeric(axes: Axis[]): Axis[] {
  const other = axes.find(({ type }) => type !== "quantitative");
  if (other)
    throw invalidValue(
      "PLOT_NOT_NUMERIC_COLUMN_ARGUMENT",
      `\`${other.title}\` is not numeric, so it cannot be plotted as a value.`,
    );
  return axes;
}

/** A row for each value of each axis that is not null: `series` is the axis's place, `y` the value, and `x` goes with it. */
export function stacked(frame: DataFrame, values: readonly Axis[], x?: Axis): DataFrame {
  const pairs = `posexplode(array(${values.map(({ sql }) => sql).join(", ")})) as (series, y)`;
  const rows = frame.selectExpr(x ? [`${x.sql} as x`, pairs] : [pairs]).where("y is not null");
  return x && x.type !== "nominal" ? rows.where("x is not null") : rows;
}

/** The rows, with each series under its column's name. */
export async function points(rows: DataFrame, values: readonly Axis[], action: ActionOptions): Promise<Point[]> {
  const found = (await rows.collect({ ...action, long: "number" })) as Point[];
  return found.map((point) => ({ ...point, series: values[point.series as number].title }));
}

/** SQL for the number of the bin that a value is in, of this many between two bounds. */
export function bin(value: string, low: number, high: number, bins: number): string {
  // Halved, so that the widest span is still a number.
  const share = `(${value} / 2 - double('${low / 2}')) / double('${high / 2 - low / 2 || 1}')`;
  return `least(floor(${share} * ${bins}), ${bins - 1})`;
}

/** Times are on the column's own clock, which a scale in UTC shows unchanged wherever the chart is opened. */
export function channel(field: string, { title, type }: Axis, scale: object = {}): object {
  return { field, type, title, scale: type === "temporal" ? { type: "utc" } : scale };
}
