// Polars' names that flintframe does not have. They are absent from the declared types, and say so at run time.

import { notImplemented } from "./errors.js";

/** Stands in for a function or a class. */
export function missing(name: string): () => never {
  // Not an arrow function, so that `new` reaches the error too.
  return Object.assign(
    function refuse(): never {
      throw notImplemented(`\`${name}\``);
    },
    { isMissing: true },
  );
}

/** `names` has spaces between them. One that ends in `()` is a method, and any other a property. */
export function refuseLater(prototype: object, owner: string, names: string): void {
  for (const entry of names.split(" ")) {
    const name = entry.replace("()", "");
    const refuse = missing(`${owner}.${name}`);
    Object.defineProperty(prototype, name, {
      configurable: true,
      ...(name === entry ? { get: refuse } : { value: refuse }),
    });
  }
}
