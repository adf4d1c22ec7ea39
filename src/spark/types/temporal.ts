// Dates, times and intervals.

import type { IntervalUnit, DataType as PlanType } from "../../plan/index.js";
import { invalidValue, requireInt } from "../arguments.js";
import { AtomicType } from "./atomic.js";
import { DataType } from "./data-type.js";

/** The base of the date, time and timestamp types. */
export abstract class DatetimeType<V = unknown> extends AtomicType<V> {}

/** A day of the calendar. */
export class DateType extends DatetimeType<string> {
  typeName(): string {
    return "date";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "date" };
  }
}

/** An instant, to the microsecond. It is shown in the session's time zone. */
export class TimestampType extends DatetimeType<Date> {
  typeName(): string {
    return "timestamp";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "timestamp" };
  }
}

/** A date and a time of day, with no time zone. */
export class TimestampNTZType extends DatetimeType<string> {
  typeName(): string {
    return "timestamp_ntz";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "timestampNtz" };
  }
}

/** A time of day. */
export class TimeType extends DatetimeType<string> {
  constructor(
    /** The number of decimals of a second. */
    readonly precision: number = 6,
  ) {
    super();
    requireInt(precision, "precision");
  }

  typeName(): string {
    return "time";
  }

  override simpleString(): string {
    return `time(${this.precision})`;
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "time", precision: this.precision };
  }
}

/** By the numbers that `startField` and `endField` hold. @internal */
export const YEAR_MONTH_UNITS: readonly IntervalUnit[] = ["year", "month"];

/** @internal */
export const DAY_TIME_UNITS: readonly IntervalUnit[] = ["day", "hour", "minute", "second"];

/** The base of the two interval types of standard SQL. */
export abstract class AnsiIntervalType extends AtomicType<string> {
  /** The largest unit. */
  readonly startField: number;
  /** The smallest unit. */
  readonly endField: number;
  /** @internal */
  protected readonly units: { start: IntervalUnit; end: IntervalUnit };

  /** @internal */
  constructor(units: readonly IntervalUnit[], startField?: number, endField?: number) {
    super();
    this.startField = startField ?? 0;
    this.endField = endField ?? startField ?? units.length - 1;
    this.units = { start: units[this.startField], end: units[this.endField] };
    if (!this.units.start || !this.units.end || this.startField > this.endField) {
      const message = `An interval of ${units.join(", ")} cannot run from field ${startField} to field ${endField}.`;
      throw invalidValue("INVALID_INTERVAL_CASTING", message);
    }
  }

  override simpleString(): string {
    const { start, end } = this.units;
    return start === end ? `interval ${start}` : `interval ${start} to ${end}`;
  }
}

/** A span of years and months. */
export class YearMonthIntervalType extends AnsiIntervalType {
  /** The field for years. */
  static readonly YEAR = 0;
  /** The field for months. */
  static readonly MONTH = 1;

  constructor(startField?: number, endField?: number) {
    super(YEAR_MONTH_UNITS, startField, endField);
  }

  typeName(): string {
    return "yearmonthinterval";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "yearMonthInterval", ...this.units };
  }
}

/** A span of days, hours, minutes and seconds. */
export class DayTimeIntervalType extends AnsiIntervalType {
  /** The field for days. */
  static readonly DAY = 0;
  /** The field for hours. */
  static readonly HOUR = 1;
  /** The field for minutes. */
  static readonly MINUTE = 2;
  /** The field for seconds. */
  static readonly SECOND = 3;

  constructor(startField?: number, endField?: number) {
    super(DAY_TIME_UNITS, startField, endField);
  }

  typeName(): string {
    return "daytimeinterval";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "dayTimeInterval", ...this.units };
  }
}

/** A span that keeps months, days and time apart, as `make_interval` gives it. */
export class CalendarIntervalType extends DataType<string> {
  typeName(): string {
    return "interval";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "calendarInterval" };
  }
}
