import type { DataType } from "../dtypes.js";
import { wrongValue } from "../errors.js";
import { type IntoExpr, input } from "../expr-core.js";
import { refuseLater } from "../later.js";
import { bind } from "../parameters.js";
import type { SizeUnit } from "../series-core.js";
import { column, method } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Namespace } from "./namespace.js";
import type { NullOnOob } from "./rows.js";
import type { Encoding } from "./strings.js";

/** Functions of binary values. Places and lengths count bytes. */
export class BinaryNamespace<Name extends string> extends Namespace<Name> {
  /** Whether these bytes occur. */
  contains(literal: IntoExpr): Expr<Name, boolean> {
    return this.subject.call("bin.contains", [literal]);
  }
  /** Whether each value begins with these bytes. */
  startsWith(prefix: IntoExpr): Expr<Name, boolean> {
    return this.subject.call("bin.startsWith", [prefix]);
  }
  /** Whether each value ends with these bytes. */
  endsWith(suffix: IntoExpr): Expr<Name, boolean> {
    return this.subject.call("bin.endsWith", [suffix]);
  }
  /** The place at which these bytes first occur, or null. */
  find(literal: IntoExpr): Expr<Name, number> {
    return this.subject.call("bin.find", [literal]);
  }

  /** The length in bytes, or in a unit of 1024 times as many. */
  size(unit?: SizeUnit | { unit?: SizeUnit }): Expr<Name, number> {
    const power = ["b", "kb", "mb", "gb", "tb"].indexOf(
      bind<{ unit?: string }>("bin.size", "unit", [unit]).unit ?? "b",
    );
    if (power < 0) throw wrongValue('`unit` is "b", "kb", "mb", "gb" or "tb".');
    const bytes = this.subject.call<number>("bin.size");
    return power === 0 ? bytes : bytes.truediv(1024 ** power);
  }

  /** The byte at an index, which counts from the end if it is negative. */
  get(index: IntoExpr, options?: NullOnOob): Expr<Name, number> {
    return method(this.subject, "bin.get", "index; nullOnOob", [index, options], { inputs: { index: column() } });
  }

  /** So many bytes from an offset on, which counts from the end if it is negative. */
  slice(offset: IntoExpr, length?: IntoExpr | { length?: IntoExpr }): Expr<Name, Uint8Array> {
    return method(this.subject, "bin.slice", "offset length", [offset, length], {
      inputs: { offset: column(), length: column(null) },
    });
  }

  /** The first `n` (5) bytes, or all but the last if `n` is negative. */
  head(n: IntoExpr = 5): Expr<Name, Uint8Array> {
    return this.subject.call("bin.head", [input(n)]);
  }
  /** The last `n` (5) bytes, or all but the first if `n` is negative. */
  tail(n: IntoExpr = 5): Expr<Name, Uint8Array> {
    return this.subject.call("bin.tail", [input(n)]);
  }
  /** Each value's bytes as one number, by default with the lowest first. A value of another length gives null. */
  reinterpret(options: { dtype: DataType; endianness?: "little" | "big" }): Expr<Name, number> {
    return method(this.subject, "bin.reinterpret", "; dtype endianness", [options]);
  }

  /** As hexadecimal or Base64 text. */
  encode(encoding: Encoding): Expr<Name, string> {
    return this.subject.call("bin.encode", [], { encoding });
  }

  /** The bytes that hexadecimal or Base64 digits stand for. */
  decode(encoding: Encoding, options?: { strict?: boolean }): Expr<Name, Uint8Array> {
    return method(this.subject, "bin.decode", "encoding; strict", [encoding, options]);
  }
}

refuseLater(BinaryNamespace.prototype, "bin", "findMany()");
