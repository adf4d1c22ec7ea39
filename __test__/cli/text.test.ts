import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";
import { type Content, converted, lines } from "./support.js";

const CLEAN = "item,price,day\nthé,1234.5,2021-04-25\n€ note,-2,2021-03-04\n";
const ROWS = [
  { item: "thé", price: 1234.5, day: "2021-04-25" },
  { item: "€ note", price: -2, day: "2021-03-04" },
];
const JSON_LINES = ROWS.map((row) => `${JSON.stringify(row)}\n`).join("");

const windows1252 = (text: string) => Buffer.from(text.replaceAll("€", "\x80"), "latin1");
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("the same table", () => {
  test.each<[string, Content, string?]>([
    ["with a byte-order mark", `\ufeff${CLEAN}`],
    ["in UTF-16", utf16(`\ufeff${CLEAN}`)],
    ["in big-endian UTF-16 with no mark", utf16(CLEAN).swap16(), "UTF-16BE"],
    ["in Windows-1252", windows1252(CLEAN), "windows-1252"],
    ["compressed, under a name that does not say so", gzipSync(CLEAN)],
    ["with Windows line ends", CLEAN.replaceAll("\n", "\r\n")],
    ["with old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["with tabs", CLEAN.replaceAll(",", "\t"), "sep="],
    ["with bars", CLEAN.replaceAll(",", "|"), "sep="],
    [
      "with semicolons and decimal commas",
      "item;price;day\nthé;1.234,5;25.04.2021\n€ note;-2;04.03.2021\n",
      "decimal comma",
    ],
    ["with a line that names the separator", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
    ["under a title", `Prices\n\n${CLEAN}`, "skipRows=0"],
    ["under a padded title and details", `Prices,,\nAccount,12345,\n,,\n${CLEAN}`, "skipped 3 rows"],
    ["under comments", `# by one, two, and, three\n# more\n${CLEAN}`, "skipped 2 rows"],
    ["with DOS's end of file", `${CLEAN}\x1a`],
    ["with empty rows", `${CLEAN.replace("\n€", "\n\n  \n,,\n€")},,\n\n`],
    ["with a separator at each line's end", CLEAN.replaceAll("\n", ",\n")],
    ["with a space after each separator", 'item, price, day\nthé, 1234.5, "2021-04-25"\n€ note, -2, 2021-03-04\n'],
    ["with every value in quotes", CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ["with every value in single quotes", CLEAN.replace(/[^,\n]+/g, "'$&'"), "single quotes"],
    ["as JSON Lines with a mark", `\ufeff${JSON_LINES}`],
    ["as JSON Lines in UTF-16", utf16(`\ufeff${JSON_LINES}`)],
    ["as a JSON array", JSON.stringify(ROWS)],
    ["as an indented array in Windows-1252", windows1252(JSON.stringify(ROWS, null, 2)), "windows-1252"],
    ["as indented objects one after another", ROWS.map((row) => JSON.stringify(row, null, 2)).join("\n")],
    [
      "as XML in the encoding that it declares",
      windows1252(
        `<?xml version="1.0" encoding="windows-1252"?><all>${ROWS.map(({ item, price, day }) => `<sale><item>${item}</item><price>${price}</price><day>${day}</day></sale>`).join("")}</all>`,
      ),
      "<sale>",
    ],
  ])("%s", async (_, content, note = "") => {
    const { rows, names, notes } = await converted(content);
    expect([names, rows]).toEqual([["item", "price", "day"], ROWS]);
    expect(notes).toContain(note);
  });
});

describe("encodings", () => {
  test("Chinese in GBK", async () => {
    const bytes = Buffer.from("b3c7cad02cc8cbbfda0ab1b1bea92c32310ac9cfbaa32c32340a", "hex");
    expect((await converted(bytes)).rows).toEqual([
      { 城市: "北京", 人口: 21 },
      { 城市: "上海", 人口: 24 },
    ]);
  });

  test("the first byte that is not ASCII comes late", async () => {
    const { rows } = await converted(windows1252(`a,b\n${lines(60_000, (n) => `${n},plain`)}0,café crème\n`));
    expect(rows.at(-1)).toEqual({ a: 0, b: "café crème" });
  });

  test("a replacement character in valid UTF-8 is text like any other", async () => {
    expect(await converted("a,b\n1,\ufffd\n")).toMatchObject({ rows: [{ a: 1, b: "\ufffd" }], notes: "" });
  });

  test("one stray byte in UTF-8 is refused, unless the encoding is given", async () => {
    const bytes = Buffer.concat([Buffer.from(CLEAN), windows1252("café,1,\n")]);
    await expectAnswer(converted(bytes), fails("MALFORMED_CHARACTER_CODING", /line 4, the byte 0xE9.*encoding=/));
    expect((await converted(bytes, { in: { encoding: "utf-8" } })).rows[2].item).toBe("caf\ufffd");
  });
});

describe("tables", () => {
  test.each<[string, string, unknown[]]>([
    [
      "no header",
      "1,a\n2,b\n",
      [
        { _c0: 1, _c1: "a" },
        { _c0: 2, _c1: "b" },
      ],
    ],
    ["years for names", "land,2019,2020\nx,1.5,2\n", [{ land: "x", 2019: 1.5, 2020: 2 }]],
    [
      "an index with no name",
      ",a\nr1,x\nr2,y\n",
      [
        { _c0: "r1", a: "x" },
        { _c0: "r2", a: "y" },
      ],
    ],
    ["repeated names", "a,A,a\n1,2,3\n", [{ a: 1, A_2: 2, a_3: 3 }]],
    ["one column with commas", "name\nLee, Bo\nDiaz, Carl\n", [{ name: "Lee, Bo" }, { name: "Diaz, Carl" }]],
    ["a header like a magic number", "ORCID,n\nx,1\n", [{ ORCID: "x", n: 1 }]],
    ["a header like a comment", "#id,n\nx,y\n", [{ "#id": "x", n: "y" }]],
    ["a header in brackets", "[id],[n]\nx,1\n", [{ "[id]": "x", "[n]": 1 }]],
    [
      "rows that end early",
      "a,b,c\n1,2\n3\n",
      [
        { a: 1, b: 2, c: null },
        { a: 3, b: null, c: null },
      ],
    ],
    ["doubled quotes and backslashes", 'a,b\n"say ""hi""","C:\\"\n', [{ a: 'say "hi"', b: "C:\\" }]],
    ["quotes escaped by backslashes", 'a,b\n"say \\"hi\\", ok",1\n', [{ a: 'say "hi", ok', b: 1 }]],
    [
      "quotes that are only text",
      'a\tb\n"open\t1\n5" nail\t2\n',
      [
        { a: '"open', b: 1 },
        { a: '5" nail', b: 2 },
      ],
    ],
    ["null, the empty string and spaces", 'a,b,c\n,"", x \n', [{ a: null, b: "", c: " x " }]],
    ["a Windows line end in quotes", 'a,b\r\n"x\r\ny",1\r\n', [{ a: "x\r\ny", b: 1 }]],
  ])("%s", async (_, text, rows) => {
    expect((await converted(text)).rows).toEqual(rows);
  });

  test("a header with no rows gives columns", async () => {
    expect(await converted("a,b\n", { to: "csv" })).toMatchObject({ text: "a,b\n", count: 0 });
  });

  test("options take the place of guesses", async () => {
    const { rows } = await converted("junk\n#x\na:b\n#y\n1:2\n", {
      in: { sep: ":", skipRows: 1, comment: "#", header: false },
    });
    expect(rows).toEqual([
      { _c0: "a", _c1: "b" },
      { _c0: "1", _c1: "2" },
    ]);
  });

  test("line breaks in quotes, in a file that is read in pieces", async () => {
    const text = `id,text\n${lines(150_000, (n) => `${n},${n > 40_000 && n % 3 === 0 ? `"x\n${n},y"` : "plain text that fills"}`)}`;
    expect((await converted(text, { to: "csv" })).text === text).toBe(true);
  });

  test("a line break in quotes where a stream's chunk ends", async () => {
    const stream = Readable.from(['a,b\n1,"x\n', 'y"\n2,"z\r', '\n"\n']);
    expect(await spark.read.auto(stream).collect()).toEqual([
      { a: 1, b: "x\ny" },
      { a: 2, b: "z\r\n" },
    ]);
  });
});

describe("JSON", () => {
  const json = (text: string, options = {}) => converted(text, { in: options }, "input.json");

  test.each([
    '{"z":"007","a":"12","t":"2024-01-31T08:00:00.000Z","d":"2024-01-31","e":""}',
    '{"id":1234567890123456789012345,"long":9007199254740993,"exact":0.12345678901234567891}',
    '{"o":{},"l":[],"n":null,"deep":[[{"a.b":[1,null]}]],"":true}',
  ])("%s comes out as it went in", async (record) => {
    expect((await json(record)).text).toBe(`${record}\n`);
  });

  test("values of several types are text, or a variant", async () => {
    const text = '{"a":1}\n{"a":"x"}\n{"a":[true]}\n';
    expect(await json(text)).toMatchObject({
      rows: [{ a: "1" }, { a: "x" }, { a: "[true]" }],
      notes: expect.stringContaining("mixed=variant"),
    });
    expect((await json(text, { mixed: "variant" })).text).toBe(text);
  });

  test("an object with very many keys is a map", async () => {
    const text = lines(1500, (n) => `{"m":{"k${n}":${n}}}`);
    expect(await json(text)).toMatchObject({ types: ["map<string,bigint>"], text });
  });

  test("records within a wrapper", async () => {
    const text = '{"ok":true,"body":{"items":[{"a":1},{"a":2}]},"list":[{"b":1}]}';
    expect((await json(text)).notes).toContain("records=list");
    expect((await json(text, { records: "body.items" })).rows).toEqual([{ a: 1 }, { a: 2 }]);
  });

  test("records that are not objects", async () => {
    expect((await json("[1, 2]")).rows).toEqual([{ value: 1 }, { value: 2 }]);
    expect((await json("[1,2]\n[3]\n")).rows).toEqual([{ value: [1, 2] }, { value: [3] }]);
  });

  test("an array that is longer than the reader's buffer", async () => {
    const rows = Array.from({ length: 30_000 }, (_, n) => ({ n, text: `]},"\\${"é".repeat(n % 7)}` }));
    expect((await json(JSON.stringify(rows))).rows).toEqual(rows);
  });

  test("timestamps are inferred on request", async () => {
    expect((await json('{"t":"2024-01-31T08:00:00.000Z"}', { inferTimestamp: true })).types).toEqual(["timestamp"]);
  });
});

describe("bad input", () => {
  test.each<[string, Content, string, RegExp]>([
    ["empty.csv", "", "UNABLE_TO_INFER_SCHEMA", /empty\.csv is empty/],
    ["blank.json", " \n", "UNABLE_TO_INFER_SCHEMA", /blank\.json is empty/],
    ["long.csv", "a,b\n1,2\n3,4,5\n", "MALFORMED_RECORD_IN_PARSING", /long\.csv, line 3.*column 3 is '5'.*mode=/],
    ["open.csv", 'a,b\n1,"x"\n2,"y"\n3,"z"\n4,"never\n5,6\n', "MALFORMED_RECORD_IN_PARSING", /line 5.*never closed/],
    ["bad.jsonl", '{"a":1}\n{"a":}\n', "MALFORMED_RECORD_IN_PARSING", /bad\.jsonl, line 2.*column 6.*mode=/],
    ["tail.jsonl", '{"a":1}\n{"a":2} {"a":3}\n', "MALFORMED_RECORD_IN_PARSING", /line 2/],
    ["twice.jsonl", '{"a":1,"a":2}\n', "MALFORMED_RECORD_IN_PARSING", /'a' stands twice/],
    ["half.jsonl", '{"a":"\\ud83d\\ude00"}\n{"a":"\\ud83d"}\n', "MALFORMED_RECORD_IN_PARSING", /line 2.*surrogate/],
    ["cut.json", '[{"a":1},\n{"a":2}', "MALFORMED_RECORD_IN_PARSING", /cut\.json.*cut short/],
    ["deep.json", `{"a":${"[".repeat(5000)}${"]".repeat(5000)}}`, "MALFORMED_RECORD_IN_PARSING", /1,000 levels/],
    ["cut.csv.gz", gzipSync(lines(5000, (n) => `${n},x`)).subarray(0, 3000), "FAILED_READ_FILE", /cut\.csv\.gz/],
    ["cut.xlsx", Buffer.from("PK\x03\x04 and no more"), "FAILED_READ_FILE", /cut\.xlsx.*no workbook/],
    ["page.csv", "<!DOCTYPE html><html></html>", "FAILED_READ_FILE", /web page/],
    [
      "noise.bin",
      Buffer.from(Array.from({ length: 999 }, (_, n) => (n * 167) % 256)),
      "FAILED_READ_FILE",
      /neither text nor/,
    ],
  ])("%s", async (name, content, errorClass, message) => {
    await expectAnswer(converted(content, {}, name), fails(errorClass, message));
  });

  test("bad records can be left out, which is noted", async () => {
    const options = { in: { mode: "dropMalformed" } };
    const expected = { rows: [{ a: 1 }, { a: 3 }], notes: expect.stringContaining("left out") };
    expect(await converted("a\tb\n1\t\n2\t\t9\n3\t\n", { ...options, select: "a" })).toMatchObject(expected);
    expect(await converted('{"a":1}\n{"a":"x",\n{"a":3}\n', options, "in.jsonl")).toMatchObject(expected);
  });

  test("an option that nothing heeds is refused", async () => {
    await expectAnswer(converted("a\n1\n", { in: { seperator: ";" } }), fails("INVALID_OPTIONS", /'seperator'.*sep,/));
    await expectAnswer(converted("a\n1\n", { out: { sheet: "x" } }), fails("INVALID_OPTIONS", "'sheet'"));
    await expectAnswer(converted("a\n1\n", { in: { text: "b" } }), fails("UNRESOLVED_COLUMN", "`b`"));
  });
});
