// `flintframe sql`: statements from the arguments, a file, standard input or a prompt.

import { readFile } from "node:fs/promises";
import { text as readText } from "node:stream/consumers";
import { convert, type DataFrame } from "flintframe";
import { type Context, type OutputFlags, outputOf, UsageError } from "./context.js";
import { splitStatements, withFilesAsTables } from "./statements.js";
import { headOf, printAll, printHead } from "./table.js";

export interface SqlFlags extends OutputFlags {
  file?: string;
  table?: Record<string, string>;
  output?: string;
}

/** A terminal gets this many rows of a result, and a pipe all of them. */
const SHOWN_ROWS = 40;

export class Database {
  /** The file behind each view, by the view's name in lower case. */
  readonly #files = new Map<string, string>();

  constructor(readonly context: Context) {}

  async attach(name: string, file: string, signal: AbortSignal): Promise<void> {
    if (this.#files.get(name.toLowerCase()) === file) return;
    const frame = this.context.read([file]);
    await this.context.watch((options) => frame.schema(options), signal);
    await this.context.noteGuesses(frame, signal);
    await frame.createOrReplaceTempView(`\`${name.replaceAll("`", "``")}\``);
    this.#files.set(name.toLowerCase(), file);
  }

  /** Runs a command, or prepares a query. */
  async start(statement: string, signal: AbortSignal): Promise<DataFrame> {
    const { text, files } = withFilesAsTables(statement);
    if (new Set(files.map((file) => file.toLowerCase())).size < files.length) {
      throw new UsageError(
        "Two files in one statement have names that differ only in letter case. Name one with --table.",
      );
    }
    for (const file of files) await this.attach(file, file, signal);
    return this.context.watch(async (options) => this.context.spark.sql(text, undefined, options), signal);
  }

  async show(statement: string, signal: AbortSignal): Promise<void> {
    const frame = await this.start(statement, signal);
    if ((await frame.columns({ signal })).length === 0) return;
    if (!process.stdout.isTTY) return printAll(frame, { signal });
    await printHead(await this.context.watch((options) => headOf(frame, SHOWN_ROWS, options), signal));
  }
}

export async function sql(context: Context, given: string | undefined, flags: SqlFlags): Promise<void> {
  const { file, table = {}, output, to, compression, out, force } = flags;
  const isInteractive = given === undefined && file === undefined && process.stdin.isTTY;
  const isWriting = output !== undefined || to !== undefined;
  if (given !== undefined && file !== undefined) throw new UsageError("Give the SQL as text or with -f, not both.");
  if (isInteractive && isWriting) throw new UsageError("-o and --to need a statement, as text or with -f.");
  if (!isWriting && (compression ?? out ?? force))
    throw new UsageError("--compression, --out and --force need -o or --to.");
  const target = outputOf(output ?? "-", to);
  const database = new Database(context);
  for (const [name, source] of Object.entries(table)) await database.attach(name, source, context.signal);
  if (isInteractive) return (await import("./prompt.js")).prompt(database);

  const script =
    given ?? (file === undefined || file === "-" ? await readText(process.stdin) : await readFile(file, "utf8"));
  const { statements, rest } = splitStatements(script.replace(/^\ufeff/, ""));
  if (rest) statements.push(rest.trim());
  const last = statements.pop();
  if (last === undefined) throw new UsageError("There is no statement to run.");
  for (const statement of statements) await database[isWriting ? "start" : "show"](statement, context.signal);
  if (!isWriting) return database.show(last, context.signal);
  const frame = await database.start(last, context.signal);
  await context.watchWriting(target, (options) => convert(frame, target, { to, compression, out, force, ...options }));
}
