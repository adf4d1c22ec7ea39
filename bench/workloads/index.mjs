// The groups of queries, each with the files that it reads and the way to make them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { groupBys, table, windows } from "./groupby.mjs";
import * as tpch from "./tpch.mjs";

const data = path.join(import.meta.dirname, "../data");

function run(command, args) {
  const { status, error } = spawnSync(command, args, { stdio: "inherit" });
  if (status !== 0) throw new Error(`${command} failed${error ? `: ${error.message}` : ""}`);
}

function makeTpch(folder) {
  const tools = path.join(data, "venv");
  const bin = path.join(tools, process.platform === "win32" ? "Scripts" : "bin");
  run("python3", ["-m", "venv", tools]);
  run(path.join(bin, "pip"), ["install", "--quiet", "tpchgen-cli"]);
  run(path.join(bin, "tpchgen-cli"), ["parquet", "--scale-factor", "1", "--output-dir", folder]);
}

async function makeGroupBy(folder) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run("create macro draw(n, salt, most) as (1 + hash(n * 16 + salt) % most)::integer");
  await connection.run(`copy (${table}) to '${path.join(folder, "x.parquet").replaceAll("'", "''")}'`);
  connection.closeSync();
}

function dataset(name, tables, make) {
  const folder = path.join(data, name);
  return {
    files: Object.fromEntries(tables.map((table) => [table, path.join(folder, `${table}.parquet`)])),
    async prepare() {
      if (fs.existsSync(folder)) return;
      console.error(`Making the ${name} data`);
      const staging = `${folder}.partial`;
      fs.rmSync(staging, { recursive: true, force: true });
      fs.mkdirSync(staging, { recursive: true });
      await make(staging);
      fs.renameSync(staging, folder);
    },
  };
}

const groupByData = dataset("groupby", ["x"], makeGroupBy);

/** `ordered` says that each query's rows must come in the peer's order. */
export const groups = {
  tpch: { ...dataset("tpch", tpch.tables, makeTpch), queries: tpch.queries, ordered: true },
  groupby: { ...groupByData, queries: groupBys, ordered: false },
  window: { ...groupByData, queries: windows, ordered: false },
};
