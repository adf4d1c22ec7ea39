// The plans that write files.

import { renameSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { FlintError } from "../../shared.js";
import { notImplemented, wrongType } from "../errors.js";
import { type FrameHandle, tuple } from "../native.js";
import { type Node, node, type Options } from "../node.js";
import { bind } from "../parameters.js";
import { everyColumn } from "../selection.js";
import { valuesOf } from "../values/output.js";

/** A file's path or URL. */
export type Path = string | URL;

interface Storage {
  /** Options of the store that an `s3:`, `gs:` or `abfss:` URL names, as Spark's readers take them. */
  storageOptions?: Readonly<Record<string, string>> | null;
}

/** The options of writing lines of JSON. */
export interface NdjsonWriteOptions extends Storage {
  /** By default the file's extension decides. */
  compression?: "uncompressed" | "gzip" | "zstd";
}

/** The options of writing CSV. The formats are those of `dt.toString`. */
export interface CsvWriteOptions extends NdjsonWriteOptions {
  includeBom?: boolean;
  includeHeader?: boolean;
  separator?: string;
  lineTerminator?: string;
  quoteChar?: string;
  quoteStyle?: "necessary" | "always" | "non_numeric" | "never" | null;
  datetimeFormat?: string | null;
  dateFormat?: string | null;
  timeFormat?: string | null;
  floatScientific?: boolean | null;
  floatPrecision?: number | null;
  decimalComma?: boolean;
  nullValue?: string | null;
  batchSize?: number;
}

/** The options of writing Parquet. */
export interface ParquetWriteOptions extends Storage {
  /** The default is `"zstd"`. */
  compression?: "uncompressed" | "snappy" | "gzip" | "brotli" | "lz4" | "zstd";
  compressionLevel?: number | null;
  statistics?: boolean;
  rowGroupSize?: number | null;
  dataPageSize?: number | null;
  /** Makes the path a folder, with one inside it for each value of these columns. */
  partitionBy?: string | readonly string[] | null;
  mkdir?: boolean;
}

/** The options of writing Arrow IPC. */
export interface IpcWriteOptions extends Storage {
  compression?: "uncompressed" | "lz4" | "zstd" | null;
}

/** The options of writing Avro. */
export interface AvroWriteOptions {
  compression?: "uncompressed" | "snappy" | "deflate";
}

const FORMATS = {
  csv: [
    { format: "csv" },
    "compression includeBom includeHeader separator lineTerminator quoteChar quoteStyle datetimeFormat dateFormat timeFormat " +
      "floatScientific floatPrecision decimalComma nullValue batchSize",
  ],
  ndjson: [{ format: "text" }, "compression"],
  parquet: [{ format: "parquet" }, "compression compressionLevel statistics rowGroupSize dataPageSize partitionBy"],
  ipc: [{ format: "arrow" }, "compression"],
  ipcStream: [{ format: "arrow", stream: true }, "compression"],
  avro: [{ format: "avro" }, "compression"],
} as const;

export type Format = keyof typeof FORMATS;

export function pathOf(given: unknown): string {
  if (given instanceof URL) return given.protocol === "file:" ? fileURLToPath(given) : given.href;
  if (typeof given === "string") return given;
  if (
    typeof given === "object" &&
    given !== null &&
    ("pipe" in given || "getReader" in given || "getWriter" in given)
  ) {
    throw notImplemented("A stream in place of a path in `flintframe/polars`");
  }
  throw wrongType("A path must be a string or a URL.");
}

/** Each row as one line of JSON. */
export function jsonLines(input: Node): Node {
  return node("select", [input, tuple([node("struct.jsonEncode", [node("struct", [everyColumn()])])])]);
}

/** The plan that writes the input, and the arguments named in `more`. With no file, the plan gives the bytes. */
export function sinkPlan(method: string, format: Format, input: Node, args: unknown[], more = ""): [Node, Options] {
  const [fixed, keywords] = FORMATS[format];
  const { file, partitionBy, signal, onProgress, ...given } = bind(
    method,
    `file; ${keywords} storageOptions mkdir ${more}`,
    args,
  );
  const options = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  const target = { path: file == null ? undefined : pathOf(file), partitionBy: [partitionBy ?? []].flat() };
  return [
    node("sink", [format === "ndjson" ? jsonLines(input) : input], { ...options, ...fixed, ...target }),
    { signal, onProgress },
  ];
}

export function bytesIn(result: FrameHandle): Uint8Array | undefined {
  return result.height > 0 ? (valuesOf(result)[0] as Uint8Array) : undefined;
}

export const textOf = (bytes: Uint8Array | undefined) =>
  bytes && new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);

/** Replaces a local file in one step. */
export function writeWhole(path: string, text: string): void {
  const staged = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(staged, text);
    renameSync(staged, path);
  } catch (cause) {
    rmSync(staged, { force: true });
    throw new FlintError("OSError", `${path} could not be written: ${(cause as Error).message}.`, { cause });
  }
}
