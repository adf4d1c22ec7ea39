// JavaScript functions inside a query, beside the plain loops that do the same work and beside PySpark.
import { spawn } from "node:child_process";
import path from "node:path";
import readline from "node:readline";
import { load, openSpark } from "./engines.mjs";
import { pythonWith } from "./python.mjs";

const ROWS = Number(process.env.UDF_ROWS ?? 10_000_000);
const GROUPS = ROWS / 100;
const ROWS_IN_A_GROUP = 10;

const scale = (x) => x * 1.5 + 1;
const shout = (text) => `${text.toUpperCase()}!`;
const spread = (values) => Math.max(...values) - Math.min(...values);
const valueAt = (id) => (id * 7) % 1000;

/** Each query computes its whole result. The answer that is compared is one number that depends on all of it. */
const engine = (queries, checksums) => ({
  run: (name) => queries[name](),
  async *rows(name) {
    yield [await checksums[name](await queries[name]())];
  },
});

function sum(numbers) {
  let total = 0;
  for (const number of numbers) total += number;
  return total;
}

async function flintframe() {
  const F = load("flintframe/functions");
  const spark = await openSpark();
  const numbers = spark.range(ROWS).selectExpr("cast(id as double) as x").cache();
  const strings = spark.range(ROWS).selectExpr("concat('item ', id) as text").cache();
  const grouped = spark
    .range(GROUPS * ROWS_IN_A_GROUP)
    .selectExpr(`id % ${GROUPS} as key`, "cast(id * 7 % 1000 as double) as value")
    .cache();
  for (const frame of [numbers, strings, grouped]) await frame.count();
  const perGroup = (key, table) => [[key[0], spread(table.getChild("value").toArray())]];
  return engine(
    {
      numeric: () => numbers.select(F.udf(scale, "double")("x")).toArrow(),
      string: () => strings.select(F.udf(shout)("text")).toArrow(),
      groups: () => grouped.groupBy("key").applyInArrow(perGroup, "key long, spread double").toArrow(),
    },
    {
      numeric: (table) => sum(table.getChildAt(0)),
      string: (table) =>
        sum(table.getChildAt(0).data.map((data) => data.valueOffsets[data.length] - data.valueOffsets[0])),
      groups: (table) => sum(table.getChildAt(1)),
    },
  );
}

/** A loop over a typed array that stores its results, and one that decodes, calls and encodes each string. */
function loop() {
  const numbers = Float64Array.from({ length: ROWS }, (_, id) => id);
  const bytes = Buffer.alloc(ROWS * 16);
  const offsets = new Int32Array(ROWS + 1);
  for (let id = 0; id < ROWS; id++) offsets[id + 1] = offsets[id] + bytes.write(`item ${id}`, offsets[id]);
  return engine(
    {
      numeric() {
        const results = new Float64Array(numbers.length);
        for (let row = 0; row < numbers.length; row++) results[row] = scale(numbers[row]);
        return results;
      },
      string() {
        const written = Buffer.allocUnsafe(bytes.length);
        const ends = new Int32Array(ROWS + 1);
        for (let row = 0; row < ROWS; row++) {
          ends[row + 1] =
            ends[row] + written.write(shout(bytes.toString("utf8", offsets[row], offsets[row + 1])), ends[row]);
        }
        return ends;
      },
      groups() {
        const groups = new Map();
        for (let id = 0; id < GROUPS * ROWS_IN_A_GROUP; id++) {
          const key = id % GROUPS;
          (groups.get(key) ?? groups.set(key, []).get(key)).push(valueAt(id));
        }
        return Array.from(groups.values(), spread);
      },
    },
    { numeric: sum, string: (ends) => ends[ROWS], groups: sum },
  );
}

/** It needs Java. */
async function pyspark() {
  const args = [path.join(import.meta.dirname, "udf.py"), String(ROWS)];
  const python = pythonWith("pyspark", "pandas", "pyarrow");
  const child = spawn(python, args, {
    env: { ...process.env, PYSPARK_PYTHON: python },
    stdio: ["pipe", "pipe", "ignore"],
  });
  const lines = readline.createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const reply = async () => {
    if ((await lines.next()).done) throw new Error("PySpark ended");
  };
  await reply();
  return {
    run(name) {
      child.stdin.write(`${name}\n`);
      return reply();
    },
  };
}

export const udf = {
  files: {},
  prepare() {},
  queries: { numeric: "numeric", string: "string", groups: "groups" },
  engines: { flintframe, loop, pyspark },
};
