import type { ActionOptions, EngineSession } from "../../native/index.js";
import { requireInt, wrongType } from "../arguments.js";
import type { MapOf } from "../typing/values.js";
import { chained, drain, flatten, type Open } from "./feed.js";
import { UserFunction } from "./function.js";
import { emptyCollection, forEach, forEachPartition, iterate, perform, reduce, visit } from "./perform.js";
import { compare, dictionary, ValueMap } from "./shuffle.js";
import type { Partition } from "./stages.js";

/** The methods of an RDD that compute it. */
export abstract class RDDActions<T> {
  readonly #engine: EngineSession;

  /** @internal */
  constructor(engine: EngineSession) {
    this.#engine = engine;
  }

  /** @internal */
  abstract get open(): Open<T>;

  /** All the items. */
  collect(options?: ActionOptions): Promise<T[]> {
    return perform(this.#engine, this.open, options, (feeds, job) => drain(chained(feeds), job));
  }

  /** The items one at a time, for `for await`. Leaving the loop stops the work. */
  toLocalIterator(options?: ActionOptions): AsyncIterableIterator<T> {
    return iterate(this.#engine, this.open, options);
  }

  /** The first `num` items. Little more than those is computed. */
  async take(num: number, options?: ActionOptions): Promise<T[]> {
    const chunks: (readonly T[])[] = [];
    let missing = requireInt(num, "num");
    if (missing <= 0) return [];
    await this.#visit(options, (items) => {
      chunks.push(items.slice(0, missing));
      missing -= items.length;
      return missing > 0;
    });
    return flatten(chunks);
  }

  /** The first item. It is an error if there is none. */
  async first(options?: ActionOptions): Promise<T> {
    const items = await this.take(1, options);
    if (items.length > 0) return items[0];
    throw emptyCollection("first");
  }

  /** Whether there is no item. */
  async isEmpty(options?: ActionOptions): Promise<boolean> {
    return (await this.take(1, options)).length === 0;
  }

  /** The number of items. */
  async count(options?: ActionOptions): Promise<number> {
    let count = 0;
    await this.#visit(options, (items) => (count += items.length));
    return count;
  }

  /** How often each item occurs: an object if all are strings, and else a `Map`. */
  async countByValue<V>(this: RDDActions<V>, options?: ActionOptions): Promise<MapOf<V, number>> {
    const counts = new ValueMap<V, number>();
    const [first, next] = [() => 1, (count: number) => count + 1];
    await this.#visit(options, (items) => {
      for (const item of items) counts.update(item, first, next);
    });
    return dictionary(counts.entries) as MapOf<V, number>;
  }

  /** Combines the items into one, from the first to the last. It is an error if there is none. */
  async reduce(f: (left: T, right: T) => T, options?: ActionOptions): Promise<T> {
    return reduce(this.#engine, this.open, new UserFunction(f, "reduce"), options);
  }

  /** The greatest item. It is an error if there is none. */
  max(options?: ActionOptions): Promise<T> {
    return this.#extreme("max", 1, options);
  }

  /** The least item. It is an error if there is none. */
  min(options?: ActionOptions): Promise<T> {
    return this.#extreme("min", -1, options);
  }

  /** The sum of numbers, which is 0 for none. */
  async sum(this: RDDActions<number>, options?: ActionOptions): Promise<number> {
    return (await this.#total(options)).sum;
  }

  /** The mean of numbers, which is 0 for none, as in PySpark. */
  async mean(this: RDDActions<number>, options?: ActionOptions): Promise<number> {
    const { sum, count } = await this.#total(options);
    return sum / Math.max(count, 1);
  }

  /** Calls the function with each item in order, and waits for each promise that it gives. */
  async foreach(f: (item: T) => unknown, options?: ActionOptions): Promise<void> {
    return forEach(this.#engine, this.open, new UserFunction(f, "foreach"), options);
  }

  /** Calls the function with each partition's items, one partition after the other. */
  async foreachPartition(f: (items: Partition<T>) => unknown, options?: ActionOptions): Promise<void> {
    return forEachPartition(this.#engine, this.open, new UserFunction(f, "foreachPartition"), options);
  }

  /** The number of partitions. */
  getNumPartitions(options?: ActionOptions): Promise<number> {
    return perform(this.#engine, this.open, options, async (feeds) => feeds.length);
  }

  #visit(options: ActionOptions | undefined, each: (items: readonly T[]) => unknown): Promise<void> {
    return visit(this.#engine, this.open, options, each);
  }

  async #extreme(method: string, sign: number, options: ActionOptions | undefined): Promise<T> {
    const best: T[] = [];
    await this.#visit(options, (items) => {
      for (const item of items) if (best.length === 0 || sign * compare(item, best[0]) > 0) best[0] = item;
    });
    if (best.length > 0) return best[0];
    throw emptyCollection(method);
  }

  async #total(options: ActionOptions | undefined): Promise<{ sum: number; count: number }> {
    const total = { sum: 0, count: 0 };
    await this.#visit(options, (items) => {
      for (const item of items) {
        if (typeof item !== "number") throw wrongType("Each item", "a number", item);
        total.sum += item;
      }
      total.count += items.length;
    });
    return total;
  }
}
