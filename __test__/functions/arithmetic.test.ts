import { describe } from "vitest";
import { fails, lenient, testExpressions, testQueries, testSession, testTypes } from "../support.js";

const pairs = "from values (7, 2), (-7, 2), (7, -2), (null, 0) t(a, b)";
const nothing = (count: number) => Array(count).fill(null);

describe("integers and doubles", () => {
  testQueries([
    [
      `select a + b, a - 1, 3 * a, a / b, a div b, a % b, pmod(a, b), -a, abs(a) ${pairs}`,
      [
        [9, 6, 21, 3.5, 3, 1, 1, -7, 7],
        [-5, -8, -21, -3.5, -3, -1, 1, 7, 7],
        [5, 6, 21, -3.5, -3, 1, 1, -7, 7],
        nothing(9),
      ],
    ],
    [
      "select try_add(n, 1), try_multiply(n, 2), try_divide(6, n), try_mod(6, n) from values (2147483647), (0), (4) t(n)",
      [
        [null, null, 6 / 2147483647, 6],
        [1, 0, null, null],
        [5, 8, 1.5, 2],
      ],
    ],
    ["select try_add(s, 1) from values ('1'), ('x'), ('3') t(s)", [[2], [null], [4]]],
    ["select if(n = 0, 0, 8 div n) from values (0), (4) t(n)", [[0], [2]]],
  ]);
  testExpressions([
    ["n + 1 from values (1), (2147483647) t(n)", fails("ARITHMETIC_OVERFLOW", /2147483647 \+ 1.*try_add/)],
    ["-9223372036854775807 - 2", fails("ARITHMETIC_OVERFLOW")],
    ["100Y * 2Y", fails("BINARY_ARITHMETIC_OVERFLOW")],
    ["abs(-2147483648)", fails("ARITHMETIC_OVERFLOW")],
    ["-9223372036854775808 div -1", fails("ARITHMETIC_OVERFLOW")],
    ["-2147483648 % -1", 0],
    ["1d / 0", fails("DIVIDE_BY_ZERO")],
    ["1 % 0", fails("REMAINDER_BY_ZERO")],
    ["pmod(-5.5d, 2)", 0.5],
  ]);
  testExpressions(
    [
      ["2147483647 + 1", -2147483648],
      ["abs(-128Y)", -128],
      ["1 / 0", null],
      ["1.5 % 0", null],
    ],
    lenient,
  );
});

describe("decimals", () => {
  const big = (text: string, scale: number) => `cast('${text}' as decimal(38, ${scale}))`;
  testTypes([
    ["1.25 + 100", "decimal(6,2)"],
    ["1.25 + bigint(100)", "decimal(23,2)"],
    ["1.25 + cast(100 as int)", "decimal(13,2)"],
    ["1.25 * 10.5", "decimal(7,3)"],
    ["1.25 / 10.5", "decimal(8,6)"],
    [`${big("1", 20)} * ${big("1", 20)}`, "decimal(38,6)"],
    ["1.25 + 1F", "double"],
  ]);
  testExpressions([
    ["a * (1 - b) from values (10.50, 0.05) t(a, b)", "9.9750"],
    ["-2.0 / 3", "-0.666667"],
    ["7.5 div 0.4", 18],
    ["-7.5 % 2", "-1.5"],
    ["pmod(-7.5, 2)", "0.5"],
    [`${big("1.0000005", 30)} * ${big("1", 30)}`, "1.000000500000000000000"],
    [`${big("2", 30)} / ${big("3", 30)}`, "0.666667"],
    [`${big("1e20", 2)} * ${big("1e10", 2)}`, `1${"0".repeat(30)}.0000`],
    [`${big("9e37", 0)} + ${big("9e37", 0)}`, fails("NUMERIC_VALUE_OUT_OF_RANGE")],
    [`try_multiply(${big("1e20", 0)}, ${big("1e20", 0)})`, null],
    ["1.0 / 0.0", fails("DIVIDE_BY_ZERO")],
  ]);
  testTypes(
    [[`${big("1", 10)} * ${big("1", 10)}`, "decimal(38,20)"]],
    testSession({ "spark.sql.decimalOperations.allowPrecisionLoss": false }),
  );
});

describe("bits", () => {
  testExpressions([
    [
      "array(n & 10, n | 10, n ^ 10, ~n, n << 33, -n >> 1, -n >>> 28) from values (12) t(n)",
      [8, 14, 6, -13, 24, -6, 15],
    ],
    ["shiftleft(1L, 40)", 2 ** 40],
    ["1.5 & 1.5", fails("DATATYPE_MISMATCH.BINARY_OP_WRONG_TYPE")],
    ["bit_count(-1)", 64],
    ["array(bit_get(5, 1), getbit(5, 2))", [0, 1]],
    ["bit_get(5Y, 8)", fails("INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE")],
    ["array(bitmap_bucket_number(32769), bitmap_bit_position(32769), bitmap_count(x'0F01'))", [2, 0, 5]],
  ]);
});
