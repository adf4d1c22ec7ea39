// Reads a DDL string literal at compile time. What it does not understand is `unknown`, or leaves the row open.

import type { Build, Entry, OpenEntry } from "./rows.js";
import type { AnyRow, Decimal, Double, Int, Long, MapOf } from "./values.js";

/** The type of a nullable column that is declared by DDL text or by a `DataType`. */
export type Parsed<Spec> = Spec extends string
  ? [Named<Trim<Spec>>] extends [never]
    ? Spec extends `${string}${" " | ":"}${string}`
      ? Struct<Spec> | null
      : unknown
    : Named<Trim<Spec>> | null
  : Spec extends { readonly "~value": infer Value }
    ? Value | null
    : unknown;

/** The row type for a schema. A type that is not a struct makes the one column `value`. */
export type DeclaredRow<Spec> = string extends Spec
  ? AnyRow
  : Spec extends string
    ? [Named<Trim<Spec>>] extends [never]
      ? Build<Fields<Spec, never>>
      : Lowercase<Trim<Spec>> extends `struct<${string}`
        ? Named<Trim<Spec>>
        : { value: Named<Trim<Spec>> | null }
    : AnyRow;

/** The row type for a reader's schema. Files may always hold nulls, and their folders may add columns. */
export type ReadRow<Spec> = Spec extends string
  ? [Named<Trim<Spec>>] extends [never]
    ? Build<Fields<Spec, null> | OpenEntry>
    : AnyRow
  : AnyRow;

type Space = " " | "\n" | "\t" | "\r";

type Trim<T> = T extends `${Space}${infer Rest}` ? Trim<Rest> : T extends `${infer Rest}${Space}` ? Trim<Rest> : T;

interface Simple {
  boolean: boolean;
  byte: Int;
  tinyint: Int;
  short: Int;
  smallint: Int;
  int: Int;
  integer: Int;
  long: Long;
  bigint: Long;
  float: Double;
  real: Double;
  double: Double;
  decimal: Decimal;
  dec: Decimal;
  numeric: Decimal;
  string: string;
  char: string;
  varchar: string;
  binary: Uint8Array;
  date: string;
  time: string;
  timestamp: Date;
  timestamp_ltz: Date;
  timestamp_ntz: string;
  interval: string;
  void: null;
  variant: unknown;
}

type Unit = "year" | "month" | "day" | "hour" | "minute" | "second";

/** The type that the text names, or `never` if it names none. */
type Named<T> = T extends string
  ? Lowercase<T> extends keyof Simple
    ? Simple[Lowercase<T>]
    : Lowercase<T> extends `interval ${Unit}${string}`
      ? string
      : T extends `${infer Container}<${infer Inner}>`
        ? Nested<Lowercase<Trim<Container> & string>, Inner>
        : Lowercase<T> extends `${infer Name}(${string})`
          ? Simple[Trim<Name> & keyof Simple]
          : never
  : never;

type Nested<Container, Inner extends string> = Container extends "array"
  ? Member<Inner>[]
  : Container extends "struct"
    ? Struct<Inner>
    : Container extends "map"
      ? Inner extends `${infer Key},${infer Item}`
        ? Lowercase<Trim<Key> & string> extends "string" | `${"char" | "varchar"}(${string}`
          ? MapOf<string, Member<Item>>
          : IsBalanced<Key> extends true
            ? Map<Exclude<Member<Key>, null>, Member<Item>>
            : unknown
        : unknown
      : never;

type Member<T, Null = null> = [Named<Trim<T>>] extends [never] ? unknown : Named<Trim<T>> | Null;

type Struct<T extends string> = Build<Fields<T, null>>;

/** `Null` is what a `NOT NULL` field may hold all the same. A quote could hide a comma, so it ends the reading. */
type Fields<T extends string, Null> = T extends `${string}${"'" | '"'}${string}`
  ? OpenEntry
  : QuickField<Split<T>, Null>;

/** The usual form, `, name type`, spares the compiler the general one. */
type QuickField<T, Null> = T extends ` ${infer Name} ${infer Type extends keyof Simple}`
  ? Name extends "" | `${string}${Space | ":" | "`"}${string}`
    ? Field<Trim<T>, Null>
    : Entry<Name, Simple[Type] | null>
  : Field<Trim<T>, Null>;

type Field<T, Null> = T extends `\`${infer Name}\`${infer Rest}`
  ? Declared<Name, Trim<Rest> extends `:${infer Type}` ? Type : Rest, Null>
  : T extends `${infer Name}:${infer Type}`
    ? IsWord<Trim<Name>> extends true
      ? Declared<Trim<Name>, Type, Null>
      : SpacedField<T, Null>
    : SpacedField<T, Null>;

type SpacedField<T, Null> = T extends `${infer Name} ${infer Type}`
  ? IsWord<Name> extends true
    ? Declared<Name, Type, Null>
    : OpenEntry
  : OpenEntry;

type IsWord<T> = T extends `${string}${Space | "<" | "`"}${string}` ? false : true;

type Declared<Name, Type, Null> = Type extends `${string}\`${string}`
  ? OpenEntry
  : Entry<Name, Trim<Type> extends `${infer Bare} ${"not null" | "NOT NULL"}` ? Member<Bare, Null> : Member<Type>>;

type Tenfold<T extends string> = `${T}${T}${T}${T}${T}${T}${T}${T}${T}${T}`;

/** A dot for each step that `Split` may take: 900, which is within the compiler's limit on recursion. */
type Steps = Tenfold<Tenfold<".........">>;

/** The pieces between the commas that are outside brackets. An empty one stands for those that were not reached. */
type Split<T extends string, Pending extends string = "", Done = never, Left = Steps> = Left extends `.${infer Fewer}`
  ? T extends `${infer Head},${infer Rest}`
    ? IsBalanced<`${Pending}${Head}`> extends true
      ? Split<Rest, "", Done | `${Pending}${Head}`, Fewer>
      : Split<Rest, `${Pending}${Head},`, Done, Fewer>
    : Done | `${Pending}${T}`
  : Done | "";

type IsBalanced<T> = T extends `${string}${"<" | "("}${string}` ? CountsAgree<T> : true;

type CountsAgree<T> = [Count<T, "<">, Count<T, "(">] extends [Count<T, ">">, Count<T, ")">] ? true : false;

type Count<T, Mark extends string, Seen extends 0[] = []> = T extends `${string}${Mark}${infer Rest}`
  ? Count<Rest, Mark, [...Seen, 0]>
  : Seen["length"];
