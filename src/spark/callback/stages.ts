// What users' functions do to a collection: item by item, or a partition at a time.

import type { Job } from "../../native/callback.js";
import { FlintTypeError } from "../../native/errors.js";
import { Applier } from "./applier.js";
import { type Chunk, chunksOf, deferred, type Feed, flatten, MOST_ITEMS, type Open, transformed } from "./feed.js";
import { passed, type UserFunction } from "./function.js";
import { after, type Eventually, isOverdue, pause, Stride } from "./pace.js";
import { gather, requireIterable, settled } from "./scalar.js";
import { TaskContext } from "./task.js";

/** How a function is given each item, and what becomes of its results. */
export interface Itemwise<T, U> {
  /** Its arguments, as columns. By default it is given the item. */
  columns?: (items: readonly T[]) => ArrayLike<unknown>[];
  /** Whether each result is any number of values, which become an array. */
  generates?: boolean;
  /** By default, the results take the items' place. */
  combine?: (results: unknown[], items: readonly T[]) => readonly U[];
}

/** Calls the function for each item. */
export function itemwise<T, U>(open: Open<T>, user: UserFunction, how: Itemwise<T, U> = {}): Open<U> {
  const { columns = (items) => [items], combine = (results) => results as U[] } = how;
  return async (job) => {
    const applier = new Applier(user, job, how.generates ? (...args) => gather(user.call(...args), job) : user.call);
    return (await open(job)).map((feed, index) => {
      const task = new TaskContext(index);
      const change = (items: readonly T[]) =>
        after(applier.values(columns(items), items.length, task), (results) => combine(results, items));
      return transformed(feed, change, () => applier.waits);
    });
  };
}

export function flatMapped<T, U>(open: Open<T>, user: UserFunction): Open<U> {
  return itemwise(open, user, { generates: true, combine: (lists) => flatten(lists as U[][]) });
}

/** A partition's items. They can be read once, with `for…of` or with `for await`. */
export interface Partition<T> extends IterableIterator<T>, AsyncIterable<T> {}

const DONE = { done: true, value: undefined } as const;

class Items<T> implements Partition<T> {
  readonly #feed: Feed<T>;
  readonly #job: Job;
  /** What was fetched before the function began, from the last to the next. */
  readonly #fetched: (readonly T[])[];
  #ended: boolean;
  #chunk: readonly T[] = [];
  #at = 0;

  constructor(feed: Feed<T>, job: Job, fetched: (readonly T[])[], ended: boolean) {
    [this.#feed, this.#job, this.#fetched, this.#ended] = [feed, job, fetched.reverse(), ended];
  }

  next(): IteratorResult<T, undefined> {
    while (this.#at >= this.#chunk.length) if (!this.#take(this.#pullBlocking())) return DONE;
    return { done: false, value: this.#chunk[this.#at++] };
  }

  [Symbol.iterator](): this {
    return this;
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return {
      next: () => (this.#at < this.#chunk.length ? Promise.resolve(this.next()) : this.#refill()),
      [Symbol.asyncIterator]() {
        return this;
      },
    };
  }

  #pullBlocking(): Chunk<T> {
    if (this.#fetched.length > 0 || this.#ended) return this.#fetched.pop();
    let chunk: Eventually<Chunk<T>> | null;
    try {
      chunk = this.#feed.waits() ? null : this.#feed.pull(true);
    } catch (error) {
      throw passed(error);
    }
    if (chunk instanceof Promise) chunk.catch(() => {});
    else if (chunk !== null) return chunk;
    throw new FlintTypeError(
      "NOT_ITERABLE",
      "These items come from an async function. Read them only with `for await`.",
    );
  }

  async #refill(): Promise<IteratorResult<T, undefined>> {
    try {
      while (this.#at >= this.#chunk.length) {
        if (isOverdue()) await pause();
        this.#job.signal.throwIfAborted();
        const known = this.#fetched.length > 0 || this.#ended;
        if (!this.#take(known ? this.#fetched.pop() : await this.#feed.pull(false))) return DONE;
      }
      return this.next();
    } catch (error) {
      throw passed(error);
    }
  }

  #take(chunk: Chunk<T>): boolean {
    [this.#chunk, this.#at] = [chunk ?? [], 0];
    this.#ended ||= chunk === undefined;
    return chunk !== undefined;
  }
}

/** A plain loop cannot wait, so where the items need the event loop, all of them are fetched before it starts. */
async function itemsFor<T>(user: UserFunction, feed: Feed<T>, job: Job): Promise<Items<T>> {
  const fetched: (readonly T[])[] = [];
  for await (const chunk of chunksOf(feed, job)) {
    fetched.push(chunk);
    if (user.awaitsInput || !feed.waits()) return new Items(feed, job, fetched, false);
  }
  return new Items(feed, job, fetched, true);
}

/** Calls the function with a partition's items, after its number if `indexed`, and waits for its result. */
export async function callWithPartition<T>(
  user: UserFunction,
  feed: Feed<T>,
  job: Job,
  task: TaskContext,
  indexed = false,
): Promise<unknown> {
  const items = await itemsFor(user, feed, job);
  return settled(
    user,
    user.run(task, job, () => (indexed ? user.call(task.partitionId(), items) : user.call(items))),
  );
}

/** Calls the function for each partition. What it yields is the new partition, taken at most `most` at a time. */
export function partitionwise<T, U>(
  open: Open<T>,
  user: UserFunction,
  { indexed = false, most = MOST_ITEMS } = {},
): Open<U> {
  return async (job) =>
    (await open(job)).map((feed, index) =>
      deferred(async () => {
        const task = new TaskContext(index);
        const given = (await callWithPartition(user, feed, job, task, indexed)) ?? [];
        return outputs<U>(given, user, task, job, new Stride(1, most));
      }),
    );
}

function outputs<U>(given: unknown, user: UserFunction, task: TaskContext, job: Job, stride: Stride): Feed<U> {
  const isAsync = Symbol.asyncIterator in Object(given) && (!(given instanceof Items) || user.awaitsInput);
  const iterator: Iterator<U> | AsyncIterator<U> = isAsync
    ? (given as AsyncIterable<U>)[Symbol.asyncIterator]()
    : user.checked(() => (requireIterable(given) as Iterable<U>)[Symbol.iterator]());
  let done = false;
  // A generator that is left unfinished still runs its `finally`. By then there is nobody to tell if that fails.
  const leave = () => void (async () => iterator.return?.())().catch(() => {});
  job.signal.addEventListener("abort", leave);

  const ended = (chunk: U[]) => {
    stride.end(chunk.length);
    if (done) job.signal.removeEventListener("abort", leave);
    return chunk;
  };
  const take = () => {
    const chunk: U[] = [];
    for (let left = stride.size; left > 0 && !done; left--) {
      const step = (iterator as Iterator<U>).next();
      if (step.done) done = true;
      else chunk.push(step.value);
    }
    return ended(chunk);
  };
  const takeAsync = async () => {
    const chunk: U[] = [];
    for (let left = stride.size; left > 0 && !done; left--) {
      const step = await iterator.next();
      if (step.done) done = true;
      else chunk.push(step.value);
    }
    return ended(chunk);
  };
  return {
    waits: () => isAsync,
    pull() {
      if (done) return undefined;
      stride.begin();
      return settled(user, user.run<Eventually<U[]>>(task, job, isAsync ? takeAsync : take)) as Eventually<U[]>;
    },
  };
}
