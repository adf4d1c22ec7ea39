// Arithmetic, rounding, logarithms and random numbers.

import type { Column, ColumnOrName } from "../column.js";
import type { Computed, ValueOf } from "../typing/columns.js";
import type { Decimal, Double, Long } from "../typing/values.js";
import { call, constant, double, numberOrColumn, seedOrRandom } from "./call.js";

/** The absolute value. */
export const abs = <C extends ColumnOrName>(col: C): Column<Computed<"numeric", ValueOf<C>>> => call("abs", col);

/** The value with its sign reversed. */
export const negative = <C extends ColumnOrName>(col: C): Column<Computed<"numeric", ValueOf<C>>> =>
  call("negative", col);

/** Another name for `negative`. */
export const negate = negative;

/** The value, unchanged. */
export const positive = <C extends ColumnOrName>(col: C): Column<Computed<"numeric", ValueOf<C>>> =>
  call("positive", col);

/** -1.0, 0.0 or 1.0, by the sign of the value. */
export const signum = (col: ColumnOrName): Column<Double | null> => call("signum", col);

/** -1.0, 0.0 or 1.0, by the sign of the value. */
export const sign = (col: ColumnOrName): Column<Double | null> => call("sign", col);

/** The square root; NaN for a negative number. */
export const sqrt = (col: ColumnOrName): Column<Double | null> => call("sqrt", col);

/** The cube root. */
export const cbrt = (col: ColumnOrName): Column<Double | null> => call("cbrt", col);

/** `col1` raised to the power `col2`. */
export const pow = (col1: ColumnOrName | number, col2: ColumnOrName | number): Column<Double | null> =>
  call("power", numberOrColumn(col1), numberOrColumn(col2));

/** Another name for `pow`. */
export const power = pow;

/** The length of the hypotenuse, without overflow in between. */
export const hypot = (col1: ColumnOrName | number, col2: ColumnOrName | number): Column<Double | null> =>
  call("hypot", numberOrColumn(col1), numberOrColumn(col2));

/** Euler's number. */
export const e = (): Column<Double> => call("e");

/** `e` raised to the value. */
export const exp = (col: ColumnOrName): Column<Double | null> => call("exp", col);

/** `exp(col) - 1`, accurate near zero. */
export const expm1 = (col: ColumnOrName): Column<Double | null> => call("expm1", col);

/** The natural logarithm; null unless the value is positive. */
export const ln = (col: ColumnOrName): Column<Double | null> => call("ln", col);

/** The natural logarithm of a column or, as `log(base, col)`, its logarithm to a base. */
export const log = (arg1: ColumnOrName | number, arg2?: ColumnOrName): Column<Double | null> =>
  arg2 == null ? call("ln", arg1) : call("log", typeof arg1 === "number" ? double(arg1) : arg1, arg2);

/** The logarithm to base 2. */
export const log2 = (col: ColumnOrName): Column<Double | null> => call("log2", col);

/** The logarithm to base 10. */
export const log10 = (col: ColumnOrName): Column<Double | null> => call("log10", col);

/** `ln(1 + col)`, accurate near zero. */
export const log1p = (col: ColumnOrName): Column<Double | null> => call("log1p", col);

/** The factorial of 0 to 20; null for any other number. */
export const factorial = (col: ColumnOrName): Column<Long | null> => call("factorial", col);

/** The remainder, which is never negative for a positive divisor. */
export const pmod = (dividend: ColumnOrName | number, divisor: ColumnOrName | number): Column =>
  call("pmod", numberOrColumn(dividend), numberOrColumn(divisor));

/** Rounds up: to a long, or with `scale` to a decimal with that many places. */
export const ceil = <C extends ColumnOrName, Scale extends number | Column | undefined = undefined>(
  col: C,
  scale?: Scale,
): Rounded<C, Scale> => call("ceil", col, constant(scale));

/** `ceil`, under its SQL name. */
export const ceiling = <C extends ColumnOrName, Scale extends number | Column | undefined = undefined>(
  col: C,
  scale?: Scale,
): Rounded<C, Scale> => call("ceiling", col, constant(scale));

/** Rounds down: to a long, or with `scale` to a decimal with that many places. */
export const floor = <C extends ColumnOrName, Scale extends number | Column | undefined = undefined>(
  col: C,
  scale?: Scale,
): Rounded<C, Scale> => call("floor", col, constant(scale));

type Rounded<C, Scale> = Column<Scale extends undefined ? Computed<"whole", ValueOf<C>> : Decimal | null>;

/** Rounds to `scale` places (none by default), with halves going away from zero. */
export const round = <C extends ColumnOrName>(
  col: C,
  scale?: ColumnOrName | number,
): Column<Computed<"numeric", ValueOf<C>>> => call("round", col, numberOrColumn(scale));

/** Rounds to `scale` places (none by default), with halves going to the even neighbour. */
export const bround = <C extends ColumnOrName>(
  col: C,
  scale?: ColumnOrName | number,
): Column<Computed<"numeric", ValueOf<C>>> => call("bround", col, numberOrColumn(scale));

/** The nearest whole number as a double, with halves going to the even neighbour. */
export const rint = (col: ColumnOrName): Column<Double | null> => call("rint", col);

/** Which of `numBucket` equal ranges between `min` and `max` holds the value, counting from 1. */
export const width_bucket = (
  v: ColumnOrName,
  min: ColumnOrName,
  max: ColumnOrName,
  numBucket: ColumnOrName | number,
): Column<Long | null> => call("width_bucket", v, min, max, numberOrColumn(numBucket));

/** The sum, or null on overflow. */
export const try_add = (left: ColumnOrName, right: ColumnOrName): Column => call("try_add", left, right);

/** The difference, or null on overflow. */
export const try_subtract = (left: ColumnOrName, right: ColumnOrName): Column => call("try_subtract", left, right);

/** The product, or null on overflow. */
export const try_multiply = (left: ColumnOrName, right: ColumnOrName): Column => call("try_multiply", left, right);

/** The quotient, or null for a zero divisor. */
export const try_divide = (left: ColumnOrName, right: ColumnOrName): Column => call("try_divide", left, right);

/** The remainder, or null for a zero divisor. */
export const try_mod = (left: ColumnOrName, right: ColumnOrName): Column => call("try_mod", left, right);

/** A long's binary digits. */
export const bin = (col: ColumnOrName): Column<string | null> => call("bin", col);

/** Rewrites a number's digits from one base to another. */
export const conv = (col: ColumnOrName, fromBase: number, toBase: number): Column<string | null> =>
  call("conv", col, constant(fromBase), constant(toBase));

/** A random double from 0 up to 1. The same seed gives the same numbers as Spark. */
export const rand = (seed?: number | bigint): Column<Double> => call("rand", seedOrRandom(seed));

/** Another name for `rand`. */
export const random = rand;

/** A random double from the standard normal distribution. */
export const randn = (seed?: number | bigint): Column<Double> => call("randn", seedOrRandom(seed));

/** A random number between two constants: whole if both are. */
export const uniform = (min: number | Column, max: number | Column, seed?: number | bigint | Column): Column =>
  call("uniform", constant(min), constant(max), seedOrRandom(seed));
