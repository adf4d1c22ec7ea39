// The expressions that all others start from: columns, literals and conditions.

import type { DataType } from "./dtypes.js";
import { wrongType } from "./errors.js";
import {
  ExprCore,
  expression,
  type IntoExpr,
  inputNode,
  type Literal,
  predicateNode,
  typedNode,
  type ValueOf,
} from "./expr-core.js";
import { Expr } from "./expression/expr.js";
import { type Node, node } from "./node.js";
import { bind, bindRest } from "./parameters.js";
import { type Columns, columnNode, everyColumn, excluding } from "./selection.js";
import type { Series } from "./series.js";
import type { Widened } from "./typing.js";

/** A condition: an expression, a column's name, or an object of the values that columns must equal. */
export type Predicate = IntoExpr | readonly IntoExpr[] | Readonly<Record<string, IntoExpr>>;

/** The column of this name. `"*"` is every column, and `"^regex$"` those whose names match. */
export function col<const Name extends string>(
  name: Name,
): Name extends "*" | `^${string}$` ? Expr : Expr<Name, ValueOf<Name>>;
/** The columns of these names or types. */
export function col(...names: (string | DataType | readonly (string | DataType)[])[]): Expr;
export function col(...names: unknown[]): Expr {
  if (names.length === 0) throw wrongType("`col` needs a name or a type.");
  return expression(columnNode(names.length === 1 ? names[0] : names));
}

/** A value of this type. A string is a date, a time, a duration or a decimal where the type says so. */
export function lit<Value>(value: Literal, dtype: DataType<Value> | { dtype: DataType<Value> }): Expr<"literal", Value>;
/** A series, as many rows as it has. */
export function lit(value: Series, dtype?: DataType | { dtype?: DataType }): Expr;
/** A value, which is repeated for every row. A number takes the type of the column that it meets. */
export function lit<Value extends Literal>(value: Value, dtype?: null): Expr<"literal", Widened<Value>>;
export function lit(...args: unknown[]): Expr {
  const { value, dtype } = bind<{ value: unknown; dtype?: DataType }>("lit", "value{} dtype", args);
  if (value instanceof ExprCore) throw wrongType("`lit` takes a value, not an expression.");
  return expression(typedNode(value, dtype));
}

/** The columns at these places. A negative one counts from the end. */
export function nth(...indices: (number | readonly number[] | { strict?: boolean })[]): Expr {
  const [given, { strict }] = bindRest("nth", "strict", indices);
  return expression(node("selector", [], { kind: "indices", indices: given, strict }));
}

/** Every column but these. */
export function exclude(...columns: Columns[]): Expr {
  return expression(excluding(everyColumn(), columns));
}

type Branches = readonly (readonly [condition: Node, value: Node])[];

const chosen = (branches: Branches, otherwise: Node) =>
  branches.reduceRight((rest, [condition, value]) => node("when", [condition, value, rest]), otherwise);

/** A condition that waits for its value. */
export class When {
  readonly #before: Branches;
  readonly #condition: Node;

  /** @internal */
  constructor(before: Branches, predicates: readonly unknown[]) {
    if (predicates.length === 0) throw wrongType("`when` needs a condition.");
    this.#before = before;
    this.#condition = predicateNode(predicates);
  }

  /** The value where the condition is true. A string is a column's name. */
  // biome-ignore lint/suspicious/noThenProperty: Polars' name.
  then(statement: IntoExpr): Then {
    return new Then([...this.#before, [this.#condition, inputNode(statement)]]);
  }
}

/** Conditions with their values. As an expression it is null where none holds. */
export class Then extends Expr {
  readonly #branches: Branches;

  /** @internal */
  constructor(branches: Branches) {
    super(chosen(branches, node("literal")));
    this.#branches = branches;
  }

  /** One more condition, for the rows that met none so far. */
  when(...predicates: Predicate[]): When {
    return new When(this.#branches, predicates);
  }

  /** The value where no condition is true. A string is a column's name. */
  otherwise(statement: IntoExpr): Expr {
    return expression(chosen(this.#branches, inputNode(statement)));
  }
}

/** Starts a choice between values, with conditions that must all be true. Every branch is evaluated for every row. */
export function when(...predicates: Predicate[]): When {
  return new When([], predicates);
}
