import { describe } from "vitest";
import { fails, lenient, testExpressions, testTypes } from "../support.js";

/** An expression's value for each of four arrays `a`, beside other arrays `b` and numbers `n`. */
const perRow = (expression: string) =>
  `collect_list(${expression}) respect nulls from values
     (array(3, 1, 3), array(1, 4), 1), (null, array(2), 2), (array(), array(null), null), (array(2, null), array(5), 2) t(a, b, n)`;

describe("making arrays", () => {
  testExpressions([
    ["array()", []],
    [
      perRow("array(n, 9)"),
      [
        [1, 9],
        [2, 9],
        [null, 9],
        [2, 9],
      ],
    ],
    [perRow("array_repeat('é', n)"), [["é"], ["é", "é"], null, ["é", "é"]]],
    [perRow("concat(a, array(0), b)"), [[3, 1, 3, 0, 1, 4], null, [0, null], [2, null, 0, 5]]],
    [perRow("flatten(array(b, a))"), [[1, 4, 3, 1, 3], null, [null], [5, 2, null]]],
    [perRow("arrays_zip(a, b).b"), [[1, 4, null], null, [null], [5, null]]],
    ["arrays_zip(array(1), array('x'))", [{ 0: 1, 1: "x" }]],
    [perRow("sequence(3, n)"), [[3, 2, 1], [3, 2], null, [3, 2]]],
    ["sequence(-100Y, 127Y, 100Y)", [-100, 0, 100]],
    ["sequence(date'2024-01-31', date'2024-04-01', interval 1 month)", ["2024-01-31", "2024-02-29", "2024-03-31"]],
    ["sequence(date'2024-01-02', date'2024-01-01')", ["2024-01-02", "2024-01-01"]],
    [
      "sequence(timestamp'2024-01-01', timestamp'2024-01-03', interval 25 hours)",
      ["2024-01-01T00:00:00Z", "2024-01-02T01:00:00Z"],
    ],
    ["sequence(1, 5, -1)", fails("ILLEGAL_SEQUENCE_BOUNDARIES")],
    ["sequence(1.0, 2.0)", fails("DATATYPE_MISMATCH.SEQUENCE_WRONG_INPUT_TYPES")],
    ["sequence(1, 9000000000)", fails("COLLECTION_SIZE_LIMIT_EXCEEDED")],
    ["array_repeat(1, 2147483647)", fails("COLLECTION_SIZE_LIMIT_EXCEEDED")],
    ["array(1, array(1))", fails("DATATYPE_MISMATCH.DATA_DIFF_TYPES")],
  ]);
  testTypes([
    ["array(1, 2.5, null)", "array<decimal(11,1)>"],
    ["array_append(array(1), 2L)", "array<bigint>"],
  ]);
});

describe("reading arrays", () => {
  testExpressions([
    [perRow("get(a, n)"), [1, null, null, null]],
    [perRow("array(7, 8, 9)[n]"), [8, 9, null, 9]],
    [perRow("try_element_at(a, -n)"), [3, null, null, 2]],
    ["array(1)[1]", fails("INVALID_ARRAY_INDEX", "get")],
    ["element_at(array(1), -2)", fails("INVALID_ARRAY_INDEX_IN_ELEMENT_AT")],
    ["try_element_at(array(1), 0)", fails("INVALID_INDEX_OF_ZERO")],
    [perRow("size(a)"), [3, null, 0, 2]],
    [perRow("array_contains(a, 3)"), [true, null, false, null]],
    [perRow("array_contains(array(1), n)"), [true, false, null, false]],
    ["array_contains(array(double('nan')), double('nan'))", true],
    ["array_contains(array(1), null)", fails("DATATYPE_MISMATCH.NULL_TYPE")],
    ["array_contains(array(1), 'a')", fails("DATATYPE_MISMATCH.ARRAY_FUNCTION_DIFF_TYPES")],
    [perRow("array_position(a, n)"), [2, null, null, 1]],
    ["array_position(array(array(1), array(1, null)), array(1, null))", 2],
    [perRow("array_min(a)"), [1, null, null, 2]],
    [perRow("array_max(a)"), [3, null, null, 2]],
    [perRow("array_join(a, '-')"), ["3-1-3", null, "", "2"]],
    [perRow("array_join(b, ', ', '?')"), ["1, 4", "2", "?", "5"]],
  ]);
  testExpressions(
    [
      [perRow("size(a)"), [3, -1, 0, 2]],
      [perRow("a[2]"), [3, null, null, null]],
    ],
    lenient,
  );
});

describe("changing arrays", () => {
  testExpressions([
    [perRow("slice(a, -2, n)"), [[1], null, null, [2, null]]],
    ["slice(array(1, 2), -3, 5)", []],
    ["slice(array(1), 0, 1)", fails("INVALID_PARAMETER_VALUE.START")],
    ["slice(array(1), 1, -1)", fails("INVALID_PARAMETER_VALUE.LENGTH")],
    [perRow("array_append(a, n)"), [[3, 1, 3, 1], null, [null], [2, null, 2]]],
    [perRow("array_prepend(a, 0)"), [[0, 3, 1, 3], null, [0], [0, 2, null]]],
    [
      perRow("array_insert(b, 3, n)"),
      [
        [1, 4, 1],
        [2, null, 2],
        [null, null, null],
        [5, null, 2],
      ],
    ],
    ["array_insert(array('a'), -3, 'z')", ["z", null, "a"]],
    [perRow("array_remove(a, 3)"), [[1], null, [], [2, null]]],
    [perRow("array_compact(a)"), [[3, 1, 3], null, [], [2]]],
    [perRow("reverse(a)"), [[3, 1, 3], null, [], [null, 2]]],
    [perRow("sort_array(a)"), [[1, 3, 3], null, [], [null, 2]]],
    [perRow("sort_array(a, false)"), [[3, 3, 1], null, [], [2, null]]],
    [perRow("array_sort(a)"), [[1, 3, 3], null, [], [2, null]]],
    ["sort_array(array(null, null))", [null, null]],
    ["sort_array(array(map(1, 2)))", fails("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE")],
    ["shuffle(sequence(1, 7), 11)", [2, 4, 1, 5, 6, 7, 3]],
  ]);
});

describe("arrays as sets", () => {
  testExpressions([
    [perRow("array_distinct(a)"), [[3, 1], null, [], [2, null]]],
    ["array_distinct(array(struct('a'), null, struct('a'), null))", [{ col1: "a" }, null]],
    [perRow("array_union(a, b)"), [[3, 1, 4], null, [null], [2, null, 5]]],
    [perRow("array_intersect(a, array(null, 3))"), [[3], null, [], [null]]],
    [perRow("array_except(a, b)"), [[3], null, [], [2, null]]],
    [perRow("arrays_overlap(a, b)"), [true, null, false, null]],
    ["array_union(array(1), array('a'))", fails("DATATYPE_MISMATCH.BINARY_ARRAY_DIFF_TYPES")],
  ]);
});
