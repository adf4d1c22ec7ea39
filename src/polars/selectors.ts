// `pl.selectors`: columns chosen by name, place or type.

import type { DataType, SchemaLike, TimeUnit } from "./dtypes.js";
import { wrongType } from "./errors.js";
import { Expr } from "./expression/expr.js";
import { FrameCore } from "./frame/core.js";
import { LazyFrame } from "./frame/lazyframe.js";
import { type Node, node } from "./node.js";
import { bind, bindRest } from "./parameters.js";
import { type Columns, combined, everyColumn, kindsNode, namesNode, selectorNode, typesNode } from "./selection.js";
import { Selector } from "./selector.js";

export { Selector };

type Texts = (string | readonly string[])[];

/** The options of `alpha` and `alphanumeric`. */
export interface LetterOptions {
  asciiOnly?: boolean;
  ignoreSpaces?: boolean;
}

const of = (selector: Node) => new Selector(selector);
const ofKinds = (...kinds: string[]) => of(kindsNode(...kinds));
const anyOf = (texts: Texts) =>
  `(${texts
    .flat()
    .map((text) => text.replace(/[\\.+*?()|[\]{}^$#&~-]/g, "\\$&"))
    .join("|")})`;

const SIGNED = ["Int8", "Int16", "Int32", "Int64", "Int128"];
const UNSIGNED = ["UInt8", "UInt16", "UInt32", "UInt64"];

/** Every column. */
export const all = (): Selector => of(everyColumn());

/** The columns whose names a regular expression, in Rust's syntax, finds a match in. */
export const matches = (pattern: string): Selector => of(node("selector", [], { kind: "matches", pattern }));

/** The columns whose names contain any of these. */
export const contains = (...substring: Texts): Selector => matches(anyOf(substring));

/** The columns whose names start with any of these. */
export const startsWith = (...prefix: Texts): Selector => matches(`^${anyOf(prefix)}`);

/** The columns whose names end with any of these. */
export const endsWith = (...suffix: Texts): Selector => matches(`${anyOf(suffix)}$`);

function madeOf(method: string, ascii: string, unicode: string, args: unknown[]): Selector {
  const { asciiOnly, ignoreSpaces } = bind(method, "asciiOnly; ignoreSpaces", args);
  return matches(`^[${asciiOnly ? ascii : unicode}${ignoreSpaces ? " " : ""}]+$`);
}

/** The columns whose names are all letters. */
export function alpha(asciiOnly?: boolean | LetterOptions, options?: LetterOptions): Selector {
  return madeOf("alpha", "a-zA-Z", "\\p{Alphabetic}", [asciiOnly, options]);
}

/** The columns whose names are all letters and digits. */
export function alphanumeric(asciiOnly?: boolean | LetterOptions, options?: LetterOptions): Selector {
  return madeOf("alphanumeric", "a-zA-Z0-9", "\\p{Alphabetic}\\d", [asciiOnly, options]);
}

/** The columns whose names are all digits. */
export const digit = (asciiOnly?: boolean | { asciiOnly?: boolean }): Selector =>
  madeOf("digit", "0-9", "\\d", [asciiOnly]);

/** The columns with these names, in this order. With `requireAll: false`, a missing one is passed over. */
export function byName(...names: (string | readonly string[] | { requireAll?: boolean })[]): Selector {
  const [given, { requireAll = true }] = bindRest<{ requireAll?: boolean }>("byName", "requireAll", names);
  return of(namesNode(given as string[], requireAll));
}

/** The columns at these places, in this order. A negative one counts from the end. */
export function byIndex(...indices: (number | readonly number[] | { requireAll?: boolean })[]): Selector {
  const [given, { requireAll }] = bindRest("byIndex", "requireAll", indices);
  return of(node("selector", [], { kind: "indices", indices: given, strict: requireAll }));
}

/** The columns of these types. */
export const byDtype = (...dtypes: (DataType | readonly DataType[])[]): Selector => of(selectorNode(dtypes));

/** The first column. */
export const first = (options?: { strict?: boolean }): Selector => byIndex(0, { requireAll: options?.strict });

/** The last column. */
export const last = (options?: { strict?: boolean }): Selector => byIndex(-1, { requireAll: options?.strict });

/** Every column but these. */
export const exclude = (...columns: Columns[]): Selector =>
  of(combined("sub", everyColumn(), selectorNode(columns, false)));

/** The `Binary` columns. */
export const binary = (): Selector => ofKinds("Binary");
/** The `Boolean` columns. */
export const boolean = (): Selector => ofKinds("Boolean");
/** The `Categorical` columns. */
export const categorical = (): Selector => ofKinds("Categorical");
/** The `Date` columns. */
export const date = (): Selector => ofKinds("Date");
/** The `Decimal` columns. */
export const decimal = (): Selector => ofKinds("Decimal");
/** The columns of floats. */
export const float = (): Selector => ofKinds("Float32", "Float64");
/** The columns of integers. */
export const integer = (): Selector => ofKinds(...SIGNED, ...UNSIGNED);
/** The columns of signed integers. */
export const signedInteger = (): Selector => ofKinds(...SIGNED);
/** The columns of unsigned integers. */
export const unsignedInteger = (): Selector => ofKinds(...UNSIGNED);
/** The columns of integers, floats and decimals. */
export const numeric = (): Selector => ofKinds(...SIGNED, ...UNSIGNED, "Float32", "Float64", "Decimal");
/** The columns of lists, arrays and structs. */
export const nested = (): Selector => ofKinds("List", "Array", "Struct");
/** The `Struct` columns. */
export const struct = (): Selector => ofKinds("Struct");
/** The columns of dates, datetimes, durations and times. */
export const temporal = (): Selector => ofKinds("Date", "Datetime", "Duration", "Time");
/** The `Time` columns. */
export const time = (): Selector => ofKinds("Time");
/** The `Enum` columns. */
const enums = (): Selector => ofKinds("Enum");

export { enums as enum };

/** The `String` columns, and the categorical ones if asked. */
export function string(options?: { includeCategorical?: boolean }): Selector {
  return bind("string", "; includeCategorical", [options]).includeCategorical
    ? ofKinds("String", "Categorical")
    : ofKinds("String");
}

/** The `List` columns, or those whose elements `inner` would choose. */
export const list = (inner?: Selector | null): Selector => of(typesNode([{ type: "List" }], inner?.node));

/** The `Array` columns, or those whose elements `inner` would choose and that have this width. */
export function array(inner?: Selector | null | { width?: number }, options?: { width?: number }): Selector {
  const given = bind<{ inner?: Selector; width?: number }>("array", "inner; width", [inner, options]);
  return of(typesNode([{ type: "Array", size: given.width ?? undefined }], given.inner?.node));
}

type Units = TimeUnit | readonly TimeUnit[] | null;
type Zones = string | null | readonly (string | null)[];

/** The `Datetime` columns, or those of these units and zones. The zone `"*"` is any, and null is none. */
export function datetime(
  timeUnit?: Units | { timeUnit?: Units; timeZone?: Zones },
  timeZone?: Zones | { timeZone?: Zones },
): Selector {
  const given = bind("datetime", "timeUnit timeZone", [timeUnit, timeZone]);
  const [units, zones] = [[given.timeUnit ?? undefined].flat(), [given.timeZone].flat()];
  return of(typesNode(units.flatMap((unit) => zones.map((zone) => ({ type: "Datetime", unit, zone })))));
}

/** The `Duration` columns, or those of these units. */
export function duration(timeUnit?: Units | { timeUnit?: Units }): Selector {
  return of(
    typesNode(
      [bind("duration", "timeUnit", [timeUnit]).timeUnit ?? undefined]
        .flat()
        .map((unit) => ({ type: "Duration", unit })),
    ),
  );
}

/** Whether the value is a selector, and not just an expression. */
export const isSelector = (value: unknown): value is Selector => value instanceof Selector;

/** The names that a selector chooses from a frame or a schema. With `strict: false` it may be any expression. */
export function expandSelector(
  target: FrameCore | SchemaLike,
  selector: Expr,
  options?: { strict?: boolean },
): string[] {
  const { strict = true } = bind("expandSelector", "; strict", [options]);
  if (!(strict ? isSelector(selector) : selector instanceof Expr))
    throw wrongType("`expandSelector` takes a selector.");
  const frame = target instanceof FrameCore ? target.lazy() : LazyFrame(null, target);
  return frame.select(selector).columns;
}
