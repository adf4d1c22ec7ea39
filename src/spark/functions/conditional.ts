// Choosing among values, and nulls.

import { invalidValue, type Many, many } from "../arguments.js";
import { type Column, type ColumnOrName, type Operand, requireColumn } from "../column.js";
import type { Computed, OperandOf, Spread, ValueOf } from "../typing/columns.js";
import type { Double } from "../typing/values.js";
import { call, callWith, constant } from "./call.js";
import { lit } from "./column.js";

/** The value where the condition holds, else null. Go on with `.when(…)` and `.otherwise(…)`. */
export const when = <V extends Operand>(condition: Column, value: V): Column<Computed<"case", OperandOf<V>>> =>
  call("when", requireColumn(condition, "condition"), lit(value));

/** The first value that is not null. */
export const coalesce = <const C extends Many<ColumnOrName>>(...cols: C): FirstPresent<Spread<C>> =>
  callWith("coalesce", many<ColumnOrName>(cols));

/** `col2` where `col1` is null, else `col1`. */
export const ifnull = <A extends ColumnOrName, B extends ColumnOrName>(col1: A, col2: B): FirstPresent<[A, B]> =>
  call("ifnull", col1, col2);

/** The same as `ifnull`. */
export const nvl = <A extends ColumnOrName, B extends ColumnOrName>(col1: A, col2: B): FirstPresent<[A, B]> =>
  call("nvl", col1, col2);

type FirstPresent<C extends readonly unknown[]> = Column<
  Computed<"coalesce", ValueOf<C[number]>, C extends readonly [...unknown[], infer Last] ? ValueOf<Last> : null>
>;

/** `col2` where `col1` has a value, else `col3`. */
export const nvl2 = (col1: ColumnOrName, col2: ColumnOrName, col3: ColumnOrName): Column =>
  call("nvl2", col1, col2, col3);

/** Null where the two are equal, else `col1`. */
export const nullif = <C extends ColumnOrName>(col1: C, col2: ColumnOrName): Column<Computed<"same", ValueOf<C>>> =>
  call("nullif", col1, col2);

/** Null for zero, else the value. */
export const nullifzero = <C extends ColumnOrName>(col: C): Column<Computed<"same", ValueOf<C>>> =>
  call("nullifzero", col);

/** Zero for null, else the value. */
export const zeroifnull = <C extends ColumnOrName>(col: C): Column<Computed<"numeric", ValueOf<C>>> =>
  call("zeroifnull", col);

/** `col2` where `col1` is NaN, else `col1`. */
export const nanvl = (col1: ColumnOrName, col2: ColumnOrName): Column<Double | null> => call("nanvl", col1, col2);

/** Whether the value is NaN. */
export const isnan = (col: ColumnOrName): Column<boolean> => call("isnan", col);

/** Whether the value is null. */
export const isnull = (col: ColumnOrName): Column<boolean> => call("isnull", col);

/** Whether the value is not null. */
export const isnotnull = (col: ColumnOrName): Column<boolean> => call("isnotnull", col);

/** Equality in which null equals null. */
export const equal_null = (col1: ColumnOrName, col2: ColumnOrName): Column<boolean> => call("equal_null", col1, col2);

/** The greatest of two or more values, passing over nulls. */
export const greatest = <const C extends Many<ColumnOrName>>(...cols: C): OneOf<C> =>
  callWith("greatest", atLeastTwo("greatest", cols));

/** The least of two or more values, passing over nulls. */
export const least = <const C extends Many<ColumnOrName>>(...cols: C): OneOf<C> =>
  callWith("least", atLeastTwo("least", cols));

type OneOf<C extends readonly unknown[]> = Column<Computed<"case", ValueOf<Spread<C>[number]>>>;

function atLeastTwo(name: string, cols: Many<ColumnOrName>): readonly ColumnOrName[] {
  const columns = many(cols);
  if (columns.length < 2)
    throw invalidValue("WRONG_NUM_COLUMNS", `\`${name}\` needs at least two columns, but got ${columns.length}.`);
  return columns;
}

/** Null where the condition holds; elsewhere the query fails with the message. */
export const assert_true = (col: ColumnOrName, errMsg?: string | Column): Column<null> =>
  call("assert_true", col, constant(errMsg));

/** Fails the query with the message, in any row where it is evaluated. */
export const raise_error = (errMsg: string | Column): Column<null> => call("raise_error", constant(errMsg));
