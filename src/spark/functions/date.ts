// Calendar dates: their fields, and arithmetic on them.

import type { Column, ColumnOrName } from "../column.js";
import type { Double, Int } from "../typing/values.js";
import { call, constant, numberOrColumn } from "./call.js";

/** The date on which the query began, in the session's time zone. */
export const current_date = (): Column<string> => call("current_date");

/** The same as `current_date`. */
export const curdate = (): Column<string> => call("curdate");

/** The date with these fields. */
export const make_date = (year: ColumnOrName, month: ColumnOrName, day: ColumnOrName): Column<string | null> =>
  call("make_date", year, month, day);

/** Reads a date by a pattern such as `dd/MM/yyyy`, or else as a cast does. */
export const to_date = (col: ColumnOrName, format?: string): Column<string | null> =>
  call("to_date", col, constant(format));

/** Like `to_date`, with null for malformed text. */
export const try_to_date = (col: ColumnOrName, format?: string): Column<string | null> =>
  call("try_to_date", col, constant(format));

/** A date, timestamp or time as text, by a pattern such as `yyyy-MM-dd HH:mm`. */
export const date_format = (date: ColumnOrName, format: string): Column<string | null> =>
  call("date_format", date, constant(format));

/** The year. */
export const year = (col: ColumnOrName): Column<Int | null> => call("year", col);

/** The quarter, from 1 to 4. */
export const quarter = (col: ColumnOrName): Column<Int | null> => call("quarter", col);

/** The month, from 1 to 12. */
export const month = (col: ColumnOrName): Column<Int | null> => call("month", col);

/** The month's English name, in three letters. */
export const monthname = (col: ColumnOrName): Column<string | null> => call("monthname", col);

/** The ISO 8601 week, from 1 to 53. */
export const weekofyear = (col: ColumnOrName): Column<Int | null> => call("weekofyear", col);

/** The day of the year, from 1. */
export const dayofyear = (col: ColumnOrName): Column<Int | null> => call("dayofyear", col);

/** The day of the month, from 1. */
export const dayofmonth = (col: ColumnOrName): Column<Int | null> => call("dayofmonth", col);

/** The same as `dayofmonth`. */
export const day = (col: ColumnOrName): Column<Int | null> => call("day", col);

/** The day of the week, from 1 for Sunday to 7 for Saturday. */
export const dayofweek = (col: ColumnOrName): Column<Int | null> => call("dayofweek", col);

/** The day of the week, from 0 for Monday to 6 for Sunday. */
export const weekday = (col: ColumnOrName): Column<Int | null> => call("weekday", col);

/** The weekday's English name, in three letters. */
export const dayname = (col: ColumnOrName): Column<string | null> => call("dayname", col);

/** One field, such as `lit("YEAR")`, of a date, timestamp, time or interval. */
export const extract = (field: Column, source: ColumnOrName): Column => call("extract", field, source);

/** The same as `extract`. */
export const date_part = (field: Column, source: ColumnOrName): Column => call("date_part", field, source);

/** The same as `extract`. */
export const datepart = (field: Column, source: ColumnOrName): Column => call("datepart", field, source);

/** The date so many days later. */
export const date_add = (start: ColumnOrName, days: ColumnOrName | number): Column<string | null> =>
  call("date_add", start, numberOrColumn(days));

/** The same as `date_add`. */
export const dateadd = (start: ColumnOrName, days: ColumnOrName | number): Column<string | null> =>
  call("dateadd", start, numberOrColumn(days));

/** The date so many days earlier. */
export const date_sub = (start: ColumnOrName, days: ColumnOrName | number): Column<string | null> =>
  call("date_sub", start, numberOrColumn(days));

/** The date so many months later, or that month's last day if it is shorter. */
export const add_months = (start: ColumnOrName, months: ColumnOrName | number): Column<string | null> =>
  call("add_months", start, numberOrColumn(months));

/** The number of days from `start` to `end`. */
export const datediff = (end: ColumnOrName, start: ColumnOrName): Column<Int | null> => call("datediff", end, start);

/** The same as `datediff`. */
export const date_diff = (end: ColumnOrName, start: ColumnOrName): Column<Int | null> => call("date_diff", end, start);

/** The months from `date2` to `date1`, with a fraction that is rounded to 8 places unless `roundOff` is false. */
export const months_between = (date1: ColumnOrName, date2: ColumnOrName, roundOff?: boolean): Column<Double | null> =>
  call("months_between", date1, date2, constant(roundOff ?? true));

/** The last day of the date's month. */
export const last_day = (date: ColumnOrName): Column<string | null> => call("last_day", date);

/** The first later date that falls on a weekday such as `"Mon"`. */
export const next_day = (date: ColumnOrName, dayOfWeek: string): Column<string | null> =>
  call("next_day", date, constant(dayOfWeek));

/** The first day of the date's `year`, `quarter`, `month` or `week`. */
export const trunc = (date: ColumnOrName, format: string): Column<string | null> =>
  call("trunc", date, constant(format));

/** The number of days since 1970-01-01. */
export const unix_date = (col: ColumnOrName): Column<Int | null> => call("unix_date", col);

/** The date so many days after 1970-01-01. */
export const date_from_unix_date = (days: ColumnOrName): Column<string | null> => call("date_from_unix_date", days);
