// Maps and structs.

import { type Many, many } from "../arguments.js";
import type { Column, ColumnOrName, Operand } from "../column.js";
import type { AnyRow } from "../typing/values.js";
import { call, callWith } from "./call.js";
import { lit } from "./column.js";

/** A struct with the columns as its fields. */
export const struct = (...cols: Many<ColumnOrName>): Column<AnyRow> => callWith("struct", many(cols));

/** A struct from field names (as literals) and values, in turn. */
export const named_struct = (...cols: Many<ColumnOrName>): Column<AnyRow> => callWith("named_struct", many(cols));

/** A map from keys and values, in turn. */
export const create_map = (...cols: Many<ColumnOrName>): Column => callWith("map", many(cols));

/** A map from an array of keys and an array of values. */
export const map_from_arrays = (col1: ColumnOrName, col2: ColumnOrName): Column => call("map_from_arrays", col1, col2);

/** A map from an array of structs, each a key and a value. */
export const map_from_entries = (col: ColumnOrName): Column => call("map_from_entries", col);

/** A map from text such as `a:1,b:2`. Both delimiters are regular expressions. */
export const str_to_map = (
  text: ColumnOrName,
  pairDelim?: ColumnOrName,
  keyValueDelim?: ColumnOrName,
): Column<AnyRow | null> => call("str_to_map", text, pairDelim ?? lit(","), keyValueDelim ?? lit(":"));

/** The entries of all the maps in one. */
export const map_concat = (...cols: Many<ColumnOrName>): Column => callWith("map_concat", many(cols));

/** The keys, as an array. */
export const map_keys = (col: ColumnOrName): Column<unknown[] | null> => call("map_keys", col);

/** The values, as an array. */
export const map_values = (col: ColumnOrName): Column<unknown[] | null> => call("map_values", col);

/** The entries, as an array of `{key, value}`. */
export const map_entries = (col: ColumnOrName): Column<(AnyRow | null)[] | null> => call("map_entries", col);

/** Whether the map has the key. */
export const map_contains_key = (col: ColumnOrName, value: Operand): Column<boolean | null> =>
  call("map_contains_key", col, lit(value));
