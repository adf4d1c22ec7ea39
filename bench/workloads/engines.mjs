// Opening each engine with its default settings, and running SQL in it.
import { createRequire } from "node:module";
import { quoted } from "./data.mjs";
import { pythonEngines } from "./python.mjs";

/** Loads an entry point of the built package. */
export const load = createRequire(new URL("../../package.json", import.meta.url));

export async function openSpark(files = {}, threads = "*") {
  const spark = load("flintframe").SparkSession.builder.master(`local[${threads}]`).getOrCreate();
  for (const [name, file] of Object.entries(files)) await spark.read.parquet(file).createOrReplaceTempView(name);
  return spark;
}

export async function openDuckDB(files = {}) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create()).connect();
  for (const [name, file] of Object.entries(files)) {
    await connection.run(`create view ${name} as from read_parquet(${quoted(file)})`);
  }
  return connection;
}

export const openPolars = async () => (await import("nodejs-polars")).default;

function plain(value) {
  if (typeof value === "bigint") return Number(value);
  return value !== null && typeof value === "object" ? (value.toDouble?.() ?? String(value)) : value;
}

/** An engine from a function that gives each query's DataFrame. */
export const frameEngine = (frameOf) => ({
  run: (query) => frameOf(query).toArrow(),
  rows: (query) => frameOf(query).toLocalIterator({ rows: "array", decimal: "number" }),
});

async function flintframe(files, threads) {
  const spark = await openSpark(files, threads);
  return frameEngine((sql) => spark.sql(sql));
}

/** The engines of a group whose queries are SQL over its files. */
export const sqlEngines = {
  flintframe,
  async duckdb(files) {
    const connection = await openDuckDB(files);
    return {
      run: (sql) => connection.run(sql),
      async *rows(sql) {
        const result = await connection.run(sql);
        for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
          for (const row of chunk.getRows()) yield row.map(plain);
        }
      },
    };
  },
  async polars(files) {
    const pl = await openPolars();
    const frames = () => Object.fromEntries(Object.entries(files).map(([name, file]) => [name, pl.scanParquet(file)]));
    return { run: (sql) => pl.SQLContext(frames()).execute(sql).collect() };
  },
  "one-thread": (files) => flintframe(files, 1),
  ...pythonEngines,
};
