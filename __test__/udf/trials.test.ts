// Functions that misbehave, and functions in a server.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { type DataFrame, FlintError } from "flintframe";
import * as F from "flintframe/functions";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, runScript, spark, temporaryFolder, testSession } from "../support.js";

type Work = () => unknown;
type Use = (work: Work, options?: { signal: AbortSignal }) => Promise<unknown>;

const three = spark.range(3);
const frames: Record<string, (work: () => never) => DataFrame> = {
  udf: (work) => three.select(F.udf(work, "int")()),
  arrow_udf: (work) => three.select(F.arrow_udf(work, "int")()),
  udtf: (work) => F.udtf(work, "n int")(),
  map: (work) => three.map(work, "int"),
  flatMap: (work) => three.flatMap(work, "int"),
  mapPartitions: (work) => three.mapPartitions(work, "int"),
  mapInArrow: (work) => three.mapInArrow(work, "n int"),
  applyInArrow: (work) => three.groupBy("id").applyInArrow(work, "n int"),
};
const uses: [string, Use][] = [
  ...Object.entries(frames).map(([name, make]): [string, Use] => [
    name,
    (work, options) => make(work as () => never).collect(options),
  ]),
  ["map with no schema", (work, options) => three.map(work).collect(options)],
  ["foreach", (work, options) => three.foreach(work, options)],
  ["foreachPartition", (work, options) => three.foreachPartition(work, options)],
  ["rdd.map", (work, options) => three.rdd.map(work).collect(options)],
  ["rdd.map, then toDF", (work, options) => three.rdd.map(work).toDF("int").collect(options)],
];

const failureOf = (action: Promise<unknown>) =>
  action.then(
    () => expect.unreachable("The action did not fail"),
    (error: FlintError) => error,
  );

describe.each(uses)("%s", (_, use) => {
  const cause = new RangeError("no luck");

  test.each<[string, Work]>([
    [
      "throws",
      function culprit() {
        throw cause;
      },
    ],
    [
      "rejects",
      function culprit() {
        return Promise.reject(cause);
      },
    ],
  ])("a function that %s fails the action by name, and the session goes on", async (_, work) => {
    const error = await failureOf(use(work));
    expect(error).toBeInstanceOf(FlintError);
    expect(error.errorClass).toBe("FAILED_EXECUTE_UDF");
    expect(error.message).toMatch(/`culprit\d*` failed: no luck/);
    expect(error.cause).toBe(cause);
    expect(await three.count()).toBe(3);
  });

  test("an abort does not wait for a pending function", async () => {
    const controller = new AbortController();
    const forEver = () => new Promise(() => controller.abort(cause));
    expect(await failureOf(use(forEver, controller))).toBe(cause);
  });
});

test.each(Object.entries(frames))("%s refuses a result of the wrong type", async (_, make) => {
  const error = await failureOf(
    make(function culprit() {
      return ["text", "text", "text"] as never;
    }).collect(),
  );
  expect(error.message).toMatch(/`culprit\d*` gave a result that does not fit/);
  expect(error.cause).toBeInstanceOf(FlintError);
});

test.each([
  [1.5, "int"],
  [2 ** 31, "int"],
  [128, "tinyint"],
  [Number.NaN, "long"],
  [2 ** 63, "long"],
  ["1", "double"],
  [1, "boolean"],
  [{}, "string"],
  ["2021-02-30", "date"],
] as [unknown, string][])("%s is not taken for a %s", (value, type) =>
  expectAnswer(
    spark
      .range(1000)
      .select(F.udf(() => value, type)())
      .collect(),
    fails("FAILED_EXECUTE_UDF"),
  ),
);

test("anything may be thrown", async () => {
  const error = await failureOf(three.select(F.udf(() => Promise.reject(null))()).collect());
  expect(error).toMatchObject({ errorClass: "FAILED_EXECUTE_UDF", cause: null });
});

test("an error of a function's input is not blamed on it", async () => {
  const broken = spark.range(100_000).selectExpr("1 div (99999 - id)");
  await expectAnswer(broken.mapPartitions((rows) => [[...rows].length], "int").collect(), fails("DIVIDE_BY_ZERO"));
});

test("no call begins after one has failed", async () => {
  let calls = 0;
  const failing = F.udf(() => Promise.reject(new Error(`call ${++calls}`)), "int", { concurrency: 2 });
  await failureOf(spark.range(1000).select(failing()).collect());
  await three.count();
  expect(calls).toBe(2);
});

test("a failed write leaves nothing", async () => {
  const path = join(temporaryFolder(), "out");
  const failing = F.udf((id: number) => (id < 50_000 ? id : Promise.reject(new Error("late"))), "long");
  await expectAnswer(
    spark.range(60_000).select(failing("id").alias("id")).write.parquet(path),
    fails("FAILED_EXECUTE_UDF"),
  );
  expect(existsSync(path)).toBe(false);
});

describe("a function that runs a query itself", () => {
  const single = testSession({ "spark.master": "local[1]" });
  const inner = F.udf((id: number) => id + 1, "long");
  const sumUpTo = F.udf(async (end: number) => {
    const [[sum]] = await single
      .range(end)
      .agg(F.sum(inner("id")))
      .collect({ rows: "array" });
    return Number(sum);
  }, "long");
  const sums = single.range(1, 4).select(sumUpTo("id").alias("sum"));
  const answer = [{ sum: 1 }, { sum: 3 }, { sum: 6 }];

  test("needs no second thread", () => expectAnswer(sums.collect(), answer));

  test("does not wait for the command that waits for it", async () => {
    await sums.write.saveAsTable("sums");
    expect(await single.table("sums").orderBy("sum").collect()).toEqual(answer);
    await sums.map((row) => row, "sum long").write.saveAsTable("mapped");
    expect(await single.table("mapped").orderBy("sum").collect()).toEqual(answer);
  });

  test("a hundred times at once", async () => {
    expect(await Promise.all(Array.from({ length: 100 }, () => sums.collect()))).toEqual(Array(100).fill(answer));
  });
});

test("the event loop turns while a cheap function runs without end", async () => {
  for (const endless of [
    spark.range(1e15).filter(F.udf((id: number) => id < 0, "boolean")("id")),
    spark.range(1e15).mapPartitions((rows) => rows, "id long"),
  ]) {
    await expect(endless.count({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: "TimeoutError" });
  }
});

test("a plain loop over a partition does not wait for a stream that needs the event loop", async () => {
  async function* lines() {
    for (let line = 0; line < 3; line++)
      yield await new Promise((resolve) => setTimeout(resolve, 5, `${line}\n`.repeat(20_000)));
  }
  const counts = spark.read
    .csv(Readable.from(lines()), { schema: "n int" })
    .mapPartitions((rows) => [[...rows].length], "int");
  expect(await counts.agg(F.sum("value").alias("rows")).first()).toEqual({ rows: 60_000 });
});

test("interrupting the session ends an action whose function is pending", async () => {
  for (const act of [
    (frame: DataFrame, work: () => Promise<never>) => frame.select(F.udf(work)()).collect(),
    (frame: DataFrame, work: () => Promise<never>) => frame.foreach(work),
  ]) {
    const session = spark.newSession();
    const pending = () => new Promise<never>(() => session.interruptAll());
    await expectAnswer(act(session.range(1), pending), fails("OPERATION_CANCELED"));
  }
});

describe("a script", () => {
  const start = "const spark = SparkSession.builder.getOrCreate();";

  test("exits by itself, with functions registered and a result half read", async () => {
    const script = `${start}
      const next = spark.udf.register("next", (id) => id + 1, "long");
      const rows = spark.range(1e12).select(next("id").alias("id")).toLocalIterator();
      console.log(JSON.stringify((await rows.next()).value));`;
    expect(await runScript(script)).toEqual({ id: 1 });
  });

  test("frees a function with its frame, but not while a view has it", async () => {
    const script = `${start}
      async function use(view) {
        const big = { frame: spark.range(1).select(F.udf(() => big.text)().alias("text")), text: "kept" };
        await (view ? big.frame.createTempView(view) : big.frame.collect());
        return new WeakRef(big);
      }
      const [dropped] = [await use(), await use("kept")];
      for (let round = 0; round < 200 && dropped.deref(); round++) {
        await spark.range(1).count();
        await new Promise(setImmediate);
        gc();
      }
      console.log(JSON.stringify([dropped.deref() === undefined, await spark.table("kept").first()]));`;
    expect(await runScript(script, { flags: ["--expose-gc"] })).toEqual([true, { text: "kept" }]);
  });

  test("survives a worker that ends while its function is pending", async () => {
    const worker = `const { SparkSession } = require("flintframe"); const F = require("flintframe/functions"); ${start}
      const pending = () => new Promise(() => require("node:worker_threads").parentPort.postMessage(0));
      spark.range(1e9).select(F.udf(pending)()).collect();`;
    const script = `${start}
      const { Worker } = await import("node:worker_threads");
      const worker = new Worker(${JSON.stringify(worker)}, { eval: true, execArgv: [] });
      await new Promise((resolve) => worker.once("message", resolve));
      await worker.terminate();
      console.log(await spark.range(5).filter(F.udf((id) => id > 0, "boolean")("id")).count());`;
    expect(await runScript(script)).toBe(4);
  });

  test("needs no code made from text", async () => {
    const script = `${start}
      const total = F.sum(F.udf((id) => (id % 2 ? id : null), "long")("id")).alias("total");
      console.log((await spark.range(10000).agg(total).first()).total);`;
    expect(await runScript(script, { flags: ["--disallow-code-generation-from-strings"] })).toBe(25_000_000);
  });

  test("passes more rows through mapPartitions than its heap could hold", async () => {
    const script = `${start}
      const frame = spark.range(0, 3e6, 1, 1).mapPartitions(function* (rows) { yield* rows; }, "id long");
      console.log(await frame.count());`;
    expect(await runScript(script, { flags: ["--max-old-space-size=32"] })).toBe(3e6);
  });
});
