import { readFileSync } from "node:fs";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import type { DataFrame } from "flintframe";
import * as wasm from "parquet-wasm/node";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, spark, testSession } from "../support.js";
import { EVERY_TYPE, EVERY_TYPE_ROWS } from "../values/every-type.js";
import { arrays, fileOf, folderOf, freePath, typedRows } from "./support.js";

type Options = Record<string, string | number | boolean>;

async function bytesOf(query: string, options: Options = {}, session = spark): Promise<Buffer> {
  const path = freePath();
  await session.sql(query).write.parquet(path, { singleFile: true, ...options });
  return readFileSync(path);
}

const readByWasm = (bytes: Uint8Array) => arrow.tableFromIPC(wasm.readParquet(bytes).intoIPCStream());
const writeByWasm = (table: arrow.Table, properties: wasm.WriterPropertiesBuilder) =>
  wasm.writeParquet(wasm.Table.fromIPCStream(arrow.tableToIPC(table)), properties.build());

test.each([false, true])("every type comes back as it was written, with singleFile %s", async (singleFile) => {
  const frame = spark
    .createDataFrame(EVERY_TYPE_ROWS, EVERY_TYPE.map(([name, type]) => `${name} ${type}`).join())
    .drop("calendar");
  const path = freePath();
  await frame.write.parquet(path, { singleFile });
  expect(await typedRows(spark.read.parquet(path))).toEqual(await typedRows(frame));
});

test.each(["none", "snappy", "gzip", "zstd", "brotli", "lz4_raw"])(
  "parquet-wasm reads ours in %s",
  async (compression) => {
    const values =
      "int(id) i, if(id = 1, null, 'é' || id) s, id / 4 d, id = 0 b, date'2024-03-05' day, array(int(id), null) xs, named_struct('p', 1) st";
    const rows = JSON.parse(
      JSON.stringify(readByWasm(await bytesOf(`select ${values} from range(2)`, { compression })).toArray()),
    );
    const common = { day: Date.UTC(2024, 2, 5), st: { p: 1 } };
    expect(rows).toEqual([
      { i: 0, s: "é0", d: 0, b: true, xs: [0, null], ...common },
      { i: 1, s: null, d: 0.25, b: false, xs: [1, null], ...common },
    ]);
  },
);

test.each(["PLAIN", "DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT"] as const)(
  "we read parquet-wasm's in %s",
  async (encoding) => {
    const rows = Array.from(
      { length: 9000 },
      (_, row) => [row % 7 ? row * row - 50 : null, row % 5 ? `text ${row}` : null, [row]] as const,
    );
    const table = new arrow.Table({
      n: arrow.vectorFromArray(
        rows.map((row) => row[0]),
        new arrow.Int32(),
      ),
      s: arrow.vectorFromArray(
        rows.map((row) => row[1]),
        new arrow.Utf8(),
      ),
      xs: arrow.vectorFromArray(
        rows.map((row) => row[2]),
        new arrow.List(new arrow.Field("item", new arrow.Int16(), true)),
      ),
    });
    const properties = new wasm.WriterPropertiesBuilder()
      .setWriterVersion(encoding === "PLAIN" ? wasm.WriterVersion.V1 : wasm.WriterVersion.V2)
      .setCompression(wasm.Compression.ZSTD)
      .setDictionaryEnabled(false)
      .setColumnEncoding("n", wasm.Encoding[encoding]);
    expect(await typedRows(spark.read.parquet(writeByWasm(table, properties)))).toEqual([
      "n int, s string, xs array<smallint>",
      rows,
    ]);
  },
);

describe("whatever the encodings, the nulls and the pages", () => {
  const layout = fc.record({
    rows: fc.oneof(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 8000, max: 18_000 })),
    distinct: fc.constantFrom(1, 2, 5, 300, 1_000_000),
    /** Values and nulls come in runs of this length. */
    run: fc.constantFrom(1, 3, 8, 700),
    percentNull: fc.constantFrom(0, 3, 50, 97, 100),
    percentKept: fc.constantFrom(1, 20, 60),
    options: fc.record({
      singleFile: fc.boolean(),
      // The second version is written by the library, and the first by our own encoder.
      "parquet.writer.version": fc.constantFrom("v1", "v2"),
      "parquet.enable.dictionary": fc.constantFrom(true, true, false),
      "parquet.dictionary.page.size": fc.constantFrom(500, 1 << 20),
      "parquet.page.row.count.limit": fc.constantFrom(77, 1000, 20_000),
      "parquet.block.row.count.limit": fc.constantFrom(8192, 1 << 20),
    }),
  });
  const COLUMNS = [
    "tinyint(v % 100) t",
    "int(v) i",
    "v * -3000000007 l",
    "float(v / 8) f",
    "v / 7 d",
    "v % 3 = 0 b",
    "date_from_unix_date(int(v % 20000)) day",
    "cast(v / 100 as decimal(9, 2)) m9",
    "cast(-v as decimal(18, 4)) m18",
    "cast(v - 150 as decimal(30, 9)) m30",
    "timestamp_micros(v * 1001) at",
    "concat(repeat('é', int(v % 11)), v) s",
    "binary(string(v)) y",
  ];

  test("a file gives the rows that were written, to us and to parquet-wasm, with any filter", async () => {
    const property = fc.asyncProperty(layout, async ({ rows, distinct, run, percentNull, percentKept, options }) => {
      const value = `if(pmod(hash(id div ${run}, 1), 100) < ${percentNull}, null, bigint(pmod(hash(id div ${run}), ${distinct})))`;
      const frame = spark.sql(
        `select id, pmod(hash(id, 2), 100) k, ${COLUMNS} from (select id, ${value} v from range(0, ${rows}, 1, 1))`,
      );
      const path = freePath();
      await frame.write.parquet(path, options);
      const [file] = await spark.read.parquet(path).inputFiles();
      const byWasm = spark.createDataFrame(readByWasm(readFileSync(new URL(file))));
      const digests = [
        "true",
        `k < ${percentKept}`,
        `id % 5000 > 4900 and s > 'é'`,
        "i <= 3 or i is null",
        "d < 1 and m30 < 0",
      ].map((condition) => `(select array(count(*), bit_xor(xxhash64(*))) from {} where ${condition})`);
      const digest = async (source: DataFrame<unknown>) => {
        await source.createOrReplaceTempView("digested");
        return spark
          .sql(`select ${digests.join().replaceAll("{}", "digested")}`)
          .collect({ rows: "array", long: "bigint" });
      };
      const expected = await digest(frame.localCheckpoint());
      expect(await digest(spark.read.parquet(path))).toEqual(expected);
      expect(await digest(byWasm)).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 24, endOnFailure: true });
  });
});

test("statistics never hide a row", async () => {
  const long = "z".repeat(100);
  const values = `(double('nan'), 'é', -1.5), (-0d, '${long}b', null), (null, '', -99999999999999999999.9)`;
  const frame = spark.read.parquet(await bytesOf(`select * from values ${values} t(d, s, m)`));
  const conditions = ["d > 1e300", "d = 0", "d is null", "s > '~'", `s = '${long}b'`, "s < 'a'", "m < -2", "m = -1.5"];
  expect(await Promise.all(conditions.map((condition) => frame.filter(condition).count()))).toEqual(
    conditions.map(() => 1),
  );
});

test("long bounds are shortened without hiding a row", async () => {
  const values = ["é".repeat(50), `a${"é".repeat(50)}`, "\x7f".repeat(80), `${"b".repeat(70)}c`];
  const files = await Promise.all(values.map((value) => bytesOf(`select '${value}' s`)));
  for (const value of values) expect(await spark.read.parquet(files).filter(`s = '${value}'`).count()).toBe(1);
});

test("schemas are merged by name, and a column is read as any type that holds it", async () => {
  const folder = folderOf({
    a: await bytesOf("select 1 n, named_struct('p', 1) s"),
    b: await bytesOf("select 'x' t, 2 N, named_struct('q', 2) s"),
  });
  expect(await typedRows(spark.read.parquet(folder, { mergeSchema: true }))).toEqual([
    "n int, s struct<p:int,q:int>, t string",
    [
      [1, { p: 1, q: null }, null],
      [2, { p: null, q: 2 }, "x"],
    ],
  ]);
  expect(await arrays(spark.read.schema("n double, absent date").parquet(folder))).toEqual([
    [1, null],
    [2, null],
  ]);
  await expectAnswer(
    spark.read.schema("t int").parquet(folder).collect(),
    fails("FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH", "`t`"),
  );
  await expectAnswer(
    spark.read.parquet([folder, await bytesOf("select 'x' n")], { mergeSchema: true }).collect(),
    fails("CANNOT_MERGE_SCHEMAS"),
  );
});

describe("the calendar of Spark 2", () => {
  const legacy = testSession({ "spark.sql.parquet.datetimeRebaseModeInWrite": "LEGACY" });
  const strict = testSession({ "spark.sql.parquet.datetimeRebaseModeInWrite": "EXCEPTION" });
  const ANCIENT = "select date'1000-03-01' d, array(timestamp'0001-01-01 12:00:00') t";

  test("is written on request, and recognised", async () => {
    const bytes = await bytesOf(ANCIENT, {}, legacy);
    expect(readByWasm(bytes).get(0)?.d).toBe(Date.parse("1000-03-07Z"));
    expect(await arrays(spark.read.parquet(bytes).filter("d = date'1000-03-01'"))).toEqual([
      ["1000-03-01", ["0001-01-01T12:00:00Z"]],
    ]);
    await expectAnswer(bytesOf(ANCIENT, {}, strict), fails("TASK_WRITE_FAILED", "1582"));
  });

  test("is taken for a file of unknown origin only on request", async () => {
    const table = new arrow.Table({ d: arrow.vectorFromArray([new Date("1582-10-14Z")], new arrow.DateDay()) });
    const read = (datetimeRebaseMode?: string) =>
      arrays(spark.read.parquet(writeByWasm(table, new wasm.WriterPropertiesBuilder()), { datetimeRebaseMode }));
    expect([await read(), await read("LEGACY")]).toEqual([[["1582-10-14"]], [["1582-10-04"]]]);
    await expectAnswer(read("EXCEPTION"), fails("INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME"));
  });
});

test("a file that is cut short is named, or passed over on request", async () => {
  const bytes = await bytesOf("select id from range(100)");
  const folder = folderOf({ cut: bytes.subarray(0, -9), whole: bytes });
  await expectAnswer(
    spark.read.parquet(folder).count(),
    fails("FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER", `${folder}/cut`),
  );
  expect(await spark.read.parquet(folder, { ignoreCorruptFiles: true }).count()).toBe(100);
});

test("a damaged byte anywhere gives rows or an error about the file", async () => {
  const bytes = await bytesOf("select id, string(id % 3) s, array(id) xs, id % 2 = 0 b from range(20)", {
    compression: "none",
  });
  for (let place = 4; place < bytes.length; place += 3) {
    const damaged = Buffer.from(bytes).fill(place % 2 ? 0xff : 0x7f, place, place + 1);
    const error = await spark.read
      .parquet(damaged)
      .selectExpr("hash(*)")
      .collect()
      .then(
        () => undefined,
        (thrown) => thrown,
      );
    expect(error?.errorClass, `byte ${place}: ${error?.message}`).not.toBe("INTERNAL_ERROR");
  }
});

test("a row knows its place in its file", async () => {
  const path = fileOf(await bytesOf("select id from range(20000)", { "parquet.block.row.count.limit": 8192 }));
  expect(await arrays(spark.read.parquet(path).filter("id in (5, 19000)").select("_metadata.row_index"))).toEqual([
    [5],
    [19_000],
  ]);
});
