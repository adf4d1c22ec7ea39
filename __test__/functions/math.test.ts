import { describe } from "vitest";
import { fails, lenient, testExpressions, testQueries, testTypes } from "../support.js";

describe("functions of doubles", () => {
  testQueries([
    [
      "select sqrt(n), ln(n), sign(n) from values (1), (0), (-4), (null) t(n)",
      [
        [1, 0, 1],
        [0, null, 0],
        [NaN, null, -1],
        [null, null, null],
      ],
    ],
  ]);
  testExpressions([
    [
      "array(cbrt(27), log(2, 8), log10(1000), log2(8), log1p(-1), hypot(3, 4), pow(2, 10), rint(2.5))",
      [3, 3, 3, 3, null, 5, 1024, 2],
    ],
    [
      "array(degrees(pi()), cos(0), atan2(0, -1), cot(0), acosh(0.5), atanh(1))",
      [180, 1, Math.PI, Infinity, NaN, Infinity],
    ],
    ["pow(1, double('inf'))", NaN],
    ["sign(interval -3 months)", -1],
    ["array(factorial(0), factorial(15), factorial(21))", [1, 1307674368000, null]],
    [
      "array(width_bucket(4, 0, 10, 5), width_bucket(4, 10, 0, 5), width_bucket(10, 0, 10, 5), width_bucket(1, 0, 0, 5))",
      [3, 4, 6, null],
    ],
  ]);
});

describe("rounding", () => {
  testQueries([
    [
      "select round(x, 2), bround(x, 2) from values (1.005d), (-2.675d), (0.126d), (null) t(x)",
      [
        [1.01, 1],
        [-2.68, -2.68],
        [0.13, 0.13],
        [null, null],
      ],
    ],
    [
      "select round(d), bround(d), ceil(d), floor(d) from values (2.5), (-3.5) t(d)",
      [
        ["3", "2", "3", "2"],
        ["-4", "-4", "-3", "-4"],
      ],
    ],
  ]);
  testExpressions([
    ["array(round(250, -2), bround(250, -2), round(250, -400))", [300, 200, 0]],
    ["round(126Y, -1)", fails("ARITHMETIC_OVERFLOW")],
    ["round(1.5e200, -200)", 2e200],
    ["ceil(-12.341, 2)", "-12.34"],
    ["floor(-12.341, -1)", "-20"],
    ["ceil(1e30)", fails("ARITHMETIC_OVERFLOW")],
    ["round(1.5, id) from range(1)", fails("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT")],
  ]);
  testExpressions([["round(126Y, -1)", -126]], lenient);
  testTypes([
    ["round(99.99, 1)", "decimal(4,1)"],
    ["floor(2.5d)", "bigint"],
    ["ceil(2.5d, 1)", "decimal(17,1)"],
  ]);
});

describe("bases", () => {
  testExpressions([
    [
      "array(bin(10), conv('zz', 36, 10), conv('-1', 10, 16), conv('-255', 10, -16), conv('12', 2, 10), conv('1', 1, 10))",
      ["1010", "1295", "FFFFFFFFFFFFFFFF", "-FF", "1", null],
    ],
    ["conv(repeat('9', 25), 10, 16)", fails("ARITHMETIC_OVERFLOW")],
  ]);
});

describe("formats", () => {
  testQueries([
    [
      "select format_number(x, p) from values (1234567.125d, 2), (2.675d, 2), (-0.5d, 0), (1d, -1) t(x, p)",
      [["1,234,567.12"], ["2.67"], ["-0"], [null]],
    ],
    [
      "select to_char(d, 'S9,999.00') from values (1234.5), (-7.0), (12345.0) t(d)",
      [["+1,234.50"], ["    -7.00"], ["+# ###.##"]],
    ],
    [
      "select try_to_number(s, '$9,999.99MI') from values ('$1,234.5-'), ('$7'), ('7') t(s)",
      [["-1234.50"], ["7.00"], [null]],
    ],
  ]);
  testExpressions([
    [
      "array(format_number(0.075, '0.0%'), format_number(-3, '0.00;(0)'), format_number(98765, '0.0E00'))",
      ["7.5%", "(3.00)", "9.9E04"],
    ],
    ["to_char(-42, '0999PR')", "<0042>"],
    ["to_char(x'4869', 'hex')", "4869"],
    ["to_number('12', '9')", fails("INVALID_FORMAT.MISMATCH_INPUT")],
    ["to_number('1', '9.9.9')", fails("INVALID_FORMAT.WRONG_NUM_TOKEN")],
  ]);
});

describe("vectors", () => {
  testExpressions([
    ["vector_inner_product(array(1F, 2F), array(3F, 4F))", 11],
    ["vector_l2_distance(array(1F, 1F), array(7F, 9F))", 10],
    ["vector_cosine_similarity(array(2F, 0F), array(-5F, 0F))", -1],
    ["vector_norm(array(1F, null))", null],
    ["vector_normalize(array(1F, -3F), 1F)", [0.25, -0.75]],
    ["vector_inner_product(array(1F), array(1F, 2F))", fails("VECTOR_DIMENSION_MISMATCH")],
  ]);
});
