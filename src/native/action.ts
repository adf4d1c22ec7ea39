import type { ControlHandle } from "./binding.js";
import { FlintTypeError } from "./errors.js";
import { CallSite } from "./failure.js";
import { addon } from "./load.js";

/** How far an action is. The total can grow while it runs. */
export interface Progress {
  /** The tasks that are finished. */
  readonly done: number;
  /** The tasks that are known so far. */
  readonly total: number;
  /** The bytes of files that have been read. Inferring a schema reads a file one more time. */
  readonly bytesRead: number;
  /** The bytes of files that are known to be needed so far. */
  readonly bytesTotal: number;
}

/** What every action takes as its last argument. */
export interface ActionOptions {
  /** Stops the action, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Called up to ten times a second while the action runs, and when it has finished. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

const PROGRESS_MILLISECONDS = 100;

/** One run of the engine, from the user's call until `close`. */
export class Action {
  readonly control: ControlHandle = addon().createControl();
  readonly #site = new CallSite();
  readonly #options: ActionOptions;
  readonly #onClose: () => void;
  readonly #timer: ReturnType<typeof setInterval> | undefined;
  readonly #abort = () => this.stop(this.#options.signal?.reason);
  #stopped: { reason: unknown } | undefined;
  #reported: Progress | undefined;

  constructor(options: ActionOptions, onClose: () => void) {
    const { signal, onProgress } = options;
    if (signal != null && typeof signal.addEventListener !== "function") {
      throw new FlintTypeError("INVALID_TYPE", "The option `signal` must be an AbortSignal.");
    }
    if (onProgress != null && typeof onProgress !== "function") {
      throw new FlintTypeError("INVALID_TYPE", "The option `onProgress` must be a function.");
    }
    if (signal?.aborted) throw signal.reason;
    this.#options = options;
    this.#onClose = onClose;
    signal?.addEventListener("abort", this.#abort);
    if (onProgress) this.#timer = setInterval(() => this.#report(), PROGRESS_MILLISECONDS).unref();
  }

  /** Does a part of the work. What it throws becomes the error that the user sees. */
  async step<T>(work: () => T | Promise<T>): Promise<T> {
    this.throwIfStopped();
    try {
      return await work();
    } catch (thrown) {
      throw this.blame(thrown);
    }
  }

  /** What the user should see in place of what was thrown. */
  blame(thrown: unknown): unknown {
    return this.#stopped ? this.#stopped.reason : this.#site.blame(thrown);
  }

  throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped.reason;
  }

  /** Marks the work as complete. */
  finish(): void {
    if (this.#options.onProgress) this.#report(true);
    this.throwIfStopped();
  }

  /** Stops whatever still runs. */
  close(): void {
    this.control.cancel();
    this.#onClose();
    this.#options.signal?.removeEventListener("abort", this.#abort);
    clearInterval(this.#timer);
  }

  /** Makes the action fail with this reason. */
  stop(reason: unknown): void {
    this.#stopped ??= { reason };
    this.close();
  }

  #report(finished = false): void {
    const [done, known, read, bytesTotal] = this.control.progress();
    const total = Math.max(known, 1);
    const progress = { done: finished ? total : done, total, bytesRead: finished ? bytesTotal : read, bytesTotal };
    if (JSON.stringify(progress) === JSON.stringify(this.#reported)) return;
    this.#reported = progress;
    try {
      this.#options.onProgress?.(progress);
    } catch (reason) {
      this.stop(reason);
    }
  }
}
