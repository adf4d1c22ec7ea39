// node bench/udf-limits.mjs [rows]: how late timers are while functions run, and how memory moves under mapPartitions.
import { load, openSpark } from "./workloads/engines.mjs";

const F = load("flintframe/functions");
const rows = Number(process.argv[2] ?? 100_000_000);
const spark = await openSpark();

/** Runs the query beside a timer that is due every 5 ms. */
async function watch(name, frame) {
  const memory = [];
  let [last, latest] = [performance.now(), 0];
  const timer = setInterval(() => {
    latest = Math.max(latest, performance.now() - last - 5);
    memory.push(process.memoryUsage.rss() / 2 ** 20);
    last = performance.now();
  }, 5);
  const start = performance.now();
  await frame.agg(F.max("value")).collect();
  clearInterval(timer);
  const quarters = [1, 2, 3, 4].map((quarter) => memory[Math.ceil((memory.length * quarter) / 4) - 1]?.toFixed(0));
  console.log(
    `${name.padEnd(22)}${(performance.now() - start).toFixed(0).padStart(7)} ms   ` +
      `timers at most ${latest.toFixed(0).padStart(3)} ms late   RSS at each quarter ${quarters.join(", ")} MB`,
  );
}

const tenth = spark.range(rows / 10);
await watch("numeric UDF", tenth.select(F.udf((id) => id + 1, "long")("id").alias("value")));
await watch("string UDF", tenth.select(F.udf((id) => `item ${id}`)("id").alias("value")));
await watch(
  "mapPartitions",
  spark.range(rows).mapPartitions(function* (items) {
    for (const { id } of items) yield id + 1;
  }, "long"),
);
await watch(
  "async mapPartitions",
  tenth.mapPartitions(async function* (items) {
    for await (const { id } of items) yield id + 1;
  }, "long"),
);
