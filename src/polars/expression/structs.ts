import { expression, inputNodes } from "../expr-core.js";
import { node } from "../node.js";
import { type Inputs, method } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Namespace } from "./namespace.js";

/** Inputs, or objects of named ones. */
export type NamedInputs = Inputs | Readonly<Record<string, Inputs>>;

type Struct = Record<string, unknown>;

/** Functions of structs. */
export class StructNamespace<Name extends string> extends Namespace<Name> {
  /** A column for each of these fields, named after it. `"*"` and `"^regex$"` choose several. */
  field(name: string | readonly string[], ...moreNames: string[]): Expr {
    return expression(node("struct.field", [this.subject.node], { names: [name, moreNames].flat() }));
  }

  /** A column for every field. */
  unnest(): Expr {
    return this.field("*");
  }

  /** With fields added or replaced. In the expressions, `pl.field(name)` is one of the struct's own. */
  withFields(...fields: NamedInputs[]): Expr<Name, Struct> {
    return expression(node("struct.withFields", [this.subject.node, ...inputNodes(fields)]));
  }

  /** As `withFields`, but the result has only these fields. */
  eval(...fields: NamedInputs[]): Expr<Name, Struct> {
    return expression(node("struct.eval", [this.subject.node, ...inputNodes(fields)]));
  }

  /** With a new name for each field, in their order. */
  renameFields(names: readonly string[]): Expr<Name, Struct> {
    return method(this.subject, "struct.renameFields", "names", [names]);
  }

  /** Without these fields. One that is missing is an error unless `strict` is false. */
  drop(names: string | readonly string[], options?: { strict?: boolean }): Expr<Name, Struct> {
    return method(this.subject, "struct.drop", "names; strict", [[names].flat(), options]);
  }

  /** As JSON text. */
  jsonEncode(): Expr<Name, string> {
    return this.subject.call("struct.jsonEncode");
  }
}
