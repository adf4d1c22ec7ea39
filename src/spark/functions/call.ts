// What the functions are made of. In `call`, a string names a column; the helpers mark the arguments that differ.

import { FlintTypeError } from "../../native/errors.js";
import type { Call, Expr } from "../../plan/index.js";
import { invalidValue, optionText, requireEntries, wrongType } from "../arguments.js";
import { Column, expressionOf, operandOf } from "../column.js";
import { callOf, doubleLiteral, literal, seedLiteral } from "../literal.js";
import { DataType } from "../types/data-type.js";
import { fromJsonValue } from "../types/json.js";

/** The options of a reader or a writer, for a function that parses or prints the same format. */
export type FormatOptions = Readonly<Record<string, string | number | boolean | undefined>>;

/** A call of the engine's function `name`. Optional arguments that are missing from the end are left out. */
export function call<T, Name extends string>(name: string, ...args: unknown[]): Column<T, Name> {
  return callWith(name, args.slice(0, args.findLastIndex((arg) => arg != null) + 1));
}

export function callWith<T, Name extends string>(
  name: string,
  args: readonly unknown[],
  flags: Pick<Call, "distinct" | "ignoreNulls"> = {},
): Column<T, Name> {
  const expression = (arg: unknown, index: number): Expr => {
    if (typeof arg === "string" || arg instanceof Column) return expressionOf(arg);
    throw wrongType(
      `Argument ${index + 1} of \`${name}\``,
      "a Column or a name",
      arg,
      "For a constant, use `lit(value)`.",
    );
  };
  return new Column({ kind: "call", name, args: args.map(expression), ...flags });
}

export function callDistinct<T>(name: string, ...args: unknown[]): Column<T> {
  return callWith(
    name,
    args.filter((arg) => arg !== undefined),
    { distinct: true },
  );
}

/** An argument in which a string is a constant. Null and undefined stand for one that is left out. */
export function constant(value: unknown): Column | undefined {
  return value == null ? undefined : new Column(operandOf(value));
}

/** An argument in which a number is a constant, while a string still names a column. */
export function numberOrColumn(value: unknown): unknown {
  return typeof value === "number" || typeof value === "bigint" ? constant(value) : value;
}

/** A constant that is a double even if it is whole. */
export function double(value: unknown): Column | undefined {
  return typeof value === "number" ? new Column(doubleLiteral(value)) : constant(value);
}

export function seedOrRandom(seed: unknown): Column {
  return seed instanceof Column ? seed : new Column(seedLiteral(seed));
}

export function optionsMap(options: FormatOptions | undefined): Column | undefined {
  const entries = requireEntries(options ?? {}, "options").filter(([, value]) => value != null);
  const args = entries.flatMap(([key, value]) => [String(key), optionText(value, String(key))]);
  return args.length === 0 ? undefined : new Column(callOf("map", args.map(literal)));
}

/** A schema as the DDL text that `from_json` and its like take. It may be given as JSON too. */
export function schemaText(schema: unknown): Column {
  if (schema instanceof Column) return schema;
  if (schema instanceof DataType) return new Column(literal(schema.sql()));
  if (typeof schema !== "string") throw wrongType("schema", "a DataType, DDL text or a Column", schema);
  return schema.trimStart().startsWith("{")
    ? schemaText(fromJsonValue(parseSchema(schema)))
    : new Column(literal(schema));
}

function parseSchema(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (cause) {
    throw new FlintTypeError("CANNOT_PARSE_DATATYPE", "The schema is neither DDL nor valid JSON.", { cause });
  }
}

let lambdas = 0;

/** Calls `f` once, on placeholders for its parameters. Unless the function fixes it, their number is `f`'s own. */
export function lambda(f: (...parameters: Column[]) => Column, count?: number): Column {
  if (typeof f !== "function") throw wrongType("f", "a function over columns", f);
  const length = Math.max(f.length, count ?? 1);
  if (length > 3) {
    throw invalidValue(
      "WRONG_NUM_ARGS_FOR_HIGHER_ORDER_FUNCTION",
      `A lambda takes at most 3 parameters, not ${length}.`,
    );
  }
  // Numbered, so that a nested lambda cannot hide the parameters of the one around it.
  lambdas += 1;
  const parameters = ["x", "y", "z"].slice(0, length).map((name) => `${name}_${lambdas}`);
  const body = f(...parameters.map((name) => new Column({ kind: "column", name: [name] })));
  if (!(body instanceof Column)) {
    const message = "A lambda must return a Column. It runs once, on columns, and not for each value.";
    throw invalidValue("HIGHER_ORDER_FUNCTION_SHOULD_RETURN_COLUMN", message);
  }
  return new Column({ kind: "lambda", parameters, body: body.expr });
}
