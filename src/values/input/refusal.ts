import { ArithmeticException, type FlintError, FlintTypeError, FlintValueError } from "../../native/errors.js";
import type { DataType } from "../../plan/index.js";
import { preview } from "./kind.js";

/** Why a value cannot be stored. */
export type Refusal = "type" | "range" | "null" | "length";

/** A column, or a part inside one, that values are written to. */
export interface Target {
  readonly type: DataType;
  readonly nullable: boolean;
  /** The names that lead to it; none for the row itself. */
  readonly path: readonly string[];
  /** Without verification, a value that is refused becomes null wherever null is allowed. */
  readonly verify: boolean;
}

const EXPECTED: Record<DataType["type"], string> = {
  null: "only null",
  boolean: "a boolean",
  byte: "a whole number from -128 to 127",
  short: "a whole number from -32768 to 32767",
  int: "a whole number from -2147483648 to 2147483647",
  long: "a whole number or a bigint of 64 bits",
  float: "a number",
  double: "a number",
  decimal: 'a string such as "12.30", a number or a bigint',
  string: "a string",
  char: "a string",
  varchar: "a string",
  binary: "a Uint8Array",
  date: 'a string such as "2020-01-31", or a Date',
  timestamp: 'a Date, or a string such as "2020-01-31T08:00:00Z"',
  timestampNtz: 'a string such as "2020-01-31T08:00:00"',
  timestampNanos: "nothing",
  spatial: "a Geometry or a Geography of the type's kind and SRID",
  time: 'a string such as "08:00:00"',
  yearMonthInterval: 'a duration such as "P1Y2M"',
  dayTimeInterval: 'a duration such as "P1DT2H3M4.5S"',
  calendarInterval: 'a duration such as "P1M2DT3H"',
  array: "an array",
  map: "a Map or a plain object",
  struct: "a plain object or an array",
  variant: "anything that JSON can hold",
};

/** The error for a refused value, under PySpark's name for the condition. */
export function refuse({ type, path }: Target, refusal: Refusal, value: unknown): FlintError {
  const [place, suffix] = path.length > 0 ? [`The field \`${path.join(".")}\``, "_WITH_NAME"] : ["A row", ""];
  const given = preview(value);
  if (refusal === "null") return new FlintValueError(`FIELD_NOT_NULLABLE${suffix}`, `${place} cannot be null.`);
  if (refusal === "length" && type.type === "struct") {
    const message = `${place} needs ${type.fields.length} values, but ${given} has ${(value as unknown[]).length}.`;
    return new FlintValueError(`FIELD_STRUCT_LENGTH_MISMATCH${suffix}`, message);
  }
  if (refusal === "range" && type.type === "decimal") {
    const message = `${place} is a decimal(${type.precision},${type.scale}), which has too few digits for ${given}.`;
    return new ArithmeticException("NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION", message);
  }
  const takes = `${place} takes ${EXPECTED[type.type]}`;
  if (refusal === "range") return new FlintValueError("VALUE_OUT_OF_BOUNDS", `${takes}; ${given} is out of its range.`);
  return new FlintTypeError(`FIELD_DATA_TYPE_UNACCEPTABLE${suffix}`, `${takes}, not ${given}.`);
}
