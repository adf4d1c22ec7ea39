import { describe } from "vitest";
import { fails, testExpressions, testSession, testTypes } from "../support.js";

describe("numbers", () => {
  testTypes([
    ["7", "int"],
    ["-2147483648", "int"],
    ["2147483648", "bigint"],
    ["9223372036854775808", "decimal(19,0)"],
    ["7y", "tinyint"],
    ["7S", "smallint"],
    ["7L", "bigint"],
    ["7f", "float"],
    ["7d", "double"],
    ["7e1", "double"],
    ["7.", "decimal(1,0)"],
    [".070", "decimal(3,3)"],
    ["7e2bd", "decimal(3,0)"],
    ["007.50", "decimal(3,2)"],
  ]);
  testExpressions([
    ["7e2bd", "700"],
    ["1-1", 0],
    ["- -3", 3],
    ["-128y", -128],
    ["1st from values (4) t(1st)", 4],
    ["-129y", fails("INVALID_NUMERIC_LITERAL_RANGE")],
    ["2e400", fails("INVALID_NUMERIC_LITERAL_RANGE")],
    ["1e50bd", fails("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION")],
  ]);
});

describe("strings and binaries", () => {
  testExpressions([
    [`'it''s' " so"`, "it's so"],
    [String.raw`'a\tb\u00e9\101\q\%'`, "a\tbéAq\\%"],
    [String.raw`'\uD83D\uDE00\U0001F600'`, "😀😀"],
    [String.raw`r'a\tb'`, "a\\tb"],
    ["'-- not /* a comment'", "-- not /* a comment"],
    ["hex(x'abc')", "0ABC"],
    ["x'fg'", fails("INVALID_TYPED_LITERAL")],
    ["int '1'", fails("UNSUPPORTED_TYPED_LITERAL")],
    ["'open", fails("PARSE_SYNTAX_ERROR", "never closed")],
  ]);
  testExpressions([[String.raw`'a\tb'`, "a\\tb"]], testSession({ "spark.sql.parser.escapedStringLiterals": true }));
});

describe("dates and times", () => {
  testExpressions([
    ["date '2024-2-9'", "2024-02-09"],
    ["timestamp '2024-02-09 03:00:00+01:00'", "2024-02-09T02:00:00Z"],
    ["date '2023-02-29'", fails("INVALID_TYPED_LITERAL")],
  ]);
  testTypes(
    [
      ["timestamp '2024-02-09 03:00'", "timestamp_ntz"],
      ["timestamp '2024-02-09 03:00:00Z'", "timestamp"],
      ["cast(null as timestamp)", "timestamp_ntz"],
    ],
    testSession({ "spark.sql.timestampType": "TIMESTAMP_NTZ" }),
  );
});

describe("intervals", () => {
  testExpressions([
    ["interval 2 years -3 months", "P1Y9M"],
    ["interval '1 week 90 minutes'", "P7DT1H30M"],
    ["interval -'2 03' day to hour", "-P2DT3H"],
    ["interval -'-4' day", "P4D"],
    ["interval '3-4' year to month", "P3Y4M"],
    ["interval 1.25 seconds", "PT1.25S"],
    ["interval - 1 from values (5) t(interval)", 4],
    ["interval 1 month 1 day", fails("INVALID_SQL_SYNTAX")],
    ["interval 0.5 hour", fails("INVALID_INTERVAL_FORMAT")],
    ["interval '3' month to day", fails("INVALID_INTERVAL_FORMAT")],
    ["interval 'soon'", fails("INVALID_TYPED_LITERAL")],
    ["interval 200000000 days", fails("INTERVAL_ARITHMETIC_OVERFLOW")],
  ]);
  testTypes([
    ["interval 1 week", "interval day"],
    ["interval 5 milliseconds 2 hours", "interval hour to second"],
  ]);
});

describe("types", () => {
  testTypes([
    ["null::array<map<string,array<int>>>", "array<map<string,array<int>>>"],
    ["null::struct<a: long, `b c` numeric(4)>", "struct<a:bigint,b c:decimal(4,0)>"],
    ["null::struct<>", "struct<>"],
    ["null::timestamp without time zone", "timestamp_ntz"],
    ["null::interval hour to minute", "interval hour to minute"],
    ["null::varchar", fails("DATATYPE_MISSING_SIZE")],
    ["null::map", fails("INCOMPLETE_TYPE_DEFINITION")],
    ["null::text", fails("UNSUPPORTED_DATATYPE")],
    ["null::decimal(2, 3)", fails("DECIMAL_SCALE_EXCEEDS_PRECISION")],
  ]);
});
