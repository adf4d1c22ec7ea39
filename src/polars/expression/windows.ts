import { mapElementsNode } from "../callbacks.js";
import { Float64 } from "../dtypes.js";
import { wrongValue } from "../errors.js";
import { type ExprCore, expression, type IntoExpr, input } from "../expr-core.js";
import { bind } from "../parameters.js";
import type { Series } from "../series.js";
import type { Interpolation } from "./aggregates.js";
import { type Closed, column, method, value } from "./arguments.js";
import type { Expr } from "./expr.js";
import { type Count, type RankOptions, Rows } from "./rows.js";

export interface Reverse {
  /** Runs from the last value to the first. */
  reverse?: boolean;
}

export interface ShiftOptions {
  n?: IntoExpr;
  fillValue?: IntoExpr;
}

export interface DiffOptions {
  n?: IntoExpr;
  /** `"drop"` leaves out the rows that have no other to differ from. */
  nullBehavior?: "ignore" | "drop";
}

export interface WindowOptions {
  windowSize?: number;
  /** How many values that are not null a window needs for a result. By default it must be full. */
  minSamples?: number | null;
  /** Puts each row in the middle of its window instead of at the end. */
  center?: boolean;
}

export interface RollingOptions extends WindowOptions {
  /** A factor for each place in the window. */
  weights?: readonly number[] | null;
}

export interface RollingQuantileOptions extends RollingOptions {
  interpolation?: Interpolation;
}

export interface RollingByOptions {
  /** A length such as `"2d"`, or `"3i"` along whole numbers. */
  windowSize?: string;
  minSamples?: number;
  closed?: Closed;
}

/** Exactly one of `com`, `span`, `halfLife` and `alpha` says how fast the weights fall. */
export interface DecayOptions {
  com?: number | null;
  span?: number | null;
  halfLife?: number | null;
  alpha?: number | null;
  minSamples?: number;
  /** Whether the weights go by the values alone, instead of by the rows. */
  ignoreNulls?: boolean;
}

type Size<Options = RollingOptions> = number | Options;
type Weights<Options = RollingOptions> = readonly number[] | null | Options;
type Spread = RollingOptions & { ddof?: number };
type Length<Options = RollingByOptions> = string | Options;
type RankWindow = Omit<RankOptions, "descending">;

const DECAY = "; com span halfLife alpha minSamples ignoreNulls";

/** @internal */
export function diffOf<Name extends string, Result>(
  subject: ExprCore<Name>,
  op: string,
  args: readonly unknown[],
): Expr<Name, Result> {
  const { n = 1, nullBehavior = "ignore" } = bind<DiffOptions>(op, "n nullBehavior", args);
  if (nullBehavior !== "ignore" && nullBehavior !== "drop") throw wrongValue('`nullBehavior` is "ignore" or "drop".');
  return subject.call(nullBehavior === "drop" ? `${op}Dropping` : op, [input(n)]);
}

/** Functions whose result at a row comes from the rows around it. */
export class Windows<Name extends string, Value> extends Rows<Name, Value> {
  /** The sum so far. A null stays null. */
  cumSum(options?: Reverse): Expr<Name, number> {
    return method(this, "cumSum", "; reverse", [options]);
  }
  /** The product so far. A null stays null. */
  cumProd(options?: Reverse): Expr<Name, number> {
    return method(this, "cumProd", "; reverse", [options]);
  }
  /** The least value so far. A null stays null. */
  cumMin(options?: Reverse): Expr<Name, Value> {
    return method(this, "cumMin", "; reverse", [options]);
  }
  /** The greatest value so far. A null stays null. */
  cumMax(options?: Reverse): Expr<Name, Value> {
    return method(this, "cumMax", "; reverse", [options]);
  }
  /** How many values so far are not null. */
  cumCount(options?: Reverse): Expr<Name, number> {
    return method(this, "cumCount", "; reverse", [options]);
  }

  /** Evaluates an aggregate of `pl.element()` on the values so far. Its cost grows with the square of the rows. */
  cumulativeEval(expr: ExprCore, options?: { minSamples?: number }): Expr<Name, unknown> {
    const { minSamples = 1 } = bind<{ minSamples?: number }>("cumulativeEval", "; minSamples", [options]);
    return this.call("rollingValues", [], { windowSize: 2 ** 31, minSamples }).list.agg(expr);
  }

  /** The value `n` (1) rows before, or after if `n` is negative. Rows that have none get `fillValue`. */
  shift(n?: IntoExpr | ShiftOptions, options?: ShiftOptions): Expr<Name, Value> {
    return method(this, "shift", "n; fillValue", [n, options], { inputs: { n: column(1), fillValue: value(null) } });
  }

  /** The difference from the value `n` (1) rows before. */
  diff(n?: IntoExpr | DiffOptions, nullBehavior?: DiffOptions["nullBehavior"] | DiffOptions): Expr<Name, Value> {
    return diffOf(this, "diff", [n, nullBehavior]);
  }

  /** The change from the value `n` (1) rows before, as a share of that value. */
  pctChange(n?: Count): Expr<Name, number> {
    return method(this, "pctChange", "n", [n], { inputs: { n: column(1) } });
  }

  /** Whether each value is greater than both its neighbours. Beyond the ends stands zero. */
  peakMax(): Expr<Name, boolean> {
    return this.call("peakMax");
  }
  /** Whether each value is less than both its neighbours. Beyond the ends stands zero. */
  peakMin(): Expr<Name, boolean> {
    return this.call("peakMin");
  }

  #rolling<Result>(
    statistic: string,
    signature: string,
    args: readonly unknown[],
    options?: object,
  ): Expr<Name, Result> {
    return method(this, `rolling${statistic}`, `${signature} minSamples center`, args, { options: { ...options } });
  }

  #rollingBy<Result>(
    statistic: string,
    signature: string,
    args: readonly unknown[],
    options?: object,
  ): Expr<Name, Result> {
    const rest = { inputs: { by: column() }, options: { ...options } };
    return method(this, `rolling${statistic}By`, `by windowSize${signature} minSamples closed`, args, rest);
  }

  /** The sum of the last `windowSize` rows. */
  rollingSum(windowSize: Size, weights?: Weights, options?: RollingOptions): Expr<Name, number> {
    return this.#rolling("Sum", "windowSize weights;", [windowSize, weights, options]);
  }

  /** The average of the last `windowSize` rows. */
  rollingMean(windowSize: Size, weights?: Weights, options?: RollingOptions): Expr<Name, number> {
    return this.#rolling("Mean", "windowSize weights;", [windowSize, weights, options]);
  }

  /** The median of the last `windowSize` rows. */
  rollingMedian(windowSize: Size, weights?: Weights, options?: RollingOptions): Expr<Name, number> {
    return this.#rolling("Median", "windowSize weights;", [windowSize, weights, options]);
  }

  /** The least value of the last `windowSize` rows. */
  rollingMin(windowSize: Size, weights?: Weights, options?: RollingOptions): Expr<Name, Value> {
    return this.#rolling("Min", "windowSize weights;", [windowSize, weights, options]);
  }

  /** The greatest value of the last `windowSize` rows. */
  rollingMax(windowSize: Size, weights?: Weights, options?: RollingOptions): Expr<Name, Value> {
    return this.#rolling("Max", "windowSize weights;", [windowSize, weights, options]);
  }

  /** The standard deviation of the last `windowSize` rows. */
  rollingStd(windowSize: Size<Spread>, weights?: Weights<Spread>, options?: Spread): Expr<Name, number> {
    return this.#rolling("Std", "windowSize weights; ddof", [windowSize, weights, options]);
  }

  /** The variance of the last `windowSize` rows. */
  rollingVar(windowSize: Size<Spread>, weights?: Weights<Spread>, options?: Spread): Expr<Name, number> {
    return this.#rolling("Var", "windowSize weights; ddof", [windowSize, weights, options]);
  }

  /** A quantile of the last `windowSize` (2) rows. */
  rollingQuantile(
    quantile: number,
    interpolation?: Interpolation | RollingQuantileOptions,
    windowSize?: Size<RollingQuantileOptions>,
    weights?: Weights<RollingQuantileOptions>,
    options?: RollingQuantileOptions,
  ): Expr<Name, number> {
    const args = [quantile, interpolation, windowSize, weights, options];
    return this.#rolling("Quantile", "quantile interpolation windowSize weights;", args, { windowSize: 2 });
  }

  /** The skewness of the last `windowSize` rows. */
  rollingSkew(windowSize: number, options?: WindowOptions & { bias?: boolean }): Expr<Name, number> {
    return this.#rolling("Skew", "windowSize; bias", [windowSize, options]);
  }

  /** The kurtosis of the last `windowSize` rows. */
  rollingKurtosis(
    windowSize: number,
    options?: WindowOptions & { fisher?: boolean; bias?: boolean },
  ): Expr<Name, number> {
    return this.#rolling("Kurtosis", "windowSize; fisher bias", [windowSize, options]);
  }

  /** The rank of each value among the last `windowSize` rows. */
  rollingRank(
    windowSize: number,
    how?: RankOptions["method"] | (WindowOptions & RankWindow),
    options?: WindowOptions & RankWindow,
  ): Expr<Name, number> {
    return this.#rolling("Rank", "windowSize method; seed", [windowSize, how, options]);
  }

  /** Calls a function with the last `windowSize` rows, for each row. It is far slower than the built-in statistics. */
  rollingMap(
    each: (window: Series) => number | null,
    windowSize: Size,
    weights?: Weights,
    options?: RollingOptions,
  ): Expr<Name, number> {
    const windows = method(
      this,
      "rollingMap",
      "windowSize weights; minSamples center",
      [windowSize, weights, options],
      { op: "rollingValues" },
    );
    return expression(mapElementsNode(windows.node, each, { returnDtype: Float64 }));
  }

  /** The sum of the rows whose `by` is at most `windowSize` before this row's. */
  rollingSumBy(by: IntoExpr, windowSize: Length, options?: RollingByOptions): Expr<Name, number> {
    return this.#rollingBy("Sum", ";", [by, windowSize, options], { minSamples: 0 });
  }

  /** The average of the rows whose `by` is at most `windowSize` before this row's. */
  rollingMeanBy(by: IntoExpr, windowSize: Length, options?: RollingByOptions): Expr<Name, number> {
    return this.#rollingBy("Mean", ";", [by, windowSize, options]);
  }

  /** The median of the rows whose `by` is at most `windowSize` before this row's. */
  rollingMedianBy(by: IntoExpr, windowSize: Length, options?: RollingByOptions): Expr<Name, number> {
    return this.#rollingBy("Median", ";", [by, windowSize, options]);
  }

  /** The least value of the rows whose `by` is at most `windowSize` before this row's. */
  rollingMinBy(by: IntoExpr, windowSize: Length, options?: RollingByOptions): Expr<Name, Value> {
    return this.#rollingBy("Min", ";", [by, windowSize, options]);
  }

  /** The greatest value of the rows whose `by` is at most `windowSize` before this row's. */
  rollingMaxBy(by: IntoExpr, windowSize: Length, options?: RollingByOptions): Expr<Name, Value> {
    return this.#rollingBy("Max", ";", [by, windowSize, options]);
  }

  /** The standard deviation of the rows whose `by` is at most `windowSize` before this row's. */
  rollingStdBy(by: IntoExpr, windowSize: Length, options?: RollingByOptions & { ddof?: number }): Expr<Name, number> {
    return this.#rollingBy("Std", "; ddof", [by, windowSize, options]);
  }

  /** The variance of the rows whose `by` is at most `windowSize` before this row's. */
  rollingVarBy(by: IntoExpr, windowSize: Length, options?: RollingByOptions & { ddof?: number }): Expr<Name, number> {
    return this.#rollingBy("Var", "; ddof", [by, windowSize, options]);
  }

  /** A quantile of the rows whose `by` is at most `windowSize` before this row's. */
  rollingQuantileBy(
    by: IntoExpr,
    windowSize: string,
    options: RollingByOptions & { quantile: number; interpolation?: Interpolation },
  ): Expr<Name, number> {
    return this.#rollingBy("Quantile", "; quantile interpolation", [by, windowSize, options]);
  }

  /** The rank of each value among the rows whose `by` is at most `windowSize` before its own. */
  rollingRankBy(
    by: IntoExpr,
    windowSize: string,
    how?: RankOptions["method"] | (RollingByOptions & RankWindow),
    options?: RollingByOptions & RankWindow,
  ): Expr<Name, number> {
    return this.#rollingBy("Rank", " method; seed", [by, windowSize, how, options]);
  }

  /** The average so far, in which older values weigh exponentially less. */
  ewmMean(options: DecayOptions & { adjust?: boolean }): Expr<Name, number> {
    return method(this, "ewmMean", `${DECAY} adjust`, [options]);
  }

  /** The sum so far, in which older values weigh exponentially less. */
  ewmSum(options: DecayOptions): Expr<Name, number> {
    return method(this, "ewmSum", DECAY, [options]);
  }

  /** The standard deviation so far, in which older values weigh exponentially less. */
  ewmStd(options: DecayOptions & { adjust?: boolean; bias?: boolean }): Expr<Name, number> {
    return method(this, "ewmStd", `${DECAY} adjust bias`, [options]);
  }

  /** The variance so far, in which older values weigh exponentially less. */
  ewmVar(options: DecayOptions & { adjust?: boolean; bias?: boolean }): Expr<Name, number> {
    return method(this, "ewmVar", `${DECAY} adjust bias`, [options]);
  }

  /** The average so far, in which a value's weight halves with each `halfLife` along `by`. */
  ewmMeanBy(by: IntoExpr, options: { halfLife: string }): Expr<Name, number> {
    return method(this, "ewmMeanBy", "by; halfLife", [by, options], { inputs: { by: column() } });
  }

  /** The sum so far, in which a value's weight halves with each `halfLife` along `by`. */
  ewmSumBy(by: IntoExpr, options: { halfLife: string }): Expr<Name, number> {
    return method(this, "ewmSumBy", "by; halfLife", [by, options], { inputs: { by: column() } });
  }
}
