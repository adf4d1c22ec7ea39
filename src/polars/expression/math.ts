import { type IntoExpr, input, type Scalar } from "../expr-core.js";
import { bind } from "../parameters.js";
import { column, method } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Operators } from "./operators.js";

export interface RoundOptions {
  decimals?: number;
  mode?: "half_to_even" | "half_away_from_zero";
}

export interface ClipOptions {
  lowerBound?: IntoExpr;
  upperBound?: IntoExpr;
}

export interface CutOptions {
  labels?: readonly string[] | null;
  leftClosed?: boolean;
  /** Gives a struct of each bin's upper `breakpoint` and its `category`. */
  includeBreaks?: boolean;
}

export interface BinOptions {
  /** A name for each bin, or `false` for their numbers. */
  labels: readonly string[] | false;
  /** Gives a struct of the `bin` and its `left` and `right` ends. */
  includeIntervals?: boolean;
}

export interface HistogramOptions {
  bins?: readonly number[] | null;
  binCount?: number | null;
  includeCategory?: boolean;
  includeBreakpoint?: boolean;
}

/** Functions of numbers. */
export class Mathematics<Name extends string, Value> extends Operators<Name, Value> {
  /** The value without its sign. */
  abs(): Expr<Name, Value> {
    return this.call("abs");
  }
  /** -1, 0 or 1, in the value's own type. */
  sign(): Expr<Name, Value> {
    return this.call("sign");
  }
  /** The nearest whole number that is not greater. */
  floor(): Expr<Name, Value> {
    return this.call("floor");
  }
  /** The nearest whole number that is not less. */
  ceil(): Expr<Name, Value> {
    return this.call("ceil");
  }
  /** The square root. */
  sqrt(): Expr<Name, number> {
    return this.call("sqrt");
  }
  /** The cube root. */
  cbrt(): Expr<Name, number> {
    return this.call("cbrt");
  }
  /** The number e to this power. */
  exp(): Expr<Name, number> {
    return this.call("exp");
  }
  /** The logarithm to base 10. */
  log10(): Expr<Name, number> {
    return this.call("log10");
  }
  /** The natural logarithm of one more than the value, exact also near zero. */
  log1p(): Expr<Name, number> {
    return this.call("log1p");
  }
  /** The error function. */
  erf(): Expr<Name, number> {
    return this.call("erf");
  }
  /** One less the error function, exact also far from zero. */
  erfc(): Expr<Name, number> {
    return this.call("erfc");
  }
  /** The sine of an angle in radians. */
  sin(): Expr<Name, number> {
    return this.call("sin");
  }
  /** The cosine of an angle in radians. */
  cos(): Expr<Name, number> {
    return this.call("cos");
  }
  /** The tangent of an angle in radians. */
  tan(): Expr<Name, number> {
    return this.call("tan");
  }
  /** The cotangent of an angle in radians. */
  cot(): Expr<Name, number> {
    return this.call("cot");
  }
  /** The angle in radians that has this sine. */
  arcsin(): Expr<Name, number> {
    return this.call("arcsin");
  }
  /** The angle in radians that has this cosine. */
  arccos(): Expr<Name, number> {
    return this.call("arccos");
  }
  /** The angle in radians that has this tangent. */
  arctan(): Expr<Name, number> {
    return this.call("arctan");
  }
  /** The hyperbolic sine. */
  sinh(): Expr<Name, number> {
    return this.call("sinh");
  }
  /** The hyperbolic cosine. */
  cosh(): Expr<Name, number> {
    return this.call("cosh");
  }
  /** The hyperbolic tangent. */
  tanh(): Expr<Name, number> {
    return this.call("tanh");
  }
  /** The inverse of `sinh`. */
  arcsinh(): Expr<Name, number> {
    return this.call("arcsinh");
  }
  /** The inverse of `cosh`. */
  arccosh(): Expr<Name, number> {
    return this.call("arccosh");
  }
  /** The inverse of `tanh`. */
  arctanh(): Expr<Name, number> {
    return this.call("arctanh");
  }
  /** An angle in radians, in degrees. */
  degrees(): Expr<Name, number> {
    return this.call("degrees");
  }
  /** An angle in degrees, in radians. */
  radians(): Expr<Name, number> {
    return this.call("radians");
  }
  /** How many bits are set. */
  bitwiseCountOnes(): Expr<Name, number> {
    return this.call("bitwiseCountOnes");
  }
  /** How many bits are clear. */
  bitwiseCountZeros(): Expr<Name, number> {
    return this.call("bitwiseCountZeros");
  }
  /** How many of the highest bits are set. */
  bitwiseLeadingOnes(): Expr<Name, number> {
    return this.call("bitwiseLeadingOnes");
  }
  /** How many of the highest bits are clear. */
  bitwiseLeadingZeros(): Expr<Name, number> {
    return this.call("bitwiseLeadingZeros");
  }
  /** How many of the lowest bits are set. */
  bitwiseTrailingOnes(): Expr<Name, number> {
    return this.call("bitwiseTrailingOnes");
  }
  /** How many of the lowest bits are clear. */
  bitwiseTrailingZeros(): Expr<Name, number> {
    return this.call("bitwiseTrailingZeros");
  }
  /** The least value that the column's type holds. */
  lowerBound(): Expr<Name, number> {
    return this.call("lowerBound");
  }
  /** The greatest value that the column's type holds. */
  upperBound(): Expr<Name, number> {
    return this.call("upperBound");
  }

  /** The logarithm, which is the natural one unless a base is given. */
  log(base?: IntoExpr | { base?: IntoExpr }): Expr<Name, number> {
    return method(this, "log", "base", [base], { inputs: { base: column(Math.E) } });
  }

  /** The value times the logarithm of `y`, and zero where the value is zero. */
  xLogY(y: IntoExpr, base?: number | { base?: number }): Expr<Name, number> {
    return method(this, "xLogY", "y base", [y, base], { inputs: { y: column() } });
  }

  /** Rounds to so many decimal places. By default a half goes to the even neighbour. */
  round(decimals?: number | RoundOptions, mode?: RoundOptions["mode"] | RoundOptions): Expr<Name, Value> {
    return method(this, "round", "decimals mode", [decimals, mode]);
  }

  /** Rounds to so many significant digits. */
  roundSigFigs(digits: number): Expr<Name, Value> {
    return method(this, "roundSigFigs", "digits", [digits]);
  }

  /** Drops the digits after so many decimal places. */
  truncate(decimals?: number | { decimals?: number }): Expr<Name, Value> {
    return method(this, "truncate", "decimals", [decimals]);
  }

  /** Moves each value that lies outside the bounds onto them. A bound that is null or left out does not hold. */
  clip(lowerBound?: IntoExpr | ClipOptions, upperBound?: IntoExpr | ClipOptions): Expr<Name, Value> {
    const inputs = { lowerBound: column(null), upperBound: column(null) };
    return method(this, "clip", "lowerBound upperBound", [lowerBound, upperBound], { inputs });
  }

  /** The sum of the products of two columns. */
  dot(other: IntoExpr): Expr<Name, Scalar<number>> {
    return this.mul(input(other)).sum();
  }

  /** The interval between the breaks in which each number lies. Intervals hold their upper end unless `leftClosed`. */
  cut(breaks: readonly number[], options?: CutOptions): Expr<Name, unknown> {
    return method(this, "cut", "breaks; labels leftClosed includeBreaks", [breaks, options]);
  }

  /** As `cut`, with breaks at these quantiles, or at those that make so many equal parts. */
  qcut(
    quantiles: number | readonly number[],
    options?: CutOptions & { allowDuplicates?: boolean },
  ): Expr<Name, unknown> {
    const even = (parts: number) => Array.from({ length: parts - 1 }, (_, part) => (part + 1) / parts);
    const breaks = typeof quantiles === "number" ? even(quantiles) : quantiles;
    return method(this, "qcut", "breaks; labels leftClosed allowDuplicates includeBreaks", [breaks, options]);
  }

  /** How many numbers fall between each two edges, or into each of `binCount` (10) bins of equal width. */
  hist(bins?: readonly number[] | null | HistogramOptions, options?: HistogramOptions): Expr<Name, unknown> {
    return method(this, "hist", "bins; binCount includeCategory includeBreakpoint", [bins, options]);
  }

  /** The bin of each value: between these breaks, or among so many bins of equal width. */
  binIntervals(
    intervals: number | readonly (number | string | Date)[],
    options: BinOptions & { rightClosed?: boolean },
  ): Expr<Name, unknown> {
    return this.#bin("binIntervals", intervals, options);
  }

  /** The bin of each value, with breaks at these quantiles or at those that make so many bins. */
  binQuantiles(
    quantiles: number | readonly number[],
    options: BinOptions & { rightClosed?: boolean },
  ): Expr<Name, unknown> {
    return this.#bin("binQuantiles", quantiles, options);
  }

  /** The bin of each value by its place in sorted order, so that equal values may part. */
  binRanks(ranks: number | readonly number[], options: BinOptions): Expr<Name, unknown> {
    return this.#bin("binRanks", ranks, options);
  }

  #bin(op: string, breaks: number | readonly unknown[], options: BinOptions): Expr<Name, unknown> {
    const given = bind<BinOptions>(op, `; labels includeIntervals${op === "binRanks" ? "" : " rightClosed"}`, [
      options,
    ]);
    const rest = { ...given, labels: given.labels || null };
    if (typeof breaks === "number") return this.call(op, [], { ...rest, bins: breaks });
    return op === "binIntervals" ? this.call(op, [breaks], rest) : this.call(op, [], { ...rest, shares: breaks });
  }
}
