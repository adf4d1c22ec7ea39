import { wrongValue } from "../errors.js";
import { aliased, expression, type IntoExpr, input, inputNode, valueNode } from "../expr-core.js";
import { node } from "../node.js";
import type { Expr } from "./expr.js";

/** A regular expression that matches exactly this text. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\.+*?()|[\]{}^$#&~-]/g, "\\$&");
}

/**
 * Text in which `{}` is the next argument, `{0}` the first and `{name}` a column. A null makes it null.
 * A placeholder may end with a format as in Python, such as `{:>9,.2f}`. `{{` and `}}` are braces.
 */
export function format(template: string, ...args: IntoExpr[]): Expr<string, string> {
  const refuse = (fault: string) =>
    wrongValue(`The format ${JSON.stringify(template)} ${fault}.`, "InvalidOperationError");
  const inputs: Expr[] = [];
  let next = 0;
  const parts = (template.match(/\{\{|\}\}|\{[^{}]*\}|[^{}]+|[{}]/g) ?? [""]).map((part) => {
    if (part === "{" || part === "}") throw refuse("has a brace on its own");
    const [, key, specification] = /^\{(\w*)(?::(.*))?\}$/s.exec(part) ?? [];
    if (key === undefined && /^\{[^{]/.test(part)) throw refuse(`has the invalid placeholder ${part}`);
    if (key === undefined) return valueNode(part === "{{" || part === "}}" ? part[0] : part);
    const given = /^\d*$/.test(key) ? args[key === "" ? next++ : Number(key)] : key;
    if (given === undefined) throw refuse("has more placeholders than there are arguments");
    inputs.push(input(given));
    return specification ? node("formatValue", [inputNode(given)], { specification }) : inputNode(given);
  });
  if (next > 0 && next < args.length) throw refuse("has fewer placeholders than there are arguments");
  const text = node("concatStr", parts);
  const name = inputs[0]?.meta.outputName({ raiseIfUndetermined: false });
  return expression(name == null ? text : aliased(text, name));
}
