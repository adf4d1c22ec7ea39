// What brings the items of all partitions together. It happens in JavaScript's own memory.

import type { Job } from "../../native/callback.js";
import { FlintTypeError } from "../../native/errors.js";
import { kindOf, preview } from "../../values/input/kind.js";
import { setOwn } from "../../values/names.js";
import { chained, chunksOf, deferred, type Feed, type Open, split } from "./feed.js";

/** A map whose keys are equal if their contents are, as arrays, rows and dates are in Spark. */
export class ValueMap<K, V> {
  readonly #simple = new Map<unknown, [K, V]>();
  readonly #composite = new Map<unknown, [K, V]>();
  /** In the order in which the keys came. */
  readonly entries: [K, V][] = [];

  /** Sets the key's value to `first()` if it has none, and else to what `next` makes of it. */
  update(key: K, first: () => V, next: (value: V) => V): void {
    const isSimple = typeof key !== "object" || key === null;
    const [map, identity] = isSimple ? [this.#simple, key] : [this.#composite, identityOf(key)];
    const entry = map.get(identity);
    if (entry) entry[1] = next(entry[1]);
    else map.set(identity, this.entries[this.entries.push([key, first()]) - 1]);
  }
}

/** What Python would give as a dict. */
export function dictionary<K, V>(entries: readonly (readonly [K, V])[]): Record<string, V> | Map<K, V> {
  if (entries.some(([key]) => typeof key !== "string")) return new Map(entries);
  const object: Record<string, V> = {};
  for (const [key, value] of entries) setOwn(object, key as string, value);
  return object;
}

function identityOf(value: unknown): string {
  const pairs = (entries: Iterable<[unknown, unknown]>) => Array.from(entries, identityOf).sort().join();
  switch (kindOf(value)) {
    case "string":
      return JSON.stringify(value);
    case "date":
      return `date(${(value as Date).getTime()})`;
    case "bytes":
    case "list":
      return `[${Array.from(value as ArrayLike<unknown>, identityOf).join()}]`;
    case "map":
      return `map{${pairs(value as Map<unknown, unknown>)}}`;
    case "record":
      return `{${pairs(Object.entries(value as object))}}`;
    case "other":
      throw new FlintTypeError(
        "INVALID_TYPE",
        `${preview(value)} cannot be a key, since it cannot be compared by value.`,
      );
    default:
      return String(value);
  }
}

/** Nulls come first and NaN last, as in Spark. Arrays are compared element by element. */
export function compare(left: unknown, right: unknown): number {
  const [first, second] = [left, right].map((value) => kindOf(value).replace("bigint", "number"));
  if (first === "null" || second === "null") return Number(second === "null") - Number(first === "null");
  if (first !== second || first === "record" || first === "map" || first === "other") {
    throw new FlintTypeError("INVALID_TYPE", `The keys ${preview(left)} and ${preview(right)} have no order.`);
  }
  if (first === "list" || first === "bytes") {
    const [a, b] = [left, right] as ArrayLike<unknown>[];
    for (let place = 0; place < Math.min(a.length, b.length); place++) {
      const order = compare(a[place], b[place]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  const [a, b] = [left, right] as number[];
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

export function requirePair(item: unknown): readonly [unknown, unknown] {
  if (Array.isArray(item) && item.length === 2) return item as [unknown, unknown];
  throw new FlintTypeError(
    "INVALID_TYPE",
    `This method needs pairs such as ["a", 1], but an item is ${preview(item)}.`,
  );
}

/** A collection of what `arrange` makes from all the items, when the first of them is asked for. */
export function shuffled<T, U>(
  open: Open<T>,
  count: number | undefined,
  arrange: (chunks: AsyncIterable<readonly T[]>, job: Job) => Promise<readonly U[]>,
): Open<U> {
  return async (job) => {
    const feeds = await open(job);
    const length = count ?? feeds.length;
    let arranged: Promise<Feed<U>[]> | undefined;
    const partition = async (index: number) => {
      arranged ??= arrange(chunksOf(chained(feeds), job), job).then((items) => split(items, length));
      return (await arranged)[index];
    };
    return Array.from({ length }, (_, index) => deferred(() => partition(index)));
  };
}
