// The type that holds a column of JavaScript values.

import { kindOf, preview } from "../../shared.js";
import { DataType, type Description } from "../dtypes.js";
import { wrongType, wrongValue } from "../errors.js";
import { SeriesCore } from "../series-core.js";

const MOST_NESTING = 100;

/** From the narrowest: a mix of these takes the last. */
const NUMBERS = ["Boolean", "Int64", "UInt64", "Int128", "Float64"];

function numberType(value: number | bigint | boolean): string {
  if (typeof value === "boolean") return "Boolean";
  if (typeof value === "number") return Number.isSafeInteger(value) && !Object.is(value, -0) ? "Int64" : "Float64";
  if (BigInt.asIntN(64, value) === value) return "Int64";
  return BigInt.asUintN(64, value) === value ? "UInt64" : "Int128";
}

/** Unless `strict`, values of kinds that do not mix become text. */
export function inferType(values: readonly unknown[], strict: boolean): DataType {
  return new DataType(describe(values, strict, 0));
}

function describe(values: readonly unknown[], strict: boolean, depth: number): Description {
  if (depth > MOST_NESTING) throw wrongValue(`A value is nested more than ${MOST_NESTING} deep, or holds itself.`);
  let [type, first]: [string, unknown] = ["Null", null];
  for (const value of values) {
    const own = typeName(value);
    if (own === type || own === "Null") continue;
    if (type === "Null") [type, first] = [own, value];
    else if (NUMBERS.includes(type) && NUMBERS.includes(own))
      type = NUMBERS[Math.max(NUMBERS.indexOf(type), NUMBERS.indexOf(own))];
    else if (!strict && ![type, own].some((each) => each === "List" || each === "Struct")) type = "String";
    else
      throw wrongType(
        `A column cannot hold both ${preview(first)} and ${preview(value)}. With {strict: false}, simple values become text.`,
      );
  }
  if (type === "UInt64" && values.some((value) => (value as number) < 0)) return { type: "Int128" };
  if (type === "Datetime") return { type, unit: "us", zone: "UTC" };
  if (type === "List") {
    if (first instanceof SeriesCore) return { type, inner: first.dtype.description };
    return {
      type,
      inner: describe(
        values.flatMap((list) => Array.from((list ?? []) as Iterable<unknown>)),
        strict,
        depth + 1,
      ),
    };
  }
  if (type !== "Struct") return { type };
  const fields = [...valuesByKey(values)].map(([name, items]) => ({ name, dtype: describe(items, false, depth + 1) }));
  return { type, fields };
}

/** The values under each key of these objects, with the keys in the order in which they first appear. */
export function valuesByKey(records: readonly unknown[]): Map<string, unknown[]> {
  const columns = new Map<string, unknown[]>();
  records.forEach((record, row) => {
    for (const key of Object.keys(record ?? {})) {
      let column = columns.get(key);
      if (!column) {
        column = new Array(records.length).fill(null);
        columns.set(key, column);
      }
      column[row] = (record as Record<string, unknown>)[key];
    }
  });
  return columns;
}

function typeName(value: unknown): string {
  const kind = kindOf(value);
  switch (kind) {
    case "null":
      return "Null";
    case "boolean":
    case "number":
    case "bigint":
      return numberType(value as number);
    case "string":
      return "String";
    case "date":
      return "Datetime";
    case "bytes":
      return "Binary";
    case "list":
      return "List";
    case "record":
      return value instanceof SeriesCore ? "List" : "Struct";
    default:
      throw wrongType(`No column can hold ${preview(value)}.`);
  }
}
