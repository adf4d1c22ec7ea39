// What `convert` and the command share in their use of `read.auto`. It needs only the public API.

import type { ActionOptions, DataFrame, FlintError } from "../../index.js";

/** What detection guessed about the files that a frame of `read.auto` reads. */
export async function notesOf(frame: DataFrame, options: ActionOptions): Promise<string[]> {
  const taken = new Set((await frame.columns(options)).map((name) => name.toLowerCase()));
  let hidden = "_metadata";
  while (taken.has(hidden)) hidden = `_${hidden}`;
  const { fields } = await frame.select(hidden).schema(options);
  return (fields[0].metadata.notes as string[] | undefined) ?? [];
}

/**
 * Does work that can be taken back: first with types from a sample, which spares a pass over the input, and again
 * with types from every value if one disagrees.
 */
export async function sampleFirst<T>(work: (options: { inferFrom: "sample" | "all" }) => Promise<T>): Promise<T> {
  try {
    return await work({ inferFrom: "sample" });
  } catch (error) {
    if ((error as FlintError | undefined)?.errorClass !== "SAMPLE_MISMATCH") throw error;
    return work({ inferFrom: "all" });
  }
}
