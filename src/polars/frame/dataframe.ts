import { polarsBridge } from "../../shared.js";
import type { ArrowInput } from "../../values/arrow/input.js";
import { addSpellings, callable, classes } from "../classes.js";
import type { DataType, RowOfSchema } from "../dtypes.js";
import { notImplemented } from "../errors.js";
import { readIpc } from "../io/read.js";
import {
  type AvroWriteOptions,
  bytesIn,
  type CsvWriteOptions,
  type Format,
  type IpcWriteOptions,
  jsonLines,
  type NdjsonWriteOptions,
  type ParquetWriteOptions,
  type Path,
  pathOf,
  sinkPlan,
  textOf,
  writeWhole,
} from "../io/write.js";
import { refuseLater } from "../later.js";
import { run } from "../native.js";
import type { SeriesCore } from "../series-core.js";
import type { AnyFrame, AnyRow, Like, RowOfColumns, Widened } from "../typing.js";
import { valuesOf } from "../values/output.js";
import { type FrameOptions, frameOf, type SchemaDefinition } from "./construct.js";
import { Editing } from "./editing.js";
import { Summaries } from "./summaries.js";

/** Columns in memory. Its methods are eager and synchronous. `Row` is the type of a row, where it is known. */
export class EagerFrame<Row = AnyRow> extends Editing {
  declare readonly "~row": Row;

  #write(method: string, format: Format, args: unknown[]): Uint8Array | undefined {
    return bytesIn(run(sinkPlan(method, format, this.plan, args)[0]));
  }

  /** The frame as CSV text. */
  writeCsv(file?: null | CsvWriteOptions, options?: CsvWriteOptions): string;
  /** Writes a CSV file, which appears only when it is whole. */
  writeCsv(file: Path, options?: CsvWriteOptions): undefined;
  writeCsv(...args: unknown[]): unknown {
    return textOf(this.#write("writeCsv", "csv", args));
  }

  /** The frame as text, with an object of JSON on each line. */
  writeNdjson(file?: null): string;
  /** Writes a file with an object of JSON on each line. */
  writeNdjson(file: Path, options?: NdjsonWriteOptions): undefined;
  writeNdjson(...args: unknown[]): unknown {
    return textOf(this.#write("writeNdjson", "ndjson", args));
  }

  /** The frame as the text of one array of JSON objects. */
  writeJson(file?: null): string;
  /** Writes a local file with one array of JSON objects. */
  writeJson(file: Path): undefined;
  writeJson(file?: Path | null): unknown {
    const text = `[${this.width === 0 ? "" : valuesOf(run(jsonLines(this.plan))).join()}]`;
    return file == null ? text : writeWhole(pathOf(file), text);
  }

  /** The bytes of a Parquet file. */
  writeParquet(file?: null | ParquetWriteOptions, options?: ParquetWriteOptions): Uint8Array;
  /** Writes a Parquet file. */
  writeParquet(file: Path, options?: ParquetWriteOptions): undefined;
  writeParquet(...args: unknown[]): unknown {
    return this.#write("writeParquet", "parquet", args);
  }

  /** The bytes of an Arrow IPC file. */
  writeIpc(file?: null | IpcWriteOptions, options?: IpcWriteOptions): Uint8Array;
  /** Writes an Arrow IPC file. */
  writeIpc(file: Path, options?: IpcWriteOptions): undefined;
  writeIpc(...args: unknown[]): unknown {
    return this.#write("writeIpc", "ipc", args);
  }

  /** The bytes of an Arrow IPC stream. */
  writeIpcStream(file?: null | IpcWriteOptions, options?: IpcWriteOptions): Uint8Array;
  /** Writes a file in the format of an Arrow IPC stream. */
  writeIpcStream(file: Path, options?: IpcWriteOptions): undefined;
  writeIpcStream(...args: unknown[]): unknown {
    return this.#write("writeIpcStream", "ipcStream", args);
  }

  /** Writes an Avro file. */
  writeAvro(file: Path, compression?: AvroWriteOptions["compression"] | AvroWriteOptions): void {
    this.#write("writeAvro", "avro", [file, typeof compression === "string" ? { compression } : compression]);
  }

  /** The bytes from which `DataFrame.deserialize` makes this frame again: an Arrow IPC stream. */
  serialize(file?: null, options?: { format?: "binary" }): Uint8Array;
  /** Writes those bytes to a file. */
  serialize(file: Path, options?: { format?: "binary" }): undefined;
  serialize(file?: Path | null, options?: { format?: string }): unknown {
    if ((options?.format ?? "binary") !== "binary") throw notImplemented("Serializing a frame as JSON");
    return this.#write("serialize", "ipcStream", [file]);
  }

  /** nodejs-polars' name for `writeCsv`. */
  declare writeCSV: EagerFrame["writeCsv"];
  /** nodejs-polars' name for `writeJson`. */
  declare writeJSON: EagerFrame["writeJson"];
  /** nodejs-polars' name for `writeIpc`. */
  declare writeIPC: EagerFrame["writeIpc"];
  /** nodejs-polars' name for `writeIpcStream`. */
  declare writeIPCStream: EagerFrame["writeIpcStream"];
}

/** Columns in memory. Its methods are eager and synchronous. `Row` is the type of a row, where it is known. */
export type DataFrame<Row = AnyRow> = EagerFrame<Row>;

type Types = Readonly<Record<string, DataType>>;
type Plain = Omit<FrameOptions, "schema" | "schemaOverrides">;

/** Makes a frame of the same kind as `Kind`, with or without `new`. */
export interface FrameConstructor<Kind extends AnyFrame> {
  <Given extends Types>(
    data: unknown,
    schema: Given | (Plain & { schema: Given }),
    options?: Plain,
  ): Like<Kind, RowOfSchema<Given>>;
  <Row = AnyRow>(
    data: ArrowInput | AnyFrame | SeriesCore | readonly SeriesCore[] | readonly (readonly unknown[])[],
    options?: Plain,
  ): Like<Kind, Row>;
  <Row extends object>(rows: readonly Row[], options?: Plain): Like<Kind, Widened<Row>>;
  <Columns extends Readonly<Record<string, unknown>>>(
    columns: Columns,
    options?: Plain,
  ): Like<Kind, RowOfColumns<Columns>>;
  <Row = AnyRow>(
    data?: unknown,
    schema?: SchemaDefinition | FrameOptions | null,
    options?: FrameOptions,
  ): Like<Kind, Row>;
  new <Row = AnyRow>(
    data?: unknown,
    schema?: SchemaDefinition | FrameOptions | null,
    options?: FrameOptions,
  ): Like<Kind, Row>;
  readonly prototype: Kind;
}

classes.DataFrame = EagerFrame;
polarsBridge.wrap = (handle) => new EagerFrame(handle);
polarsBridge.handleOf = (value) => (value instanceof EagerFrame ? value.handle : undefined);

addSpellings(Summaries.prototype, {
  selectSeq: "select",
  withColumnsSeq: "withColumns",
  withColumn: "withColumns",
  where: "filter",
  limit: "head",
  groupByRolling: "rolling",
});
addSpellings(EagerFrame.prototype, {
  findIdxByName: "getColumnIndex",
  frameEqual: "equals",
  insertAtIdx: "insertColumn",
  replaceAtIdx: "replaceColumn",
  toRecords: "toDicts",
  writeCSV: "writeCsv",
  writeIPC: "writeIpc",
  writeIPCStream: "writeIpcStream",
  writeJSON: "writeJson",
});
refuseLater(
  EagerFrame.prototype,
  "DataFrame",
  "flags plot sql() style toInitRepr() toJax() toNumpy() toPandas() toTorch() writeClipboard() " +
    "writeDatabase() writeDelta() writeExcel() writeIceberg()",
);

/** A frame of an object of columns, an array of row objects, an array of series or arrays, or an Arrow table. */
export const DataFrame: FrameConstructor<DataFrame> & {
  /** The frame whose `serialize` gave these bytes, or wrote this file. */
  deserialize(source: Path | Uint8Array): DataFrame;
} = Object.assign(
  callable<FrameConstructor<DataFrame>>(
    EagerFrame,
    "DataFrame",
    (...args) => new EagerFrame(frameOf("DataFrame", args)),
  ),
  { deserialize: (source: Path | Uint8Array) => readIpc(source) },
);
