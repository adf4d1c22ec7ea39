import type { ActionOptions } from "../../native/index.js";
import type { RelationKind } from "../../plan/index.js";
import {
  invalidValue,
  type Many,
  many,
  requireArray,
  requireNumber,
  requireOneOf,
  requireString,
  requireStrings,
  wrongType,
} from "../arguments.js";
import type { Column } from "../column.js";
import type { AnyName } from "../typing/selection.js";
import type { AnyRow, Plain } from "../typing/values.js";
import type { DataFrame } from "./dataframe.js";
import type { Fractions } from "./sampling.js";

/** A row for each statistic, with every figure as text. */
type Summary = { summary: string; [column: string]: string | null };

type Quantiles<Col> = Promise<Col extends string ? number[] : number[][]>;

/** The methods of a DataFrame that describe its values. */
export class Statistics {
  /** The count, mean, standard deviation, least and greatest value of these columns, or of all numbers and strings. */
  describe<S>(this: DataFrame<S>, ...cols: Many<AnyName<S>>): DataFrame<Summary> {
    const statistics = ["count", "mean", "stddev", "min", "max"];
    return this.derive({ kind: "summary", input: this.plan, columns: requireStrings(many(cols), "cols"), statistics });
  }

  /** Like `describe`, with the statistics named, such as `"mean"` and `"90%"`. By default it adds the quartiles. */
  summary(this: DataFrame<unknown>, ...statistics: Many<string>): DataFrame<Summary> {
    const named = requireStrings(many(statistics), "statistics");
    const usual = ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];
    return this.derive({
      kind: "summary",
      input: this.plan,
      columns: [],
      statistics: named.length > 0 ? named : usual,
    });
  }

  /** How often each pair of values occurs: a row for each value of `col1`, and a column for each of `col2`. */
  crosstab<S>(this: DataFrame<S>, col1: AnyName<S>, col2: AnyName<S>): DataFrame {
    return this.derive({
      kind: "crosstab",
      input: this.plan,
      rows: requireString(col1, "col1"),
      columns: requireString(col2, "col2"),
    });
  }

  /** For each column, the values that make up at least the share `support` (1% by default), and perhaps others. */
  freqItems<S>(this: DataFrame<S>, cols: readonly AnyName<S>[], support?: number): DataFrame {
    const columns = requireStrings(requireArray(cols, "cols"), "cols");
    return this.derive({
      kind: "frequentItems",
      input: this.plan,
      columns,
      support: requireNumber(support || 0.01, "support"),
    });
  }

  /** Pearson's correlation coefficient of two numeric columns. */
  async corr<S>(
    this: DataFrame<S>,
    col1: AnyName<S>,
    col2: AnyName<S>,
    method?: "pearson",
    options?: ActionOptions,
  ): Promise<number> {
    requireOneOf(method || "pearson", ["pearson"], "method");
    const [left, right] = [requireString(col1, "col1"), requireString(col2, "col2")];
    return (await onlyRow<number>(this, { kind: "correlation", input: this.plan, left, right }, options))[0];
  }

  /** The sample covariance of two numeric columns. */
  async cov<S>(this: DataFrame<S>, col1: AnyName<S>, col2: AnyName<S>, options?: ActionOptions): Promise<number> {
    const [left, right] = [requireString(col1, "col1"), requireString(col2, "col2")];
    return (await onlyRow<number>(this, { kind: "covariance", input: this.plan, left, right }, options))[0];
  }

  /** A column's values at these ranks from 0 to 1, each within `relativeError`; for several columns, an array of those. */
  approxQuantile<S, Col extends AnyName<S> | readonly AnyName<S>[]>(
    this: DataFrame<S>,
    col: Col,
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Quantiles<Col>;
  async approxQuantile(
    this: DataFrame,
    col: string | readonly string[],
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<unknown> {
    for (const rank of requireArray(probabilities, "probabilities")) {
      if (typeof rank !== "number" || !(rank >= 0 && rank <= 1))
        throw wrongType("Each probability", "a number from 0 to 1", rank);
    }
    if (requireNumber(relativeError, "relativeError") < 0) {
      throw invalidValue("NEGATIVE_VALUE", `\`relativeError\` cannot be negative, but is ${relativeError}.`);
    }
    const columns = requireStrings(col, "col");
    const quantiles = await onlyRow(
      this,
      { kind: "quantiles", input: this.plan, columns, probabilities: [...probabilities], relativeError },
      options,
    );
    return typeof col === "string" ? quantiles[0] : quantiles;
  }
}

async function onlyRow<V>(frame: DataFrame<unknown>, node: RelationKind, options?: ActionOptions): Promise<V[]> {
  const [row] = await frame.derive<AnyRow>(node).collect({ ...options, rows: "array" });
  return row as V[];
}

/** `df.stat`: the statistical methods. */
export class DataFrameStatFunctions<S = AnyRow> {
  /** Carries the row type. It does not exist at run time. @hidden */
  declare readonly "~row": Plain<S>;

  /** @internal */
  constructor(
    /** @internal */
    readonly frame: DataFrame<unknown>,
  ) {}

  /** The same as `DataFrame.approxQuantile`. */
  approxQuantile<Col extends string | readonly string[]>(
    col: Col,
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Quantiles<Col> {
    return this.frame.approxQuantile(col, probabilities, relativeError, options);
  }

  /** The same as `DataFrame.corr`. */
  corr(col1: string, col2: string, method?: "pearson", options?: ActionOptions): Promise<number> {
    return this.frame.corr(col1, col2, method, options);
  }

  /** The same as `DataFrame.cov`. */
  cov(col1: string, col2: string, options?: ActionOptions): Promise<number> {
    return this.frame.cov(col1, col2, options);
  }

  /** The same as `DataFrame.crosstab`. */
  crosstab(col1: string, col2: string): DataFrame {
    return this.frame.crosstab(col1, col2);
  }

  /** The same as `DataFrame.freqItems`. */
  freqItems(cols: readonly string[], support?: number): DataFrame {
    return this.frame.freqItems(cols, support);
  }

  /** The same as `DataFrame.sampleBy`. */
  sampleBy<S>(
    this: DataFrameStatFunctions<S>,
    col: AnyName<S> | Column,
    fractions: Fractions,
    seed?: number | bigint,
  ): DataFrame<S> {
    return (this.frame as DataFrame<S>).sampleBy(col, fractions, seed);
  }
}
