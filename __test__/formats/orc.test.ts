import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { arrays, fileOf, freePath, parts, typedRows } from "../files/support.js";
import { expectAnswer, fails, runScript, spark } from "../support.js";
import { expectDamageNoticed, fingerprint, mixedRows, varint, writtenFile, zigzag } from "./support.js";

describe("round trips", () => {
  test.each(["none", "zlib", "snappy", "lz4", "zstd", "lzo"])("every type, with %s", async (compression) => {
    const frame = mixedRows(600).selectExpr(
      "*",
      "tinyint(id % 200 - 100) tiny",
      "smallint(id) small",
      "map(id, 1) numbered",
    );
    expect(await fingerprint(spark.read.orc(await writtenFile(frame, "orc", { compression })))).toEqual(
      await fingerprint(frame),
    );
  });

  test("stripes keep their order, and filters find the rows in any of them", async () => {
    const frame = spark.sql(
      "select id, string(id + 100000) text, if(id < 29999, date'2021-04-03', null) day from range(0, 30000, 1, 1)",
    );
    const read = spark.read.orc(await writtenFile(frame, "orc", { "orc.stripe.size": 1 }));
    expect(await fingerprint(read)).toEqual(await fingerprint(frame));
    const filters = ["id between 8191 and 8192", "text = '120000'", "day is null", "id < 0", "day > date'2021-04-02'"];
    expect(await Promise.all(filters.map((filter) => read.filter(filter).count()))).toEqual([2, 1, 1, 0, 29999]);
  });

  test("instants do not depend on the writer's zone, even around 1970", async () => {
    const [path, instants] = [
      freePath(),
      [["1969-12-31T23:59:58.250000Z"], ["1969-12-31T23:59:59.999000Z"], ["2021-07-01T00:00:00.000010Z"]],
    ];
    const script = `const frame = SparkSession.builder.create().createDataFrame(${JSON.stringify(instants)}, "at timestamp");
      await frame.write.orc(${JSON.stringify(path)}, { singleFile: true, compression: "none" });
      console.log(0);`;
    await runScript(script, { env: { TZ: "America/Chicago" } });
    expect(readFileSync(path).includes("America/Chicago")).toBe(true);
    expect(await arrays(spark.read.orc(path))).toEqual(instants);
  });

  test("a schema picks columns by name, widens them, and adds nulls", async () => {
    const path = await writtenFile(spark.sql("select 1 n, named_struct('a', 2, 'b', 'x') s, 'y' t"), "orc");
    expect(await arrays(spark.read.orc(path, { schema: "S struct<b:string,c:int>, absent date, n double" }))).toEqual([
      [{ b: "x", c: null }, null, 1],
    ]);
    await expectAnswer(
      spark.read.orc(path, { schema: "n array<int>" }).collect(),
      fails("FAILED_READ_FILE", "`n` is INT"),
    );
  });

  test("folders are partitioned, and their schemas merged", async () => {
    const path = freePath();
    await spark.sql("select 1 a, 'x' k").write.orc(path, { partitionBy: "k" });
    await spark.sql("select true b, 'y' k").write.orc(path, { partitionBy: "k", mode: "append" });
    expect(parts(`${path}/k=x`)).toEqual([expect.stringMatching(/\.zstd\.orc$/)]);
    expect(await typedRows(spark.read.orc(path, { mergeSchema: true }).orderBy("k"))).toEqual([
      "a int, b boolean, k string",
      [
        [1, null, "x"],
        [null, true, "y"],
      ],
    ]);
  });
});

describe("encodings that only other writers use", () => {
  const number = (field: number, value: number) => [...varint(field * 8), ...varint(value)];
  const bytes = (field: number, body: number[]) => [...varint(field * 8 + 2), ...varint(body.length), ...body];

  /** A file of one column of this kind, whose one stream is given. */
  function column(kind: number, encoding: number, rows: number, data: number[]): string {
    const stripeFooter = [
      ...bytes(1, [...number(1, 1), ...number(2, 1), ...number(3, data.length)]),
      ...bytes(2, []),
      ...bytes(2, number(1, encoding)),
    ];
    const stripe = [...number(1, 3), ...number(3, data.length), ...number(4, stripeFooter.length), ...number(5, rows)];
    const root = [...number(1, 12), ...number(2, 1), ...bytes(3, [...Buffer.from("_col0")])];
    const footer = [...bytes(3, stripe), ...bytes(4, root), ...bytes(4, number(1, kind)), ...number(6, rows)];
    const postscript = number(1, footer.length);
    return fileOf(
      Uint8Array.from([...Buffer.from("ORC"), ...data, ...stripeFooter, ...footer, ...postscript, postscript.length]),
    );
  }

  test.each([
    ["version 1", 0, [1, 0xfe, ...zigzag(5), 0xfe, ...zigzag(300), ...zigzag(-300)], [5, 3, 1, -1, 300, -300]],
    ["a short repeat", 2, [0b00_001_001, 0x01, 0x01], [-129, -129, -129, -129]],
    ["falling deltas", 2, [0b11_00011_0, 3, ...zigzag(50), ...zigzag(-1), 0x2f], [50, 49, 47, 32]],
    // Four bits each above a base of -2, and a patch of the high bits 5 for the third.
    ["a patched base", 2, [0b10_00011_0, 3, 0b000_00011, 0b011_00001, 0x82, 0x01, 0x23, 0x25], [-2, -1, 80, 1]],
  ])("%s", async (_, encoding, data, values) => {
    expect((await arrays(spark.read.orc(column(4, encoding, values.length, data)))).flat()).toEqual(values);
  });

  test("an old file's columns go by place, and its dates are Julian", async () => {
    const path = column(15, 0, 2, [0xfe, ...zigzag(-141428), ...zigzag(-141427)]);
    expect(await spark.read.orc(path, { schema: "day date" }).collect()).toEqual([
      { day: "1582-10-04" },
      { day: "1582-10-15" },
    ]);
  });
});

describe("refusals", () => {
  test("a file that is cut short, or is something else", async () => {
    const whole = readFileSync(await writtenFile(mixedRows(5), "orc"));
    for (const content of [whole.subarray(0, whole.length - 40), "id,name\n"]) {
      await expectAnswer(spark.read.orc(fileOf(content)).collect(), fails("FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER"));
    }
  });

  test("damage anywhere", async () =>
    expectDamageNoticed(await writtenFile(mixedRows(12), "orc", { compression: "none" }), "orc", 150));

  test("a type or a codec that ORC lacks", async () => {
    await expectAnswer(
      writtenFile(spark.sql("select parse_json('1') v"), "orc"),
      fails("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE"),
    );
    await expectAnswer(writtenFile(mixedRows(1), "orc", { compression: "gzip" }), fails("CODEC_NOT_AVAILABLE", "zlib"));
  });
});
