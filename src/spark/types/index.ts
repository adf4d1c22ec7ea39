/**
 * The classes of `pyspark.sql.types`. DDL text such as `"a int, b array<string>"` goes wherever one of them does.
 * @module flintframe/types
 */

import "./plan.js";

export { Geography, Geometry } from "../../values/spatial.js";
export { Row } from "../row.js";
export * from "./atomic.js";
export { DataType, type JsonType } from "./data-type.js";
export * from "./later.js";
export { ArrayType, MapType, StructField, StructType } from "./nested.js";
export { GeographyType, GeometryType, SpatialType } from "./spatial.js";
export {
  AnsiIntervalType,
  CalendarIntervalType,
  DateType,
  DatetimeType,
  DayTimeIntervalType,
  TimestampNTZType,
  TimestampType,
  TimeType,
  YearMonthIntervalType,
} from "./temporal.js";
