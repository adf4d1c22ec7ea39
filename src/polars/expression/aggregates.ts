import { Int64 } from "../dtypes.js";
import { expression, type IntoExpr, input, type Scalar } from "../expr-core.js";
import { node } from "../node.js";
import { bind } from "../parameters.js";
import { column, method } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Mathematics } from "./math.js";

/** What a quantile is when it falls between two values. */
export type Interpolation = "nearest" | "lower" | "higher" | "midpoint" | "linear" | "equiprobable";

/** What is taken from the count in the divisor of a variance: 1 by default, and 0 for a whole population. */
export type Ddof = number | { ddof?: number };

export interface IgnoreNulls {
  ignoreNulls?: boolean;
}

export interface EntropyOptions {
  base?: number;
  /** Whether the values are first scaled to add up to one, as they are by default. */
  normalize?: boolean;
}

/** Functions that give one value for a column, or for each group. They skip nulls. */
export class Aggregates<Name extends string, Value> extends Mathematics<Name, Value> {
  /** How many values there are, nulls included. */
  len(): Expr<Name, Scalar<number>> {
    return this.call("len");
  }
  /** How many values are not null. */
  count(): Expr<Name, Scalar<number>> {
    return this.call("count");
  }
  /** How many values are null. */
  nullCount(): Expr<Name, Scalar<number>> {
    return this.call("nullCount");
  }
  /** Whether any value is null. */
  hasNulls(): Expr<Name, Scalar<boolean>> {
    return this.call("hasNulls");
  }
  /** How many distinct values there are. Null is one of them. */
  nUnique(): Expr<Name, Scalar<number>> {
    return this.call("nUnique");
  }
  /** The sum, which is 0 for no values. Booleans count the true ones. */
  sum(): Expr<Name, Scalar<number>> {
    return this.call("sum");
  }
  /** The product, which is 1 for no values. */
  product(): Expr<Name, Scalar<number>> {
    return this.call("product");
  }
  /** The average. */
  mean(): Expr<Name, Scalar<number>> {
    return this.call("mean");
  }
  /** The middle value, or the average of the two in the middle. */
  median(): Expr<Name, Scalar<number>> {
    return this.call("median");
  }
  /** The least value. NaN counts only where there is no other number. */
  min(): Expr<Name, Scalar<Value>> {
    return this.call("min");
  }
  /** The greatest value. NaN counts only where there is no other number. */
  max(): Expr<Name, Scalar<Value>> {
    return this.call("max");
  }
  /** The least value, or NaN if there is one. */
  nanMin(): Expr<Name, Scalar<Value>> {
    return this.call("nanMin");
  }
  /** The greatest value, or NaN if there is one. */
  nanMax(): Expr<Name, Scalar<Value>> {
    return this.call("nanMax");
  }
  /** The index of the first least value. */
  argMin(): Expr<Name, Scalar<number>> {
    return this.call("argMin");
  }
  /** The index of the first greatest value. */
  argMax(): Expr<Name, Scalar<number>> {
    return this.call("argMax");
  }
  /** The bits that are set in every value. */
  bitwiseAnd(): Expr<Name, Scalar<Value>> {
    return this.call("bitwiseAnd");
  }
  /** The bits that are set in any value. */
  bitwiseOr(): Expr<Name, Scalar<Value>> {
    return this.call("bitwiseOr");
  }
  /** The bits that are set in an odd number of values. */
  bitwiseXor(): Expr<Name, Scalar<Value>> {
    return this.call("bitwiseXor");
  }

  /** The number of distinct values. It is exact, although Polars only estimates it. */
  approxNUnique(): Expr<Name, Scalar<number>> {
    return this.nUnique();
  }

  /** Whether there are no values, or with `ignoreNulls` none but nulls. */
  isEmpty(options?: IgnoreNulls): Expr<Name, Scalar<boolean>> {
    return method(this, "isEmpty", "; ignoreNulls", [options]);
  }

  /** The first value, or with `ignoreNulls` the first that is not null. */
  first(options?: IgnoreNulls): Expr<Name, Scalar<Value>> {
    return method(this, "first", "; ignoreNulls", [options]);
  }

  /** The last value, or with `ignoreNulls` the last that is not null. */
  last(options?: IgnoreNulls): Expr<Name, Scalar<Value>> {
    return method(this, "last", "; ignoreNulls", [options]);
  }

  /** The only value. More are an error, and so is none unless `allowEmpty`. */
  item(options?: { allowEmpty?: boolean }): Expr<Name, Scalar<Value>> {
    return method(this, "item", "; allowEmpty", [options]);
  }

  /** All the values as one list. Their order is always kept. */
  implode(options?: { maintainOrder?: boolean }): Expr<Name, Scalar<unknown[]>> {
    return method(this, "implode", "; maintainOrder", [options]);
  }

  /** Whether any value is true. With `ignoreNulls: false` it is null if only a null could be. */
  any(options?: IgnoreNulls): Expr<Name, Scalar<boolean>> {
    return method(this, "any", "; ignoreNulls", [options]);
  }

  /** Whether every value is true. With `ignoreNulls: false` it is null if only a null could not be. */
  all(options?: IgnoreNulls): Expr<Name, Scalar<boolean>> {
    return method(this, "all", "; ignoreNulls", [options]);
  }

  /** The value in the row where `by` is least. */
  minBy(by: IntoExpr): Expr<Name, Scalar<Value>> {
    return this.call("minBy", [input(by)]);
  }

  /** The value in the row where `by` is greatest. */
  maxBy(by: IntoExpr): Expr<Name, Scalar<Value>> {
    return this.call("maxBy", [input(by)]);
  }

  /** The standard deviation, by default that of a sample. */
  std(ddof?: Ddof): Expr<Name, Scalar<number>> {
    return method(this, "std", "ddof", [ddof]);
  }

  /** The variance, by default that of a sample. */
  var(ddof?: Ddof): Expr<Name, Scalar<number>> {
    return method(this, "var", "ddof", [ddof]);
  }

  /** The skewness. `bias: false` corrects it for the size of the sample. */
  skew(options?: { bias?: boolean }): Expr<Name, Scalar<number>> {
    return method(this, "skew", "; bias", [options]);
  }

  /** The kurtosis, less 3 unless `fisher` is false. `bias: false` corrects it for the size of the sample. */
  kurtosis(options?: { fisher?: boolean; bias?: boolean }): Expr<Name, Scalar<number>> {
    return method(this, "kurtosis", "; fisher bias", [options]);
  }

  /** The entropy of values that are probabilities, or counts. */
  entropy(base?: number | EntropyOptions, options?: EntropyOptions): Expr<Name, Scalar<number>> {
    return method(this, "entropy", "base; normalize", [base, options]);
  }

  /** The value below which this share of the values lies, by default the nearest. An array gives a list. */
  quantile(
    quantile: IntoExpr,
    interpolation?: Interpolation | { interpolation?: Interpolation },
  ): Expr<Name, Scalar<number>> {
    return method(this, "quantile", "quantile interpolation", [quantile, interpolation], {
      inputs: { quantile: column() },
    });
  }

  /** A quantile within an `error` of rank. It is exact, which meets any bound. */
  approxQuantile(
    quantile: IntoExpr,
    options?: { method?: string; error?: number; errorTightness?: string },
  ): Expr<Name, Scalar<Value>> {
    bind("approxQuantile", "; method error errorTightness", [options]);
    if (Array.isArray(quantile))
      return expression(
        node(
          "list",
          quantile.map((share) => this.approxQuantile(share).node),
        ),
      );
    const index = this.count().cast(Int64).sub(1).mul(input(quantile)).round().cast(Int64);
    return this.dropNulls().sort().get(index, { nullOnOob: true });
  }

  /** The index of the first value that equals this one, or null. */
  indexOf(element: IntoExpr): Expr<Name, Scalar<number>> {
    return this.call("indexOf", [element]);
  }

  /** Whether the values are in order. An option that is null allows either way. */
  isSorted(options?: { descending?: boolean | null; nullsLast?: boolean | null }): Expr<Name, Scalar<boolean>> {
    return method(this, "isSorted", "; descending nullsLast", [options], {
      options: { descending: false, nullsLast: false },
    });
  }
}
