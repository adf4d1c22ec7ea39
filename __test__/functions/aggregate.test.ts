import { describe } from "vitest";
import { fails, lenient, testExpressions, testQueries, testTypes } from "../support.js";

const numbers = "from values (4), (null), (1), (7), (4) t(n)";
const nothing = "from values (1) t(n) where n < 0";
const longest = "from values (9223372036854775807L), (1L) t(n)";
const widest = `from values (${"9".repeat(38)}BD), (1BD) t(n)`;

describe("count, sum and avg", () => {
  testQueries([
    [`select count(*), count(n), count(distinct n), count(n, null), count_if(n > 3) ${numbers}`, [[5, 4, 3, 0, 3]]],
    [`select sum(n), sum(distinct n), avg(n), avg(distinct n), sum(n * 0.5) ${numbers}`, [[16, 12, 4, 4, "8.0"]]],
    [`select count(n), sum(n), avg(n), avg(n * 0.5), count_if(n > 0) ${nothing}`, [[0, null, null, null, 0]]],
    ["select sum(null), avg(null), count(null), sum('1.5')", [[null, null, 0, 1.5]]],
    ["select avg(n) from values (1.0), (1.0), (0.0) t(n)", [["0.66667"]]],
    ["select avg(-n) from values (1.0), (1.0), (0.0) t(n)", [["-0.66667"]]],
    ["select sum(i), avg(i) from values (interval 1 month), (interval 2 month) t(i)", [["P3M", "P2M"]]],
    ["select sum(i), avg(i) from values (interval 1 day), (interval 2 day) t(i)", [["P3D", "P1DT12H"]]],
    [`select try_sum(n) ${longest}`, [[null]]],
    [`select try_sum(n), try_avg(n) ${widest}`, [[null, null]]],
    [
      "select k, try_sum(n) from values (1, 9223372036854775807L), (2, 5L), (1, 1L), (1, -9L) t(k, n) group by k order by k",
      [
        [1, null],
        [2, 5],
      ],
    ],
    [
      `select id % 3 k, count(*), sum(id), sum(id * 0.5), sum(if(id % 3 = 1, null, 1d)), avg(id)
       from range(30003) group by k order by k`,
      [
        [0, 10001, 150015000, "75007500.0", 10001, 15000],
        [1, 10001, 150025001, "75012500.5", null, 15001],
        [2, 10001, 150035002, "75017501.0", 10001, 15002],
      ],
    ],
  ]);
  testExpressions([
    [`sum(n) ${longest}`, fails("ARITHMETIC_OVERFLOW", "try_sum")],
    [`sum(n) ${widest}`, fails("ARITHMETIC_OVERFLOW")],
    ["sum(id + 4611686018427387904) from range(5000)", fails("ARITHMETIC_OVERFLOW")],
    ["sum(i) from values (interval 106751991 day), (interval 1 day) t(i)", fails("INTERVAL_ARITHMETIC_OVERFLOW")],
    ["avg(cast(1.25 as decimal(38, 36)))", fails("NUMERIC_VALUE_OUT_OF_RANGE")],
    ["sum(true)", fails("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE")],
    ["count()", fails("WRONG_NUM_ARGS")],
  ]);
  testExpressions(
    [
      [`sum(n) ${longest}`, -9223372036854775808n],
      [`sum(n) ${widest}`, null],
    ],
    lenient,
  );
  testTypes([
    ["sum(1Y)", "bigint"],
    ["sum(1F)", "double"],
    ["sum(1.25)", "decimal(13,2)"],
    ["avg(1.25)", "decimal(7,6)"],
    ["avg(interval 1 year)", "interval year to month"],
  ]);
});

describe("extremes and ends", () => {
  testQueries([
    [
      `select min(n), max(n), min(tinyint(n)), max(float(n)), min(n > 2), max(n * 0.5) ${numbers}`,
      [[1, 7, 1, 7, false, "3.5"]],
    ],
    ["select min(x), max(x) from values (double('nan')), (2d), (double('inf')) t(x)", [[2, Number.NaN]]],
    ["select min(s), max(s) from values ('é'), (null), (''), ('a rather long string') t(s)", [["", "é"]]],
    ["select min(a), max(a) from values (array(2)), (array(1, null)), (array(1, 0)), (null) t(a)", [[[1, null], [2]]]],
    [`select min(n), max(string(n)), min(null), first(n), max_by(n, n) ${nothing}`, [[null, null, null, null, null]]],
    ["select min_by(s, n), max_by(s, n) from values ('a', 2), (null, 1), ('c', 2), ('d', null) t(s, n)", [[null, "c"]]],
    [
      "select min_by(s, n, 2), max_by(s, n, 9) from values ('a', 2), ('b', 1), ('c', 3), ('d', null) t(s, n)",
      [
        [
          ["b", "a"],
          ["c", "a", "b"],
        ],
      ],
    ],
    [
      "select max_by(id, id * 7 % 100003, 2), max(string(id)), min_by(string(id), -id) from range(100003)",
      [[[14286, 28572], "99999", "100002"]],
    ],
    [
      "select first(s), first(s, true), last(s), last(s) ignore nulls, any_value(s, true) from values (null), ('a'), ('b'), (null) t(s)",
      [[null, "a", null, "b", "a"]],
    ],
    [
      "select sum(f), sum(l) from (select first(id) f, last(array(id))[0] l from range(60000) group by id % 1000)",
      [[499500, 59499500]],
    ],
    [
      `select bool_and(n > 1), bool_or(n > 6), every(n > 0), some(n > 7), bit_and(n), bit_or(n), bit_xor(n) ${numbers}`,
      [[false, true, true, false, 0, 7, 6]],
    ],
  ]);
  testExpressions([
    ["max(map(1, 2))", fails("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE")],
    ["max_by(1, 1, 0)", fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
    ["bit_and(1.5)", fails("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE")],
  ]);
});

describe("collecting", () => {
  testExpressions([
    [`collect_list(n) ${numbers}`, [4, 1, 7, 4]],
    [`array_agg(n) respect nulls ${numbers}`, [4, null, 1, 7, 4]],
    [`collect_list(n) ${nothing}`, []],
    [`collect_set(n) ${numbers}`, [1, 4, 7]],
    ["size(collect_set(x)) from values (0d), (-0d), (double('nan')), (double('nan')) t(x)", 2],
    ["sort_array(collect_set(string(id % 3))) from range(200000)", ["0", "1", "2"]],
    ["collect_list(id) = sequence(0L, 49999L) from range(50000)", true],
    ["sort_array(collect_union(a)) from values (array(3, null, 1)), (null), (array(1, 2)) t(a)", [1, 2, 3]],
    ["collect_set(map(1, 2))", fails("DATATYPE_MISMATCH.UNSUPPORTED_INPUT_TYPE")],
    [`listagg(n) ${numbers}`, "4174"],
    [`listagg(n, '→') ${nothing}`, null],
    [`string_agg(distinct n, ', ') within group (order by n desc) ${numbers}`, "7, 4, 1"],
    [
      "listagg(s) within group (order by k nulls last, s desc) from values ('a', 1), ('b', null), ('c', 1) t(s, k)",
      "cab",
    ],
    ["hex(listagg(b, x'00')) from values (x'ff'), (x'01') t(b)", "FF0001"],
    [`listagg(distinct n) within group (order by -n) ${numbers}`, fails("INVALID_WITHIN_GROUP_EXPRESSION")],
    ["listagg(s, s) from values ('a') t(s)", fails("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT")],
    [`mode(n) ${numbers}`, 4],
    ["mode(n) from values (-70), (0), (70), (35) t(n)", 35],
    ["mode(s, true) from values ('b'), ('a'), ('c') t(s)", "a"],
    ["mode() within group (order by s desc) from values ('b'), ('a'), ('c') t(s)", "c"],
    ["mode()", fails("INVALID_WITHIN_GROUP_EXPRESSION.WITHIN_GROUP_MISSING")],
  ]);
});

describe("bitmaps and vectors", () => {
  const bitmaps = "from values (x'f0f0'), (null), (x'3c') t(b)";
  const vectors = "from values (array(1F, 2F)), (null), (array(9F, null)), (array(2F, 6F)) t(v)";
  testExpressions([
    [`left(hex(bitmap_construct_agg(n + 4)), 6) ${numbers}`, "200900"],
    [`left(hex(bitmap_or_agg(b)), 6) ${bitmaps}`, "FCF000"],
    [`left(hex(bitmap_and_agg(b)), 6) ${bitmaps}`, "300000"],
    ["bitmap_construct_agg(32768)", fails("INVALID_BITMAP_POSITION")],
    [`vector_sum(v) ${vectors}`, [3, 8]],
    [`vector_avg(v) ${vectors}`, [1.5, 4]],
    ["vector_sum(v) from values (array(1F)), (array(1F, 2F)) t(v)", fails("VECTOR_DIMENSION_MISMATCH")],
    ["reflect('a', 'b')", fails("NOT_IMPLEMENTED", "reflect")],
  ]);
});

describe("the order of a set", () => {
  testExpressions([
    ["collect_set(double(id)) from range(6)", [0, 1, 2, 4, 5, 3]],
    ["collect_set(tinyint(id * 9)) from range(4)", [0, 18, 9, 27]],
  ]);
});
