/**
 * PySpark's DataFrame API and Spark SQL for TypeScript. Begin with `SparkSession.builder.getOrCreate()`.
 * @module flintframe
 */

export * from "./src/native/errors.js";
export type { ActionOptions, Progress } from "./src/native/index.js";
export { Catalog } from "./src/spark/catalog.js";
export type * from "./src/spark/catalog-types.js";
export { type AliasOptions, Column, type ColumnOrName } from "./src/spark/column.js";
export { DataFrame } from "./src/spark/frame/dataframe.js";
export { GroupedData } from "./src/spark/frame/grouped.js";
export type { ExplainMode, ShowOptions } from "./src/spark/frame/inspection.js";
export { DataFrameNaFunctions, type DropOptions } from "./src/spark/frame/missing.js";
export type { SortOptions } from "./src/spark/frame/ordering.js";
export type { SampleOptions } from "./src/spark/frame/sampling.js";
export { DataFrameStatFunctions } from "./src/spark/frame/statistics.js";
export type {
  CsvReadOptions,
  CsvWriteOptions,
  JsonReadOptions,
  JsonWriteOptions,
  ReadOptions,
  SaveMode,
  WriteOptions,
} from "./src/spark/io/options.js";
export { DataFrameReader } from "./src/spark/io/reader.js";
export { DataFrameWriter } from "./src/spark/io/writer.js";
export { Observation } from "./src/spark/observation.js";
export { RDD } from "./src/spark/rdd.js";
export { Row } from "./src/spark/row.js";
export type { Builder } from "./src/spark/session/builder.js";
export { RuntimeConfig } from "./src/spark/session/conf.js";
export type { CreateOptions } from "./src/spark/session/local.js";
export { SparkSession } from "./src/spark/session/session.js";
export type { SqlResult } from "./src/spark/session/sql.js";
export type { TableValuedFunction } from "./src/spark/session/tvf.js";
export { StorageLevel } from "./src/spark/storage-level.js";
export type { Computed, Ref } from "./src/spark/typing/columns.js";
export type { JoinType } from "./src/spark/typing/joins.js";
export type { AnyRow, Collected, Decimal, Double, Int, Long } from "./src/spark/typing/values.js";
export { Window, WindowSpec } from "./src/spark/window.js";
export type { RowOptions, ValueOptions } from "./src/values/index.js";
