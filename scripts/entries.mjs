import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** The source of each entry point, by its name in dist/. */
export const entries = {
  index: "index",
  functions: "src/spark/functions/index",
  polars: "src/polars/index",
  types: "src/spark/types/index",
};

/** Replaces a file in one step, so that a program which is starting never reads half of it. */
export function publish(name, text) {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}
