import * as F from "flintframe/functions";
import * as T from "flintframe/types";
import { describe, expect, test } from "vitest";
import { fails, spark, testExpressions, testQueries, testTypes } from "../support.js";

/** An expression's value for each of these texts `j`. */
const perText = (expression: string, ...texts: (string | null)[]) =>
  `collect_list(${expression}) respect nulls from values ${texts.map((text) => (text === null ? "(null)" : `('${text}')`))} t(j)`;

describe("from_json", () => {
  testExpressions([
    [
      perText("from_json(j, 'n int, s string')", '{"s":"é","n":1}', null, "", "{", '{"n":"x","s":[1.50]}'),
      [{ n: 1, s: "é" }, null, null, { n: null, s: null }, { n: null, s: "[1.5]" }],
    ],
    [perText("from_json(j, 'array<struct<n:int>>')", '{"n":1}', "[null]", "[7]"), [[{ n: 1 }], [null], null]],
    [`from_json('{"k":[2]}', 'map<string,array<int>>')`, { k: [2] }],
    [`from_json('{"v":{"b":1,"a":[]}}', 'v variant')`, { v: { a: [], b: 1 } }],
    [`from_json('{"v":{"a":1,"a":2},"n":3}', 'v variant, n int')`, { v: null, n: 3 }],
    [`from_json('{"a":1}', 'all variant', map('singleVariantColumn', 'all'))`, { all: { a: 1 } }],
    [`from_json('{"d":"3.4.2021"}', 'd date', map('dateFormat', 'd.M.yyyy'))`, { d: "2021-04-03" }],
    [`from_json('{"n":1}', 'n int', map('dateFormat', 'MMMMM'))`, { n: 1 }],
    [`from_json('oops', 'n int, _corrupt_record string')`, { n: null, _corrupt_record: "oops" }],
    [
      `array(from_json('{n:1}', 'n int'), from_json('{n:1}', 'n int', map('allowUnquotedFieldNames', 'true')))`,
      [{ n: null }, { n: 1 }],
    ],
    [`from_json('oops', 'n int', map('mode', 'failfast'))`, fails("MALFORMED_RECORD_IN_PARSING", "oops")],
    [`from_json('{}', 'n int', map('mode', 'dropmalformed'))`, fails("PARSE_MODE_UNSUPPORTED")],
    [`from_json('{}', 'n whole')`, fails("PARSE_SYNTAX_ERROR", "no type whole")],
    [`from_json('1', 'int')`, fails("DATATYPE_MISMATCH.INVALID_JSON_SCHEMA")],
    [`from_json('{}', 'map<int,int>')`, fails("DATATYPE_MISMATCH.INVALID_JSON_MAP_KEY_TYPE")],
    [`from_json('{}', j) from values ('n int') t(j)`, fails("INVALID_SCHEMA.NON_STRING_LITERAL")],
    [`from_json('{}', 'n int', map('mode', 7))`, fails("INVALID_OPTIONS.NON_STRING_TYPE")],
    [`from_json('{}', 'n int', 'mode')`, fails("INVALID_OPTIONS.NON_MAP_FUNCTION")],
  ]);

  testTypes([[`from_json('{}', schema_of_json('{"b":[0.5],"a":null}'))`, "struct<a:string,b:array<double>>"]]);

  test("takes a schema made of classes, and names its column as Spark does", async () => {
    const schema = new T.StructType().add("unit price", new T.DoubleType());
    const frame = spark
      .sql(`select '{"unit price":2}' j`)
      .select(F.from_json("j", schema), F.from_json("j", "map<string,int>"));
    expect(await frame.first()).toEqual({ "from_json(j)": { "unit price": 2 }, entries: { "unit price": 2 } });
  });
});

describe("to_json and schema_of_json", () => {
  testExpressions([
    [
      "collect_list(to_json(s)) respect nulls from values (named_struct('a', 'x\"y', 'b', int(null))), (null) t(s)",
      ['{"a":"x\\"y"}', null],
    ],
    ["to_json(named_struct('b', int(null)), map('ignoreNullFields', 'false'))", '{"b":null}'],
    [
      "to_json(map('at', timestamp'2021-04-03 05:00:00'), map('timeZone', 'Asia/Tokyo'))",
      '{"at":"2021-04-03T14:00:00.000+09:00"}',
    ],
    ["to_json(array(parse_json('{\"k\": 1.50}'), null))", '[{"k":1.5},null]'],
    ["to_json(null)", null],
    ["to_json('text')", fails("DATATYPE_MISMATCH.INVALID_JSON_SCHEMA")],
    [`schema_of_json('[{"a b":1},{"a b":2.5,"c":true}]')`, "ARRAY<STRUCT<`a b`: DOUBLE, c: BOOLEAN>>"],
    ["schema_of_json(null)", fails("DATATYPE_MISMATCH.UNEXPECTED_NULL")],
    ["schema_of_json(j) from values ('1') t(j)", fails("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT")],
  ]);
});

describe("looking into text", () => {
  const shop =
    '{"name":"Åse","none":null,"a b":1.50,"bins":[{"ids":[1,2]},{"ids":[3]},{}],"grid":[[1],[2,[3]]],"one":["x"]}';
  const paths: [string, string | null][] = [
    ["$.name", "Åse"],
    ["$.none", null],
    ["$['a b']", "1.5"],
    ["$.bins[1]", '{"ids":[3]}'],
    ["$.bins[9]", null],
    ["$.bins[*].ids", "[[1,2],[3]]"],
    ["$.bins[*].ids[1]", "2"],
    ["$.grid[*][*]", "[1,2,3]"],
    ["$.one[*]", '"x"'],
    ["$.one[0]", "x"],
    ["$.*", null],
    ["name", null],
  ];
  testExpressions([
    ...paths.map(([path, answer]) => [`get_json_object('${shop}', "${path}")`, answer] as const),
    [perText(`get_json_object('{"a":1,"b":2}', j)`, "$.b", null, "$.a", "$["), ["2", null, "1", null]],
    [perText("get_json_object(j, '$.a')", '{"a":1,', '{"a":1} more'), [null, "1"]],
    [perText("json_array_length(j)", "[[1,2],{}]", "[1", "{}", null), [2, null, null, null]],
    [
      perText("json_object_keys(j)", '{"z":{"y":1},"\\\\u00e9":2}', "{}", "[]", '{"a":1', null),
      [["z", "é"], [], null, null, null],
    ],
  ]);

  testQueries([
    [
      `select json_tuple(j, 'b', k) from values ('{"a":"x","b":[1, 2]}', 'a'), ('{"b":1,"b":2}', 'b'), ('{"b":1', 'b'), (null, null) t(j, k)`,
      [
        ["[1,2]", "x"],
        ["2", "2"],
        [null, null],
        [null, null],
      ],
    ],
    ["select json_tuple('{}', 1)", fails("DATATYPE_MISMATCH.NON_STRING_TYPE")],
  ]);
});
