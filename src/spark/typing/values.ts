// How Spark's types appear in a row type, and what comes out of an action for each.

import type { RowOptions } from "../../values/index.js";

/** Says which of Spark's types a JavaScript type stands for. Any plain value still fits. */
interface SparkType<Name> {
  readonly "~spark"?: Name;
}

/** In a row type: a byte, short or int column. It comes out as a number. */
export type Int = number & SparkType<"int">;

/** In a row type: a long column. It comes out as a number, or as a bigint with `{long: "bigint"}`. */
export type Long = number & SparkType<"long">;

/** In a row type: a float or double column. It comes out as a number. */
export type Double = number & SparkType<"double">;

/** In a row type: a decimal column. It comes out as a string, or as a number with `{decimal: "number"}`. */
export type Decimal = string & SparkType<"decimal">;

/** The row type of a frame whose columns are not known at compile time. Every name is allowed. */
export type AnyRow = Record<string, unknown>;

export type SparkTypeOf<V> = "~spark" extends keyof V ? NonNullable<V["~spark"]> : "plain";

/** An object type with the same properties. Unlike an interface, it fits `AnyRow`. */
export type Plain<S> = { [K in keyof S]: S[K] };

/**
 * The same object type. `keyof` of a mapped type with `as` is computed anew at each use, which would make each step
 * quadratic; of this one it is not. The condition makes an editor show the properties instead of the alias.
 */
export type Settled<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;

/** What an action with the options `O` gives for each row of a `DataFrame<S>`. */
export type Collected<S, O = unknown> = Shaped<{ [K in keyof S]: Output<S[K], O> } & {}, Setting<O, "rows">>;

type Shaped<Row, Rows> = Rows extends "array" ? Row[keyof Row][] : Row;

type Setting<O, K extends keyof RowOptions> = K extends keyof O ? O[K] : undefined;

type Either<Setting, Choice, Chosen, Otherwise> = Setting extends Choice ? Chosen : Otherwise;

type Output<V, O> = unknown extends V
  ? unknown
  : V extends number
    ? NumberOutput<V, Setting<O, "long">>
    : V extends string
      ? Either<SparkTypeOf<V>, "decimal", Either<Setting<O, "decimal">, "number", number, string>, V>
      : V extends Date
        ? Either<Setting<O, "timestamp">, "string", string, Date>
        : V extends boolean | bigint | null | undefined | Uint8Array
          ? V
          : V extends ReadonlyMap<infer Key, infer Item>
            ? Map<Output<Key, O>, Output<Item, O>>
            : V extends readonly (infer Item)[]
              ? Output<Item, O>[]
              : { [K in keyof V]: Output<V[K], O> };

/** A plain `number` may be a long, since whole numbers are inferred as one. */
type NumberOutput<V, Longs> = {
  int: number;
  double: number;
  long: Either<Longs, "bigint", bigint, number>;
  plain: Either<Longs, "bigint", V | bigint, V>;
}[SparkTypeOf<V> & ("int" | "double" | "long" | "plain")];

/** The type of the column that is inferred from JavaScript values of the type `V`. */
export type Inferred<V> = unknown extends V
  ? unknown
  : V extends null | undefined
    ? null
    : V extends string
      ? string
      : V extends number
        ? number
        : V extends bigint
          ? Long
          : V extends boolean
            ? boolean
            : V extends Date
              ? Date
              : V extends Uint8Array
                ? Uint8Array
                : V extends ReadonlyMap<infer Key, infer Item>
                  ? MapOf<Inferred<Key>, Inferred<Item>>
                  : V extends readonly (infer Item)[]
                    ? Inferred<Item>[]
                    : InferredRow<V>;

/** The row type that is inferred from objects. A key that some of them lack is nullable. */
export type InferredRow<R> = string extends keyof R
  ? AnyRow
  : Settled<{ [K in KeysOfAny<R> as `${K}`]: Inferred<R extends unknown ? (K extends keyof R ? R[K] : null) : never> }>;

type KeysOfAny<R> = R extends unknown ? keyof R & (string | number) : never;

/** A map comes out as an object if its keys are strings, else as a `Map`. */
export type MapOf<Key, Item> = [Key] extends [string] ? Record<string, Item> : Map<Key, Item>;

/** Whether a type has several members. */
export type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;

/** The null in a type, if it has one. */
export type NullIn<V> = null extends V ? null : never;

/** The type that values of these types are coerced to: known only if they are all of one family. */
export type Common<V> = unknown extends V ? unknown : true extends IsUnion<Family<V>> ? unknown : V;

type Family<V> = V extends null
  ? never
  : V extends number
    ? "number"
    : V extends string
      ? `string ${SparkTypeOf<V> & string}`
      : V extends boolean
        ? "boolean"
        : V;
