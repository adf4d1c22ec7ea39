import { fails, testExpressions } from "../support.js";

/** What a function gives for each of five rows, in their order. */
const overRows = (call: string, order = "i") =>
  `collect_list(r) respect nulls from (
     select i, ${call} over (order by ${order}) r
     from values (1, 10, 5), (2, 10, null), (3, 20, 8), (4, 30, 2), (5, 30, 6) t(i, k, v) order by i)`;

testExpressions([
  [overRows("row_number()"), [1, 2, 3, 4, 5]],
  [overRows("rank()", "k"), [1, 1, 3, 4, 4]],
  [overRows("dense_rank()", "k"), [1, 1, 2, 3, 3]],
  [overRows("percent_rank()", "k"), [0, 0, 0.5, 0.75, 0.75]],
  [overRows("cume_dist()", "k"), [0.4, 0.4, 0.6, 1, 1]],
  [overRows("ntile(2)"), [1, 1, 1, 2, 2]],
  [overRows("lag(v)"), [null, 5, null, 8, 2]],
  [overRows("lag(v) ignore nulls"), [null, 5, 5, 8, 2]],
  [overRows("lead(v, 2, -k)"), [8, 2, 6, -30, -30]],
  [overRows("nth_value(v, 2) ignore nulls"), [null, null, 8, 8, 8]],
  [overRows("counter_diff(v)"), [null, null, 3, null, 4]],
  [overRows("counter_diff(i * 0.5, timestamp_seconds(k))"), [null, "0.5", null, null, "0.5"]],
  [overRows("counter_diff(-v)"), fails("COUNTER_DIFF_NEGATIVE_COUNTER_VALUE")],
  [overRows("counter_diff(v, timestamp_seconds(-k))"), fails("COUNTER_DIFF_START_TIME_DECREASED")],
  [overRows("ntile(0)"), fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
  [overRows("lag(v, k)"), fails("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT")],
]);
