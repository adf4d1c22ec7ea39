import { wrongValue } from "../errors.js";
import { type ExprCore, expression } from "../expr-core.js";
import { refuseLater } from "../later.js";
import type { Node } from "../node.js";
import { bind } from "../parameters.js";
import type { Expr } from "./expr.js";
import { Namespace } from "./namespace.js";

const renames = ({ op }: Node) => op === "alias" || (op.startsWith("name.") && !op.endsWith("Fields"));

const withoutAliases = (of: Node): Node =>
  renames(of) ? withoutAliases(of.args[0]) : { ...of, args: of.args.map(withoutAliases) };

const everyNode = (of: Node): Node[] => [of, ...of.args.flatMap(everyNode)];

function areEqual(left: Node, right: Node): boolean {
  return (
    left.op === right.op &&
    left.frame === right.frame &&
    left.callback === right.callback &&
    JSON.stringify(left.options ?? {}) === JSON.stringify(right.options ?? {}) &&
    left.args.length === right.args.length &&
    left.args.every((arg, place) => areEqual(arg, right.args[place]))
  );
}

/** Nothing where the name depends on a frame. */
function nameOf({ op, args, options = {} }: Node): string | undefined {
  if (op === "alias" || op === "column") return options.name as string;
  if (op === "literal" || op === "height") return op === "height" ? "len" : op;
  if (op === "struct.field") {
    const [name, ...others] = options.names as string[];
    return others.length === 0 && !/^(\*|\^.*\$)$/.test(name) ? name : undefined;
  }
  const inner = args[op === "when" ? 1 : 0];
  const name = inner && nameOf(inner);
  if (name === undefined || !renames({ op, args })) return name;
  return op === "name.prefix" || op === "name.suffix"
    ? `${options.prefix ?? ""}${name}${options.suffix ?? ""}`
    : undefined;
}

/** Questions about an expression itself, which need no frame. */
export class MetaNamespace<Name extends string, Value> extends Namespace<Name> {
  /** Whether the other is built in exactly the same way. */
  eq(other: ExprCore): boolean {
    return areEqual(this.subject.node, other.node);
  }
  /** Whether the other is built in another way. */
  ne(other: ExprCore): boolean {
    return !this.eq(other);
  }
  /** Whether it is one plain column. */
  isColumn(): boolean {
    return this.subject.node.op === "column";
  }

  /** Whether it is a literal, and with `allowAliasing` also if that is renamed. */
  isLiteral(options?: { allowAliasing?: boolean }): boolean {
    const { node } = this.subject;
    return (
      (bind("meta.isLiteral", "; allowAliasing", [options]).allowAliasing ? withoutAliases(node) : node).op ===
      "literal"
    );
  }

  /** Whether it only chooses columns, and with `allowAliasing` also if it renames them. */
  isColumnSelection(options?: { allowAliasing?: boolean }): boolean {
    const { node } = this.subject;
    const { op } = bind("meta.isColumnSelection", "; allowAliasing", [options]).allowAliasing
      ? withoutAliases(node)
      : node;
    return op === "column" || op === "selector" || op === "exclude";
  }

  /** Whether it chooses columns by a regular expression. */
  isRegexProjection(): boolean {
    const isPattern = (name: string) => /^\^.*\$$/.test(name);
    return everyNode(this.subject.node).some(
      ({ op, options }) => op === "selector" && (options?.names as string[] | undefined)?.some(isPattern),
    );
  }

  /** Whether it holds a selector, and so may stand for any number of columns. */
  hasMultipleOutputs(): boolean {
    return everyNode(this.subject.node).some(({ op }) => op === "selector");
  }

  /** The names of the columns that it reads, each as often as it does. */
  rootNames(): string[] {
    return everyNode(this.subject.node).flatMap(({ op, options }) =>
      op === "column" ? [options?.name as string] : [],
    );
  }

  /** The name of the output. One that is known only with a frame is an error, or null unless `raiseIfUndetermined`. */
  outputName(options?: { raiseIfUndetermined?: boolean }): string | null {
    const { raiseIfUndetermined = true } = bind("meta.outputName", "; raiseIfUndetermined", [options]);
    const name = nameOf(this.subject.node) ?? null;
    if (name === null && raiseIfUndetermined)
      throw wrongValue("The name of this expression is known only with a frame.", "ComputeError");
    return name;
  }

  /** The expression without any renaming. */
  undoAliases(): Expr<string, Value> {
    return expression(withoutAliases(this.subject.node));
  }
  /** The inputs of its outermost function, the last one first. */
  pop(): Expr[] {
    return this.subject.node.args.map((arg) => expression(arg)).reverse();
  }
}

refuseLater(
  MetaNamespace.prototype,
  "meta",
  "asSelector() isKnownLength() isLengthPreserving() isRowSeparable() isScalar() serialize() treeFormat()",
);
