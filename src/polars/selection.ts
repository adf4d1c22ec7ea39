// The nodes that choose columns.

import { preview } from "../shared.js";
import { DataType } from "./dtypes.js";
import { wrongType } from "./errors.js";
import { ExprCore } from "./expr-core.js";
import { type Node, node } from "./node.js";

/** Columns, by name, by type or by a selector. A name may be `"*"` or `"^regex$"`. */
export type Columns = string | DataType | ExprCore | readonly (string | DataType | ExprCore)[];

export function namesNode(names: readonly string[], strict = true): Node {
  return node("selector", [], { kind: "names", names, strict });
}

export const everyColumn = (): Node => namesNode(["*"]);

/** The column of exactly this name, even one that looks like a pattern. */
export function exactColumn(name: string): Node {
  return node("column", [], { name });
}

/** Each pattern is a type's JSON, with what does not matter left out. */
export function typesNode(types: readonly object[], inner?: Node): Node {
  return node("selector", inner ? [inner] : [], { kind: "types", types });
}

export const kindsNode = (...kinds: string[]): Node => typesNode(kinds.map((type) => ({ type })));

export function combined(kind: "or" | "and" | "xor" | "sub", left: Node, right: Node): Node {
  return node("selector", [left, right], { kind });
}

/** One column for a plain name, and otherwise a selector. */
export function columnNode(given: unknown): Node {
  const isPlain = typeof given === "string" && given !== "*" && !(given.startsWith("^") && given.endsWith("$"));
  return isPlain ? exactColumn(given) : selectorNode(given);
}

/** Unless `strict`, a name that no column has is passed over. */
export function selectorNode(given: unknown, strict = true): Node {
  const items = [given].flat(2);
  if (items.every((item) => typeof item === "string")) return namesNode(items, strict);
  if (items.length > 1)
    return items.map((item) => selectorNode(item, strict)).reduce((left, right) => combined("or", left, right));
  const [item] = items;
  if (item instanceof DataType)
    return typesNode([typeof item === "function" ? { type: (item as DataType).type } : item.description]);
  if (item instanceof ExprCore) return asSelector(item.node, strict);
  throw wrongType(`A column's name, a type or a selector was expected, not ${preview(item)}.`);
}

function asSelector(of: Node, strict: boolean): Node {
  if (of.op === "selector") return of;
  if (of.op === "column") return namesNode([of.options?.name as string], strict);
  if (of.op === "exclude") return combined("sub", asSelector(of.args[0], strict), of.args[1]);
  throw wrongType("A column's name, a type or a selector was expected, not an expression that computes something.");
}

/** What the node stands for, less these columns. */
export function excluding(of: Node, columns: readonly unknown[]): Node {
  return node("exclude", [of, selectorNode(columns, false)]);
}
