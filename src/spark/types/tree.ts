// The tree that `printSchema` prints.

import { escapeControls } from "../text.js";
import type { DataType } from "./data-type.js";
import { ArrayType, MapType, StructType } from "./nested.js";

/** A branch: its label, its type, and what is said of its nulls. */
type Branch = [label: string, type: DataType, nulls: string];

function branches(type: DataType): Branch[] {
  if (type instanceof StructType) {
    return type.fields.map(({ name, dataType, nullable }) => [
      escapeControls(name),
      dataType,
      ` (nullable = ${nullable})`,
    ]);
  }
  if (type instanceof ArrayType) return [["element", type.elementType, ` (containsNull = ${type.containsNull})`]];
  if (!(type instanceof MapType)) return [];
  return [
    ["key", type.keyType, ""],
    ["value", type.valueType, ` (valueContainsNull = ${type.valueContainsNull})`],
  ];
}

function lines(parent: DataType, prefix: string, depth: number): string[] {
  if (depth === 0) return [];
  return branches(parent).flatMap(([label, type, nulls]) => {
    const nested = type instanceof StructType || type instanceof ArrayType || type instanceof MapType;
    const name = nested ? type.typeName() : type.jsonValue();
    return [`${prefix}-- ${label}: ${name}${nulls}\n`, ...lines(type, `${prefix}    |`, depth - 1)];
  });
}

/** A depth that is not positive is no limit. */
export function treeString(schema: StructType, maxDepth = 0): string {
  return `root\n${lines(schema, " |", maxDepth > 0 ? maxDepth : Number.POSITIVE_INFINITY).join("")}`;
}
