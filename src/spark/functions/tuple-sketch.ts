// Tuple sketches: theta sketches that keep a number for each key. `mode` is `sum`, `min`, `max` or `alwaysone`.

import type { Column, ColumnOrName } from "../column.js";
import type { Double, Long } from "../typing/values.js";
import { call, constant } from "./call.js";

/** Aggregate: a tuple sketch of keys, with doubles as their summaries. */
export const tuple_sketch_agg_double = (
  key: ColumnOrName,
  summary: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_sketch_agg_double", key, summary, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** Aggregate: the union of tuple sketches of doubles. */
export const tuple_union_agg_double = (
  col: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_union_agg_double", col, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** Aggregate: the intersection of tuple sketches of doubles. */
export const tuple_intersection_agg_double = (col: ColumnOrName, mode?: string | Column): Column<Uint8Array | null> =>
  call("tuple_intersection_agg_double", col, constant(mode));

/** The union of two tuple sketches of doubles. */
export const tuple_union_double = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_union_double", col1, col2, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** The intersection of two tuple sketches of doubles. */
export const tuple_intersection_double = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  mode?: string | Column,
): Column<Uint8Array | null> => call("tuple_intersection_double", col1, col2, constant(mode));

/** What the first tuple sketch of doubles has and the second lacks. */
export const tuple_difference_double = (col1: ColumnOrName, col2: ColumnOrName): Column<Uint8Array | null> =>
  call("tuple_difference_double", col1, col2);

/** The union of a tuple sketch of doubles and a theta sketch. */
export const tuple_union_theta_double = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_union_theta_double", col1, col2, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** The intersection of a tuple sketch of doubles and a theta sketch. */
export const tuple_intersection_theta_double = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  mode?: string | Column,
): Column<Uint8Array | null> => call("tuple_intersection_theta_double", col1, col2, constant(mode));

/** What a tuple sketch of doubles has and a theta sketch lacks. */
export const tuple_difference_theta_double = (col1: ColumnOrName, col2: ColumnOrName): Column<Uint8Array | null> =>
  call("tuple_difference_theta_double", col1, col2);

/** How many different keys a tuple sketch of doubles has seen, roughly. */
export const tuple_sketch_estimate_double = (col: ColumnOrName): Column<Double | null> =>
  call("tuple_sketch_estimate_double", col);

/** The summaries in a tuple sketch of doubles, combined into one. */
export const tuple_sketch_summary_double = (col: ColumnOrName, mode?: string | Column): Column<Double | null> =>
  call("tuple_sketch_summary_double", col, constant(mode));

/** The share of the keys that a tuple sketch of doubles keeps. */
export const tuple_sketch_theta_double = (col: ColumnOrName): Column<Double | null> =>
  call("tuple_sketch_theta_double", col);

/** Aggregate: a tuple sketch of keys, with integers as their summaries. */
export const tuple_sketch_agg_integer = (
  key: ColumnOrName,
  summary: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_sketch_agg_integer", key, summary, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** Aggregate: the union of tuple sketches of integers. */
export const tuple_union_agg_integer = (
  col: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_union_agg_integer", col, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** Aggregate: the intersection of tuple sketches of integers. */
export const tuple_intersection_agg_integer = (col: ColumnOrName, mode?: string | Column): Column<Uint8Array | null> =>
  call("tuple_intersection_agg_integer", col, constant(mode));

/** The union of two tuple sketches of integers. */
export const tuple_union_integer = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_union_integer", col1, col2, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** The intersection of two tuple sketches of integers. */
export const tuple_intersection_integer = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  mode?: string | Column,
): Column<Uint8Array | null> => call("tuple_intersection_integer", col1, col2, constant(mode));

/** What the first tuple sketch of integers has and the second lacks. */
export const tuple_difference_integer = (col1: ColumnOrName, col2: ColumnOrName): Column<Uint8Array | null> =>
  call("tuple_difference_integer", col1, col2);

/** The union of a tuple sketch of integers and a theta sketch. */
export const tuple_union_theta_integer = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  lgNomEntries?: number | Column,
  mode?: string | Column,
): Column<Uint8Array | null> =>
  call("tuple_union_theta_integer", col1, col2, constant(lgNomEntries ?? 12), constant(mode ?? "sum"));

/** The intersection of a tuple sketch of integers and a theta sketch. */
export const tuple_intersection_theta_integer = (
  col1: ColumnOrName,
  col2: ColumnOrName,
  mode?: string | Column,
): Column<Uint8Array | null> => call("tuple_intersection_theta_integer", col1, col2, constant(mode));

/** What a tuple sketch of integers has and a theta sketch lacks. */
export const tuple_difference_theta_integer = (col1: ColumnOrName, col2: ColumnOrName): Column<Uint8Array | null> =>
  call("tuple_difference_theta_integer", col1, col2);

/** How many different keys a tuple sketch of integers has seen, roughly. */
export const tuple_sketch_estimate_integer = (col: ColumnOrName): Column<Double | null> =>
  call("tuple_sketch_estimate_integer", col);

/** The summaries in a tuple sketch of integers, combined into one. */
export const tuple_sketch_summary_integer = (col: ColumnOrName, mode?: string | Column): Column<Long | null> =>
  call("tuple_sketch_summary_integer", col, constant(mode));

/** The share of the keys that a tuple sketch of integers keeps. */
export const tuple_sketch_theta_integer = (col: ColumnOrName): Column<Double | null> =>
  call("tuple_sketch_theta_integer", col);
