import { parseType } from "../../native/index.js";
import type { DataType as PlanType, TypeSpec } from "../../plan/index.js";
import { isPlainObject, requireString, wrongType } from "../arguments.js";
import { refuseLater } from "../later.js";

/** A type in Spark's JSON form: a name, or an object for a type that holds others. */
export type JsonType = string | { [key: string]: unknown };

/** The subclasses extend `DataType`, so it cannot import them: `plan.ts` fills this in. @internal */
export const factory = {} as { fromPlan(type: PlanType): DataType };

/** The base of Spark's data types. `V` is the JavaScript type of a value. */
export abstract class DataType<V = unknown> {
  /** Carries the static type. It does not exist at run time. @hidden */
  declare readonly "~value": V;

  /** The type that DDL text spells: `"array<int>"`, or a struct for `"a int, b string"`. */
  static fromDDL(ddl: string): DataType {
    return factory.fromPlan(parseType(requireString(ddl, "ddl")));
  }

  /** The name of the kind of type, without its parameters: `integer`, `decimal`, `array`. */
  abstract typeName(): string;

  /** @internal */
  abstract toPlan(): PlanType;

  /** The type as `dtypes()` spells it: `int`, `decimal(10,2)`, `array<string>`. */
  simpleString(): string {
    return this.typeName();
  }

  /** The type in Spark's JSON form, as a value. */
  jsonValue(): JsonType {
    return this.simpleString();
  }

  /** The type in Spark's JSON form, as text with sorted keys. Two types are equal if these are. */
  json(): string {
    return sortedJson(this.jsonValue());
  }

  /** The same as `simpleString()`. */
  toString(): string {
    return this.simpleString();
  }

  /** The type as SQL spells it, with names quoted. @internal */
  sql(): string {
    return this.simpleString().toUpperCase();
  }

  /** The same type with nulls allowed at every level. @internal */
  asNullable(): DataType {
    return this;
  }
}

refuseLater(DataType.prototype, "DataType");

/** What the engine takes for a type that the user gave. @internal */
export function typeSpec(type: unknown, name: string): TypeSpec {
  if (type instanceof DataType) return type.toPlan();
  if (typeof type !== "string") throw wrongType(name, "a DataType or DDL text", type);
  return type;
}

/** A type that is given as an object or as DDL text. @internal */
export function requireType(type: unknown, name: string): DataType {
  return type instanceof DataType ? type : DataType.fromDDL(typeSpec(type, name) as string);
}

/** @internal */
export function sortedJson(json: JsonType): string {
  return JSON.stringify(json, (_, value) =>
    isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
}
