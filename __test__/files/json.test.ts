import { expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";
import { arrays, fileOf, freePath, textOfParts, typedRows } from "./support.js";

type Options = Record<string, string | number | boolean>;
const read = (content: string | Uint8Array, options: Options = {}) => spark.read.json(fileOf(content), options);

test.each<[string, string, Options?]>([
  ['{"b":1,"a":true}', "a boolean, b bigint"],
  ['{"a":1}\n{"a":1.5}', "a double"],
  ['{"a":1}\n{"a":[1]}', "a string"],
  ['{"a":100000000000000000000}', "a decimal(21,0)"],
  ['{"a":[{"y":1},{"x":null}],"b":{}}', "a array<struct<x:string,y:bigint>>"],
  ['{"a":1}\n{"a":', "_corrupt_record string, a bigint"],
  ['{"a":1}\n{"a":', "a bigint", { mode: "DROPMALFORMED" }],
  ['{"a":1,"b":[false]}', "a string, b array<string>", { primitivesAsString: true }],
  ['{"a":1.25}\n{"a":10.5}', "a decimal(4,2)", { prefersDecimal: true }],
  ['{"a":1,"b":null}', "a bigint", { dropFieldIfAllNull: true }],
  ['{"a":"2024-03-05T07:00:00Z"}', "a timestamp", { inferTimestamp: true }],
  ['{"a":1}', "v variant", { singleVariantColumn: "v" }],
])("%j is inferred as %s", async (content, columns, options = undefined) => {
  expect((await typedRows(read(content, options)))[0]).toBe(columns);
});

const schema = "n int, s string";
const BAD = '{"n":1}\n{"n":"x","s":"kept"}\nnonsense\n';

test.each<[string, string | Uint8Array, Options, unknown]>([
  ["escapes", '{"s":"\\u00e9\\ud83d\\ude00\\n\\/"}', {}, [["é😀\n/"]]],
  ["an array as rows", '[{"n":1},{"n":2}]\n\n{"n":3}', {}, [[1], [2], [3]]],
  ["a document of many lines", '[\n{"n":\n1}]', { multiLine: true }, [[1]]],
  ["UTF-16 with no mark", Buffer.from('{"s":"é"}', "utf16le"), { multiLine: true }, [["é"]]],
  ["any value as its text", '{"s":{"a": [1.0]}}', { schema: "s string" }, [['{"a": [1.0]}']]],
  ["a map", '{"m":{"a":1,"b":null}}', { schema: "m map<string,int>" }, [[{ a: 1, b: null }]]],
  [
    "typed text",
    '{"y":"AQI=","t":60,"m":"1.005"}',
    { schema: "y binary, t timestamp, m decimal(3,2)" },
    [[Uint8Array.of(1, 2), "1970-01-01T00:01:00Z", "1.01"]],
  ],
  [
    "leniencies",
    "{n: 007, /* note */ 's': '\\q'}",
    {
      allowComments: true,
      allowUnquotedFieldNames: true,
      allowNumericLeadingZeros: true,
      allowBackslashEscapingAnyCharacter: true,
    },
    [[7, "q"]],
  ],
  [
    "bad records kept",
    BAD,
    { schema },
    [
      [1, null],
      [null, "kept"],
      [null, null],
    ],
  ],
  ["bad records dropped", BAD, { schema, mode: "DROPMALFORMED" }, [[1, null]]],
  [
    "bad records noted",
    BAD,
    { schema: "n int, _corrupt_record string" },
    [
      [1, null],
      [null, '{"n":"x","s":"kept"}'],
      [null, "nonsense"],
    ],
  ],
  [
    "a bad record under FAILFAST",
    BAD,
    { schema, mode: "FAILFAST" },
    fails("FAILED_READ_FILE", /data, line 2.*"x" is no int/),
  ],
  [
    "bad syntax during inference",
    '{}\n{"n" 1}',
    { mode: "FAILFAST" },
    fails("MALFORMED_RECORD_IN_PARSING", /line 2.*a colon is expected at column 6/),
  ],
  [
    "nesting past the limit",
    `{"n":${"[".repeat(100_000)}`,
    { schema, mode: "FAILFAST" },
    fails("FAILED_READ_FILE", "1,000 levels"),
  ],
  [
    "a document without multiLine",
    '{\n"n":1\n}',
    {},
    fails("UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN", "multiLine"),
  ],
  ["lines in an unknown byte order", "{}", { encoding: "UTF-16" }, fails("INVALID_OPTION_VALUE", "byte order")],
  ["no share to sample", "{}", { samplingRatio: 0 }, fails("INVALID_OPTION_VALUE", "samplingRatio")],
])("reading %s", (_, content, options, answer) => expectAnswer(arrays(read(content, options)), answer));

test("a cached frame can be asked for only its corrupt records", async () => {
  expect(await arrays(read(BAD).cache().select("_corrupt_record").dropna())).toEqual([["nonsense"]]);
});

test("a field that appears only at the end of a large file is found", async () => {
  const frame = read(`${'{"n":1,"s":"some text to fill the line"}\n'.repeat(60_000)}{"late":true}`);
  expect(await arrays(frame.selectExpr("sum(n)", "count(late)"))).toEqual([[60_000, 1]]);
});

test.each<[string, Options, string]>([
  ["1 a, null b, 'é\\n\\u0001' c, x'0102' d", {}, '{"a":1,"c":"é\\n\\u0001","d":"AQI="}\n'],
  [
    "named_struct('x', int(null)) a, array(null, 1) b",
    { ignoreNullFields: false, lineSep: ";" },
    '{"a":{"x":null},"b":[null,1]};',
  ],
  ["double('nan') a, 1.50 b, map(1, 2d) c", {}, '{"a":"NaN","b":1.50,"c":{"1":2.0}}\n'],
  ["timestamp'2024-03-05 07:00:00' t", { timestampFormat: "HH'h'" }, '{"t":"07h"}\n'],
])("writing %s", async (values, options, text) => {
  const path = freePath();
  await spark.sql(`select ${values}`).write.json(path, options);
  expect(textOfParts(path)).toBe(text);
});
