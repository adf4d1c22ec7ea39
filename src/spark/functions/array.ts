// Arrays.

import { type Many, many } from "../arguments.js";
import type { Column, ColumnOrName, Operand } from "../column.js";
import type { Computed, Spread, ValueOf } from "../typing/columns.js";
import type { AnyRow, Double, Int, Long } from "../typing/values.js";
import { call, callWith, constant, numberOrColumn, seedOrRandom } from "./call.js";
import { lit } from "./column.js";

/** An array of the columns. */
export const array = <const C extends Many<ColumnOrName>>(
  ...cols: C
): Column<Computed<"array", ValueOf<Spread<C>[number]>>> => callWith("array", many<ColumnOrName>(cols));

/** An array that holds the value `count` times. */
export const array_repeat = (col: ColumnOrName, count: ColumnOrName | number): Column<unknown[] | null> =>
  call("array_repeat", col, numberOrColumn(count));

/** The numbers, dates or timestamps from `start` up to and including `stop`. */
export const sequence = (start: ColumnOrName, stop: ColumnOrName, step?: ColumnOrName): Column<unknown[] | null> =>
  call("sequence", start, stop, step);

/** The number of elements in an array or entries in a map. */
export const size = (col: ColumnOrName): Column<Int | null> => call("size", col);

/** The same as `size`. */
export const cardinality = (col: ColumnOrName): Column<Int | null> => call("cardinality", col);

/** The number of elements; null for a null array. */
export const array_size = (col: ColumnOrName): Column<Int | null> => call("array_size", col);

/** The element at an index from 0, or null if there is none. */
export const get = <C extends ColumnOrName>(
  col: C,
  index: ColumnOrName | number,
): Column<Computed<"element", ValueOf<C>>> => call("get", col, numberOrColumn(index));

/** The element at a place from 1 (negative from the end), or a map's value for a key. */
export const element_at = <C extends ColumnOrName>(
  col: C,
  extraction: Operand,
): Column<Computed<"element", ValueOf<C>>> => call("element_at", col, lit(extraction));

/** Like `element_at`, with null for a place outside the array. A string names a column. */
export const try_element_at = <C extends ColumnOrName>(
  col: C,
  extraction: ColumnOrName,
): Column<Computed<"element", ValueOf<C>>> => call("try_element_at", col, extraction);

/** `length` elements from `start`, which counts from 1, or from the end if it is negative. */
export const slice = <C extends ColumnOrName>(
  x: C,
  start: ColumnOrName | number,
  length: ColumnOrName | number,
): Column<Computed<"collection", ValueOf<C>>> => call("slice", x, numberOrColumn(start), numberOrColumn(length));

/** Whether the array holds the value. */
export const array_contains = (col: ColumnOrName, value: Operand): Column<boolean | null> =>
  call("array_contains", col, lit(value));

/** Where the value first occurs, from 1, or 0 if it does not. */
export const array_position = (col: ColumnOrName, value: Operand): Column<Long | null> =>
  call("array_position", col, lit(value));

/** Whether two arrays share an element. */
export const arrays_overlap = (a1: ColumnOrName, a2: ColumnOrName): Column<boolean | null> =>
  call("arrays_overlap", a1, a2);

/** The least element. */
export const array_min = <C extends ColumnOrName>(col: C): Column<Computed<"element", ValueOf<C>>> =>
  call("array_min", col);

/** The greatest element. */
export const array_max = <C extends ColumnOrName>(col: C): Column<Computed<"element", ValueOf<C>>> =>
  call("array_max", col);

/** The array with the value at its end. */
export const array_append = (col: ColumnOrName, value: Operand): Column<unknown[] | null> =>
  call("array_append", col, lit(value));

/** The array with the value at its start. */
export const array_prepend = (col: ColumnOrName, value: Operand): Column<unknown[] | null> =>
  call("array_prepend", col, lit(value));

/** The array with the value at a place from 1 (negative from the end), padded with nulls if need be. */
export const array_insert = (arr: ColumnOrName, pos: ColumnOrName | number, value: Operand): Column<unknown[] | null> =>
  call("array_insert", arr, numberOrColumn(pos), lit(value));

/** The array without the elements that equal the value. */
export const array_remove = (col: ColumnOrName, element: Operand): Column<unknown[] | null> =>
  call("array_remove", col, lit(element));

/** The array without its nulls. */
export const array_compact = <C extends ColumnOrName>(col: C): Column<Computed<"collection", ValueOf<C>>> =>
  call("array_compact", col);

/** The array without repeats. */
export const array_distinct = <C extends ColumnOrName>(col: C): Column<Computed<"collection", ValueOf<C>>> =>
  call("array_distinct", col);

/** The different elements that are in either array. */
export const array_union = (col1: ColumnOrName, col2: ColumnOrName): Column<unknown[] | null> =>
  call("array_union", col1, col2);

/** The different elements that are in both arrays. */
export const array_intersect = (col1: ColumnOrName, col2: ColumnOrName): Column<unknown[] | null> =>
  call("array_intersect", col1, col2);

/** The different elements of the first array that the second lacks. */
export const array_except = (col1: ColumnOrName, col2: ColumnOrName): Column<unknown[] | null> =>
  call("array_except", col1, col2);

/** The elements joined as text. Nulls are left out unless they have a replacement. */
export const array_join = (col: ColumnOrName, delimiter: string, null_replacement?: string): Column<string | null> =>
  call("array_join", col, constant(delimiter), constant(null_replacement));

/** An array of structs, each with the elements at one index of all the arrays. */
export const arrays_zip = (...cols: Many<ColumnOrName>): Column<(AnyRow | null)[] | null> =>
  callWith("arrays_zip", many(cols));

/** Joins an array of arrays into one. */
export const flatten = <C extends ColumnOrName>(col: C): Column<Computed<"element", ValueOf<C>>> =>
  call("flatten", col);

/** An array or a string, backwards. */
export const reverse = (col: ColumnOrName): Column => call("reverse", col);

/** The array in order, with nulls first when ascending and last when descending. */
export const sort_array = <C extends ColumnOrName>(col: C, asc?: boolean): Column<Computed<"collection", ValueOf<C>>> =>
  call("sort_array", col, constant(asc ?? true));

/** The array in a random order. */
export const shuffle = <C extends ColumnOrName>(
  col: C,
  seed?: number | bigint | Column,
): Column<Computed<"collection", ValueOf<C>>> => call("shuffle", col, seedOrRandom(seed));

/** The dot product of two arrays of floats. */
export const vector_inner_product = (left: ColumnOrName, right: ColumnOrName): Column<Double | null> =>
  call("vector_inner_product", left, right);

/** The cosine of the angle between two arrays of floats. */
export const vector_cosine_similarity = (left: ColumnOrName, right: ColumnOrName): Column<Double | null> =>
  call("vector_cosine_similarity", left, right);

/** The Euclidean distance between two arrays of floats. */
export const vector_l2_distance = (left: ColumnOrName, right: ColumnOrName): Column<Double | null> =>
  call("vector_l2_distance", left, right);

/** The p-norm of an array of floats; by default its Euclidean length. */
export const vector_norm = (vector: ColumnOrName, degree?: ColumnOrName): Column<Double | null> =>
  call("vector_norm", vector, degree);

/** An array of floats, scaled so that its p-norm is 1. */
export const vector_normalize = (vector: ColumnOrName, degree?: ColumnOrName): Column<(Double | null)[] | null> =>
  call("vector_normalize", vector, degree);

/** Aggregate: the sum of arrays of floats, element by element. */
export const vector_sum = (col: ColumnOrName): Column<(Double | null)[] | null> => call("vector_sum", col);

/** Aggregate: the mean of arrays of floats, element by element. */
export const vector_avg = (col: ColumnOrName): Column<(Double | null)[] | null> => call("vector_avg", col);
