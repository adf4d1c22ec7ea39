import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { DataFrame } from "flintframe";
import { temporaryFolder } from "../support.js";

type Content = string | Uint8Array;

/** A temporary folder that holds these files. */
export function folderOf(files: Record<string, Content>): string {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileOf(content: Content, name = "data"): string {
  return join(folderOf({ [name]: content }), name);
}

/** A path in a temporary folder at which nothing exists yet. */
export function freePath(name = "out"): string {
  return join(temporaryFolder(), name);
}

export function arrays(frame: DataFrame<unknown>): Promise<unknown[][]> {
  return frame.collect({ rows: "array", timestamp: "string" });
}

/** The frame's columns as DDL, and its rows. */
export async function typedRows(frame: DataFrame<unknown>): Promise<[string, unknown[][]]> {
  return [(await frame.dtypes()).map((column) => column.join(" ")).join(", "), await arrays(frame)];
}

/** What a folder holds besides markers, by name. */
export function parts(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !name.startsWith("_"))
    .sort();
}

export function textOfParts(folder: string, encoding: BufferEncoding = "utf8"): string {
  return parts(folder)
    .map((name) => readFileSync(join(folder, name), encoding))
    .join("");
}

/** CSV of `count` rows: each has its number, and enough text to make the whole a few megabytes. */
export function numberedCsv(count: number): string {
  return Array.from({ length: count }, (_, row) => `${row},the text of the row that has the number ${row}\n`).join("");
}

/** Whether the first column counts from zero in order, and how far. */
export async function countInOrder(frame: DataFrame<unknown>): Promise<number | "out of order"> {
  const [first] = await frame.columns();
  const rows = await frame.selectExpr(`int(\`${first}\`)`).collect({ rows: "array" });
  return rows.every(([value], place) => value === place) ? rows.length : "out of order";
}
