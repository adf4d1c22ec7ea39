// The row of a join: an outer side is nullable, and a name that both sides have is repeated as `name:1`.

import type { Column } from "../column.js";
import type {
  At,
  Build,
  Counterpart,
  EntriesFor,
  Entry,
  IsLiteral,
  Listed,
  Matching,
  Names,
  OpenEntry,
  OpenIf,
  Others,
} from "./rows.js";
import type { AnyRow, Common } from "./values.js";

interface Spellings {
  inner: "inner";
  cross: "inner";
  outer: "full";
  full: "full";
  fullouter: "full";
  left: "left";
  leftouter: "left";
  right: "right";
  rightouter: "right";
  semi: "filter";
  leftsemi: "filter";
  anti: "filter";
  leftanti: "filter";
}

/** The kinds of join. Letter case and underscores do not matter. */
export type JoinType =
  keyof Spellings | `${"full" | "left" | "right"}_outer` | `left_${"semi" | "anti"}` | (string & {});

/** What a join matches rows by: a condition, several that must all hold, or the names of columns that both sides have. */
export type JoinCondition = Column | readonly Column[] | string | readonly string[];

type Squeezed<How> = How extends `${infer Head}_${infer Rest}` ? Squeezed<`${Head}${Rest}`> : Lowercase<How & string>;

type KindOf<How> = IsLiteral<How> extends true ? Spellings[Squeezed<How> & keyof Spellings] : never;

type KeysOf<On> = [On] extends [Column | readonly Column[] | null | undefined] ? never : Listed<On>;

export type Joined<L, R, On, How> = [KindOf<How>] extends [never]
  ? AnyRow
  : KindOf<How> extends "filter"
    ? L
    : string extends KeysOf<On>
      ? AnyRow
      : Combined<L, R, KeysOf<On> & string, KindOf<How>>;

type Combined<L, R, Keys extends string, Kind> = Build<
  | KeyEntries<L, R, Keys, Kind>
  | EntriesFor<L, Rest<L, Keys>, Kind extends "right" | "full" ? null : never>
  | OpenIf<L>
  | OpenIf<R>
  // Unknown columns on the left could take any of the right's names.
  | (string extends keyof L ? never : RightEntries<L, R, Rest<R, Keys>, Kind extends "left" | "full" ? null : never>)
>;

type Rest<S, Keys extends string> = Others<Names<S>, Lowercase<Keys>>;

type KeyEntries<L, R, Key, Kind> = Key extends string
  ? Kind extends "right"
    ? KeyEntry<R, Key, Counterpart<R, Key>>
    : KeyEntry<L, Key, Kind extends "full" ? Common<Counterpart<L, Key> | Counterpart<R, Key>> : Counterpart<L, Key>>
  : never;

/** A key is spelled as in the side that supplies it. */
type KeyEntry<S, Key extends string, Value> = [Matching<Names<S>, Key>] extends [never]
  ? OpenEntry
  : Entry<Matching<Names<S>, Key>, Value>;

type RightEntries<L, R, K, Null> = K extends string ? Entry<Unused<L, K>, At<R, K> | Null> : never;

type Unused<L, K extends string> = K extends keyof L ? (`${K}:1` extends keyof L ? `${K}:2` : `${K}:1`) : K;
