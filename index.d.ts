// Generated from index.ts by `npm run generate`. Do not edit.
/// <reference lib="esnext.disposable" />
/**
 * PySpark's DataFrame API and Spark SQL for TypeScript. Begin with `SparkSession.builder.getOrCreate()`.
 * @module flintframe
 */
export { type ConvertOptions, type ConvertResult, convert } from "./dist/src/convert/convert.js";
export * from "./dist/src/native/errors.js";
export type { ActionOptions, Progress } from "./dist/src/native/index.js";
export type { Tabular } from "./dist/src/spark/callback/arrow.js";
export { SparkContext } from "./dist/src/spark/callback/context.js";
export type { ForeachOptions, VisitOptions } from "./dist/src/spark/callback/frame.js";
export type { CogroupedData } from "./dist/src/spark/callback/groups.js";
export type { Partition } from "./dist/src/spark/callback/stages.js";
export { TaskContext } from "./dist/src/spark/callback/task.js";
export { type FunctionOptions, UDFRegistration, UDTFRegistration, type UdfOptions, type UserDefinedFunction, type UserDefinedTableFunction, } from "./dist/src/spark/callback/udf.js";
export { Catalog } from "./dist/src/spark/catalog.js";
export type * from "./dist/src/spark/catalog-types.js";
export { type AliasOptions, Column, type ColumnOrName } from "./dist/src/spark/column.js";
export { DataFrame } from "./dist/src/spark/frame/dataframe.js";
export { GroupedData } from "./dist/src/spark/frame/grouped.js";
export type { ExplainMode, ShowOptions } from "./dist/src/spark/frame/inspection.js";
export { DataFrameNaFunctions, type DropOptions } from "./dist/src/spark/frame/missing.js";
export type { SortOptions } from "./dist/src/spark/frame/ordering.js";
export type { SampleOptions } from "./dist/src/spark/frame/sampling.js";
export { DataFrameStatFunctions } from "./dist/src/spark/frame/statistics.js";
export type { AutoReadOptions, CsvReadOptions, CsvWriteOptions, JsonReadOptions, JsonWriteOptions, ReadOptions, SaveMode, WriteOptions, } from "./dist/src/spark/io/options.js";
export { DataFrameReader } from "./dist/src/spark/io/reader.js";
export { DataFrameWriter } from "./dist/src/spark/io/writer.js";
export { Observation } from "./dist/src/spark/observation.js";
export type { PlotAccessor, PlotOptions } from "./dist/src/spark/plot/accessor.js";
export type { Chart } from "./dist/src/spark/plot/chart.js";
export { RDD } from "./dist/src/spark/rdd.js";
export { Row } from "./dist/src/spark/row.js";
export type { Builder } from "./dist/src/spark/session/builder.js";
export { RuntimeConfig } from "./dist/src/spark/session/conf.js";
export type { CreateOptions } from "./dist/src/spark/session/local.js";
export { SparkSession } from "./dist/src/spark/session/session.js";
export type { SqlResult } from "./dist/src/spark/session/sql.js";
export type { TableValuedFunction } from "./dist/src/spark/session/tvf.js";
export { StorageLevel } from "./dist/src/spark/storage-level.js";
export type { Computed, Ref } from "./dist/src/spark/typing/columns.js";
export type { JoinType } from "./dist/src/spark/typing/joins.js";
export type { AnyRow, Collected, Decimal, Double, Int, Long } from "./dist/src/spark/typing/values.js";
export { Window, WindowSpec } from "./dist/src/spark/window.js";
export type { RowOptions, ValueOptions } from "./dist/src/values/index.js";
