// The commands that take files: convert, show, schema and describe.

import { convert as convertFiles } from "flintframe";
import { sampleFirst } from "../convert/detection.js";
import { type Context, type Flags, inputOf, type OutputFlags, outputOf, UsageError } from "./context.js";
import { headOf, printHead } from "./table.js";
import { counted, harmless, print, widthOf } from "./terminal.js";

export interface ConvertFlags extends Flags, OutputFlags {
  select?: string[];
  where?: string;
  limit?: number;
  partitionBy?: string[];
}

export async function convert(context: Context, paths: string[], flags: ConvertFlags): Promise<void> {
  if (paths.length < 2) throw new UsageError("convert needs an input and an output. Standard input or output is -.");
  const [inputs, name] = [paths.slice(0, -1), paths[paths.length - 1]];
  const output = outputOf(name, flags.to);
  const { rows, notes } = await context.watchWriting(output, (options) =>
    convertFiles(inputs.map(inputOf), output, { ...flags, ...options }),
  );
  context.note(notes);
  if (typeof output === "string" && process.stderr.isTTY && !flags.quiet) {
    process.stderr.write(`Wrote ${counted(rows, "row")} to ${harmless(name)}\n`);
  }
}

export async function show(context: Context, inputs: string[], { rows }: { rows: number }): Promise<void> {
  const attempt = async (inference: object) => {
    const frame = context.read(inputs, inference);
    return { frame, head: await context.watch((options) => headOf(frame, rows, options)) };
  };
  const { frame, head } = await sampleFirst(attempt);
  await printHead(head);
  await context.noteGuesses(frame);
}

export async function schema(context: Context, inputs: string[], { json }: { json?: boolean }): Promise<void> {
  const frame = context.read(inputs);
  const found = await context.watch((options) => frame.schema(options));
  const names = found.fields.map(({ name }) => harmless(name));
  const widest = names.reduce((most, name) => Math.max(most, widthOf(name)), 0);
  const lines = found.fields.map(
    ({ dataType }, at) =>
      `${names[at]}${" ".repeat(widest - widthOf(names[at]))}  ${harmless(dataType.simpleString())}`,
  );
  await print(`${json ? JSON.stringify(found.jsonValue(), null, 2) : lines.join("\n")}\n`);
  await context.noteGuesses(frame);
}

export async function describe(context: Context, inputs: string[]): Promise<void> {
  const profiles = await import("./describe.js");
  const frame = context.read(inputs);
  await print(await context.watch((options) => profiles.describe(frame, options)));
  await context.noteGuesses(frame);
}
