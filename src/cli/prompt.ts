// The SQL prompt.

import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { reportError } from "./context.js";
import type { Database } from "./sql.js";
import { splitStatements } from "./statements.js";
import { palette } from "./terminal.js";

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
  let work: Promise<void> | undefined;
  let isClosed = false;
  const waiting: string[] = [];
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
    process.stdout.write("^C\n");
    lines.write(null, { ctrl: true, name: "u" });
    ask();
  });
  database.context.signal.addEventListener("abort", () => {
    running?.abort();
    lines.close();
  });

  /** A failure, or Ctrl-C, also drops the statements that wait. */
  async function run(): Promise<void> {
    const stop = new AbortController();
    running = stop;
    saveHistory(history);
    for (let statement = waiting.shift(); statement !== undefined; statement = waiting.shift()) {
      const began = Date.now();
      try {
        await database.show(statement, stop.signal);
        process.stderr.write(dim(`${((Date.now() - began) / 1000).toFixed(2)} s\n`));
        names = await namesIn(database);
      } catch (error) {
        waiting.length = 0;
        if (stop.signal.aborted) process.stderr.write(dim("Stopped.\n"));
        else reportError(error);
      }
    }
    running = undefined;
  }

  /** Takes a line at once, even while a query runs, so that pasted statements keep their order. */
  function take(line: string): void {
    if (!pending && /^\s*[.\\]?(exit|quit|q)\s*;?\s*$/i.test(line)) lines.close();
    else if (!pending && /^\s*[.\\]?(help|\?)\s*;?\s*$/i.test(line)) process.stdout.write(HELP);
    else {
      const entry = `${pending}${line}\n`;
      const { statements, rest } = splitStatements(entry);
      // A statement of several lines comes back as one, unless a comment would then swallow its end.
      if (pending && !rest && !entry.includes("--")) {
        const parts = entry
          .split("\n")
          .map((part) => part.trim())
          .filter(Boolean);
        history.splice(0, history.length, parts.join(" "), ...history.filter((old) => !parts.includes(old.trim())));
      }
      pending = rest;
      waiting.push(...statements);
    }
    if (running) return;
    if (waiting.length > 0) work = run().then(ask);
    else ask();
  }

  process.stdout.write(dim("End a statement with ; to run it. Type help for more.\n"));
  lines.on("line", take);
  ask();
  await once(lines, "close");
  await work;
  process.stdout.write("\n");
}
