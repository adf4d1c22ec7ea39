// What every expression is made of. The methods are added by topic in `expression/`.

import { classes } from "./classes.js";
import type { DataType } from "./dtypes.js";
import type { Expr } from "./expression/expr.js";
import { literal } from "./literal.js";
import { type Node, node, type Options } from "./node.js";
import { isPlainObject } from "./parameters.js";
import { columnNode } from "./selection.js";
import type { Series } from "./series.js";

/** A value that can stand for itself in an expression. */
export type Literal =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | readonly Literal[]
  | { readonly [field: string]: Literal };

/** An expression, or what becomes one. Whether a string is a column's name or text depends on the parameter. */
export type IntoExpr = ExprCore | Series | Literal;

/** In place of an expression's value type: whatever the column of this name holds. */
export interface ValueOf<Name extends string> {
  readonly valueOfColumn: Name;
}

declare const output: unique symbol;

/** In place of an expression's value type: one such value for each group, where others give a list. */
export interface Scalar<Value> {
  readonly scalar: Value;
}

export { classes };

/** `Name` is the name of the output, and `Value` its JavaScript type without null. */
export class ExprCore<Name extends string = string, Value = unknown> {
  declare readonly [output]?: { name: Name; value: Value };
  /** @internal */
  readonly node: Node;

  /** @internal */
  constructor(node: Node) {
    this.node = node;
  }

  /** @internal A function of this expression and of `args`, in which a string is text. */
  call<Result = Value>(op: string, args: readonly unknown[] = [], options?: Options): Expr<Name, Result> {
    return expression(node(op, [this.node, ...args.map(valueNode)], options));
  }
}

export function expression<Name extends string = string, Value = unknown>(of: Node): Expr<Name, Value> {
  return new classes.Expr(of) as unknown as Expr<Name, Value>;
}

/** A string is text. An array is one list; a Series is as many rows as it has. */
export function valueNode(value: unknown): Node {
  return value instanceof ExprCore ? value.node : literal(value);
}

/** A string is a column's name, `"*"` or `"^regex$"`. */
export function inputNode(value: unknown): Node {
  return typeof value === "string" ? columnNode(value) : valueNode(value);
}

/** As `inputNode`, for a parameter whose expression goes on to `call`. */
export function input(value: unknown): Expr {
  return expression(inputNode(value));
}

export function aliased(of: Node, name: string): Node {
  return node("alias", [of], { name });
}

/** The arguments of a method such as `select`: inputs, arrays of them, and objects of named ones. */
export function inputNodes(args: readonly unknown[]): Node[] {
  return args.flat().flatMap((arg) => {
    if (arg === undefined) return [];
    if (!isPlainObject(arg)) return [inputNode(arg)];
    return Object.entries(arg).map(([name, value]) => aliased(inputNode(value), name));
  });
}

/** The conjunction of conditions, where an object stands for columns that equal its values. */
export function predicateNode(args: readonly unknown[]): Node {
  const conditions = args.flat().flatMap((arg) => {
    if (!isPlainObject(arg)) return [inputNode(arg)];
    return Object.entries(arg).map(([name, value]) => node("eq", [columnNode(name), valueNode(value)]));
  });
  return node("conjunction", conditions);
}

/** A literal, of this type if one is given. */
export function typedNode(value: unknown, dtype?: DataType | null): Node {
  return literal(value, dtype ?? undefined);
}
