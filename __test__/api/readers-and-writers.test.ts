import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fails, spark, temporaryFolder } from "../support.js";
import { arrays, pets, testCalls, untyped } from "./support.js";

test("setters and the options object say the same, and the last spelling of a key wins", async () => {
  const folder = temporaryFolder();
  await pets.write.format("csv").option("SEP", "|").options({ sep: ";", header: true }).mode("overwrite").save(folder);
  const bySetters = spark.read
    .schema(await pets.schema())
    .option("header", true)
    .option("sep", ";")
    .format("csv")
    .load(folder);
  const byObject = spark.read.csv([folder], { header: true, sep: ";", inferSchema: true, quote: undefined });
  expect(await arrays(bySetters)).toEqual(await arrays(pets));
  expect(await arrays(byObject)).toEqual(await arrays(pets));
});

test("a writer takes its mode and partitions as options, and parquet takes several paths", async () => {
  const folder = temporaryFolder();
  await pets.write.parquet(folder, { mode: "append", partitionBy: "kind" });
  const parts = readdirSync(folder).filter((name) => name.startsWith("kind="));
  expect(parts.sort()).toEqual(["kind=cat", "kind=dog"]);
  const paths = parts.map((part) => join(folder, part));
  expect(await spark.read.parquet(...paths, { basePath: folder }).columns()).toEqual(["id", "name", "weight", "kind"]);
});

test("a later change to a reader leaves its frames alone", async () => {
  const reader = spark.read.option("sep", ";");
  const frame = reader.csv(spark.createDataFrame(["a;b"], "string"));
  reader.option("sep", ",");
  expect(await arrays(frame)).toEqual([["a", "b"]]);
});

test("tables are saved and added to", async () => {
  await pets.write.saveAsTable("pets");
  await pets.write.insertInto("pets");
  expect(await spark.table("pets").count()).toBe(8);
  await pets.limit(1).write.mode("overwrite").insertInto("pets");
  expect(await spark.read.table("pets").count()).toBe(1);
});

testCalls({
  "JSON from toJSON": [() => spark.read.json(pets.select("id").toJSON()).first(), { id: 1 }],
  "a schema in place of the options": [
    () => spark.read.csv("a.csv", untyped("a int")),
    fails("NOT_EXPECTED_TYPE", "{schema}"),
  ],
  "a path that is no string": [() => spark.read.json(untyped(5)), fails("NOT_EXPECTED_TYPE", "path")],
  "buckets outside a table": [
    () => pets.write.bucketBy(2, "id").parquet(temporaryFolder()),
    fails("UNSUPPORTED_FEATURE"),
  ],
  "sortBy alone": [() => pets.write.sortBy("id").saveAsTable("sorted"), fails("SORT_BY_WITHOUT_BUCKETING")],
  "an aborted write": [
    () => pets.write.csv(temporaryFolder(), { signal: AbortSignal.abort("stop") }).catch((reason) => reason),
    "stop",
  ],
});
