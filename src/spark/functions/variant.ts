// Variants: values of any shape, as JSON has them. Paths read like `$.a[0]`.

import { type Many, many, requireSome } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { Parsed } from "../typing/ddl.js";
import { call, callWith, constant } from "./call.js";

/** Parses JSON text as a variant. */
export const parse_json = (col: ColumnOrName): Column => call("parse_json", col);

/** Like `parse_json`, with null for malformed text. */
export const try_parse_json = (col: ColumnOrName): Column => call("try_parse_json", col);

/** A struct, a map or an array as a variant. */
export const to_variant_object = (col: ColumnOrName): Column => call("to_variant_object", col);

/** Whether the variant is JSON's `null`, as opposed to SQL's. */
export const is_variant_null = (v: ColumnOrName): Column<boolean> => call("is_variant_null", v);

/** Whether the variant's bytes are well formed. */
export const is_valid_variant = (v: ColumnOrName): Column<boolean | null> => call("is_valid_variant", v);

/** What stands at a path, cast to a type; null if nothing does. */
export const variant_get = <const Type extends string>(
  v: ColumnOrName,
  path: string | Column,
  targetType: Type,
): Column<Parsed<Type>> => call("variant_get", v, constant(path), constant(targetType));

/** Like `variant_get`, with null where the cast fails. */
export const try_variant_get = <const Type extends string>(
  v: ColumnOrName,
  path: string | Column,
  targetType: Type,
): Column<Parsed<Type>> => call("try_variant_get", v, constant(path), constant(targetType));

/** The variant with a new field or element at a path. */
export const variant_insert = (v: ColumnOrName, path: string | Column, value: ColumnOrName): Column =>
  call("variant_insert", v, constant(path), value);

/** Like `variant_insert`, with null where that fails. */
export const try_variant_insert = (v: ColumnOrName, path: string | Column, value: ColumnOrName): Column =>
  call("try_variant_insert", v, constant(path), value);

/** The variant with a value put at a path. */
export const variant_set = (
  v: ColumnOrName,
  path: string | Column,
  value: ColumnOrName,
  create_if_missing?: boolean,
): Column => call("variant_set", v, constant(path), value, constant(create_if_missing ?? true));

/** Like `variant_set`, with null where that fails. */
export const try_variant_set = (
  v: ColumnOrName,
  path: string | Column,
  value: ColumnOrName,
  create_if_missing?: boolean,
): Column => call("try_variant_set", v, constant(path), value, constant(create_if_missing ?? true));

/** The variant with a value added to the array at a path. */
export const variant_array_append = (v: ColumnOrName, path: string | Column, value: ColumnOrName): Column =>
  call("variant_array_append", v, constant(path), value);

/** Like `variant_array_append`, with null where that fails. */
export const try_variant_array_append = (v: ColumnOrName, path: string | Column, value: ColumnOrName): Column =>
  call("try_variant_array_append", v, constant(path), value);

/** The variant without what stands at these paths. */
export const variant_delete = (v: ColumnOrName, ...paths: Many<string | Column>): Column =>
  callWith("variant_delete", [v, ...requireSome(many(paths), "paths").map(constant)]);

/** The variant without its null fields and, by default, its null elements. */
export const variant_strip_nulls = (v: ColumnOrName, include_arrays?: boolean): Column =>
  call("variant_strip_nulls", v, constant(include_arrays ?? true));

/** The variant's type, as DDL. */
export const schema_of_variant = (v: ColumnOrName): Column<string | null> => call("schema_of_variant", v);

/** Aggregate: one type, as DDL, that fits every variant. */
export const schema_of_variant_agg = (v: ColumnOrName): Column<string | null> => call("schema_of_variant_agg", v);
