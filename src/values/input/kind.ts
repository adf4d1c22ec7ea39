import { inspect, types } from "node:util";

/** Inside `for…in` V8 optimises this away, which it does not do for `Object.hasOwn`. */
export const isOwn = Object.prototype.hasOwnProperty;

/** What a JavaScript value is, as far as the table of values cares. */
export type Kind =
  "null" | "boolean" | "number" | "bigint" | "string" | "date" | "bytes" | "list" | "map" | "record" | "other";

/** Works for values of another realm too, such as those of a `vm` context. */
export function kindOf(value: unknown): Kind {
  if (value === null || value === undefined) return "null";
  if (typeof value === "number") return "number";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "bigint") return "bigint";
  if (typeof value !== "object") return "other";
  if (Array.isArray(value)) return "list";
  if (Object.getPrototypeOf(value) === Object.prototype) return "record";
  if (value instanceof Date || types.isDate(value)) return "date";
  if (types.isTypedArray(value)) return types.isUint8Array(value) ? "bytes" : "list";
  if (types.isMap(value)) return "map";
  return Object.prototype.toString.call(value) === "[object Object]" ? "record" : "other";
}

/** A short text of a value, for messages. */
export function preview(value: unknown): string {
  return inspect(value, { depth: 0, maxArrayLength: 5, maxStringLength: 60, breakLength: Infinity }).slice(0, 200);
}
