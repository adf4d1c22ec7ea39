import type { TimeUnit } from "../dtypes.js";
import type { ExprCore, IntoExpr } from "../expr-core.js";
import { column, type Definition, method, value } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Namespace } from "./namespace.js";
import type { Ambiguous } from "./strings.js";

/** A length of time such as `"1d12h"` or `"-3mo"`, in the units y, q, mo, w, d, h, m, s, ms, us and ns. */
export type Interval = string | ExprCore;

export interface BusinessOptions {
  /** Which days are business days, from Monday. By default the first five are. */
  weekMask?: readonly boolean[];
  holidays?: readonly (string | Date)[];
}

export interface DatetimeParts {
  year?: IntoExpr;
  month?: IntoExpr;
  day?: IntoExpr;
  hour?: IntoExpr;
  minute?: IntoExpr;
  second?: IntoExpr;
  microsecond?: IntoExpr;
  ambiguous?: Ambiguous;
}

interface Fractional {
  fractional?: boolean;
}

const PARTS = ["year", "month", "day", "hour", "minute", "second", "microsecond"];

/** Functions of dates, datetimes, times and durations. A datetime's parts are those on the clocks of its zone. */
export class DatetimeNamespace<Name extends string, Value> extends Namespace<Name> {
  #call<Result>(
    name: string,
    signature: string,
    args: readonly unknown[],
    inputs?: Definition["inputs"],
  ): Expr<Name, Result> {
    return method(this.subject, `dt.${name}`, signature, args, { inputs });
  }

  /** The millennium, of which the third began in 2001. */
  millennium(): Expr<Name, number> {
    return this.subject.call("dt.millennium");
  }
  /** The century, of which the 21st began in 2001. */
  century(): Expr<Name, number> {
    return this.subject.call("dt.century");
  }
  /** The year. */
  year(): Expr<Name, number> {
    return this.subject.call("dt.year");
  }
  /** The year to which the ISO week belongs. */
  isoYear(): Expr<Name, number> {
    return this.subject.call("dt.isoYear");
  }
  /** Whether the year has 366 days. */
  isLeapYear(): Expr<Name, boolean> {
    return this.subject.call("dt.isLeapYear");
  }
  /** The quarter, from 1 to 4. */
  quarter(): Expr<Name, number> {
    return this.subject.call("dt.quarter");
  }
  /** The month, from 1 to 12. */
  month(): Expr<Name, number> {
    return this.subject.call("dt.month");
  }
  /** How many days the month has. */
  daysInMonth(): Expr<Name, number> {
    return this.subject.call("dt.daysInMonth");
  }
  /** The ISO week, from 1 to 53. */
  week(): Expr<Name, number> {
    return this.subject.call("dt.week");
  }
  /** The day of the week, from 1 for Monday to 7 for Sunday. */
  weekday(): Expr<Name, number> {
    return this.subject.call("dt.weekday");
  }
  /** The day of the month, from 1. */
  day(): Expr<Name, number> {
    return this.subject.call("dt.day");
  }
  /** The day of the year, from 1. */
  ordinalDay(): Expr<Name, number> {
    return this.subject.call("dt.ordinalDay");
  }
  /** The date. */
  date(): Expr<Name, string> {
    return this.subject.call("dt.date");
  }
  /** The time of day. */
  time(): Expr<Name, string> {
    return this.subject.call("dt.time");
  }
  /** The hour, from 0 to 23. */
  hour(): Expr<Name, number> {
    return this.subject.call("dt.hour");
  }
  /** The minute, from 0 to 59. */
  minute(): Expr<Name, number> {
    return this.subject.call("dt.minute");
  }
  /** The milliseconds since the last whole second. */
  millisecond(): Expr<Name, number> {
    return this.subject.call("dt.millisecond");
  }
  /** The microseconds since the last whole second. */
  microsecond(): Expr<Name, number> {
    return this.subject.call("dt.microsecond");
  }
  /** The nanoseconds since the last whole second. */
  nanosecond(): Expr<Name, number> {
    return this.subject.call("dt.nanosecond");
  }
  /** The same time of day on the first of the month. */
  monthStart(): Expr<Name, Value> {
    return this.subject.call("dt.monthStart");
  }
  /** The same time of day on the last day of the month. */
  monthEnd(): Expr<Name, Value> {
    return this.subject.call("dt.monthEnd");
  }
  /** How far the zone is ahead of UTC, without daylight saving. */
  baseUtcOffset(): Expr<Name, string> {
    return this.subject.call("dt.baseUtcOffset");
  }
  /** How far daylight saving puts the clocks ahead. */
  dstOffset(): Expr<Name, string> {
    return this.subject.call("dt.dstOffset");
  }

  /** The second, from 0 to 59, and with `fractional` its fraction too. */
  second(options?: Fractional): Expr<Name, number> {
    return this.#call("second", "; fractional", [options]);
  }

  /** The time since 1970, by default in microseconds. */
  epoch(timeUnit?: TimeUnit | "s" | "d" | { timeUnit?: TimeUnit | "s" | "d" }): Expr<Name, number> {
    return this.#call("epoch", "timeUnit", [timeUnit]);
  }

  /** The same as `epoch`. */
  timestamp(timeUnit?: TimeUnit | { timeUnit?: TimeUnit }): Expr<Name, number> {
    return this.epoch(timeUnit);
  }

  /** The whole days in a duration, and with `fractional` the rest too. */
  totalDays(options?: Fractional): Expr<Name, number> {
    return this.#call("totalDays", "; fractional", [options]);
  }
  /** The whole hours in a duration, and with `fractional` the rest too. */
  totalHours(options?: Fractional): Expr<Name, number> {
    return this.#call("totalHours", "; fractional", [options]);
  }
  /** The whole minutes in a duration, and with `fractional` the rest too. */
  totalMinutes(options?: Fractional): Expr<Name, number> {
    return this.#call("totalMinutes", "; fractional", [options]);
  }
  /** The whole seconds in a duration, and with `fractional` the rest too. */
  totalSeconds(options?: Fractional): Expr<Name, number> {
    return this.#call("totalSeconds", "; fractional", [options]);
  }
  /** The whole milliseconds in a duration, and with `fractional` the rest too. */
  totalMilliseconds(options?: Fractional): Expr<Name, number> {
    return this.#call("totalMilliseconds", "; fractional", [options]);
  }
  /** The whole microseconds in a duration, and with `fractional` the rest too. */
  totalMicroseconds(options?: Fractional): Expr<Name, number> {
    return this.#call("totalMicroseconds", "; fractional", [options]);
  }
  /** The whole nanoseconds in a duration, and with `fractional` the rest too. */
  totalNanoseconds(options?: Fractional): Expr<Name, number> {
    return this.#call("totalNanoseconds", "; fractional", [options]);
  }

  /** As text, by a `strftime` pattern or in ISO 8601: `"iso"` (the default), or `"iso:strict"` with its `T`. */
  override toString(format?: string | null | { format?: string | null }): Expr<Name, string> {
    return this.#call("toString", "format", [format]);
  }

  /** As text, by a `strftime` pattern such as `"%Y-%m-%d"`. */
  strftime(format: string): Expr<Name, string> {
    return this.toString(format);
  }

  /** Moved by a length of time. Days and months follow the calendar, so they keep the time of day. */
  offsetBy(by: Interval): Expr<Name, Value> {
    return this.#call("offsetBy", "by", [by], { by: value() });
  }

  /** The start of the window of this length in which each value lies. Weeks start on Monday. */
  truncate(every: Interval): Expr<Name, Value> {
    return this.#call("truncate", "every", [every], { every: value() });
  }

  /** The nearer end of the window of this length in which each value lies. */
  round(every: Interval): Expr<Name, Value> {
    return this.#call("round", "every", [every], { every: value() });
  }

  /** With some parts replaced. */
  replace(parts: DatetimeParts): Expr<Name, Value> {
    const inputs = { ...Object.fromEntries(PARTS.map((part) => [part, column(null)])), ambiguous: value("raise") };
    return this.#call("replace", `; ${PARTS.join(" ")} ambiguous`, [parts], inputs);
  }

  /** The datetime on each value's date at this time of day, such as `"08:30:00"`. */
  combine(time: IntoExpr, timeUnit?: TimeUnit | { timeUnit?: TimeUnit }): Expr<Name, string | Date> {
    return this.#call("combine", "time timeUnit", [time, timeUnit], { time: value() });
  }

  /** The same datetimes or durations, counted in another unit. */
  castTimeUnit(timeUnit: TimeUnit): Expr<Name, Value> {
    return this.#call("castTimeUnit", "timeUnit", [timeUnit]);
  }

  /** The same instants, on the clocks of another zone. Values without a zone count as UTC. */
  convertTimeZone(timeZone: string): Expr<Name, Date> {
    return this.#call("convertTimeZone", "timeZone", [timeZone]);
  }

  /** The same readings of the clock, in another zone or with `null` in none. */
  replaceTimeZone(
    timeZone: string | null,
    options?: { ambiguous?: Ambiguous; nonExistent?: "raise" | "null" },
  ): Expr<Name, string | Date> {
    return this.#call("replaceTimeZone", "timeZone; ambiguous nonExistent", [timeZone, options], {
      ambiguous: value("raise"),
    });
  }

  /** Whether each day is a business day. */
  isBusinessDay(options?: BusinessOptions): Expr<Name, boolean> {
    return this.#call("isBusinessDay", "; weekMask holidays", [options], { holidays: value([]) });
  }

  /** Moved by `n` business days. `roll` says where a start goes first that is not one. */
  addBusinessDays(
    n: IntoExpr,
    options?: BusinessOptions & { roll?: "raise" | "forward" | "backward" },
  ): Expr<Name, Value> {
    return this.#call("addBusinessDays", "n; weekMask holidays roll", [n, options], {
      n: column(),
      holidays: value([]),
    });
  }
}
