import type { DataType } from "../dtypes.js";
import { wrongType, wrongValue } from "../errors.js";
import { ExprCore, expression, type IntoExpr, input, inputNode, type Literal, valueNode } from "../expr-core.js";
import { node } from "../node.js";
import { bind } from "../parameters.js";
import { SeriesCore } from "../series-core.js";
import { build, type Closed, column, entriesOf, method } from "./arguments.js";
import type { Expr } from "./expr.js";

/** Old values, each with the new one that replaces it. */
export type Replacements = ReadonlyMap<Literal, Literal> | Readonly<Record<string, Literal>>;

export interface ReplaceStrictOptions {
  new?: IntoExpr;
  /** What the values that are not replaced become. Without it, such a value is an error. */
  default?: IntoExpr;
  returnDtype?: DataType | null;
}

export interface FillNullOptions {
  value?: IntoExpr;
  strategy?: "forward" | "backward" | "min" | "max" | "mean" | "zero" | "one" | null;
  /** How many nulls in a row `"forward"` and `"backward"` fill. */
  limit?: number | null;
}

type Limit = number | null | { limit?: number | null };

const isComputed = (given: unknown) => given instanceof ExprCore || given instanceof SeriesCore;

/** Operators, casts, nulls and replacement. */
export class Operators<Name extends string, Value> extends ExprCore<Name, Value> {
  /** The sum. Strings are joined, and whole numbers wrap around. */
  add(other: IntoExpr): Expr<Name, Value> {
    return this.call("add", [other]);
  }
  /** The difference. Of two dates or times it is a duration. */
  sub(other: IntoExpr): Expr<Name, Value> {
    return this.call("sub", [other]);
  }
  /** The product. */
  mul(other: IntoExpr): Expr<Name, Value> {
    return this.call("mul", [other]);
  }
  /** The quotient, which is a float also for whole numbers. */
  truediv(other: IntoExpr): Expr<Name, Value> {
    return this.call("truediv", [other]);
  }
  /** The quotient, rounded down. A whole number divided by zero is null. */
  floordiv(other: IntoExpr): Expr<Name, Value> {
    return this.call("floordiv", [other]);
  }
  /** The quotient, rounded toward zero. */
  truncdiv(other: IntoExpr): Expr<Name, Value> {
    return this.call("truncdiv", [other]);
  }
  /** What remains after `floordiv`, with the sign of the divisor. */
  mod(other: IntoExpr): Expr<Name, Value> {
    return this.call("mod", [other]);
  }
  /** The power. A whole number takes no negative whole exponent. */
  pow(exponent: IntoExpr): Expr<Name, number> {
    return this.call("pow", [input(exponent)]);
  }
  /** The value with the opposite sign. */
  neg(): Expr<Name, Value> {
    return this.call("neg");
  }

  /** Whether the values are equal. NaN equals NaN, and a null gives null. */
  eq(other: IntoExpr): Expr<Name, boolean> {
    return this.call("eq", [other]);
  }
  /** Whether the values differ. A null gives null. */
  ne(other: IntoExpr): Expr<Name, boolean> {
    return this.call("ne", [other]);
  }
  /** As `eq`, but null equals null and differs from all else. */
  eqMissing(other: IntoExpr): Expr<Name, boolean> {
    return this.call("eqMissing", [other]);
  }
  /** As `ne`, but null equals null and differs from all else. */
  neMissing(other: IntoExpr): Expr<Name, boolean> {
    return this.call("neMissing", [other]);
  }
  /** Whether this is less than the other. NaN is the largest number. */
  lt(other: IntoExpr): Expr<Name, boolean> {
    return this.call("lt", [other]);
  }
  /** Whether this is at most the other. */
  le(other: IntoExpr): Expr<Name, boolean> {
    return this.call("le", [other]);
  }
  /** Whether this is greater than the other. NaN is the largest number. */
  gt(other: IntoExpr): Expr<Name, boolean> {
    return this.call("gt", [other]);
  }
  /** Whether this is at least the other. */
  ge(other: IntoExpr): Expr<Name, boolean> {
    return this.call("ge", [other]);
  }

  /** True where all are true, false where any is false, and else null. Whole numbers are combined bit by bit. */
  and(...others: IntoExpr[]): Expr<Name, Value> {
    return this.#chain("and", others);
  }
  /** True where any is true, false where all are false, and else null. Whole numbers are combined bit by bit. */
  or(...others: IntoExpr[]): Expr<Name, Value> {
    return this.#chain("or", others);
  }
  /** True where exactly one of the two is. Whole numbers are combined bit by bit. */
  xor(other: IntoExpr): Expr<Name, Value> {
    return this.call("xor", [other]);
  }
  /** The opposite of a boolean, or a whole number with its bits flipped. */
  not(): Expr<Name, Value> {
    return this.call("not");
  }

  #chain(op: string, others: readonly IntoExpr[]): Expr<Name, Value> {
    return expression(others.reduce((left, right) => node(op, [left, valueNode(right)]), this.node));
  }

  /** Whether each value lies between the bounds, which by default count. A string names a column. */
  isBetween(lowerBound: IntoExpr, upperBound: IntoExpr, closed?: Closed | { closed?: Closed }): Expr<Name, boolean> {
    const inputs = { lowerBound: column(), upperBound: column() };
    return method(this, "isBetween", "lowerBound upperBound closed", [lowerBound, upperBound, closed], { inputs });
  }

  /** Whether two numbers differ by at most `absTol`, or by `relTol` (1e-9) times the larger. */
  isClose(other: IntoExpr, options?: { absTol?: number; relTol?: number; nansEqual?: boolean }): Expr<Name, boolean> {
    return method(this, "isClose", "other; absTol relTol nansEqual", [other, options], { inputs: { other: column() } });
  }

  /** Whether each value is among these, among those of another column, or in the list of its own row. */
  isIn(other: IntoExpr | ReadonlySet<Literal>, options?: { nullsEqual?: boolean }): Expr<Name, boolean> {
    const members = other instanceof Set ? [...other] : other;
    const op = Array.isArray(members) || this.node.op === "literal" ? "isIn" : "isInColumn";
    return method(this, "isIn", "other; nullsEqual", [members, options], { op, inputs: { other: column() } });
  }

  /** The values in another type. One that does not fit is an error, or null unless `strict`. */
  cast<Result>(dtype: DataType<Result>, options?: { strict?: boolean; wrapNumerical?: boolean }): Expr<Name, Result> {
    return method(this, "cast", "dtype; strict wrapNumerical", [dtype, options]);
  }

  /** The numbers that dates, times, decimals and categories are stored as. */
  toPhysical(): Expr<Name, unknown> {
    return this.call("toPhysical");
  }

  /** The same bits, read as another number of the same width. */
  reinterpret(options: { signed?: boolean | null; dtype?: DataType | null }): Expr<Name, number> {
    return method(this, "reinterpret", "; signed dtype", [options]);
  }

  /** A 64-bit hash of each value. It may change between versions. */
  hash(seed?: number | { seed?: number }): Expr<Name, number> {
    return method(this, "hash", "seed", [seed]);
  }

  /** Whether each value is null. NaN is not. */
  isNull(): Expr<Name, boolean> {
    return this.call("isNull");
  }
  /** Whether each value is other than null. */
  isNotNull(): Expr<Name, boolean> {
    return this.call("isNotNull");
  }
  /** Whether each number is NaN. A null gives null. */
  isNan(): Expr<Name, boolean> {
    return this.call("isNan");
  }
  /** Whether each number is other than NaN. A null gives null. */
  isNotNan(): Expr<Name, boolean> {
    return this.call("isNotNan");
  }
  /** Whether each number is neither infinite nor NaN. */
  isFinite(): Expr<Name, boolean> {
    return this.call("isFinite");
  }
  /** Whether each number is infinite. */
  isInfinite(): Expr<Name, boolean> {
    return this.call("isInfinite");
  }
  /** The values that are not null. */
  dropNulls(): Expr<Name, Value> {
    return this.call("dropNulls");
  }
  /** The values that are not NaN. Nulls stay. */
  dropNans(): Expr<Name, Value> {
    return this.call("dropNans");
  }
  /** Puts a value, which may be null, in place of each NaN. */
  fillNan(value: IntoExpr): Expr<Name, Value> {
    return this.call("fillNan", [value]);
  }

  /** Puts a value in place of each null, or one that a `strategy` finds. */
  fillNull(
    value?: IntoExpr | FillNullOptions,
    strategy?: FillNullOptions["strategy"] | FillNullOptions,
    limit?: Limit,
  ): Expr<Name, Value> {
    const given = bind<FillNullOptions>("fillNull", "value strategy limit", [value, strategy, limit]);
    if ((given.value == null) === (given.strategy == null)) {
      throw wrongValue("`fillNull` takes exactly one of `value` and `strategy`.");
    }
    if (given.limit != null && given.strategy !== "forward" && given.strategy !== "backward") {
      throw wrongValue('`limit` is only for the strategies "forward" and "backward".');
    }
    return given.value == null ? this.call("fillNullBy", [], { ...given }) : this.call("fillNull", [given.value]);
  }

  /** Fills each null with the last value before it, for at most `limit` nulls in a row. */
  forwardFill(limit?: Limit): Expr<Name, Value> {
    return method(this, "forwardFill", "limit", [limit], { op: "fillNullBy", options: { strategy: "forward" } });
  }

  /** Fills each null with the next value after it, for at most `limit` nulls in a row. */
  backwardFill(limit?: Limit): Expr<Name, Value> {
    return method(this, "backwardFill", "limit", [limit], { op: "fillNullBy", options: { strategy: "backward" } });
  }

  /** Fills the nulls between values, along a line or with the nearer one. */
  interpolate(how?: "linear" | "nearest" | { method?: "linear" | "nearest" }): Expr<Name, Value> {
    return method(this, "interpolate", "method", [how]);
  }

  /** Fills the nulls between values along a line, on which `by` places the rows. */
  interpolateBy(by: IntoExpr): Expr<Name, number> {
    return this.call("interpolateBy", [input(by)]);
  }

  /** Replaces some values by others of the same type. Give a mapping, or the old values and the new ones. */
  replace(old: IntoExpr | Replacements, replacement?: IntoExpr | { new?: IntoExpr }): Expr<Name, Value> {
    return this.#replace(bind("replace", "old{} new", [old, replacement]), false);
  }

  /** Maps every value to another, of any type. One that has no replacement is an error, or becomes `default`. */
  replaceStrict(
    old: IntoExpr | Replacements,
    replacement?: IntoExpr | ReplaceStrictOptions,
    options?: ReplaceStrictOptions,
  ): Expr<Name, unknown> {
    return this.#replace(bind("replaceStrict", "old{} new; default returnDtype", [old, replacement, options]), true);
  }

  #replace<Result>(given: ReplaceStrictOptions & { old?: unknown }, strict: boolean): Expr<Name, Result> {
    const sides = given.new === undefined ? entriesOf(given.old) : [given.old, given.new];
    if (!sides) throw wrongType("Give the new values too, or one mapping from old values to new ones.");
    const computes = sides.some(isComputed);
    // One number keeps the narrow type of a literal, as it would not inside a list.
    const toList = (side: unknown) => (Array.isArray(side) ? valueNode(side) : node("list", [valueNode(side)]));
    const inputs = sides.map((side) => (isComputed(side) ? inputNode(side) : toList(side)));
    if (given.default !== undefined) inputs.push(valueNode(given.default));
    const definition = { name: "replace", op: computes ? "replaceColumn" : "replace" };
    return expression(build(definition, [this.node, ...inputs], { strict, returnDtype: given.returnDtype }));
  }

  /** `add`, as nodejs-polars spells it. */
  plus(other: IntoExpr): Expr<Name, Value> {
    return this.add(other);
  }
  /** `sub`, as nodejs-polars spells it. */
  minus(other: IntoExpr): Expr<Name, Value> {
    return this.sub(other);
  }
  /** `mul`, as nodejs-polars spells it. */
  multiplyBy(other: IntoExpr): Expr<Name, Value> {
    return this.mul(other);
  }
  /** `truediv`, as nodejs-polars spells it. */
  div(other: IntoExpr): Expr<Name, Value> {
    return this.truediv(other);
  }
  /** `truediv`, as nodejs-polars spells it. */
  divideBy(other: IntoExpr): Expr<Name, Value> {
    return this.truediv(other);
  }
  /** `mod`, as nodejs-polars spells it. */
  modulo(other: IntoExpr): Expr<Name, Value> {
    return this.mod(other);
  }
  /** `mod`, as nodejs-polars spells it. */
  rem(other: IntoExpr): Expr<Name, Value> {
    return this.mod(other);
  }
  /** `eq`, as nodejs-polars spells it. */
  equals(other: IntoExpr): Expr<Name, boolean> {
    return this.eq(other);
  }
  /** `ne`, as nodejs-polars spells it. */
  neq(other: IntoExpr): Expr<Name, boolean> {
    return this.ne(other);
  }
  /** `ne`, as nodejs-polars spells it. */
  notEquals(other: IntoExpr): Expr<Name, boolean> {
    return this.ne(other);
  }
  /** `lt`, as nodejs-polars spells it. */
  lessThan(other: IntoExpr): Expr<Name, boolean> {
    return this.lt(other);
  }
  /** `le`, as nodejs-polars spells it. */
  ltEq(other: IntoExpr): Expr<Name, boolean> {
    return this.le(other);
  }
  /** `le`, as nodejs-polars spells it. */
  lessThanEquals(other: IntoExpr): Expr<Name, boolean> {
    return this.le(other);
  }
  /** `gt`, as nodejs-polars spells it. */
  greaterThan(other: IntoExpr): Expr<Name, boolean> {
    return this.gt(other);
  }
  /** `ge`, as nodejs-polars spells it. */
  gtEq(other: IntoExpr): Expr<Name, boolean> {
    return this.ge(other);
  }
  /** `ge`, as nodejs-polars spells it. */
  greaterThanEquals(other: IntoExpr): Expr<Name, boolean> {
    return this.ge(other);
  }
}
