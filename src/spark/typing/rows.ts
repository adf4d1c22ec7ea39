// Row types, taken apart into entries and put together again.
//
// Each step rebuilds its row from entries instead of mapping over the previous row. The result then does not
// refer to the steps before it, so a chain of any length stays within the compiler's depth limit.

import type { AnyRow, Common, Inferred, IsUnion, Settled } from "./values.js";

/** One column. It is not a tuple, which the compiler would evaluate lazily, and at the price of an array's methods. */
export type Entry<Name, Type> = { name: Name; type: Type };

/** Stands for columns whose names are not known. */
export type OpenEntry = Entry<string, unknown>;

/** The row with these entries. */
export type Build<E extends Entry<PropertyKey, unknown>> = Settled<{ [P in E as P["name"]]: P["type"] }>;

/** The names that are known. An open row may have others. */
export type Names<S> = string extends keyof S
  ? keyof { [K in keyof S as string extends K ? never : K]: 0 } & string
  : `${keyof S & (string | number)}`;

export type OpenIf<S> = string extends keyof S ? OpenEntry : never;

export type At<S, K> = K extends keyof S ? S[K] : unknown;

export type EntriesFor<S, K, Null = never> = [Null] extends [never]
  ? Kept<S, K & keyof S>
  : KeptNullable<S, K & keyof S>;

// These two run for every column at every step, so they do as little as they can.
type Kept<S, K extends keyof S> = K extends unknown ? Entry<K, S[K]> : never;
type KeptNullable<S, K extends keyof S> = K extends unknown ? Entry<K, S[K] | null> : never;

export type Entries<S, Null = never> = EntriesFor<S, Names<S>, Null> | OpenIf<S>;

/** Of the names `K`, those that equal one of `N` but for letter case. */
export type Matching<K extends string, N extends string> = [Lowercase<K> & Lowercase<N>] extends [never]
  ? never
  : Among<K, Lowercase<N>>;

type Among<K extends string, Lower> = K extends unknown ? (Lowercase<K> extends Lower ? K : never) : never;

/** The entries of all columns but those named `N`, whose repeats (`N:1`) go too. */
export type Without<S, N extends string> =
  EntriesFor<S, Others<Names<S>, Lowercase<N | `${N}:${1 | 2 | 3}`>>> | OpenIf<S>;

/** The names `K` without those among the lower-case `Gone`. Usually there is none, which one cheap test shows. */
export type Others<K extends string, Gone> = [Lowercase<K> & Gone] extends [never] ? K : NotAmong<K, Gone>;

type NotAmong<K extends string, Lower> = K extends unknown ? (Lowercase<K> extends Lower ? never : K) : never;

/** Whether a type is one known string, as opposed to `string`, a pattern or a choice. */
export type IsLiteral<N> = [N] extends [string]
  ? Record<never, never> extends Record<N, 0>
    ? false
    : true extends IsUnion<N>
      ? false
      : true
  : false;

/** The names in a list, or `string` unless each of them is known. */
export type Listed<L> = L extends readonly unknown[]
  ? number extends L["length"]
    ? string
    : { [I in keyof L]: IsLiteral<L[I]> extends true ? L[I] & string : string }[number]
  : IsLiteral<L> extends true
    ? L & string
    : string;

export type Nullable<S> = Build<Entries<S, null>>;

export type WithColumn<S, N extends string, V> =
  IsLiteral<N> extends true ? Build<Without<S, N> | Entry<N, V>> : AnyRow;

/** The row after the columns in the object `Added` are added or replaced. */
export type WithColumns<S, Added> = string extends keyof Added
  ? AnyRow
  : Build<Without<S, Names<Added>> | Entries<Added>>;

/** The row after each key of `M` is renamed to its value. */
export type Renamed<S, M> = string extends keyof M | M[keyof M]
  ? AnyRow
  : [Matching<M[keyof M] & string, Names<M>>] extends [never]
    ? Build<Without<S, Names<M>> | RenamedEntries<S, M, Names<M>>>
    : AnyRow;

type RenamedEntries<S, M, Old> = Old extends keyof M & string
  ? IsLiteral<M[Old]> extends true
    ? [Matching<Names<S>, Old>] extends [never]
      ? never
      : Entry<M[Old] & string, string extends keyof S ? unknown : At<S, Matching<Names<S>, Old>>>
    : OpenEntry
  : never;

/** An object type does not keep its keys in order, so a column named by position may be any of the old ones. */
export type RenamedAll<S, L> = string extends Listed<L> ? AnyRow : { [N in Listed<L>]: S[keyof S] };

/** The row type that is inferred from arrays, under these names. */
export type Zipped<R extends readonly unknown[], L extends readonly string[]> =
  string extends Listed<L>
    ? AnyRow
    : Build<
        | {
            [I in keyof L]: Entry<L[I], Inferred<R extends unknown ? (I extends keyof R ? R[I] : R[number]) : never>>;
          }[number]
        | (R["length"] extends L["length"] ? never : OpenEntry)
      >;

/** The row with no nulls in the columns `N`. */
export type Present<S, N extends string> = Build<PresentEntries<S, Names<S>, Lowercase<N>> | OpenIf<S>>;

type PresentEntries<S, K, N> = K extends string
  ? Entry<K, Lowercase<K> extends N ? Exclude<At<S, K>, null> : At<S, K>>
  : never;

/** The names of the columns whose values are all of the type `V`. */
export type NamesOfType<S, V, K = Names<S>> = K extends string ? (At<S, K> extends V | null ? K : never) : never;

/** The row after values were written into it, which need not be among those that its type lists. */
export type Widened<S, Null = never> = Build<WidenedEntries<S, Names<S>, Null> | OpenIf<S>>;

type WidenedEntries<S, K, Null> = K extends string ? Entry<K, Widen<At<S, K>> | Null> : never;

type Widen<V> = V extends string | number | boolean ? ("~spark" extends keyof V ? V : Inferred<V>) : V;

/** A union by position. Two frames with the same names are taken to have them in the same order. */
export type United<S, R> = [Names<S>, Names<R>] extends [Names<R>, Names<S>]
  ? UnitedByName<S, R, false>
  : Build<UnitedEntries<S, Names<S>, R[keyof R]> | OpenIf<S>>;

type UnitedEntries<S, K, Other> = K extends string ? Entry<K, Common<At<S, K> | Other>> : never;

export type UnitedByName<S, R, Missing> = Build<
  | ByNameEntries<S, R, Names<S>>
  | OpenIf<S>
  | (true extends Missing
      ? string extends keyof S
        ? never
        : EntriesFor<R, Others<Names<R>, Lowercase<Names<S>>>, null> | OpenIf<R>
      : never)
>;

type ByNameEntries<S, R, K> = K extends string ? Entry<K, Common<At<S, K> | Counterpart<R, K>>> : never;

/** The type of the column `N`: null if there is none, and unknown if there may be one. */
export type Counterpart<S, N extends string> =
  N extends Names<S>
    ? At<S, N>
    : [Matching<Names<S>, N>] extends [never]
      ? string extends keyof S
        ? unknown
        : null
      : At<S, Matching<Names<S>, N>>;
