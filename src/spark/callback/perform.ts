// Actions whose work is done in JavaScript.

import type { Action, ActionOptions, Progress } from "../../native/action.js";
import { type Job, jobController } from "../../native/callback.js";
import { FlintTypeError, FlintValueError } from "../../native/errors.js";
import type { EngineSession } from "../../native/index.js";
import { chunksOf, type Feed, type Open } from "./feed.js";
import { isThenable, type UserFunction } from "./function.js";
import { callWithPartition, itemwise } from "./stages.js";
import { TaskContext } from "./task.js";

/** A job, with the action that stands for it. It ends when that is closed. */
class Performance {
  readonly action: Action;
  readonly job: Job;
  readonly #onProgress: ActionOptions["onProgress"];
  #progress: Progress | undefined;

  constructor(session: EngineSession, { signal, onProgress }: ActionOptions = {}) {
    if (onProgress != null && typeof onProgress !== "function") {
      throw new FlintTypeError("INVALID_TYPE", "The option `onProgress` must be a function.");
    }
    const controller = jobController();
    this.action = session.track({ signal }, () => controller.abort());
    this.#onProgress = onProgress;
    const relay = (progress: Progress) => {
      this.#progress = progress;
      onProgress?.(progress);
    };
    this.job = { session, signal: controller.signal, nested: false, onProgress: onProgress ? relay : undefined };
  }

  /** The work's result, unless the job is stopped first: a function that is pending is not waited for. */
  step<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this.job;
    return this.action.step(
      () =>
        new Promise<T>((resolve, reject) => {
          signal.addEventListener("abort", reject);
          work()
            .then(resolve, reject)
            .finally(() => signal.removeEventListener("abort", reject));
        }),
    );
  }

  finish(): void {
    const { done, total, bytesTotal } = this.#progress ?? { done: 0, total: 1, bytesTotal: 0 };
    if (done < total) this.#onProgress?.({ done: total, total, bytesRead: bytesTotal, bytesTotal });
  }
}

/** Runs an action on a collection's partitions. */
export async function perform<T, R>(
  session: EngineSession,
  open: Open<T>,
  options: ActionOptions | undefined,
  work: (feeds: Feed<T>[], job: Job) => Promise<R>,
): Promise<R> {
  const performance = new Performance(session, options);
  try {
    const result = await performance.step(async () => work(await open(performance.job), performance.job));
    performance.finish();
    return result;
  } finally {
    performance.action.close();
  }
}

/** Hands over each chunk in order, until `visit` gives false. */
export function visit<T>(
  session: EngineSession,
  open: Open<T>,
  options: ActionOptions | undefined,
  each: (items: readonly T[]) => unknown,
): Promise<void> {
  return perform(session, open, options, async (feeds, job) => {
    for (const feed of feeds) for await (const chunk of chunksOf(feed, job)) if (each(chunk) === false) return;
  });
}

export async function* iterate<T>(session: EngineSession, open: Open<T>, options?: ActionOptions): AsyncGenerator<T> {
  const performance = new Performance(session, options);
  try {
    for (const feed of await performance.step(() => open(performance.job))) {
      const chunks = chunksOf(feed, performance.job);
      const next = async () => (await chunks.next()).value;
      for (let chunk = await performance.step(next); chunk; chunk = await performance.step(next)) yield* chunk;
    }
    performance.finish();
  } finally {
    performance.action.close();
  }
}

export function forEach<T>(session: EngineSession, open: Open<T>, user: UserFunction, options?: ActionOptions) {
  return visit(session, itemwise(open, user), options, () => {});
}

export function forEachPartition<T>(
  session: EngineSession,
  open: Open<T>,
  user: UserFunction,
  options?: ActionOptions,
) {
  return perform(session, open, options, async (feeds, job) => {
    for (const [index, feed] of feeds.entries()) await callWithPartition(user, feed, job, new TaskContext(index));
  });
}

/** Refuses a promise, which would otherwise be taken for a value. */
export function combined(user: UserFunction, left: unknown, right: unknown): unknown {
  const result = user.call(left, right);
  if (!isThenable(result)) return result;
  Promise.resolve(result).catch(() => {});
  throw new FlintTypeError("INVALID_TYPE", "A function that combines two values cannot be async.");
}

/** Combines the items from the first to the last. */
export function reduce<T>(session: EngineSession, open: Open<T>, user: UserFunction, options?: ActionOptions) {
  return perform(session, open, options, async (feeds, job) => {
    let [result, any] = [undefined as unknown, false];
    for (const [index, feed] of feeds.entries()) {
      const task = new TaskContext(index);
      for await (const chunk of chunksOf(feed, job)) {
        const fold = (sofar: unknown, item: T) => combined(user, sofar, item);
        result = user.run(task, job, () => (any ? chunk.reduce(fold, result) : chunk.slice(1).reduce(fold, chunk[0])));
        any = true;
      }
    }
    if (any) return result as T;
    throw emptyCollection("reduce");
  });
}

export function emptyCollection(method: string): FlintValueError {
  return new FlintValueError(
    "EMPTY_COLLECTION_NOT_ALLOWED",
    `\`${method}\` needs at least one item, but there is none.`,
  );
}
