// JavaScript's side of `crates/engine/src/callback.rs`: keeping functions alive, and serving the engine's calls.

import { AsyncLocalStorage } from "node:async_hooks";
import { setMaxListeners } from "node:events";
import { Slot } from "../plan/slot.js";
import type { Action, Progress } from "./action.js";
import type { Call } from "./binding.js";
import { addon } from "./load.js";
import type { EngineSession } from "./session.js";

/** One action, as the functions that work for it see it. */
export interface Job {
  readonly session: EngineSession;
  /** Aborted when the action ends, however it does. */
  readonly signal: AbortSignal;
  /** Whether it serves a query that has begun, and so has waited for the session's earlier commands already. */
  readonly nested: boolean;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface Answer {
  /** Freed once the engine has them, unless they are `kept`. */
  tables?: readonly Slot[];
  kept?: boolean;
  count?: number;
}

/** Answers the calls that one action makes to one function. */
export type Server = (call: Call) => Answer | Promise<Answer>;

/**
 * The functions that the engine may call, by their slots. A reference from the engine itself would never be
 * collected where the function's closure can reach its own frame, so they are held here while it holds the slot.
 */
const lent = new Map<number, Callback>();
let anyExists = false;

/** The slot of a JavaScript function in a plan. */
export class Callback extends Slot {
  constructor(readonly start: (job: Job) => Server) {
    super(addon().createSlot());
    anyExists = true;
  }

  override send(): number {
    lent.set(this.handle.id, this);
    return super.send();
  }
}

/** A value that follows work through its `await`s. That slows every promise, so it is on only while a job needs it. */
export class Ambient<T> {
  readonly #storage = new AsyncLocalStorage<[T, Job]>();
  readonly #jobs = new Set<Job>();

  run<R>(value: T, job: Job, work: () => R): R {
    if (job.signal.aborted) return work();
    if (!this.#jobs.has(job)) {
      this.#jobs.add(job);
      job.signal.addEventListener("abort", () => {
        this.#jobs.delete(job);
        if (this.#jobs.size === 0) this.#storage.disable();
      });
    }
    return this.#storage.run([value, job], work);
  }

  get(): T | undefined {
    const store = this.#storage.getStore();
    return store && this.#jobs.has(store[1]) ? store[0] : undefined;
  }
}

const command = new Ambient<true>();

/** Whether a running command waits for this code, whose own queries therefore cannot wait for the command. */
export function isInsideCommand(): boolean {
  return command.get() === true;
}

/** A controller whose signal any number of partitions can listen to. */
export function jobController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}

/** Serves an action's calls until the returned function is called. A function that fails stops the action. */
export function serveCalls(action: Action, session: EngineSession, isCommand: () => boolean): (() => void) | undefined {
  if (!anyExists) return undefined;
  const servers = new Map<number, Server>();
  let controller: AbortController | undefined;
  let job: Job | undefined;
  let ended = false;

  async function serve(call: Call, job: Job): Promise<void> {
    try {
      const server = servers.get(call.function) ?? (lent.get(call.function) as Callback).start(job);
      servers.set(call.function, server);
      const { tables = [], kept, count = 0 } = await server(call);
      const handles = tables.map((table) => table.handle);
      addon().answerCall(action.control, call.id, handles, count);
      if (!kept) for (const handle of handles) addon().emptySlot(handle);
    } catch (reason) {
      if (!ended) action.stop(reason);
    }
  }

  addon().serveCalls(action.control, (call) => {
    if (ended) return;
    controller ??= jobController();
    job ??= { session, signal: controller.signal, nested: true };
    const current = job;
    void (isCommand() ? command.run(true, current, () => serve(call, current)) : serve(call, current));
  });
  return () => {
    ended = true;
    controller?.abort();
    servers.clear();
    for (const [id, callback] of lent) if (!addon().isSlotShared(callback.handle)) lent.delete(id);
  };
}
