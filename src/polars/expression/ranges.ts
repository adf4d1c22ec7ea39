// The functions at top level that make sequences, dates and times.

import {
  type DataType,
  Date as DateType,
  Datetime,
  dtypeOf,
  Float64,
  Int64,
  Time,
  type TimeUnit,
  UInt32,
} from "../dtypes.js";
import { wrongValue } from "../errors.js";
import { aliased, ExprCore, expression, type IntoExpr, input, inputNode, typedNode, valueNode } from "../expr-core.js";
import { type Node, node } from "../node.js";
import { bind } from "../parameters.js";
import type { Series } from "../series.js";
import { SeriesCore } from "../series-core.js";
import { build, type Closed, column, type Reader, value } from "./arguments.js";
import type { BusinessOptions, DatetimeParts } from "./datetimes.js";
import type { Expr } from "./expr.js";
import { type Eager, finish, len, type Outcome } from "./functions.js";

export interface IntRangeOptions<IsEager extends boolean> extends Eager<IsEager> {
  start?: IntoExpr;
  end?: IntoExpr;
  step?: IntoExpr;
  dtype?: DataType;
}

export interface RangeOptions<IsEager extends boolean> extends Eager<IsEager> {
  start?: IntoExpr;
  end?: IntoExpr;
  /** A length of time such as `"1d"` or `"1mo"`. */
  interval?: string;
  closed?: Closed;
}

export interface DatetimeRangeOptions<IsEager extends boolean> extends RangeOptions<IsEager> {
  timeUnit?: TimeUnit | null;
  timeZone?: string | null;
}

export interface DatetimeOptions extends DatetimeParts {
  timeUnit?: TimeUnit;
  timeZone?: string | null;
}

const SPANS = ["weeks", "days", "hours", "minutes", "seconds", "milliseconds", "microseconds", "nanoseconds"] as const;

export type DurationParts = { [Span in (typeof SPANS)[number]]?: IntoExpr } & { timeUnit?: TimeUnit | null };

export type DiffUnit =
  | "year"
  | "quarter"
  | "month"
  | "week"
  | "day"
  | "hour"
  | "minute"
  | "second"
  | "millisecond"
  | "microsecond"
  | "nanosecond";

function range<IsEager extends boolean, Value>(
  name: string,
  inputs: Record<string, Reader>,
  { eager, ...given }: Record<string, unknown>,
): Outcome<IsEager, Value> {
  return finish(build({ name, inputs }, [], given), eager);
}

function wholeNumbers<IsEager extends boolean, Value>(name: string, args: readonly unknown[]): Outcome<IsEager, Value> {
  const given = bind(name, "start end step; dtype eager", args);
  const bounds = given.end == null ? { start: 0, end: given.start ?? 0 } : {};
  return range(name, { start: column(0), end: column(), step: column(1) }, { ...given, ...bounds });
}

function moments<IsEager extends boolean, Value>(
  name: string,
  keywords: string,
  args: readonly unknown[],
): Outcome<IsEager, Value> {
  const given = bind(name, `start end interval; closed eager${keywords}`, args);
  const inputs = { start: column(), end: column(), interval: value("1d") };
  return range(name, inputs, { ...given, hasNanoseconds: String(given.interval).includes("ns") });
}

function times<IsEager extends boolean, Value>(name: string, args: readonly unknown[]): Outcome<IsEager, Value> {
  const { start, end, ...rest } = bind(name, "start end interval; closed eager", args);
  const at = (time: string) => expression(typedNode(time, Time));
  const bounds = { start: start ?? at("00:00:00"), end: end ?? at("23:59:59.999999") };
  return range(name, { start: column(), end: column(), interval: value("1h") }, { ...rest, ...bounds });
}

/** The whole numbers from `start` up to but not including `end`. One bound alone is the end. */
export function intRange<IsEager extends boolean = false>(
  start?: IntoExpr | IntRangeOptions<IsEager>,
  end?: IntoExpr | IntRangeOptions<IsEager>,
  step?: IntoExpr | IntRangeOptions<IsEager>,
  options?: IntRangeOptions<IsEager>,
): Outcome<IsEager, number> {
  return wholeNumbers("intRange", [start, end, step, options]);
}

/** The same as `intRange`. */
export const arange: typeof intRange = intRange;

/** As `intRange`, with a list for each row. */
export function intRanges<IsEager extends boolean = false>(
  start?: IntoExpr | IntRangeOptions<IsEager>,
  end?: IntoExpr | IntRangeOptions<IsEager>,
  step?: IntoExpr | IntRangeOptions<IsEager>,
  options?: IntRangeOptions<IsEager>,
): Outcome<IsEager, number[]> {
  return wholeNumbers("intRanges", [start, end, step, options]);
}

/** The dates from `start` to `end`, by default every day. */
export function dateRange<IsEager extends boolean = false>(
  start: IntoExpr,
  end: IntoExpr,
  interval?: string | RangeOptions<IsEager>,
  options?: RangeOptions<IsEager>,
): Outcome<IsEager, string> {
  return moments("dateRange", "", [start, end, interval, options]);
}

/** As `dateRange`, with a list for each row. */
export function dateRanges<IsEager extends boolean = false>(
  start: IntoExpr,
  end: IntoExpr,
  interval?: string | RangeOptions<IsEager>,
  options?: RangeOptions<IsEager>,
): Outcome<IsEager, string[]> {
  return moments("dateRanges", "", [start, end, interval, options]);
}

/** The datetimes from `start` to `end`, by default every day. */
export function datetimeRange<IsEager extends boolean = false>(
  start: IntoExpr,
  end: IntoExpr,
  interval?: string | DatetimeRangeOptions<IsEager>,
  options?: DatetimeRangeOptions<IsEager>,
): Outcome<IsEager, string | Date> {
  return moments("datetimeRange", " timeUnit timeZone", [start, end, interval, options]);
}

/** As `datetimeRange`, with a list for each row. */
export function datetimeRanges<IsEager extends boolean = false>(
  start: IntoExpr,
  end: IntoExpr,
  interval?: string | DatetimeRangeOptions<IsEager>,
  options?: DatetimeRangeOptions<IsEager>,
): Outcome<IsEager, (string | Date)[]> {
  return moments("datetimeRanges", " timeUnit timeZone", [start, end, interval, options]);
}

/** The times from `start` to `end`, by default every hour of the day. */
export function timeRange<IsEager extends boolean = false>(
  start?: IntoExpr | RangeOptions<IsEager>,
  end?: IntoExpr | RangeOptions<IsEager>,
  interval?: string | RangeOptions<IsEager>,
  options?: RangeOptions<IsEager>,
): Outcome<IsEager, string> {
  return times("timeRange", [start, end, interval, options]);
}

/** As `timeRange`, with a list for each row. */
export function timeRanges<IsEager extends boolean = false>(
  start?: IntoExpr | RangeOptions<IsEager>,
  end?: IntoExpr | RangeOptions<IsEager>,
  interval?: string | RangeOptions<IsEager>,
  options?: RangeOptions<IsEager>,
): Outcome<IsEager, string[]> {
  return times("timeRanges", [start, end, interval, options]);
}

const SPACE = { start: column(), end: column(), numSamples: column() };

/** So many evenly spaced values from `start` to `end`. */
export function linearSpace<IsEager extends boolean = false>(
  start: IntoExpr,
  end: IntoExpr,
  numSamples: IntoExpr,
  options?: Eager<IsEager> & { closed?: Closed },
): Outcome<IsEager> {
  return range(
    "linearSpace",
    SPACE,
    bind("linearSpace", "start end numSamples; closed eager", [start, end, numSamples, options]),
  );
}

/** As `linearSpace`, with a list for each row, or with `asArray` an array. */
export function linearSpaces<IsEager extends boolean = false>(
  start: IntoExpr,
  end: IntoExpr,
  numSamples: IntoExpr,
  options?: Eager<IsEager> & { closed?: Closed; asArray?: boolean },
): Outcome<IsEager, unknown[]> {
  const { asArray, ...given } = bind("linearSpaces", "start end numSamples; closed asArray eager", [
    start,
    end,
    numSamples,
    options,
  ]);
  if (asArray && typeof numSamples !== "number")
    throw wrongValue("`asArray` needs a constant `numSamples`.", "InvalidOperationError");
  return range("linearSpaces", SPACE, { ...given, size: asArray ? numSamples : null });
}

function repeated(given: unknown, n: unknown, dtype: unknown): Node {
  const one =
    given instanceof ExprCore && dtype
      ? expression(given.node).cast(dtypeOf(dtype)).node
      : dtype
        ? typedNode(given, dtypeOf(dtype))
        : valueNode(given);
  return node("repeat", [one, inputNode(n)]);
}

/** A value, `n` times. */
export function repeat<IsEager extends boolean = false>(
  given: IntoExpr,
  n: IntoExpr,
  options?: Eager<IsEager> & { dtype?: DataType | null },
): Outcome<IsEager> {
  const { dtype, eager } = bind("repeat", "; dtype eager", [options]);
  return finish(repeated(given, n, dtype), eager);
}

type Filling<IsEager extends boolean> = Eager<IsEager> & { dtype?: DataType };

function constants<IsEager extends boolean>(
  name: string,
  constant: number,
  args: readonly unknown[],
): Outcome<IsEager, number> {
  const { n, dtype = Float64, eager } = bind(name, "n dtype; eager", args);
  return finish(aliased(repeated(input(constant), n, dtype), name), eager);
}

/** `n` ones, by default as floats. */
export function ones<IsEager extends boolean = false>(
  n: IntoExpr,
  dtype?: DataType | Filling<IsEager>,
  options?: Filling<IsEager>,
): Outcome<IsEager, number> {
  return constants("ones", 1, [n, dtype, options]);
}

/** `n` zeros, by default as floats. */
export function zeros<IsEager extends boolean = false>(
  n: IntoExpr,
  dtype?: DataType | Filling<IsEager>,
  options?: Filling<IsEager>,
): Outcome<IsEager, number> {
  return constants("zeros", 0, [n, dtype, options]);
}

/** The number of each row, from 0. */
export function rowIndex<const Name extends string = "index">(name = "index" as Name): Expr<Name, number> {
  return intRange(len(), { dtype: UInt32 }).alias(name);
}

const isConstant = (of: Node): boolean => of.op === "literal";

function fromParts(name: string, given: object): Node {
  const date = { year: column(), month: column(), day: column() };
  const clock = { hour: column(0), minute: column(0), second: column(0), microsecond: column(0) };
  const stated = Object.fromEntries(Object.entries(given).filter(([, part]) => part !== null));
  return build({ name, op: "datetime", inputs: { ...date, ...clock, ambiguous: value("raise") } }, [], stated);
}

/** The date with these parts. One that does not exist is an error. */
export function date(year: IntoExpr, month: IntoExpr, day: IntoExpr): Expr<"date", string> {
  return expression(fromParts("date", { year, month, day })).cast(DateType).alias("date");
}

type Part = IntoExpr | DatetimeOptions;

/** The datetime with these parts, as the clocks of `timeZone` show it if one is given. */
export function datetime(
  year: IntoExpr,
  month: IntoExpr,
  day: IntoExpr,
  hour?: Part,
  minute?: Part,
  second?: Part,
  microsecond?: Part,
  options?: DatetimeOptions,
): Expr<string, string | Date> {
  const signature = "year month day hour minute second microsecond; timeUnit timeZone ambiguous";
  const made = fromParts(
    "datetime",
    bind("datetime", signature, [year, month, day, hour, minute, second, microsecond, options]),
  );
  return expression(made.args.every(isConstant) ? aliased(made, "datetime") : made);
}

/** The time of day with these parts. */
export function time(hour?: Part, minute?: Part, second?: Part, microsecond?: Part): Expr<"time", string> {
  const given = bind("time", "hour minute second microsecond", [hour, minute, second, microsecond]);
  return expression(fromParts("time", { year: 1970, month: 1, day: 1, ...given }))
    .cast(Time)
    .alias("time");
}

/** The duration that these parts add up to. A day is always 24 hours: `dt.offsetBy` follows the calendar. */
export function duration(parts?: DurationParts): Expr<string, string> {
  const given = bind<DurationParts>("duration", `; ${SPANS.join(" ")} timeUnit`, [parts]);
  const timeUnit = given.timeUnit ?? (given.nanoseconds == null ? "us" : "ns");
  const made = node(
    "duration",
    SPANS.map((span) => inputNode(given[span] ?? 0)),
    { timeUnit },
  );
  return expression(made.args.every(isConstant) ? aliased(made, "duration") : made);
}

type EpochUnit = TimeUnit | "s" | "d";

/** The datetimes that are so many seconds, or other units, after 1970. Days give dates. */
export function fromEpoch(values: Series, timeUnit?: EpochUnit | { timeUnit?: EpochUnit }): Series<string | null>;
export function fromEpoch(
  values: string | ExprCore,
  timeUnit?: EpochUnit | { timeUnit?: EpochUnit },
): Expr<string, string>;
export function fromEpoch(values: IntoExpr, timeUnit?: EpochUnit | { timeUnit?: EpochUnit }): Series | Expr {
  const { timeUnit: unit = "s" } = bind<{ timeUnit?: EpochUnit }>("fromEpoch", "timeUnit", [timeUnit]);
  const convert = (counts: Expr): Expr => {
    if (unit === "d") return counts.cast(DateType);
    if (unit !== "s" && unit !== "ms") return counts.cast(Datetime(unit));
    return counts.mul(expression(typedNode(unit === "s" ? 1e6 : 1e3, Int64))).cast(Datetime("us"));
  };
  return values instanceof SeriesCore ? values.apply(convert) : convert(input(values));
}

/** How many starts of a unit lie between two dates or times: from 31 January to 1 February is one month. */
export function dateDiff(start: IntoExpr, end: IntoExpr, unit: DiffUnit): Expr<string, number> {
  return input(start).call("dateDiff", [input(end)], { unit });
}

/** The business days from `start` up to but not including `end`. */
export function businessDayCount(start: IntoExpr, end: IntoExpr, options?: BusinessOptions): Expr<string, number> {
  const given = bind("businessDayCount", "start end; weekMask holidays", [start, end, options]);
  return range<false, number>("businessDayCount", { start: column(), end: column(), holidays: value([]) }, given);
}
