// Angles, in radians unless a name says otherwise.

import type { Column, ColumnOrName } from "../column.js";
import type { Double } from "../typing/values.js";
import { call, numberOrColumn } from "./call.js";

/** The number π. */
export const pi = (): Column<Double> => call("pi");

/** The sine. */
export const sin = (col: ColumnOrName): Column<Double | null> => call("sin", col);

/** The cosine. */
export const cos = (col: ColumnOrName): Column<Double | null> => call("cos", col);

/** The tangent. */
export const tan = (col: ColumnOrName): Column<Double | null> => call("tan", col);

/** The cotangent. */
export const cot = (col: ColumnOrName): Column<Double | null> => call("cot", col);

/** The secant. */
export const sec = (col: ColumnOrName): Column<Double | null> => call("sec", col);

/** The cosecant. */
export const csc = (col: ColumnOrName): Column<Double | null> => call("csc", col);

/** The inverse sine. */
export const asin = (col: ColumnOrName): Column<Double | null> => call("asin", col);

/** The inverse cosine. */
export const acos = (col: ColumnOrName): Column<Double | null> => call("acos", col);

/** The inverse tangent. */
export const atan = (col: ColumnOrName): Column<Double | null> => call("atan", col);

/** The angle of the point whose y is `col1` and whose x is `col2`. */
export const atan2 = (col1: ColumnOrName | number, col2: ColumnOrName | number): Column<Double | null> =>
  call("atan2", numberOrColumn(col1), numberOrColumn(col2));

/** The hyperbolic sine. */
export const sinh = (col: ColumnOrName): Column<Double | null> => call("sinh", col);

/** The hyperbolic cosine. */
export const cosh = (col: ColumnOrName): Column<Double | null> => call("cosh", col);

/** The hyperbolic tangent. */
export const tanh = (col: ColumnOrName): Column<Double | null> => call("tanh", col);

/** The inverse hyperbolic sine. */
export const asinh = (col: ColumnOrName): Column<Double | null> => call("asinh", col);

/** The inverse hyperbolic cosine. */
export const acosh = (col: ColumnOrName): Column<Double | null> => call("acosh", col);

/** The inverse hyperbolic tangent. */
export const atanh = (col: ColumnOrName): Column<Double | null> => call("atanh", col);

/** Converts radians to degrees. */
export const degrees = (col: ColumnOrName): Column<Double | null> => call("degrees", col);

/** Converts degrees to radians. */
export const radians = (col: ColumnOrName): Column<Double | null> => call("radians", col);

/** Spark 2's name for `degrees`. */
export const toDegrees = degrees;

/** Spark 2's name for `radians`. */
export const toRadians = radians;
