import * as F from "flintframe/functions";
import { describe, expect, test } from "vitest";
import { freePath } from "../files/support.js";
import { fails, lenient, spark, testExpressions, testQueries, testSession } from "../support.js";

const variant = (json: string) => `parse_json('${json}')`;
/** An expression's value for each of these variants `v`. */
const perVariant = (expression: string, ...texts: (string | null)[]) =>
  `collect_list(${expression}) respect nulls from (select parse_json(j) v from values ${texts.map((text) => (text === null ? "(null)" : `('${text}')`))} t(j))`;

describe("text", () => {
  testExpressions([
    [
      `string(${variant('{"z": [1.50, 1e2, -0, 12345678901234567890], "é": null, "a": "x"}')})`,
      '{"a":"x","z":[1.5,100.0,0,12345678901234567890],"é":null}',
    ],
    [
      perVariant("to_json(v)", "127", "128", "-32769", "-9223372036854775808", "0.000000001"),
      ["127", "128", "-32769", "-9223372036854775808", "0.000000001"],
    ],
    [perVariant("is_variant_null(v)", "null", '"null"', null), [true, false, false]],
    [
      "to_json(array(date'2021-04-03'::variant, timestamp'2021-04-03 05:06:07.8'::variant, x'ff'::variant, double('nan')::variant))",
      '["2021-04-03","2021-04-03 05:06:07.8+00:00","/w==","NaN"]',
    ],
    [variant('{"a":'), fails("MALFORMED_RECORD_IN_PARSING", "column 6")],
    [variant('{"a":1,"a":2}'), fails("MALFORMED_RECORD_IN_PARSING", "`a`")],
    ["parse_json(repeat('[', 1001) || repeat(']', 1001))", fails("MALFORMED_RECORD_IN_PARSING", "1,000")],
    ["collect_list(try_parse_json(j)) respect nulls from values ('[1'), ('[1]'), ('NaN') t(j)", [null, [1], null]],
  ]);

  testExpressions(
    [[variant('{"a":1,"b":0,"a":2}'), { a: 2, b: 0 }]],
    testSession({ "spark.sql.variant.allowDuplicateKeys": true }),
  );

  test("objects and arrays of any size keep their values", async () => {
    const wide = Object.fromEntries(Array.from({ length: 700 }, (_, place) => [`key ${place}`, "x".repeat(place)]));
    const frame = spark.createDataFrame([[{ wide, long: Object.keys(wide) }]], "v variant");
    const picked = frame.select(
      "v",
      F.variant_get("v", "$.wide['key 699']", "string"),
      F.variant_get("v", "$.wide.absent", "string"),
    );
    expect(await picked.collect({ rows: "array" })).toEqual([
      [{ wide, long: Object.keys(wide) }, "x".repeat(699), null],
    ]);
  });
});

describe("casts and paths", () => {
  testExpressions([
    [
      perVariant("try_cast(v as int)", "1", '"2"', "3.9", "true", "null", '"x"', "[1]", "3000000000", null),
      [1, 2, 3, 1, null, null, null, null, null],
    ],
    [perVariant("string(v)", '"a"', "1.50", "[1, 2]", "null"), ["a", "1.5", "[1,2]", null]],
    [perVariant("v::decimal(4,2)", "1", "0.125", "1e1"), ["1.00", "0.13", "10.00"]],
    [perVariant("try_cast(v as timestamp)", "60", "99999999999999999"), ["1970-01-01T00:01:00Z", null]],
    [
      perVariant("v::struct<a:array<int>,m:map<string,string>>", '{"a":[1,null],"m":{"k":2}}', '{"A":1}', "null"),
      [{ a: [1, null], m: { k: "2" } }, { a: null, m: null }, null],
    ],
    [`try_cast(${variant('[1,"x"]')} as array<int>)`, [1, null]],
    [`${variant('"x"')}::int`, fails("INVALID_VARIANT_CAST", '"x"')],
    [`${variant("{}")}::array<int>`, fails("INVALID_VARIANT_CAST")],
    ["to_variant_object(named_struct('b', array(map('k', 1.0)), 'a', int(null)))", { a: null, b: [{ k: 1 }] }],
    ["named_struct('a', 1)::variant", fails("DATATYPE_MISMATCH")],
    ["to_variant_object(map(1, 2))", fails("DATATYPE_MISMATCH")],
    [
      perVariant("variant_get(v, '$.a[1].b', 'int')", '{"a":[0,{"b":5}]}', '{"a":[]}', '{"a":1}', null),
      [5, null, null, null],
    ],
    [
      `collect_list(variant_get(${variant('{"a.b":1,"c":2}')}, p, 'int')) from values ('$["a.b"]'), ('$.c') t(p)`,
      [1, 2],
    ],
    [`${variant('{"a":[{"b c":"7"}]}')}:a[0]['b c']::int`, 7],
    [`variant_get(${variant("1")}, '$[*]')`, fails("INVALID_VARIANT_GET_PATH")],
    ["'text':a", fails("COLUMN_IS_NOT_VARIANT_TYPE")],
  ]);

  testExpressions([[`${variant('"x"')}::int`, fails("INVALID_VARIANT_CAST")]], lenient);

  test("a path names its column after its last field", async () => {
    expect(await spark.sql("select v:a.b[0], v:c::int from (select parse_json('{}') v)").columns()).toEqual(["b", "c"]);
  });

  testQueries([
    [
      `select pos, key, value from values ('{"y":1,"x":[2]}'), ('3'), ('["a"]') t(j), lateral variant_explode(parse_json(j))`,
      [
        [0, "x", [2]],
        [1, "y", 1],
        [0, null, "a"],
      ],
    ],
    ["select * from variant_explode_outer(parse_json('3'))", [[null, null, null]]],
  ]);
});

describe("changes", () => {
  const order = variant('{"id":1,"lines":[10,20],"note":null}');
  const rest = { id: 1, lines: [10, 20], note: null };
  testExpressions([
    [`variant_insert(${order}, '$.lines[1]', 15)`, { ...rest, lines: [10, 15, 20] }],
    [`variant_insert(${order}, '$.to.stops[1]', 'Bergen')`, { ...rest, to: { stops: [null, "Bergen"] } }],
    [`variant_insert(${order}, '$.id', 2)`, fails("VARIANT_DUPLICATE_KEY")],
    [`try_variant_insert(${order}, '$.id', 2)`, null],
    [`variant_set(${order}, '$.lines[3]', array(1))`, { ...rest, lines: [10, 20, null, [1]] }],
    [`variant_set(${order}, '$.new', 1, create_if_missing => false)`, rest],
    [`variant_set(${order}, '$.id', null)`, null],
    [`variant_set(${order}, '$.id.part', 1)`, fails("VARIANT_PATH_TYPE_MISMATCH")],
    [`variant_set(${order}, '$.lines[2000000000]', 1)`, fails("VARIANT_SIZE_LIMIT")],
    [`try_variant_set(${order}, '$', 1)`, fails("INVALID_VARIANT_PATH")],
    [
      perVariant("try_variant_array_append(v, '$.a', 2)", '{"a":[1]}', "{}", '{"a":1}', null),
      [{ a: [1, 2] }, {}, null, null],
    ],
    [`variant_delete(${order}, '$.lines[0]', null, '$.note', '$.id.part')`, { id: 1, lines: [20] }],
    [`variant_strip_nulls(${variant('{"a":[null,{"b":null}],"c":null}')})`, { a: [{}] }],
    [`variant_strip_nulls(${variant('{"a":[null],"c":null}')}, false)`, { a: [null] }],
  ]);
});

describe("schemas", () => {
  testExpressions([
    [
      perVariant("schema_of_variant(v)", '{"b":[1,0.5],"a b":{}}', '[1,"x"]', "[]", "1e0", null),
      ["OBJECT<`a b`: OBJECT<>, b: ARRAY<DECIMAL(21,1)>>", "ARRAY<VARIANT>", "ARRAY<VOID>", "DOUBLE", null],
    ],
    [
      'schema_of_variant_agg(parse_json(if(id < 30000, \'{"a":1}\', \'{"a":1e0,"b":[true]}\'))) from range(0, 30001, 1, 4)',
      "OBJECT<a: DOUBLE, b: ARRAY<BOOLEAN>>",
    ],
    ["schema_of_variant_agg(parse_json('1')) from range(0)", "VOID"],
  ]);
});

describe("files", () => {
  test.each(["json", "parquet"])("a variant goes to %s and back", async (format) => {
    const [path, rows] = [freePath(), [{ v: { a: [1, "x", null] } }, { v: 2.5 }, { v: null }]];
    await spark.createDataFrame(rows, "v variant").coalesce(1).write.save(path, { format });
    expect(await spark.read.load(path, { format, schema: "v variant" }).collect()).toEqual(rows);
  });

  /** Stores a struct as it stands, and reads it as the parts of a variant. */
  async function stored(struct: string) {
    const path = freePath();
    await spark.sql(`select ${struct} v`).write.parquet(path);
    return spark.read.parquet(path, { schema: "v variant" });
  }

  test("a shredded variant is put together", async () => {
    // The metadata names `z`, and the value is the object {z: true}.
    const shredded = `named_struct('metadata', x'010100017a', 'value', x'020100000104', 'typed_value', named_struct(
      'absent', named_struct('value', binary(null), 'typed_value', int(null)),
      'list', named_struct('typed_value', array(named_struct('value', binary(null), 'typed_value', 7), named_struct('value', x'00', 'typed_value', int(null))))))`;
    expect(await (await stored(shredded)).collect()).toEqual([{ v: { list: [7, null], z: true } }]);
  });

  test("damaged bytes are an error", async () => {
    const frame = await stored("named_struct('metadata', x'010000', 'value', x'0305000102')");
    expect(await frame.select(F.is_valid_variant("v")).collect({ rows: "array" })).toEqual([[false]]);
    await expect(frame.collect()).rejects.toMatchObject({ errorClass: "MALFORMED_VARIANT" });
  });
});
