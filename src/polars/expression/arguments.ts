// From the arguments of a method to the inputs and the options of its node.

import { dtypeOf } from "../dtypes.js";
import { wrongType } from "../errors.js";
import { ExprCore, expression, type IntoExpr, inputNode, valueNode } from "../expr-core.js";
import { type Node, node } from "../node.js";
import { bind, isPlainObject } from "../parameters.js";
import type { Expr } from "./expr.js";

/** Inputs one by one or in an array. */
export type Inputs = IntoExpr | readonly IntoExpr[];

/** Which ends of a range belong to it. */
export type Closed = "both" | "left" | "right" | "none";

/** Turns an argument into an input of a node. It is given `undefined` for one that was left out. */
export type Reader = (argument: unknown) => Node | undefined;

const reader =
  (toNode: (argument: unknown) => Node) =>
  (fallback?: unknown): Reader =>
  (argument) => {
    if (argument !== undefined) return toNode(argument);
    return fallback === undefined ? undefined : valueNode(fallback);
  };

/** A parameter in which a string is text. Without a fallback it is required. */
export const value = reader(valueNode);

/** A parameter in which a string names a column. */
export const column = reader(inputNode);

/** A regular expression, as text or as a `RegExp`. */
export const pattern = reader((argument) => valueNode(patternText(argument)));

/** Keeps a `RegExp`'s flags `i`, `m` and `s`. The method decides how many matches count, whatever `g` says. */
export function patternText<T>(given: T | RegExp): T | string {
  if (!(given instanceof RegExp)) return given;
  const flags = given.flags.replace(/[^ims]/g, "");
  return flags ? `(?${flags})${given.source}` : given.source;
}

export interface Definition {
  /** The name of the method, and of the engine's function unless `op` is given. */
  name: string;
  op?: string;
  /** As `bind` takes it. */
  signature: string;
  /** The parameters that are inputs, in their order. All others are options. */
  inputs?: Readonly<Record<string, Reader>>;
  /** Options that the caller does not give, or need not. */
  options?: Readonly<Record<string, unknown>>;
}

/** The node of a function of `leading`, and of arguments that are already bound to their names. */
export function build(definition: Omit<Definition, "signature">, leading: readonly Node[], bound: object): Node {
  const options: Record<string, unknown> = { ...definition.options, ...bound };
  const inputs = Object.entries(definition.inputs ?? {}).map(([parameter, read]) => {
    const input = read(options[parameter]);
    if (!input) throw wrongType(`\`${definition.name}\` needs the argument \`${parameter}\`.`);
    delete options[parameter];
    return input;
  });
  for (const [key, option] of Object.entries(options)) {
    if (option instanceof ExprCore) throw wrongType(`\`${key}\` of \`${definition.name}\` cannot be an expression.`);
    if (typeof option === "number" && !Number.isFinite(option)) {
      throw wrongType(`\`${key}\` of \`${definition.name}\` cannot be ${option}.`);
    }
    if (typeof option === "bigint") options[key] = Number(option);
    if (option != null && (key === "dtype" || key === "returnDtype")) options[key] = dtypeOf(option);
  }
  return node(definition.op ?? definition.name, [...leading, ...inputs], options);
}

/** A method of `subject`. */
export function method<Name extends string, Result>(
  subject: ExprCore<Name>,
  name: string,
  signature: string,
  args: readonly unknown[],
  rest?: Omit<Definition, "name" | "signature">,
): Expr<Name, Result> {
  return expression(build({ name, ...rest }, [subject.node], bind(name, signature, args)));
}

/** The keys and the values of a `Map` or of a plain object, or nothing for anything else. */
export function entriesOf(mapping: unknown): [unknown[], unknown[]] | undefined {
  if (mapping instanceof Map) return [[...mapping.keys()], [...mapping.values()]];
  return isPlainObject(mapping) ? [Object.keys(mapping), Object.values(mapping)] : undefined;
}
