// The peers from PyPI, for `--python`. PySpark needs Java, and its peak memory leaves out the JVM's.
import { spawn } from "node:child_process";
import path from "node:path";
import readline from "node:readline";
import { pipInstall } from "./data.mjs";

/** `BENCH_PYTHON` names one that has the packages already. */
export const pythonWith = (...packages) => process.env.BENCH_PYTHON ?? path.join(pipInstall(...packages), "python");

const engine = (name) => async (files) => {
  const python = pythonWith(name, "pyarrow");
  const script = path.join(import.meta.dirname, "python.py");
  const child = spawn(python, [script, name, JSON.stringify(files)], { stdio: ["pipe", "pipe", "ignore"] });
  const lines = readline.createInterface(child.stdout)[Symbol.asyncIterator]();
  const answer = async () => JSON.parse((await lines.next()).value ?? '{"failure": "Python ended"}');
  let last = await answer();
  return {
    async run(sql) {
      if (child.exitCode === null) child.stdin.write(`${JSON.stringify(sql)}\n`);
      const { failure, ...rest } = await answer();
      if (failure) throw new Error(failure);
      last = rest;
    },
    peakBytes: () => last.peakBytes,
  };
};

export const pythonEngines = {
  "py-duckdb": engine("duckdb"),
  "py-polars": engine("polars"),
  pyspark: engine("pyspark"),
};
