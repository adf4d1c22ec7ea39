// JavaScript values as constant expressions.

import { types } from "node:util";
import { parseType } from "../native/index.js";
import type { DataType, Expr, Literal, TypeSpec } from "../plan/index.js";
import { inferType, parseDuration } from "../values/index.js";
import { invalidValue, isPlainObject, requireEntries, wrongType } from "./arguments.js";

const wrap = (value: Literal): Expr => ({ kind: "literal", value });

const fromText = (text: string | null, to: DataType): Expr => wrap({ type: "typed", text, to });

export const callOf = (name: string, args: readonly Expr[]): Expr => ({ kind: "call", name, args });

const numberText = (value: number): string => (Object.is(value, -0) ? "-0.0" : String(value));

/** A constant whose type follows from the value. */
export function literal(value: unknown): Expr {
  switch (typeof value) {
    case "string":
      return wrap({ type: "string", value });
    case "boolean":
      return wrap({ type: "boolean", value });
    case "bigint":
      return fromText(String(value), { type: "long" });
    case "number":
      if (Object.is(value, value | 0)) return wrap({ type: "int", value });
      return Number.isSafeInteger(value) && value !== 0 ? longLiteral(value, "value") : doubleLiteral(value);
  }
  if (value === null) return wrap({ type: "null" });
  if (types.isDate(value)) return fromText(instantText(value), { type: "timestamp" });
  if (types.isUint8Array(value)) return wrap({ type: "binary", bytes: Array.from(value) });
  if (Array.isArray(value)) return callOf("array", Array.from(value, literal));
  if (types.isMap(value) || isPlainObject(value)) return typedLiteral(value, inferType(value));
  const hint = value === undefined ? "Use null for a missing value." : "To put columns in an array, use `array(…)`.";
  throw wrongType("A constant", "null, a primitive, a Date, a Uint8Array, an array, an object or a Map", value, hint);
}

export function doubleLiteral(value: number): Expr {
  return Number.isFinite(value) ? wrap({ type: "double", value }) : fromText(String(value), { type: "double" });
}

export function longLiteral(value: unknown, name: string): Expr {
  if (typeof value !== "bigint" && !Number.isInteger(value)) throw wrongType(name, "a whole number", value);
  return fromText(String(BigInt(value as number | bigint)), { type: "long" });
}

/** The seed, or else one that is drawn now, so that every action on a frame sees the same values. */
export function seedLiteral(seed: unknown): Expr {
  return longLiteral(seed ?? Math.floor(Math.random() * Number.MAX_SAFE_INTEGER), "seed");
}

/** A constant of a declared type. */
export function typedLiteral(value: unknown, spec: TypeSpec): Expr {
  const to = typeof spec === "string" ? parseType(spec) : spec;
  if (value === null || value === undefined) return fromText(null, to);
  const parts = composite(value, to);
  if (parts) return cast(parts, to);
  const span = typeof value === "string" ? interval(value, to) : undefined;
  if (span) return wrap(span);
  if (to.type === "variant") return callOf("parse_json", [literal(JSON.stringify(value))]);
  if (to.type === "binary" && types.isUint8Array(value)) return literal(value);
  const text = scalarText(value, to);
  return text === undefined ? cast(literal(value), to) : fromText(text, to);
}

const cast = (value: Expr, to: DataType): Expr => ({ kind: "cast", value, to, orNull: false });

function composite(value: unknown, to: DataType): Expr | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (to.type === "array" && Array.isArray(value)) {
    return callOf(
      "array",
      Array.from(value, (item) => typedLiteral(item, to.element)),
    );
  }
  if (to.type === "map") {
    const entries = requireEntries(value, "value");
    return callOf(
      "map",
      entries.flatMap(([key, item]) => [typedLiteral(key, to.key), typedLiteral(item, to.value)]),
    );
  }
  if (to.type !== "struct") return undefined;
  const named = Array.isArray(value) ? undefined : new Map(requireEntries(value, "value"));
  const item = (name: string, index: number) => (named ? named.get(name) : (value as unknown[])[index]);
  const fields = to.fields.flatMap(({ name, dataType }, index) => [
    literal(name),
    typedLiteral(item(name, index), dataType),
  ]);
  return callOf("named_struct", fields);
}

const MICROS_PER_DAY = 86_400_000_000n;

function interval(text: string, to: DataType): Literal | undefined {
  const duration = to.type.endsWith("Interval") ? parseDuration(text) : undefined;
  if (!duration) return undefined;
  const { months, days } = duration;
  // The encoder writes a bigint as its digits, so no microsecond is lost.
  const exact = (micros: bigint) => micros as unknown as number;
  const micros = BigInt(days) * MICROS_PER_DAY + duration.micros;
  if (to.type === "calendarInterval") return { type: "calendar", months, days, micros: exact(duration.micros) };
  if (to.type === "yearMonthInterval" && micros === 0n)
    return { type: "yearMonth", months, start: to.start, end: to.end };
  if (to.type === "dayTimeInterval" && months === 0) {
    return { type: "dayTime", micros: exact(micros), start: to.start, end: to.end };
  }
  throw invalidValue("INVALID_INTERVAL_FORMAT", `The duration ${text} has parts that its interval type cannot hold.`);
}

/** The text to read as the type, or nothing where the value has to be cast instead. */
function scalarText(value: unknown, { type }: DataType): string | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "boolean") return type === "boolean" ? String(value) : undefined;
  if (types.isDate(value)) {
    const text = instantText(value);
    if (type === "date") return text.slice(0, text.indexOf("T"));
    return type === "timestamp" || type === "timestampNtz" ? text : undefined;
  }
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  if (type === "float" || type === "double" || type === "decimal")
    return typeof value === "number" ? numberText(value) : String(value);
  const integral = type === "byte" || type === "short" || type === "int" || type === "long";
  if (!integral || (typeof value === "number" && !Number.isFinite(value))) return undefined;
  return String(typeof value === "number" ? BigInt(Math.trunc(value)) : value);
}

function instantText(date: Date): string {
  if (Number.isNaN(date.getTime())) throw invalidValue("VALUE_NOT_ALLOWED", "An invalid Date cannot be a constant.");
  return date.toISOString();
}
