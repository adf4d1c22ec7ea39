// Python's parameters in JavaScript: positional ones, then one object that may name any of them.

import { notImplemented, wrongType } from "./errors.js";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

interface Signature {
  positional: string[];
  /** The positional parameters whose value may itself be a plain object. */
  objects: Set<string>;
  names: Set<string>;
}

const signatures = new Map<string, Signature>();

function parse(text: string): Signature {
  const [positional, keywords = []] = text.split(";").map((part) => part.split(" ").filter(Boolean));
  const bare = (name: string) => name.replace("{}", "");
  const signature = {
    positional: positional.map(bare),
    objects: new Set(positional.filter((name) => name.endsWith("{}")).map(bare)),
    names: new Set([...positional.map(bare), ...keywords]),
  };
  signatures.set(text, signature);
  return signature;
}

/**
 * The arguments by name, without those that are undefined. In the signature `"old{} new; default"`, the names
 * before the semicolon are positional, and `{}` marks one that may be a plain object. Other names are refused.
 */
export function bind<T = Record<string, unknown>>(method: string, signature: string, args: readonly unknown[]): T {
  const { positional, objects, names } = signatures.get(signature) ?? parse(signature);
  let count = args.length;
  while (count > 0 && args[count - 1] === undefined) count--;
  const last = args[count - 1];
  const bound: Record<string, unknown> = {};
  if (isPlainObject(last)) {
    const keys = Object.keys(last);
    const unknown = keys.find((key) => !names.has(key));
    // An object in the first place is the value itself, whatever its keys.
    if (!objects.has(positional[count - 1]) || (count > 1 && unknown === undefined)) {
      if (unknown !== undefined) throw notImplemented(`The option \`${unknown}\` of \`${method}\``);
      for (const key of keys) if (last[key] !== undefined) bound[key] = last[key];
      count--;
    }
  }
  if (count > positional.length) {
    throw wrongType(`\`${method}\` takes at most ${positional.length} positional arguments, but got ${count}.`);
  }
  for (let place = 0; place < count; place++) if (args[place] !== undefined) bound[positional[place]] = args[place];
  return bound as T;
}

/** For `(...items, {options})`: the items, with arrays spread, and the options, whose names are given as text. */
export function bindRest<T = Record<string, unknown>>(
  method: string,
  keywords: string,
  args: readonly unknown[],
): [unknown[], T] {
  const given = args.filter((arg) => arg !== undefined);
  const options = isPlainObject(given.at(-1)) ? given.splice(-1) : [];
  return [given.flat(), bind<T>(method, `;${keywords}`, options)];
}
