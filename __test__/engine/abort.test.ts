import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Progress } from "flintframe";
import { expect, test } from "vitest";
import { expectAnswer, fails, spark, temporaryFolder, testSession } from "../support.js";
import { ENDLESS } from "./endless.js";

/** Waits until this process uses next to no CPU, which it never would if a query still ran. */
async function becomesIdle(): Promise<void> {
  const busyMicros = async () => {
    const before = process.cpuUsage();
    await setTimeout(200);
    const { user, system } = process.cpuUsage(before);
    return user + system;
  };
  await expect.poll(busyMicros, { timeout: 20_000 }).toBeLessThan(5000);
}

function abortedSoon(reason: unknown): AbortSignal {
  const controller = new AbortController();
  setTimeout(100).then(() => controller.abort(reason));
  return controller.signal;
}

test("an aborted action rejects with the signal's reason, and the engine stops", async () => {
  const reason = new Error("enough");
  await expect(spark.sql(ENDLESS).collect({ signal: abortedSoon(reason) })).rejects.toBe(reason);
  await becomesIdle();
  expect(await spark.range(3).count()).toBe(3);
});

test("a signal that is already aborted starts nothing", async () => {
  await expect(spark.sql(ENDLESS).toArrow({ signal: AbortSignal.abort("early") })).rejects.toBe("early");
});

test("a job that resolving runs is stopped too", async () => {
  const pivoted = spark.sql(ENDLESS).toDF("n").groupBy().pivot("n").count();
  await expect(pivoted.collect({ signal: abortedSoon("stop") })).rejects.toBe("stop");
  await becomesIdle();
});

test("an aborted write leaves nothing behind", async () => {
  const path = join(temporaryFolder(), "out");
  await expect(
    spark
      .sql(ENDLESS)
      .toDF("n")
      .write.parquet(path, { signal: abortedSoon("stop") }),
  ).rejects.toBe("stop");
  expect(existsSync(path)).toBe(false);
});

test("leaving a loop early stops the query", async () => {
  for await (const { id } of spark.range(1e15).toLocalIterator()) if (id === 20_000) break;
  await becomesIdle();
});

test("a reader that pauses holds the engine back", async () => {
  const controller = new AbortController();
  const rows = spark.range(1e15).toLocalIterator({ signal: controller.signal })[Symbol.asyncIterator]();
  await rows.next();
  await becomesIdle();
  controller.abort("paused");
  await expect(rows.next()).rejects.toBe("paused");
});

const doomed = testSession();

test("stop() ends running queries, and refuses new ones", async () => {
  const frame = doomed.sql(ENDLESS);
  const outcome = expectAnswer(frame.collect(), fails("OPERATION_CANCELED"));
  await setTimeout(100);
  await doomed.stop();
  await outcome;
  await expectAnswer(frame.collect(), fails("NO_ACTIVE_SESSION"));
});

test("progress is reported up to the end", async () => {
  const seen: Progress[] = [];
  await spark
    .range(3e6)
    .selectExpr("sum(id)")
    .collect({ onProgress: (progress) => seen.push(progress) });
  expect(seen.every(({ done, total }) => done <= total)).toBe(true);
  expect(seen.at(-1)?.done).toBe(seen.at(-1)?.total);
  expect(seen.at(-1)?.total).toBeGreaterThan(0);
});

test("a progress callback that throws ends the action with its error", async () => {
  const reason = new Error("from the callback");
  const onProgress = () => {
    throw reason;
  };
  await expect(spark.sql(ENDLESS).collect({ onProgress })).rejects.toBe(reason);
});
