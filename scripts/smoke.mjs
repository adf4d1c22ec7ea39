// The least that a binary must do on its own platform before it is published.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { convert, SparkSession } from "flintframe";
import * as F from "flintframe/functions";

const folder = mkdtempSync(join(tmpdir(), "smoke test é-"));
const [parts, text] = [join(folder, "parts"), join(folder, "all.csv.gz")];
const spark = SparkSession.builder.config("flintframe.memoryLimit", "32m").getOrCreate();

// The sort spills, and the second write replaces the first.
const numbers = spark.range(2_000_000).withColumn("key", F.col("id").mod(3)).orderBy(F.desc("id"));
for (const mode of ["error", "overwrite"]) await numbers.write.parquet(parts, { mode, partitionBy: "key" });
assert.equal((await convert(parts, text)).rows, 2_000_000);
const total = spark.read.auto(text).agg(F.max("id").alias("last"));
assert.deepEqual(await total.select(F.udf((last) => `${last}!`)("last").alias("text")).collect(), [
  { text: "1999999!" },
]);
assert.equal((await total.toArrow()).numRows, 1);

await spark.stop();
rmSync(folder, { recursive: true });
console.log(`flintframe works on ${process.platform} ${process.arch}.`);
