// The types of column expressions. `col("age")` is built before its frame is known, so its type is a
// description (`Ref`, `Computed`) that `Resolve` turns into a real type once a frame takes the column.

import type { Column } from "../column.js";
import type { At, IsLiteral, Matching, Names } from "./rows.js";
import type { Common, Decimal, Double, Inferred, Int, Long, NullIn, SparkTypeOf } from "./values.js";

/** The type of the column `N`, in whichever frame it is used. */
export interface Ref<N> {
  readonly "~column": N;
}

/** The type that a rule gives for inputs of the types `A`. `B` is the rule's second input, if it has one. */
export interface Computed<Rule, A, B = never> {
  readonly "~rule": Rule;
  readonly "~input": A;
  readonly "~other": B;
}

/** The type of an argument in which a string names a column. */
export type ValueOf<C> =
  C extends Column<infer T> ? T : C extends string ? (string extends C ? unknown : Ref<C>) : never;

/** The type of an argument in which a string is a constant. */
export type OperandOf<V> = V extends Column<infer T> ? T : Inferred<V>;

/** The elements of a rest parameter, which may have been given one array. */
export type Spread<C extends readonly unknown[]> = C extends readonly [infer Only extends readonly unknown[]]
  ? Only
  : C;

/** The inputs of `T` if it comes from the same rule, so that a long chain of operators does not nest. */
export type Inputs<T, Rule> = T extends Computed<Rule, infer A> ? A : T;

/** The name that selecting `N` gives: its last part. */
export type LastPart<N> =
  IsLiteral<N> extends true
    ? N extends `\`${infer Quoted}\``
      ? Quoted extends `${string}\`${string}`
        ? string
        : Quoted
      : N extends `${string}${"`" | "*"}${string}`
        ? string
        : N extends `${string}.${infer Rest}`
          ? LastPart<Rest>
          : N & string
    : string;

/** `sum(pay)`: the name of a call on a plain column name. */
export type CallName<Call extends string, C> = C extends string
  ? string extends LastPart<C>
    ? string
    : C extends LastPart<C>
      ? `${Call}(${C})`
      : string
  : string;

export type Resolve<T, S> = unknown extends T
  ? unknown
  : T extends Ref<infer N>
    ? Find<S, N>
    : T extends Computed<infer Rule, infer A, infer B>
      ? Resolve<A, S> extends infer Input
        ? Rules<Input, Exclude<Input, null>, Resolve<B, S>>[Rule & keyof Rules<never, never, never>]
        : never
      : T;

/** The type of a column, of a field inside one (`a.b`), or of a column with a qualifier (`t.a`). */
export type Find<S, N> = N extends `\`${infer Quoted}\``
  ? Named<S, Quoted>
  : N extends `${infer Head}.${infer Rest}`
    ? [Matching<Names<S>, Head>] extends [never]
      ? string extends keyof S
        ? unknown
        : `${Rest}:1` extends keyof S
          ? unknown
          : Find<S, Rest> | null
      : FieldOf<Named<S, Head>, Rest>
    : Named<S, N>;

type Named<S, N> = N extends keyof S
  ? S[N]
  : [Matching<Names<S>, N & string>] extends [never]
    ? unknown
    : At<S, Matching<Names<S>, N & string>>;

type FieldOf<V, Key> = V extends null
  ? null
  : V extends readonly (infer Item)[]
    ? Key extends number
      ? Item | null
      : unknown
    : V extends ReadonlyMap<unknown, infer Item>
      ? Item | null
      : V extends string | number | boolean | Date | Uint8Array
        ? unknown
        : V extends object
          ? string extends keyof V
            ? At<V, Key> | null
            : Find<V, Key>
          : unknown;

/** Chooses by whether every input is a number, or every one a decimal. */
type ByNumeric<V, Numbers, Decimals> = [V] extends [never]
  ? unknown
  : [V] extends [number]
    ? Numbers | null
    : [Tags<V>] extends ["decimal"]
      ? Decimals | null
      : unknown;

type Tags<V> = V extends unknown ? SparkTypeOf<V> : never;

type NumberFrom<V, Whole> = "double" extends Tags<V> ? Double : [Tags<V>] extends ["int" | "long"] ? Whole : number;

/** `A` is the inputs' type, and `V` the same without null. */
interface Rules<A, V, B> {
  same: A | null;
  arithmetic: [V] extends [number] ? NumberFrom<V, number> | NullIn<A> : ByNumeric<V, never, Decimal>;
  numeric: ByNumeric<V, NumberFrom<V, [Tags<V>] extends ["int"] ? Int : number>, Decimal>;
  whole: ByNumeric<V, Long, Decimal>;
  sum: ByNumeric<V, NumberFrom<V, Long>, Decimal>;
  average: ByNumeric<V, Double, Decimal>;
  median: ByNumeric<V, Double, Double>;
  common: Common<A>;
  case: Common<A> | null;
  coalesce: Common<V> | NullIn<B>;
  text: [V] extends [string | number] ? string | null : string | Uint8Array | null;
  concat: [V] extends [string | number] ? string | null : [V] extends [unknown[]] ? unknown[] | null : unknown;
  array: Common<A>[];
  list: V[];
  collection: [V] extends [unknown[]] ? V | null : unknown[] | null;
  element: [V] extends [(infer Item)[]] ? Item | null : unknown;
  field: FieldOf<A, B>;
}
