import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type ConvertOptions, convert } from "flintframe";
import { onTestFinished } from "vitest";
import { folderOf } from "../files/support.js";
import { repository } from "../support.js";

export type Content = string | Uint8Array;

export const command = join(repository, "dist", "cli.js");

/** Converts a file with this content, and gives the output's text, the types and the notes. */
export async function converted(content: Content, options: ConvertOptions = {}, name = "input.csv") {
  const folder = folderOf({ [name]: content });
  const output = join(folder, `output.${options.to ?? "jsonl"}`);
  const { schema, notes, rows: count } = await convert(join(folder, name), output, options);
  const text = readFileSync(output, "utf8");
  return {
    text,
    count,
    notes: notes.join("\n"),
    types: schema.fields.map(({ dataType }) => dataType.simpleString()),
    names: schema.fields.map((field) => field.name),
    get rows(): Record<string, unknown>[] {
      return text
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    },
  };
}

export interface Outcome {
  code: number | NodeJS.Signals | null;
  output: string;
  errors: string;
}

export function start(
  args: string[],
  cwd: string,
  program = [process.execPath, command],
): { child: ChildProcessWithoutNullStreams; ended: Promise<Outcome> } {
  const child = spawn(program[0], [...program.slice(1), ...args], { cwd, env: { ...process.env, TZ: "UTC" } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let [output, errors] = ["", ""];
  child.stdin.on("error", () => {});
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (errors += text));
  const ended = new Promise<Outcome>((resolve) =>
    child.on("close", (code, signal) => resolve({ code: code ?? signal, output, errors })),
  );
  return { child, ended };
}

/** Runs the command to its end. */
export function flintframe(args: string[], cwd = repository, input: Content = ""): Promise<Outcome> {
  const { child, ended } = start(args, cwd);
  child.stdin.end(input);
  return ended;
}

/** Lines numbered from zero. */
export const lines = (count: number, line: (number: number) => string): string =>
  Array.from({ length: count }, (_, number) => `${line(number)}\n`).join("");
