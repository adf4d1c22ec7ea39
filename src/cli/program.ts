// The command's arguments and help.

import { Command, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { INPUT_FORMATS, OUTPUT_FORMATS } from "../convert/format.js";
import * as commands from "./commands.js";
import { Context } from "./context.js";

function pair(text: string, earlier: Record<string, string> | undefined): Record<string, string> {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("It must have the form name=value.");
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

function names(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

const atLeast = (least: number) => (text: string) => {
  if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to 999999999.`);
};

function reading(command: Command): Command {
  return command
    .optionsGroup("Reading:")
    .addOption(new Option("--from <format>", "the input's format, in place of detecting it").choices(INPUT_FORMATS))
    .option("--schema <ddl>", "the columns and their types, as in 'zip string, day date'")
    .option("--in <key=value>", "an option of the reader, such as sep, encoding, header, nullValue or sheet", pair);
}

function writing(command: Command): Command {
  return command
    .optionsGroup("Writing:")
    .addOption(new Option("--to <format>", "the output's format, in place of its extension's").choices(OUTPUT_FORMATS))
    .option("--compression <name>", "such as zstd, gzip, snappy or none")
    .option("--out <key=value>", "an option of the writer, such as sep, header or sheet", pair)
    .option("--force", "replace the output if it exists");
}

const EXAMPLES = `
Examples:
  flintframe convert sales.xlsx sales.parquet
  flintframe convert 'logs/*.jsonl.gz' - --to csv --where "status >= 500"
  flintframe show export.csv
  flintframe sql "select city, sum(total) from 'sales.csv' group by city"`;

/** Throws where commander would exit. */
export function program(signal: AbortSignal): Command {
  const root = new Command("flintframe")
    .description("Convert, inspect and query data files. - is standard input or output.")
    .option("--memory-limit <size>", "the most memory to hold, such as 512m")
    .option("--threads <count>", "the number of threads (default: one for each core)", atLeast(1))
    .option("--conf <key=value>", "a setting of the session", pair)
    .option("-q, --quiet", "print no notes and no progress")
    .version(version)
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", EXAMPLES)
    .exitOverride();

  function add(
    usage: string,
    summary: string,
    run: (context: Context, argument: never, flags: never) => Promise<void>,
  ): Command {
    const command = root.command(usage).description(summary);
    return command.action((argument) => {
      const flags = command.optsWithGlobals();
      return run(new Context(flags, signal), argument as never, flags as never);
    });
  }

  const convert = add("convert <paths...>", "convert files to another format, with no value changed", commands.convert)
    .usage("[options] <input...> <output>")
    .option("--select <a,b>", "keep only these columns, in this order", names)
    .option("--where <sql>", "keep only the rows that meet this condition")
    .option("--limit <rows>", "keep only the first rows", atLeast(0));
  writing(reading(convert)).option(
    "--partition-by <a,b>",
    "write a folder with a level for each of these columns",
    names,
  );
  reading(
    add("show <input...>", "print the first rows", commands.show).option(
      "-n, --rows <count>",
      "how many rows",
      atLeast(0),
      20,
    ),
  );
  reading(
    add("schema <input...>", "print the columns and their types", commands.schema).option("--json", "as Spark's JSON"),
  );
  reading(add("describe <input...>", "profile each column", commands.describe));
  const sql = add("sql [text]", "run Spark SQL on files; with no text, at a prompt", async (...args) =>
    (await import("./sql.js")).sql(...args),
  )
    .option("-f, --file <file>", "read the statements from a file")
    .option("--table <name=input>", "make an input a table", pair);
  writing(reading(sql)).option("-o, --output <output>", "write the last statement's rows here");
  return root;
}
