import { describe } from "vitest";
import { fails, testExpressions, testQueries, testSession } from "../support.js";

const pacific = testSession({ "spark.sql.session.timeZone": "America/Los_Angeles" });
const timed = testSession({ "spark.sql.timeType.enabled": true });

describe("fields", () => {
  testExpressions([
    [
      "array(year('2024-08-17'), quarter('2024-08-17'), month('2024-08-17'), day('2024-08-17'), dayofyear('2024-12-31'))",
      [2024, 3, 8, 17, 366],
    ],
    ["array(dayofweek('2024-08-18'), weekday('2024-08-18'), extract(dow_iso from date'2024-08-18'))", [1, 6, 7]],
    [
      "array(weekofyear('2021-01-03'), extract(yearofweek from date'2021-01-03'), weekofyear('2024-12-30'))",
      [53, 2020, 1],
    ],
    ["array(year('-0044-03-15'), year('+123456-01-01'), dayofyear('0000-12-31'))", [-44, 123456, 366]],
    ["array(dayname('1969-12-31'), monthname('1969-12-31'))", ["Wed", "Dec"]],
    [
      "array(hour('1969-12-31 23:58:57.9'), minute('1969-12-31 23:58:57.9'), second('1969-12-31 23:58:57.9'))",
      [23, 58, 57],
    ],
    ["extract(second from timestamp'1969-12-31 23:58:57.9')", "57.900000"],
    ["extract(hour from interval '-3 04:05:06.7' day to second)", -4],
    ["extract(secs from interval '-3 04:05:06.7' day to second)", "-6.700000"],
    ["date_part('yr', interval 30 months * 1)", 2],
    ["extract(day from make_interval(0, 0, 1, 1, 49))", 10],
    ["date_part(null, date'2024-01-01')", null],
    ["extract(century from date'2024-01-01')", fails("INVALID_EXTRACT_FIELD")],
    ["extract(month from interval 3 days)", fails("INVALID_EXTRACT_FIELD")],
  ]);
  testQueries([
    [
      "select year(d), month(d), day(d) from values (date'1600-02-29'), (null), (date'2100-03-01') t(d)",
      [
        [1600, 2, 29],
        [null, null, null],
        [2100, 3, 1],
      ],
    ],
  ]);
});

describe("building", () => {
  testExpressions([
    ["make_date(2024, 2, 29)", "2024-02-29"],
    ["make_timestamp(2023, 12, 31, 23, 59, 60)", "2024-01-01T00:00:00Z"],
    ["make_timestamp(2024, 7, 1, 12, 0, 0.25, 'Asia/Tokyo')", "2024-07-01T03:00:00.250000Z"],
    ["make_timestamp_ntz(2024, 7, 1, 12, 0, 1)", "2024-07-01T12:00:01"],
    ["try_make_timestamp(2023, 2, 29, 0, 0, 0)", null],
    ["make_interval(1, 2, 3, 4, 5, 6, 7.5)", "P1Y2M25DT5H6M7.5S"],
    ["make_dt_interval(1, -2, 3, 4.5)", "PT22H3M4.5S"],
    ["make_ym_interval(-2, 3)", "-P1Y9M"],
    ["try_make_interval(2000000000)", null],
    ["make_date(2023, 2, 29)", fails("DATETIME_FIELD_OUT_OF_BOUNDS")],
    ["make_timestamp(2024, 1, 1, 24, 0, 0)", fails("DATETIME_FIELD_OUT_OF_BOUNDS")],
    ["make_timestamp(2024, 1, 1, 0, 0, 60.5)", fails("INVALID_FRACTION_OF_SECOND")],
    ["make_ym_interval(2000000000)", fails("INTERVAL_ARITHMETIC_OVERFLOW")],
  ]);
});

describe("counts since 1970", () => {
  testExpressions([
    [
      "array(unix_seconds(timestamp'1969-12-31 23:59:59.5'), unix_millis(timestamp'1969-12-31 23:59:59.5'), unix_micros(timestamp'1970-01-01 00:00:01'))",
      [-1, -500, 1000000],
    ],
    [
      "array(timestamp_seconds(86400), timestamp_seconds(-0.5), timestamp_seconds(1.5d), timestamp_seconds(double('nan')), timestamp_millis(1), timestamp_micros(1))",
      [
        "1970-01-02T00:00:00Z",
        "1969-12-31T23:59:59.500000Z",
        "1970-01-01T00:00:01.500000Z",
        null,
        "1970-01-01T00:00:00.001000Z",
        "1970-01-01T00:00:00.000001Z",
      ],
    ],
    ["unix_date(date'1969-12-30')", -2],
    ["timestamp_seconds(9223372036854775807)", fails("DATETIME_OVERFLOW")],
    ["unix_date('2024-01-01')", fails("DATATYPE_MISMATCH")],
  ]);
});

describe("truncation and buckets", () => {
  testExpressions([
    [
      "array(trunc('2024-08-17', 'yy'), trunc('2024-08-17', 'Quarter'), trunc('2024-08-17', 'mon'), trunc('2024-08-17', 'week'), trunc('2024-08-17', 'day'))",
      ["2024-01-01", "2024-07-01", "2024-08-01", "2024-08-12", null],
    ],
    ["date_trunc('millisecond', '1969-12-31 23:59:59.9999')", "1969-12-31T23:59:59.999000Z"],
    ["date_trunc('hour', '1969-12-31 23:59:59')", "1969-12-31T23:00:00Z"],
    ["date_trunc('decade', '2024-01-01')", null],
    ["time_bucket(interval 20 minutes, timestamp'1969-12-31 23:59:00')", "1969-12-31T23:40:00Z"],
    [
      "time_bucket(interval 1 month, timestamp'2024-03-30 00:00:00', timestamp'2024-01-31 00:00:00')",
      "2024-02-29T00:00:00Z",
    ],
    ["time_bucket(interval 2 years, timestamp_ntz'1961-06-01 00:00:00')", "1960-01-01T00:00:00"],
    ["time_bucket(interval 0 days, timestamp'2024-01-01')", fails("DATATYPE_MISMATCH")],
  ]);
  testQueries([
    [
      "select date_trunc(u, timestamp'2024-08-17 10:20:30') from values ('year'), ('MINUTE'), (null), ('week') t(u)",
      [["2024-01-01T00:00:00Z"], ["2024-08-17T10:20:00Z"], [null], ["2024-08-12T00:00:00Z"]],
    ],
  ]);
});

describe("zones", () => {
  testExpressions(
    [
      ["string(date_trunc('day', timestamp'2024-03-10 12:00:00'))", "2024-03-10 00:00:00"],
      ["unix_seconds(date_trunc('hour', timestamp'2024-11-03 01:30:00-08:00'))", 1730624400],
      ["string(time_bucket(interval 1 day, timestamp'2024-11-03 23:30:00'))", "2024-11-03 00:00:00"],
      [
        "string(time_bucket(interval 36 hours, timestamp'2024-07-01 10:00:00', timestamp'2024-01-01 00:00:00'))",
        "2024-06-30 12:00:00",
      ],
      ["hour(timestamp'2024-07-01 00:00:00Z')", 17],
      ["hour(timestamp'2345-07-01 00:00:00Z')", 17],
      ["hour(timestamp'2345-01-01 00:00:00Z')", 16],
      ["string(timestamp'1800-01-01 00:00:00Z')", "1799-12-31 16:07:02"],
      ["timestamp'2024-03-10 02:30:00'", "2024-03-10T10:30:00Z"],
      ["timestamp'2024-11-03 01:30:00'", "2024-11-03T08:30:00Z"],
      ["convert_timezone('Asia/Kathmandu', timestamp_ntz'2024-01-01 00:00:00')", "2024-01-01T13:45:00"],
      ["convert_timezone('GMT+1', 'Australia/Lord_Howe', timestamp_ntz'2024-01-01 00:00:00')", "2024-01-01T10:00:00"],
      ["current_timezone()", "America/Los_Angeles"],
      [
        "transform(array(1710064799, 1710064800, 1730624399, 1730624400), s -> string(timestamp_seconds(s)))",
        ["2024-03-10 01:59:59", "2024-03-10 03:00:00", "2024-11-03 01:59:59", "2024-11-03 01:00:00"],
      ],
      ["from_utc_timestamp('2024-01-01', 'Mars/Olympus')", fails("INVALID_TIMEZONE")],
    ],
    pacific,
  );
  testQueries(
    [
      [
        "select from_utc_timestamp(timestamp'2024-07-01 00:00:00Z', z), to_utc_timestamp(timestamp'2024-07-01 00:00:00Z', z) from values ('IST'), ('-3:30'), ('UTC+0545'), (null), ('EST'), ('Europe/Dublin') t(z)",
        [
          ["2024-07-01T05:30:00Z", "2024-06-30T18:30:00Z"],
          ["2024-06-30T20:30:00Z", "2024-07-01T03:30:00Z"],
          ["2024-07-01T05:45:00Z", "2024-06-30T18:15:00Z"],
          [null, null],
          ["2024-06-30T19:00:00Z", "2024-07-01T05:00:00Z"],
          ["2024-07-01T01:00:00Z", "2024-06-30T23:00:00Z"],
        ],
      ],
    ],
    pacific,
  );
});

describe("the current moment", () => {
  testExpressions([
    [
      "current_date() = date(now()) and localtimestamp() = to_timestamp_ntz(current_timestamp()) and unix_timestamp() = unix_seconds(now())",
      true,
    ],
  ]);
});

describe("times of day", () => {
  testExpressions(
    [
      ["string(make_time(7, 5, 9.25))", "07:05:09.25"],
      ["string(to_time('7:05 pm'))", "19:05:00"],
      [String.raw`string(to_time('07h05', 'HH\'h\'mm'))`, "07:05:00"],
      ["try_to_time('25:00')", null],
      ["string(time'10:00' + interval 90 minutes)", "11:30:00"],
      ["time'10:00' - time'11:30:00.5'", "-PT1H30M0.5S"],
      ["string(time_trunc('minute', time'10:20:30.4'))", "10:20:00"],
      ["time_diff('second', time'10:00:01.5', time'10:00')", -1],
      ["extract(second from time'10:20:30.4')", "30.400000"],
      ["array(time_to_millis(time'00:01:00.0019'), time_to_micros(time'00:00:01'))", [60001, 1000000]],
      ["string(time_from_seconds(3661.5))", "01:01:01.5"],
      ["date_format(time'15:04:05', 'h:mm a')", "3:04 PM"],
      ["make_timestamp(date'2024-01-01', time'09:00', 'Asia/Tokyo')", "2024-01-01T00:00:00Z"],
      ["time'23:00' + interval 1 hour", fails("DATETIME_OVERFLOW")],
      ["time_from_millis(86400000)", fails("DATETIME_FIELD_OUT_OF_BOUNDS")],
      ["time_trunc('day', time'10:00')", fails("INVALID_PARAMETER_VALUE")],
      ["to_time('noon')", fails("CANNOT_PARSE_TIME")],
    ],
    timed,
  );
});

describe("the calendar", () => {
  testExpressions([
    [
      `count_if(unix_date(make_date(year(d), month(d), day(d))) != id or date(string(d)) != d)
 from (select id, date_from_unix_date(int(id)) d from range(-2147483648, 2147483648, 99991))`,
      0,
    ],
  ]);
});
