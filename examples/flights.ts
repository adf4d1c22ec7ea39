// Three million US flights of 2001: a join, a group-by and a window, then the same in SQL.
import { mkdtemp, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { SparkSession, Window } from "flintframe";
import * as F from "flintframe/functions";

type Flight = { date: string; delay: number; distance: number; origin: string; destination: string };
type Airport = { iata: string; name: string; city: string; state: string };

const data = join(dirname(createRequire(import.meta.url).resolve("vega-datasets")), "..", "data");

async function timed<T>(title: string, work: () => Promise<T>): Promise<T> {
  console.log(title);
  const start = performance.now();
  const result = await work();
  console.log(`  took ${Math.round(performance.now() - start)} ms\n`);
  return result;
}

const spark = SparkSession.builder.appName("flights").getOrCreate();
const flights = spark.read.parquet<Flight>(join(data, "flights-3m.parquet"));
const airports = spark.read.csv<Airport>(join(data, "airports.csv"), { header: true, inferSchema: true });

await timed("Count the flights", async () => console.log(`  ${await flights.count()} rows`));

const departures = flights.join(airports, F.col("origin").eq(F.col("iata")));

await timed("Join and group: the states with the most departures", () =>
  departures
    .groupBy("state")
    .agg(F.count("*").alias("flights"), F.round(F.avg("delay"), 1).alias("mean_delay"))
    .orderBy(F.desc("flights"))
    .show(5),
);

const slowest = departures
  .groupBy("state", "name")
  .agg(F.count("*").alias("flights"), F.round(F.avg("delay"), 1).alias("mean_delay"))
  .filter(F.col("flights").geq(10_000))
  .withColumn("rank", F.rank().over(Window.partitionBy("state").orderBy(F.desc("mean_delay"))))
  .filter(F.col("rank").eq(1))
  .select("state", "name", "mean_delay")
  .orderBy(F.desc("mean_delay"), "name")
  .limit(5);

const rows = await timed("Window: the slowest large airport of each state", async () => {
  const found = await slowest.collect();
  for (const { state, name, mean_delay } of found) console.log(`  ${state}  ${name}: ${mean_delay} minutes`);
  return found;
});

await flights.createOrReplaceTempView("flights");
await airports.createOrReplaceTempView("airports");

await timed("The same in SQL", async () => {
  const query = spark.sql(
    `with delays as (
       select state, name, round(avg(delay), 1) as mean_delay
       from flights join airports on origin = iata
       group by state, name
       having count(*) >= :least
     )
     select * from delays
     qualify rank() over (partition by state order by mean_delay desc) = 1
     order by mean_delay desc, name
     limit 5`,
    { least: 10_000 },
  );
  console.log(`  the same rows: ${isDeepStrictEqual(await query.collect(), rows)}`);
});

const folder = await mkdtemp(join(tmpdir(), "flights-"));
try {
  const path = join(folder, "late");
  await timed("Write the late flights as Parquet", () => flights.filter(F.col("delay").gt(15)).write.parquet(path));
  await timed("Read them back, into Arrow", async () => {
    const table = await spark.read.parquet(path).toArrow();
    console.log(`  ${table.numRows} rows of ${table.numCols} columns`);
  });
} finally {
  await rm(folder, { recursive: true });
}
