import * as arrow from "apache-arrow";
import * as oldArrow from "apache-arrow-old";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, run, spark } from "../support.js";
import { EVERY_TYPE_ROWS, EVERY_TYPE_SCHEMA } from "./every-type.js";

const everyType = () => spark.createDataFrame(EVERY_TYPE_ROWS, EVERY_TYPE_SCHEMA);

describe("out", () => {
  test("apache-arrow reads the values", async () => {
    const table = await everyType().toArrow();
    const values = (name: string) => [...(table.getChild(name) ?? [])];
    expect(table.constructor).toBe(arrow.Table);
    expect(values("flag")).toEqual([true, null, false]);
    expect(values("i64")).toEqual([-9007199254740991n, null, 4294967296n]);
    expect(values("text")).toEqual(EVERY_TYPE_ROWS.map((row) => row.text));
    expect(String(values("money")[0])).toBe("-1234");
    expect(values("day")[2]).toBe(Date.parse("2024-02-29"));
    expect(values("instant")[0]).toBe(-1);
    expect(values("span")[2]).toBe(-1n);
    expect(JSON.stringify(values("list"))).toBe('[[["a",null],null,[]],null,[]]');
    expect(JSON.stringify(values("named"))).toBe('[{"a":1,"b":null},null,{}]');
    expect(values("record")[0].inner.s).toBe("x");
  });

  test("every type survives Arrow's own file format", async () => {
    const table = arrow.tableFromIPC(arrow.tableToIPC(await everyType().toArrow()));
    const frame = spark.createDataFrame(table);
    expect(await frame.collect()).toEqual(EVERY_TYPE_ROWS);
  });

  test("a slice survives Arrow's own file format", async () => {
    const rows = Array.from({ length: 40 }, (_, row) => EVERY_TYPE_ROWS[row % 3]);
    const table = await spark.createDataFrame(rows, EVERY_TYPE_SCHEMA).offset(11).limit(20).toArrow();
    expect(await spark.createDataFrame(arrow.tableFromIPC(arrow.tableToIPC(table))).collect()).toEqual(
      rows.slice(11, 31),
    );
  });

  test("two columns of one name both survive, with their nullability", async () => {
    const table = await spark.sql("select 1 as a, nullif('x', 'y') as a").toArrow();
    expect(table.schema.fields.map(({ name, nullable }) => [name, nullable])).toEqual([
      ["a", false],
      ["a:1", true],
    ]);
    expect(table.get(0)?.toJSON()).toEqual({ a: 1, "a:1": "x" });
  });

  test("an empty result has its schema", async () => {
    const table = await spark.range(0).toArrow();
    expect([table.numRows, String(table.schema.fields)]).toEqual([0, "id: Int64"]);
  });

  test("batches come in order", async () => {
    let next = 0n;
    for await (const batch of spark.range(100_000).toArrowBatches()) {
      expect(batch.getChild("id")?.get(0)).toBe(next);
      next += BigInt(batch.numRows);
    }
    expect(next).toBe(100_000n);
  });

  test("under require, apache-arrow is loaded only when needed, and is the user's own copy", async () => {
    const script = `const loaded = () => Object.keys(require.cache).some((path) => path.includes("apache-arrow"));
      const frame = require("flintframe").SparkSession.builder.create().createDataFrame([{ a: 1 }]);
      frame.collect().then(async () => {
        const before = loaded();
        const table = await frame.toArrow();
        console.log(before, loaded(), table.constructor === require("apache-arrow").Table);
      });`;
    expect(await run(process.execPath, ["-e", script])).toBe("false true true\n");
  });
});

describe("in", () => {
  const tableOf = (vector: arrow.Vector) => new arrow.Table({ v: vector });
  const of = (type: arrow.DataType, ...values: unknown[]) => arrow.vectorFromArray(values, type);
  const raw = (type: arrow.DataType, data: ArrayBufferView) =>
    arrow.makeVector(arrow.makeData({ type, data, length: 1 } as never));
  const item = new arrow.Field("item", new arrow.Int32(), true);
  const longText = "longer than the twelve bytes of a view";

  test.each<[string, arrow.Vector, unknown[]]>([
    ["void", of(new arrow.Null(), null), [null]],
    ["smallint", of(new arrow.Uint8(), 255, null), [255, null]],
    ["int", of(new arrow.Uint16(), 65535), [65535]],
    ["bigint", of(new arrow.Uint32(), 4294967295), [4294967295]],
    ["decimal(20,0)", of(new arrow.Uint64(), 2n ** 64n - 1n), ["18446744073709551615"]],
    ["float", of(new arrow.Float16(), 1.5), [1.5]],
    ["decimal(5,2)", raw(new arrow.Decimal(2, 5, 256), new Uint32Array([1234, 0, 0, 0, 0, 0, 0, 0])), ["12.34"]],
    ["string", of(new arrow.LargeUtf8(), "é", null), ["é", null]],
    ["string", of(new arrow.Utf8View(), "é", null, longText), ["é", null, longText]],
    ["string", arrow.vectorFromArray(["a", null, "b", "a"]), ["a", null, "b", "a"]],
    ["binary", of(new arrow.LargeBinary(), new Uint8Array([1])), [new Uint8Array([1])]],
    ["binary", of(new arrow.FixedSizeBinary(2), new Uint8Array([1, 2]), null), [new Uint8Array([1, 2]), null]],
    ["date", raw(new arrow.DateMillisecond(), new BigInt64Array([-86_400_000n])), ["1969-12-31"]],
    ["timestamp", raw(new arrow.TimestampSecond("Asia/Tokyo"), new BigInt64Array([1n])), [new Date(1000)]],
    ["timestamp_ntz", raw(new arrow.TimestampNanosecond(), new BigInt64Array([-1n])), ["1969-12-31T23:59:59.999999"]],
    ["time(6)", raw(new arrow.TimeMillisecond(), new Int32Array([1500])), ["00:00:01.500000"]],
    ["interval day to second", raw(new arrow.DurationSecond(), new BigInt64Array([90n])), ["PT1M30S"]],
    ["interval day to second", raw(new arrow.IntervalDayTime(), new Int32Array([1, 500])), ["P1DT0.5S"]],
    [
      "array<int>",
      of(new arrow.FixedSizeList(2, item), [1, 2], [3, null]),
      [
        [1, 2],
        [3, null],
      ],
    ],
    ["array<int>", of(new arrow.LargeList(item), [1], null, []), [[1], null, []]],
  ])("%s, case %#", async (type, vector, values) => {
    const frame = spark.createDataFrame(tableOf(vector));
    expect(await frame.dtypes()).toEqual([["v", type]]);
    expect((await frame.collect({ rows: "array" })).flat()).toEqual(values);
  });

  test("a table of an older apache-arrow, sliced", async () => {
    const rows = Array.from({ length: 30 }, (_, n) => ({
      n,
      odd: n % 3 ? n % 2 === 1 : null,
      name: `row ${n}`,
      inner: { n },
    }));
    const table = oldArrow.tableFromJSON(rows);
    expect(await spark.createDataFrame(table.slice(5, 21)).collect()).toEqual(rows.slice(5, 21));
  });

  test("an older apache-arrow reads what ours writes of our output", async () => {
    const table = oldArrow.tableFromIPC(arrow.tableToIPC(await spark.sql("select 'é' as s, 1L as n").toArrow()));
    expect(table.get(0)?.toJSON()).toEqual({ s: "é", n: 1n });
  });

  test("batches, with names of their own", async () => {
    const { batches } = await spark.range(20_000).toArrow();
    const frame = spark.createDataFrame(batches, ["n"]);
    expect(await frame.selectExpr("count(n)", "sum(n)").collect({ rows: "array" })).toEqual([[20_000, 199_990_000]]);
  });

  test("nulls in a field that claims to have none stay null", async () => {
    const { data } = tableOf(of(new arrow.Int32(), 1, null));
    const batch = new arrow.RecordBatch(new arrow.Schema([new arrow.Field("v", new arrow.Int32(), false)]), data[0]);
    expect(await spark.createDataFrame(batch).filter("v is null").count()).toBe(1);
  });

  test("malformed data is refused, naming the column", async () => {
    const strings = (offsets: number[], bytes: number[]) =>
      arrow.makeVector(
        arrow.makeData({ type: new arrow.Utf8(), valueOffsets: new Int32Array(offsets), data: new Uint8Array(bytes) }),
      );
    const short = arrow.makeVector(arrow.makeData({ type: new arrow.Int32(), length: 9, data: new Int32Array(1) }));
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
    const stray = arrow.makeVector(
      arrow.makeData({ type, data: new Int8Array([5]), dictionary: strings([0, 1], [97]) }),
    );
    for (const vector of [strings([0, 99], [97]), strings([1, 0], [97]), strings([0, 1], [0xff]), short, stray]) {
      await expectAnswer(() => spark.createDataFrame(tableOf(vector)), fails("INVALID_ARROW_INPUT", "`v`"));
    }
  });

  test("unions and unlike batches are refused", async () => {
    const union = arrow.makeVector(
      arrow.makeData({ type: new arrow.SparseUnion([0], [item]), children: [of(item.type, 1).data[0]], typeIds: [0] }),
    );
    await expectAnswer(() => spark.createDataFrame(tableOf(union)), fails("UNSUPPORTED_ARROWTYPE", "`v`"));
    const unlike = [new arrow.Int32(), new arrow.Float32()].flatMap((type) => tableOf(of(type, 1)).batches);
    await expectAnswer(() => spark.createDataFrame(unlike), fails("INVALID_ARROW_INPUT", "index 1"));
  });
});
