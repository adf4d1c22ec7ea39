import { describe } from "vitest";
import { fails, testExpressions, testQueries } from "../support.js";

/** The numbers from 1 to the count, in one partition. */
const upTo = (count: number) => `from range(1, ${count + 1}, 1, 1)`;

/** A sketch `s` for each of seven groups of the numbers below the count. */
const inGroups = (sketch: string, count: number) => `from (select ${sketch} s from range(${count}) group by id % 7)`;

describe("HyperLogLog", () => {
  testExpressions([
    [`left(hex(hll_sketch_agg(id)), 40) ${upTo(3)}`, "0201070C030003082BF2FB06862FF90D75816607"],
    [`right(hex(hll_sketch_agg(id, 4)), 32) ${upTo(40)}`, "04010101030103060303050202020701"],
    [`hll_sketch_estimate(hll_sketch_agg(id)) ${upTo(0)}`, 0],
    [`hll_sketch_estimate(hll_sketch_agg(id % 100)) ${upTo(1000)}`, 100],
    [`hll_sketch_estimate(hll_sketch_agg(id, 4)) ${upTo(40)}`, 32],
    ["hll_sketch_estimate(hll_sketch_agg(id)) from range(0, 100000, 1, 1)", 101148],
    ["hll_sketch_estimate(hll_sketch_agg(s)) from values ('é'), (''), (null), ('é'), ('e') t(s)", 2],
    [`hll_sketch_estimate(hll_union_agg(s)) ${inGroups("hll_sketch_agg(id)", 200)}`, 200],
    [`hll_sketch_estimate(hll_union_agg(s)) between 9700 and 10300 ${inGroups("hll_sketch_agg(id)", 10000)}`, true],
    ["hll_sketch_estimate(hll_union(hll_sketch_agg(1, 9), hll_sketch_agg(2, 8), true))", 2],
    ["hll_union(hll_sketch_agg(1, 9), hll_sketch_agg(2, 8))", fails("HLL_UNION_DIFFERENT_LG_K")],
    ["hll_sketch_agg(1, 22)", fails("HLL_INVALID_LG_K")],
    ["hll_sketch_agg(1.5d)", fails("DATATYPE_MISMATCH")],
    ["hll_sketch_estimate(left(hll_sketch_agg(1), 9))", fails("HLL_INVALID_INPUT_SKETCH_BUFFER")],
  ]);

  // Sixteen registers that all hold 3, at four, six and eight bits each.
  const dense = (mode: string, registers: string) => `x'0A010704001000${mode}${"00".repeat(32)}${registers}'`;
  const widths = [dense("02", "33".repeat(8)), dense("06", "C3300C".repeat(4)), dense("0A", "03".repeat(16))];
  testExpressions([[`array(${widths.map((sketch) => `hll_sketch_estimate(${sketch})`)})`, [86, 86, 86]]]);
});

describe("theta", () => {
  const pair = `from (select theta_sketch_agg(id) a, theta_sketch_agg(id + 6) b ${upTo(10)})`;
  testExpressions([
    [`hex(theta_sketch_agg(id)) ${upTo(0)}`, "01030300001E0000"],
    ["hex(theta_sketch_agg('héllo wörld, a longer text'))", "01030300003ACC930F618F8273B98239"],
    ["hex(theta_sketch_agg(array(1, 2, 3)))", "01030300003ACC930528B483ECC60B70"],
    ["theta_sketch_agg(-0.0d) = theta_sketch_agg(0f)", true],
    [`hex(theta_sketch_agg(id)) ${upTo(3)}`, "0104033E011ACC930316861AF72DF7E4558FBE9C3477E9EAEFB2E5966BADAA3DC0"],
    ["theta_sketch_estimate(theta_sketch_agg(id)) from range(100000)", 98046],
    [`theta_sketch_estimate(theta_union_agg(s)) ${inGroups("theta_sketch_agg(id)", 100000)}`, 98046],
    [`theta_sketch_estimate(theta_intersection_agg(s)) ${inGroups("theta_sketch_agg(id % 5)", 100)}`, 5],
    [
      `transform(array(theta_union(a, b), theta_intersection(a, b), theta_difference(a, b)),
        s -> theta_sketch_estimate(s)) ${pair}`,
      [16, 4, 6],
    ],
    ["theta_sketch_estimate(theta_intersection_agg(binary(null)))", 0],
    ["theta_union(theta_sketch_agg(1), null)", null],
    ["theta_sketch_agg(1, 3)", fails("SKETCH_INVALID_LG_NOM_ENTRIES")],
    [`theta_sketch_estimate(left(theta_sketch_agg(id), 20)) ${upTo(3)}`, fails("THETA_INVALID_INPUT_SKETCH_BUFFER")],
  ]);
});

describe("tuple", () => {
  const sales = "from values ('a', 2), ('b', 5), ('a', 7), (null, 1), ('c', null) t(k, v)";
  const mixed = `from (select tuple_sketch_agg_integer(id, 5) a, theta_sketch_agg(id + 1) b ${upTo(2)})`;
  testExpressions([
    ["hex(tuple_sketch_agg_double(1, 1.5))", "01030901000ACC9315F97DCBBD86A105000000000000F83F00"],
    [`tuple_sketch_estimate_integer(tuple_sketch_agg_integer(k, v)) ${sales}`, 2],
    [`tuple_sketch_summary_double(tuple_sketch_agg_double(k, v)) ${sales}`, 14],
    [`tuple_sketch_summary_integer(tuple_sketch_agg_integer(k, v, mode => 'MIN'), 'max') ${sales}`, 5],
    ["tuple_sketch_estimate_integer(tuple_sketch_agg_integer(id, 2)) from range(0, 100000, 1, 1)", 97891.78614058554],
    [`tuple_sketch_theta_double(tuple_sketch_agg_double(id, 1, 4)) < 1 ${upTo(40)}`, true],
    [
      `tuple_sketch_summary_double(tuple_union_agg_double(s)) ${inGroups("tuple_sketch_agg_double(id % 5, 1)", 70)}`,
      70,
    ],
    [
      `tuple_sketch_summary_integer(tuple_intersection_agg_integer(s, 'max'))
       ${inGroups("tuple_sketch_agg_integer(id % 5, 1)", 70)}`,
      10,
    ],
    [`tuple_sketch_summary_integer(tuple_union_theta_integer(a, b, 12, 'alwaysone')) ${mixed}`, 7],
    [`tuple_sketch_summary_integer(tuple_intersection_theta_integer(a, b)) ${mixed}`, 5],
    [`tuple_sketch_estimate_integer(tuple_difference_theta_integer(a, b)) ${mixed}`, 1],
    [`tuple_sketch_estimate_double(a) ${mixed}`, fails("TUPLE_INVALID_INPUT_SKETCH_BUFFER")],
    [`tuple_sketch_estimate_double(b) ${mixed}`, fails("TUPLE_INVALID_INPUT_SKETCH_BUFFER_FAMILY")],
    ["tuple_sketch_agg_double(1, 1, 12, 'avg')", fails("DATATYPE_MISMATCH", "alwaysone")],
  ]);
});

describe("KLL", () => {
  const large = inGroups("kll_sketch_agg_double(double(id * 7919 % 100000))", 100000);
  testExpressions([
    [
      `hex(kll_sketch_agg_float(float(id))) ${upTo(3)}`,
      "05010F00C80008000300000000000000C8000100C50000000000803F0000404000004040000000400000803F",
    ],
    [`kll_sketch_get_quantile_bigint(kll_sketch_agg_bigint(id), array(0, 0.1, 0.51, 1)) ${upTo(30)}`, [1, 3, 16, 30]],
    [`kll_sketch_get_rank_float(kll_sketch_agg_float(float(-id)), array(-9, -2.5, 0)) ${upTo(4)}`, [0, 0.5, 1]],
    ["kll_sketch_get_n_double(kll_sketch_agg_double(x)) from values (1d), (null), (double('nan')) t(x)", 1],
    [`kll_sketch_get_n_double(kll_sketch_merge_double(s, s)) from (select kll_merge_agg_double(s) s ${large})`, 200000],
    [`kll_sketch_get_quantile_double(kll_merge_agg_double(s), array(0, 1)) ${large}`, [0, 99999]],
    [`kll_sketch_get_quantile_double(kll_merge_agg_double(s), 0.3) between 28500 and 31500 ${large}`, true],
    [`length(kll_merge_agg_double(s)) < 6000 ${large}`, true],
    [`kll_sketch_to_string_bigint(kll_sketch_agg_bigint(id)) rlike 'Retained Items +: 5' ${upTo(5)}`, true],
    ["kll_sketch_get_rank_bigint(null, 1)", null],
    ["kll_sketch_get_quantile_bigint(kll_sketch_agg_bigint(1), 1.5)", fails("KLL_SKETCH_INVALID_QUANTILE_RANGE")],
    [`kll_sketch_get_rank_bigint(kll_sketch_agg_bigint(id), 1) ${upTo(0)}`, fails("KLL_INVALID_INPUT_SKETCH_BUFFER")],
    ["kll_sketch_get_n_bigint(kll_sketch_agg_float(1f))", fails("KLL_INVALID_INPUT_SKETCH_BUFFER")],
    ["kll_sketch_agg_bigint(1, 7)", fails("DATATYPE_MISMATCH")],
  ]);
});

describe("approx_top_k", () => {
  const votes = "from values (1), (2), (2), (null), (null), (null), (3), (3), (3), (3) t(n)";
  const top = (...pairs: [unknown, number][]) => pairs.map(([item, count]) => ({ item, count }));
  testExpressions([
    [`approx_top_k(n, 3) ${votes}`, top([3, 4], [null, 3], [2, 2])],
    [`approx_top_k(n > 1, 1) ${votes}`, top([true, 6])],
    [`approx_top_k('é' || n, 1) ${votes}`, top(["é3", 4])],
    [`approx_top_k(-n * 1.5, 1) ${votes}`, top(["-4.5", 4])],
    [`approx_top_k(cast(-n as decimal(30, 2)), 1) ${votes}`, top(["-3.00", 4])],
    [`approx_top_k(id) ${upTo(0)}`, []],
    [`approx_top_k(if(id % 3 = 0, -1, id), 1, 20)[0].item ${upTo(3000)}`, -1],
    [
      `approx_top_k_estimate(approx_top_k_combine(s), 2) ${inGroups("approx_top_k_accumulate(int(sqrt(id)), 50)", 100)}`,
      top([9, 19], [8, 17]),
    ],
    [
      `approx_top_k_combine(s) from (
         select approx_top_k_accumulate(1, 10) s union all select approx_top_k_accumulate(1, 20))`,
      fails("APPROX_TOP_K_SKETCH_SIZE_NOT_MATCH"),
    ],
    [
      `approx_top_k_combine(s) from (select approx_top_k_accumulate(1) s union all select approx_top_k_accumulate(1L))`,
      fails("APPROX_TOP_K_SKETCH_TYPE_NOT_MATCH"),
    ],
    ["approx_top_k(1, 5, 2)", fails("APPROX_TOP_K_MAX_ITEMS_TRACKED_LESS_THAN_K")],
    ["approx_top_k(1, 0)", fails("APPROX_TOP_K_NON_POSITIVE_ARG")],
    ["approx_top_k(x'01')", fails("DATATYPE_MISMATCH")],
  ]);
});

describe("count_min_sketch", () => {
  const counters = (...counts: number[]) => counts.map((count) => count.toString(16).padStart(16, "0")).join("");
  testExpressions([
    [
      `lower(hex(count_min_sketch(id, 0.5d, 0.5d, 1))) ${upTo(3)}`,
      `00000001${counters(3)}0000000100000004${counters(0x5d8d6ab9, 1, 1, 1, 0)}`,
    ],
    [
      "lower(hex(count_min_sketch(x'01', 0.9d, 0.1d, 7L)))",
      `00000001${counters(1)}0000000100000003${counters(0x5d878bcc, 1, 0, 0)}`,
    ],
    [
      `count_min_sketch(id, 0.1d, 0.9d, 1) = (select count_min_sketch(id, 0.1d, 0.9d, 1) ${upTo(40000)})
      from range(1, 40001, 1, 4)`,
      true,
    ],
    ["count_min_sketch(1, 0.5d, 1d, 1)", fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
    ["count_min_sketch(1, 1e-12, 0.5d, 1)", fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
  ]);
});

describe("sketches over a window", () => {
  testQueries([
    [
      `select theta_sketch_estimate(theta_sketch_agg(id div 2) over (order by id)),
              kll_sketch_get_n_bigint(kll_sketch_agg_bigint(id) over (order by id rows 1 preceding)) ${upTo(4)}`,
      [
        [1, 1],
        [2, 2],
        [2, 2],
        [3, 2],
      ],
    ],
  ]);
});
