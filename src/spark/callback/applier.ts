// Calling a function for each row, whether it answers at once or with a promise.

import type { Job } from "../../native/callback.js";
import { isThenable, type UserFunction } from "./function.js";
import { type Columns, callAt, type Leftovers, loop } from "./loop.js";
import { type Eventually, isOverdue, pause } from "./pace.js";
import type { TaskContext } from "./task.js";

/** Results that were all numbers or null. They are valid until the applier is next used. */
export class Numbers {
  constructor(
    readonly values: Float64Array,
    readonly nulls: readonly number[],
  ) {}

  toArray(): unknown[] {
    const values: unknown[] = Array.from(this.values);
    for (const row of this.nulls) values[row] = null;
    return values;
  }
}

/** One function in one action, all of whose partitions share its limit on pending calls. */
export class Applier {
  /** Whether the function has given a promise. */
  waits = false;
  readonly #user: UserFunction;
  readonly #job: Job;
  readonly #call: UserFunction["call"];
  readonly #sleepers: (() => void)[] = [];
  #pending = 0;
  #scratch: Float64Array | undefined = new Float64Array(0);

  /** `call` stands in for the function where its results need more work. */
  constructor(user: UserFunction, job: Job, call = user.call) {
    this.#user = user;
    this.#job = job;
    this.#call = call;
  }

  /** The result for each row, in order. */
  values(columns: Columns, length: number, task: TaskContext): Eventually<unknown[]> {
    const results = new Array<unknown>(length);
    if (this.waits) return this.#finish(columns, results, 0, task);
    const left: Leftovers = { nulls: [], value: undefined };
    const row = this.#user.run(task, this.#job, () => loop(this.#call, columns, length, results, left));
    return row === length ? results : this.#finish(columns, results, row, task, left);
  }

  /** As `values`, with no boxing for as long as the function gives only numbers and nulls. */
  numbers(columns: Columns, length: number, task: TaskContext): Eventually<Numbers | unknown[]> {
    if (!this.#scratch) return this.values(columns, length, task);
    if (this.#scratch.length < length) this.#scratch = new Float64Array(length);
    const values = this.#scratch.subarray(0, length);
    const left: Leftovers = { nulls: [], value: undefined };
    const row = this.#user.run(task, this.#job, () => loop(this.#call, columns, length, values, left));
    for (const empty of left.nulls) values[empty] = 0;
    const numbers = new Numbers(values, left.nulls);
    if (row === length) return numbers;
    this.#scratch = undefined;
    const results = numbers.toArray();
    if (isThenable(left.value)) return this.#finish(columns, results, row, task, left);
    results[row] = left.value;
    const rest = columns.map((column) => Array.prototype.slice.call(column, row + 1));
    const more = this.values(rest, length - row - 1, task);
    const join = (values: unknown[]) => results.slice(0, row + 1).concat(values);
    return more instanceof Promise ? more.then(join) : join(more);
  }

  /** Fills in the results from a row on, with several calls pending at once. `begun` is that row's, if it was called. */
  #finish(
    columns: Columns,
    results: unknown[],
    from: number,
    task: TaskContext,
    begun?: Leftovers,
  ): Promise<unknown[]> {
    this.waits = true;
    return new Promise((resolve, reject) => {
      let open = results.length - from;
      let failed = false;
      const fail = (error: unknown) => {
        failed = true;
        reject(error);
      };
      const store = (row: number, value: unknown) => {
        results[row] = value;
        if (--open === 0) resolve(results);
      };
      const track = (row: number, value: unknown) => {
        if (!isThenable(value)) return store(row, value);
        this.#pending++;
        // A call that fails keeps its place, so that no other starts while the action is being stopped.
        Promise.resolve(value).then(
          (result) => {
            this.#pending--;
            for (const wake of this.#sleepers.splice(0)) wake();
            store(row, result);
          },
          (cause) => fail(this.#user.failure(cause)),
        );
      };
      const launch = async () => {
        for (let row = begun ? from + 1 : from; row < results.length; row++) {
          if (row % 64 === 0 && isOverdue()) await pause();
          while (this.#pending >= this.#user.concurrency) await new Promise<void>((wake) => this.#sleepers.push(wake));
          if (failed) return;
          this.#job.signal.throwIfAborted();
          track(
            row,
            this.#user.run(task, this.#job, () => callAt(this.#call, columns, row)),
          );
        }
      };
      if (open === 0) resolve(results);
      if (begun) track(from, begun.value);
      launch().catch(fail);
    });
  }
}
