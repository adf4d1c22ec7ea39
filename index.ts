/**
 * PySpark's DataFrame API and Spark SQL for TypeScript. Begin with `SparkSession.builder.getOrCreate()`.
 * @module flintframe
 */

export { type ConvertOptions, type ConvertResult, convert } from "./src/convert/convert.js";
export * from "./src/native/errors.js";
export type { ActionOptions, Progress } from "./src/native/index.js";
export type { Tabular } from "./src/spark/callback/arrow.js";
export { SparkContext } from "./src/spark/callback/context.js";
export type { ForeachOptions, VisitOptions } from "./src/spark/callback/frame.js";
export type { CogroupedData } from "./src/spark/callback/groups.js";
export type { Partition } from "./src/spark/callback/stages.js";
export { TaskContext } from "./src/spark/callback/task.js";
export {
  type FunctionOptions,
  UDFRegistration,
  UDTFRegistration,
  type UdfOptions,
  type UserDefinedFunction,
  type UserDefinedTableFunction,
} from "./src/spark/callback/udf.js";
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
  AutoReadOptions,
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
export type { PlotAccessor, PlotOptions } from "./src/spark/plot/accessor.js";
export type { Chart } from "./src/spark/plot/chart.js";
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
