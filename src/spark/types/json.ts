// Types from Spark's JSON form.

import { invalidValue, isPlainObject, wrongType } from "../arguments.js";
import { DataType } from "./data-type.js";
import { ArrayType, MapType, StructField, StructType } from "./nested.js";
import { spatialDdl } from "./spatial.js";

export function fromJsonValue(json: unknown): DataType {
  // Each other name in the JSON form is valid DDL too.
  if (typeof json === "string") return DataType.fromDDL(spatialDdl(json));
  if (!isPlainObject(json)) throw wrongType("A type in JSON form", "a string or an object", json);
  if (json.type === "array") return ArrayType.fromJson(json);
  if (json.type === "map") return MapType.fromJson(json);
  if (json.type === "struct") return StructType.fromJson(json);
  throw invalidValue("UNSUPPORTED_DATA_TYPE", `\`type\` must be array, map or struct, but is ${String(json.type)}.`);
}

export function fieldFromJson({ name, type, nullable, metadata }: Record<string, unknown>): StructField {
  return new StructField(name as string, fromJsonValue(type), nullable as boolean, metadata as Record<string, unknown>);
}
