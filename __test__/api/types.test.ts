import { Row } from "flintframe";
import * as T from "flintframe/types";
import { expect, test } from "vitest";
import { fails, spark } from "../support.js";
import { testCalls, untyped } from "./support.js";

const EVERY_TYPE: [T.DataType, string, T.JsonType][] = [
  [new T.NullType(), "void", "void"],
  [new T.BooleanType(), "boolean", "boolean"],
  [new T.ByteType(), "tinyint", "byte"],
  [new T.ShortType(), "smallint", "short"],
  [new T.IntegerType(), "int", "integer"],
  [new T.LongType(), "bigint", "long"],
  [new T.FloatType(), "float", "float"],
  [new T.DoubleType(), "double", "double"],
  [new T.DecimalType(), "decimal(10,0)", "decimal(10,0)"],
  [new T.StringType(), "string", "string"],
  [new T.CharType(2), "char(2)", "char(2)"],
  [new T.VarcharType(3), "varchar(3)", "varchar(3)"],
  [new T.BinaryType(), "binary", "binary"],
  [new T.DateType(), "date", "date"],
  [new T.TimeType(3), "time(3)", "time(3)"],
  [new T.TimestampType(), "timestamp", "timestamp"],
  [new T.TimestampNTZType(), "timestamp_ntz", "timestamp_ntz"],
  [new T.YearMonthIntervalType(), "interval year to month", "interval year to month"],
  [new T.DayTimeIntervalType(T.DayTimeIntervalType.HOUR), "interval hour", "interval hour"],
  [new T.CalendarIntervalType(), "interval", "interval"],
  [new T.VariantType(), "variant", "variant"],
  [new T.ArrayType("int"), "array<int>", { type: "array", elementType: "integer", containsNull: true }],
  [
    new T.MapType("int", "date"),
    "map<int,date>",
    { type: "map", keyType: "integer", valueType: "date", valueContainsNull: true },
  ],
];

test.each(EVERY_TYPE)("%s has its spellings, and is read back from each", (type, simple, json) => {
  expect([type.simpleString(), type.jsonValue()]).toEqual([simple, json]);
  expect(T.DataType.fromDDL(simple)).toStrictEqual(type);
  expect(T.ArrayType.fromJson({ elementType: json }).elementType).toStrictEqual(type);
});

const schema = new T.StructType()
  .add("a `b`", "int", false, { comment: "it's" })
  .add(new T.StructField("s", new T.StructType().add("x", new T.ArrayType("long"), false)));

testCalls({
  toDDL: [() => schema.toDDL(), "`a ``b``` INT NOT NULL COMMENT 'it\\'s',s STRUCT<x: ARRAY<BIGINT> NOT NULL>"],
  "DDL is read back": [() => T.DataType.fromDDL(schema.toDDL()), schema],
  "JSON is read back": [() => T.StructType.fromJson(JSON.parse(schema.json())), schema],
  "a frame keeps its schema": [() => spark.emptyDataFrame(schema).schema(), schema],
  "JSON text has sorted keys": [
    () => new T.ArrayType("int", false).json(),
    '{"containsNull":false,"elementType":"integer","type":"array"}',
  ],
  "toNullable reaches every level": [() => schema.toNullable().toDDL().includes("NOT NULL"), false],
  "a struct iterates over its fields": [() => [...schema].map((field) => field.name), ["a `b`", "s"]],
  "a class in place of an instance": [() => new T.StructField("a", untyped(T.IntegerType)), fails("NOT_EXPECTED_TYPE")],
  "too many digits": [() => new T.DecimalType(39), fails("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION")],
  "interval fields out of order": [() => new T.DayTimeIntervalType(2, 1), fails("INVALID_INTERVAL_CASTING")],
  Row: [
    () => Object.entries(Row("a", "a", "__proto__")(1, 2, 3)),
    [
      ["a", 1],
      ["a:1", 2],
      ["__proto__", 3],
    ],
  ],
  "a Row with too many values": [() => Row("a")(1, 2), fails("TOO_MANY_VALUES")],
});
