import { FlintTypeError } from "../../native/errors.js";
import type { Expr } from "../../plan/index.js";
import {
  invalidValue,
  isPlainObject,
  optionalStrings,
  refuseOptions,
  requireEntries,
  requireInt,
  requireOneOf,
  requireString,
  wrongType,
} from "../arguments.js";
import { doubleLiteral, literal } from "../literal.js";
import type { Listed, Names, NamesOfType, Present, Widened } from "../typing/rows.js";
import type { AnyName } from "../typing/selection.js";
import type { AnyRow, NullIn, Plain } from "../typing/values.js";
import type { DataFrame } from "./dataframe.js";

type Subset<S> = AnyName<S> | readonly AnyName<S>[];

/** The options of `dropna`. */
export interface DropOptions<S = AnyRow> {
  /** Whether a row goes when `any` of its values is missing (the default), or only when `all` are. */
  how?: "any" | "all" | undefined;
  /** In place of `how`: keeps the rows that have at least this many values. */
  thresh?: number | undefined;
  /** The columns to look at; by default, all. */
  subset?: Subset<S> | undefined;
}

/** The columns that a subset is known to name. */
type Within<S, Given> = [Given] extends [undefined] ? Names<S> : string extends Listed<Given> ? never : Listed<Given>;

type WithoutMissing<S, O> = O extends "any" | undefined
  ? Present<S, Names<S>>
  : O extends { subset: infer Given; how?: "any"; thresh?: undefined }
    ? Present<S, Within<S, Given>>
    : S;

/** A string may be a date or a decimal, which a string does not fill, so only numbers and booleans lose their null. */
type Filled<S, V, Given> = Present<
  Widened<S>,
  [V] extends [number]
    ? NamesOfType<S, number> & Within<S, Given>
    : [V] extends [boolean]
      ? NamesOfType<S, boolean> & Within<S, Given>
      : [V] extends [AnyRow]
        ? Names<V>
        : never
>;

type Items<V> =
  V extends ReadonlyMap<unknown, infer Item>
    ? Item
    : V extends readonly (infer Item)[]
      ? Item
      : V extends AnyRow
        ? V[keyof V]
        : V;

type Replaced<S, From, To> = Widened<S, NullIn<Items<From> | Items<To>>>;

/** The methods of a DataFrame for nulls and NaNs. */
export class MissingValues {
  /** Leaves out the rows that have a null or NaN. */
  dropna<S, const O extends "any" | "all" | DropOptions<S> | undefined = undefined>(
    this: DataFrame<S>,
    options?: O,
  ): DataFrame<WithoutMissing<S, O>>;
  /** `dropna`, with PySpark's three positional parameters. */
  dropna<S>(
    this: DataFrame<S>,
    how: "any" | "all" | undefined,
    thresh: number | null | undefined,
    subset?: Subset<S>,
  ): DataFrame<S>;
  dropna(this: DataFrame, first?: unknown, second?: unknown, third?: unknown): DataFrame<unknown> {
    const { how, thresh, subset, ...rest } = isPlainObject(first)
      ? first
      : { how: first, thresh: second, subset: third };
    refuseOptions(rest, "dropna");
    const byDefault = requireOneOf(how ?? "any", ["any", "all"], "how") === "all" ? 1 : undefined;
    const minPresent = thresh == null ? byDefault : requireInt(thresh, "thresh");
    return this.derive({
      kind: "dropMissing",
      input: this.plan,
      subset: optionalStrings(subset, "subset"),
      minPresent,
    });
  }

  /** Puts a value in place of the nulls and NaNs in the columns of its type. An object gives one for each column. */
  fillna<S, V, const Given extends Subset<S> | undefined = undefined>(
    this: DataFrame<S>,
    value: V,
    subset?: Given,
  ): DataFrame<Filled<S, V, Given>> {
    const input = this.plan;
    if (isMapping(value)) {
      const values = requireEntries(value, "value").map(
        ([name, item]): Expr => ({
          kind: "alias",
          value: literal(scalar(item, "Each value")),
          names: [requireString(name, "Each key")],
        }),
      );
      return this.derive({ kind: "fillMissing", input, values });
    }
    const filler = typeof value === "number" ? doubleLiteral(value) : literal(scalar(value, "value"));
    return this.derive({ kind: "fillMissing", input, subset: optionalStrings(subset, "subset"), values: [filler] });
  }

  /** Replaces a value by another, each of an array by its partner, or each key of an object or a `Map` by its value. */
  replace<S, From, To = undefined>(
    this: DataFrame<S>,
    to_replace: From,
    value?: To,
    subset?: Subset<S>,
  ): DataFrame<Replaced<S, From, To>> {
    const pairs = pairsOf(to_replace, value);
    const values = pairs.flatMap(([from, to]) =>
      to === null ? [scalar(from, "to_replace")] : [scalar(from, "to_replace"), scalar(to, "value")],
    );
    if (new Set(values.map((item) => (typeof item === "bigint" ? "number" : typeof item))).size > 1) {
      throw invalidValue(
        "MIXED_TYPE_REPLACEMENT",
        "The values and their replacements must be all numbers, all strings or all booleans.",
      );
    }
    const replacements = pairs.map(([from, to]): [Expr, Expr] => [literal(from), literal(to)]);
    return this.derive({ kind: "replace", input: this.plan, subset: optionalStrings(subset, "subset"), replacements });
  }
}

/** `df.na`: the methods for nulls and NaNs. */
export class DataFrameNaFunctions<S = AnyRow> {
  /** Carries the row type. It does not exist at run time. @hidden */
  declare readonly "~row": Plain<S>;

  /** @internal */
  constructor(
    /** @internal */
    readonly frame: DataFrame<unknown>,
  ) {}

  /** The same as `DataFrame.dropna`. */
  drop<S, const O extends "any" | "all" | DropOptions<S> | undefined = undefined>(
    this: DataFrameNaFunctions<S>,
    options?: O,
  ): DataFrame<WithoutMissing<S, O>>;
  /** The same as `DataFrame.dropna`. */
  drop<S>(
    this: DataFrameNaFunctions<S>,
    how: "any" | "all" | undefined,
    thresh: number | null | undefined,
    subset?: Subset<S>,
  ): DataFrame<S>;
  drop(...args: unknown[]): unknown {
    return Reflect.apply(this.frame.dropna, this.frame, args);
  }

  /** The same as `DataFrame.fillna`. */
  fill<S, V, const Given extends Subset<S> | undefined = undefined>(
    this: DataFrameNaFunctions<S>,
    value: V,
    subset?: Given,
  ): DataFrame<Filled<S, V, Given>> {
    return (this.frame as DataFrame<S>).fillna(value, subset);
  }

  /** The same as `DataFrame.replace`. */
  replace<S, From, To = undefined>(
    this: DataFrameNaFunctions<S>,
    to_replace: From,
    value?: To,
    subset?: Subset<S>,
  ): DataFrame<Replaced<S, From, To>> {
    return (this.frame as DataFrame<S>).replace(to_replace, value, subset);
  }
}

const isMapping = (value: unknown): boolean => isPlainObject(value) || value instanceof Map;

function scalar(value: unknown, name: string): unknown {
  if (["number", "bigint", "string", "boolean"].includes(typeof value)) return value;
  throw wrongType(name, "a number, a string or a boolean", value);
}

function pairsOf(from: unknown, to: unknown): [unknown, unknown][] {
  if (isMapping(from)) return requireEntries(from, "to_replace");
  if (to === undefined) {
    throw new FlintTypeError("ARGUMENT_REQUIRED", "`value` is needed unless `to_replace` is an object or a Map.");
  }
  const olds: unknown[] = Array.isArray(from) ? from : [from];
  if (Array.isArray(from) && Array.isArray(to) && from.length !== to.length) {
    throw invalidValue(
      "LENGTH_SHOULD_BE_THE_SAME",
      `\`to_replace\` has ${from.length} values, but \`value\` has ${to.length}.`,
    );
  }
  return olds.map((old, index) => [old, Array.isArray(to) ? to[index] : to]);
}
