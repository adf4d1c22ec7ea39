// A data scientist's day, on the FAA's reports of aircraft that struck birds, 1990 to 2002.
// `npm start day` runs it. With `--json`, it prints its findings as one object in place of tables.
import { mkdtemp, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { type DataFrame, SparkSession, TaskContext, Window } from "flintframe";
import * as F from "flintframe/functions";

const require = createRequire(import.meta.url);
const data = join(dirname(require.resolve("vega-datasets")), "..", "data");
const examples = join(dirname(require.resolve("flintframe")), "..", "examples");

const asJson = process.argv.includes("--json");
const findings: Record<string, unknown[]> = {};

async function report(title: string, frame: DataFrame): Promise<void> {
  if (asJson) {
    findings[title] = await frame.collect();
  } else {
    console.log(title);
    await frame.show(5, false);
  }
}

const spark = SparkSession.builder.appName("day").getOrCreate();
const csv = { header: true, inferSchema: true };

// Load, rename and cast. Everything below starts from this frame, so it is cached.
const strikes = spark.read
  .csv(join(data, "birdstrikes.csv"), csv)
  .withColumnRenamed("Airport Name", "airport")
  .withColumnRenamed("Origin State", "state")
  .select(
    F.col("airport").cast("string").alias("airport"),
    F.col("state").cast("string").alias("state"),
    F.col("Flight Date").cast("date").alias("day"),
    F.col("Wildlife Species").cast("string").alias("species"),
    F.col("Wildlife Size").cast("string").alias("size"),
    F.col("Cost Total $").cast("long").alias("cost"),
    F.col("Speed IAS in knots").cast("double").alias("knots"),
  )
  .cache();

await report(
  "The costliest strikes",
  strikes.filter(F.col("cost").gt(0)).orderBy(F.desc("cost"), "day").select("day", "airport", "cost").limit(5),
);

// A date compares with a string.
const recent = strikes.filter(F.col("day").geq("2000-01-01"));
await report("Strikes since 2000", recent.groupBy("size").count().orderBy("size"));

// Broadcast a small table into a join.
const people = spark.read.csv(join(data, "population_engineers_hurricanes.csv"), csv).select("state", "population");
const byState = strikes.groupBy("state").agg(F.count("*").alias("strikes"));
const rates = byState
  .join(F.broadcast(people), "state")
  .withColumn("per_million", F.col("strikes").multiply(1e6).divide(F.col("population")));
await report("Strikes for each million people", rates.orderBy(F.desc("per_million")).select("state", "per_million"));

// SQL on a temporary view, with a JavaScript function in it.
const band = spark.udf.register("band", (knots: number | null) =>
  knots === null ? "unknown" : knots < 140 ? "slow" : "fast",
);
await strikes.createOrReplaceTempView("strikes");
await report(
  "Cost by speed, in SQL",
  spark.sql("select band(knots) as band, sum(cost) as cost from strikes group by 1 order by 1"),
);
await report("Strikes by speed", strikes.groupBy(band("knots").alias("band")).count().orderBy("band"));

// Out to an RDD, and back.
const kinds = strikes.rdd
  .map(({ species }) => [String(species).split(" ").at(-1)?.toLowerCase(), 1])
  .reduceByKey((left, right) => left + right)
  .toDF("kind string, strikes long");
await report("The commonest kinds of animal", kinds.orderBy(F.desc("strikes"), "kind").limit(5));

// A function for each group.
const quiet = strikes
  .select("airport", F.datediff("day", F.lit("1990-01-01")).alias("day"))
  .groupBy("airport")
  .applyInArrow((key, table) => {
    const days = Int32Array.from(table.getChild("day") ?? []).sort();
    const gaps = days.subarray(1).map((day, place) => day - days[place]);
    return [{ airport: key[0], days: Math.max(0, ...gaps) }];
  }, "airport string, days int");
await report("The longest wait between two strikes", quiet.orderBy(F.desc("days"), "airport"));

// Windows: rank, lag, a rolling mean and a running total.
const yearly = strikes.groupBy("state", F.year("day").alias("year")).agg(F.count("*").alias("strikes"));
const inTime = Window.partitionBy("state").orderBy("year");
const trend = yearly
  .withColumn("rank", F.rank().over(Window.partitionBy("year").orderBy(F.desc("strikes"))))
  .withColumn("change", F.col("strikes").minus(F.lag("strikes").over(inTime)))
  .withColumn("rolling", F.avg("strikes").over(inTime.rowsBetween(-2, Window.currentRow)))
  .withColumn("total", F.sum("strikes").over(inTime.rowsBetween(Window.unboundedPreceding, Window.currentRow)));
await report("California, year by year", trend.filter(F.col("state").eq("California")).orderBy("year"));

// Pivot with two aggregates, then undo it.
const wide = strikes
  .groupBy("state")
  .pivot("size", ["Small", "Medium", "Large"])
  .agg(F.count("cost").alias("n"), F.sum("cost").alias("cost"));
await report("A column for each size", wide.orderBy("state"));
const tall = wide.selectExpr(
  "state",
  "stack(3, 'Small', Small_n, Small_cost, 'Medium', Medium_n, Medium_cost, 'Large', Large_n, Large_cost) as (size, n, cost)",
);
await report("A row for each size again", tall.filter("n > 0").orderBy("state", "size"));

// Salt a skewed key: most reports name an unknown bird. A cluster needs this; here it only has to give the same sums.
const salted = strikes
  .groupBy("species", F.floor(F.rand(7).multiply(8)).alias("salt"))
  .agg(F.sum("cost").alias("cost"))
  .groupBy("species")
  .agg(F.sum("cost").alias("cost"));
await report("Cost by species", salted.orderBy(F.desc("cost"), "species").limit(5));

// Repartition, and look into the partitions.
const sizes = strikes.repartition(4).mapPartitions(function* (rows) {
  yield [TaskContext.get()?.partitionId(), [...rows].length];
}, "partition int, rows int");
await report("Four partitions", sizes);

// Save, and load again.
const folder = await mkdtemp(join(tmpdir(), "day-"));
try {
  const path = join(folder, "strikes");
  await strikes.write.parquet(path, { partitionBy: "size" });
  await report("Saved and reloaded", spark.read.parquet(path).groupBy("size").agg(F.sum("cost")).orderBy("size"));
} finally {
  await rm(folder, { recursive: true });
}

// Spark 4.3 wrote this folder, from the U.S. Geological Survey's list of capitals in vega-datasets.
const capitals = spark.read.parquet(join(examples, "day-data", "capitals"));
await report(
  "Whom to write to",
  byState.join(capitals, "state").orderBy(F.desc("strikes")).select("city", "strikes").limit(3),
);

if (asJson) console.log(JSON.stringify(findings));
