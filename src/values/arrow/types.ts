import type * as Arrow from "apache-arrow";
import type { DataType, Field } from "../../plan/index.js";
import { distinctNames } from "../names.js";
import { nanosRefusal } from "../output/times.js";

/** The key of a field's metadata that names its extension type. */
export const EXTENSION_KEY = "ARROW:extension:name";

/** The fields under distinct names, since apache-arrow cannot hold a name twice. */
export function arrowFields(arrow: typeof Arrow, fields: readonly Field[]): Arrow.Field[] {
  const names = distinctNames(fields.map((field) => field.name));
  return fields.map((field, place) => arrowField(arrow, names[place], field.dataType, field.nullable));
}

function arrowField(arrow: typeof Arrow, name: string, type: DataType, nullable: boolean): Arrow.Field {
  const metadata = new Map(type.type === "variant" ? [[EXTENSION_KEY, "arrow.parquet.variant"]] : []);
  return new arrow.Field(name, arrowType(arrow, type), nullable, metadata);
}

/** The layouts of `crates/expr/src/layout.rs`, with offsets in place of views. */
function arrowType(arrow: typeof Arrow, type: DataType): Arrow.DataType {
  switch (type.type) {
    case "null":
      return new arrow.Null();
    case "boolean":
      return new arrow.Bool();
    case "byte":
      return new arrow.Int8();
    case "short":
      return new arrow.Int16();
    case "int":
      return new arrow.Int32();
    case "long":
      return new arrow.Int64();
    case "float":
      return new arrow.Float32();
    case "double":
      return new arrow.Float64();
    case "decimal":
      return new arrow.Decimal(type.scale, type.precision, 128);
    case "string":
    case "char":
    case "varchar":
      return new arrow.Utf8();
    case "binary":
      return new arrow.Binary();
    case "date":
      return new arrow.DateDay();
    case "timestamp":
      return new arrow.TimestampMicrosecond("UTC");
    case "timestampNtz":
      return new arrow.TimestampMicrosecond();
    case "timestampNanos":
      throw nanosRefusal();
    case "spatial":
      return new arrow.Struct([new arrow.Field("srid", new arrow.Int32()), new arrow.Field("wkb", new arrow.Binary())]);
    case "time":
      return new arrow.TimeNanosecond();
    case "yearMonthInterval":
      return new arrow.IntervalYearMonth();
    case "dayTimeInterval":
      return new arrow.DurationMicrosecond();
    case "calendarInterval":
      return new arrow.IntervalMonthDayNano();
    case "array":
      return new arrow.List(arrowField(arrow, "element", type.element, type.containsNull));
    case "map": {
      const key = arrowField(arrow, "key", type.key, false);
      const value = arrowField(arrow, "value", type.value, type.valueContainsNull);
      return new arrow.Map_(new arrow.Field("entries", new arrow.Struct([key, value]) as Arrow.Struct, false));
    }
    case "struct":
      return new arrow.Struct(arrowFields(arrow, type.fields));
    case "variant":
      return new arrow.Struct(["metadata", "value"].map((name) => new arrow.Field(name, new arrow.Binary(), false)));
  }
}
