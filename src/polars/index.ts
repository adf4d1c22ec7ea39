// flintframe/polars

import { type DataType, UInt32 } from "./dtypes.js";
import { engine } from "./native.js";

export { Config, type FormatOptions } from "./config.js";
export {
  Array,
  Array as FixedSizeList,
  Binary,
  Boolean,
  Boolean as Bool,
  Categorical,
  DataType,
  Date,
  Datetime,
  Decimal,
  Duration,
  Enum,
  Field,
  Float32,
  Float64,
  Int8,
  Int16,
  Int32,
  Int64,
  Int128,
  List,
  Null,
  Schema,
  type SchemaLike,
  String,
  String as Utf8,
  Struct,
  Time,
  type TimeUnit,
  UInt8,
  UInt16,
  UInt32,
  UInt64,
} from "./dtypes.js";
export type { IntoExpr } from "./expr-core.js";
export * from "./expression/index.js";
export type { FrameOptions } from "./frame/construct.js";
export {
  alignFrames,
  type ConcatOptions,
  collectAll,
  collectAll as collectAllAsync,
  concat,
  concat as union,
  defer,
  fromArrow,
  fromDict,
  fromDicts,
  fromDicts as readRecords,
  fromRecords,
  jsonNormalize,
  mergeSorted,
  select,
} from "./frame/create.js";
export { DataFrame } from "./frame/dataframe.js";
export type { GroupBy } from "./frame/group-by.js";
export type { AsofOptions, JoinOptions } from "./frame/joins.js";
export { type CollectOptions, LazyFrame, LazyFrame as LazyDataFrame, type SinkOptions } from "./frame/lazyframe.js";
export { col, col as cols, exclude, lit, nth, type Then, type When, when } from "./functions.js";
export {
  type ColumnarOptions,
  type CsvOptions,
  type JsonOptions,
  readAvro,
  readCsv,
  readCsv as readCSV,
  readIpc,
  readIpc as readIPC,
  readIpc as readIpcStream,
  readIpc as readIPCStream,
  readIpcSchema,
  readJson,
  readJson as readJSON,
  readNdjson,
  readParquet,
  readParquetSchema,
  scanCsv,
  scanCsv as scanCSV,
  scanIpc,
  scanIpc as scanIPC,
  scanNdjson,
  scanNdjson as scanJson,
  scanParquet,
} from "./io/read.js";
export type { CsvWriteOptions, IpcWriteOptions, ParquetWriteOptions } from "./io/write.js";
export * from "./missing.js";
export * as selectors from "./selectors.js";
export { Series } from "./series.js";

/** The number of threads that run queries: one for each core, unless `POLARS_MAX_THREADS` says otherwise. */
export function threadPoolSize(): number {
  return engine().threads();
}

/** The type of row indices and counts. */
export function getIndexType(): DataType<number> {
  return UInt32;
}
