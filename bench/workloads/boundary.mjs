// The costs outside the engine: making rows, taking rows, planning a small query, and starting up.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { dataset, quoted, runInDuckDB } from "./data.mjs";
import { load, openDuckDB, openPolars, openSpark } from "./engines.mjs";
import { makeTable } from "./groupby.mjs";

const data = dataset("boundary", ["million.parquet", "thousand.parquet"], async (folder) => {
  const million = path.join(folder, "million.parquet");
  await makeTable(million, 1_000_000);
  await runInDuckDB(`copy (from ${quoted(million)} limit 1000) to ${quoted(path.join(folder, "thousand.parquet"))}`);
});

/** An engine whose queries are the names of these functions, each of which gives rows as objects. */
const programs = (named) => ({
  run: (name) => named[name](),
  async *rows(name) {
    for (const row of await named[name]())
      yield Object.values(row).map((value) => (typeof value === "bigint" ? Number(value) : value));
  },
});

/** A million rows of ten columns from a file to objects, and the same objects into a table, which is then counted. */
export const rows = {
  ...data,
  queries: { out: "out", in: "in" },
  engines: {
    async flintframe({ million }) {
      const spark = await openSpark();
      const out = () => spark.read.parquet(million).collect();
      const objects = await out();
      return programs({ out, in: async () => [{ count: await spark.createDataFrame(objects).count() }] });
    },
    async duckdb({ million }) {
      const connection = await openDuckDB({ million });
      const read = async (sql) => (await connection.runAndReadAll(sql)).getRowObjects();
      const objects = await read("from million");
      async function append() {
        await connection.run("create or replace table copied as from million limit 0");
        const appender = await connection.createAppender("copied");
        for (const row of objects) {
          for (const text of [row.id1, row.id2, row.id3]) appender.appendVarchar(text);
          for (const whole of [row.id4, row.id5, row.id6, row.v1, row.v2]) appender.appendInteger(whole);
          appender.appendDouble(row.v3);
          appender.appendInteger(row.n);
          appender.endRow();
        }
        appender.closeSync();
        return read("select count(*) from copied");
      }
      return programs({ out: () => read("from million"), in: append });
    },
    async polars({ million }) {
      const pl = await openPolars();
      const out = () => pl.readParquet(million).toRecords();
      const objects = out();
      return programs({ out, in: () => [{ count: pl.readRecords(objects).height }] });
    },
  },
};

const thousandTimes = (query) =>
  programs({
    async small() {
      for (let round = 1; round < 1000; round++) await query();
      return query();
    },
  });

/** A filter and an aggregate on 1,000 cached rows, built anew and collected 1,000 times. */
export const small = {
  ...data,
  queries: { small: "small" },
  engines: {
    async flintframe({ thousand }) {
      const F = load("flintframe/functions");
      const frame = (await openSpark()).read.parquet(thousand).cache();
      await frame.count();
      return thousandTimes(() => frame.filter(F.col("v2").gt(5)).groupBy("v1").agg(F.sum("v3")).collect());
    },
    async duckdb({ thousand }) {
      const connection = await openDuckDB({ thousand });
      await connection.run("create table cached as from thousand");
      const sql = "select v1, sum(v3) from cached where v2 > 5 group by v1";
      return thousandTimes(async () => (await connection.runAndReadAll(sql)).getRowObjects());
    },
    async polars({ thousand }) {
      const pl = await openPolars();
      const frame = pl.readParquet(thousand);
      return thousandTimes(() =>
        frame.lazy().filter(pl.col("v2").gt(5)).groupBy("v1").agg(pl.col("v3").sum()).collectSync().toRecords(),
      );
    },
  },
};

/** An engine that runs a CommonJS script, which prints the sum of a column, in a new process. */
const script =
  (folder, source) =>
  ({ thousand }) => {
    const cwd = path.join(import.meta.dirname, folder);
    const numbers = (text) =>
      execFileSync(process.execPath, ["-e", text, thousand], { cwd, encoding: "utf8" }).split("\n").map(Number);
    return {
      ...programs({ start: () => [{ sum: numbers(source)[0] }] }),
      peakBytes: () =>
        1024 * numbers(`process.on("exit", () => console.log(String(process.resourceUsage().maxRSS)));${source}`)[1],
    };
  };

/** From the start of a process to its end, with one answer from a small Parquet file. */
export const start = {
  ...data,
  queries: { start: "start" },
  engines: {
    flintframe: script(
      "../..",
      `require("flintframe").SparkSession.builder.getOrCreate().read.parquet(process.argv[1])
        .selectExpr("sum(v1) as total").first().then((row) => console.log(String(row.total)))`,
    ),
    duckdb: script(
      "..",
      `require("@duckdb/node-api").DuckDBInstance.create().then((instance) => instance.connect())
        .then((connection) => connection.runAndReadAll("select sum(v1) from read_parquet(?)", [process.argv[1]]))
        .then((result) => console.log(String(result.getRows()[0][0])))`,
    ),
    polars: script(
      "..",
      `const pl = require("nodejs-polars");
      console.log(String(pl.scanParquet(process.argv[1]).select(pl.col("v1").sum()).collectSync().row(0)[0]))`,
    ),
  },
};
