import { describe } from "vitest";
import { fails, lenient, testExpressions, testQueries } from "../support.js";

describe("numbers as text", () => {
  testExpressions([
    ["string(1234567d)", "1234567.0"],
    ["string(12345678d)", "1.2345678E7"],
    ["string(0.001d)", "0.001"],
    ["string(0.00025d)", "2.5E-4"],
    ["string(-0d * -1 * -1)", "-0.0"],
    ["string(2e23)", "1.9999999999999998E23"],
    ["string(5e-324)", "4.9E-324"],
    ["string(1.7976931348623157e308)", "1.7976931348623157E308"],
    ["string(float(2147483648))", "2.14748365E9"],
    ["string(0.1f)", "0.1"],
    ["string(double('-inf'))", "-Infinity"],
    ["string(-0.00000012)", "-0.00000012"],
  ]);
  testExpressions([["string(-0.000000120)", "-1.20E-7"]], lenient);
});

describe("text as numbers", () => {
  testExpressions([
    ["int(' \\t+42\\n')", 42],
    ["bigint('-9223372036854775808')", -9223372036854775808n],
    ["int('4.2')", fails("CAST_INVALID_INPUT", /'4\.2'.*try_cast/)],
    ["tinyint('128')", fails("CAST_INVALID_INPUT")],
    ["double('1.5e2d')", 150],
    ["double('0x1.8p1')", 3],
    ["float('-INFINITY')", -Infinity],
    ["try_cast('1e' as double)", null],
    ["cast('-1.005' as decimal(4, 2))", "-1.01"],
    ["cast('12e-1' as decimal(4, 2))", "1.20"],
    ["cast('99.995' as decimal(4, 2))", fails("NUMERIC_VALUE_OUT_OF_RANGE")],
    ["cast('1e40' as decimal(4, 2))", fails("NUMERIC_OUT_OF_SUPPORTED_RANGE")],
    ["boolean(' Yes')", true],
    ["boolean('on')", fails("CAST_INVALID_INPUT")],
  ]);
  testQueries(
    [["select int(s) from values ('4.9'), ('x'), ('3000000000'), (null) t(s)", [[4], [null], [null], [null]]]],
    lenient,
  );
});

describe("among numbers", () => {
  testExpressions([
    ["int(-2.9d)", -2],
    ["int(n) from values (3000000000) t(n)", fails("CAST_OVERFLOW", "3000000000")],
    ["int(double('nan'))", fails("CAST_OVERFLOW")],
    ["cast(0.285d as decimal(3, 2))", "0.29"],
    ["cast(double('inf') as decimal(3, 2))", null],
    ["cast(n as decimal(3, 1)) from values (100) t(n)", fails("NUMERIC_VALUE_OUT_OF_RANGE")],
    ["double(12345678901234567890.123)", 12345678901234567000],
    ["binary(1)", fails("DATATYPE_MISMATCH.CAST_WITH_CONF_SUGGESTION")],
  ]);
  testQueries([["select try_cast(n as tinyint) from values (127), (128), (null) t(n)", [[127], [null], [null]]]]);
  testExpressions(
    [
      ["tinyint(200)", -56],
      ["int(1e20)", 2147483647],
      ["smallint(1e20)", -1],
      ["cast(100 as decimal(3, 1))", null],
      ["hex(binary(258S))", "0102"],
    ],
    lenient,
  );
});

describe("times and intervals", () => {
  testExpressions([
    ["bigint(timestamp'1969-12-31 23:59:59.25')", -1],
    ["string(timestamp(1.25))", "1970-01-01 00:00:01.25"],
    ["date('2021-02-30')", fails("CAST_INVALID_INPUT")],
    ["date('epoch')", "1970-01-01"],
    ["int(date'2021-01-01')", fails("DATATYPE_MISMATCH.CAST_WITH_FUNC_SUGGESTION", "unix_date")],
    ["int(interval '2 03' day to hour)", 51],
    ["string(cast(2.5 as interval minute))", "INTERVAL '02' MINUTE"],
    ["string(cast(interval '3-11' year to month as interval year))", "INTERVAL '3' YEAR"],
    ["tinyint(interval 200 days)", fails("CAST_OVERFLOW")],
  ]);
});

describe("nested values", () => {
  testExpressions([
    ["cast(array('1', null) as array<int>)", [1, null]],
    ["try_cast(array('1', 'x') as array<int>)", [1, null]],
    ["cast(named_struct('a', '1') as struct<b: int>)", { b: 1 }],
    ["cast(map(1, '2') as map<string, int>)", { 1: 2 }],
    ["string(named_struct('a', array(1, null), 'b', map('k', 1.50)))", "{[1, null], {k -> 1.50}}"],
    ["cast(array(1) as int)", fails("DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION")],
  ]);
  testQueries([
    [
      "select cast(if(k = 1, a, null) as array<int>) from values (1, array('5')), (2, array('x')) t(k, a)",
      [[[5]], [null]],
    ],
  ]);
});

describe("bytes that are not UTF-8", () => {
  testExpressions([
    ["string(x'FF41')", "\ufffdA"],
    ["hex(string(b)) from values (x'FF41') t(b)", "FF41"],
    ["is_valid_utf8(string(x'FF41'))", false],
  ]);
});
