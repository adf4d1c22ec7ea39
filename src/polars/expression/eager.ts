// A series has the methods of an expression by evaluating them on itself.

import type { ExprCore, Scalar } from "../expr-core.js";
import type { Series } from "../series.js";
import type { SeriesCore } from "../series-core.js";
import type { Expr } from "./expr.js";

type Plain<Value> = Value extends Scalar<infer Inner> ? Inner : Value;

/** These methods, giving series. */
export type GivingSeries<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends (...args: infer Args) => ExprCore<string, infer Value>
    ? (...args: Args) => Series<Plain<Value> | null>
    : never;
};

/** These aggregates, giving their values. */
export type GivingValues<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends (...args: infer Args) => ExprCore<string, infer Value>
    ? (...args: Args) => Plain<Value> | null
    : never;
};

/** The names of the methods that a class and those above it define. */
export function methodsOf(prototype: object | null): string[] {
  if (prototype === null || prototype === Object.prototype) return [];
  const isMethod = ([name, { value }]: [string, PropertyDescriptor]) =>
    name !== "constructor" && typeof value === "function";
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(isMethod);
  return [...own.map(([name]) => name), ...methodsOf(Object.getPrototypeOf(prototype))];
}

/** Adds each method, unless there is one of that name, as `run` of a call of it on an expression or on a namespace. */
export function forward<Self>(
  prototype: object,
  names: readonly string[],
  run: (self: Self, call: (on: object) => Expr) => unknown,
): void {
  for (const name of names.filter((name) => !Object.hasOwn(prototype, name))) {
    function forwarded(this: Self, ...args: unknown[]): unknown {
      return run(this, (on) => Reflect.apply(Reflect.get(on, name), on, args));
    }
    Object.defineProperty(prototype, name, { value: forwarded, writable: true, configurable: true });
  }
}

/** One namespace of a series. */
export class SeriesNamespace {
  /** @internal */
  readonly series: SeriesCore;

  /** @internal */
  constructor(series: SeriesCore) {
    this.series = series;
  }
}
