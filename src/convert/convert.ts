import { FlintError } from "../native/errors.js";
import { type ActionOptions, EngineSession } from "../native/index.js";
import {
  invalidValue,
  isPlainObject,
  optionalStrings,
  refuseOptions,
  requireBoolean,
  requireInt,
  requireOneOf,
  requireString,
  wrongType,
} from "../spark/arguments.js";
import { FrameCore } from "../spark/frame/core.js";
import type { DataFrame } from "../spark/frame/dataframe.js";
import { expr } from "../spark/functions/column.js";
import type { AutoReadOptions, OptionValue } from "../spark/io/options.js";
import type { Paths } from "../spark/io/sources.js";
import { type Destination, isWritable } from "../spark/io/targets.js";
import { Observation } from "../spark/observation.js";
import { SparkSession } from "../spark/session/session.js";
import type { DataType } from "../spark/types/data-type.js";
import type { StructType } from "../spark/types/nested.js";
import { notesOf, sampleFirst } from "./detection.js";
import { formatOfName, INPUT_FORMATS, type InputFormat, OUTPUT_FORMATS, type OutputFormat } from "./format.js";
import { type SessionOptions, sessionSettings } from "./settings.js";
import { alreadyExists, checkTarget, refuseOwnInput } from "./target.js";

/** The options of `convert`: the command's flags in camelCase. */
export interface ConvertOptions extends ActionOptions, SessionOptions {
  /** The input's format, in place of detecting it. */
  readonly from?: InputFormat | undefined;
  /** The output's format. By default that of its extension; CSV for a stream, and Parquet for a folder. */
  readonly to?: OutputFormat | undefined;
  /** The input's columns and their types, as DDL text or a `StructType`. */
  readonly schema?: string | DataType | undefined;
  /** Keeps only these columns, in this order. */
  readonly select?: string | readonly string[] | undefined;
  /** Keeps only the rows that meet this SQL condition. */
  readonly where?: string | undefined;
  /** Keeps only the first rows. */
  readonly limit?: number | undefined;
  /** Writes a folder with a level for each of these columns. */
  readonly partitionBy?: string | readonly string[] | undefined;
  /** Such as `zstd`, `gzip`, `snappy` or `none`. */
  readonly compression?: string | undefined;
  /** The options of the reader, as `read.auto` takes them. */
  readonly in?: AutoReadOptions | undefined;
  /** The options of the writer, such as `sep`, `header` or `sheet`. */
  readonly out?: Readonly<Record<string, OptionValue>> | undefined;
  /** Replaces the output if it exists. */
  readonly force?: boolean | undefined;
  /** As the command's flag. It changes nothing here, since `convert` prints nothing. */
  readonly quiet?: boolean | undefined;
}

/** What `convert` did. */
export interface ConvertResult {
  /** The number of rows that were written. */
  readonly rows: number;
  /** The columns that were written. */
  readonly schema: StructType;
  /** What was guessed about the input, each with the option that overrides it. */
  readonly notes: string[];
}

function outputFormat(output: Destination, to: unknown, isPartitioned: boolean): OutputFormat {
  if (to !== undefined) return requireOneOf(to, OUTPUT_FORMATS, "to");
  if (typeof output !== "string") return "csv";
  const format = formatOfName(output) ?? (isPartitioned ? "parquet" : undefined);
  if (format) return format;
  const message = `The output's name does not tell its format. End it in an extension such as .csv or .parquet, or give the option to.`;
  throw invalidValue("VALUE_NOT_ALLOWED", message);
}

/** A name that the frame has is that column, whatever dots it holds; any other may be a path into a struct. */
async function selected(frame: DataFrame, names: string[], action: ActionOptions): Promise<DataFrame> {
  const known = new Set((await frame.columns(action)).map((name) => name.toLowerCase()));
  return frame.select(
    names.map((name) => (known.has(name.toLowerCase()) ? `\`${name.replaceAll("`", "``")}\`` : name)),
  );
}

/**
 * Reads files as `spark.read.auto` does, or takes a frame, and writes one file with no value changed.
 * The output appears whole or not at all, and an existing one is kept unless `force` is set.
 */
export async function convert(
  input: Paths | DataFrame<unknown>,
  output: Destination,
  options: ConvertOptions = {},
): Promise<ConvertResult> {
  if (!isPlainObject(options as unknown)) throw wrongType("options", "an object", options);
  const {
    from,
    to,
    schema,
    select,
    where,
    limit,
    partitionBy,
    compression,
    in: reading,
    out,
    force,
    ...others
  } = options;
  const { memoryLimit, threads, conf, quiet: _, signal, onProgress, ...unknown } = others;
  refuseOptions(unknown, "convert");
  if (typeof output !== "string" && !isWritable(output))
    throw wrongType("output", "a path or a writable stream", output);
  const [columns, folders = []] = [optionalStrings(select, "select"), optionalStrings(partitionBy, "partitionBy")];
  const isPartitioned = folders.length > 0;
  if (isPartitioned && typeof output !== "string") {
    throw invalidValue(
      "VALUE_NOT_ALLOWED",
      "Partitions are folders, so they cannot be written to a stream. Name a path.",
    );
  }
  const format = outputFormat(output, to, isPartitioned);
  const replaces = requireBoolean(force ?? false, "force");
  const action = { signal, onProgress };
  if (from !== undefined) requireOneOf(from, INPUT_FORMATS, "from");
  if (typeof output === "string") await checkTarget(output, replaces, isPartitioned);

  async function write(source: DataFrame): Promise<Omit<ConvertResult, "notes">> {
    let frame = where === undefined ? source : source.where(requireString(where, "where"));
    if (columns) frame = await selected(frame, columns, action);
    if (limit !== undefined) frame = frame.limit(requireInt(limit, "limit"));
    const written = await frame.schema(action);
    if (typeof output === "string" && replaces) await refuseOwnInput(source, output, { signal });
    const counted = new Observation();
    const ipcFormat =
      format === "arrow" && typeof output === "string" && /\.arrows$/i.test(output) ? "stream" : undefined;
    try {
      await frame
        .observe(counted, expr("count(*) as rows"))
        .write.options({ compression, ipcFormat, ...out, to: format, singleFile: !isPartitioned })
        .save(output, { format: "auto", mode: replaces ? "overwrite" : "error", partitionBy: folders, ...action });
    } catch (error) {
      const isTaken = error instanceof FlintError && error.errorClass === "PATH_ALREADY_EXISTS";
      throw isTaken ? alreadyExists(error.message.split(" exists already")[0]) : error;
    }
    return { rows: Number((await counted.get).rows), schema: written };
  }

  if (input instanceof FrameCore) {
    const unheeded = Object.entries({ from, schema, in: reading, memoryLimit, threads, conf }).find(
      ([, value]) => value !== undefined,
    );
    if (unheeded)
      throw invalidValue("VALUE_NOT_ALLOWED", `\`${unheeded[0]}\` applies to files, and the input is a DataFrame.`);
    return { ...(await write(input as DataFrame)), notes: [] };
  }
  const settings = Object.entries(sessionSettings(options)).map(([key, value]) => [key, String(value)] as const);
  const spark = new SparkSession(EngineSession.create(settings), false);
  const attempt = async (inference: AutoReadOptions) => {
    const source: DataFrame = spark.read.auto(input, { ...inference, from, schema, ...reading });
    return { ...(await write(source)), notes: await notesOf(source, { signal }) };
  };
  try {
    // What a stream has received cannot be taken back, so its types must be right from the start.
    return await (typeof output === "string" ? sampleFirst(attempt) : attempt({}));
  } finally {
    await spark.stop();
  }
}
