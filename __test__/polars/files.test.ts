import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as pl from "flintframe/polars";
import { afterAll, describe, expect, test } from "vitest";
import { expectAnswer, fails, runScript, spark } from "../support.js";
import { col, columnsOf, sales, testFrames, typesOf } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "polars-"));
afterAll(() => rmSync(folder, { recursive: true }));

const bytes = (text: string) => new TextEncoder().encode(text);
const csv = (text: string, options?: pl.CsvOptions) => () => pl.readCsv(bytes(text), options);

function written(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const everyType = pl.DataFrame([
  pl.Series("u32", [4_000_000_000, null], pl.UInt32),
  pl.Series("u64", [7, null], pl.UInt64),
  pl.Series("decimal", ["1.50", null], pl.Decimal(5, 2)),
  pl.Series("category", ["a", null], pl.Categorical),
  pl.Series("enum", ["b;", null], pl.Enum(["c", "b;"])),
  pl.Series("zoned", [new Date(5), null], pl.Datetime("ms", "Europe/Oslo")),
  pl.Series("duration", ["PT1.5S", null], pl.Duration("ms")),
  pl.Series("time", ["08:00:00", null], pl.Time),
  pl.Series("array", [[1, 2], null], pl.Array(pl.UInt8, 2)),
  pl.Series("struct", [{ a: ["x"] }, null]),
  pl.Series("null", [null, null]),
]);

describe("reading text", () =>
  testFrames([
    [
      "inferred types",
      () => typesOf(csv("a,b,c,d,e\n1,1.5,true,2020-01-01,\n-2,1e3,FALSE,x,\n")()),
      ["Int64", "Float64", "Boolean", "String", "String"],
    ],
    [
      "quotes, blanks and short rows",
      csv('a,b\n"x,""y""\nz",1\n"",\n\nw\n'),
      { a: ['x,"y"\nz', "", null, "w"], b: [1, null, null, null] },
    ],
    ["repeated names", () => csv("a,a,A\n1,2,3")().columns, ["a", "a_duplicated_0", "A"]],
    [
      "a preamble and comments",
      csv("#x\ntitle\n\na;b\n#x\n1,5;NA\n", {
        skipRows: 2,
        separator: ";",
        commentPrefix: "#",
        decimalComma: true,
        nullValues: ["NA"],
      }),
      { a: [1.5], b: [null] },
    ],
    [
      "no header",
      csv("1,x\n2,y\n", { hasHeader: false, newColumns: ["a", "b"], nRows: 1, rowIndexName: "i" }),
      { i: [0], a: [1], b: ["x"] },
    ],
    [
      "dates",
      () => typesOf(csv("a,b,c\n2020-01-31,2020-01-31T08:00:00Z,08:00:00\n", { tryParseDates: true })()),
      ["Date", "Datetime(time_unit='us', time_zone='UTC')", "Time"],
    ],
    ["a late misfit", csv("a\n1\nx\n", { inferSchemaLength: 1 }), fails("ComputeError", "'x'")],
    ["is null if asked", csv("a\n1\nx\n", { inferSchemaLength: 1, ignoreErrors: true }), { a: [1, null] }],
    ["a long row", csv("a\n1,2\n"), fails("ComputeError")],
    ["is cut if asked", csv("a\n1,2\n", { truncateRaggedLines: true }), { a: [1] }],
    [
      "a suffix makes no number",
      csv("a\n1.5\n1d\ninf\n", { inferSchemaLength: 1, ignoreErrors: true }),
      { a: [1.5, null, Infinity] },
    ],
    ["malformed text", () => pl.readCsv(Uint8Array.of(97, 10, 0xe9, 10, 98, 10)), fails("ComputeError", "encoding")],
    [
      "in another encoding",
      () => pl.readCsv(Uint8Array.of(97, 10, 0xe9, 10), { encoding: "ISO-8859-1" }),
      { a: ["é"] },
    ],
    [
      "a file of any name",
      () => pl.readCsv([written("_a.csv", "a\n1\n"), written("a[1].csv", "a\n2\n")], { glob: false }),
      { a: [1, 2] },
    ],
    [
      "files whose columns differ",
      () => pl.readCsv([written("ab.csv", "a,b\nx,y\n"), written("ba.csv", "b,a\nx,y\n")]),
      fails("ComputeError", "header"),
    ],
    [
      "a schema goes by the header's names",
      () => csv("a,b\n1,2\n", { schema: { b: pl.String, a: pl.Int8 } })().rows(),
      [["2", 1]],
    ],
    ["and must have them all", csv("a,b\n1,2\n", { schema: { x: pl.Int8, y: pl.Int8 } }), fails("SchemaError")],
    ["an empty file", csv(""), fails("NoDataError")],
    ["a missing file", () => pl.readCsv(join(folder, "missing.csv")), fails("FileNotFoundError")],
    [
      "JSON keeps the order of its keys",
      () => pl.readNdjson(bytes('{"z":1,"a":{"y":[1]}}\n{"z":2.5,"m":true}\n')).toDicts(),
      [
        { z: 1, a: { y: [1] }, m: null },
        { z: 2.5, a: null, m: true },
      ],
    ],
    [
      "one array of JSON",
      () => pl.readJson(bytes('[{"a":"2020-01-31"},\n{"a":null}]'), { schema: { a: pl.Date } }),
      { a: ["2020-01-31", null] },
    ],
  ]));

describe("writing text", () => {
  const frame = pl.DataFrame({ "a,b": ["", 'q"', null], x: [1, 0.25, null] });
  testFrames([
    ["CSV", () => frame.writeCsv(), '"a,b",x\n"",1.0\n"q""",0.25\n,\n'],
    [
      "CSV with options",
      () =>
        frame.writeCsv({
          separator: ";",
          includeHeader: false,
          nullValue: "NA",
          floatPrecision: 2,
          quoteStyle: "never",
        }),
      ';1.00\nq";0.25\nNA;NA\n',
    ],
    ["CSV holds no lists", () => pl.DataFrame({ a: [[1]] }).writeCsv(), fails("ComputeError")],
    [
      "Avro refuses a type that it would change",
      () => everyType.select("u32").writeAvro(join(folder, "a.avro")),
      fails("NOT_IMPLEMENTED", "u32"),
    ],
    [
      "JSON",
      () => [frame.head(1).writeJson(), frame.tail(1).writeNdjson()],
      ['[{"a,b":"","x":1.0}]', '{"a,b":null,"x":null}\n'],
    ],
  ]);
});

test.each([
  ["writeParquet", (frame: pl.DataFrame) => pl.readParquet(frame.writeParquet())],
  ["writeIpc", (frame: pl.DataFrame) => pl.readIpc(frame.writeIpc())],
  ["writeIpcStream", (frame: pl.DataFrame) => pl.readIpcStream(frame.writeIpcStream())],
] as const)("%s keeps every type", (_, roundTrip) => {
  const nanos = pl.DataFrame([pl.Series("at", ["2020-01-31T08:00:00.123456789"], pl.Datetime("ns"))]);
  for (const frame of [sales, sales.head(0), everyType, nanos] as pl.DataFrame[]) {
    const back = roundTrip(frame);
    expect(typesOf(back)).toEqual(typesOf(frame));
    expect(back.equals(frame)).toBe(true);
  }
});

test("a sink streams a scan into a compressed file, and partitions come back as columns", async () => {
  const [parts, packed] = [join(folder, "parts"), join(folder, "out.csv.gz")];
  sales.writeParquet(parts, { partitionBy: "week" });
  await pl.scanParquet(parts).filter(col("week").eq(3)).select("week", "units").sort("units").sinkCsv(packed);
  expect(readFileSync(packed)[0]).toBe(0x1f);
  expect(columnsOf(pl.readCsv(packed))).toEqual({ week: [3, 3], units: [1, 2] });
});

test.each(["sinkCsv", "sinkParquet"] as const)("a %s that fails leaves the old file", async (sink) => {
  const inside = mkdtempSync(join(folder, "failing-"));
  const path = join(inside, "kept");
  writeFileSync(path, "old");
  await expectAnswer(
    pl.scanIpc(sales.writeIpc()).select(col("shop").cast(pl.UInt8))[sink](path),
    fails("InvalidOperationError"),
  );
  await expectAnswer(sales.lazy()[sink](inside), fails("IsADirectoryError"));
  expect([readdirSync(inside), readFileSync(path, "utf8"), existsSync(inside)]).toEqual([["kept"], "old", true]);
});

describe("crossing over", () => {
  const addressOf = (table: ReturnType<pl.DataFrame["toArrow"]>) => table.getChildAt(0)?.data[0].values as Float64Array;

  test("Spark's types become Polars'", async () => {
    const frame = await spark
      .sql("select 1 a, timestamp'2020-01-31 08:00:00' b, map('k', 1.5) c, array('x') d")
      .toPolars();
    expect(frame).toBeInstanceOf(pl.DataFrame);
    expect(frame.toDicts()).toEqual([
      { a: 1, b: new Date("2020-01-31T08:00:00Z"), c: [{ key: "k", value: "1.5" }], d: ["x"] },
    ]);
  });

  test("Polars' types become Spark's", async () => {
    const frame = spark.createDataFrame(everyType.select("u32", "enum", "zoned", "duration"));
    expect((await frame.dtypes()).map(([, type]) => type)).toEqual([
      "bigint",
      "string",
      "timestamp",
      "interval day to second",
    ]);
    expect(await frame.first()).toEqual({ u32: 4_000_000_000, enum: "b;", zoned: new Date(5), duration: "PT1.5S" });
  });

  test("numbers go there and back without a copy", async () => {
    const frame = pl.DataFrame({ x: new Float64Array(100) });
    const back = await spark.createDataFrame(frame).toPolars();
    addressOf(frame.toArrow())[7] = 42;
    expect(back.item(7, "x")).toBe(42);
  });

  test("Arrow goes out and in", async () => {
    const table = everyType.drop("category", "enum", "array").toArrow();
    expect(table).toBeInstanceOf((await import("apache-arrow")).Table);
    expect(pl.fromArrow(table).equals(everyType.drop("category", "enum", "array"))).toBe(true);
  });

  test("Polars is loaded only when it is used", async () => {
    const loaded = await runScript(`
      const { cache } = (await import("node:module")).createRequire(import.meta.url);
      const isLoaded = () => Object.keys(cache).some((file) => file.endsWith("polars-core.js"));
      const [range, before] = [SparkSession.builder.create().range(3), isLoaded()];
      console.log(JSON.stringify([before, (await range.toPolars()).shape, isLoaded()]));
    `);
    expect(loaded).toEqual([false, [3, 1], true]);
  });
});
