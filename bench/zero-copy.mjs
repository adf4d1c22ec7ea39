// npm run bench:zero-copy: what three `toArrow()` results of one cached 400 MB frame add to RSS.
import { openSpark } from "./workloads/engines.mjs";

const ROWS = 12_500_000;
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;

const spark = await openSpark();
const frame = spark.range(ROWS).selectExpr("id", "id / 2 as half", "lpad(id, 12, '0') as text").cache();
await frame.count();
const before = process.memoryUsage.rss();
const tables = [await frame.toArrow(), await frame.toArrow(), await frame.toArrow()];
const added = process.memoryUsage.rss() - before;

frame.unpersist();
await spark.stop();
const intact = tables.every((table) => table.get(ROWS - 1).text === String(ROWS - 1).padStart(12, "0"));
const size = tables[0].data.reduce((sum, batch) => sum + batch.byteLength, 0);
console.log(
  `Three tables of ${megabytes(size)} added ${megabytes(added)}, and are ${intact ? "intact" : "DAMAGED"} after stop().`,
);
process.exitCode = intact ? 0 : 1;
