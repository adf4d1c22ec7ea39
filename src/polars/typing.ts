// How a frame's row type follows from its data and from each step. What cannot be known is an open record.

import type { DataType } from "./dtypes.js";
import type { ExprCore, Scalar, ValueOf } from "./expr-core.js";
import type { DataFrame } from "./frame/dataframe.js";
import type { LazyFrame } from "./frame/lazyframe.js";
import type { SeriesCore } from "./series-core.js";

/** A row whose columns are not known. */
export type AnyRow = Record<string, unknown>;

/** Either kind of frame, as far as its types go. */
export interface AnyFrame {
  readonly "~row": unknown;
  readonly "~lazy": boolean;
}

/** A frame of the same kind as `Frame`, with other rows. */
export type Like<Frame extends AnyFrame, Row = AnyRow> = Frame["~lazy"] extends true ? LazyFrame<Row> : DataFrame<Row>;

type Flat<Row> = { [Name in keyof Row]: Row[Name] } & {};

/** Like `Omit`, but the known columns of an open row survive. */
type Without<Row, Names> = { [Name in keyof Row as Name extends Names ? never : Name]: Row[Name] };

/** `Row` with the columns of `Added`. If their names are not known, any column may have been replaced. */
export type Merged<Row, Added> = string extends keyof Added ? Flat<Added> : Flat<Without<Row, keyof Added> & Added>;

/** What a JavaScript value comes back as. */
export type Widened<Value> = Value extends number | bigint
  ? number
  : Value extends string
    ? string
    : Value extends boolean
      ? boolean
      : Value extends undefined | null
        ? null
        : Value extends Date | Uint8Array
          ? Value
          : Value extends readonly (infer Item)[]
            ? Widened<Item>[]
            : Value extends object
              ? { -readonly [Name in keyof Value]-?: Widened<Value[Name]> }
              : unknown;

/** The row of an object of columns. */
export type RowOfColumns<Columns> = {
  -readonly [Name in keyof Columns]: Columns[Name] extends string
    ? string
    : Columns[Name] extends Iterable<infer Value>
      ? Widened<Value>
      : Widened<Columns[Name]>;
};

type Pattern = "*" | `^${string}$`;

type Lookup<Row, Name> = Name extends keyof Row ? Row[Name] : unknown;

type Resolved<Row, Value> =
  Value extends Scalar<infer Inner>
    ? Resolved<Row, Inner>
    : Value extends ValueOf<infer Name>
      ? Lookup<Row, Name>
      : Value;

/** Inside `agg`, what is not known to be a scalar may be a list. */
type Gathered<Row, Value> = [Value] extends [Scalar<unknown>]
  ? Resolved<Row, Value> | null
  : Resolved<Row, Value> | (Resolved<Row, Value> | null)[] | null;

type Output<Row, Input, InGroups> = Input extends string
  ? InGroups extends true
    ? Lookup<Row, Input>[]
    : Lookup<Row, Input>
  : Input extends ExprCore<string, infer Value>
    ? InGroups extends true
      ? Gathered<Row, Value>
      : Resolved<Row, Value> | null
    : Input extends SeriesCore<infer Value>
      ? Value
      : Widened<Input>;

type Named<Name extends string, Value> = string extends Name
  ? AnyRow
  : Name extends Pattern
    ? AnyRow
    : { [Key in Name]: Value };

type OutputsOf<Row, Input, InGroups, Options> = Input extends "*"
  ? InGroups extends true
    ? AnyRow
    : Row
  : Input extends string
    ? Named<Input, Output<Row, Input, InGroups>>
    : Input extends ExprCore<infer Name>
      ? Named<Name, Output<Row, Input, InGroups>>
      : Input extends readonly unknown[]
        ? Outputs<Row, Input, InGroups, Options>
        : Input extends SeriesCore | DataType | Date | Uint8Array
          ? AnyRow
          : Input extends object
            ? {
                -readonly [Name in keyof Input as Name extends Options ? never : Name]: Output<
                  Row,
                  Input[Name],
                  InGroups
                >;
              }
            : AnyRow;

/** The columns that the arguments of a method such as `select` give. `Options` are keys that name no column. */
export type Outputs<
  Row,
  Inputs extends readonly unknown[],
  InGroups = false,
  Options = never,
  Done = unknown,
> = Inputs extends readonly [infer First, ...infer Rest]
  ? Outputs<Row, Rest, InGroups, Options, Done & OutputsOf<Row, First, InGroups, Options>>
  : Inputs extends readonly []
    ? Flat<Done>
    : Flat<Done & AnyRow>;

/** The names among these arguments; `string` if any is chosen in another way. */
export type NamesIn<Input> = Input extends Pattern
  ? string
  : Input extends string
    ? Input
    : Input extends readonly (infer Item)[]
      ? NamesIn<Item>
      : Input extends ExprCore | DataType
        ? string
        : never;

/** The row without these columns. */
export type Dropped<Row, Names> = string extends Names ? AnyRow : Flat<Without<Row, Names>>;

/** The row with some columns under new names. */
export type Renamed<Row, Mapping> = string extends keyof Mapping | Mapping[keyof Mapping]
  ? AnyRow
  : Flat<{ [Name in keyof Row as Name extends keyof Mapping ? Mapping[Name] & string : Name]: Row[Name] }>;

/** The row with null allowed in every column. */
export type Nullable<Row> = { [Name in keyof Row]: Row[Name] | null };

type Option<Options, Name extends string, Default> = Options extends { readonly [Key in Name]: infer Value }
  ? Value
  : Default;

type Beside<Left, Right, Suffix> = string extends keyof Left | Suffix
  ? AnyRow
  : Flat<
      Left & {
        [Name in keyof Right as Name extends keyof Left & string ? `${Name}${Suffix & string}` : Name]: Right[Name];
      }
    >;

type Keys<Options, Side extends string, Coalesces> =
  Option<Options, "coalesce", Coalesces> extends true
    ? NamesIn<Option<Options, Side, Option<Options, "on", never>>>
    : never;

/** The row of a join with these options. */
export type Joined<
  Left,
  Right,
  Options,
  How = Option<Options, "how", "inner">,
  Suffix = Option<Options, "suffix", "_right">,
> = How extends "semi" | "anti"
  ? Left
  : How extends "inner" | "cross"
    ? Beside<Left, Dropped<Right, Keys<Options, "rightOn", true>>, Suffix>
    : How extends "left"
      ? Beside<Left, Nullable<Dropped<Right, Keys<Options, "rightOn", true>>>, Suffix>
      : How extends "right"
        ? Beside<Nullable<Dropped<Left, Keys<Options, "leftOn", true>>>, Right, Suffix>
        : Beside<Nullable<Left>, Nullable<Dropped<Right, Keys<Options, "rightOn", false>>>, Suffix>;
