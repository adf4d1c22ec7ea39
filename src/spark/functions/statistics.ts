// Aggregates that describe a distribution, or how two columns relate.

import type { Column, ColumnOrName } from "../column.js";
import type { Computed, ValueOf } from "../typing/columns.js";
import type { AnyRow, Double, Long } from "../typing/values.js";
import { call, constant } from "./call.js";

/** The standard deviation of a sample. */
export const stddev = (col: ColumnOrName): Column<Double | null> => call("stddev", col);

/** The same as `stddev`. */
export const std = (col: ColumnOrName): Column<Double | null> => call("std", col);

/** The same as `stddev`. */
export const stddev_samp = (col: ColumnOrName): Column<Double | null> => call("stddev_samp", col);

/** The standard deviation of a whole population. */
export const stddev_pop = (col: ColumnOrName): Column<Double | null> => call("stddev_pop", col);

/** The variance of a sample. */
export const variance = (col: ColumnOrName): Column<Double | null> => call("variance", col);

/** The same as `variance`. */
export const var_samp = (col: ColumnOrName): Column<Double | null> => call("var_samp", col);

/** The variance of a whole population. */
export const var_pop = (col: ColumnOrName): Column<Double | null> => call("var_pop", col);

/** How lopsided the distribution is. */
export const skewness = (col: ColumnOrName): Column<Double | null> => call("skewness", col);

/** How much heavier the tails are than a normal distribution's. */
export const kurtosis = (col: ColumnOrName): Column<Double | null> => call("kurtosis", col);

/** The middle value, interpolated where there are two. */
export const median = <C extends ColumnOrName>(col: C): Column<Computed<"median", ValueOf<C>>> => call("median", col);

/** The exact, interpolated value at a fraction from 0 to 1, or an array for several fractions. */
export const percentile = (
  col: ColumnOrName,
  percentage: number | readonly number[] | Column,
  frequency?: number | Column,
): Column => call("percentile", col, constant(percentage), constant(frequency ?? 1));

/** A value of the column whose rank is within `1 / accuracy` of the fraction, or an array for several. */
export const percentile_approx = (
  col: ColumnOrName,
  percentage: number | readonly number[] | Column,
  accuracy?: number | Column,
): Column => call("percentile_approx", col, constant(percentage), constant(accuracy ?? 10000));

/** The same as `percentile_approx`. */
export const approx_percentile = (
  col: ColumnOrName,
  percentage: number | readonly number[] | Column,
  accuracy?: number | Column,
): Column => call("approx_percentile", col, constant(percentage), constant(accuracy ?? 10000));

/** An approximate histogram: each bin's centre `x` and height `y`. */
export const histogram_numeric = (col: ColumnOrName, nBins: ColumnOrName): Column<(AnyRow | null)[] | null> =>
  call("histogram_numeric", col, nBins);

/** Pearson's correlation coefficient. */
export const corr = (col1: ColumnOrName, col2: ColumnOrName): Column<Double | null> => call("corr", col1, col2);

/** The covariance of a whole population. */
export const covar_pop = (col1: ColumnOrName, col2: ColumnOrName): Column<Double | null> =>
  call("covar_pop", col1, col2);

/** The covariance of a sample. */
export const covar_samp = (col1: ColumnOrName, col2: ColumnOrName): Column<Double | null> =>
  call("covar_samp", col1, col2);

/** How many rows have both values. The other `regr_` functions use only those rows. */
export const regr_count = (y: ColumnOrName, x: ColumnOrName): Column<Long> => call("regr_count", y, x);

/** The mean of `x`. */
export const regr_avgx = (y: ColumnOrName, x: ColumnOrName): Column => call("regr_avgx", y, x);

/** The mean of `y`. */
export const regr_avgy = (y: ColumnOrName, x: ColumnOrName): Column => call("regr_avgy", y, x);

/** The slope of the least-squares line. */
export const regr_slope = (y: ColumnOrName, x: ColumnOrName): Column<Double | null> => call("regr_slope", y, x);

/** Where the least-squares line meets the y axis. */
export const regr_intercept = (y: ColumnOrName, x: ColumnOrName): Column<Double | null> => call("regr_intercept", y, x);

/** The share of the variance of `y` that the least-squares line explains. */
export const regr_r2 = (y: ColumnOrName, x: ColumnOrName): Column<Double | null> => call("regr_r2", y, x);

/** The sum of the squared deviations of `x`. */
export const regr_sxx = (y: ColumnOrName, x: ColumnOrName): Column<Double | null> => call("regr_sxx", y, x);

/** The sum of the squared deviations of `y`. */
export const regr_syy = (y: ColumnOrName, x: ColumnOrName): Column<Double | null> => call("regr_syy", y, x);

/** The sum of the products of the deviations of `x` and `y`. */
export const regr_sxy = (y: ColumnOrName, x: ColumnOrName): Column<Double | null> => call("regr_sxy", y, x);
