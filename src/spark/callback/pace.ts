// Sharing JavaScript's thread between users' functions and everything else that the program does.

export type Eventually<T> = T | Promise<T>;

/** How long functions may run before timers and I/O get a turn. */
const BUSY_MILLISECONDS = 10;
/** What one step should take. Several fit in that time, and the fixed costs of a step are lost in it. */
const STEP_MILLISECONDS = 2;

let deadline: number | undefined;

/** Whether the event loop has been kept waiting for long enough. */
export function isOverdue(): boolean {
  if (deadline !== undefined) return performance.now() > deadline;
  deadline = performance.now() + BUSY_MILLISECONDS;
  setImmediate(() => {
    deadline = undefined;
  });
  return false;
}

/** Lets the event loop go round once. */
export function pause(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Goes on with a value: at once if it is there, so that work which never waits stays synchronous. */
export function after<T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** How many items to take in one step. It starts low, since nothing is known of what a function costs. */
export class Stride {
  size: number;
  readonly #most: number;
  #began = 0;

  constructor(first: number, most: number) {
    this.size = Math.min(first, most);
    this.#most = most;
  }

  begin(): void {
    this.#began = performance.now();
  }

  end(taken: number): void {
    const elapsed = performance.now() - this.#began;
    if (elapsed > 2 * STEP_MILLISECONDS) this.size = Math.max(this.size >> 1, 1);
    else if (elapsed < STEP_MILLISECONDS && taken >= this.size) this.size = Math.min(this.size * 2, this.#most);
  }
}
