// The static types of functions' arguments and results.

import type { Column, ColumnOrName } from "../column.js";
import type { Inferred, InferredRow, SparkTypeOf } from "../typing/values.js";

export type Awaitable<T> = T | PromiseLike<T>;

/** Any number of items, from a generator or in an array, at once or later. */
export type Yields<T> = Awaitable<Iterable<T> | AsyncIterable<T> | null | undefined>;

/** What may be given for a column of the type `V`. A string column takes the text of any simple value. */
export type Accepted<V> = unknown extends V
  ? unknown
  : V extends null
    ? null | undefined
    : V extends number
      ? number | bigint
      : V extends string
        ? string | number | bigint | (SparkTypeOf<V> extends "decimal" ? never : boolean | Date)
        : V extends Date
          ? Date | string
          : V extends boolean | Uint8Array
            ? V
            : V extends ReadonlyMap<infer Key, infer Item>
              ? ReadonlyMap<Accepted<Key>, Accepted<Item>> | Readonly<Record<string, Accepted<Item>>>
              : V extends readonly (infer Item)[]
                ? ArrayLike<Accepted<Item>>
                : string extends keyof V
                  ? object
                  : { readonly [K in keyof V]?: Accepted<V[K]> } | readonly unknown[];

/** What may be given for a row. Where the one column is `value`, that can be the value alone. */
export type AcceptedRow<Row> = Accepted<Row> | (Row extends { value: infer V } ? Accepted<V> : never);

/** The row type that is inferred from a function's results. */
export type ResultRow<R> = unknown extends R
  ? Record<string, unknown>
  : [R] extends [readonly (infer Item)[]]
    ? Record<string, Inferred<Item>>
    : [R] extends [
          string | number | bigint | boolean | Date | Uint8Array | ReadonlyMap<unknown, unknown> | null | undefined,
        ]
      ? { value: Inferred<R> }
      : InferredRow<R>;

/** A column for each parameter. */
export type Arguments<Args extends readonly unknown[]> = { [Place in keyof Args]: ColumnOrName };

/** The columns, if each one's type is either not known before its frame is, or one that its parameter takes. */
export type Fitting<Cols, Args> = Cols extends readonly unknown[]
  ? false extends { [Place in keyof Cols]: Fits<Cols[Place], Args[Place & keyof Args]> }[number]
    ? "A column's type does not fit its parameter"[]
    : Cols
  : never;

type Fits<Given, Parameter> = [Parameter] extends [never]
  ? true
  : Given extends Column<infer T>
    ? Takes<Parameter, NonNullable<T>>
    : true;

/** Only simple types are compared, and the options for values can change those of numbers, decimals and dates. */
type Takes<Parameter, T> = [T] extends [boolean]
  ? Overlaps<Parameter, boolean>
  : [T] extends [number]
    ? Overlaps<Parameter, number | bigint>
    : [T] extends [string]
      ? Overlaps<Parameter, SparkTypeOf<T> extends "decimal" ? string | number : string>
      : true;

type Overlaps<Parameter, T> = unknown extends Parameter ? true : [Extract<Parameter, T>] extends [never] ? false : true;
