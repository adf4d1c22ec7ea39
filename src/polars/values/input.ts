// JavaScript values into a column. They are laid out as the Spark type that holds them, and the engine converts that.

import type { DataType as Carrier } from "../../plan/index.js";
import {
  addon,
  buildColumn,
  bytesOf,
  FlintError,
  guarded,
  kindOf,
  MICROS_PER_DAY,
  MILLIS_PER_DAY,
  parseDate,
  parseDuration,
  parseTime,
  parseTimestamp,
  preview,
} from "../../shared.js";
import type { DataType, Description, TimeUnit } from "../dtypes.js";
import { wrongType, wrongValue } from "../errors.js";
import { type FrameHandle, frameNode, run, tuple } from "../native.js";
import { node } from "../node.js";
import { SeriesCore } from "../series-core.js";
import { inferType } from "./infer.js";

const CARRIERS: Record<string, Carrier["type"]> = {
  Null: "null",
  Boolean: "boolean",
  Int8: "byte",
  Int16: "short",
  Int32: "int",
  Int64: "long",
  UInt8: "short",
  UInt16: "int",
  UInt32: "long",
  Float32: "float",
  Float64: "double",
  String: "string",
  Categorical: "string",
  Enum: "string",
  Binary: "binary",
  Date: "int",
  Datetime: "long",
  Duration: "long",
  Time: "long",
};

/** The formats of the Arrow C data interface. */
const TYPED_ARRAYS: Record<string, string> = {
  Int8Array: "c",
  Uint8Array: "C",
  Uint8ClampedArray: "C",
  Int16Array: "s",
  Uint16Array: "S",
  Int32Array: "i",
  Uint32Array: "I",
  BigInt64Array: "l",
  BigUint64Array: "L",
  Float32Array: "f",
  Float64Array: "g",
};

const NANOSECONDS: Record<TimeUnit, bigint> = { ms: 1_000_000n, us: 1000n, ns: 1n };

function carrier({ type, precision = 38, scale = 0, inner, fields }: Description): Carrier {
  if (inner) return { type: "array", element: carrier(inner), containsNull: true };
  if (fields)
    return {
      type: "struct",
      fields: fields.map(({ name, dtype }) => ({ name, dataType: carrier(dtype), nullable: true })),
    };
  return (type in CARRIERS ? { type: CARRIERS[type] } : { type: "decimal", precision, scale }) as Carrier;
}

/** The nanoseconds of an instant or a duration, or undefined if the value is neither. */
function nanosecondsOf(value: unknown, type: string): bigint | undefined {
  if (kindOf(value) === "date" && type === "Datetime") {
    const milliseconds = (value as Date).getTime();
    return Number.isNaN(milliseconds) ? undefined : BigInt(milliseconds) * 1_000_000n;
  }
  if (typeof value !== "string") return undefined;
  const rest = BigInt((/\.\d{6}(\d{1,3})/.exec(value)?.[1] ?? "").padEnd(3, "0"));
  if (type === "Datetime") {
    const micros = parseTimestamp(value, true);
    return micros === undefined ? undefined : micros * 1000n + rest;
  }
  const duration = parseDuration(value);
  if (duration?.months !== 0) return undefined;
  return (BigInt(duration.days) * MICROS_PER_DAY + duration.micros) * 1000n + (value.includes("-") ? -rest : rest);
}

type Convert = (value: unknown) => unknown;

/** What turns a value that is not null into its carrier's, if anything has to. What it cannot turn, it leaves to be refused. */
function converter(dtype: Description, strict: boolean): Convert | undefined {
  const { type, unit, inner, fields, size } = dtype;
  if (unit) {
    const step = NANOSECONDS[unit];
    return (value) => {
      const count = nanosecondsOf(value, type);
      return count === undefined ? value : (count - (type === "Datetime" ? ((count % step) + step) % step : 0n)) / step;
    };
  }
  if (type === "Time") return (value) => (typeof value === "string" ? (parseTime(value) ?? value) : value);
  if (type === "Date") {
    return (value) => {
      if (typeof value === "string") return parseDate(value) ?? value;
      return kindOf(value) === "date" ? Math.floor((value as Date).getTime() / MILLIS_PER_DAY) : value;
    };
  }
  if (inner) {
    const convert = skippingNulls(converter(inner, strict));
    return (value) => {
      if (kindOf(value) !== "list" && !(value instanceof SeriesCore)) return value;
      const items = Array.from(value as Iterable<unknown>, convert);
      if (size === undefined || items.length === size) return items;
      throw wrongValue(`An array of size ${size} cannot hold ${preview(value)}.`, "ComputeError");
    };
  }
  if (fields) {
    const converts = fields.map((field) => skippingNulls(converter(field.dtype, false)));
    return (value) => {
      if (Array.isArray(value)) return value.map((item, place) => converts[place]?.(item));
      if (kindOf(value) !== "record") return value;
      const record = value as Record<string, unknown>;
      return fields.map(({ name }, place) => (Object.hasOwn(record, name) ? converts[place](record[name]) : null));
    };
  }
  if (!/Int|Float/.test(type)) return undefined;
  const truncates = !strict && type.includes("Int");
  return (value) => {
    const number =
      typeof value === "boolean" || (!strict && typeof value === "string" && value !== "") ? Number(value) : value;
    if (typeof value === "string" && Number.isNaN(number)) return value;
    return truncates && typeof number === "number" ? Math.trunc(number) : number;
  };
}

function skippingNulls(convert: Convert | undefined): Convert {
  return (value) => (value === null || value === undefined || !convert ? value : convert(value));
}

export function castColumn(column: FrameHandle, dtype: DataType, strict: boolean): FrameHandle {
  const cast = node("cast", [node("selector", [], { kind: "indices", indices: [0] })], { dtype, strict });
  return run(node("select", [frameNode(column), tuple([cast])]));
}

/** A frame of one column. Unless `strict`, a value that the type cannot hold becomes null. */
export function columnOf(
  name: string,
  given: Iterable<unknown>,
  dtype: DataType | undefined,
  strict: boolean,
): FrameHandle {
  const format = ArrayBuffer.isView(given) && TYPED_ARRAYS[Object.prototype.toString.call(given).slice(8, -1)];
  if (format) {
    const { length } = given as unknown as Uint8Array;
    const batch = {
      length,
      buffers: [],
      children: [{ length, buffers: [bytesOf(given as unknown as Uint8Array)], children: [] }],
    };
    const schema = [{ name, format, nullable: true, dictionary: false, children: [] }];
    const column = guarded(() => addon().polarsFromArrow(schema, [batch], []));
    return dtype ? castColumn(column, dtype, strict) : column;
  }
  const values = Array.isArray(given) ? given : [...given];
  const { description } = dtype && !isOpen(dtype.description) ? dtype : inferType(values, strict);
  if (!strict && /^(UInt|Enum)/.test(description.type) && dtype)
    return castColumn(columnOf(name, values, undefined, false), dtype, false);
  const misfit =
    strict && dtype && CARRIERS[dtype.type] === "string"
      ? values.find((value) => value != null && typeof value !== "string")
      : undefined;
  if (misfit !== undefined)
    throw wrongType(`The type ${dtype} takes strings, not ${preview(misfit)}. Pass {strict: false} to get its text.`);
  const [type, convert] = [carrier(description), converter(description, strict)];
  const isReady =
    !convert || (strict && /Int|Float/.test(description.type) && !values.some((value) => typeof value === "boolean"));
  let array: ReturnType<typeof buildColumn>;
  try {
    array = buildColumn(isReady ? values : values.map(skippingNulls(convert)), {
      type,
      nullable: true,
      path: [name],
      verify: strict,
    });
  } catch (error) {
    if (!(error instanceof FlintError) || error.errorClass.endsWith("Error")) throw error;
    throw wrongType(`A value does not fit the type ${dtype ?? description.type}. ${error.message}`);
  }
  const [fields, carriers] = [[{ name, dtype: description }], [{ name, dataType: type, nullable: true }]];
  const batch = { length: values.length, buffers: [], children: [array] };
  return guarded(() => addon().polarsFromValues(JSON.stringify(fields), JSON.stringify(carriers), batch));
}

/** A bare `pl.List` or `pl.Struct` leaves what it holds to be inferred. */
function isOpen({ type, inner, fields }: Description): boolean {
  return (type === "List" && inner?.type === "Null") || fields?.length === 0;
}
