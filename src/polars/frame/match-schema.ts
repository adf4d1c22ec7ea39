// `matchToSchema`.

import type { DataType, Field } from "../dtypes.js";
import { wrongValue } from "../errors.js";
import { aliased, ExprCore, typedNode } from "../expr-core.js";
import { type Node, node } from "../node.js";
import { bind, isPlainObject } from "../parameters.js";
import { exactColumn } from "../selection.js";

/** One choice for every column, or one for each by its name. */
type ByColumn<Choice> = Choice | Readonly<Record<string, Choice>>;

/** The differences that `matchToSchema` allows. By default it allows none. */
export interface MatchOptions {
  /** `"insert"` fills a missing column with nulls, and an expression with its values. */
  missingColumns?: "insert" | "raise" | Readonly<Record<string, "insert" | "raise" | ExprCore>>;
  missingStructFields?: ByColumn<"insert" | "raise">;
  extraColumns?: "ignore" | "raise";
  extraStructFields?: ByColumn<"ignore" | "raise">;
  integerCast?: ByColumn<"upcast" | "forbid">;
  floatCast?: ByColumn<"upcast" | "forbid">;
}

const KEYWORDS = "; missingColumns missingStructFields extraColumns extraStructFields integerCast floatCast";

const mismatch = (message: string) => wrongValue(message, "SchemaError");
const bits = (dtype: DataType) => Number(/\d+/.exec(dtype.type));

/** An expression for each wanted column. */
export function matching(given: readonly Field[], wanted: readonly Field[], options: unknown): Node[] {
  const choices = bind("matchToSchema", KEYWORDS, [options]);
  const extra = given.find(({ name }) => !wanted.some((field) => field.name === name));
  if (extra && choices.extraColumns !== "ignore")
    throw mismatch(`The schema has no column "${extra.name}". Pass {extraColumns: "ignore"}.`);
  return wanted.map(({ name, dtype }) => {
    const choice = (option: keyof MatchOptions) =>
      isPlainObject(choices[option]) ? choices[option][name] : choices[option];
    const found = given.find((field) => field.name === name);
    if (found) return aliased(converted(exactColumn(name), found.dtype, dtype, name, choice), name);
    const filler = choice("missingColumns");
    if (filler instanceof ExprCore) return aliased(node("cast", [filler.node], { dtype, strict: true }), name);
    if (filler === "insert") return aliased(typedNode(null, dtype), name);
    throw mismatch(`The frame has no column "${name}". Pass {missingColumns: "insert"}.`);
  });
}

function converted(
  value: Node,
  from: DataType,
  to: DataType,
  column: string,
  choice: (option: keyof MatchOptions) => unknown,
): Node {
  if (from.equals(to)) return value;
  const [fields, wanted] = [from.fields, to.fields];
  if (from.inner && to.inner && from.size === to.size) {
    return node(
      "cast",
      [node("list.eval", [value, converted(node("element"), from.inner, to.inner, column, choice)])],
      { dtype: to, strict: true },
    );
  }
  if (
    fields &&
    wanted &&
    (choice("extraStructFields") === "ignore" ||
      fields.every(({ name }) => wanted.some((field) => field.name === name)))
  ) {
    const field = ({ name, dtype }: Field) => {
      const found = fields.find((each) => each.name === name);
      if (!found && choice("missingStructFields") !== "insert")
        throw mismatch(`The column "${column}" has no field "${name}".`);
      return aliased(
        found
          ? converted(node("field", [], { names: [name] }), found.dtype, dtype, column, choice)
          : typedNode(null, dtype),
        name,
      );
    };
    return node("struct.eval", [value, ...wanted.map(field)]);
  }
  const holds = bits(to) > bits(from) && !(from.isSignedInteger() && to.isUnsignedInteger());
  const option =
    from.isInteger() && to.isInteger() ? "integerCast" : from.isFloat() && to.isFloat() ? "floatCast" : undefined;
  if (from.type === "Null" || (holds && option && choice(option) === "upcast"))
    return node("cast", [value], { dtype: to, strict: true });
  throw mismatch(`The column "${column}" holds ${from} where the schema has ${to}.`);
}
