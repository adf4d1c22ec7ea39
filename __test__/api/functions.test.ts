import * as F from "flintframe/functions";
import * as T from "flintframe/types";
import { describe, expect, test } from "vitest";
import { fails } from "../support.js";
import { arrays, forRex, pets, testCalls, untyped } from "./support.js";

const numbers = F.array(F.lit(3), F.lit(1), F.lit(2));

describe("whether a string is a name or a constant", () =>
  testCalls({
    "separators and patterns are constants": [
      () =>
        forRex(
          F.concat_ws("id", "name", "kind"),
          F.regexp_replace("name", "e", "id"),
          F.split("kind", "o"),
          F.lpad("name", 5, "id"),
          F.instr("kind", "g"),
        ),
      ["Rexiddog", "Ridx", ["d", "g"], "idRex", 3],
    ],
    "a count is a number or a name": [
      () => forRex(F.repeat("name", 2), F.repeat("name", "id"), F.substring("name", "id", 2), F.pow(2, "id")),
      ["RexRex", "Rex", "Re", 2],
    ],
    "element_at takes a key, try_element_at a name": [
      () => forRex(F.element_at(F.create_map(F.lit("id"), "name"), "id"), F.try_element_at(numbers, "id")),
      ["Rex", 3],
    ],
    "trim takes its characters from a column": [
      () => forRex(F.trim(F.concat("kind", "name", "kind"), "kind"), F.ltrim("name", F.lit("R"))),
      ["Rex", "ex"],
    ],
  }));

describe("optional parameters", () =>
  testCalls({
    "a skipped one takes its default": [
      () =>
        forRex(
          F.mask("name", undefined, F.lit("_")),
          F.instr("kind", "o", undefined, 1),
          F.make_ym_interval(undefined, "id"),
        ),
      ["X__", 2, "P1M"],
    ],
    "names show the defaults": [
      () =>
        pets.select(F.round("weight"), F.log("id"), F.log(2, "id"), F.sort_array(F.array("id")), F.rand(7)).columns(),
      ["round(weight, 0)", "ln(id)", "LOG(2.0, id)", "sort_array(array(id), true)", "rand(7)"],
    ],
    "fields and a date together": [
      () => F.make_timestamp_ntz("id", "id", "id", "id", "id", "id", "id"),
      fails("CANNOT_SET_TOGETHER"),
    ],
  }));

describe("aggregates", () =>
  testCalls({
    distinct: [
      () =>
        arrays(
          pets.agg(
            F.countDistinct("kind"),
            F.count_distinct("kind", "name"),
            F.sum_distinct(F.length("kind")),
            F.count("*"),
            F.count("name"),
          ),
        ),
      [[2, 3, 3, 4, 3]],
    ],
    flags: [
      () => arrays(pets.agg(F.last("name"), F.last("name", true), F.percentile("id", [0, 0.5]))),
      [[null, "Kit", [1, 2.5]]],
    ],
  }));

describe("lambdas", () =>
  testCalls({
    "the number of parameters is the function's own": [
      () =>
        forRex(
          F.transform(numbers, (x) => x.plus(F.col("id"))),
          F.transform(numbers, (x, index) => x.multiply(index)),
        ),
      [
        [4, 2, 3],
        [0, 1, 4],
      ],
    ],
    "an inner one sees the outer's parameter": [
      () => forRex(F.transform(numbers, (x) => F.size(F.filter(numbers, (y) => y.lt(x))))),
      [[2, 0, 1]],
    ],
    "a fold with a finish": [
      () =>
        forRex(
          F.aggregate(
            numbers,
            F.lit(0),
            (sum, x) => sum.plus(x),
            (sum) => sum.negate(),
          ),
        ),
      [-6],
    ],
    "a map's function may leave out parameters": [
      () => forRex(F.transform_keys(F.create_map("name", "id"), (key) => F.upper(key))),
      [{ REX: 1 }],
    ],
    "it must give a column": [
      () => F.transform(numbers, () => untyped(1)),
      fails("HIGHER_ORDER_FUNCTION_SHOULD_RETURN_COLUMN"),
    ],
  }));

const point = new T.StructType().add("x y", "int");

describe("schemas and options", () =>
  testCalls({
    "DDL, a type or JSON": [
      () => forRex(...["`x y` int", point, point.json()].map((schema) => F.from_json(F.lit('{"x y": 1}'), schema))),
      [{ "x y": 1 }, { "x y": 1 }, { "x y": 1 }],
    ],
    options: [() => forRex(F.to_csv(F.struct("id", "name"), { sep: ";" })), ["1;Rex"]],
  }));

describe("misuse", () =>
  testCalls({
    "a number for a column": [() => F.sqrt(untyped(4)), fails("NOT_EXPECTED_TYPE", /Argument 1 of `sqrt`.*lit/)],
    "a condition that is no column": [() => F.when(untyped(true), 1), fails("NOT_EXPECTED_TYPE", "condition")],
    "greatest of one": [() => F.greatest("id"), fails("WRONG_NUM_COLUMNS")],
    "a digest's size": [() => F.sha2("name", 100), fails("VALUE_NOT_ALLOWED")],
    "no fields": [() => F.json_tuple("name"), fails("CANNOT_BE_EMPTY")],
  }));

test("an unseeded column keeps its values from action to action", async () => {
  const drawn = pets.select(F.rand(), F.uuid());
  const first = await arrays(drawn);
  expect(await arrays(drawn)).toEqual(first);
});
