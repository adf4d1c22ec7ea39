// JSON, CSV and XML inside a column. The options are those of the readers and writers.

import { type Many, many, requireSome } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { DataType } from "../types/index.js";
import type { Parsed } from "../typing/ddl.js";
import type { Double, Int, Long } from "../typing/values.js";
import { call, callWith, constant, type FormatOptions, optionsMap, schemaText } from "./call.js";

/** Parses JSON text as a struct, an array or a map. */
export const from_json = <const Schema extends string | DataType | Column>(
  col: ColumnOrName,
  schema: Schema,
  options?: FormatOptions,
): Column<Parsed<Schema>> => call("from_json", col, schemaText(schema), optionsMap(options));

/** A struct, an array, a map or a variant as JSON text. */
export const to_json = (col: ColumnOrName, options?: FormatOptions): Column<string | null> =>
  call("to_json", col, optionsMap(options));

/** The type, as DDL, that a constant JSON text is inferred to have. */
export const schema_of_json = (json: string | Column, options?: FormatOptions): Column<string> =>
  call("schema_of_json", constant(json), optionsMap(options));

/** What a path such as `$.a[0].b` finds in JSON text, as text. */
export const get_json_object = (col: ColumnOrName, path: string): Column<string | null> =>
  call("get_json_object", col, constant(path));

/** A column (`c0`, `c1`, …) for each of these top-level fields of JSON text. */
export const json_tuple = (col: ColumnOrName, ...fields: Many<string>): Column =>
  callWith("json_tuple", [col, ...requireSome(many(fields), "fields").map(constant)]);

/** The number of elements in a JSON array; null for anything else. */
export const json_array_length = (col: ColumnOrName): Column<Int | null> => call("json_array_length", col);

/** The keys of a JSON object; null for anything else. */
export const json_object_keys = (col: ColumnOrName): Column<(string | null)[] | null> => call("json_object_keys", col);

/** Parses one line of CSV as a struct. */
export const from_csv = <const Schema extends string | DataType | Column>(
  col: ColumnOrName,
  schema: Schema,
  options?: FormatOptions,
): Column<Parsed<Schema>> => call("from_csv", col, schemaText(schema), optionsMap(options));

/** A struct as one line of CSV. */
export const to_csv = (col: ColumnOrName, options?: FormatOptions): Column<string | null> =>
  call("to_csv", col, optionsMap(options));

/** The type, as DDL, that a constant line of CSV is inferred to have. */
export const schema_of_csv = (csv: string | Column, options?: FormatOptions): Column<string> =>
  call("schema_of_csv", constant(csv), optionsMap(options));

/** Parses an XML element as a struct. */
export const from_xml = <const Schema extends string | DataType | Column>(
  col: ColumnOrName,
  schema: Schema,
  options?: FormatOptions,
): Column<Parsed<Schema>> => call("from_xml", col, schemaText(schema), optionsMap(options));

/** A struct as an XML element. */
export const to_xml = (col: ColumnOrName, options?: FormatOptions): Column<string | null> =>
  call("to_xml", col, optionsMap(options));

/** The type, as DDL, that a constant XML text is inferred to have. */
export const schema_of_xml = (xml: string | Column, options?: FormatOptions): Column<string> =>
  call("schema_of_xml", constant(xml), optionsMap(options));

/** The text of each node that an XPath selects. */
export const xpath = (xml: ColumnOrName, path: ColumnOrName): Column<(string | null)[] | null> =>
  call("xpath", xml, path);

/** The text of the first node that an XPath selects. */
export const xpath_string = (xml: ColumnOrName, path: ColumnOrName): Column<string | null> =>
  call("xpath_string", xml, path);

/** Whether an XPath is true, or selects anything. */
export const xpath_boolean = (xml: ColumnOrName, path: ColumnOrName): Column<boolean | null> =>
  call("xpath_boolean", xml, path);

/** The value of an XPath, as a short. */
export const xpath_short = (xml: ColumnOrName, path: ColumnOrName): Column<Int | null> =>
  call("xpath_short", xml, path);

/** The value of an XPath, as an int. */
export const xpath_int = (xml: ColumnOrName, path: ColumnOrName): Column<Int | null> => call("xpath_int", xml, path);

/** The value of an XPath, as a long. */
export const xpath_long = (xml: ColumnOrName, path: ColumnOrName): Column<Long | null> => call("xpath_long", xml, path);

/** The value of an XPath, as a float. */
export const xpath_float = (xml: ColumnOrName, path: ColumnOrName): Column<Double | null> =>
  call("xpath_float", xml, path);

/** The value of an XPath, as a double. */
export const xpath_double = (xml: ColumnOrName, path: ColumnOrName): Column<Double | null> =>
  call("xpath_double", xml, path);

/** The same as `xpath_double`. */
export const xpath_number = (xml: ColumnOrName, path: ColumnOrName): Column<Double | null> =>
  call("xpath_number", xml, path);
