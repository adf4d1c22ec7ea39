// A column as text for people to read. It is no SQL to be parsed, and no result's name.

import type { Expr, Literal, Name, TypeSpec } from "../plan/index.js";

/** Parts that lie deeper are shown as dots, which also keeps a long chain from overflowing the stack. */
const DEEPEST = 20;

const nameText = (name: Name): string => (typeof name === "string" ? name : name.join("."));

const typeText = (type: TypeSpec): string => (typeof type === "string" ? type : type.type).toUpperCase();

function literalText(value: Literal): string {
  if (value.type === "string") return `'${value.value}'`;
  if ("value" in value) return String(value.value);
  if (value.type === "typed") return `${typeText(value.to)} '${value.text}'`;
  return value.type === "null" ? "NULL" : `<${value.type}>`;
}

export function columnText(expr: Expr, depth = 0): string {
  if (depth > DEEPEST) return "…";
  const text = (part: Expr) => columnText(part, depth + 1);
  const list = (parts: readonly Expr[]) => parts.map(text).join(", ");
  switch (expr.kind) {
    case "literal":
      return literalText(expr.value);
    case "column":
      return nameText(expr.name);
    case "columnAt":
      return `#${expr.index}`;
    case "star":
      return expr.qualifier ? `${nameText(expr.qualifier)}.*` : "*";
    case "call": {
      const { name } = expr;
      const isInfix = expr.args.length === 2 && /^(\W+|and|or)$/.test(name);
      if (isInfix) return `(${expr.args.map(text).join(` ${name.toUpperCase()} `)})`;
      return `${name}(${expr.distinct ? "DISTINCT " : ""}${list(expr.args)})`;
    }
    case "cast":
      return `${expr.orNull ? "TRY_" : ""}CAST(${text(expr.value)} AS ${typeText(expr.to)})`;
    case "alias":
      return `${text(expr.value)} AS ${expr.names.join(", ")}`;
    case "sortOrder":
      return `${text(expr.value)} ${expr.descending ? "DESC" : "ASC"} NULLS ${expr.nullsFirst ? "FIRST" : "LAST"}`;
    case "extract":
      return `${text(expr.value)}[${text(expr.key)}]`;
    case "window": {
      const { partitionBy, orderBy } = expr.spec;
      const clauses = [
        partitionBy.length > 0 && `PARTITION BY ${list(partitionBy)}`,
        orderBy.length > 0 && `ORDER BY ${list(orderBy)}`,
      ];
      return `${text(expr.function)} OVER (${clauses.filter(Boolean).join(" ")})`;
    }
    case "lambda":
      return `(${expr.parameters.join(", ")}) -> ${text(expr.body)}`;
    case "sql":
      return expr.text;
    default:
      return `${expr.kind}(${"value" in expr ? text(expr.value) : "…"})`;
  }
}
