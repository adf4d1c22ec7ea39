import { createRequire } from "node:module";

const { SparkSession } = createRequire(new URL("../../package.json", import.meta.url))("flintframe");

export async function open(files, threads) {
  const spark = SparkSession.builder.master(`local[${threads ?? "*"}]`).getOrCreate();
  for (const [name, file] of Object.entries(files)) await spark.read.parquet(file).createOrReplaceTempView(name);
  return {
    run: (sql) => spark.sql(sql).toArrow(),
    async *rows(sql) {
      yield* spark.sql(sql).toLocalIterator({ rows: "array", decimal: "number" });
    },
  };
}
