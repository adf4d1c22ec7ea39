// Text to Snappy Parquet with detected types, and the start of the command.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { dataset, quoted, runInDuckDB } from "./data.mjs";
import { load, openDuckDB, openPolars } from "./engines.mjs";
import { tpchData } from "./tpch.mjs";

const data = dataset("convert", ["lineitem.csv", "orders.jsonl", "nation.csv"], async (folder) => {
  await tpchData.prepare();
  const copy = (name, format) =>
    `copy (from ${quoted(tpchData.files[path.parse(name).name])}) to ${quoted(path.join(folder, name))} (format ${format})`;
  await runInDuckDB(copy("lineitem.csv", "csv"), copy("orders.jsonl", "json"), copy("nation.csv", "csv"));
});

/** What DuckDB finds in each output. */
const CHECKS = {
  lineitem:
    "count(*), sum(l_orderkey)::bigint, sum(l_extendedprice), max(l_shipdate)::text, sum(length(l_comment))::bigint",
  orders:
    "count(*), sum(o_orderkey)::bigint, sum(o_totalprice), max(o_orderdate)::text, sum(length(o_comment))::bigint",
};

/** An engine from a function that opens it and gives its way to convert files. */
const converter = (open) => async (files) => {
  const write = await open();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "flintframe-bench-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  const output = path.join(folder, "out.parquet");
  const run = ({ table, times }) => write(Array(times).fill(files[table]), output);
  return {
    run,
    async *rows(query) {
      await run(query);
      const found = await (await openDuckDB({ output })).runAndReadAll(`select ${CHECKS[query.table]} from output`);
      yield found.getRows()[0].map((value) => (typeof value === "bigint" ? Number(value) : value));
    },
  };
};

const engines = {
  flintframe: converter(() => (inputs, output) => load("flintframe").convert(inputs, output, { force: true })),
  duckdb: converter(async () => {
    const connection = await openDuckDB();
    return (inputs, output) => {
      const reader = inputs[0].endsWith(".csv") ? "read_csv" : "read_json";
      return connection.run(
        `copy (from ${reader}([${inputs.map(quoted)}])) to ${quoted(output)} (format parquet, compression snappy)`,
      );
    };
  }),
};

const polars = converter(async () => {
  const pl = await openPolars();
  return ([input], output) => {
    const frame = input.endsWith(".csv") ? pl.scanCSV(input, { parseDates: true }) : pl.scanJson(input);
    return frame.sinkParquet(output, { compression: "snappy" })?.collect();
  };
});

/** TPC-H's `lineitem` as CSV (740 MB) and `orders` as JSON Lines (360 MB). */
export const convert = {
  ...data,
  queries: { csv: { table: "lineitem", times: 1 }, jsonl: { table: "orders", times: 1 } },
  engines: { ...engines, polars },
};

/** Ten times the CSV, to show whether peak memory stays level. */
export const convertLarge = { ...data, queries: { csv: { table: "lineitem", times: 10 } }, engines };

const node = (args) => (files) => ({ run: () => execFileSync(process.execPath, args(files)) });

/** `flintframe show` on a small CSV file, beside a Node that does nothing. */
export const show = {
  ...data,
  queries: { show: "show" },
  engines: {
    flintframe: node(({ nation }) => [path.join(import.meta.dirname, "../../dist/cli.js"), "show", nation]),
    node: node(() => ["-e", "0"]),
  },
};
