// Reading and scanning files.

import { classes } from "../classes.js";
import { Binary, type DataType, dtypeOf, fieldsOf, type Schema, type SchemaLike } from "../dtypes.js";
import { notImplemented } from "../errors.js";
import { expression } from "../expr-core.js";
import type { DataFrame } from "../frame/dataframe.js";
import type { LazyFrame } from "../frame/lazyframe.js";
import { node } from "../node.js";
import { bind } from "../parameters.js";
import { exactColumn } from "../selection.js";
import type { AnyRow } from "../typing.js";
import { columnOf } from "../values/input.js";
import { type Path, pathOf } from "./write.js";

/** A path, a glob or a URL, several of them, or a file's bytes. */
export type Source = Path | readonly Path[] | Uint8Array;

/** What every reader takes. */
export interface ScanOptions {
  /** Stops after this many rows. */
  nRows?: number | null;
  /** Adds a first column of this name that numbers the rows. */
  rowIndexName?: string | null;
  rowIndexOffset?: number;
  /** With false, `*`, `?` and brackets in a path stand for themselves. */
  glob?: boolean;
  /** Options of the store that an `s3:`, `gs:` or `abfss:` URL names, as Spark's readers take them. */
  storageOptions?: Readonly<Record<string, string>> | null;
}

/** What every eager reader takes besides. */
export interface ReadOptions {
  /** Only these columns, by name or by place. */
  columns?: readonly string[] | readonly number[] | null;
}

/** The options of reading JSON. */
export interface JsonOptions extends ScanOptions {
  schema?: SchemaLike | null;
  /** The types of some columns. */
  schemaOverrides?: SchemaLike | null;
  /** The rows from which types are inferred: 100 by default, and all for null. */
  inferSchemaLength?: number | null;
  /** Makes null of a value that does not fit its column's type, instead of failing. */
  ignoreErrors?: boolean;
}

/** The options of reading CSV. */
export interface CsvOptions extends Omit<JsonOptions, "schemaOverrides"> {
  /** The types of some columns, by name or from the first on. */
  schemaOverrides?: SchemaLike | readonly DataType[] | null;
  hasHeader?: boolean;
  separator?: string;
  /** One character, with which a line is a comment. */
  commentPrefix?: string | null;
  /** Null turns quoting off. */
  quoteChar?: string | null;
  /** The records before the header. */
  skipRows?: number;
  skipLines?: number;
  skipRowsAfterHeader?: number;
  /** What else stands for null: in every column, or by column. */
  nullValues?: string | readonly string[] | Readonly<Record<string, string>> | null;
  emptyStringIsNull?: boolean;
  /** With false, every column is text. */
  inferSchema?: boolean;
  encoding?: string;
  /** Infers dates and times that are written in ISO 8601. */
  tryParseDates?: boolean;
  eolChar?: string;
  /** Names for the columns, from the first on. */
  newColumns?: readonly string[] | null;
  /** Drops the values past the last column, instead of failing. */
  truncateRaggedLines?: boolean;
  raiseIfEmpty?: boolean;
  decimalComma?: boolean;
}

/** The options of reading Parquet or Arrow IPC. */
export interface ColumnarOptions extends ScanOptions {
  /** Whether folders such as `year=2024` give columns. By default they do when the source is a folder. */
  hivePartitioning?: boolean | null;
  /** The types of the columns that folders give. */
  hiveSchema?: SchemaLike | null;
}

const TYPES = "schema schemaOverrides inferSchemaLength ignoreErrors";

/** Options that choose how Polars reads, not what, and so have nothing to change here. */
const TUNING = "lowMemory batchSize parallel useStatistics memoryMap cache rechunk";

const KEYWORDS = {
  csv:
    `${TYPES} hasHeader separator sep commentPrefix quoteChar skipRows skipLines skipRowsAfterHeader nullValues emptyStringIsNull ` +
    "inferSchema encoding tryParseDates eolChar newColumns truncateRaggedLines raiseIfEmpty decimalComma",
  json: TYPES,
  ndjson: TYPES,
  parquet: "hivePartitioning hiveSchema",
  arrow: "hivePartitioning hiveSchema",
  avro: "",
};

type Given = CsvOptions & ColumnarOptions & ReadOptions & { sep?: string };

function scan(method: string, format: keyof typeof KEYWORDS, source: Source, options: unknown): LazyFrame {
  const signature = `; ${KEYWORDS[format]} ${TUNING} nRows rowIndexName rowIndexOffset glob storageOptions${method.startsWith("read") ? " columns" : ""}`;
  const {
    nRows,
    rowIndexName,
    rowIndexOffset,
    glob = true,
    columns,
    schema,
    hiveSchema,
    schemaOverrides = hiveSchema,
    sep,
    ...rest
  } = bind<Given>(method, signature, [options]);
  if ((rest.commentPrefix?.length ?? 1) > 1) throw notImplemented("A `commentPrefix` of several characters");
  const isByPlace =
    Array.isArray(schemaOverrides) && schemaOverrides.every((each) => !Array.isArray(each) && !("dtype" in each));
  const types = {
    schema: schema && fieldsOf(schema),
    ...(isByPlace
      ? { dtypes: schemaOverrides.map(dtypeOf) }
      : { schemaOverrides: schemaOverrides && fieldsOf(schemaOverrides as SchemaLike) }),
  };
  const isBytes = source instanceof Uint8Array;
  const paths = isBytes
    ? []
    : [source]
        .flat()
        .map(pathOf)
        .map((path) => (glob ? path : path.replace(/[*?[\]{}]/g, "\\$&")));
  const plan = node("scan", [], { separator: sep, ...rest, ...types, format, paths });
  let frame = new classes.LazyFrame(isBytes ? { ...plan, frame: columnOf("", [source], Binary, true) } : plan);
  if (columns)
    frame = frame.select(
      columns.map((each) =>
        expression(
          typeof each === "string" ? exactColumn(each) : node("selector", [], { kind: "indices", indices: [each] }),
        ),
      ),
    );
  if (nRows != null) frame = frame.head(nRows);
  return rowIndexName == null ? frame : frame.withRowIndex(rowIndexName, rowIndexOffset);
}

/** A lazy frame of CSV files. Only the columns and rows that a query needs are decoded. */
export function scanCsv<Row = AnyRow>(source: Source, options?: CsvOptions): LazyFrame<Row> {
  return scan("scanCsv", "csv", source, options) as LazyFrame<Row>;
}

/** A lazy frame of files with an object of JSON on each line. */
export function scanNdjson<Row = AnyRow>(source: Source, options?: JsonOptions): LazyFrame<Row> {
  return scan("scanNdjson", "ndjson", source, options) as LazyFrame<Row>;
}

/** A lazy frame of Parquet files. Row groups that a filter rules out are skipped. */
export function scanParquet<Row = AnyRow>(source: Source, options?: ColumnarOptions): LazyFrame<Row> {
  return scan("scanParquet", "parquet", source, options) as LazyFrame<Row>;
}

/** A lazy frame of Arrow IPC files. */
export function scanIpc<Row = AnyRow>(source: Source, options?: ColumnarOptions): LazyFrame<Row> {
  return scan("scanIpc", "arrow", source, options) as LazyFrame<Row>;
}

/** Reads CSV, with a header unless told otherwise. */
export function readCsv<Row = AnyRow>(source: Source, options?: CsvOptions & ReadOptions): DataFrame<Row> {
  return scan("readCsv", "csv", source, options).collectSync() as DataFrame<Row>;
}

/** Reads one array of JSON objects. */
export function readJson<Row = AnyRow>(source: Source, options?: JsonOptions): DataFrame<Row> {
  return scan("readJson", "json", source, options).collectSync() as DataFrame<Row>;
}

/** Reads an object of JSON from each line. */
export function readNdjson<Row = AnyRow>(source: Source, options?: JsonOptions): DataFrame<Row> {
  return scan("readNdjson", "ndjson", source, options).collectSync() as DataFrame<Row>;
}

/** Reads Parquet. */
export function readParquet<Row = AnyRow>(source: Source, options?: ColumnarOptions & ReadOptions): DataFrame<Row> {
  return scan("readParquet", "parquet", source, options).collectSync() as DataFrame<Row>;
}

/** Reads Arrow IPC, as a file or as a stream. */
export function readIpc<Row = AnyRow>(source: Source, options?: ScanOptions & ReadOptions): DataFrame<Row> {
  return scan("readIpc", "arrow", source, options).collectSync() as DataFrame<Row>;
}

/** Reads Avro. */
export function readAvro<Row = AnyRow>(source: Source, options?: ScanOptions & ReadOptions): DataFrame<Row> {
  return scan("readAvro", "avro", source, options).collectSync() as DataFrame<Row>;
}

/** The columns of a Parquet file, from its footer alone. */
export function readParquetSchema(source: Source): Schema {
  return scanParquet(source).schema;
}

/** The columns of an Arrow IPC file. */
export function readIpcSchema(source: Source): Schema {
  return scanIpc(source).schema;
}
