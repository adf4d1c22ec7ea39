import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { arrays, countInOrder, fileOf, typedRows } from "../files/support.js";
import { expectAnswer, fails, spark } from "../support.js";
import { expectDamageNoticed, fingerprint, mixedRows, writtenFile, zigzag } from "./support.js";

const read = (path: string, options = {}) => spark.read.load(path, { format: "avro", ...options });
const record = (fields: Record<string, unknown>, extras: Record<string, object> = {}) =>
  JSON.stringify({
    type: "record",
    name: "row",
    fields: Object.entries(fields).map(([name, type]) => ({ name, type, ...extras[name] })),
  });

describe("round trips", () => {
  test.each(["uncompressed", "snappy", "deflate", "bzip2", "xz", "zstandard"])(
    "every type, with %s",
    async (compression) => {
      const frame = mixedRows(300);
      expect(await fingerprint(read(await writtenFile(frame, "avro", { compression })))).toEqual(
        await fingerprint(frame),
      );
    },
  );

  test("a large file is read in pieces, with each row once and in order", async () => {
    const frame = spark.sql("select id, repeat('x', int(id % 400)) text from range(0, 20000, 1, 1)");
    expect(await countInOrder(read(await writtenFile(frame, "avro", { compression: "uncompressed" })))).toBe(20000);
  });

  test("a schema picks columns by name or by place, and widens them", async () => {
    const path = await writtenFile(spark.sql("select array('skipped') a, 1 n, 1.5 m"), "avro");
    expect(await arrays(read(path, { schema: "m decimal(5,2), N bigint, absent int" }))).toEqual([["1.50", 1, null]]);
    expect(
      await arrays(read(path, { schema: "x array<string>, y int", positionalFieldMatching: true }).select("y")),
    ).toEqual([[1]]);
    await expectAnswer(read(path, { schema: "n string" }).collect(), fails("AVRO_INCOMPATIBLE_READ_TYPE", "`n`"));
  });
});

describe("avroSchema", () => {
  test("chooses enums, fixed bytes, units and unions for writing", async () => {
    const avroSchema = record({
      size: { type: "enum", name: "size", symbols: ["S", "L"] },
      code: { type: "fixed", name: "code", size: 2 },
      at: { type: "long", logicalType: "timestamp-millis" },
      cost: { type: "bytes", logicalType: "decimal", precision: 6, scale: 2 },
      either: ["null", "int", "string"],
      spare: ["null", "long"],
    });
    const frame = spark.sql(
      "select 'L' size, x'0102' code, timestamp'2021-04-03 00:00:00.123456' at, -1.28 cost, named_struct('member0', int(null), 'member1', 'x') either",
    );
    expect(await arrays(read(await writtenFile(frame, "avro", { avroSchema })))).toEqual([
      ["L", Uint8Array.of(1, 2), "2021-04-03T00:00:00.123000Z", "-1.28", { member0: null, member1: "x" }, null],
    ]);
  });

  test("gives defaults and aliases for reading", async () => {
    const path = await writtenFile(spark.sql("select 7 old"), "avro");
    const avroSchema = record(
      { renamed: "double", tags: { type: "array", items: "string" } },
      { renamed: { aliases: ["old"] }, tags: { default: ["new"] } },
    );
    expect(await typedRows(read(path, { avroSchema }))).toEqual(["renamed double, tags array<string>", [[7, ["new"]]]]);
    await expectAnswer(
      read(path, { avroSchema: record({ needed: "int" }) }).collect(),
      fails("INVALID_AVRO_SCHEMA", "`needed`"),
    );
  });

  test.each([
    ["int(null) n", "AVRO_CANNOT_WRITE_NULL_FIELD"],
    ["'text' n", "INCOMPATIBLE_AVRO_SCHEMA"],
    ["1 n, 2 surplus", "INCOMPATIBLE_AVRO_SCHEMA"],
  ])("refuses %s for a record of one int", (columns, errorClass) =>
    expectAnswer(
      writtenFile(spark.sql(`select ${columns}`), "avro", { avroSchema: record({ n: "int" }) }),
      fails(errorClass),
    ),
  );
});

test("blocks of items may give their sizes, and a union of numbers is the wider one", async () => {
  const text = (value: string) => [...zigzag(value.length), ...Buffer.from(value)];
  const marker = Array(16).fill(7);
  const row = [
    ...zigzag(-2),
    ...zigzag(2),
    ...zigzag(1),
    ...zigzag(2),
    ...zigzag(1),
    ...zigzag(3),
    0,
    ...zigzag(0),
    ...zigzag(9),
  ];
  const header = [
    ...Buffer.from("Obj\x01"),
    ...zigzag(1),
    ...text("avro.schema"),
    ...text(record({ ns: { type: "array", items: "int" }, n: ["int", "long"] })),
    0,
  ];
  const path = fileOf(Uint8Array.from([...header, ...marker, ...zigzag(1), ...zigzag(row.length), ...row, ...marker]));
  expect(await typedRows(read(path))).toEqual(["ns array<int>, n bigint", [[[1, 2, 3], 9]]]);
});

describe("refusals", () => {
  test("a file that is cut short, or is something else", async () => {
    const whole = readFileSync(await writtenFile(mixedRows(5), "avro"));
    await expectAnswer(
      read(fileOf(whole.subarray(0, whole.length - 20))).collect(),
      fails("FAILED_READ_FILE", "cut short"),
    );
    await expectAnswer(read(fileOf("id,name\n")).collect(), fails("FAILED_READ_FILE", "not an Avro file"));
  });

  test("damage anywhere", async () =>
    expectDamageNoticed(await writtenFile(mixedRows(30), "avro", { compression: "uncompressed" }), "avro", 100));

  test("a name, a type or a codec that Avro lacks", async () => {
    await expectAnswer(writtenFile(spark.sql("select 1 `unit price`"), "avro"), fails("INVALID_COLUMN_NAME_AS_PATH"));
    await expectAnswer(
      writtenFile(spark.sql("select map(1, 2) m"), "avro"),
      fails("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE"),
    );
    await expectAnswer(writtenFile(mixedRows(1), "avro", { compression: "lzo" }), fails("CODEC_SHORT_NAME_NOT_FOUND"));
  });
});
