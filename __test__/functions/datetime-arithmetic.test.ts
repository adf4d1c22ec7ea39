import { describe } from "vitest";
import { fails, lenient, testExpressions, testQueries, testSession } from "../support.js";

const pacific = testSession({ "spark.sql.session.timeZone": "America/Los_Angeles" });

describe("dates", () => {
  testExpressions([
    ["date'2023-12-30' + 3", "2024-01-02"],
    ["2Y + date'2024-02-28'", "2024-03-01"],
    ["date'2024-03-01' - 1", "2024-02-29"],
    ["date'2024-01-31' + interval 1 month", "2024-02-29"],
    ["date'2024-02-29' - interval 1 year", "2023-02-28"],
    ["date'1998-12-01' - interval '90' day", "1998-09-02"],
    ["interval 36 hours + date'2024-01-01'", "2024-01-02T12:00:00Z"],
    ["date'2024-01-31' + make_interval(0, 1, 1)", "2024-03-07"],
    ["date'2024-03-01' - date'2023-03-01'", "P366D"],
    ["date'2024-03-01' - '2024-02-01'", "P29D"],
    ["add_months('2023-11-30', 3)", "2024-02-29"],
    ["add_months('2023-02-28', -14)", "2021-12-28"],
    ["last_day('1900-02-03')", "1900-02-28"],
    ["last_day('2000-02-03')", "2000-02-29"],
    ["next_day('2024-05-06', 'monday')", "2024-05-13"],
    ["next_day('2024-05-06', 'Su')", "2024-05-12"],
    ["datediff('2024-01-01', '1582-10-04')", 161161],
    ["string(date_add('9999-12-31', 1))", "+10000-01-01"],
    ["string(date_from_unix_date(-2147483648))", "-5877641-06-23"],
    ["string(date_from_unix_date(2147483647))", "+5881580-07-11"],
    ["next_day('2024-05-06', 'someday')", fails("ILLEGAL_DAY_OF_WEEK")],
    ["date'2024-01-01' + 1L", fails("DATATYPE_MISMATCH")],
    ["date'2024-01-01' + make_interval(0, 0, 0, 0, 3)", fails("INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION")],
    ["add_months(date'2024-01-01', 2147483647)", fails("ARITHMETIC_OVERFLOW")],
  ]);
  testQueries([
    [
      "select d + n, d - interval 1 month, datediff(d, date'2024-01-01') from values (date'2024-03-31', 1), (null, 2), (date'1969-12-31', null) t(d, n)",
      [
        ["2024-04-01", "2024-02-29", 90],
        [null, null, null],
        [null, "1969-11-30", -19724],
      ],
    ],
  ]);
});

describe("timestamps", () => {
  testExpressions([
    ["timestamp'2024-01-31 10:00:00' + interval '1-1' year to month", "2025-02-28T10:00:00Z"],
    ["timestamp_ntz'2024-01-01 00:00:00' - interval '0.000001' second", "2023-12-31T23:59:59.999999"],
    ["'2024-01-01 10:00:00' + interval 90 minutes", "2024-01-01 11:30:00"],
    ["timestamp'2024-01-02 00:00:00' - timestamp'2024-01-01 12:30:00.5'", "PT11H29M59.5S"],
    ["date'2024-01-02' - timestamp_ntz'2024-01-01 18:00:00'", "PT6H"],
    ["timestampadd(quarter, 1, timestamp'2023-11-30 08:00:00')", "2024-02-29T08:00:00Z"],
    ["timestampadd(millisecond, -1, date'2024-01-01')", "2023-12-31T23:59:59.999000Z"],
    ["timestampdiff(month, timestamp'2024-01-31 12:00:00', timestamp'2024-03-31 11:59:59')", 1],
    ["timestampdiff(year, timestamp'2024-02-29 00:00:00', timestamp'2021-02-28 00:00:00')", -3],
    ["timestampdiff(week, date'2024-01-01', date'2023-12-19')", -1],
    ["months_between('2024-02-29', '2023-11-30')", 3],
    ["months_between('2024-02-10 06:00:00', '2023-11-30')", 2.36290323],
    ["months_between('2024-02-10 06:00:00', '2024-03-01', false)", -0.7016129032258065],
    ["timestampadd(year, 400000, timestamp'2024-01-01')", fails("DATETIME_OVERFLOW")],
    ["timestamp'2024-01-01' + 1", fails("DATATYPE_MISMATCH")],
  ]);
});

describe("across daylight saving", () => {
  testExpressions(
    [
      ["string(timestamp'2024-03-09 12:00:00' + interval 1 day)", "2024-03-10 12:00:00"],
      ["string(timestamp'2024-03-09 02:30:00' + interval 1 day)", "2024-03-10 03:30:00"],
      ["string(timestamp'2024-03-10 00:00:00' + interval 5 hours)", "2024-03-10 06:00:00"],
      ["unix_seconds(timestamp'2024-11-04 01:30:00' - interval 1 day)", 1730626200],
      ["unix_seconds(timestamp'2024-11-02 01:30:00' + interval 1 day)", 1730622600],
      ["timestamp'2024-03-11 00:00:00' - timestamp'2024-03-10 00:00:00'", "P1D"],
      ["string(timestampadd(hour, 24, timestamp'2024-03-10 00:00:00'))", "2024-03-11 01:00:00"],
      ["timestampdiff(hour, timestamp'2024-11-03 00:00:00', timestamp'2024-11-04 00:00:00')", 24],
      ["timestampdiff(hour, timestamp_ntz'2024-03-10 02:30:00', timestamp_ntz'2024-03-10 04:30:00')", 1],
    ],
    pacific,
  );
});

describe("intervals", () => {
  testExpressions([
    ["interval 1 year + interval 5 months", "P1Y5M"],
    ["interval 1 day - interval 1 second", "PT23H59M59S"],
    ["-interval '1 02' day to hour", "-P1DT2H"],
    ["abs(interval -7 months)", "P7M"],
    ["interval 5 months * 0.5", "P3M"],
    ["interval -5 months / 2", "-P3M"],
    ["interval 1 day / 7", "PT3H25M42.857143S"],
    ["interval 1 second * 1.5d", "PT1.5S"],
    ["'3' * interval 1 hour", "PT3H"],
    ["interval 1 second / 0.003", "PT5M33.333333S"],
    ["interval 1 day div interval 5 hours", 4],
    ["make_interval(1, 1, 0, 3) * 1.5", "P1Y7M4DT12H"],
    ["make_interval(0, 3, 0, 1) / 2", "P1MT12H"],
    ["make_interval(1) - make_interval(0, 1, 0, 1)", "P11M-1D"],
    ["try_add(interval 2147483647 months, interval 1 month)", null],
    ["try_divide(interval 1 day, 0)", null],
    ["interval 2147483647 months + interval 1 month", fails("INTERVAL_ARITHMETIC_OVERFLOW")],
    ["interval 1 day / 0", fails("INTERVAL_DIVIDED_BY_ZERO")],
    ["interval 1 day + interval 1 month", fails("DATATYPE_MISMATCH")],
  ]);
  testQueries([
    [
      "select i * n, i / n from values (interval 3 months, 2), (null, 2), (interval -1 year, 5) t(i, n)",
      [
        ["P6M", "P2M"],
        [null, null],
        ["-P5Y", "-P2M"],
      ],
    ],
  ]);
});

describe("with ANSI mode off", () => {
  testExpressions(
    [
      ["next_day('2024-05-06', 'someday')", null],
      ["date'2024-01-01' + make_interval(0, 0, 0, 0, 25)", "2024-01-02"],
      ["make_interval(1) / 0", null],
      ["date_add('2024-01-01', '2')", "2024-01-03"],
      ["date_add('2024-01-01', 'two')", fails("SECOND_FUNCTION_ARGUMENT_NOT_INTEGER")],
      ["date'2024-03-01' - '2024-02-01'", fails("DATATYPE_MISMATCH")],
      ["timestamp'2024-03-01' - '2024-02-01'", fails("DATATYPE_MISMATCH")],
      ["'2024-03-01' - timestamp'2024-02-01'", fails("DATATYPE_MISMATCH")],
      ["interval 1 day / 0", fails("INTERVAL_DIVIDED_BY_ZERO")],
    ],
    lenient,
  );
});
