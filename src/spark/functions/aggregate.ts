// Functions that reduce a group, or a window's frame, to one value.

import { type Many, many } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { CallName, Computed, ValueOf } from "../typing/columns.js";
import type { Double, Int, Long } from "../typing/values.js";
import { call, callDistinct, callWith, constant, double } from "./call.js";

/** How many values are not null; `count("*")` counts rows. */
export const count = <C extends ColumnOrName>(col: C): Column<Long, CallName<"count", C>> => call("count", col);

/** How many different combinations of the columns have no null. */
export const count_distinct = (col: ColumnOrName, ...cols: Many<ColumnOrName>): Column<Long> =>
  callDistinct("count", col, ...many(cols));

/** Another name for `count_distinct`. */
export const countDistinct = count_distinct;

/** An estimate of how many different values there are, with `rsd` as its relative standard deviation. */
export const approx_count_distinct = (col: ColumnOrName, rsd?: number): Column<Long> =>
  call("approx_count_distinct", col, double(rsd));

/** Spark 2's name for `approx_count_distinct`. */
export const approxCountDistinct = approx_count_distinct;

/** How many values are true. */
export const count_if = (col: ColumnOrName): Column<Long> => call("count_if", col);

/** The sum; null if there is no value. */
export const sum = <C extends ColumnOrName>(col: C): Column<Computed<"sum", ValueOf<C>>, CallName<"sum", C>> =>
  call("sum", col);

/** The sum of the different values. */
export const sum_distinct = <C extends ColumnOrName>(col: C): Column<Computed<"sum", ValueOf<C>>> =>
  callDistinct("sum", col);

/** Spark 2's name for `sum_distinct`. */
export const sumDistinct = sum_distinct;

/** The sum, or null on overflow. */
export const try_sum = <C extends ColumnOrName>(col: C): Column<Computed<"sum", ValueOf<C>>> => call("try_sum", col);

/** The arithmetic mean. */
export const avg = <C extends ColumnOrName>(col: C): Column<Computed<"average", ValueOf<C>>, CallName<"avg", C>> =>
  call("avg", col);

/** Another name for `avg`. */
export const mean = avg;

/** The arithmetic mean, or null on overflow. */
export const try_avg = <C extends ColumnOrName>(col: C): Column<Computed<"average", ValueOf<C>>> =>
  call("try_avg", col);

/** The product, as a double. */
export const product = (col: ColumnOrName): Column<Double | null> => call("product", col);

/** The least value. */
export const min = <C extends ColumnOrName>(col: C): Column<Computed<"same", ValueOf<C>>, CallName<"min", C>> =>
  call("min", col);

/** The greatest value. */
export const max = <C extends ColumnOrName>(col: C): Column<Computed<"same", ValueOf<C>>, CallName<"max", C>> =>
  call("max", col);

/** The value of `col` in the row with the least `ord`; with `k`, an array from the `k` least. */
export const min_by = <C extends ColumnOrName, K extends number | undefined = undefined>(
  col: C,
  ord: ColumnOrName,
  k?: K,
): Ranked<C, K> => call("min_by", col, ord, constant(k));

/** The value of `col` in the row with the greatest `ord`; with `k`, an array from the `k` greatest. */
export const max_by = <C extends ColumnOrName, K extends number | undefined = undefined>(
  col: C,
  ord: ColumnOrName,
  k?: K,
): Ranked<C, K> => call("max_by", col, ord, constant(k));

type Ranked<C, K> = Column<K extends undefined ? Computed<"same", ValueOf<C>> : unknown[] | null>;

/** The first value, or the first that is not null. */
export const first = <C extends ColumnOrName>(col: C, ignorenulls?: boolean): Column<Computed<"same", ValueOf<C>>> =>
  call("first", col, constant(ignorenulls ?? false));

/** The last value, or the last that is not null. */
export const last = <C extends ColumnOrName>(col: C, ignorenulls?: boolean): Column<Computed<"same", ValueOf<C>>> =>
  call("last", col, constant(ignorenulls ?? false));

/** `first`, under its SQL name. */
export const first_value = <C extends ColumnOrName>(
  col: C,
  ignoreNulls?: boolean | Column,
): Column<Computed<"same", ValueOf<C>>> => call("first_value", col, constant(ignoreNulls));

/** `last`, under its SQL name. */
export const last_value = <C extends ColumnOrName>(
  col: C,
  ignoreNulls?: boolean | Column,
): Column<Computed<"same", ValueOf<C>>> => call("last_value", col, constant(ignoreNulls));

/** Some value of the group. */
export const any_value = <C extends ColumnOrName>(
  col: C,
  ignoreNulls?: boolean | Column,
): Column<Computed<"same", ValueOf<C>>> => call("any_value", col, constant(ignoreNulls));

/** The most frequent value; with `deterministic`, the least of those that tie. */
export const mode = <C extends ColumnOrName>(col: C, deterministic?: boolean): Column<Computed<"same", ValueOf<C>>> =>
  call("mode", col, constant(deterministic ?? false));

/** Whether all values are true. */
export const every = (col: ColumnOrName): Column<boolean | null> => call("every", col);

/** The same as `every`. */
export const bool_and = (col: ColumnOrName): Column<boolean | null> => call("bool_and", col);

/** Whether any value is true. */
export const some = (col: ColumnOrName): Column<boolean | null> => call("some", col);

/** The same as `some`. */
export const bool_or = (col: ColumnOrName): Column<boolean | null> => call("bool_or", col);

/** The values that are not null, as an array. */
export const collect_list = <C extends ColumnOrName>(col: C): Column<Computed<"list", ValueOf<C>>> =>
  call("collect_list", col);

/** The same as `collect_list`. */
export const array_agg = <C extends ColumnOrName>(col: C): Column<Computed<"list", ValueOf<C>>> =>
  call("array_agg", col);

/** The different values that are not null, as an array in no promised order. */
export const collect_set = <C extends ColumnOrName>(col: C): Column<Computed<"list", ValueOf<C>>> =>
  call("collect_set", col);

/** The different elements of all the arrays, in no promised order. */
export const collect_union = (col: ColumnOrName): Column<unknown[] | null> => call("collect_union", col);

/** The strings or binary values that are not null, joined by a delimiter. */
export const listagg = (col: ColumnOrName, delimiter?: Delimiter): Joined => call("listagg", col, constant(delimiter));

/** `listagg` of the different values. */
export const listagg_distinct = (col: ColumnOrName, delimiter?: Delimiter): Joined =>
  callDistinct("listagg", col, constant(delimiter));

/** The same as `listagg`. */
export const string_agg = (col: ColumnOrName, delimiter?: Delimiter): Joined =>
  call("string_agg", col, constant(delimiter));

/** The same as `listagg_distinct`. */
export const string_agg_distinct = (col: ColumnOrName, delimiter?: Delimiter): Joined =>
  callDistinct("string_agg", col, constant(delimiter));

type Delimiter = string | Uint8Array | Column;
type Joined = Column<string | Uint8Array | null>;

/** In a cube or a rollup: 1 where this key is aggregated away, else 0. */
export const grouping = (col: ColumnOrName): Column<Int> => call("grouping", col);

/** In a cube or a rollup: the `grouping` of every key, as the bits of one number. */
export const grouping_id = (...cols: Many<ColumnOrName>): Column<Long> => callWith("grouping_id", many(cols));
