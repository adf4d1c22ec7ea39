import { SparkSession, Window } from "flintframe";
import * as F from "flintframe/functions";

const spark = SparkSession.builder.getOrCreate();

const sales = spark.createDataFrame([
  { city: "Oslo", product: "tea", amount: 12 },
  { city: "Oslo", product: "coffee", amount: 30 },
  { city: "Lima", product: "tea", amount: 25 },
  { city: "Lima", product: "coffee", amount: 9 },
  { city: "Oslo", product: "tea", amount: 6 },
]);

const best = sales
  .groupBy("city", "product")
  .agg(F.sum("amount").alias("total"))
  .withColumn("rank", F.rank().over(Window.partitionBy("city").orderBy(F.desc("total"))))
  .filter(F.col("rank").eq(1))
  .select("city", "product", "total")
  .orderBy("city");

async function main() {
  await best.show();
  console.log(await spark.sql`select city from ${best} where total > ${25}`.collect());
}

main();
