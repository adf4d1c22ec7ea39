// Checks of what JavaScript callers pass, with the error classes that PySpark uses.

import { FlintTypeError, FlintValueError, UnsupportedOperationException } from "../native/errors.js";

/** A rest parameter that takes one array as well. */
export type Many<T> = readonly T[] | readonly [readonly T[]];

/** The elements of a rest parameter. */
export function many<T>(items: Many<T>): readonly T[] {
  return (items.length === 1 && Array.isArray(items[0]) ? items[0] : items) as readonly T[];
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // Not compared with `Object.prototype`, which differs between realms.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Separates a rest parameter from the options object that may end it. */
export function splitOptions(items: readonly unknown[]): [readonly unknown[], Record<string, unknown>] {
  const last = items.at(-1);
  if (isPlainObject(last)) return [many(items.slice(0, -1)), last];
  return [many(last === undefined ? items.slice(0, -1) : items), {}];
}

/** Refuses the options that are left when a method has taken those that it knows. */
export function refuseOptions(rest: object, method: string): void {
  const [name] = Object.keys(rest);
  if (name !== undefined)
    throw new FlintTypeError("UNEXPECTED_KEYWORD_ARGUMENT", `\`${method}\` has no option \`${name}\`.`);
}

/** Names a value's type, and never shows the value, which could be a secret. */
function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === "number") return Number.isInteger(value) ? "a whole number" : "a number that is not whole";
  const name = typeof value === "object" ? (value.constructor?.name ?? "object") : typeof value;
  return `${/^[aeiou]/i.test(name) ? "an" : "a"} ${name}`;
}

export function wrongType(name: string, expected: string, value: unknown, hint = ""): FlintTypeError {
  const message = `${name.includes(" ") ? name : `\`${name}\``} must be ${expected}, but got ${describe(value)}. ${hint}`;
  return new FlintTypeError("NOT_EXPECTED_TYPE", message.trim());
}

export function invalidValue(errorClass: string, message: string): FlintValueError {
  return new FlintValueError(errorClass, message);
}

export function notImplemented(what: string): UnsupportedOperationException {
  return new UnsupportedOperationException("NOT_IMPLEMENTED", `${what} is not implemented.`);
}

export function requireString(value: unknown, name: string): string {
  if (typeof value !== "string") throw wrongType(name, "a string", value);
  return value;
}

export function requireBoolean(value: unknown, name: string): boolean {
  if (typeof value !== "boolean") throw wrongType(name, "true or false", value);
  return value;
}

export function requireNumber(value: unknown, name: string): number {
  if (!Number.isFinite(value)) throw wrongType(name, "a finite number", value);
  return value as number;
}

/** A whole number that fits Spark's int. */
export function requireInt(value: unknown, name: string): number {
  if (typeof value !== "number" || !Number.isInteger(value)) throw wrongType(name, "a whole number", value);
  if (value !== (value | 0))
    throw invalidValue("VALUE_OUT_OF_BOUNDS", `\`${name}\` must fit 32 bits, but is ${value}.`);
  return value | 0;
}

export function requireArray<T>(value: readonly T[], name: string): readonly T[] {
  if (!Array.isArray(value)) throw wrongType(name, "an array", value);
  return value;
}

/** The strings of an array, or the one string that stands in its place. */
export function requireStrings(value: unknown, name: string): string[] {
  if (typeof value === "string") return [value];
  if (!Array.isArray(value)) throw wrongType(name, "a string or an array of strings", value);
  return Array.from(value, (item) => requireString(item, `Each of \`${name}\``));
}

/** `requireStrings`, for a list that may be left out. */
export function optionalStrings(value: unknown, name: string): string[] | undefined {
  return value == null ? undefined : requireStrings(value, name);
}

export function requireSome<T>(items: readonly T[], name: string): readonly T[] {
  if (items.length === 0) throw invalidValue("CANNOT_BE_EMPTY", `\`${name}\` needs at least one item.`);
  return items;
}

export function requireOneOf<T>(value: unknown, allowed: readonly T[], name: string): T {
  if (allowed.includes(value as T)) return value as T;
  throw invalidValue("VALUE_NOT_ALLOWED", `\`${name}\` must be one of ${allowed.join(", ")}, but is ${String(value)}.`);
}

/** The entries of what Python would pass as a dict: a plain object or a `Map`. */
export function requireEntries(value: unknown, name: string): [unknown, unknown][] {
  if (value instanceof Map) return [...value];
  if (!isPlainObject(value)) throw wrongType(name, "an object or a Map", value);
  return Object.entries(value);
}

/** The value of a setting or of an option, as the text that the engine takes. */
export function optionText(value: unknown, key: string): string {
  if (typeof value === "object" || typeof value === "function" || value === undefined) {
    throw wrongType(`The value of \`${key}\``, "a string, a number or a boolean", value);
  }
  return String(value);
}
