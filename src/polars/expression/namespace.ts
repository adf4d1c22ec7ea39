import type { ExprCore } from "../expr-core.js";

/** The methods of an expression that are for one kind of value, such as `str`. */
export class Namespace<Name extends string> {
  /** @internal */
  protected readonly subject: ExprCore<Name>;

  /** @internal */
  constructor(subject: ExprCore<Name>) {
    this.subject = subject;
  }
}
