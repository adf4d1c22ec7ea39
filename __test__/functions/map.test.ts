import { describe } from "vitest";
import { fails, testExpressions, testSession } from "../support.js";

/** An expression's value for each of three maps `m`, beside keys `k`. */
const perRow = (expression: string) =>
  `collect_list(${expression}) respect nulls from values (map('a', 1, 'b', null), 'b'), (null, 'a'), (map('c', 3), 'c') t(m, k)`;

describe("making maps", () => {
  testExpressions([
    ["map()", new Map()],
    [
      perRow("map(k, 1, 'z', 2)"),
      [
        { b: 1, z: 2 },
        { a: 1, z: 2 },
        { c: 1, z: 2 },
      ],
    ],
    [perRow("map_from_arrays(map_keys(m), map_values(m))"), [{ a: 1, b: null }, null, { c: 3 }]],
    [perRow("map_from_entries(map_entries(m))"), [{ a: 1, b: null }, null, { c: 3 }]],
    ["map_from_entries(array(struct('a', 1), null))", null],
    [perRow("map_concat(map('z', 0L), m)"), [{ z: 0, a: 1, b: null }, null, { z: 0, c: 3 }]],
    ["map_concat()", {}],
    [perRow("map(k, 1, 'c', 2)"), fails("DUPLICATED_MAP_KEY", "key c")],
    ["map(null, 1)", fails("NULL_MAP_KEY")],
    ["map(1)", fails("WRONG_NUM_ARGS")],
    ["map(map(1, 2), 3)", fails("DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE")],
    ["map_from_arrays(array(1), array(1, 2))", fails("MAP_KEY_VALUE_DIFF_SIZES")],
  ]);
  testExpressions(
    [
      [
        "map_entries(map('a', 1, 'b', 2, 'a', 3))",
        [
          { key: "a", value: 3 },
          { key: "b", value: 2 },
        ],
      ],
    ],
    testSession({ "spark.sql.mapKeyDedupPolicy": "LAST_WIN" }),
  );
});

describe("reading maps", () => {
  testExpressions([
    [perRow("m['a']"), [1, null, null]],
    [perRow("element_at(m, k)"), [null, null, 3]],
    [perRow("map('a', 1, 'b', 2)[k]"), [2, 1, null]],
    [perRow("map_contains_key(m, k)"), [true, null, true]],
    [perRow("size(m)"), [2, null, 1]],
    ["count(distinct m) from values (array(map(1, 2, 3, 4))), (array(map(3, 4, 1, 2))) t(m)", 1],
    ["map(array(1), 'x')[array(1)]", "x"],
    ["element_at(map(1, 2), 'a')", fails("DATATYPE_MISMATCH.MAP_FUNCTION_DIFF_TYPES")],
  ]);
});
