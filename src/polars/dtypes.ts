// Polars' data types. This file gives some of JavaScript's own names, such as `String`, another meaning.

import { preview, setOwn } from "../shared.js";
import { wrongType, wrongValue } from "./errors.js";
import { bind } from "./parameters.js";

/** What a datetime or a duration counts. */
export type TimeUnit = "ms" | "us" | "ns";

/** Names with their types: an object, or a list of pairs or fields. */
export type SchemaLike = Readonly<Record<string, DataType>> | Iterable<readonly [string, DataType] | Field>;

/** Each column's type, by its name. */
export type Schema = Record<string, DataType>;

/** A struct's field, or a column's name and type. */
export interface Field {
  readonly name: string;
  readonly dtype: DataType;
}

/** The JSON of `DType` in `crates/polars/src/dtype.rs`. @internal */
export interface Description {
  type: string;
  unit?: TimeUnit;
  zone?: string | null;
  precision?: number;
  scale?: number;
  categories?: readonly string[];
  inner?: Description;
  size?: number;
  fields?: readonly { name: string; dtype: Description }[];
}

declare const value: unique symbol;

const quoted = (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`;

/** The type of a column. `Value` is what its values are in JavaScript. */
export class DataType<Value = unknown> {
  declare readonly [value]?: Value;
  /** @internal */
  readonly description: Description;

  /** @internal */
  constructor(description: Description) {
    this.description = description;
  }

  /** The name without parameters, such as `Datetime`. */
  get type(): string {
    return this.description.type;
  }

  /** The unit of a datetime or a duration. */
  get timeUnit(): TimeUnit | undefined {
    return this.description.unit;
  }

  /** The zone of a datetime, or null if it has none. */
  get timeZone(): string | null | undefined {
    return this.description.zone;
  }

  /** The digits of a decimal. */
  get precision(): number | undefined {
    return this.description.precision;
  }

  /** The digits of a decimal after its point. */
  get scale(): number | undefined {
    return this.description.scale;
  }

  /** The values of an enum. */
  get categories(): readonly string[] | undefined {
    return this.description.categories;
  }

  /** The type of a list's or an array's elements. */
  get inner(): DataType | undefined {
    return this.description.inner && new DataType(this.description.inner);
  }

  /** The length of an array. */
  get size(): number | undefined {
    return this.description.size;
  }

  /** The fields of a struct. */
  get fields(): Field[] | undefined {
    return this.description.fields?.map(({ name, dtype }) => Field(name, new DataType(dtype)));
  }

  /** Whether both are the same type. One with no parameters, such as `pl.Datetime`, equals all of its kind. */
  equals(other: DataType): boolean {
    const isBare = typeof this === "function" || typeof other === "function";
    return isBare ? this.type === other.type : this.toString() === other.toString();
  }

  /** Whether it is an integer, a float or a decimal. */
  isNumeric(): boolean {
    return this.isInteger() || this.isFloat() || this.isDecimal();
  }

  /** Whether it is a signed or an unsigned integer. */
  isInteger(): boolean {
    return this.isSignedInteger() || this.isUnsignedInteger();
  }

  /** Whether it is one of `Int8` to `Int128`. */
  isSignedInteger(): boolean {
    return this.type.startsWith("Int");
  }

  /** Whether it is one of `UInt8` to `UInt64`. */
  isUnsignedInteger(): boolean {
    return this.type.startsWith("UInt");
  }

  /** Whether it is `Float32` or `Float64`. */
  isFloat(): boolean {
    return this.type.startsWith("Float");
  }

  /** Whether it is a `Decimal`. */
  isDecimal(): boolean {
    return this.type === "Decimal";
  }

  /** Whether it is a date, a datetime, a duration or a time. */
  isTemporal(): boolean {
    return ["Date", "Datetime", "Duration", "Time"].includes(this.type);
  }

  /** Whether it is a list, an array or a struct. */
  isNested(): boolean {
    return ["List", "Array", "Struct"].includes(this.type);
  }

  /** The text that Python prints for it. */
  toString(): string {
    const { type, unit, zone, precision, scale, categories, fields } = this.description;
    if (typeof this === "function") return type;
    if (type === "Datetime") return `Datetime(time_unit='${unit}', time_zone=${zone ? quoted(zone) : "None"})`;
    if (type === "Duration") return `Duration(time_unit='${unit}')`;
    if (type === "Decimal") return `Decimal(precision=${precision}, scale=${scale})`;
    if (type === "List") return `List(${this.inner})`;
    if (type === "Array") {
      const [leaf, sizes] = arrayShape(this);
      return `Array(${leaf}, shape=(${sizes.join(", ")}${sizes.length === 1 ? "," : ""}))`;
    }
    if (categories) return `Enum(categories=[${categories.map(quoted).join(", ")}])`;
    return fields
      ? `Struct({${fields.map(({ name, dtype }) => `${quoted(name)}: ${new DataType(dtype)}`).join(", ")}})`
      : type;
  }

  /** @internal */
  toJSON(): Description {
    return this.description;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

function arrayShape(dtype: DataType): [DataType, number[]] {
  if (dtype.type !== "Array") return [dtype, []];
  const [leaf, sizes] = arrayShape(dtype.inner as DataType);
  return [leaf, [dtype.size as number, ...sizes]];
}

/** The name that heads a column in the box, such as `list[i64]`. */
export function shortName(dtype: DataType): string {
  const { type, timeUnit, timeZone } = dtype;
  if (timeUnit)
    return `${type.toLowerCase()}[${timeUnit === "us" ? "μs" : timeUnit}${timeZone ? `, ${timeZone}` : ""}]`;
  if (type === "Decimal") return `decimal[${dtype.precision},${dtype.scale}]`;
  if (type === "List") return `list[${shortName(dtype.inner as DataType)}]`;
  if (type === "Struct") return `struct[${dtype.fields?.length}]`;
  if (type === "Array") {
    const [leaf, sizes] = arrayShape(dtype);
    return `array[${shortName(leaf)}, ${sizes.length === 1 ? sizes[0] : `(${sizes.join(", ")})`}]`;
  }
  const cut = { Boolean: "bool", String: "str", Categorical: "cat" }[type];
  return cut ?? type.replace(/^([A-Z])[A-Za-z]+(\d+)$/, "$1$2").toLowerCase();
}

/** The type itself, or for one with no parameters such as `pl.Datetime`, the one with their defaults. */
export function dtypeOf(given: unknown): DataType {
  if (given instanceof DataType)
    return typeof given === "function" ? new DataType((given as DataType).description) : given;
  throw wrongType(`A data type such as pl.Int64 was expected, not ${preview(given)}.`);
}

export function fieldsOf(schema: SchemaLike): Field[] {
  const entries = Symbol.iterator in schema ? [...schema] : Object.entries(schema);
  return entries.map((entry) => ("dtype" in entry ? Field(entry.name, entry.dtype) : Field(entry[0], entry[1])));
}

/** A schema as a plain object. JavaScript moves names that are whole numbers to its front. */
export function Schema(schema: SchemaLike = {}): Schema {
  const object: Schema = {};
  for (const { name, dtype } of fieldsOf(schema)) setOwn(object, name, dtype);
  return object;
}

/** A named type, for `Struct`. */
export function Field(name: string, dtype: DataType): Field {
  return { name, dtype: dtypeOf(dtype) };
}

const simple = <Value>(type: string) => new DataType<Value>({ type });

/** A function that makes types, and is itself the one with these defaults. */
function family<Make extends (...args: never[]) => DataType, Value>(
  defaults: Description,
  make: Make,
): Make & DataType<Value> {
  return Object.setPrototypeOf(make, new DataType(defaults));
}

function checkedUnit(unit: unknown = "us"): TimeUnit {
  if (unit === "ms" || unit === "us" || unit === "ns") return unit;
  throw wrongValue(`A time unit is "ms", "us" or "ns", not ${preview(unit)}.`);
}

/** Nothing but nulls. */
export const Null: DataType<null> = simple("Null");
/** True or false. */
// biome-ignore lint/suspicious/noShadowRestrictedNames: Polars' name.
export const Boolean: DataType<boolean> = simple("Boolean");
/** A signed integer of 8 bits. */
export const Int8: DataType<number> = simple("Int8");
/** A signed integer of 16 bits. */
export const Int16: DataType<number> = simple("Int16");
/** A signed integer of 32 bits. */
export const Int32: DataType<number> = simple("Int32");
/** A signed integer of 64 bits, which whole numbers infer. */
export const Int64: DataType<number> = simple("Int64");
/** A signed integer of 128 bits. */
export const Int128: DataType<number> = simple("Int128");
/** An unsigned integer of 8 bits. */
export const UInt8: DataType<number> = simple("UInt8");
/** An unsigned integer of 16 bits. */
export const UInt16: DataType<number> = simple("UInt16");
/** An unsigned integer of 32 bits: the type of counts and row indices. */
export const UInt32: DataType<number> = simple("UInt32");
/** An unsigned integer of 64 bits. */
export const UInt64: DataType<number> = simple("UInt64");
/** A float of 32 bits. */
export const Float32: DataType<number> = simple("Float32");
/** A float of 64 bits, as JavaScript's numbers are. */
export const Float64: DataType<number> = simple("Float64");
/** Text. */
// biome-ignore lint/suspicious/noShadowRestrictedNames: Polars' name.
export const String: DataType<string> = simple("String");
/** Bytes. */
export const Binary: DataType<Uint8Array> = simple("Binary");
/** A day, written `"2020-01-31"`. */
// biome-ignore lint/suspicious/noShadowRestrictedNames: Polars' name.
export const Date: DataType<string> = simple("Date");
/** A time of day, written `"08:00:00"`. */
export const Time: DataType<string> = simple("Time");

interface DatetimeFamily extends DataType<string> {
  (timeUnit?: TimeUnit, timeZone?: null): DataType<string>;
  (timeUnit: TimeUnit | undefined, timeZone: string): DataType<globalThis.Date>;
  (options: { timeUnit?: TimeUnit; timeZone?: string | null }): DataType<string | globalThis.Date>;
  (timeUnit: TimeUnit, options: { timeZone?: string | null }): DataType<string | globalThis.Date>;
}

/** A date with a time. With a zone it is an instant, and a `Date` in JavaScript; with none it is ISO text. */
export const Datetime = family({ type: "Datetime", unit: "us", zone: null }, (...args: unknown[]) => {
  const { timeUnit, timeZone = null } = bind<{ timeUnit?: string; timeZone?: string }>(
    "Datetime",
    "timeUnit timeZone",
    args,
  );
  return new DataType({ type: "Datetime", unit: checkedUnit(timeUnit), zone: timeZone });
}) as DatetimeFamily;

/** A length of time, written as an ISO 8601 duration. */
export const Duration: DataType<string> & ((timeUnit?: TimeUnit | { timeUnit?: TimeUnit }) => DataType<string>) =
  family(
    { type: "Duration", unit: "us" },
    (...args: unknown[]) =>
      new DataType<string>({ type: "Duration", unit: checkedUnit(bind("Duration", "timeUnit", args).timeUnit) }),
  );

/** An exact number of at most 38 digits, which is a string in JavaScript. */
export const Decimal: DataType<string> &
  ((precision?: number | null | { precision?: number | null; scale?: number }, scale?: number) => DataType<string>) =
  family({ type: "Decimal", precision: 38, scale: 0 }, (...args: unknown[]) => {
    const given = bind<{ precision?: number | null; scale?: number }>("Decimal", "precision scale", args);
    const [precision, scale] = [given.precision ?? 38, given.scale ?? 0];
    if (
      !(
        Number.isInteger(precision) &&
        Number.isInteger(scale) &&
        precision >= 1 &&
        precision <= 38 &&
        scale >= 0 &&
        scale <= precision
      )
    ) {
      throw wrongValue(
        `A decimal has a precision from 1 to 38 and a scale from 0 to that, not ${precision} and ${scale}.`,
      );
    }
    return new DataType<string>({ type: "Decimal", precision, scale });
  });

/** Text with few distinct values. It compares and sorts as text. */
export const Categorical: DataType<string> & (() => DataType<string>) = family({ type: "Categorical" }, () =>
  simple<string>("Categorical"),
);

/** One of a fixed list of strings, ordered as the list is. */
export const Enum: DataType<string> &
  (<const Category extends string>(categories: Iterable<Category>) => DataType<Category>) = family(
  { type: "Enum", categories: [] },
  <Category extends string>(given: Iterable<Category>) => {
    const categories = [...given];
    if (categories.some((each) => typeof each !== "string"))
      throw wrongType("The categories of an enum must be strings.");
    if (new Set(categories).size < categories.length) throw wrongValue("The categories of an enum must differ.");
    return new DataType<Category>({ type: "Enum", categories });
  },
);

/** Any number of values of one type. */
export const List: DataType<unknown[]> & (<Value>(inner: DataType<Value>) => DataType<(Value | null)[]>) = family(
  { type: "List", inner: Null.description },
  <Value>(inner: DataType<Value>) =>
    new DataType<(Value | null)[]>({ type: "List", inner: dtypeOf(inner).description }),
);

/** A fixed number of values of one type. Several sizes make arrays of arrays. */
// biome-ignore lint/suspicious/noShadowRestrictedNames: Polars' name.
export const Array: DataType<unknown[]> &
  ((
    inner: DataType,
    shape: number | readonly number[] | { shape: number | readonly number[] },
  ) => DataType<unknown[]>) = family({ type: "Array", inner: Null.description, size: 0 }, (...args: unknown[]) => {
  const { inner, shape } = bind<{ inner: DataType; shape: number | number[] }>("Array", "inner shape", args);
  const sizes = [shape].flat();
  if (!sizes.every((size) => Number.isInteger(size) && size >= 0)) throw wrongType("An array needs its size.");
  const nest = (inside: Description, size: number): Description => ({ type: "Array", inner: inside, size });
  return new DataType<unknown[]>(sizes.reduceRight(nest, dtypeOf(inner).description));
});

/** The JavaScript values of a schema's columns. */
export type RowOfSchema<Types> = {
  -readonly [Name in keyof Types]: Types[Name] extends DataType<infer Value> ? Value | null : unknown;
};

interface StructFamily extends DataType<Record<string, unknown>> {
  <Types extends Readonly<Record<string, DataType>>>(fields: Types): DataType<RowOfSchema<Types>>;
  (fields: SchemaLike): DataType<Record<string, unknown>>;
}

/** Named fields, which are a plain object in JavaScript. */
export const Struct = family({ type: "Struct", fields: [] }, (fields: SchemaLike) => {
  return new DataType({
    type: "Struct",
    fields: fieldsOf(fields).map(({ name, dtype }) => ({ name, dtype: dtype.description })),
  });
}) as StructFamily;
