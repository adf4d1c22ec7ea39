import { fails, testExpressions } from "../support.js";

testExpressions([
  [
    `collect_list(from_csv(line, 'n int, s string')) respect nulls from values ('1,"a,b"'), (null), (''), ('x,y'), ('2') t(line)`,
    [{ n: 1, s: "a,b" }, null, { n: null, s: null }, { n: null, s: "y" }, { n: 2, s: null }],
  ],
  [
    "from_csv('-|3.4.2021', 'n int, d date', map('sep', '|', 'nullValue', '-', 'dateFormat', 'd.M.yyyy'))",
    { n: null, d: "2021-04-03" },
  ],
  ["from_csv('1,2', 'n int, _corrupt_record string')", { n: 1, _corrupt_record: "1,2" }],
  ["from_csv('7,seven', 'a variant, b variant')", { a: 7, b: "seven" }],
  ["from_csv('7,true,', 'v variant', map('singleVariantColumn', 'v'))", { v: { _c0: 7, _c1: true, _c2: null } }],
  ["from_csv('x', 'n int', map('mode', 'FAILFAST'))", fails("MALFORMED_RECORD_IN_PARSING")],
  ["from_csv('1', 'map<string,int>')", fails("INVALID_SCHEMA.NON_STRUCT_TYPE")],
  ["from_csv('1', 'ns array<int>')", fails("UNSUPPORTED_DATATYPE")],
  ["to_csv(named_struct('a', 'x,y', 'b', int(null), 'c', '', 'd', array(1, 2)))", '"x,y",,"","[1, 2]"'],
  [
    "collect_list(to_csv(s, map('sep', ';'))) respect nulls from (select if(id = 0, struct(1, 2), null) s from range(2))",
    ["1;2", null],
  ],
  ["to_csv(array(1))", fails("DATATYPE_MISMATCH.UNSUPPORTED_INPUT_TYPE")],
  [
    "schema_of_csv('5000000000;0.5;2021-04-03;', map('sep', ';'))",
    "STRUCT<_c0: BIGINT, _c1: DOUBLE, _c2: DATE, _c3: STRING>",
  ],
]);
