// Columns whose values all have one width.

import type { DataType } from "../../plan/index.js";
import { MICROS_PER_DAY, MILLIS_PER_DAY, parseDate, parseTime, parseTimestamp } from "../calendar.js";
import { parseDecimal } from "../decimal.js";
import { parseDuration } from "../duration.js";
import { kindOf } from "./kind.js";
import type { Refusal } from "./refusal.js";

/** Stores a value that is not null at a byte's place, or says why it cannot. */
type Store = (view: DataView, at: number, value: unknown) => Refusal | undefined;

/** The bytes of one value and how to store it, for each type that has a fixed width. */
export function fixedLayout(type: DataType): [number, Store] | undefined {
  switch (type.type) {
    case "byte":
      return [1, (view, at, value) => checkInteger(value, 8) ?? void view.setInt8(at, Number(value))];
    case "short":
      return [2, (view, at, value) => checkInteger(value, 16) ?? void view.setInt16(at, Number(value), true)];
    case "int":
      return [4, storeInt32];
    case "long":
      return [8, storeInt64];
    case "float":
      return [4, (view, at, value) => (isNumeric(value) ? void view.setFloat32(at, Number(value), true) : "type")];
    case "double":
      return [8, (view, at, value) => (isNumeric(value) ? void view.setFloat64(at, Number(value), true) : "type")];
    case "decimal":
      return [16, decimalStore(type.precision, type.scale)];
    case "date":
      return [4, (view, at, value) => storeInt32(view, at, daysOf(value))];
    case "timestamp":
    case "timestampNtz":
      return [8, (view, at, value) => storeInt64(view, at, microsOf(value, type.type === "timestamp"))];
    case "time":
      return [8, (view, at, value) => storeInt64(view, at, nanosOf(value, type.precision))];
    case "yearMonthInterval":
      return [4, storeYearMonth];
    case "dayTimeInterval":
      return [8, storeDayTime];
    case "calendarInterval":
      return [16, storeCalendar];
    default:
      return undefined;
  }
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

function checkInteger(value: unknown, bits: 8 | 16 | 32 | 64): Refusal | undefined {
  if (typeof value !== "bigint" && !Number.isInteger(value)) return "type";
  const limit = bits === 64 ? 2 ** 63 : (1 << (bits - 1)) >>> 0;
  return (value as number) >= -limit && (value as number) < limit ? undefined : "range";
}

const storeInt32: Store = (view, at, value) => checkInteger(value, 32) ?? void view.setInt32(at, Number(value), true);

const storeInt64: Store = (view, at, value) => {
  const refusal = checkInteger(value, 64);
  if (refusal) return refusal;
  if (typeof value === "bigint") return void view.setBigInt64(at, value, true);
  view.setUint32(at, value as number, true);
  return void view.setInt32(at + 4, Math.floor((value as number) / 2 ** 32), true);
};

function decimalStore(precision: number, scale: number): Store {
  return (view, at, value) => {
    const units =
      typeof value === "string" || isNumeric(value) ? parseDecimal(String(value), precision, scale) : undefined;
    if (units === undefined) return "type";
    if (units === "overflow") return "range";
    view.setBigUint64(at, units, true);
    return void view.setBigInt64(at + 8, units >> 64n, true);
  };
}

function daysOf(value: unknown): number | undefined {
  if (typeof value === "string") return parseDate(value);
  return kindOf(value) === "date" ? Math.floor((value as Date).getTime() / MILLIS_PER_DAY) : undefined;
}

function microsOf(value: unknown, zoned: boolean): number | bigint | undefined {
  if (typeof value === "string") return parseTimestamp(value, zoned);
  if (kindOf(value) !== "date") return undefined;
  const millis = (value as Date).getTime();
  return Math.abs(millis) > Number.MAX_SAFE_INTEGER / 1000 ? BigInt(millis) * 1000n : millis * 1000;
}

function nanosOf(value: unknown, precision: number): number | undefined {
  const nanos = typeof value === "string" ? parseTime(value) : undefined;
  return nanos === undefined ? undefined : nanos - (nanos % 10 ** (9 - precision));
}

const durationOf = (value: unknown) => (typeof value === "string" ? parseDuration(value) : undefined);

const storeYearMonth: Store = (view, at, value) => {
  const duration = durationOf(value);
  return duration?.days === 0 && duration.micros === 0n ? storeInt32(view, at, duration.months) : "type";
};

const storeDayTime: Store = (view, at, value) => {
  const duration = durationOf(value);
  if (duration?.months !== 0) return "type";
  return (
    checkInteger(duration.days, 32) ?? storeInt64(view, at, BigInt(duration.days) * MICROS_PER_DAY + duration.micros)
  );
};

const storeCalendar: Store = (view, at, value) => {
  const duration = durationOf(value);
  if (!duration) return "type";
  const { months, days, micros } = duration;
  return storeInt32(view, at, months) ?? storeInt32(view, at + 4, days) ?? storeInt64(view, at + 8, micros);
};
