// Columns from names, values and SQL text; sort orders; calls by name.

import { invalidValue, type Many, many, requireString } from "../arguments.js";
import { Column, type ColumnOrName, expressionOf, operandOf } from "../column.js";
import { requireFrame } from "../frame/core.js";
import type { DataFrame } from "../frame/dataframe.js";
import { typedLiteral } from "../literal.js";
import { type DataType, typeSpec } from "../types/data-type.js";
import type { LastPart, OperandOf, ValueOf } from "../typing/columns.js";
import type { Parsed } from "../typing/ddl.js";
import type { NullIn } from "../typing/values.js";
import { callWith } from "./call.js";

/** The column with this name. Dots reach into structs or name a table, and backticks quote a part. */
export const col = <const Name extends string>(col: Name): Column<ValueOf<Name>, LastPart<Name>> =>
  new Column(expressionOf(requireString(col, "col")));

/** Another name for `col`. */
export const column = col;

/** A constant. A whole number is an int, or a long if it does not fit; any other number is a double. */
export function lit<V>(value: V): Column<OperandOf<V>>;
/** A constant of a given type: `lit(2, "double")`, `lit("2020-01-31", "date")`. */
export function lit<V, const Type extends string | DataType>(
  value: V,
  type: Type,
): Column<Exclude<Parsed<Type>, null> | NullIn<V>>;
export function lit(value: unknown, type?: string | DataType): Column {
  if (Array.isArray(value) && value.some((item) => item instanceof Column)) {
    throw invalidValue("COLUMN_IN_LIST", "`lit` takes an array of values. For an array of columns, use `array(…)`.");
  }
  if (type === undefined) return new Column(operandOf(value));
  return value instanceof Column ? value.cast(type) : new Column(typedLiteral(value, typeSpec(type, "type")));
}

/** The column that a SQL expression spells, such as `"price * 2 as doubled"`. */
export const expr = (str: string): Column => new Column({ kind: "sql", text: requireString(str, "str") });

/** Calls a SQL function by its name. */
export const call_function = (funcName: string, ...cols: Many<ColumnOrName>): Column =>
  callWith(requireString(funcName, "funcName"), many(cols));

/** The same as `call_function`. */
export const call_udf = (udfName: string, ...cols: Many<ColumnOrName>): Column =>
  callWith(requireString(udfName, "udfName"), many(cols));

/** Marks a frame as the small side of a join. */
export const broadcast = <S>(df: DataFrame<S>): DataFrame<S> => requireFrame(df, "df").hint("broadcast");

const named = (col: ColumnOrName): Column => new Column(expressionOf(col));

/** Sorts ascending, with nulls first. */
export const asc = (col: ColumnOrName): Column => named(col).asc();

/** Sorts ascending, with nulls first. */
export const asc_nulls_first = (col: ColumnOrName): Column => named(col).asc_nulls_first();

/** Sorts ascending, with nulls last. */
export const asc_nulls_last = (col: ColumnOrName): Column => named(col).asc_nulls_last();

/** Sorts descending, with nulls last. */
export const desc = (col: ColumnOrName): Column => named(col).desc();

/** Sorts descending, with nulls first. */
export const desc_nulls_first = (col: ColumnOrName): Column => named(col).desc_nulls_first();

/** Sorts descending, with nulls last. */
export const desc_nulls_last = (col: ColumnOrName): Column => named(col).desc_nulls_last();
