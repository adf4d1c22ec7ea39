// Refusals that keep a conversion from destroying what it should not.

import * as fs from "node:fs";
import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { AnalysisException } from "../native/errors.js";
import type { ActionOptions } from "../native/index.js";
import type { DataFrame } from "../spark/frame/dataframe.js";

/** The file or folder that is at a location, if that is local and there is one. */
async function existing(location: string): Promise<string | undefined> {
  try {
    return await fs.promises.realpath(/^file:/i.test(location) ? fileURLToPath(location) : location);
  } catch {
    return undefined;
  }
}

export function alreadyExists(output: string): AnalysisException {
  return new AnalysisException("PATH_ALREADY_EXISTS", `${output} exists already. Replace it with the option force.`);
}

/** Fails before any input is read. Even `force` replaces a folder only if it looks like an earlier output. */
export async function checkTarget(output: string, force: boolean, isPartitioned: boolean): Promise<void> {
  const target = await existing(output);
  if (target === undefined) return;
  if ((await fs.promises.stat(target)).isDirectory()) {
    const names = await fs.promises.readdir(target);
    if (!isPartitioned || !(names.length === 0 || names.includes("_SUCCESS"))) {
      const advice = isPartitioned ? "that no earlier write made. Name a new one" : "and not a file. Name a file in it";
      throw new AnalysisException("PATH_ALREADY_EXISTS", `${output} is a folder ${advice}.`);
    }
  }
  if (!force) throw alreadyExists(output);
}

export async function refuseOwnInput(frame: DataFrame, output: string, options: ActionOptions): Promise<void> {
  const target = (await existing(output)) ?? output;
  for (const url of await frame.inputFiles(options)) {
    const file = (await existing(url)) ?? url;
    if (file === target || file.startsWith(target + sep) || file.startsWith(`${target}/`)) {
      const message = `${output} is being read, so it cannot be replaced. Write to another path.`;
      throw new AnalysisException("UNSUPPORTED_OVERWRITE.PATH", message);
    }
  }
}
