// Functions that make several rows, or several columns, out of one row.

import { type Many, many } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { Computed, ValueOf } from "../typing/columns.js";
import { call, callWith } from "./call.js";

/** A row for each element of an array (`col`) or entry of a map (`key`, `value`). */
export const explode = <C extends ColumnOrName>(col: C): Column<Computed<"element", ValueOf<C>>> =>
  call("explode", col);

/** Like `explode`, with a row of nulls for a null or empty input. */
export const explode_outer = <C extends ColumnOrName>(col: C): Column<Computed<"element", ValueOf<C>>> =>
  call("explode_outer", col);

/** Like `explode`, with each element's index from 0 (`pos`) in front. */
export const posexplode = (col: ColumnOrName): Column => call("posexplode", col);

/** Like `posexplode`, with a row of nulls for a null or empty input. */
export const posexplode_outer = (col: ColumnOrName): Column => call("posexplode_outer", col);

/** A row for each struct of an array, with its fields as columns. */
export const inline = (col: ColumnOrName): Column => call("inline", col);

/** Like `inline`, with a row of nulls for a null or empty input. */
export const inline_outer = (col: ColumnOrName): Column => call("inline_outer", col);

/** Deals the values after the first into as many rows as the first says. */
export const stack = (...cols: Many<ColumnOrName>): Column => callWith("stack", many(cols));
