// Functions that apply an arrow function, over columns, to each element of an array or a map.

import type { Column, ColumnOrName } from "../column.js";
import type { Computed, ValueOf } from "../typing/columns.js";
import { call, lambda } from "./call.js";

type Unary = (x: Column) => Column;
type Binary = (x: Column, y: Column) => Column;
type Ternary = (x: Column, y: Column, z: Column) => Column;

/** Maps each element, with its index from 0 if `f` takes two parameters. */
export const transform = (col: ColumnOrName, f: Binary): Column<unknown[] | null> => call("transform", col, lambda(f));

/** Keeps the elements for which `f` holds. A second parameter is the index from 0. */
export const filter = <C extends ColumnOrName>(col: C, f: Binary): Column<Computed<"collection", ValueOf<C>>> =>
  call("filter", col, lambda(f));

/** Whether `f` holds for any element. */
export const exists = (col: ColumnOrName, f: Unary): Column<boolean | null> => call("exists", col, lambda(f));

/** Whether `f` holds for every element. */
export const forall = (col: ColumnOrName, f: Unary): Column<boolean | null> => call("forall", col, lambda(f));

/** Folds the elements into the initial value with `merge(total, element)`, then applies `finish`. */
export const aggregate = (col: ColumnOrName, initialValue: ColumnOrName, merge: Binary, finish?: Unary): Column =>
  call("aggregate", col, initialValue, lambda(merge), finish && lambda(finish));

/** The same as `aggregate`. */
export const reduce = (col: ColumnOrName, initialValue: ColumnOrName, merge: Binary, finish?: Unary): Column =>
  call("reduce", col, initialValue, lambda(merge), finish && lambda(finish));

/** Combines two arrays element by element, padding the shorter with nulls. */
export const zip_with = (left: ColumnOrName, right: ColumnOrName, f: Binary): Column<unknown[] | null> =>
  call("zip_with", left, right, lambda(f));

/** Sorts ascending with nulls last, or by a comparator that gives a negative number, zero or a positive one. */
export const array_sort = <C extends ColumnOrName>(
  col: C,
  comparator?: Binary,
): Column<Computed<"collection", ValueOf<C>>> => call("array_sort", col, comparator && lambda(comparator));

/** Replaces each key of a map by `f(key, value)`. */
export const transform_keys = (col: ColumnOrName, f: Binary): Column => call("transform_keys", col, lambda(f, 2));

/** Replaces each value of a map by `f(key, value)`. */
export const transform_values = (col: ColumnOrName, f: Binary): Column => call("transform_values", col, lambda(f, 2));

/** Keeps the entries for which `f(key, value)` holds. */
export const map_filter = <C extends ColumnOrName>(col: C, f: Binary): Column<Computed<"same", ValueOf<C>>> =>
  call("map_filter", col, lambda(f, 2));

/** Merges two maps, with `f(key, value1, value2)` as the value for each key of either. */
export const map_zip_with = (col1: ColumnOrName, col2: ColumnOrName, f: Ternary): Column =>
  call("map_zip_with", col1, col2, lambda(f, 3));
