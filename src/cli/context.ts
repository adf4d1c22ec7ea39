// What every command has: the shared flags, a session, a way to be stopped, and standard error.

import { createReadStream, createWriteStream, statSync } from "node:fs";
import { type ActionOptions, type DataFrame, FlintError, SparkSession } from "flintframe";
import { notesOf } from "../convert/detection.js";
import { type InputFormat, isBinary, type OutputFormat } from "../convert/format.js";
import { sessionSettings } from "../convert/settings.js";
import { ProgressBar } from "./progress.js";
import { harmless, palette } from "./terminal.js";

export interface Flags {
  memoryLimit?: string;
  threads?: number;
  conf?: Record<string, string>;
  quiet?: boolean;
  from?: InputFormat;
  schema?: string;
  in?: Record<string, string>;
}

export interface OutputFlags {
  to?: OutputFormat;
  compression?: string;
  out?: Record<string, string>;
  force?: boolean;
}

/** Ends the command with exit code 2. */
export class UsageError extends Error {}

/** The library names options as a program gives them, and the command names them as flags. */
function withFlags(message: string): string {
  return message
    .replace(/the option (force|schema)\b/g, "--$1")
    .replace(/the option (from|to)=/g, "--$1 ")
    .replace(/the option to\b/g, "--to")
    .replace(/the (output )?option (\w+=)/g, (_, out, key) => `--${out ? "out" : "in"} ${key}`)
    .replace(/(the setting )?`?flintframe\.memoryLimit`?/g, "--memory-limit");
}

function tell(label: string, message: string): void {
  process.stderr.write(`${label} ${withFlags(message).split("\n").map(harmless).join("\n")}\n`);
}

export function reportError(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  const isOurs = error instanceof FlintError || error instanceof UsageError || Object(error).syscall !== undefined;
  tell(
    palette(process.stderr).red("error:"),
    isOurs ? message : `${message}. This is a bug in flintframe; please report it.`,
  );
}

/** Whether the name is that of a pipe or a device, which can be used only from start to end. */
function isStream(path: string): boolean {
  try {
    const found = statSync(path);
    return !found.isFile() && !found.isDirectory();
  } catch {
    return false;
  }
}

/** A pipe is opened once, so that a second read of it shares the first one's copy. */
const pipes = new Map<string, NodeJS.ReadableStream>();

export function inputOf(name: string): string | NodeJS.ReadableStream {
  if (name === "-") return process.stdin;
  if (!pipes.has(name) && isStream(name)) pipes.set(name, createReadStream(name));
  return pipes.get(name) ?? name;
}

export function outputOf(name: string, to: OutputFormat | undefined): string | NodeJS.WritableStream {
  if (name !== "-" && name !== "/dev/stdout") return isStream(name) ? createWriteStream(name) : name;
  if (process.stdout.isTTY && to && isBinary(to)) {
    throw new UsageError(`${to} is not text, so it is not written to a terminal. Name a file, or use a pipe.`);
  }
  return process.stdout;
}

export class Context {
  #spark: SparkSession | undefined;

  constructor(
    readonly flags: Flags,
    readonly signal: AbortSignal,
  ) {}

  get spark(): SparkSession {
    this.#spark ??= SparkSession.builder.config(sessionSettings(this.flags)).getOrCreate();
    return this.#spark;
  }

  read(names: readonly string[], options: object = {}): DataFrame {
    const { from, schema } = this.flags;
    return this.spark.read.auto(names.map(inputOf), { ...options, from, ...this.flags.in, schema });
  }

  note(notes: readonly string[]): void {
    if (!this.flags.quiet) for (const note of notes) tell(palette(process.stderr).dim("note:"), note);
  }

  async noteGuesses(frame: DataFrame, signal = this.signal): Promise<void> {
    if (!this.flags.quiet) this.note(await notesOf(frame, { signal }));
  }

  /** Runs work that prints nothing, under a progress bar if someone is watching. */
  async watch<T>(work: (options: ActionOptions) => Promise<T>, signal = this.signal): Promise<T> {
    const isWatched = process.stderr.isTTY && !this.flags.quiet && process.env.TERM !== "dumb";
    const bar = isWatched ? new ProgressBar() : undefined;
    try {
      return await work({ signal, onProgress: bar?.update });
    } finally {
      bar?.close();
    }
  }

  /** As `watch`, but with no bar where it would be drawn among the data. */
  watchWriting<T>(output: unknown, work: (options: ActionOptions) => Promise<T>): Promise<T> {
    return output === process.stdout && process.stdout.isTTY ? work({ signal: this.signal }) : this.watch(work);
  }
}
