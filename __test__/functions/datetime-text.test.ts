import { describe } from "vitest";
import { fails, lenient, testExpressions, testQueries, testSession } from "../support.js";

const pacific = testSession({ "spark.sql.session.timeZone": "America/Los_Angeles" });

describe("lenient forms", () => {
  testExpressions([
    [
      "array(date'2024', date'2024-3', date' 2024-3-5 ', date'2024-03-05Tanything')",
      ["2024-01-01", "2024-03-01", "2024-03-05", "2024-03-05"],
    ],
    [
      "array(timestamp'2024-3-5 7', timestamp'2024-03-05T07:08', timestamp'2024-03-05 07:08:09.1234567', timestamp'2024-03-05 07:08:09 Europe/Paris', timestamp'2024-03-05 07:08:09.-1:0')",
      [
        "2024-03-05T07:00:00Z",
        "2024-03-05T07:08:00Z",
        "2024-03-05T07:08:09.123456Z",
        "2024-03-05T06:08:09Z",
        "2024-03-05T08:08:09Z",
      ],
    ],
    [
      "array(try_to_date('24-03-05'), try_to_date('2024-02-30'), try_to_date('2024-03 x'), try_to_date('2024/03/05'), try_to_date(''))",
      [null, null, null, null, null],
    ],
    [
      "array(try_to_timestamp('2024-03-05 24:00'), try_to_timestamp('2024-03-05 07:08Z'), try_to_timestamp('2024-03-05T'), try_to_timestamp('2024-03-05 07:08:09+19:00'))",
      [null, null, null, null],
    ],
    ["to_timestamp_ntz('2024-03-05 07:08:09+05:00')", "2024-03-05T07:08:09"],
    ["timestamp'epoch'", "1970-01-01T00:00:00Z"],
    ["date'tomorrow' - date'yesterday'", "P2D"],
    [
      "array(string(date'-0001-01-01'), string(timestamp'0001-01-01 00:00:00.010'), string(timestamp'+12345-01-01'))",
      ["-0001-01-01", "0001-01-01 00:00:00.01", "+12345-01-01 00:00:00"],
    ],
    ["date'2024-13-01'", fails("INVALID_TYPED_LITERAL")],
    ["to_date('soon')", fails("CAST_INVALID_INPUT")],
  ]);
});

describe("intervals as text", () => {
  testExpressions([
    [
      "array(string(interval -14 months), string(interval '-1-2' year to month), string(interval '3 4:5:6.70' day to second), string(interval 5 hours), string(interval '61:01' minute to second))",
      [
        "INTERVAL '-14' MONTH",
        "INTERVAL '-1-2' YEAR TO MONTH",
        "INTERVAL '3 04:05:06.7' DAY TO SECOND",
        "INTERVAL '05' HOUR",
        "INTERVAL '61:01' MINUTE TO SECOND",
      ],
    ],
    ["string(make_interval(1, -1, 0, 2, -3, 0, -0.5))", "11 months 2 days -3 hours -0.5 seconds"],
    [String.raw`cast('INTERVAL -\'1 02\' day TO hour' as interval day to hour)`, "-P1DT2H"],
    ["cast(' -3-11 ' as interval year to month)", "-P3Y11M"],
    ["cast('interval 1 week -2 hours .5 seconds' as interval)", "P7DT-1H-59M-59.5S"],
    ["cast('1.5 days' as interval)", null],
    ["cast('1-12' as interval year to month)", fails("INVALID_INTERVAL_FORMAT")],
    ["cast('1:2' as interval day to hour)", fails("INVALID_INTERVAL_FORMAT")],
  ]);
});

describe("formatting", () => {
  testExpressions(
    [
      ["date_format('2024-03-05 07:08:09.012345', 'yyyy-MM-dd HH:mm:ss.SSS')", "2024-03-05 07:08:09.012"],
      [
        "date_format('2024-03-05 00:08:09', 'yy y M MMM MMMM d D DDD E EEEE Q QQ QQQ QQQQ G GGGG')",
        "24 2024 3 Mar March 5 65 065 Tue Tuesday 1 01 Q1 1st quarter AD Anno Domini",
      ],
      ["date_format('2024-03-05 00:08:09.5', 'h K k H a m s S SSSSSSSSS')", "12 0 24 0 AM 8 9 5 500000000"],
      [
        "date_format('2024-07-05', 'VV z zzzz O OOOO X XX XXX x Z ZZZZ ZZZZZ')",
        "America/Los_Angeles PDT Pacific Daylight Time GMT-7 GMT-07:00 -07 -0700 -07:00 -07 -0700 GMT-07:00 -07:00",
      ],
      ["date_format('1800-07-05', 'X XXX XXXXX O')", "-0752 -07:52 -07:52:58 GMT-7:52:58"],
      [String.raw`date_format('2024-03-05', '\'o\'\'clock\' \'\'[yyyy]')`, "o'clock '2024"],
      ["date_format('-0043-03-15', 'yyyy')", "-0043"],
      ["date_format('-0043-03-15', 'y G')", "44 BC"],
      ["date_format('+12345-01-01', 'yyyy y')", "+12345 12345"],
      ["from_unixtime(0)", "1969-12-31 16:00:00"],
      ["date_format('2024-01-01', 'YYYY')", fails("INCONSISTENT_BEHAVIOR_CROSS_VERSION")],
      ["date_format('2024-01-01', 'b')", fails("INVALID_DATETIME_PATTERN")],
      ["date_format('2024-01-01', 'qqqqq')", fails("INVALID_DATETIME_PATTERN")],
    ],
    pacific,
  );
  testQueries(
    [
      [
        "select date_format(date'2024-03-05', p) from values ('d/M'), ('MMM'), (null), ('d/M') t(p)",
        [["5/3"], ["Mar"], [null], ["5/3"]],
      ],
    ],
    pacific,
  );
});

describe("parsing", () => {
  testExpressions([
    ["to_date('5 MARCH 24', 'd MMMM yy')", "2024-03-05"],
    ["to_date('20240305', 'yyyyMMdd')", "2024-03-05"],
    ["to_date('2024 366', 'yyyy DDD')", "2024-12-31"],
    ["to_timestamp('12:30 am', 'hh:mm a')", "1970-01-01T00:30:00Z"],
    ["to_timestamp('24', 'kk')", "1970-01-01T00:00:00Z"],
    [
      String.raw`to_timestamp('2024-03-05T07:08:09.5+0530', 'yyyy-MM-dd\'T\'HH:mm:ss.SSSZ')`,
      "2024-03-05T01:38:09.500000Z",
    ],
    ["to_timestamp('2024-07-05 07 PST', 'yyyy-MM-dd HH z')", "2024-07-05T14:00:00Z"],
    ["to_timestamp('2024-07-05 Asia/Tokyo', 'yyyy-MM-dd VV')", "2024-07-04T15:00:00Z"],
    ["to_timestamp('2024-07-05 GMT-8', 'yyyy-MM-dd O')", "2024-07-05T08:00:00Z"],
    ["to_timestamp('2024-07-05 UTC+01:00', 'yyyy-MM-dd z')", "2024-07-04T23:00:00Z"],
    ["to_timestamp('2024-07-05 Z', 'yyyy-MM-dd XXX')", "2024-07-05T00:00:00Z"],
    ["to_timestamp('2024-07-05', 'yyyy-MM-dd[ HH[:mm]]')", "2024-07-05T00:00:00Z"],
    ["string(to_date('44 BC', 'y G'))", "-0043-01-01"],
    [
      "array(try_to_date('2024-3-5', 'yyyy-MM-dd'), try_to_date('2023 366', 'yyyy DDD'), try_to_date('2024-03-05 ', 'yyyy-MM-dd'), try_to_date('March', 'MMM'), try_to_date('12345', 'yyyy'))",
      [null, null, null, null, null],
    ],
    [
      "array(try_to_timestamp('13 AM', 'HH a'), try_to_timestamp('0', 'h'), try_to_timestamp('60', 'ss'), try_to_timestamp('1 2', 'd d'))",
      [null, null, null, null],
    ],
    ["unix_timestamp('1970-01-02 00:00:01')", 86401],
    ["to_unix_timestamp(date'1970-01-02')", 86400],
    ["to_timestamp('2024-02-30', 'yyyy-MM-dd')", fails("CANNOT_PARSE_TIMESTAMP")],
    ["to_timestamp('1', 'Q')", fails("INVALID_DATETIME_PATTERN")],
    ["to_timestamp_ntz('1', 'YYYY')", fails("INVALID_DATETIME_PATTERN")],
    ["to_date(timestamp'2024-03-05 07:00:00', null)", "2024-03-05"],
  ]);
});

describe("with ANSI mode off", () => {
  testExpressions(
    [
      ["array(to_date('soon'), to_date('2024-02-30', 'yyyy-MM-dd'), make_date(2023, 2, 29))", [null, null, null]],
      ["unix_timestamp('later')", null],
    ],
    lenient,
  );
});

describe("seconds before 1970", () => {
  testExpressions([
    ["unix_timestamp(timestamp'1969-12-31 23:59:58.5')", -1],
    ["unix_seconds(timestamp'1969-12-31 23:59:58.5')", -2],
  ]);
});
