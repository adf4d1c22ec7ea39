import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";
import { converted, lines } from "./support.js";

/** A column beside a key, so that a line is never blank. */
const column = (values: string[], separator = ",") =>
  `key${separator}value\n${values.map((value) => `k${separator}${value}\n`).join("")}`;

describe("a type is chosen only if every value fits", () => {
  test.each<[string[], string, unknown[]]>([
    [["1", "-2", ""], "bigint", [1, -2, null]],
    [[" 1 ", "2"], "bigint", [1, 2]],
    [["1", "2.5", ".5", "1e-3", "1.5E+3"], "double", [1, 2.5, 0.5, 0.001, 1500]],
    [["0.30000000000000004", "1.7976931348623157e308"], "double", [0.30000000000000004, Number.MAX_VALUE]],
    [["1.5", "NaN", "-inf"], "double", [1.5, "NaN", "-Infinity"]],
    [["\u22122.5"], "double", [-2.5]],
    [["true", "FALSE"], "boolean", [true, false]],
    [["2024-02-29", "2024/3/1"], "date", ["2024-02-29", "2024-03-01"]],
    [["31 Jan 2024", "1-feb-2024", '"March 3, 2024"'], "date", ["2024-01-31", "2024-02-01", "2024-03-03"]],
    [["03.04.2021"], "date", ["2021-04-03"]],
    [["03/04/2021", "25/04/2021"], "date", ["2021-04-03", "2021-04-25"]],
    [["3/4/2021 12:05 AM", "4/25/2021 1:00:09 PM"], "timestamp_ntz", ["2021-03-04T00:05:00", "2021-04-25T13:00:09"]],
    [
      ["2024-01-31", "2024-01-31 08:00:00.000001"],
      "timestamp_ntz",
      ["2024-01-31T00:00:00", "2024-01-31T08:00:00.000001"],
    ],
    [
      ["2024-01-31T08:00:00Z", "2024-01-31 08:00:00-01:30"],
      "timestamp",
      ["2024-01-31T08:00:00Z", "2024-01-31T09:30:00Z"],
    ],
    [['"1,234.5"', '"12,345,678"'], "double", [1234.5, 12345678]],
  ])("%j is %s", async (values, type, expected) => {
    const { types, rows } = await converted(column(values));
    expect([types[1], rows.map((row) => row.value)]).toEqual([type, expected]);
  });

  test.each([
    "00501",
    "0xAB",
    "1e5x",
    "+15551234567",
    "1234567890123456789012345",
    "9223372036854775808",
    "2310009E13",
    "1.",
    "1e999",
    "555 123 456",
    "1_000",
    "1d",
    "(20.75)",
    "１２",
    "2024-13-45",
    "2023-02-29",
    "2021.1.5",
    "n/a",
  ])("%s comes out as it went in", async (value) => {
    const text = column([value, "7"]);
    const found = await converted(text, { to: "csv" });
    expect([found.types[1], found.text]).toEqual(["string", text]);
  });

  test.each([
    [["2024-01-31T08:00:00.123456789"]],
    [["2024-01-31T08:00:00Z", "2024-01-31T08:00:00"]],
    [["25/04/2021", "04/25/2021"]],
    [["192.168.100.200", "172.168.100.201"]],
    [['"1,2"', '"3,10"']],
    [["nan"]],
  ])("%j stays text", async (values) => {
    const text = column(values);
    const found = await converted(text, { to: "csv" });
    expect([found.types[1], found.text]).toEqual(["string", text]);
  });

  test("digits that a double would round make a decimal", async () => {
    const { types, text } = await converted(column(["9007199254740993", "0.5"]), { to: "csv" });
    expect([types[1], text]).toEqual(["decimal(18,1)", column(["9007199254740993.0", "0.5"])]);
  });

  test("any double comes back", async () => {
    const values = fc
      .sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 5, numRuns: 2000 })
      .map((value) => value + 0);
    const { types, rows } = await converted(column(values.map(String)));
    expect([types[1], rows.map((row) => row.value)]).toEqual(["double", values]);
  });

  test("inference can be turned off, for all columns or for some", async () => {
    expect((await converted("a,b\n1,2024-13-45\n", { in: { inferSchema: false } })).rows).toEqual([
      { a: "1", b: "2024-13-45" },
    ]);
    expect((await converted("a,b\n1.10,2\n", { in: { text: "a" } })).rows).toEqual([{ a: "1.10", b: 2 }]);
  });
});

describe("a value that comes after the sample", () => {
  test.each<[string, string, string, unknown]>([
    ["7", "2.5", "double", 2.5],
    ["7", "n/a", "string", "n/a"],
    ["7", "00501", "string", "00501"],
    ["0.5", "0.12345678901234567891", "decimal(38,20)", 0.12345678901234568],
    ["", "7", "bigint", 7],
    ["2021-04-03", "2021-04-03 10:00", "timestamp_ntz", "2021-04-03T10:00:00"],
    ["03/04/2021", "25/04/2021", "date", "2021-04-25"],
    ["x", '"two\nlines"', "string", "two\nlines"],
  ])("%j and then %j is %s", async (usual, late, type, last) => {
    const { types, rows, count } = await converted(column([...Array(30_000).fill(usual), late]));
    expect([types[1], count, rows.at(-1)?.value]).toEqual([type, 30_001, last]);
  });

  test("a new key or type in JSON is kept", async () => {
    const { rows, types } = await converted(
      `${lines(30_000, () => '{"a":1,"n":{"x":1}}')}{"a":1.5,"n":{"y":"z"},"b":[1]}\n`,
      {},
      "in.jsonl",
    );
    expect(types).toEqual(["double", "struct<x:bigint,y:string>", "array<bigint>"]);
    expect(rows.at(-1)).toEqual({ a: 1.5, n: { x: null, y: "z" }, b: [1] });
  });

  test("read.auto looks at every value, unless it is told to sample", async () => {
    const bytes = Buffer.from(column([...Array(30_000).fill("7"), "2.5"]));
    expect(await spark.read.auto(bytes).dtypes()).toEqual([
      ["key", "string"],
      ["value", "double"],
    ]);
    await expectAnswer(
      spark.read.auto(bytes, { inferFrom: "sample" }).collect(),
      fails("SAMPLE_MISMATCH", "line 30002"),
    );
  });
});

describe("what could be read in two ways", () => {
  test("a date stays text, with a note that names the option", async () => {
    const text = column(["03/04/2021"]);
    const { types, notes } = await converted(text);
    expect([types[1], notes]).toEqual(["string", expect.stringMatching(/dateFormat=.*dateOrder=/)]);
    expect((await converted(text, { in: { dateOrder: "mdy" } })).rows[0].value).toBe("2021-03-04");
    expect((await converted(text, { in: { dateFormat: "dd/MM/yyyy" } })).rows[0].value).toBe("2021-04-03");
    expect((await converted(column(["20210403"]), { in: { dateFormat: "yyyyMMdd" } })).rows[0].value).toBe(
      "2021-04-03",
    );
  });

  test("a number stays text, with a note that names the option", async () => {
    const text = column(["1.234"], ";");
    expect(await converted(text)).toMatchObject({
      types: ["string", "string"],
      notes: expect.stringContaining("decimal=comma"),
    });
    expect((await converted(text, { in: { decimal: "comma" } })).rows[0].value).toBe(1234);
    expect((await converted(text, { in: { decimal: "point" } })).rows[0].value).toBe(1.234);
  });

  test("another column settles it", async () => {
    const { rows } = await converted("a;b;c;d\n1.234;2,5;03/04/2021;25/04/2021\n");
    expect(rows).toEqual([{ a: 1234, b: 2.5, c: "2021-04-03", d: "2021-04-25" }]);
  });

  test("a word among numbers is pointed out, and can stand for null", async () => {
    const text = column(["n/a", "1", "2"]);
    expect((await converted(text)).notes).toContain("nullValue='n/a'");
    expect((await converted(text, { in: { nullValue: "n/a" } })).rows.map((row) => row.value)).toEqual([null, 1, 2]);
  });
});

describe("a schema", () => {
  test("picks columns by name, and reads any spelling of their types", async () => {
    const { text } = await converted("a;b;c\n007;1,25;25.04.2021\n", { schema: "c date, b decimal(5,1), A int" });
    expect(text).toBe('{"c":"2021-04-25","b":1.3,"A":7}\n');
  });

  test("names the columns in order where the names are not the file's", async () => {
    expect((await converted("1,2\n3,4\n", { schema: "x int, y string" })).rows).toEqual([
      { x: 1, y: "2" },
      { x: 3, y: "4" },
    ]);
  });

  test("refuses a value that does not fit, unless the mode says otherwise", async () => {
    const [text, schema] = ["a,b\n1,x\noops,y\n", "a int, b string"];
    await expectAnswer(
      converted(text, { schema }),
      fails("MALFORMED_RECORD_IN_PARSING", /input\.csv, line 3\. .*'oops' in the column `a`.*mode=/),
    );
    expect((await converted(text, { schema, in: { mode: "permissive" } })).rows).toEqual([
      { a: 1, b: "x" },
      { a: null, b: "y" },
    ]);
    expect((await converted(text, { schema, in: { mode: "dropMalformed" } })).rows).toEqual([{ a: 1, b: "x" }]);
  });
});
