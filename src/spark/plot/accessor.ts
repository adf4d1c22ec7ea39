import type { ActionOptions } from "../../native/index.js";
import {
  invalidValue,
  optionalStrings,
  refuseOptions,
  requireInt,
  requireNumber,
  requireString,
  requireStrings,
} from "../arguments.js";
import type { DataFrame } from "../frame/dataframe.js";
import { type Axis, axesOf, requireNumeric } from "./axis.js";
import { Chart } from "./chart.js";
import { boxes, density, histogram } from "./distribution.js";
import { categories, type Drawing, line, scatter } from "./series.js";

/** What every kind of chart takes as its last argument. */
export interface PlotOptions extends ActionOptions {
  /** The text above the chart. */
  title?: string | undefined;
  /** In pixels; 640 by default. */
  width?: number | undefined;
  /** In pixels; 360 by default. */
  height?: number | undefined;
}

type Columns = string | readonly string[];

function requireWithin(value: number, least: number, most: number, name: string): number {
  if (requireNumber(value, name) >= least && value <= most) return value;
  throw invalidValue("VALUE_OUT_OF_BOUNDS", `\`${name}\` must be from ${least} to ${most}, but is ${value}.`);
}

/** `df.plot`: reduces the rows in the engine to what a picture can show, and resolves to a Vega-Lite chart. */
export class PlotAccessor {
  readonly #frame: DataFrame;

  /** @internal */
  constructor(frame: DataFrame<unknown>) {
    this.#frame = frame as DataFrame;
  }

  /** A line for each of `y` along `x`. Of many points, the extremes of each step are kept. */
  line(x: string, y: Columns, options?: PlotOptions): Promise<Chart> {
    return this.#against(x, y, options, (axis, values, action) => line(this.#frame, axis, values, "line", action));
  }

  /** As `line`, filled down to zero. */
  area(x: string, y: Columns, options?: PlotOptions): Promise<Chart> {
    return this.#against(x, y, options, (axis, values, action) => line(this.#frame, axis, values, "area", action));
  }

  /** A point for each row. Of many points, one is kept for each spot. */
  scatter(x: string, y: Columns, options?: PlotOptions): Promise<Chart> {
    return this.#against(x, y, options, (axis, values, action) => scatter(this.#frame, axis, values, action));
  }

  /** A bar for the sum of each of `y` at each value of `x`; at most the 100 largest. */
  bar(x: string, y: Columns, options?: PlotOptions): Promise<Chart> {
    return this.#against(x, y, options, (axis, values, action) => categories(this.#frame, axis, values, "bar", action));
  }

  /** As `bar`, lying down: `x` has the values and `y` the labels. */
  barh(x: Columns, y: string, options?: PlotOptions): Promise<Chart> {
    return this.#against(y, x, options, (axis, values, action) =>
      categories(this.#frame, axis, values, "barh", action),
    );
  }

  /** A slice for the sum of `y` at each value of `x`. */
  async pie(x: string, y: string, options?: PlotOptions): Promise<Chart> {
    return this.#against(x, requireString(y, "y"), options, (axis, values, action) =>
      categories(this.#frame, axis, values, "pie", action),
    );
  }

  /** Counts values in bins of equal width. By default of every numeric column, in 10 bins. */
  hist(column?: Columns, bins?: number, options?: PlotOptions): Promise<Chart> {
    return this.#of(column, options, (values, action) =>
      histogram(this.#frame, values, requireWithin(requireInt(bins ?? 10, "bins"), 1, 10_000, "bins"), action),
    );
  }

  /** A Gaussian estimate of the density, with this bandwidth, at the points `ind` or at that many. */
  kde(bw_method: number, column?: Columns, ind?: number | readonly number[], options?: PlotOptions): Promise<Chart> {
    return this.#of(column, options, (values, action) => {
      if (typeof ind === "number") requireWithin(requireInt(ind, "ind"), 1, 10_000, "ind");
      return density(
        this.#frame,
        values,
        requireWithin(bw_method, Number.MIN_VALUE, Number.MAX_VALUE, "bw_method"),
        ind ?? undefined,
        action,
      );
    });
  }

  /** Quartiles, whiskers and outliers. `precision` is the quartiles' error as a share of the rows, 0.01 by default. */
  box(column?: Columns, options?: PlotOptions & { precision?: number | undefined }): Promise<Chart> {
    const { precision = 0.01, ...rest } = options ?? {};
    return this.#of(column, rest, (values, action) =>
      boxes(this.#frame, values, requireWithin(precision, 1e-9, 1, "precision"), action),
    );
  }

  async #against(
    x: string,
    y: Columns,
    options: PlotOptions | undefined,
    draw: (axis: Axis, values: Axis[], action: ActionOptions) => Promise<Drawing>,
  ): Promise<Chart> {
    return this.#of(requireStrings(y, "The values' columns"), options, async (values, action) => {
      const [axis] = await axesOf(this.#frame, [requireString(x, "The labels' column")], action);
      return draw(axis, values, action);
    });
  }

  async #of(
    columns: Columns | undefined,
    options: PlotOptions | undefined,
    draw: (values: Axis[], action: ActionOptions) => Promise<Drawing>,
  ): Promise<Chart> {
    const { title, width = 640, height = 360, signal, onProgress, ...rest } = options ?? {};
    refuseOptions(rest, "plot");
    const action = { signal, onProgress };
    const values = requireNumeric(await axesOf(this.#frame, optionalStrings(columns, "column"), action));
    const { remark, ...drawing } = await draw(values, action);
    // Vega draws no subtitle without a title.
    const text = title ?? (remark && values.map((axis) => axis.title).join(", "));
    const heading = text ? { title: { text, ...(remark ? { subtitle: remark } : {}) } } : {};
    return new Chart({
      ...heading,
      width: requireInt(width, "width"),
      height: requireInt(height, "height"),
      ...drawing,
    });
  }
}
