// Charts of values against another column: lines, points, bars and slices.

import type { ActionOptions } from "../../native/index.js";
import type { DataFrame } from "../frame/dataframe.js";
import { expr } from "../functions/column.js";
import { type Axis, bin, channel, points, stacked } from "./axis.js";

/** Up to this many points are all drawn. */
const MOST_POINTS = 5000;
/** About a chart's width in pixels, and the cells that a scatter plot tells apart. */
const LINE_STEPS = 600;
const GRID = [120, 80];
const MOST_CATEGORIES = 100;

export interface Drawing {
  readonly data: { values: object[] };
  /** What was left out, for the subtitle. */
  readonly remark?: string | undefined;
  readonly [property: string]: unknown;
}

const valueAxis = (values: readonly Axis[]): Axis => ({
  ...values[0],
  title: values.length === 1 ? values[0].title : "value",
});

export const seriesColor = (values: readonly Axis[]): object =>
  values.length > 1
    ? { color: { field: "series", type: "nominal", title: null, sort: values.map(({ title }) => title) } }
    : {};

async function extent(rows: DataFrame, action: ActionOptions): Promise<number[]> {
  const [found] = await rows
    .selectExpr("count(*)", "min(x)", "max(x)", "min(y)", "max(y)")
    .collect({ ...action, rows: "array", long: "number" });
  return found as number[];
}

/** Keeps the lowest and the highest point of each step along x, so that no spike is lost. */
export async function line(
  frame: DataFrame,
  x: Axis,
  values: Axis[],
  mark: string,
  action: ActionOptions,
): Promise<Drawing> {
  if (x.type === "nominal") return categories(frame, x, values, mark, action);
  let rows = stacked(frame, values, x);
  const [count, low, high] = await extent(rows, action);
  if (count > MOST_POINTS) {
    rows = rows
      .selectExpr("series", `${bin("x", low, high, LINE_STEPS)} as step`, "struct(y, x) as point")
      .groupBy("series", "step")
      .agg(...["min(point) as low", "max(point) as high"].map(expr))
      .selectExpr("series", "inline(array(low, high))")
      .distinct();
  }
  const y = { ...channel("y", valueAxis(values), { zero: mark === "area" }), stack: null };
  return {
    data: { values: await points(rows.orderBy("series", "x", "y"), values, action) },
    remark: count > MOST_POINTS ? `The extremes of ${count} points, in ${LINE_STEPS} steps` : undefined,
    mark: { type: mark, tooltip: true, ...(mark === "area" && values.length > 1 ? { opacity: 0.6 } : {}) },
    encoding: { x: channel("x", x, { zero: false }), y, ...seriesColor(values) },
  };
}

/** Keeps one point in each cell of a grid, so that outliers stay and crowds thin out. */
export async function scatter(frame: DataFrame, x: Axis, values: Axis[], action: ActionOptions): Promise<Drawing> {
  let rows = stacked(frame, values, x);
  const [count, left, right, bottom, top] = await extent(rows, action);
  if (count > MOST_POINTS) {
    const column = x.type === "nominal" ? "x" : bin("x", left, right, GRID[0]);
    rows = rows
      .selectExpr("series", `${column} as across`, `${bin("y", bottom, top, GRID[1])} as up`, "struct(x, y) as point")
      .groupBy("series", "across", "up")
      .agg(expr("min(point) as point"))
      .select("series", "point.x", "point.y");
  }
  const most = GRID[0] * GRID[1] * values.length;
  const found = await points(rows.orderBy("x", "series", "y").limit(most + 1), values, action);
  const remark =
    found.length > most
      ? `Only the first values of ${x.title}`
      : `${found.length} of ${count} points: one for each spot`;
  return {
    data: { values: found.slice(0, most) },
    remark: count > MOST_POINTS ? remark : undefined,
    mark: { type: "circle", tooltip: true, size: count > MOST_POINTS ? 14 : 36 },
    encoding: {
      x: channel("x", x, { zero: false }),
      y: channel("y", valueAxis(values), { zero: false }),
      ...seriesColor(values),
    },
  };
}

/** Sums the values for each x, and keeps the largest sums, in the order in which they first occur. */
export async function categories(
  frame: DataFrame,
  x: Axis,
  values: Axis[],
  mark: string,
  action: ActionOptions,
): Promise<Drawing> {
  const sums = values.map((_, at) => `sum(y${at}) as y${at}`);
  const size = values.map((_, at) => `abs(coalesce(y${at}, 0))`).join(" + ");
  const rows = (await frame
    .selectExpr(
      `coalesce(string(${x.column}), 'null') as x`,
      "monotonically_increasing_id() as place",
      ...values.map(({ sql }, at) => `${sql} as y${at}`),
    )
    .groupBy("x")
    .agg(...["double(min(place)) as place", ...sums].map(expr))
    .orderBy(expr(size).desc(), "place")
    .limit(MOST_CATEGORIES + 1)
    .collect({ ...action, rows: "array" })) as [string, number, ...(number | null)[]][];
  const kept = rows.slice(0, MOST_CATEGORIES).sort((one, other) => one[1] - other[1]);
  const [label, amount] = [
    { field: "x", type: "nominal", title: x.title, sort: null },
    channel("y", valueAxis(values)),
  ];
  const offset = (name: string) =>
    values.length > 1 && mark.startsWith("bar") ? { [name]: { field: "series", sort: null } } : {};
  const encodings: Record<string, object> = {
    pie: { theta: amount, color: label },
    barh: { y: label, x: amount, ...offset("yOffset"), ...seriesColor(values) },
  };
  return {
    data: {
      values: kept.flatMap(([name, , ...found]) => found.map((y, at) => ({ x: name, series: values[at].title, y }))),
    },
    remark: rows.length > MOST_CATEGORIES ? `The ${MOST_CATEGORIES} largest values of ${x.title}` : undefined,
    mark: { type: { pie: "arc", barh: "bar" }[mark] ?? mark, tooltip: true },
    encoding: encodings[mark] ?? { x: label, y: amount, ...offset("xOffset"), ...seriesColor(values) },
  };
}
