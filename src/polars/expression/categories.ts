import { type DataType, String as Text } from "../dtypes.js";
import type { IntoExpr } from "../expr-core.js";
import { method } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Namespace } from "./namespace.js";
import type { StringNamespace } from "./strings.js";

/** Functions of `Categorical` and `Enum` values. */
export class CategoryNamespace<Name extends string> extends Namespace<Name> {
  get #text(): StringNamespace<Name> {
    return this.subject.call("cast", [], { dtype: Text }).str;
  }

  /** The length of each category's name in bytes. */
  lenBytes(): Expr<Name, number> {
    return this.#text.lenBytes();
  }
  /** The length of each category's name in characters. */
  lenChars(): Expr<Name, number> {
    return this.#text.lenChars();
  }
  /** Whether each category's name begins with this text. */
  startsWith(prefix: string): Expr<Name, boolean> {
    return this.#text.startsWith(prefix);
  }
  /** Whether each category's name ends with this text. */
  endsWith(suffix: string): Expr<Name, boolean> {
    return this.#text.endsWith(suffix);
  }
  /** A part of each category's name. */
  slice(offset: IntoExpr, length?: IntoExpr | { length?: IntoExpr }): Expr<Name, string> {
    return this.#text.slice(offset, length);
  }
  /** The number of each category. */
  physical(): Expr<Name, number> {
    return this.subject.call("toPhysical");
  }
  /** The categories of an `Enum` that have these numbers. */
  to(dtype: DataType, options?: { strict?: boolean }): Expr<Name, string> {
    return method(this.subject, "cat.to", "dtype; strict", [dtype, options]);
  }
}
