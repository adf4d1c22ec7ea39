// The row that a list of columns gives, and the check that the names in the list exist.

import type { Column } from "../column.js";
import type { CallName, Computed, Find, LastPart, Ref, Resolve, Spread, ValueOf } from "./columns.js";
import type { At, Build, Entries, Entry, IsLiteral, Listed, Names, OpenEntry, Without } from "./rows.js";
import type { AnyRow } from "./values.js";

/** Any string, while an editor still offers the frame's names. For methods to which an unknown name is no error. */
export type AnyName<S> = Names<S> | (string & {});

/** Names that Spark resolves in every frame. */
type Implicit = "_metadata" | "user" | "session_user" | "grouping__id" | `current_${string}`;

/** The names among `C` that cannot resolve. Paths, quoted names, stars and other letter cases pass. */
type Unknown<S, C, Aliases extends string = never> = string extends keyof S
  ? never
  : C extends keyof S
    ? never
    : C extends string
      ? string extends LastPart<C>
        ? never
        : Lowercase<C> extends Lowercase<Names<S> | Aliases> | Implicit | `${string}${"." | "`"}${string}`
          ? never
          : C
      : never;

type AliasesIn<C> = C extends Column<unknown, infer Name> ? (string extends Name ? never : Name) : never;

type Refusal<S, Missing> = Missing extends string ? `This frame has no column named ${Missing}` | Names<S> : never;

type UnknownIn<S, C extends readonly unknown[]> = Unknown<S, Spread<C>[number], AliasesIn<Spread<C>[number]>>;

/** The arguments `C`, if every name among them exists. Otherwise a type that they do not fit, and that says why. */
export type Checked<S, C extends readonly unknown[], Other = Column> = [UnknownIn<S, C>] extends [never]
  ? C
  : (Refusal<S, UnknownIn<S, C>> | Other | readonly (Names<S> | Other)[])[];

/** `Checked`, for one name or one array of names. */
export type CheckedName<S, N> = [Unknown<S, Items<N>>] extends [never]
  ? N
  : Refusal<S, Unknown<S, Items<N>>> | readonly Names<S>[];

type Items<N> = N extends readonly (infer Item)[] ? Item : N;

export type SelectedEntries<S, C extends readonly unknown[]> = number extends C["length"]
  ? OpenEntry
  : { [I in keyof C]: EntryOf<S, C[I]> }[number];

type EntryOf<S, C> = [C] extends ["*" | Column<Ref<"*">>]
  ? Entries<S>
  : [C] extends [Column<infer T, infer Name>]
    ? IsLiteral<Name> extends true
      ? Entry<Name, Resolve<T, S>>
      : OpenEntry
    : string extends LastPart<C>
      ? OpenEntry
      : Entry<LastPart<C>, Find<S, C>>;

/** The row of `select`. */
export type Selected<S, C extends readonly unknown[]> = Build<SelectedEntries<S, Spread<C>>>;

/** The row of `drop`. */
export type Dropped<S, C extends readonly unknown[]> =
  string extends Listed<{ [I in keyof C]: NameOf<C[I]> }>
    ? AnyRow
    : Build<Without<S, NameOf<C[number]>> | Survivor<S, C[number]>>;

type NameOf<C> = C extends Column<unknown, infer Name> ? Name : C & string;

/** `other.col(name)` drops only that frame's column, and a joined frame may have another of the name. */
type Survivor<S, C> =
  C extends Column<infer T, infer Name>
    ? [T] extends [Ref<Name>]
      ? never
      : `${Name}:1` extends keyof S
        ? Entry<Name, At<S, Name | `${Name}:1`>> | (`${Name}:2` extends keyof S ? OpenEntry : never)
        : OpenEntry
    : never;

/** The entries of `groupBy(…).sum(…)` and its like. */
export type NumericEntries<S, Call extends string, Rule, C extends readonly unknown[]> = C extends readonly []
  ? OpenEntry
  : SelectedEntries<S, { [I in keyof C]: Column<Computed<Rule, Ref<C[I]>>, CallName<Call, C[I]>> }>;

/** The types of the columns in an object, as `withColumns` takes them. */
export type ResolveAll<S, M> = { [K in keyof M]: Resolve<ValueOf<M[K]>, S> };
