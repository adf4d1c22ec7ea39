// Each test runs in a Node of its own, since it is about the whole process.
import { expect, test } from "vitest";
import { runScript } from "../support.js";
import { ENDLESS } from "./endless.js";

const START = `import { setTimeout } from "node:timers/promises";
  const spark = SparkSession.builder.getOrCreate();
  const megabytes = async () => {
    for (let pass = 0; pass < 3; pass++) await setTimeout(20, globalThis.gc?.());
    return process.memoryUsage.rss() / 1e6;
  };`;

test("a script exits by itself, even with a reader and an observation left open", async () => {
  const script = `${START} import { Observation } from "flintframe";
    const observation = new Observation();
    spark.range(1).observe(observation, F.count("*"));
    observation.get;
    const rows = spark.range(1e15).toLocalIterator({ onProgress() {} })[Symbol.asyncIterator]();
    console.log(JSON.stringify((await rows.next()).value));`;
  expect(await runScript(script)).toEqual({ id: 0 });
});

test("process.exit() in mid-query is quiet", async () => {
  const script = `${START} spark.sql("${ENDLESS}").collect(); await setTimeout(100); console.log(1); process.exit(0);`;
  expect(await runScript(script)).toBe(1);
});

test("timers, files and a short query do not wait for eight endless queries", async () => {
  const script = `${START} import { readFile } from "node:fs/promises";
    const controller = new AbortController();
    const queries = Array.from({ length: 8 }, () => spark.sql("${ENDLESS}").collect({ signal: controller.signal }));
    await setTimeout(100);
    const { name } = JSON.parse(await readFile("package.json"));
    const count = await spark.range(5).count();
    controller.abort("done");
    console.log(JSON.stringify([name, count, ...new Set((await Promise.allSettled(queries)).map(({ reason }) => reason))]));`;
  expect(await runScript(script, { env: { UV_THREADPOOL_SIZE: "1" } })).toEqual(["flintframe", 5, "done"]);
});

test("the event loop turns while a large result becomes rows", async () => {
  const script = `${START} let turns = 0;
    const count = () => { turns++; setImmediate(count).unref(); };
    const frame = spark.range(1e6).cache();
    await frame.count();
    count();
    await frame.collect();
    console.log(turns);`;
  expect(await runScript(script)).toBeGreaterThan(10);
});

test("workers can query, and can be ended in mid-query", async () => {
  const script = `${START} import { once } from "node:events"; import { Worker } from "node:worker_threads";
    const source = \`const spark = require("flintframe").SparkSession.builder.getOrCreate();
      spark.createDataFrame([{ a: 1 }, { a: 2 }]).toArrow().then((table) => {
        globalThis.kept = table;
        spark.sql("${ENDLESS}").collect();
        (async () => { for await (const row of spark.range(1e15).toLocalIterator()); })();
        require("node:worker_threads").parentPort.postMessage(table.numRows);
      });\`;
    const counts = [];
    for (const wait of [0, 5, 100]) {
      const worker = new Worker(source, { eval: true, execArgv: [] });
      counts.push(...(await once(worker, "message")));
      await setTimeout(wait);
      await worker.terminate();
    }
    let busy;
    do {
      const before = process.cpuUsage();
      await setTimeout(200);
      busy = process.cpuUsage(before).user > 5000;
    } while (busy);
    console.log(JSON.stringify([...counts, await spark.range(3).count()]));`;
  expect(await runScript(script)).toEqual([2, 2, 2, 3]);
});

test("three Arrow tables of one cached 400 MB frame share its memory, and outlive it", async () => {
  const script = `${START}
    const frame = spark.range(8e6).selectExpr("id", "id / 2 as half", "if(id % 2 = 0, repeat('e', 30), repeat('o', 30)) as text").cache();
    await frame.count();
    await spark.range(1).toArrow();
    const before = await megabytes();
    const tables = [await frame.toArrow(), await frame.toArrow(), await frame.toArrow()];
    const added = (await megabytes()) - before;
    frame.unpersist();
    await spark.stop();
    tables.length = 2;
    await megabytes();
    await SparkSession.builder.create().range(8e6).selectExpr("-id", "repeat('x', 30)").toArrow();
    const last = tables.map((table) => table.get(7_999_999).toArray().join());
    console.log(JSON.stringify({ added, last, size: tables[0].data.reduce((sum, data) => sum + data.byteLength, 0) / 1e6 }));`;
  const { added, last, size } = (await runScript(script, { flags: ["--expose-gc"] })) as Record<string, unknown>;
  expect(size).toBeGreaterThan(399);
  expect(added).toBeLessThan(120);
  expect(last).toEqual(Array(2).fill(`7999999,3999999.5,${"o".repeat(30)}`));
});

// A leak would add 2,400 MB. No collection is forced: V8 has to learn of the memory by itself.
test.each([
  ["Arrow results", "await spark.range(1e6).selectExpr('id', 'id + 1', 'id + 2').toArrow()"],
  ["local frames", "await spark.createDataFrame([{ bytes }]).count()"],
])("memory levels off when %s are made and dropped", async (_, work) => {
  const script = `${START} const bytes = new Uint8Array(24e6).fill(1); let peak = 0;
    for (let round = 0; round < 100; round++) {
      ${work};
      peak = Math.max(peak, process.memoryUsage.rss() / 1e6);
    }
    console.log(peak);`;
  expect(await runScript(script)).toBeLessThan(900);
});
