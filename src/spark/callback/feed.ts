// The items of one partition, on their way through JavaScript a chunk at a time.

import type { Job } from "../../native/callback.js";
import { after, type Eventually, isOverdue, pause, Stride } from "./pace.js";

/** Small enough that a chunk of rows dies young, which makes its collection all but free. */
export const MOST_ITEMS = 2048;

export type Chunk<T> = readonly T[] | undefined;

/** Nothing is computed before the first pull, and a pull is not begun before the last has ended. */
export interface Feed<T> {
  /** More items, perhaps none, or undefined at the end. With `block`, no promise is given unless it `waits`. */
  pull(block: boolean): Eventually<Chunk<T>>;
  /** Whether it needs the event loop to go on. That is known once it has given some items. */
  waits(): boolean;
}

/** Starts a collection for one job, with a feed for each partition. */
export type Open<T> = (job: Job) => Promise<Feed<T>[]>;

/** The items of an array, from one place up to another. */
export function feedOf<T>(items: readonly T[], start = 0, end = items.length): Feed<T> {
  let [at, size] = [start, 8];
  return {
    waits: () => false,
    pull() {
      if (at >= end) return undefined;
      size = Math.min(size * 2, MOST_ITEMS);
      const chunk = items.slice(at, Math.min(at + size, end));
      at += chunk.length;
      return chunk;
    },
  };
}

/** An array in partitions of nearly equal length. */
export function split<T>(items: readonly T[], count: number): Feed<T>[] {
  const bound = (index: number) => Math.floor((index * items.length) / count);
  return Array.from({ length: count }, (_, index) => feedOf(items, bound(index), bound(index + 1)));
}

/** A feed that is made when it is first pulled. */
export function deferred<T>(make: () => Promise<Feed<T>>): Feed<T> {
  let feed: Feed<T> | undefined;
  return {
    waits: () => feed?.waits() ?? true,
    pull(block) {
      if (feed) return feed.pull(block);
      return make().then((made) => {
        feed = made;
        return made.pull(false);
      });
    },
  };
}

/** Changes each chunk, in pieces that are small enough for `change` to be quick. */
export function transformed<T, U>(
  input: Feed<T>,
  change: (items: readonly T[]) => Eventually<readonly U[]>,
  waits = () => false,
): Feed<U> {
  const stride = new Stride(1, MOST_ITEMS);
  let rest: readonly T[] = [];
  const step = (chunk: Chunk<T>) => {
    if (chunk === undefined) return undefined;
    const size = waits() ? chunk.length : stride.size;
    const piece = size < chunk.length ? chunk.slice(0, size) : chunk;
    rest = chunk.slice(piece.length);
    stride.begin();
    const changed = change(piece);
    stride.end(piece.length);
    return changed;
  };
  return {
    waits: () => waits() || input.waits(),
    pull: (block) => after<Chunk<T>, Chunk<U>>(rest.length > 0 ? rest : input.pull(block), step),
  };
}

/** The feeds, one after the other. */
export function chained<T>(feeds: readonly Feed<T>[]): Feed<T> {
  let index = 0;
  const orNext = (chunk: Chunk<T>) => chunk ?? (++index < feeds.length ? [] : undefined);
  return { waits: () => true, pull: () => after<Chunk<T>, Chunk<T>>(feeds[index]?.pull(false), orNext) };
}

/** The chunks that have items. Between two, the event loop gets its turns and the job's end is noticed. */
export async function* chunksOf<T>(feed: Feed<T>, job: Job): AsyncGenerator<readonly T[], void, undefined> {
  for (;;) {
    if (isOverdue()) await pause();
    job.signal.throwIfAborted();
    const chunk = await feed.pull(false);
    if (chunk === undefined) return;
    if (chunk.length > 0) yield chunk;
  }
}

export async function drain<T>(feed: Feed<T>, job: Job): Promise<T[]> {
  const items: T[] = [];
  for await (const chunk of chunksOf(feed, job)) for (const item of chunk) items.push(item);
  return items;
}

/** Not `concat`, which V8 runs many times slower once apache-arrow has been loaded. */
export function flatten<T>(lists: readonly (readonly T[])[]): T[] {
  const items: T[] = [];
  for (const list of lists) for (let place = 0; place < list.length; place++) items.push(list[place]);
  return items;
}
