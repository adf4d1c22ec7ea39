// Instants and local date-times.

import { invalidValue } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { Int, Long } from "../typing/values.js";
import { call, constant } from "./call.js";

/** The instant at which the query began. */
export const current_timestamp = (): Column<Date> => call("current_timestamp");

/** The same as `current_timestamp`. */
export const now = (): Column<Date> => call("now");

/** The session's local date and time when the query began. */
export const localtimestamp = (): Column<string> => call("localtimestamp");

/** The session's time zone. */
export const current_timezone = (): Column<string> => call("current_timezone");

/** The hour, from 0 to 23. */
export const hour = (col: ColumnOrName): Column<Int | null> => call("hour", col);

/** The minute, from 0 to 59. */
export const minute = (col: ColumnOrName): Column<Int | null> => call("minute", col);

/** The whole second, from 0 to 59. */
export const second = (col: ColumnOrName): Column<Int | null> => call("second", col);

/** Reads a timestamp by a pattern such as `yyyy-MM-dd HH:mm`, or else as a cast does. */
export const to_timestamp = (col: ColumnOrName, format?: string): Column<Date | null> =>
  call("to_timestamp", col, constant(format));

/** Like `to_timestamp`, with the pattern in a column and null for malformed text. */
export const try_to_timestamp = (col: ColumnOrName, format?: ColumnOrName): Column<Date | null> =>
  call("try_to_timestamp", col, format);

/** Reads an instant, taking the session's time zone where the text has none. */
export const to_timestamp_ltz = (timestamp: ColumnOrName, format?: ColumnOrName): Column<Date | null> =>
  call("to_timestamp_ltz", timestamp, format);

/** Reads a date and time that have no time zone. */
export const to_timestamp_ntz = (timestamp: ColumnOrName, format?: ColumnOrName): Column<string | null> =>
  call("to_timestamp_ntz", timestamp, format);

/** The timestamp with these fields or, with the first six skipped, on a date at a time. */
export const make_timestamp = (
  years?: ColumnOrName,
  months?: ColumnOrName,
  days?: ColumnOrName,
  hours?: ColumnOrName,
  mins?: ColumnOrName,
  secs?: ColumnOrName,
  timezone?: ColumnOrName,
  date?: ColumnOrName,
  time?: ColumnOrName,
): Column<Date | null> =>
  call("make_timestamp", ...fieldsOrDate([years, months, days, hours, mins, secs], [date, time]), timezone);

/** Like `make_timestamp`, with null for a field out of range. */
export const try_make_timestamp = (
  years?: ColumnOrName,
  months?: ColumnOrName,
  days?: ColumnOrName,
  hours?: ColumnOrName,
  mins?: ColumnOrName,
  secs?: ColumnOrName,
  timezone?: ColumnOrName,
  date?: ColumnOrName,
  time?: ColumnOrName,
): Column<Date | null> =>
  call("try_make_timestamp", ...fieldsOrDate([years, months, days, hours, mins, secs], [date, time]), timezone);

/** Like `make_timestamp`, for a date and time that have no time zone. */
export const make_timestamp_ntz = (
  years?: ColumnOrName,
  months?: ColumnOrName,
  days?: ColumnOrName,
  hours?: ColumnOrName,
  mins?: ColumnOrName,
  secs?: ColumnOrName,
  date?: ColumnOrName,
  time?: ColumnOrName,
): Column<string | null> =>
  call("make_timestamp_ntz", ...fieldsOrDate([years, months, days, hours, mins, secs], [date, time]));

/** Like `make_timestamp_ntz`, with null for a field out of range. */
export const try_make_timestamp_ntz = (
  years?: ColumnOrName,
  months?: ColumnOrName,
  days?: ColumnOrName,
  hours?: ColumnOrName,
  mins?: ColumnOrName,
  secs?: ColumnOrName,
  date?: ColumnOrName,
  time?: ColumnOrName,
): Column<string | null> =>
  call("try_make_timestamp_ntz", ...fieldsOrDate([years, months, days, hours, mins, secs], [date, time]));

function fieldsOrDate(fields: unknown[], dateAndTime: unknown[]): unknown[] {
  const [hasFields, hasDate] = [fields, dateAndTime].map((parts) => parts.some((part) => part != null));
  if (hasFields && hasDate)
    throw invalidValue("CANNOT_SET_TOGETHER", "Give a timestamp either its six fields or a date and a time, not both.");
  return hasFields ? fields : dateAndTime;
}

/** The instant with these fields in a time zone, by default the session's. */
export const make_timestamp_ltz = (
  years: ColumnOrName,
  months: ColumnOrName,
  days: ColumnOrName,
  hours: ColumnOrName,
  mins: ColumnOrName,
  secs: ColumnOrName,
  timezone?: ColumnOrName,
): Column<Date | null> => call("make_timestamp_ltz", years, months, days, hours, mins, secs, timezone);

/** Like `make_timestamp_ltz`, with null for a field out of range. */
export const try_make_timestamp_ltz = (
  years: ColumnOrName,
  months: ColumnOrName,
  days: ColumnOrName,
  hours: ColumnOrName,
  mins: ColumnOrName,
  secs: ColumnOrName,
  timezone?: ColumnOrName,
): Column<Date | null> => call("try_make_timestamp_ltz", years, months, days, hours, mins, secs, timezone);

/** The start of the timestamp's `year`, `month`, `day`, `hour` or other unit. */
export const date_trunc = (format: string, timestamp: ColumnOrName): Column<Date | null> =>
  call("date_trunc", constant(format), timestamp);

/** The timestamp so many units, such as `"HOUR"`, later. */
export const timestamp_add = (unit: string, quantity: ColumnOrName, ts: ColumnOrName): Column =>
  call("timestampadd", constant(unit), quantity, ts);

/** The number of whole units, such as `"HOUR"`, from `start` to `end`. */
export const timestamp_diff = (unit: string, start: ColumnOrName, end: ColumnOrName): Column<Long | null> =>
  call("timestampdiff", constant(unit), start, end);

/** The start of the span that holds the timestamp, where spans of one interval are laid from `origin`. */
export const time_bucket = (bucket_size: Column, ts: ColumnOrName, origin?: ColumnOrName): Column =>
  call("time_bucket", bucket_size, ts, origin);

/** Moves a timestamp from UTC's clock to the clock of a time zone. */
export const from_utc_timestamp = (timestamp: ColumnOrName, tz: string | Column): Column<Date | null> =>
  call("from_utc_timestamp", timestamp, constant(tz));

/** Moves a timestamp from the clock of a time zone to UTC's. */
export const to_utc_timestamp = (timestamp: ColumnOrName, tz: string | Column): Column<Date | null> =>
  call("to_utc_timestamp", timestamp, constant(tz));

/** Converts a local date and time between zones. A null `sourceTz` is the session's. */
export const convert_timezone = (
  sourceTz: Column | null | undefined,
  targetTz: Column,
  sourceTs: ColumnOrName,
): Column<string | null> =>
  sourceTz == null
    ? call("convert_timezone", targetTz, sourceTs)
    : call("convert_timezone", sourceTz, targetTz, sourceTs);

/** The seconds since 1970 of a timestamp, or of text in a pattern; with no argument, of now. */
export const unix_timestamp = (timestamp?: ColumnOrName, format = "yyyy-MM-dd HH:mm:ss"): Column<Long | null> =>
  timestamp == null ? call("unix_timestamp") : call("unix_timestamp", timestamp, constant(format));

/** Like `unix_timestamp`, with the pattern in a column. */
export const to_unix_timestamp = (timestamp: ColumnOrName, format?: ColumnOrName): Column<Long | null> =>
  call("to_unix_timestamp", timestamp, format);

/** Seconds since 1970 as text, in the session's time zone. */
export const from_unixtime = (timestamp: ColumnOrName, format?: string): Column<string | null> =>
  call("from_unixtime", timestamp, constant(format ?? "yyyy-MM-dd HH:mm:ss"));

/** The whole seconds since 1970. */
export const unix_seconds = (col: ColumnOrName): Column<Long | null> => call("unix_seconds", col);

/** The whole milliseconds since 1970. */
export const unix_millis = (col: ColumnOrName): Column<Long | null> => call("unix_millis", col);

/** The microseconds since 1970. */
export const unix_micros = (col: ColumnOrName): Column<Long | null> => call("unix_micros", col);

/** The nanoseconds since 1970. */
export const unix_nanos = (col: ColumnOrName): Column => call("unix_nanos", col);

/** The instant so many seconds after 1970 began. */
export const timestamp_seconds = (col: ColumnOrName): Column<Date | null> => call("timestamp_seconds", col);

/** The instant so many milliseconds after 1970 began. */
export const timestamp_millis = (col: ColumnOrName): Column<Date | null> => call("timestamp_millis", col);

/** The instant so many microseconds after 1970 began. */
export const timestamp_micros = (col: ColumnOrName): Column<Date | null> => call("timestamp_micros", col);

/** The instant so many nanoseconds after 1970 began. */
export const timestamp_nanos = (col: ColumnOrName): Column => call("timestamp_nanos", col);
