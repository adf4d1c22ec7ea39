import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { repository, run, temporaryFolder } from "../support.js";

declare module "vitest" {
  interface ProvidedContext {
    /** The environment of a machine with no Rust, and a folder in which the release is installed. */
    release: { env: Record<string, string>; project: string };
  }
}

export const { env, project } = inject("release");

export const tool = (path: string) => join(repository, "__test__", "deploy", "node_modules", path);

/** Runs a command with nothing of this process's environment. */
export const runAsUser = (cwd: string, ...command: string[]) =>
  run("env", ["-i", ...Object.entries(env).map((pair) => pair.join("=")), ...command], { cwd, quiet: false });

/** Crosses the boundary in every way: rows in and out, a callback, a file, Arrow, Polars and an error. */
const PROGRAM = `
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { SparkSession } from "flintframe";
import * as F from "flintframe/functions";
import * as pl from "flintframe/polars";

async function main() {
  const spark = SparkSession.builder.getOrCreate();
  const path = mkdtempSync(tmpdir() + "/program-") + "/names";
  await spark.createDataFrame([{ name: "é" }, { name: "b" }]).write.parquet(path);
  const names = spark.read.parquet(path).select(F.udf((name) => name + "!")("name").alias("name")).orderBy("name");
  const error = await names.select("nope").collect().catch((error) => error);
  const column = (await names.toArrow()).getChild("name");
  console.log(JSON.stringify([await names.collect(), [...column], error.errorClass, pl.Series([1, 2]).sum()]));
}
main();
`;

export const ANSWER = '[[{"name":"b!"},{"name":"é!"}],["b!","é!"],"UNRESOLVED_COLUMN.WITH_SUGGESTION",3]\n';

/** A folder of this test's own, with the release installed and program.mjs in it. */
export function projectWithProgram(): string {
  const folder = temporaryFolder();
  cpSync(project, folder, { recursive: true, verbatimSymlinks: true });
  writeFileSync(join(folder, "program.mjs"), PROGRAM);
  return folder;
}
