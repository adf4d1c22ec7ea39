// Charts of how values are spread: histograms, densities and boxes.

import type { ActionOptions } from "../../native/index.js";
import type { DataFrame } from "../frame/dataframe.js";
import { expr } from "../functions/column.js";
import { type Axis, bin, type Point, points, stacked } from "./axis.js";
import { type Drawing, seriesColor } from "./series.js";

/** For each side of each box. */
const MOST_OUTLIERS = 100;
const DENSITY_BINS = 2000;
const DENSITY_POINTS = 200;

const titleOf = (values: readonly Axis[]): string => (values.length === 1 ? values[0].title : "value");

/** The count in each bin that has any, with the bin's bounds. All the series share the bins. */
async function binned(frame: DataFrame, values: Axis[], bins: number, action: ActionOptions) {
  const rows = stacked(frame, values);
  const [[least, greatest]] = (await rows
    .selectExpr("min(y)", "max(y)")
    .collect({ ...action, rows: "array" })) as number[][];
  const [low, high] = least === greatest ? [least - 0.5, greatest + 0.5] : [least, greatest];
  const counts = rows
    .selectExpr("series", `${bin("y", low, high, bins)} as bin`)
    .groupBy("series", "bin")
    .count();
  const edge = (place: number) => low * (1 - place / bins) + high * (place / bins);
  return (await points(counts.orderBy("series", "bin"), values, action)).map((point) => ({
    series: point.series as string,
    start: edge(point.bin as number),
    end: edge((point.bin as number) + 1),
    count: point.count as number,
  }));
}

export async function histogram(
  frame: DataFrame,
  values: Axis[],
  bins: number,
  action: ActionOptions,
): Promise<Drawing> {
  return {
    data: { values: await binned(frame, values, bins, action) },
    mark: { type: "bar", tooltip: true, opacity: values.length > 1 ? 0.6 : 1 },
    encoding: {
      x: { field: "start", type: "quantitative", bin: { binned: true }, title: titleOf(values) },
      x2: { field: "end" },
      y: { field: "count", type: "quantitative", stack: null },
      ...seriesColor(values),
    },
  };
}

/** A Gaussian kernel over a fine histogram, so that only the histogram leaves the engine. */
export async function density(
  frame: DataFrame,
  values: Axis[],
  bandwidth: number,
  ind: number | readonly number[] | undefined,
  action: ActionOptions,
): Promise<Drawing> {
  const bins = await binned(frame, values, DENSITY_BINS, action);
  const low = bins.reduce((least, { start }) => Math.min(least, start), Number.POSITIVE_INFINITY) - 3 * bandwidth;
  const high = bins.reduce((most, { end }) => Math.max(most, end), Number.NEGATIVE_INFINITY) + 3 * bandwidth;
  const steps = typeof ind === "number" ? ind : DENSITY_POINTS;
  const places =
    typeof ind === "object"
      ? ind
      : Array.from({ length: steps }, (_, at) => low + ((high - low) * at) / Math.max(steps - 1, 1));
  const curve = ({ title }: Axis) => {
    const own = bins.filter(({ series }) => series === title);
    const scale = own.reduce((sum, { count }) => sum + count, 0) * bandwidth * Math.sqrt(2 * Math.PI);
    const at = (x: number) =>
      own.reduce(
        (sum, { start, end, count }) => sum + count * Math.exp(-(((x - (start + end) / 2) / bandwidth) ** 2) / 2),
        0,
      );
    return own.length === 0 ? [] : places.map((x) => ({ series: title, x, y: at(x) / scale }));
  };
  return {
    data: { values: values.flatMap(curve) },
    mark: { type: "line", tooltip: true },
    encoding: {
      x: { field: "x", type: "quantitative", title: titleOf(values) },
      y: { field: "y", type: "quantitative", title: "density" },
      ...seriesColor(values),
    },
  };
}

/** Whiskers reach the furthest values within one and a half times the box's height. */
export async function boxes(
  frame: DataFrame,
  values: Axis[],
  precision: number,
  action: ActionOptions,
): Promise<Drawing> {
  const rows = stacked(frame, values);
  const quartiles = rows
    .groupBy("series")
    .agg(expr(`approx_percentile(y, array(0.25, 0.5, 0.75), ${Math.ceil(1 / precision)}) as q`))
    .selectExpr("series", "q[0] as q1", "q[1] as median", "q[2] as q3");
  const judged = rows
    .join(quartiles, "series")
    .selectExpr("*", "greatest(q1 - y, y - q3) > 1.5 * (q3 - q1) as is_outlier");
  const whiskers = ["min(if(is_outlier, null, y)) as lower", "max(if(is_outlier, null, y)) as upper"].map(expr);
  const summaries = await points(
    judged
      .groupBy("series", "q1", "median", "q3")
      .agg(...whiskers)
      .orderBy("series"),
    values,
    action,
  );
  const furthest = judged
    .where("is_outlier")
    .select("series", "y", "median")
    .distinct()
    .selectExpr(
      "series",
      "y",
      "row_number() over (partition by series, y > median order by abs(y - median) desc) as place",
    )
    .where(`place <= ${MOST_OUTLIERS + 1}`);
  const outliers = await points(furthest.orderBy("series", "y"), values, action);
  const shown = outliers
    .filter(({ place }) => (place as number) <= MOST_OUTLIERS)
    .map(({ series, y }): Point => ({ series, outlier: y }));
  const layer = (mark: object, field: string, end?: string) => ({
    transform: [{ filter: `isValid(datum.${field})` }],
    mark: { tooltip: true, ...mark },
    encoding: {
      y: { field, type: "quantitative", title: titleOf(values), scale: { zero: false } },
      ...(end ? { y2: { field: end } } : {}),
    },
  });
  return {
    data: { values: [...summaries, ...shown] },
    remark: shown.length < outliers.length ? `The ${MOST_OUTLIERS} furthest outliers on each side` : undefined,
    encoding: { x: { field: "series", type: "nominal", title: null, sort: null, axis: { labelAngle: 0 } } },
    layer: [
      layer({ type: "rule" }, "lower", "upper"),
      layer({ type: "bar", size: 40 }, "q1", "q3"),
      layer({ type: "tick", color: "white", size: 40, thickness: 2 }, "median"),
      layer({ type: "point" }, "outlier"),
    ],
  };
}
