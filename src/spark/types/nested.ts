// The types that hold others.

import type { Field, DataType as PlanType } from "../../plan/index.js";
import { invalidValue, isPlainObject, requireArray, requireBoolean, requireString, wrongType } from "../arguments.js";
import type { AnyRow } from "../typing/values.js";
import { DataType, type JsonType, requireType, sortedJson } from "./data-type.js";
import { fieldFromJson, fromJsonValue } from "./json.js";
import { treeString } from "./tree.js";

type JsonObject = Exclude<JsonType, string>;

/** A sequence of values of one type. */
export class ArrayType extends DataType<unknown[]> {
  /** The type of the elements. */
  readonly elementType: DataType;
  /** Whether an element may be null. */
  readonly containsNull: boolean;

  constructor(elementType: DataType | string, containsNull = true) {
    super();
    this.elementType = requireType(elementType, "elementType");
    this.containsNull = requireBoolean(containsNull, "containsNull");
  }

  /** The type that `jsonValue()` described. */
  static fromJson(json: JsonObject): ArrayType {
    return new ArrayType(fromJsonValue(json.elementType), json.containsNull as boolean);
  }

  /** The same type with nulls allowed at every level. */
  toNullable(): ArrayType {
    return new ArrayType(this.elementType.asNullable());
  }

  typeName(): string {
    return "array";
  }

  override simpleString(): string {
    return `array<${this.elementType.simpleString()}>`;
  }

  override jsonValue(): JsonObject {
    return { type: "array", elementType: this.elementType.jsonValue(), containsNull: this.containsNull };
  }

  /** @internal */
  override sql(): string {
    return `ARRAY<${this.elementType.sql()}>`;
  }

  /** @internal */
  override asNullable(): DataType {
    return this.toNullable();
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "array", element: this.elementType.toPlan(), containsNull: this.containsNull };
  }
}

/** Keys of one type, none of them null, each with a value of another. */
export class MapType extends DataType {
  /** The type of the keys. */
  readonly keyType: DataType;
  /** The type of the values. */
  readonly valueType: DataType;
  /** Whether a value may be null. */
  readonly valueContainsNull: boolean;

  constructor(keyType: DataType | string, valueType: DataType | string, valueContainsNull = true) {
    super();
    this.keyType = requireType(keyType, "keyType");
    this.valueType = requireType(valueType, "valueType");
    this.valueContainsNull = requireBoolean(valueContainsNull, "valueContainsNull");
  }

  /** The type that `jsonValue()` described. */
  static fromJson(json: JsonObject): MapType {
    return new MapType(fromJsonValue(json.keyType), fromJsonValue(json.valueType), json.valueContainsNull as boolean);
  }

  /** The same type with nulls allowed at every level. */
  toNullable(): MapType {
    return new MapType(this.keyType.asNullable(), this.valueType.asNullable());
  }

  typeName(): string {
    return "map";
  }

  override simpleString(): string {
    return `map<${this.keyType.simpleString()},${this.valueType.simpleString()}>`;
  }

  override jsonValue(): JsonObject {
    const { keyType, valueType, valueContainsNull } = this;
    return { type: "map", keyType: keyType.jsonValue(), valueType: valueType.jsonValue(), valueContainsNull };
  }

  /** @internal */
  override sql(): string {
    return `MAP<${this.keyType.sql()}, ${this.valueType.sql()}>`;
  }

  /** @internal */
  override asNullable(): DataType {
    return this.toNullable();
  }

  /** @internal */
  toPlan(): PlanType {
    const { keyType, valueType, valueContainsNull } = this;
    return { type: "map", key: keyType.toPlan(), value: valueType.toPlan(), valueContainsNull };
  }
}

/** A column of a schema, or a field of a struct. */
export class StructField {
  /** The field's name. */
  readonly name: string;
  /** The type of its values. */
  readonly dataType: DataType;
  /** Whether a value may be null. */
  readonly nullable: boolean;
  /** Anything that JSON can hold. The key `comment` is the column's comment. */
  readonly metadata: Record<string, unknown>;

  constructor(name: string, dataType: DataType | string, nullable = true, metadata?: Record<string, unknown> | null) {
    if (metadata != null && !isPlainObject(metadata)) throw wrongType("metadata", "an object", metadata);
    this.name = requireString(name, "name");
    this.dataType = requireType(dataType, "dataType");
    this.nullable = requireBoolean(nullable, "nullable");
    this.metadata = metadata ?? {};
  }

  /** The field that `jsonValue()` described. */
  static fromJson(json: JsonObject): StructField {
    return fieldFromJson(json);
  }

  /** The name and the type: `age:int`. */
  simpleString(): string {
    return `${this.name}:${this.dataType.simpleString()}`;
  }

  /** The field in Spark's JSON form, as a value. */
  jsonValue(): JsonObject {
    return { name: this.name, type: this.dataType.jsonValue(), nullable: this.nullable, metadata: this.metadata };
  }

  /** The field in Spark's JSON form, as text with sorted keys. */
  json(): string {
    return sortedJson(this.jsonValue());
  }

  /** @internal */
  sql(separator: string): string {
    const name = /^[a-z_]\w*$/i.test(this.name) ? this.name : `\`${this.name.replaceAll("`", "``")}\``;
    const { comment } = this.metadata;
    const remark = typeof comment === "string" ? ` COMMENT '${comment.replace(/['\\]/g, "\\$&")}'` : "";
    return `${name}${separator}${this.dataType.sql()}${this.nullable ? "" : " NOT NULL"}${remark}`;
  }

  /** @internal */
  toPlan(): Field {
    const metadata = Object.keys(this.metadata).length > 0 ? JSON.stringify(this.metadata) : undefined;
    return { name: this.name, dataType: this.dataType.toPlan(), nullable: this.nullable, metadata };
  }
}

/** A frame's schema, or the type of a column of structs. Iterating over it gives the fields. */
export class StructType extends DataType<AnyRow> {
  /** The fields, in order. */
  readonly fields: StructField[] = [];

  constructor(fields?: readonly StructField[] | null) {
    super();
    for (const field of requireArray(fields ?? [], "fields")) {
      if (!(field instanceof StructField)) throw wrongType("Each of `fields`", "a StructField", field);
      this.fields.push(field);
    }
  }

  /** The type that `jsonValue()` described. */
  static fromJson(json: JsonObject): StructType {
    return new StructType(requireArray(json.fields as JsonObject[], "fields").map(fieldFromJson));
  }

  /** The names of the fields, in order. */
  get names(): string[] {
    return this.fields.map((field) => field.name);
  }

  /** The names of the fields, in order. */
  fieldNames(): string[] {
    return this.names;
  }

  /** Appends a field to this very type, and returns it. */
  add(
    field: StructField | string,
    dataType?: DataType | string,
    nullable = true,
    metadata?: Record<string, unknown> | null,
  ): this {
    if (field instanceof StructField) this.fields.push(field);
    else if (dataType == null) throw invalidValue("ARGUMENT_REQUIRED", `The field \`${field}\` needs a type.`);
    else this.fields.push(new StructField(field, dataType, nullable, metadata));
    return this;
  }

  /** The same type with nulls allowed at every level. */
  toNullable(): StructType {
    return new StructType(
      this.fields.map(({ name, dataType, metadata }) => new StructField(name, dataType.asNullable(), true, metadata)),
    );
  }

  /** The fields as DDL text, which `fromDDL` reads back. */
  toDDL(): string {
    return this.fields.map((field) => field.sql(" ")).join(",");
  }

  /** The tree that `printSchema` prints, down to a depth. */
  treeString(maxDepth?: number): string {
    return treeString(this, maxDepth);
  }

  typeName(): string {
    return "struct";
  }

  override simpleString(): string {
    return `struct<${this.fields.map((field) => field.simpleString()).join(",")}>`;
  }

  override jsonValue(): JsonObject {
    return { type: "struct", fields: this.fields.map((field) => field.jsonValue()) };
  }

  /** The fields, in order. */
  [Symbol.iterator](): Iterator<StructField> {
    return this.fields.values();
  }

  /** @internal */
  override sql(): string {
    return `STRUCT<${this.fields.map((field) => field.sql(": ")).join(", ")}>`;
  }

  /** @internal */
  override asNullable(): DataType {
    return this.toNullable();
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "struct", fields: this.fields.map((field) => field.toPlan()) };
  }
}
