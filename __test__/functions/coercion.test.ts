import { describe } from "vitest";
import { fails, lenient, testExpressions, testTypes } from "../support.js";

describe("with ANSI mode on", () => {
  testTypes([
    ["coalesce(1Y, 1L)", "bigint"],
    ["coalesce(1, 1F)", "double"],
    ["coalesce(1, 0.25)", "decimal(12,2)"],
    ["coalesce(cast(1 as decimal(38, 2)), cast(1 as decimal(20, 10)))", "decimal(38,2)"],
    ["coalesce('1', 1)", "bigint"],
    ["coalesce('1', 1.5)", "double"],
    ["coalesce(current_date(), current_timestamp())", "timestamp"],
    ["coalesce(interval 1 hour, interval 1 day)", "interval day to hour"],
    ["coalesce(array(1), array(1.5))", "array<decimal(11,1)>"],
    ["coalesce(named_struct('a', 1), named_struct('A', 1L))", "struct<a:bigint>"],
    ["coalesce(1, true)", fails("DATATYPE_MISMATCH.DATA_DIFF_TYPES")],
    ["'1' + '2'", fails("DATATYPE_MISMATCH.BINARY_OP_WRONG_TYPE")],
    ["1 = true", fails("DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES")],
  ]);
});

describe("with ANSI mode off", () => {
  testTypes(
    [
      ["coalesce(1, 1F)", "float"],
      ["coalesce(1, current_date(), 'x')", "string"],
      ["coalesce('x', true)", fails("DATATYPE_MISMATCH.DATA_DIFF_TYPES")],
      ["'1' + '2'", "double"],
    ],
    lenient,
  );
  testExpressions(
    [
      ["1 = true", true],
      ["'1.9' = 1", true],
      ["'x' < 1", null],
    ],
    lenient,
  );
});
