import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, spark, testSession } from "../support.js";
import { arrays, countInOrder, fileOf, freePath, numberedCsv, textOfParts, typedRows } from "./support.js";

type Options = Record<string, string | number | boolean>;
const read = (content: string | Uint8Array, options: Options = {}) => spark.read.csv(fileOf(content), options);

const BAD = "1,a\nx,b\n3\n4,d,more\n";
const schema = "n int, s string";

test.each<[string, string | Uint8Array, Options, unknown]>([
  ["every line ending", "a\nb\r\nc\rd", {}, [["a"], ["b"], ["c"], ["d"]]],
  ["blank lines and comments", "\n% note\na\n  \n", { comment: "%" }, [["a"]]],
  ["a separator of several characters", "a<>b<c<>\n", { sep: "<>" }, [["a", "b<c", null]]],
  ["a separator spelled with a backslash", "a\tb\n", { delimiter: "\\t" }, [["a", "b"]]],
  [
    "a line separator",
    "a,b;c\nd,e;",
    { lineSep: ";" },
    [
      ["a", "b"],
      ["c\nd", "e"],
    ],
  ],
  ["backslash escapes", '"a\\"b","c\\\\",d\\e\n', {}, [['a"b', "c\\", "d\\e"]]],
  ["doubled quotes", '"a""b",""""\n', { escape: '"' }, [['a"b', '"']]],
  ["no quoting", '"a,b"\n', { quote: "" }, [['"a', 'b"']]],
  ["a stray quote", '"a"b,c\n', {}, [['"a"b', "c"]]],
  [
    "a stray quote up to the closing one",
    '"a"b,c",d\n',
    { unescapedQuoteHandling: "STOP_AT_CLOSING_QUOTE" },
    [['a"b,c', "d"]],
  ],
  [
    "a stray quote back to the delimiter",
    '"a,b"c,d\n',
    { unescapedQuoteHandling: "BACK_TO_DELIMITER" },
    [["a", "bc,d"]],
  ],
  ["a stray quote whose value is skipped", '"a"b,c\n', { unescapedQuoteHandling: "SKIP_VALUE" }, [[null, "c"]]],
  ["a quoted line break", '"a\r\nb",c\r\n', { multiLine: true }, [["a\nb", "c"]]],
  ["a quoted line break unlike the file's", '"a\r\nb",c\n', { multiLine: true }, [["a\r\nb", "c"]]],
  ["spellings of null and empty", 'NA,"",\n', { nullValue: "NA", emptyValue: "-" }, [[null, "-", null]]],
  ["trimming", ' a , "b" \n', { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true }, [["a", "b"]]],
  [
    "special numbers",
    "?,big,-Inf\n",
    { schema: "a double, b float, c double", nanValue: "?", positiveInf: "big" },
    [[NaN, Infinity, -Infinity]],
  ],
  [
    "patterns",
    "5.3.24,5.3.24 7h\n",
    { schema: "d date, t timestamp", dateFormat: "d.M.yy", timestampFormat: "d.M.yy H'h'", timeZone: "+02:00" },
    [["2024-03-05", "2024-03-05T05:00:00Z"]],
  ],
  ["Latin-1", Buffer.from("é\n", "latin1"), { encoding: "ISO-8859-1" }, [["é"]]],
  ["a mark of UTF-16", Buffer.from("\ufeff€,é\n", "utf16le"), {}, [["€", "é"]]],
  ["bytes that are not UTF-8", Uint8Array.of(97, 255, 10), {}, [["a\ufffd"]]],
  [
    "bad records kept",
    BAD,
    { schema },
    [
      [1, "a"],
      [null, "b"],
      [3, null],
      [4, "d"],
    ],
  ],
  ["bad records dropped", BAD, { schema, mode: "DROPMALFORMED" }, [[1, "a"]]],
  [
    "bad records noted",
    "1,a\nx,b\n",
    { schema: `${schema}, bad string`, columnNameOfCorruptRecord: "bad" },
    [
      [1, "a", null],
      [null, "b", "x,b"],
    ],
  ],
  ["variants, which only widen", "1\n2.5\nx\n3\n", { schema: "v variant" }, [[1], [2.5], ["x"], ["3"]]],
  [
    "a record as a variant",
    "b,a\n1,true\n2\n",
    { header: true, singleVariantColumn: "v" },
    [[{ a: true, b: 1 }], [{ b: 2 }]],
  ],
  [
    "a bad record under FAILFAST",
    BAD,
    { schema, mode: "FAILFAST" },
    fails("FAILED_READ_FILE", /data, line 2.*'x' in the column `n`/),
  ],
  [
    "another header",
    "s,n\n",
    { schema, header: true, enforceSchema: false },
    fails("FAILED_READ_FILE", "does not match"),
  ],
  ["too many columns", "a,b,c\n", { maxColumns: 2 }, fails("MALFORMED_CSV_RECORD", "maxColumns")],
  [
    "only the corrupt column",
    "a\n",
    { schema: "_corrupt_record string" },
    fails("UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN"),
  ],
  ["a long line separator", "a\n", { lineSep: "<br>" }, fails("INVALID_LINE_SEPARATOR.TOO_LONG")],
  ["a flag that is none", "a\n", { header: "yes" }, fails("INVALID_OPTION_VALUE", "header")],
  ["a nested column", "a\n", { schema: "a array<int>" }, fails("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE")],
])("reading %s", (_, content, options, answer) => expectAnswer(arrays(read(content, options)), answer));

test.each([
  ["1\n-2\n", "int"],
  ["1\n2147483648\n", "bigint"],
  ["1\n9223372036854775808\n", "decimal(19,0)"],
  ["1\n2.5\nNaN\n", "double"],
  ["TRUE\nfalse\n", "boolean"],
  ["2024-02-29\n", "date"],
  ["2024-02-29\n2024-03-01T10:00:00Z\n", "timestamp"],
  ["2024-13-45\n", "string"],
  ["1\ntrue\n", "string"],
  ['""\n', "string"],
])("%j is inferred as %s", async (content, type) => {
  expect(await read(content, { inferSchema: true }).dtypes()).toEqual([["_c0", type]]);
});

test("the last value of a large file decides its type too", async () => {
  const typeWith = async (last: string) =>
    (await read(`${numberedCsv(70_000)}${last},x\n`, { inferSchema: true }).dtypes())[0][1];
  expect([await typeWith("2.5"), await typeWith("n/a")]).toEqual(["double", "string"]);
});

test("a header's names are made distinct, and its repeats do not count in inference", async () => {
  const options = { header: true, inferSchema: true };
  expect(await read("a,A,,b\n", options).columns()).toEqual(["a0", "A1", "_c2", "b"]);
  expect(await typedRows(read("n\n1\nn\n", options))).toEqual(["n int", [[1], [null]]]);
  expect(await typedRows(spark.read.csv(spark.createDataFrame(["n", "1", "n"], "string"), options))).toEqual([
    "n int",
    [[1]],
  ]);
});

test("of several files, the largest names the columns", async () => {
  expect(await spark.read.csv([fileOf("a\n"), fileOf("b,c\n")], { header: true }).columns()).toEqual(["b", "c"]);
});

describe("a file that is read in pieces", () => {
  const session = testSession({ "spark.master": "local[4]" });
  const pieces = async (path: string, options: Options) =>
    session.read.csv(path, options).select("_metadata.file_block_start").distinct().count();

  test.each(["\n", "\r\n", "\r"])("has each line once, wherever a piece ends in %j", async (ending) => {
    // Lines of sixteen bytes after a first of each of these lengths put every part of an ending on the boundary.
    const lines = Array.from({ length: 110_000 }, (_, row) => String(row + 1).padStart(16 - ending.length, "0")).join(
      ending,
    );
    for (const first of [13, 14, 15, 16]) {
      expect(await countInOrder(session.read.csv(fileOf("0".repeat(first) + ending + lines)))).toBe(110_001);
    }
  });

  test.each([
    ["lines that look like records", (row: number) => `"${`${row},""x""\n`.repeat(20)}"`],
    ["a quote that opens a line", (row: number) => `"${"filling ".repeat(20)}${row},\n"`],
    [
      "one value longer than a piece",
      (row: number) => (row === 9 ? `"${"7,7\n".repeat(700_000)}"` : "plain ".repeat(20)),
    ],
  ])("keeps quoted line breaks whole: %s", async (_, value) => {
    const content = Array.from({ length: 20_000 }, (_, row) => `${row},${value(row)}\n`).join("");
    const [path, options] = [fileOf(content), { multiLine: true, escape: '"' }];
    expect(await countInOrder(session.read.csv(path, options))).toBe(20_000);
    expect(await pieces(path, options)).toBeGreaterThan(1);
  });

  test("names the line of a bad record in a late piece", async () => {
    const frame = session.read.csv(fileOf(`${numberedCsv(70_000)}x,y\n`), { schema, mode: "FAILFAST" });
    await expectAnswer(frame.collect(), fails("FAILED_READ_FILE", "line 70001"));
  });
});

test("a gzip file that is cut short is an error, unless corrupt files are ignored", async () => {
  const path = fileOf(gzipSync(numberedCsv(1000)).subarray(0, 2000), "cut.csv.gz");
  await expectAnswer(spark.read.csv(path, { schema }).count(), fails("FAILED_READ_FILE", path));
  expect(await spark.read.csv(path, { schema, ignoreCorruptFiles: true }).count()).toBeLessThan(1000);
  expect(await arrays(read("1\n"))).toEqual([["1"]]);
});

test.each<[string, Options, unknown]>([
  [`'a,b', 'q"', '', string(null), ' c '`, {}, '"a,b","q\\"","",,c\n'],
  [`'#a', '#b', 'x\\ny'`, {}, '"#a",#b,"x\ny"\n'],
  [
    `'q"' as s, 1 as n`,
    { escape: '"', header: true, quoteAll: true, sep: ";", lineSep: "\r\n" },
    '"s";"n"\r\n"q""";"1"\r\n',
  ],
  ["int(null), '', ' c '", { nullValue: "NA", emptyValue: "-", ignoreLeadingWhiteSpace: false }, "NA,-, c\n"],
  ["1e7, 0.10, true, interval 2 day", {}, "1.0E7,0.10,true,INTERVAL '2' DAY\n"],
  [
    "date'2024-03-05', timestamp'2024-03-05 07:00:00'",
    { timeZone: "+02:00" },
    "2024-03-05,2024-03-05T09:00:00.000+02:00\n",
  ],
  ["date'2024-03-05'", { dateFormat: "d MMM" }, "5 Mar\n"],
  ["map(1, 2)", {}, fails("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE")],
])("writing %s with %j", (values, options, answer) => {
  const path = freePath();
  return expectAnswer(
    spark
      .sql(`select ${values}`)
      .write.csv(path, options)
      .then(() => textOfParts(path)),
    answer,
  );
});

test("any text comes back as it was written", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a é,;"\\\n#'), minLength: 1 });
  const dialect = fc.record({ sep: fc.constantFrom(",", ";", ",;"), escape: fc.constantFrom("\\", '"') });
  const roundTrip = async (rows: [string, string][], options: Options) => {
    const path = freePath();
    const exact = { ...options, ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
    await spark.createDataFrame(rows, "a string, b string").write.csv(path, { ...exact, singleFile: true });
    expect(await arrays(spark.read.csv(path, { ...exact, multiLine: true }))).toEqual(rows);
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(text, text), { minLength: 1, size: "medium" }), dialect, roundTrip),
    { seed: 1, numRuns: 30 },
  );
});
