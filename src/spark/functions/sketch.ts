// Sketches: small binary summaries that can be merged, and that estimate counts and quantiles.

import type { Column, ColumnOrName } from "../column.js";
import type { Long } from "../typing/values.js";
import { call, constant, double, seedOrRandom } from "./call.js";

/** Aggregate: a count-min sketch of how often each value occurs, with a relative error and a confidence. */
export const count_min_sketch = (
  col: ColumnOrName,
  eps: number | Column,
  confidence: number | Column,
  seed?: number | bigint | Column,
): Column<Uint8Array | null> => call("count_min_sketch", col, double(eps), double(confidence), seedOrRandom(seed));

/** Aggregate: a HyperLogLog sketch of the values, with 2 to the `lgConfigK` buckets. */
export const hll_sketch_agg = (col: ColumnOrName, lgConfigK?: number | Column): Column<Uint8Array | null> =>
  call("hll_sketch_agg", col, constant(lgConfigK));

/** Aggregate: the union of HyperLogLog sketches. */
export const hll_union_agg = (
  col: ColumnOrName,
  allowDifferentLgConfigK?: boolean | Column,
): Column<Uint8Array | null> => call("hll_union_agg", col, constant(allowDifferentLgConfigK));

/** The union of two HyperLogLog sketches. */
export const hll_union = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  allowDifferentLgConfigK?: boolean,
): Column<Uint8Array | null> => call("hll_union", col1, col2, constant(allowDifferentLgConfigK));

/** How many different values a HyperLogLog sketch has seen, roughly. */
export const hll_sketch_estimate = (col: ColumnOrName): Column<Long | null> => call("hll_sketch_estimate", col);

/** Aggregate: a theta sketch of the values, with 2 to the `lgNomEntries` entries. */
export const theta_sketch_agg = (col: ColumnOrName, lgNomEntries?: number | Column): Column<Uint8Array | null> =>
  call("theta_sketch_agg", col, constant(lgNomEntries));

/** Aggregate: the union of theta sketches. */
export const theta_union_agg = (col: ColumnOrName, lgNomEntries?: number | Column): Column<Uint8Array | null> =>
  call("theta_union_agg", col, constant(lgNomEntries));

/** Aggregate: the intersection of theta sketches. */
export const theta_intersection_agg = (col: ColumnOrName): Column<Uint8Array | null> =>
  call("theta_intersection_agg", col);

/** The union of two theta sketches. */
export const theta_union = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  lgNomEntries?: number | Column,
): Column<Uint8Array | null> => call("theta_union", col1, col2, constant(lgNomEntries));

/** The intersection of two theta sketches. */
export const theta_intersection = (col1: ColumnOrName, col2: ColumnOrName): Column<Uint8Array | null> =>
  call("theta_intersection", col1, col2);

/** What the first theta sketch has and the second lacks. */
export const theta_difference = (col1: ColumnOrName, col2: ColumnOrName): Column<Uint8Array | null> =>
  call("theta_difference", col1, col2);

/** How many different values a theta sketch has seen, roughly. */
export const theta_sketch_estimate = (col: ColumnOrName): Column<Long | null> => call("theta_sketch_estimate", col);

/** Aggregate: a KLL sketch of longs, more accurate for a larger `k`. */
export const kll_sketch_agg_bigint = (col: ColumnOrName, k?: number | Column): Column<Uint8Array | null> =>
  call("kll_sketch_agg_bigint", col, constant(k));

/** Aggregate: the merger of KLL sketches of longs. */
export const kll_merge_agg_bigint = (col: ColumnOrName, k?: number | Column): Column<Uint8Array | null> =>
  call("kll_merge_agg_bigint", col, constant(k));

/** The merger of two KLL sketches of longs. */
export const kll_sketch_merge_bigint = (left: ColumnOrName, right: ColumnOrName): Column<Uint8Array | null> =>
  call("kll_sketch_merge_bigint", left, right);

/** How many values a KLL sketch of longs has seen. */
export const kll_sketch_get_n_bigint = (col: ColumnOrName): Column<Long | null> => call("kll_sketch_get_n_bigint", col);

/** The value at a rank from 0 to 1, or at each of an array of ranks, in a KLL sketch of longs. */
export const kll_sketch_get_quantile_bigint = (sketch: ColumnOrName, rank: ColumnOrName): Column =>
  call("kll_sketch_get_quantile_bigint", sketch, rank);

/** The rank from 0 to 1 of a value, or of each of an array of values, in a KLL sketch of longs. */
export const kll_sketch_get_rank_bigint = (sketch: ColumnOrName, quantile: ColumnOrName): Column =>
  call("kll_sketch_get_rank_bigint", sketch, quantile);

/** A description of a KLL sketch of longs. */
export const kll_sketch_to_string_bigint = (col: ColumnOrName): Column<string | null> =>
  call("kll_sketch_to_string_bigint", col);

/** Aggregate: a KLL sketch of floats, more accurate for a larger `k`. */
export const kll_sketch_agg_float = (col: ColumnOrName, k?: number | Column): Column<Uint8Array | null> =>
  call("kll_sketch_agg_float", col, constant(k));

/** Aggregate: the merger of KLL sketches of floats. */
export const kll_merge_agg_float = (col: ColumnOrName, k?: number | Column): Column<Uint8Array | null> =>
  call("kll_merge_agg_float", col, constant(k));

/** The merger of two KLL sketches of floats. */
export const kll_sketch_merge_float = (left: ColumnOrName, right: ColumnOrName): Column<Uint8Array | null> =>
  call("kll_sketch_merge_float", left, right);

/** How many values a KLL sketch of floats has seen. */
export const kll_sketch_get_n_float = (col: ColumnOrName): Column<Long | null> => call("kll_sketch_get_n_float", col);

/** The value at a rank from 0 to 1, or at each of an array of ranks, in a KLL sketch of floats. */
export const kll_sketch_get_quantile_float = (sketch: ColumnOrName, rank: ColumnOrName): Column =>
  call("kll_sketch_get_quantile_float", sketch, rank);

/** The rank from 0 to 1 of a value, or of each of an array of values, in a KLL sketch of floats. */
export const kll_sketch_get_rank_float = (sketch: ColumnOrName, quantile: ColumnOrName): Column =>
  call("kll_sketch_get_rank_float", sketch, quantile);

/** A description of a KLL sketch of floats. */
export const kll_sketch_to_string_float = (col: ColumnOrName): Column<string | null> =>
  call("kll_sketch_to_string_float", col);

/** Aggregate: a KLL sketch of doubles, more accurate for a larger `k`. */
export const kll_sketch_agg_double = (col: ColumnOrName, k?: number | Column): Column<Uint8Array | null> =>
  call("kll_sketch_agg_double", col, constant(k));

/** Aggregate: the merger of KLL sketches of doubles. */
export const kll_merge_agg_double = (col: ColumnOrName, k?: number | Column): Column<Uint8Array | null> =>
  call("kll_merge_agg_double", col, constant(k));

/** The merger of two KLL sketches of doubles. */
export const kll_sketch_merge_double = (left: ColumnOrName, right: ColumnOrName): Column<Uint8Array | null> =>
  call("kll_sketch_merge_double", left, right);

/** How many values a KLL sketch of doubles has seen. */
export const kll_sketch_get_n_double = (col: ColumnOrName): Column<Long | null> => call("kll_sketch_get_n_double", col);

/** The value at a rank from 0 to 1, or at each of an array of ranks, in a KLL sketch of doubles. */
export const kll_sketch_get_quantile_double = (sketch: ColumnOrName, rank: ColumnOrName): Column =>
  call("kll_sketch_get_quantile_double", sketch, rank);

/** The rank from 0 to 1 of a value, or of each of an array of values, in a KLL sketch of doubles. */
export const kll_sketch_get_rank_double = (sketch: ColumnOrName, quantile: ColumnOrName): Column =>
  call("kll_sketch_get_rank_double", sketch, quantile);

/** A description of a KLL sketch of doubles. */
export const kll_sketch_to_string_double = (col: ColumnOrName): Column<string | null> =>
  call("kll_sketch_to_string_double", col);
