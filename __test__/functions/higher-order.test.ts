import { describe } from "vitest";
import { fails, testExpressions } from "../support.js";

/** An expression's value for each of four arrays `a`, beside maps `m` and numbers `n`. */
const perRow = (expression: string) =>
  `collect_list(${expression}) respect nulls from values
     (array(2, null), map(1, 5), 10), (null, null, 20), (array(), map(), 30), (array(3, 1, 4), map(2, 6, 3, 7), 40) t(a, m, n)`;

describe("over arrays", () => {
  testExpressions([
    [perRow("transform(a, (x, i) -> x + n * i)"), [[2, null], null, [], [3, 41, 84]]],
    [perRow("transform(array(1), x -> transform(a, y -> x + y + n))[0]"), [[13, null], null, [], [44, 42, 45]]],
    [perRow("filter(a, x -> x > 1)"), [[2], null, [], [3, 4]]],
    [perRow("exists(a, x -> x > 3)"), [null, null, false, true]],
    [perRow("forall(a, x -> x > 2)"), [false, null, true, false]],
    ["exists(array(1, 0), x -> 1 / x = 1)", true],
    ["exists(array(2, 0), x -> 1 / x = 1)", fails("DIVIDE_BY_ZERO")],
    [perRow("aggregate(a, n, (total, x) -> total * 10 + coalesce(x, 0))"), [1020, null, 30, 40314]],
    [perRow("reduce(a, '', (text, x) -> text || x, text -> text || '!')"), [null, null, "!", "314!"]],
    [perRow("zip_with(a, array(n), (x, y) -> coalesce(y, x))"), [[10, null], null, [30], [40, 1, 4]]],
    [perRow("array_sort(array_compact(a), (l, r) -> r - l)"), [[2], null, [], [4, 3, 1]]],
    ["array_sort(sequence(1, 11), (l, r) -> l % 3 - r % 3)", [3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11]],
    [perRow("array_sort(a, (l, r) -> l - r)"), fails("COMPARATOR_RETURNS_NULL")],
    ["filter(array(1), x -> x)", fails("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE")],
    ["aggregate(array(1), 0, (total, x) -> total + 0.5)", fails("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE")],
    ["exists(array(1), (x, y) -> true)", fails("INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH")],
  ]);
});

describe("over maps", () => {
  testExpressions([
    [perRow("map_keys(map_filter(m, (k, v) -> v != 6))"), [[1], null, [], [3]]],
    [perRow("map_keys(transform_keys(m, (k, v) -> k + n))"), [[11], null, [], [42, 43]]],
    [perRow("map_values(transform_values(m, (k, v) -> k * v))"), [[5], null, [], [12, 21]]],
    [
      perRow("map_values(map_zip_with(m, map(3L, 'x'), (k, l, r) -> concat_ws(':', k, l, r)))"),
      [["1:5", "3:x"], null, ["3:x"], ["2:6", "3:7:x"]],
    ],
    [perRow("transform_keys(m, (k, v) -> n)"), fails("DUPLICATED_MAP_KEY")],
    ["map_zip_with(map(1, 2), map(array(1), 2), (k, l, r) -> l)", fails("DATATYPE_MISMATCH.MAP_ZIP_WITH_DIFF_TYPES")],
  ]);
});
