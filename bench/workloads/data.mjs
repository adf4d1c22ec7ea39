// The files that workloads read, each made when it is first needed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "../data");

export const quoted = (file) => `'${file.replaceAll("'", "''")}'`;

export function run(command, args) {
  const { status, error } = spawnSync(command, args, { stdio: "inherit" });
  if (status !== 0) throw new Error(`${command} failed${error ? `: ${error.message}` : ""}`);
}

/** Installs packages from PyPI beside the data, and gives the folder of their commands. */
export function pipInstall(...names) {
  const tools = path.join(root, "venv");
  const bin = path.join(tools, process.platform === "win32" ? "Scripts" : "bin");
  if (!fs.existsSync(tools)) run("python3", ["-m", "venv", tools]);
  run(path.join(bin, "pip"), ["install", "--quiet", ...names]);
  return bin;
}

export async function runInDuckDB(...statements) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create()).connect();
  for (const statement of statements) await connection.run(statement);
  connection.closeSync();
}

/** `make` fills a folder with these files. `files` has their paths, by their names less the extension. */
export function dataset(name, fileNames, make) {
  const folder = path.join(root, name);
  return {
    files: Object.fromEntries(fileNames.map((file) => [path.parse(file).name, path.join(folder, file)])),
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
