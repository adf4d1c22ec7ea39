// Times of day, and intervals.

import type { Column, ColumnOrName } from "../column.js";
import type { Decimal, Long } from "../typing/values.js";
import { call, constant } from "./call.js";
import { lit } from "./column.js";

/** The time of day at which the query began, with so many decimals. */
export const current_time = (precision?: number): Column<string> => call("current_time", constant(precision));

/** The time of day with these fields. */
export const make_time = (hour: ColumnOrName, minute: ColumnOrName, second: ColumnOrName): Column<string | null> =>
  call("make_time", hour, minute, second);

/** Reads a time of day by a pattern, or else as a cast does. */
export const to_time = (str: ColumnOrName, format?: ColumnOrName): Column<string | null> =>
  call("to_time", str, format);

/** Like `to_time`, with null for malformed text. */
export const try_to_time = (str: ColumnOrName, format?: ColumnOrName): Column<string | null> =>
  call("try_to_time", str, format);

/** The number of whole units from one time of day to another. */
export const time_diff = (unit: ColumnOrName, start: ColumnOrName, end: ColumnOrName): Column<Long | null> =>
  call("time_diff", unit, start, end);

/** The start of the time's hour, minute, second or smaller unit. */
export const time_trunc = (unit: ColumnOrName, time: ColumnOrName): Column<string | null> =>
  call("time_trunc", unit, time);

/** The time of day so many seconds after midnight. */
export const time_from_seconds = (col: ColumnOrName): Column<string | null> => call("time_from_seconds", col);

/** The time of day so many milliseconds after midnight. */
export const time_from_millis = (col: ColumnOrName): Column<string | null> => call("time_from_millis", col);

/** The time of day so many microseconds after midnight. */
export const time_from_micros = (col: ColumnOrName): Column<string | null> => call("time_from_micros", col);

/** The seconds since midnight, with their fraction. */
export const time_to_seconds = (col: ColumnOrName): Column<Decimal | null> => call("time_to_seconds", col);

/** The whole milliseconds since midnight. */
export const time_to_millis = (col: ColumnOrName): Column<Long | null> => call("time_to_millis", col);

/** The microseconds since midnight. */
export const time_to_micros = (col: ColumnOrName): Column<Long | null> => call("time_to_micros", col);

/** An interval of years and months. */
export const make_ym_interval = (years?: ColumnOrName, months?: ColumnOrName): Column<string | null> =>
  call("make_ym_interval", years ?? lit(0), months ?? lit(0));

/** An interval of days, hours, minutes and seconds. */
export const make_dt_interval = (
  days?: ColumnOrName,
  hours?: ColumnOrName,
  mins?: ColumnOrName,
  secs?: ColumnOrName,
): Column<string | null> =>
  call("make_dt_interval", days ?? lit(0), hours ?? lit(0), mins ?? lit(0), secs ?? lit(0, "decimal(1,0)"));

/** A calendar interval, which keeps months, days and time apart. */
export const make_interval = (
  years?: ColumnOrName,
  months?: ColumnOrName,
  weeks?: ColumnOrName,
  days?: ColumnOrName,
  hours?: ColumnOrName,
  mins?: ColumnOrName,
  secs?: ColumnOrName,
): Column<string | null> =>
  call(
    "make_interval",
    years ?? lit(0),
    months ?? lit(0),
    weeks ?? lit(0),
    days ?? lit(0),
    hours ?? lit(0),
    mins ?? lit(0),
    secs ?? lit(0, "decimal(1,0)"),
  );

/** Like `make_interval`, with null on overflow. */
export const try_make_interval = (
  years?: ColumnOrName,
  months?: ColumnOrName,
  weeks?: ColumnOrName,
  days?: ColumnOrName,
  hours?: ColumnOrName,
  mins?: ColumnOrName,
  secs?: ColumnOrName,
): Column<string | null> =>
  call(
    "try_make_interval",
    years ?? lit(0),
    months ?? lit(0),
    weeks ?? lit(0),
    days ?? lit(0),
    hours ?? lit(0),
    mins ?? lit(0),
    secs ?? lit(0, "decimal(1,0)"),
  );
