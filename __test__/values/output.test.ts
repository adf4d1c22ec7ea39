import * as F from "flintframe/functions";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, runScript, spark, testExpressions, testSession } from "../support.js";
import { EVERY_TYPE_ROWS, EVERY_TYPE_SCHEMA } from "./every-type.js";

describe("each type's form", () => {
  testExpressions([
    ["cast(-12.3 as decimal(10,2))", "-12.30"],
    ["cast(-0.001 as decimal(3,3))", "-0.001"],
    ["cast(0 as decimal(38,0))", "0"],
    ["array(cast(-12.34 as decimal(10,2)), null)", ["-12.34", null]],
    ["named_struct('m', cast(-12.34 as decimal(10,2)))", { m: "-12.34" }],
    ["date '0001-01-01' - 367", "-000001-12-31"],
    ["date '9999-12-31' + 1", "+010000-01-01"],
    ["date_from_unix_date(2147483647)", "+5881580-07-11"],
    ["timestamp '1969-12-31 23:59:59.999999'", "1969-12-31T23:59:59.999999Z"],
    ["timestamp_ntz '2020-01-31 08:00:00.1'", "2020-01-31T08:00:00.100000"],
    ["interval '-1-2' year to month", "-P1Y2M"],
    ["interval '0' day", "PT0S"],
    ["interval '-1' day", "-P1D"],
    ["interval '25:00:00.000001' hour to second", "P1DT1H0.000001S"],
    ["make_interval(0, 1, 0, -2, 30)", "P1M-1DT6H"],
    ["map(1, 'a')", new Map([[1, "a"]])],
    ["named_struct('a', 1, 'a', 2)", { a: 1, "a:1": 2 }],
    ["struct()", {}],
    [`parse_json('{"a": [1, null, "é"]}')`, { a: [1, null, "é"] }],
  ]);

  test("every type comes out as it went in", async () => {
    expect(await spark.createDataFrame(EVERY_TYPE_ROWS, EVERY_TYPE_SCHEMA).collect()).toEqual(EVERY_TYPE_ROWS);
  });

  test("a slice that starts inside a byte of the bitmaps has the right rows", async () => {
    const rows = Array.from({ length: 40 }, (_, row) => EVERY_TYPE_ROWS[row % 3]);
    const slice = spark.createDataFrame(rows, EVERY_TYPE_SCHEMA).offset(11).limit(20);
    expect(await slice.collect()).toEqual(rows.slice(11, 31));
  });

  test("a Date is the millisecond in which the instant lies", async () => {
    const frame = spark.sql("select timestamp_micros(m) as at from values (-1L), (999L), (9007199254740999L) t(m)");
    expect((await frame.collect()).map(({ at }) => Number(at))).toEqual([-1, 0, 9007199254740]);
  });

  test("an instant that no Date can hold is refused", () =>
    expectAnswer(spark.sql("select timestamp_micros(9e18::bigint)").collect(), fails("VALUE_OUT_OF_BOUNDS", "string")));

  test("strings are right on both sides of the size at which they stop sharing memory", async () => {
    for (const repeats of [10, 3_000_000]) {
      const values = ["\ufeffbom", "é😀".repeat(repeats), null, "", "plain"];
      expect((await spark.createDataFrame(values, "string").collect({ rows: "array" })).flat()).toEqual(values);
    }
  });

  test("changing a binary value leaves the frame's own alone", async () => {
    const frame = spark.createDataFrame([{ bytes: new Uint8Array([1, 2]) }]);
    (await frame.collect())[0].bytes.fill(0);
    expect(await frame.collect()).toEqual([{ bytes: new Uint8Array([1, 2]) }]);
  });
});

describe("longs", () => {
  const big = spark.sql("select 9007199254740993 as n");

  test("counts are numbers, so rows go through JSON.stringify", async () => {
    const counts = spark
      .createDataFrame([{ k: "a" }, { k: "a" }])
      .groupBy("k")
      .count();
    expect(JSON.stringify(await counts.collect())).toBe('[{"k":"a","count":2}]');
  });

  test("one past 2^53 is refused, naming the option that gives it", async () => {
    await expectAnswer(
      big.collect(),
      fails("UNSAFE_INTEGER", /9007199254740993 in the column `n`.*\{long: "bigint"\}/),
    );
    await expectAnswer(spark.sql("select array(-9007199254740992)").collect(), fails("UNSAFE_INTEGER"));
    expect(await big.collect({ long: "bigint" })).toEqual([{ n: 9007199254740993n }]);
  });

  test("one that lies under a null is not refused", async () => {
    const rows = [
      { keep: false, s: { n: 2n ** 60n }, xs: [2n ** 60n] },
      { keep: true, s: { n: 1n }, xs: [2n] },
    ];
    const masked = spark.createDataFrame(rows).selectExpr("if(keep, s, null)", "if(keep, xs, null)");
    expect(await masked.collect({ rows: "array" })).toEqual([
      [null, null],
      [{ n: 1 }, [2]],
    ]);
  });
});

describe("options", () => {
  const query = "select 1L as n, 0.10 as m, 12345678901234567890.5 as w, timestamp '2020-01-31 08:00:00.123456' as at";
  const configured = testSession({
    "flintframe.values.long": "bigint",
    "flintframe.values.decimal": "number",
    "flintframe.values.timestamp": "string",
  });

  test("the session's settings are the defaults, and an action overrides them", async () => {
    expect(await configured.sql(query).first()).toEqual({
      n: 1n,
      m: 0.1,
      w: 12345678901234567000,
      at: "2020-01-31T08:00:00.123456Z",
    });
    expect(await configured.sql(query).first({ long: "number", decimal: "string", timestamp: "date" })).toEqual(
      await spark.sql(query).first(),
    );
  });

  test("an unknown choice is refused", () =>
    expectAnswer(spark.range(1).collect({ long: "string" as "bigint" }), fails("VALUE_NOT_ALLOWED", "`long`")));
});

describe("rows", () => {
  const awkward = ["__proto__", "constructor", 'quo"te\\', "line\nbreak", "}); boom(({", ""];

  // The larger size is assembled by generated code.
  test.each([1, 5000])("any name is an ordinary key, in %i rows", async (count) => {
    const frame = spark.range(count).select(...awkward.map((name, place) => F.lit(place).alias(name)));
    const row = (await frame.collect())[count - 1];
    expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
    expect(Object.entries(row)).toEqual(awkward.map((name, place) => [name, place]));
  });

  test("a map's key `__proto__` is an ordinary key", async () => {
    const [[map]] = await spark.sql("select map('__proto__', array(1))").collect({ rows: "array" });
    expect(Object.entries(map as object)).toEqual([["__proto__", [1]]]);
  });

  test("repeated names all survive", async () => {
    const frame = spark.sql("select 1 as a, 'x' as a, true as `a:1`, 2.5d as a");
    expect(await frame.collect()).toEqual([{ a: 1, "a:2": "x", "a:1": true, "a:3": 2.5 }]);
    expect(await frame.collect({ rows: "array" })).toEqual([[1, "x", true, 2.5]]);
  });

  test("a frame of no columns has empty rows", async () => {
    expect(await spark.range(2).select().collect()).toEqual([{}, {}]);
  });

  test("a wide frame keeps its rows in order", async () => {
    const columns = Array.from({ length: 1200 }, (_, place) => F.col("id").plus(place).alias(`c${place}`));
    const rows = await spark.range(300).select(columns).collect({ rows: "array" });
    expect(rows.map((row) => row[1199])).toEqual(rows.map((_, row) => row + 1199));
    expect(rows).toHaveLength(300);
  });

  test("a runtime that forbids generated code gives the same rows", async () => {
    const script = `const rows = await SparkSession.builder.create().range(5000).toDF("__proto__").collect();
      console.log(JSON.stringify([rows.length, Object.entries(rows[4999])]));`;
    const flags = ["--disallow-code-generation-from-strings"];
    expect(await runScript(script, { flags })).toEqual([5000, [["__proto__", 4999]]]);
  });

  test("withColumn replaces a column whose name differs only in case", async () => {
    const frame = spark.createDataFrame([{ City: "Oslo", n: 1 }]).withColumn("city", F.lit("Lima"));
    expect(await frame.collect()).toEqual([{ city: "Lima", n: 1 }]);
  });
});

test("the machine's time zone is the default, and the session's decides", async () => {
  const script = `const spark = SparkSession.builder.create();
    const noon = async () => (await spark.sql("select make_timestamp(2020, 1, 31, 12, 0, 0) as at").first()).at;
    const inTokyo = await noon();
    spark.conf.set("spark.sql.session.timeZone", "Europe/Paris");
    console.log(JSON.stringify([inTokyo, await noon()]));`;
  expect(await runScript(script, { env: { TZ: "Asia/Tokyo" } })).toEqual([
    "2020-01-31T03:00:00.000Z",
    "2020-01-31T11:00:00.000Z",
  ]);
});
