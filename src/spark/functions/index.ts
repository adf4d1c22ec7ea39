/**
 * The functions of `pyspark.sql.functions`. Where a parameter is a `ColumnOrName`, a string names a column.
 * @module flintframe/functions
 */

export { arrow_udf, udf, udtf } from "../callback/udf.js";
export * from "./aggregate.js";
export * from "./array.js";
export * from "./bitwise.js";
export * from "./column.js";
export * from "./conditional.js";
export * from "./date.js";
export * from "./document.js";
export * from "./encoding.js";
export * from "./environment.js";
export * from "./generator.js";
export * from "./hash.js";
export * from "./lambda.js";
export * from "./later.js";
export * from "./map.js";
export * from "./math.js";
export * from "./partitioning.js";
export * as partitioning from "./partitioning.js";
export * from "./search.js";
export * from "./sketch.js";
export * from "./spatial.js";
export * from "./statistics.js";
export * from "./string.js";
export * from "./time.js";
export * from "./timestamp.js";
export * from "./trigonometry.js";
export * from "./tuple-sketch.js";
export * from "./variant.js";
export * from "./window.js";
