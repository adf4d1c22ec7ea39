import type { IntoExpr } from "./expr-core.js";
import { Expr } from "./expression/expr.js";
import { type Columns, combined, everyColumn, selectorNode } from "./selection.js";

/** An expression that chooses columns. Between two selectors, `or`, `and`, `xor` and `sub` are set operations. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the loop below supplies the operators.
export class Selector extends Expr {
  /** The same columns as a plain expression, whose operators work on values. */
  asExpr(): Expr {
    return new Expr(this.node);
  }

  /** Without these columns. */
  override exclude(...columns: Columns[]): Selector {
    return new Selector(combined("sub", this.node, selectorNode(columns, false)));
  }
}

/** With a selector it is a set operation, and with anything else the expression's own operator. */
type SetOperation<Result> = { (other: Selector): Selector; (...others: IntoExpr[]): Expr<string, Result> };

export interface Selector {
  /** The columns that either chooses. */
  or: SetOperation<never>;
  /** The columns that both choose. */
  and: SetOperation<never>;
  /** The columns that only one chooses. */
  xor: SetOperation<never>;
  /** The columns that the other does not choose. */
  sub: SetOperation<never>;
  /** All the other columns. */
  not(): Selector & Expr<string, never>;
}

for (const operator of ["or", "and", "xor", "sub"] as const) {
  function operate(this: Selector, ...others: IntoExpr[]): Expr {
    const [other] = others;
    if (others.length === 1 && other instanceof Selector)
      return new Selector(combined(operator, this.node, other.node));
    return Reflect.apply(Expr.prototype[operator], this, others);
  }
  Object.defineProperty(Selector.prototype, operator, { value: operate, writable: true, configurable: true });
}

function complement(this: Selector): Selector {
  return new Selector(combined("sub", everyColumn(), this.node));
}

Object.defineProperty(Selector.prototype, "not", { value: complement, writable: true, configurable: true });
