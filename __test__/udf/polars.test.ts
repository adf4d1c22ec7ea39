import type { FlintError } from "flintframe";
import * as pl from "flintframe/polars";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, runScript, spark } from "../support.js";

describe("applyInPolars", () => {
  const readings = spark.createDataFrame(
    [
      ["a", 1, "2020-01-31"],
      ["b", 10, null],
      ["a", 3, "2021-02-28"],
    ],
    "station string, value int, day date",
  );
  const stations = readings.groupBy("station");

  test("gives each group as a frame, and converts what comes back", async () => {
    const centred = stations.applyInPolars(
      (frame) => frame.select("day", pl.col("value").sub(pl.col("value").mean())),
      "value int, day date",
    );
    expect(await centred.orderBy("value").collect({ rows: "array" })).toEqual([
      [-1, "2020-01-31"],
      [0, null],
      [1, "2021-02-28"],
    ]);
  });

  test("pairs groups, with an empty frame for a side that lacks the key", async () => {
    const paired = stations
      .cogroup(readings.filter("value > 5").groupBy("station"))
      .applyInPolars(
        (key, left, right) => [[key[0], left.height, right.height, right.width]],
        "key string, l int, r int, w int",
      );
    expect(await paired.orderBy("key").collect({ rows: "array" })).toEqual([
      ["a", 2, 0, 3],
      ["b", 1, 1, 3],
    ]);
  });

  test("refuses other columns", () =>
    expectAnswer(
      stations.applyInPolars((frame) => frame, "value int").collect(),
      fails("FAILED_EXECUTE_UDF", "`day`"),
    ));
});

describe("functions in Polars' own calls", () => {
  const frame = pl.DataFrame({ key: ["a", "b", "a"], n: [1, 2, 3] });
  const cause = new RangeError("no luck");
  function culprit(): never {
    throw cause;
  }

  test.each<[string, () => unknown]>([
    ["mapElements", () => frame.select(pl.col("n").mapElements(culprit))],
    ["mapBatches", () => frame.select(pl.col("n").mapBatches(culprit))],
    ["mapGroups", () => frame.groupBy("key").mapGroups(culprit)],
    ["a lazy mapElements", () => frame.lazy().select(pl.col("n").mapElements(culprit)).collect()],
  ])("%s names a function that throws, and keeps its error", async (_, work) => {
    const error = (await (async () => work())().catch((thrown) => thrown)) as FlintError;
    expect([error.errorClass, error.message, error.cause]).toEqual([
      "ComputeError",
      expect.stringContaining("`culprit`"),
      cause,
    ]);
  });

  test("a lazy frame's functions do not run inside the call of collect, and stop with it", async () => {
    const seen: unknown[] = [];
    const doubled = frame.lazy().select(pl.col("n").mapElements((n: number) => seen.push(n) * 2, pl.Int64));
    const collected = doubled.collect();
    expect(seen).toEqual([]);
    expect((await collected).getColumn("n").toList()).toEqual([2, 4, 6]);

    const controller = new AbortController();
    const aborted = doubled.collect({ signal: controller.signal });
    controller.abort(cause);
    await expect(aborted).rejects.toBe(cause);
    expect(seen).toHaveLength(3);
  });

  test("may run eager calls of their own on large frames, with one thread", async () => {
    const script = `
      const pl = await import("flintframe/polars");
      const large = pl.DataFrame({ n: Array.from({ length: 70000 }, (_, n) => n) });
      const above = (least) => large.filter(pl.col("n").gt(least)).height;
      const counted = large.filter(pl.col("n").lt(2)).select(pl.col("n").mapElements(above));
      console.log(JSON.stringify(counted.getColumn("n").toList()));`;
    expect(await runScript(script, { env: { POLARS_MAX_THREADS: "1" } })).toEqual([69_999, 69_998]);
  });
});
