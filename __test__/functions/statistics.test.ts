import { describe } from "vitest";
import { fails, testExpressions, testQueries, testTypes } from "../support.js";

const sample = "from values (2), (4), (null), (4), (10) t(n)";
const pairs = "from values (3, 1), (5, 2), (10, 3), (null, 4), (6, null) t(y, x)";
const rounded = (calls: string) => calls.replace(/\w+\([^)]*\)/g, "round($&, 6)");

describe("moments", () => {
  testQueries([
    ["select var_pop(n), covar_pop(n, n) from values (1e200), (1e200) t(n)", [[0, 0]]],
    [`select ${rounded("variance(n), var_pop(n), stddev(n), stddev_pop(n)")} ${sample}`, [[12, 9, 3.464102, 3]]],
    [`select ${rounded("skewness(n), kurtosis(n)")} ${sample}`, [[0.888889, -0.814815]]],
    [`select ${rounded("stddev(id), kurtosis(id), corr(id, -id)")} from range(100001)`, [[28867.946472, -1.2, -1]]],
    [
      "select stddev(1), var_pop(1), skewness(1), corr(1, 1), covar_samp(1, 1), var_pop(null)",
      [[null, 0, null, null, null, null]],
    ],
    [`select ${rounded("covar_pop(y, x), covar_samp(y, x), corr(y, x)")} ${pairs}`, [[2.333333, 3.5, 0.970725]]],
    [`select ${rounded("regr_slope(y, x), regr_intercept(y, x), regr_r2(y, x)")} ${pairs}`, [[3.5, -1, 0.942308]]],
    [
      `select regr_count(y, x), regr_avgx(y, x), regr_avgy(y, x), regr_sxx(y, x), regr_sxy(y, x), regr_syy(y, x) ${pairs}`,
      [[3, 2, 6, 2, 7, 26]],
    ],
    [
      "select regr_r2(y, x), regr_r2(x, y), regr_slope(x, y), corr(x, y) from values (1, 1), (1, 2) t(y, x)",
      [[1, null, null, null]],
    ],
  ]);
});

describe("exact percentiles", () => {
  testExpressions([
    [`median(n) ${sample}`, 4],
    [`median(n) ${sample} where n > 10`, null],
    ["median(id) from range(100000)", 49999.5],
    ["median(x) from values (double('nan')), (-1d), (double('-inf')) t(x)", -1],
    ["median(i) from values (interval 1 second), (interval 2 second) t(i)", "PT1.5S"],
    [`percentile(n, array(0, 0.25, 1)) ${sample}`, [2, 3.5, 10]],
    [`percentile(n, array(0, 0.25, 0.5, 0.75, 1)) ${sample}`, [2, 3.5, 4, 5.5, 10]],
    ["percentile(n, 0.5, f) from values (1, 3), (5, 2), (9, 1), (99, 0) t(n, f)", 3],
    [`percentile_cont(0.25) within group (order by n desc) ${sample}`, 5.5],
    [`percentile_disc(0.25) within group (order by n) ${sample}`, 2],
    [`percentile_disc(0.26) within group (order by n desc) ${sample}`, 4],
    ["percentile(1, 1.5)", fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
    ["percentile(1, null)", fails("DATATYPE_MISMATCH.UNEXPECTED_NULL")],
    ["percentile(1, 0.5, -1)", fails("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION")],
    ["percentile_cont(0.5)", fails("INVALID_WITHIN_GROUP_EXPRESSION.WITHIN_GROUP_MISSING")],
  ]);
});

describe("approximations", () => {
  testExpressions([
    [`percentile_approx(n, array(0.25, 0.5, 0.9)) ${sample}`, [2, 4, 10]],
    [
      "approx_percentile(d, 0.5) from values (date'2024-03-01'), (date'2020-01-01'), (date'2022-02-02') t(d)",
      "2022-02-02",
    ],
    ["percentile_approx(id, array(0.3, 0.5), 10) from range(0, 1000, 1, 1)", [295, 412]],
    ["percentile_approx(id * 7 % 120001, 0.5) from range(0, 120001, 1, 1)", 59997],
    ["percentile_approx(1, 0.5, 0)", fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
    [`approx_count_distinct(n) ${sample}`, 3],
    ["approx_count_distinct(string(id)) from range(300)", 296],
    ["approx_count_distinct(id, 0.02) from range(50000)", 50201],
    ["approx_count_distinct(id) from range(1000)", 1026],
    ["approx_count_distinct(id) between 1390 and 1410 from range(1500)", true],
    ["percentile(n, 0.1) from values (3), (1), (7) t(n)", 1.4],
    ["var_pop(1e9 + n) from values (1), (2), (4), (5) t(n)", 2.5],
    ["approx_count_distinct(id, 0.0002) from range(5000) group by id", fails("COLLECTION_SIZE_LIMIT_EXCEEDED")],
    ["approx_count_distinct(1, 0.5)", fails("FAILED_FUNCTION_CALL")],
    [
      `histogram_numeric(n, 2) ${sample}`,
      [
        { x: 3, y: 3 },
        { x: 10, y: 1 },
      ],
    ],
    ["histogram_numeric(id, 3).y from range(0, 20, 1, 1)", [10, 9, 1]],
    ["histogram_numeric(1, 1)", fails("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")],
  ]);
  testTypes([
    ["percentile_approx(1.25, array(0.5))", "array<decimal(3,2)>"],
    ["histogram_numeric(1F, 2)", "array<struct<x:float,y:double>>"],
  ]);
});
