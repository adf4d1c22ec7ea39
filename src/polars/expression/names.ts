import { mapFieldNames, mapNames } from "../callbacks.js";
import { expression } from "../expr-core.js";
import { node, type Options } from "../node.js";
import { bind } from "../parameters.js";
import { patternText } from "./arguments.js";
import type { Expr } from "./expr.js";
import { escapeRegex } from "./format.js";
import { Namespace } from "./namespace.js";

/** Changes to the names of an expression's outputs, however many they are. */
export class NameNamespace<Name extends string, Value> extends Namespace<Name> {
  #rename<Result extends string>(op: string, options?: Options): Expr<Result, Value> {
    return expression(node(`name.${op}`, [this.subject.node], options));
  }

  /** The name of the first column that the expression reads. */
  keep(): Expr<string, Value> {
    return this.#rename("keep");
  }
  /** With text before the name. */
  prefix<Prefix extends string>(prefix: Prefix): Expr<string extends Name ? string : `${Prefix}${Name}`, Value> {
    return this.#rename("prefix", { prefix });
  }
  /** With text after the name. */
  suffix<Suffix extends string>(suffix: Suffix): Expr<string extends Name ? string : `${Name}${Suffix}`, Value> {
    return this.#rename("suffix", { suffix });
  }
  /** With the name in lower case. */
  toLowercase(): Expr<string, Value> {
    return this.#rename("toLowercase");
  }
  /** With the name in upper case. */
  toUppercase(): Expr<string, Value> {
    return this.#rename("toUppercase");
  }
  /** With the name that a function makes of the old one. */
  map(rename: (name: string) => string): Expr<string, Value> {
    return expression(mapNames(this.subject.node, rename));
  }

  /** With every match of a regular expression in the name replaced, or with `literal` of plain text. */
  replace(pattern: string | RegExp, value: string, options?: { literal?: boolean }): Expr<string, Value> {
    return this.#rename(
      "replace",
      bind<Options>("name.replace", "pattern value; literal", [patternText(pattern), value, options]),
    );
  }

  /** Without this text at the start of the name. */
  stripPrefix(prefix: string): Expr<string, Value> {
    return this.replace(`^${escapeRegex(prefix)}`, "");
  }
  /** Without this text at the end of the name. */
  stripSuffix(suffix: string): Expr<string, Value> {
    return this.replace(`${escapeRegex(suffix)}$`, "");
  }

  /** A struct with the field names that a function makes of the old ones. */
  mapFields(rename: (name: string) => string): Expr<Name, Record<string, unknown>> {
    return expression(mapFieldNames(this.subject.node, rename));
  }
  /** A struct with text before the name of each field. */
  prefixFields(prefix: string): Expr<Name, Record<string, unknown>> {
    return this.subject.call("name.affixFields", [], { prefix });
  }
  /** A struct with text after the name of each field. */
  suffixFields(suffix: string): Expr<Name, Record<string, unknown>> {
    return this.subject.call("name.affixFields", [], { suffix });
  }
}
