import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";

const column = (values: unknown[]) => spark.createDataFrame(values.map((v) => ({ v })));
const stored = async (type: string, value: unknown) =>
  (await spark.createDataFrame([[value]], `v ${type}`).collect({ rows: "array", timestamp: "string" }))[0][0];

describe("inference", () => {
  class Point {
    x = 1;
  }

  test.each<[string, unknown[]]>([
    ["void", [null, undefined]],
    ["bigint", [1, 2n]],
    ["double", [1, null, 2.5]],
    ["double", [1, NaN]],
    ["double", [1e300]],
    ["string", [1, "a", true]],
    ["timestamp", [new Date(0)]],
    ["binary", [Buffer.from("a")]],
    ["array<double>", [[], [1], new Float32Array([0.5])]],
    ["array<void>", [[]]],
    ["map<bigint,string>", [new Map(), new Map([[1, "a"]])]],
    ["struct<b:bigint,a:string>", [{ b: 1 }, { a: "x" }]],
    ["struct<x:bigint>", [new Point()]],
    [
      "struct<d:timestamp,m:map<string,binary>>",
      [runInNewContext("({d: new Date(), m: new Map([['k', new Uint8Array()]])})")],
    ],
  ])("%s from %o", async (type, values) => {
    expect(await column(values).dtypes()).toEqual([["v", type]]);
  });

  test("every row counts", async () => {
    const frame = column([...Array.from({ length: 30_000 }, (_, n) => n), 2.5]);
    expect(await frame.tail(2)).toEqual([{ v: 29_999 }, { v: 2.5 }]);
  });

  test("a missing key is null, even one that objects inherit", async () => {
    const rows = await spark.createDataFrame(JSON.parse('[{"__proto__": 1, "toString": "x"}, {"a": true}]')).collect();
    expect(JSON.stringify(rows)).toBe(
      '[{"__proto__":1,"toString":"x","a":null},{"__proto__":null,"toString":null,"a":true}]',
    );
  });

  test("what has no type is refused", async () => {
    const loop: Record<string, unknown> = {};
    loop.self = loop;
    await expectAnswer(() => column([loop]), fails("CANNOT_INFER_TYPE_FOR_FIELD", "itself"));
    await expectAnswer(() => column([new Set()]), fails("CANNOT_INFER_TYPE_FOR_FIELD", "`v`"));
    await expectAnswer(() => column([{ a: 1 }, { a: [1] }]), fails("CANNOT_MERGE_TYPE", "`v.a`"));
    await expectAnswer(() => column([]), fails("CANNOT_INFER_EMPTY_SCHEMA"));
    await expectAnswer(() => spark.createDataFrame([1] as never), fails("CANNOT_INFER_SCHEMA_FOR_TYPE"));
    await expectAnswer(() => spark.createDataFrame([[1]], ["a", "b"]), fails("AXIS_LENGTH_MISMATCH"));
  });
});

describe("declared types", () => {
  const WRONG = fails("FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME");
  const TOO_LARGE = fails("VALUE_OUT_OF_BOUNDS");

  test.each<[string, unknown, unknown]>([
    ["int", 7n, 7],
    ["int", 1.5, WRONG],
    ["int", "1", WRONG],
    ["int", 2 ** 31, TOO_LARGE],
    ["tinyint", -129, TOO_LARGE],
    ["bigint", 2n ** 63n, TOO_LARGE],
    ["double", 3n, 3],
    ["boolean", 1, WRONG],
    ["string", 1.5, "1.5"],
    ["string", "\ud800", "\ufffd"],
    ["string", {}, WRONG],
    ["varchar(3)", "abc", "abc"],
    ["decimal(5,2)", 12.5, "12.50"],
    ["decimal(5,2)", -3n, "-3.00"],
    ["decimal(5,2)", "-0.005", "-0.01"],
    ["decimal(5,2)", "0.0049", "0.00"],
    ["decimal(5,2)", "1e-999999999", "0.00"],
    ["decimal(9,8)", 1e-7, "0.00000010"],
    ["decimal(5,2)", "999.995", fails("NUMERIC_VALUE_OUT_OF_RANGE")],
    ["decimal(5,2)", "1e999999999", fails("NUMERIC_VALUE_OUT_OF_RANGE")],
    ["decimal(5,2)", NaN, WRONG],
    ["date", new Date("1969-12-31T23:00:00Z"), "1969-12-31"],
    ["date", "-000044-03-15", "-000044-03-15"],
    ["date", "2023-02-29", WRONG],
    ["date", new Date(NaN), WRONG],
    ["timestamp", "2020-01-31T08:00:00.123456+05:30", "2020-01-31T02:30:00.123456Z"],
    ["timestamp", "2020-01-31 08:00", "2020-01-31T08:00:00Z"],
    ["timestamp", "2020-01-31T24:00:00Z", WRONG],
    ["timestamp", 0, WRONG],
    ["timestamp_ntz", "2020-01-31T08:00:00Z", WRONG],
    ["time(3)", "08:00:00.123456", "08:00:00.123000"],
    ["interval day to second", "P1WT36H", "P8DT12H"],
    ["interval day to second", "P1M", WRONG],
    ["interval day to second", "P999999999D", TOO_LARGE],
    ["interval year to month", "P14M", "P1Y2M"],
    ["interval year to month", "P", WRONG],
    ["array<int>", new Int16Array([1, 2]), [1, 2]],
    ["array<int>", [1, "x"], fails("FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME", "`v.element`")],
    ["map<int,string>", { 1: "a" }, new Map([[1, "a"]])],
    ["map<string,int>", new Map([["k", 1]]), { k: 1 }],
    ["map<string,int>", new Map([[null, 1]]), fails("FIELD_NOT_NULLABLE_WITH_NAME")],
    ["struct<a:int,b:string>", [1, "x"], { a: 1, b: "x" }],
    ["struct<a:int,b:string>", [1], fails("FIELD_STRUCT_LENGTH_MISMATCH_WITH_NAME")],
    ["struct<a:int not null>", null, null],
    ["struct<a:int not null>", {}, fails("FIELD_NOT_NULLABLE_WITH_NAME", "`v.a`")],
    ["variant", 1n, WRONG],
  ])("%s given %o", (type, value, answer) => expectAnswer(() => stored(type, value), answer));

  test("an error names the first bad row", async () => {
    const rows = Array.from({ length: 20_000 }, (_, n) => [n, n >= 12_345 ? "x" : n]);
    await expectAnswer(
      () => spark.createDataFrame(rows, "a int, b int"),
      fails(WRONG.errorClass, /`b`.*'x'.*index 12345/),
    );
  });

  test("a row must be there, and be a row", async () => {
    await expectAnswer(() => spark.createDataFrame([null], "a int, b int"), fails("FIELD_NOT_NULLABLE"));
    await expectAnswer(() => spark.createDataFrame([1], "a int, b int"), fails("FIELD_DATA_TYPE_UNACCEPTABLE"));
  });

  test("without verification a wrong value is null", async () => {
    const frame = spark.createDataFrame([["x"], [1]], "n int", { verifySchema: false });
    expect(await frame.collect()).toEqual([{ n: null }, { n: 1 }]);
  });

  test("the rows are copied at once", async () => {
    const rows = [{ bytes: new Uint8Array([1]) }];
    const frame = spark.createDataFrame(rows);
    rows[0].bytes[0] = 2;
    expect(await frame.collect()).toEqual([{ bytes: new Uint8Array([1]) }]);
  });
});
