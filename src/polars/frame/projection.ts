// Choosing, adding, renaming and converting columns.

import { kindOf } from "../../shared.js";
import { DataType, dtypeOf, fieldsOf, type SchemaLike } from "../dtypes.js";
import { wrongType, wrongValue } from "../errors.js";
import { ExprCore, expression, type IntoExpr, inputNodes } from "../expr-core.js";
import { tuple } from "../native.js";
import { node } from "../node.js";
import { bind, bindRest } from "../parameters.js";
import { type Columns, everyColumn, kindsNode, selectorNode, typesNode } from "../selection.js";
import type { AnyFrame, AnyRow, Dropped, Like, Merged, NamesIn, Outputs, Renamed } from "../typing.js";
import { FrameCore } from "./core.js";
import { type MatchOptions, matching } from "./match-schema.js";

/** An expression, a column's name, an array of them, or an object that names them. */
export type Input = IntoExpr | DataType | readonly (IntoExpr | DataType)[] | Readonly<Record<string, IntoExpr>>;

/** How `fillNull` finds a value. */
export type FillStrategy = "forward" | "backward" | "min" | "max" | "mean" | "zero" | "one";

interface FillOptions {
  value?: IntoExpr;
  strategy?: FillStrategy | null;
  limit?: number | null;
  /** With false, a number fills only the columns of its own type. */
  matchesSupertype?: boolean;
}

export const FLOATS = ["Float32", "Float64"];
export const NUMBERS = [
  "Int8",
  "Int16",
  "Int32",
  "Int64",
  "Int128",
  "UInt8",
  "UInt16",
  "UInt32",
  "UInt64",
  ...FLOATS,
  "Decimal",
];

export const all = () => expression(everyColumn());
export const ofKinds = (...kinds: string[]) => expression(kindsNode(...kinds));

/** The columns that a value can fill. */
function fillable(value: unknown, matchesSupertype: boolean) {
  const kind = kindOf(value);
  if (value instanceof ExprCore) return all();
  if (kind === "number" || kind === "bigint") {
    return ofKinds(
      ...(matchesSupertype ? NUMBERS : [kind === "bigint" || Number.isInteger(value) ? "Int64" : "Float64"]),
    );
  }
  if (kind === "date") return expression(typesNode([{ type: "Datetime", zone: "UTC" }]));
  const kinds = { string: ["String", "Categorical"], boolean: ["Boolean"], bytes: ["Binary"], list: ["List"] }[
    kind as string
  ];
  return kinds ? ofKinds(...kinds) : all();
}

export abstract class Projection extends FrameCore {
  /** Only these columns. Each expression runs on its own; scalars are repeated, and other lengths must agree. */
  select<This extends AnyFrame, const Inputs extends readonly Input[]>(
    this: This,
    ...exprs: Inputs
  ): Like<This, Outputs<This["~row"], Inputs>>;
  select(...exprs: unknown[]): unknown {
    return this.step("select", [tuple(inputNodes(exprs))]);
  }

  /** The same as `select`. */
  declare selectSeq: Projection["select"];

  /** Adds these columns, or replaces those of the same names. Each sees the frame as it was before. */
  withColumns<This extends AnyFrame, const Inputs extends readonly Input[]>(
    this: This,
    ...exprs: Inputs
  ): Like<This, Merged<This["~row"], Outputs<This["~row"], Inputs>>>;
  withColumns(...exprs: unknown[]): unknown {
    return this.step("withColumns", [tuple(inputNodes(exprs))]);
  }

  /** The same as `withColumns`. */
  declare withColumnsSeq: Projection["withColumns"];
  /** nodejs-polars' name for `withColumns`. */
  declare withColumn: Projection["withColumns"];

  /** Without these columns. With `strict: false`, a missing one is passed over. */
  drop<This extends AnyFrame, const Names extends readonly (Columns | { strict?: boolean })[]>(
    this: This,
    ...columns: Names
  ): Like<This, Dropped<This["~row"], NamesIn<Names>>>;
  drop(...args: unknown[]): unknown {
    const [columns, { strict }] = bindRest<{ strict?: boolean }>("drop", "strict", args);
    return this.step("drop", [tuple([selectorNode(columns, strict)])]);
  }

  /** Gives columns new names. With `strict: false`, a missing one is passed over. */
  rename<This extends AnyFrame, const Mapping extends Readonly<Record<string, string>>>(
    this: This,
    mapping: Mapping,
    options?: { strict?: boolean },
  ): Like<This, Renamed<This["~row"], Mapping>>;
  /** Gives every column the name that the function makes of its own. */
  rename<This extends AnyFrame>(
    this: This,
    mapping: ((name: string) => string) | ReadonlyMap<string, string>,
    options?: { strict?: boolean },
  ): Like<This>;
  rename(...args: unknown[]): unknown {
    const { mapping, strict } = bind<{ mapping: object; strict?: boolean }>("rename", "mapping{}; strict", args);
    if (typeof mapping === "function") return this.select(all().name.map(mapping as (name: string) => string));
    if (typeof mapping !== "object" || mapping === null)
      throw wrongType("`rename` takes an object of new names, or a function.");
    return this.step("rename", [], { pairs: mapping instanceof Map ? [...mapping] : Object.entries(mapping), strict });
  }

  /** Converts every column to one type, or some to theirs. The keys of a Map may be types and selectors. */
  cast<This extends AnyFrame>(
    this: This,
    dtypes: DataType | Readonly<Record<string, DataType>> | ReadonlyMap<Columns, DataType>,
    options?: { strict?: boolean },
  ): Like<This>;
  cast(...args: unknown[]): unknown {
    const { dtypes, strict = true } = bind<{ dtypes: object; strict?: boolean }>("cast", "dtypes{}; strict", args);
    const pairs =
      dtypes instanceof DataType ? [["*", dtypes]] : dtypes instanceof Map ? [...dtypes] : Object.entries(dtypes);
    return this.step("withColumns", [
      tuple(pairs.map(([columns, dtype]) => node("cast", [selectorNode(columns)], { dtype: dtypeOf(dtype), strict }))),
    ]);
  }

  /** With a first column that numbers the rows, as `UInt32`. */
  withRowIndex<This extends AnyFrame, const Name extends string = "index">(
    this: This,
    name?: Name | { name?: Name; offset?: number },
    offset?: number | { offset?: number },
  ): Like<This, Merged<This["~row"], string extends Name ? AnyRow : Record<Name, number>>>;
  withRowIndex(...args: unknown[]): unknown {
    return this.step("withRowIndex", [], bind("withRowIndex", "name offset", args));
  }

  /** Puts the fields of these structs, or of all, in their places. A separator keeps the struct's name in front. */
  unnest<This extends AnyFrame>(this: This, ...columns: (Columns | null | { separator?: string | null })[]): Like<This>;
  unnest(...args: unknown[]): unknown {
    const [columns, options] = bindRest(
      "unnest",
      "separator",
      args.filter((arg) => arg !== null),
    );
    return this.step("drop", [tuple([columns.length > 0 ? selectorNode(columns) : kindsNode("Struct")])], {
      ...options,
      unnest: true,
    });
  }

  /** Replaces nulls by a value, in the columns that can hold it, or by a strategy. */
  fillNull(
    value?: IntoExpr | FillOptions,
    strategy?: FillStrategy | null | FillOptions,
    limit?: number | FillOptions,
  ): this;
  fillNull(...args: unknown[]): unknown {
    const {
      value,
      strategy,
      limit,
      matchesSupertype = true,
    } = bind<FillOptions>("fillNull", "value strategy limit; matchesSupertype", args);
    if ((value == null) === (strategy == null)) throw wrongValue("`fillNull` takes either a value or a strategy.");
    return this.withColumns(
      strategy
        ? all().fillNull({ strategy, limit: limit ?? undefined })
        : fillable(value, matchesSupertype).fillNull(value as number),
    );
  }

  /** Replaces NaN in every column of floats. */
  fillNan(value: IntoExpr): this;
  fillNan(value: IntoExpr): unknown {
    return this.withColumns(ofKinds(...FLOATS).fillNan(value));
  }

  /** Fills the nulls between values along a straight line. */
  interpolate(): this;
  interpolate(): unknown {
    return this.select(all().interpolate());
  }

  /** Moves the rows down by `n`, or up if it is negative, and fills the gap. */
  shift(n?: IntoExpr | { n?: number; fillValue?: IntoExpr }, options?: { fillValue?: IntoExpr }): this;
  shift(...args: unknown[]): unknown {
    const { n = 1, fillValue } = bind<{ n?: number; fillValue?: IntoExpr }>("shift", "n; fillValue", args);
    return this.select(all().shift(n, { fillValue }));
  }

  /** The columns of this schema, in its order. Any difference is an error, but for those that the options allow. */
  matchToSchema<This extends AnyFrame>(this: This, schema: SchemaLike, options?: MatchOptions): Like<This>;
  matchToSchema(schema: SchemaLike, options?: MatchOptions): unknown {
    return this.step("select", [tuple(matching(this.fields, fieldsOf(schema), options))]);
  }

  /** Checks that the columns exist. The engine does not rely on such a promise, and checks order where it needs it. */
  setSorted(
    ...columns: (
      | string
      | readonly string[]
      | { descending?: boolean | readonly boolean[]; nullsLast?: boolean | readonly boolean[] }
    )[]
  ): this {
    return this.step("withColumns", [tuple([selectorNode(bindRest("setSorted", "descending nullsLast", columns)[0])])]);
  }
}
