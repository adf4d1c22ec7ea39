// The classes for the types that the engine reports.

import type { Field, DataType as PlanType } from "../../plan/index.js";
import { nanosRefusal } from "../../values/output/times.js";
import * as atomic from "./atomic.js";
import { type DataType, factory } from "./data-type.js";
import { ArrayType, MapType, StructField, StructType } from "./nested.js";
import { GeographyType, GeometryType } from "./spatial.js";
import * as temporal from "./temporal.js";

const WITHOUT_PARAMETERS = {
  null: atomic.NullType,
  boolean: atomic.BooleanType,
  byte: atomic.ByteType,
  short: atomic.ShortType,
  int: atomic.IntegerType,
  long: atomic.LongType,
  float: atomic.FloatType,
  double: atomic.DoubleType,
  string: atomic.StringType,
  binary: atomic.BinaryType,
  variant: atomic.VariantType,
  date: temporal.DateType,
  timestamp: temporal.TimestampType,
  timestampNtz: temporal.TimestampNTZType,
  calendarInterval: temporal.CalendarIntervalType,
};

function fromPlan(type: PlanType): DataType {
  switch (type.type) {
    case "decimal":
      return new atomic.DecimalType(type.precision, type.scale);
    case "char":
      return new atomic.CharType(type.length);
    case "varchar":
      return new atomic.VarcharType(type.length);
    case "time":
      return new temporal.TimeType(type.precision);
    case "yearMonthInterval": {
      const units = temporal.YEAR_MONTH_UNITS;
      return new temporal.YearMonthIntervalType(units.indexOf(type.start), units.indexOf(type.end));
    }
    case "dayTimeInterval": {
      const units = temporal.DAY_TIME_UNITS;
      return new temporal.DayTimeIntervalType(units.indexOf(type.start), units.indexOf(type.end));
    }
    case "timestampNanos":
      throw nanosRefusal();
    case "spatial":
      return new (type.geography ? GeographyType : GeometryType)(type.srid ?? "ANY");
    case "array":
      return new ArrayType(fromPlan(type.element), type.containsNull);
    case "map":
      return new MapType(fromPlan(type.key), fromPlan(type.value), type.valueContainsNull);
    case "struct":
      return schemaFromPlan(type.fields);
    default:
      return new WITHOUT_PARAMETERS[type.type]();
  }
}

export function schemaFromPlan(fields: readonly Field[]): StructType {
  return new StructType(
    fields.map(
      ({ name, dataType, nullable, metadata }) =>
        new StructField(name, fromPlan(dataType), nullable, JSON.parse(metadata ?? "{}")),
    ),
  );
}

factory.fromPlan = fromPlan;
