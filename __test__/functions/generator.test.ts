import { fails, testQueries } from "../support.js";

const arrays = "from values (1, array('a', null)), (2, null), (3, array()) t(n, a)";

testQueries([
  [
    `select n, explode(a) ${arrays}`,
    [
      [1, "a"],
      [1, null],
    ],
  ],
  [
    `select n, posexplode_outer(a) ${arrays}`,
    [
      [1, 0, "a"],
      [1, 1, null],
      [2, null, null],
      [3, null, null],
    ],
  ],
  [
    "select id, posexplode(map('k', 7)) from range(2)",
    [
      [0, 0, "k", 7],
      [1, 0, "k", 7],
    ],
  ],
  [
    "select inline(array(struct(1, 'a'), null))",
    [
      [1, "a"],
      [null, null],
    ],
  ],
  [
    "select id, inline_outer(filter(array(struct(5)), s -> id > 0)) from range(2)",
    [
      [0, null],
      [1, 5],
    ],
  ],
  ["select stack(2, id, null, 7L, 'x', 8L) from range(1)", fails("DATATYPE_MISMATCH.STACK_COLUMN_DIFF_TYPES")],
  [
    "select stack(2, id, 'a', null) from range(2)",
    [
      [0, "a"],
      [null, null],
      [1, "a"],
      [null, null],
    ],
  ],
  ["select stack(0, 1)", fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
  ["select explode(1)", fails("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE")],
]);
