import { fails, testExpressions } from "../support.js";

const point = `'{"type":"record","name":"point","fields":[{"name":"x","type":"int"},{"name":"tag","type":["null","string"]}]}'`;

testExpressions([
  [`hex(to_avro(named_struct('tag', 'a', 'x', -2), ${point}))`, "03020261"],
  ["collect_list(hex(to_avro(n))) respect nulls from values (64L), (null) t(n)", ["008001", null]],
  [
    `collect_list(from_avro(b, ${point}, map())) respect nulls from values (x'03020261'), (x'0200'), (null) t(b)`,
    [{ x: -2, tag: "a" }, { x: 1, tag: null }, null],
  ],
  [`from_avro(x'0302', ${point}, map())`, fails("MALFORMED_AVRO_MESSAGE", "cut short")],
  [`from_avro(x'0302', ${point}, map('mode', 'PERMISSIVE'))`, { x: null, tag: null }],
  [`schema_of_avro('["int","string"]', map())`, "STRUCT<member0: INT, member1: STRING>"],
  [
    `schema_of_avro('["int","string"]', map('enableStableIdentifiersForUnionType', 'true'))`,
    "STRUCT<member_int: INT, member_string: STRING>",
  ],
  [
    `schema_of_avro('{"type":"record","name":"chain","fields":[{"name":"next","type":["null","chain"]}]}', map())`,
    fails("INVALID_AVRO_SCHEMA", "holds itself"),
  ],
]);
