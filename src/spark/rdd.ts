import type { Job } from "../native/callback.js";
import type { ActionOptions } from "../native/index.js";
import { invalidValue, requireBoolean, requireInt, wrongType } from "./arguments.js";
import { chained, chunksOf, deferred, drain, feedOf, flatten, type Open, transformed } from "./callback/feed.js";
import { UserFunction } from "./callback/function.js";
import { combined } from "./callback/perform.js";
import { RDDActions } from "./callback/rdd-actions.js";
import { rowsOf } from "./callback/read.js";
import { compare, dictionary, requirePair, shuffled, ValueMap } from "./callback/shuffle.js";
import { flatMapped, itemwise, type Partition, partitionwise } from "./callback/stages.js";
import { TaskContext } from "./callback/task.js";
import type { Awaitable, Yields } from "./callback/typing.js";
import type { DataFrame } from "./frame/dataframe.js";
import { refuseLater } from "./later.js";
import type { Unnamed } from "./session/local.js";
import type { SparkSession } from "./session/session.js";
import type { DataType } from "./types/data-type.js";
import type { DeclaredRow } from "./typing/ddl.js";
import type { Zipped } from "./typing/rows.js";
import type { MapOf } from "./typing/values.js";

/** A key and a value. TypeScript infers `["a", 1]` as a plain array unless it is asked for a tuple, so that fits too. */
type Pair = readonly unknown[];
type KeyOf<P extends Pair> = P[0];
type ValueOf<P extends Pair> = P[1];

/** Makes TypeScript infer a tuple from an array literal. */
type AnyItem = readonly [unknown, ...unknown[]] | NonNullable<unknown> | null | undefined;

export function partitionCount(count: unknown, name: string): number | undefined {
  if (count == null) return undefined;
  if (requireInt(count, name) > 0) return count as number;
  throw invalidValue("VALUE_NOT_POSITIVE", `\`${name}\` must be at least 1.`);
}

/**
 * A collection of any JavaScript values, computed a partition at a time when an action asks for it.
 * Its functions all run on JavaScript's one thread, so a DataFrame is much faster wherever one will do.
 */
export class RDD<T> extends RDDActions<T> {
  // Private, or `JSON.stringify(df)` would go from frame to RDD to frame without end.
  readonly #session: SparkSession;
  readonly #compute: Open<T>;
  #strings: DataFrame<unknown> | undefined;
  #cache: Map<number, T[]> | undefined;

  /** @internal */
  constructor(session: SparkSession, compute: Open<T>) {
    super(session.engine);
    this.#session = session;
    this.#compute = compute;
  }

  /** The strings in a frame's one column `value`. @internal */
  static ofStrings(frame: DataFrame<unknown>, rows = rowsOf<{ value: string }>(frame)): RDD<string> {
    const rdd = new RDD(frame.sparkSession, rows).#each(({ value }) => value);
    rdd.#strings = frame;
    return rdd;
  }

  /** The items, which must be strings, as the column `value`. @internal */
  get frame(): DataFrame<unknown> {
    return this.#strings ?? this.toDF("string");
  }

  /** @internal */
  get open(): Open<T> {
    return async (job) => {
      const feeds = await this.#compute(job);
      const cache = this.#cache;
      if (!cache) return feeds;
      return feeds.map((feed, index) =>
        deferred(async () => {
          const items = cache.get(index) ?? (await drain(feed, job));
          cache.set(index, items);
          return feedOf(items);
        }),
      );
    };
  }

  /** What the function gives for each item. A promise is waited for before the next call. */
  map<U extends AnyItem>(f: (item: T) => Awaitable<U>, preservesPartitioning?: boolean): RDD<U>;
  /** What the function gives for each item, where nothing is known of its type. */
  map(f: (item: T) => unknown, preservesPartitioning?: boolean): RDD<unknown>;
  map(f: unknown): RDD<unknown> {
    return this.#derive(itemwise(this.open, new UserFunction(f, "map")));
  }

  /** All that the function yields or returns for each item. */
  flatMap<U>(f: (item: T) => Yields<U>, _preservesPartitioning?: boolean): RDD<U> {
    return this.#derive(flatMapped(this.open, new UserFunction(f, "flatMap")));
  }

  /** The items for which the function gives a true value. */
  filter(f: (item: T) => unknown): RDD<T> {
    const combine = (kept: unknown[], items: readonly T[]) => items.filter((_, place) => kept[place]);
    return this.#derive(itemwise(this.open, new UserFunction(f, "filter"), { combine }));
  }

  /** All that the function yields or returns for each partition's items. */
  mapPartitions<U>(f: (items: Partition<T>) => Yields<U>, _preservesPartitioning?: boolean): RDD<U> {
    return this.#derive(partitionwise(this.open, new UserFunction(f, "mapPartitions")));
  }

  /** As `mapPartitions`, with the partition's number first. */
  mapPartitionsWithIndex<U>(
    f: (index: number, items: Partition<T>) => Yields<U>,
    _preservesPartitioning?: boolean,
  ): RDD<U> {
    return this.#derive(partitionwise(this.open, new UserFunction(f, "mapPartitionsWithIndex"), { indexed: true }));
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return this.#derive(async (job) =>
      (await this.open(job)).map((feed) => deferred(async () => feedOf([await drain(feed, job)]))),
    );
  }

  /** These partitions, then the other's. */
  union<U>(other: RDD<U>): RDD<T | U> {
    if (!(other instanceof RDD)) throw wrongType("other", "an RDD", other);
    return this.#derive<T | U>(async (job) => (await Promise.all([this.open(job), other.open(job)])).flat());
  }

  /** The same items in at most this many partitions, by joining neighbours. */
  coalesce(numPartitions: number, shuffle = false): RDD<T> {
    if (requireBoolean(shuffle, "shuffle")) return this.repartition(numPartitions);
    const most = partitionCount(numPartitions ?? Number.NaN, "numPartitions") as number;
    return this.#derive(async (job) => {
      const feeds = await this.open(job);
      const length = Math.min(most, feeds.length);
      const bound = (index: number) => Math.floor((index * feeds.length) / length);
      return Array.from({ length }, (_, index) => chained(feeds.slice(bound(index), bound(index + 1))));
    });
  }

  /** The same items in this many partitions of nearly equal length. */
  repartition(numPartitions: number): RDD<T> {
    return this.#shuffle(numPartitions ?? Number.NaN, gatherAll);
  }

  /** Each item once. Arrays, objects and dates are equal if their contents are. */
  distinct(numPartitions?: number): RDD<T> {
    return this.#byKey<T, null>((item) => [item, null], numPartitions, { first: () => null, next: () => null }).keys();
  }

  /** The items in the order of what the function gives for them. Items that tie keep their order. */
  sortBy(keyfunc: (item: T) => unknown, ascending?: boolean, numPartitions?: number): RDD<T> {
    return this.keyBy(keyfunc).sortByKey(ascending, numPartitions).values();
  }

  /** Each item, paired with its place from zero. All partitions but the last are computed once more, to count them. */
  zipWithIndex(): RDD<[T, number]> {
    return this.#derive(async (job) => {
      const feeds = await this.open(job);
      let starts: Promise<number[]> | undefined;
      return feeds.map((feed, index) =>
        deferred(async () => {
          if (index > 0) starts ??= this.#starts(job);
          let next = (await starts)?.[index] ?? 0;
          return transformed(feed, (items) => items.map((item): [T, number] => [item, next++]));
        }),
      );
    });
  }

  /** Each item, after the key that the function gives for it. */
  keyBy<K>(f: (item: T) => Awaitable<K>): RDD<[K, T]> {
    const combine = (keys: unknown[], items: readonly T[]) => items.map((item, place) => [keys[place], item] as [K, T]);
    return this.#derive(itemwise(this.open, new UserFunction(f, "keyBy"), { combine }));
  }

  /** Each key that the function gives, with its items. */
  groupBy<K>(f: (item: T) => Awaitable<K>, numPartitions?: number): RDD<[K, T[]]> {
    return this.keyBy(f).groupByKey(numPartitions);
  }

  /** The first of each pair. */
  keys<P extends Pair>(this: RDD<P>): RDD<KeyOf<P>> {
    return this.#each((item) => requirePair(item)[0]);
  }

  /** The second of each pair. */
  values<P extends Pair>(this: RDD<P>): RDD<ValueOf<P>> {
    return this.#each((item) => requirePair(item)[1]);
  }

  /** Each pair's key, with what the function gives for its value. */
  mapValues<P extends Pair, U>(this: RDD<P>, f: (value: ValueOf<P>) => Awaitable<U>): RDD<[KeyOf<P>, U]> {
    return this.#derive(
      itemwise(this.open, new UserFunction(f, "mapValues"), {
        columns: valueColumn,
        combine: (values, pairs) => pairs.map((pair, place) => [pair[0], values[place]] as [KeyOf<P>, U]),
      }),
    );
  }

  /** Each pair's key, with each of the values that the function yields or returns for its value. */
  flatMapValues<P extends Pair, U>(this: RDD<P>, f: (value: ValueOf<P>) => Yields<U>): RDD<[KeyOf<P>, U]> {
    const paired = (values: unknown, key: unknown) => (values as U[]).map((value) => [key, value] as [KeyOf<P>, U]);
    return this.#derive(
      itemwise(this.open, new UserFunction(f, "flatMapValues"), {
        columns: valueColumn,
        generates: true,
        combine: (lists, pairs) => flatten(lists.map((values, place) => paired(values, pairs[place][0]))),
      }),
    );
  }

  /** Each key that both have, with each combination of its values. */
  join<P extends Pair, Q extends Pair>(
    this: RDD<P>,
    other: RDD<Q>,
    numPartitions?: number,
  ): RDD<[KeyOf<P>, [ValueOf<P>, ValueOf<Q>]]> {
    const tagged = (rdd: RDD<Pair>, side: number) => rdd.mapValues((value) => ({ side, value }));
    if (!(other instanceof RDD)) throw wrongType("other", "an RDD", other);
    const groups = tagged(this, 0).union(tagged(other, 1)).groupByKey(numPartitions);
    return groups.flatMapValues((entries) => {
      const [left, right] = [0, 1].map((side) => entries.filter((entry) => entry.side === side));
      return left.flatMap((one) => right.map((two): [unknown, unknown] => [one.value, two.value]));
    });
  }

  /** Each key, with its values combined into one. */
  reduceByKey<P extends Pair>(
    this: RDD<P>,
    func: (left: ValueOf<P>, right: ValueOf<P>) => ValueOf<P>,
    numPartitions?: number,
  ): RDD<[KeyOf<P>, ValueOf<P>]> {
    const user = new UserFunction(func, "reduceByKey");
    const task = new TaskContext(undefined);
    return this.#byKey<KeyOf<P>, ValueOf<P>>(requirePair, numPartitions, {
      first: (value) => value,
      next: (sofar, value, job) => user.run(task, job, () => combined(user, sofar, value)),
    });
  }

  /** Each key, with all its values in order. */
  groupByKey<P extends Pair>(this: RDD<P>, numPartitions?: number): RDD<[KeyOf<P>, ValueOf<P>[]]> {
    return this.#byKey<KeyOf<P>, ValueOf<P>[]>(requirePair, numPartitions, {
      first: (value) => [value],
      next(values, value) {
        values.push(value);
        return values;
      },
    });
  }

  /** The pairs in the order of their keys, with nulls as the least. Arrays are compared element by element. */
  sortByKey<P extends Pair>(this: RDD<P>, ascending?: boolean, numPartitions?: number): RDD<P> {
    const sign = requireBoolean(ascending ?? true, "ascending") ? 1 : -1;
    return this.#shuffle(numPartitions, async (chunks) => {
      const pairs = await gatherAll(chunks);
      pairs.forEach(requirePair);
      return pairs.sort((left, right) => sign * compare(left[0], right[0]));
    });
  }

  /** Keeps each partition's items in memory, from the next action that computes them. */
  cache(): this {
    this.#cache ??= new Map();
    return this;
  }

  /** Undoes `cache`. */
  unpersist(): this {
    this.#cache = undefined;
    return this;
  }

  /** A frame of the items, with the types that a schema declares. */
  toDF<const Schema extends string | DataType>(schema: Schema, sampleRatio?: number): DataFrame<DeclaredRow<Schema>>;
  /** A frame of arrays, with these names. The items are computed once and kept, to infer their types. */
  toDF<R extends readonly unknown[], const Names extends readonly string[]>(
    this: RDD<R>,
    schema: Names,
    sampleRatio?: number,
  ): DataFrame<Zipped<R, Names>>;
  /** A frame of objects or arrays. The items are computed once and kept, to infer their types. */
  toDF<R>(this: RDD<R>, schema?: null, sampleRatio?: number): DataFrame<Unnamed<R>>;
  /** A frame of the items, with a schema of any kind. */
  toDF(schema?: string | DataType | readonly string[] | null, sampleRatio?: number): DataFrame;
  toDF(schema?: string | DataType | readonly string[] | null): DataFrame<unknown> {
    return this.#session.createDataFrame(this, schema);
  }

  /** How many pairs have each key: an object if all are strings, and else a `Map`. */
  countByKey<P extends Pair>(this: RDD<P>, options?: ActionOptions): Promise<MapOf<KeyOf<P>, number>> {
    return this.keys().countByValue(options);
  }

  /** The pairs as an object if all keys are strings, and else as a `Map`. A key's last value is kept. */
  async collectAsMap<P extends Pair>(this: RDD<P>, options?: ActionOptions): Promise<MapOf<KeyOf<P>, ValueOf<P>>> {
    const last = (_: unknown, value: unknown) => value;
    const pairs = this.#byKey<KeyOf<P>, ValueOf<P>>(requirePair, 1, { first: (value) => value, next: last });
    return dictionary(await pairs.collect(options)) as MapOf<KeyOf<P>, ValueOf<P>>;
  }

  #derive<U>(open: Open<U>): RDD<U> {
    return new RDD(this.#session, open);
  }

  #each<U>(change: (item: T) => U): RDD<U> {
    return this.#derive(async (job) =>
      (await this.open(job)).map((feed) => transformed(feed, (items) => items.map(change))),
    );
  }

  #shuffle<U>(count: unknown, arrange: Parameters<typeof shuffled<T, U>>[2]): RDD<U> {
    return this.#derive(shuffled(this.open, partitionCount(count, "numPartitions"), arrange));
  }

  /** Each key, with what `first` makes of its first value and `next` of that and each further one. */
  #byKey<K, V>(
    pairOf: (item: T) => readonly [unknown, unknown],
    count: unknown,
    { first, next }: { first(value: unknown): V; next(sofar: V, value: unknown, job: Job): V },
  ): RDD<[K, V]> {
    return this.#shuffle(count, async (chunks, job) => {
      const groups = new ValueMap<K, V>();
      for await (const items of chunks) {
        for (const [key, value] of items.map(pairOf)) {
          groups.update(
            key as K,
            () => first(value),
            (sofar) => next(sofar, value, job),
          );
        }
      }
      return groups.entries;
    });
  }

  /** The place of each partition's first item. */
  async #starts(job: Job): Promise<number[]> {
    const starts = [0];
    for (const feed of (await this.open(job)).slice(0, -1)) {
      let next = starts[starts.length - 1];
      for await (const items of chunksOf(feed, job)) next += items.length;
      starts.push(next);
    }
    return starts;
  }
}

const valueColumn = (pairs: readonly Pair[]) => [pairs.map((pair) => requirePair(pair)[1])];

async function gatherAll<T>(chunks: AsyncIterable<readonly T[]>): Promise<T[]> {
  const all: (readonly T[])[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return flatten(all);
}

refuseLater(RDD.prototype, "RDD");
