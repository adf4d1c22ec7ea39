import type { Expr } from "./expression/expr.js";
import type { DataFrame } from "./frame/dataframe.js";
import type { LazyFrame } from "./frame/lazyframe.js";
import type { FrameHandle } from "./native.js";
import type { Node } from "./node.js";
import type { Series } from "./series.js";

/** Set by the files that define the classes, which would otherwise import each other in a circle. */
export const classes = {} as {
  Expr: new (node: Node) => Expr;
  Series: new (handle: FrameHandle) => Series;
  DataFrame: new (handle: FrameHandle) => DataFrame;
  LazyFrame: new (plan: Node) => LazyFrame;
};

/** A function that stands for the class, with or without `new`, and for `instanceof`. */
export function callable<Constructor>(
  of: { prototype: object },
  name: string,
  create: (...args: unknown[]) => object,
): Constructor {
  function construct(...args: unknown[]): object {
    return create(...args);
  }
  Object.defineProperty(construct, "name", { value: name });
  Object.defineProperty(of.prototype, "constructor", { value: construct, writable: true, configurable: true });
  construct.prototype = of.prototype;
  return construct as Constructor;
}

/** Adds second names for methods. */
export function addSpellings(prototype: object, spellings: Readonly<Record<string, string>>): void {
  for (const [name, original] of Object.entries(spellings)) {
    Object.defineProperty(prototype, name, {
      value: Reflect.get(prototype, original),
      writable: true,
      configurable: true,
    });
  }
}
