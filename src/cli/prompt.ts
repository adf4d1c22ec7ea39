// The SQL prompt.

import { readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { reportError } from "./context.js";
import type { Database } from "./sql.js";
import { splitStatements } from "./statements.js";
import { palette, print } from "./terminal.js";

const HISTORY_LENGTH = 1000;
/** Statements that may hold a secret stay out of the history file. */
const SECRET = /secret|password|token|credential|signature|[._]key\b|[?&]sig=|:\/\/[^/\s]*@/i;
const KEYWORDS =
  "select from where group order by having limit join left right full inner using distinct between union " +
  "partition over case when then else describe explain create replace temporary view table tables show count";

const HELP = `End a statement with ; to run it. A file is a table: select * from 'sales.csv';
  show tables;     lists the tables        Tab      completes a name
  describe sales;  lists a table's columns Ctrl-C   stops the query
  help             prints this             Ctrl-D   leaves, as exit does
`;

const historyFile = (): string => process.env.FLINTFRAME_HISTORY || join(homedir(), ".flintframe_history");

/** The latest first. With no home folder, or none that can be written, history lasts only for the session. */
function loadHistory(): string[] {
  try {
    return readFileSync(historyFile(), "utf8").split("\n").filter(Boolean).reverse();
  } catch {
    return [];
  }
}

function saveHistory(history: readonly string[]): void {
  const lines = history.filter((line) => !SECRET.test(line)).reverse();
  try {
    writeFileSync(historyFile(), `${lines.join("\n")}\n`, { mode: 0o600 });
  } catch {}
}

const quoted = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);

async function namesIn({ context: { spark } }: Database): Promise<string[]> {
  const tables = (await spark.catalog.listTables()).map(({ name }) => quoted(name));
  const columns = await Promise.all(
    tables.map((table) =>
      spark
        .table(table)
        .columns()
        .catch(() => []),
    ),
  );
  return [...new Set([...tables, ...columns.flat().map(quoted), ...KEYWORDS.split(" ")])];
}

function complete(line: string, names: readonly string[]): [string[], string] {
  const isQuoted = line.split("`").length % 2 === 0;
  const typed = (isQuoted ? /`[^`]*$/ : /\w*$/).exec(line)?.[0] ?? "";
  const matches = names.filter((name) => name.toLowerCase().startsWith(typed.toLowerCase()));
  return [matches.map((name) => typed + name.slice(typed.length)), typed];
}

export async function prompt(database: Database): Promise<void> {
  const { dim } = palette(process.stderr);
  let names = await namesIn(database);
  let history = loadHistory();
  let pending = "";
  let running: AbortController | undefined;
  let isClosed = false;
  const lines = createInterface({
    input: process.stdin,
    output: process.stdout,
    history,
    historySize: HISTORY_LENGTH,
    removeHistoryDuplicates: true,
    completer: (line: string) => complete(line, names),
  });
  const ask = () => {
    if (isClosed) return;
    lines.setPrompt(pending ? "...> " : "sql> ");
    lines.prompt();
  };
  lines.on("history", (changed) => {
    history = changed;
  });
  lines.on("close", () => {
    isClosed = true;
  });
  lines.on("SIGINT", () => {
    if (running) return running.abort();
    pending = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    process.stdout.write("^C\n");
    ask();
  });
  database.context.signal.addEventListener("abort", () => {
    running?.abort();
    lines.close();
  });

  async function run(statements: readonly string[]): Promise<void> {
    running = new AbortController();
    const began = Date.now();
    try {
      for (const statement of statements) await database.show(statement, running.signal);
      process.stderr.write(dim(`${((Date.now() - began) / 1000).toFixed(2)} s\n`));
    } catch (error) {
      if (running.signal.aborted) process.stderr.write(dim("Stopped.\n"));
      else reportError(error);
    }
    running = undefined;
    names = await namesIn(database);
  }

  await print(dim("End a statement with ; to run it. Type help for more.\n"));
  ask();
  for await (const line of lines) {
    if (!pending && /^\s*[.\\]?(exit|quit|q)\s*;?\s*$/i.test(line)) break;
    if (!pending && /^\s*[.\\]?(help|\?)\s*;?\s*$/i.test(line)) await print(HELP);
    else {
      const entry = `${pending}${line}\n`;
      const { statements, rest } = splitStatements(entry);
      // A statement of several lines comes back as one, unless a comment would then swallow its end.
      if (pending && !rest && !entry.includes("--")) history[0] = entry.trim().replace(/\s*\n\s*/g, " ");
      pending = rest;
      if (statements.length > 0) {
        saveHistory(history);
        await run(statements);
      }
    }
    ask();
  }
  if (isClosed) await print("\n");
  lines.close();
}
