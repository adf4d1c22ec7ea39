import { encode } from "../plan/encode.js";
import type { Callback, Command, DataType, Field, Relation, StorageLevel } from "../plan/index.js";
import { Slot } from "../plan/slot.js";
import { Action, type ActionOptions } from "./action.js";
import type {
  ControlHandle,
  InputHandle,
  OutputHandle,
  PolarsFrameHandle,
  Question,
  SessionHandle,
  StreamHandle,
} from "./binding.js";
import { isInsideCommand, type Job, serveCalls } from "./callback.js";
import { QueryExecutionException, SparkRuntimeException } from "./errors.js";
import { guarded } from "./failure.js";
import { addon } from "./load.js";
import { machineMemory, machineTimeZone } from "./machine.js";
import { PartitionedResult } from "./partitions.js";
import { QueryResult } from "./result.js";

/** A plan at three stages, as text. */
export interface Explained {
  resolved: string;
  optimized: string;
  physical: string;
}

/** What a session shares with those that `newSession` makes, which stop together. */
interface Family {
  readonly running: Map<ControlHandle, { session: EngineSession; tags: readonly string[]; cancel(): void }>;
  readonly commands: Map<ControlHandle, Promise<unknown>>;
  /** Called when the next action ends. */
  readonly waiting: (() => void)[];
  stopped?: Promise<void>;
}

type Work<T> = (handle: SessionHandle, control: ControlHandle) => Promise<T>;

/** An empty slot, for a node that needs one. */
export function newSlot(): Slot {
  return new Slot(addon().createSlot());
}

/** The type that DDL text spells: `"array<int>"`, or a struct for `"a int, b string"`. */
export function parseType(ddl: string): DataType {
  return JSON.parse(guarded(() => addon().parseType(ddl)));
}

/** The name of every function that the engine has. */
export function functionNames(): string[] {
  return addon().functionNames();
}

/** The engine's side of a session. It takes calls in the order in which they are made. */
export class EngineSession {
  /** The tags that actions get when they start, for `interrupt`. */
  readonly tags = new Set<string>();
  readonly #handle: SessionHandle;
  readonly #family: Family;

  private constructor(handle: SessionHandle, parent?: EngineSession) {
    this.#handle = handle;
    this.#family = parent ? parent.#family : { running: new Map(), commands: new Map(), waiting: [] };
  }

  /** A session with its own catalog. `spark.master` and `flintframe.memoryLimit` are among the settings. */
  static create(config: Iterable<readonly [string, string]> = []): EngineSession {
    return new EngineSession(guarded(() => addon().createSession([...config], machineTimeZone(), machineMemory())));
  }

  /** A session with its own settings and temporary views, and this one's tables, cache and threads. */
  newSession(): EngineSession {
    return new EngineSession(
      this.#call((handle) => handle.newSession()),
      this,
    );
  }

  get stopped(): boolean {
    return this.#family.stopped !== undefined;
  }

  /** The number of threads that run queries. */
  get threads(): number {
    return this.#handle.threads();
  }

  /** The value that was set, or else the key's default, or else null. */
  getConf(key: string): string | null {
    return guarded(() => this.#handle.getConf(key));
  }

  /** As `getConf`, but a key that is neither set nor known is an error. */
  requireConf(key: string): string | null {
    return guarded(() => this.#handle.requireConf(key));
  }

  setConf(key: string, value: string): void {
    guarded(() => this.#handle.setConf(key, value));
  }

  unsetConf(key: string): void {
    guarded(() => this.#handle.unsetConf(key));
  }

  /** The keys that were set, with their values. */
  allConf(): [string, string][] {
    return guarded(() => this.#handle.allConf());
  }

  isModifiable(key: string): boolean {
    return guarded(() => this.#handle.isModifiable(key));
  }

  /** A slot that holds the catalog as it is after every command so far: for a `table` node of this name. */
  pin(name: string): Slot {
    const slot = newSlot();
    this.#call((handle) => handle.pin(slot.handle, name));
    return slot;
  }

  /**
   * Takes a `sql` node with a new slot. Pins the catalog there and, if the text is a command, starts it.
   * The promise tells whether it was a command, once that has ended. It need not be awaited.
   */
  sql(plan: Relation, options: ActionOptions = {}): Promise<boolean> {
    const done = this.#act(options, (handle, control) => this.#command(handle.sql(encode(plan), control), control));
    done.catch(() => {});
    return done;
  }

  async run(command: Command, options: ActionOptions = {}): Promise<void> {
    await this.#act(options, (handle, control) => this.#command(handle.run(encode(command), control), control));
  }

  schema(plan: Relation, options?: ActionOptions): Promise<Field[]> {
    return this.#ask("schema", plan, options);
  }

  explain(plan: Relation, options?: ActionOptions): Promise<Explained> {
    return this.#ask("explain", plan, options);
  }

  analyze(plan: Relation, options?: ActionOptions): Promise<string> {
    return this.#ask("analyze", plan, options);
  }

  inputFiles(plan: Relation, options?: ActionOptions): Promise<string[]> {
    return this.#ask("inputFiles", plan, options);
  }

  async sameSemantics(left: Relation, right: Relation): Promise<boolean> {
    const [first, second] = await Promise.all([left, right].map((plan) => this.#ask<string>("semantics", plan)));
    return first === second;
  }

  async semanticHash(plan: Relation): Promise<number> {
    const text = await this.#ask<string>("semantics", plan);
    let hash = 0;
    for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
    return hash;
  }

  /** A file of these bytes, or of those that are then written to it. Messages call it by the name. */
  createInput(name: string, bytes?: Uint8Array): InputHandle {
    return this.#call((handle) => handle.createInput(name, bytes));
  }

  createOutput(): OutputHandle {
    return this.#call((handle) => handle.createOutput());
  }

  /** Keeps the frame's rows from the first action on. */
  cache(plan: Relation, level: StorageLevel): void {
    this.#call((handle) => handle.cache(plan.frameId as number, JSON.stringify(level)));
  }

  uncache(plan: Relation): void {
    this.#call((handle) => handle.uncache(plan.frameId as number));
  }

  /** The level at which the frame is cached, or null. */
  async storageLevel(plan: Relation): Promise<StorageLevel | null> {
    return JSON.parse(await this.#act({}, (handle) => handle.storageLevel(plan.frameId as number)));
  }

  /** Starts a query, or a command that gives rows. The result must be read, or its action closed. */
  query(plan: Relation | Command, options: ActionOptions = {}): Promise<QueryResult> {
    const work: Work<StreamHandle> = (handle, control) =>
      "kind" in plan ? handle.open(encode(plan), control) : this.#command(handle.run(encode(plan), control), control);
    return this.#open(options, work);
  }

  toPolars(plan: Relation, options: ActionOptions = {}): Promise<PolarsFrameHandle> {
    return this.#act(options, (handle, control) => handle.toPolars(encode(plan), control));
  }

  /** Starts a query whose partitions a job reads. It is stopped when the job ends. */
  async partitions(plan: Relation, { signal, nested, onProgress }: Job): Promise<PartitionedResult> {
    const action = this.track({ signal, onProgress });
    const open = (handle: SessionHandle) => handle.openPartitions(encode(plan), action.control);
    return new PartitionedResult(await action.step(() => this.#call(open, nested)), action);
  }

  /** Gives a JavaScript function a name in SQL, for every call that follows this one. */
  registerFunction(name: string, callback: Callback): void {
    this.#call(() => this.run({ type: "registerFunction", name, callback }).catch(() => {}));
  }

  /** The one row of metrics in an `observe` node's slot. Waits for an action to fill it, without keeping Node alive. */
  observed(slot: Slot): Promise<QueryResult> {
    return this.#open({}, async (handle, control) => {
      for (;;) {
        const stream = handle.openObserved(slot.handle, control);
        if (stream) return stream;
        await new Promise<void>((resolve) => this.#family.waiting.push(resolve));
      }
    });
  }

  /** Stops this session's actions, or those with the tag, and gives their number. */
  interrupt(tag?: string): number {
    const chosen = [...this.#family.running].filter(
      ([, { session, tags }]) => session === this && (tag === undefined || tags.includes(tag)),
    );
    for (const [, { cancel }] of chosen) cancel();
    return chosen.length;
  }

  /** Stops the queries of this session and its siblings, lets their commands finish, and frees the catalog and the cache. */
  stop(): Promise<void> {
    const { running, commands } = this.#family;
    for (const [control, { cancel }] of running) if (!commands.has(control)) cancel();
    this.#family.stopped ??= Promise.allSettled(commands.values()).then(() => this.#handle.stop());
    return this.#family.stopped;
  }

  #call<T>(call: (handle: SessionHandle) => T, outOfTurn = false): T {
    if (this.stopped) {
      const message = "This session was stopped. Get another from SparkSession.builder.getOrCreate().";
      throw new SparkRuntimeException("NO_ACTIVE_SESSION", message);
    }
    return guarded(() => call(outOfTurn || isInsideCommand() ? this.#handle.outOfTurn() : this.#handle));
  }

  /** Notes a command, which `stop` waits for. */
  #command<T>(done: Promise<T>, control: ControlHandle): Promise<T> {
    this.#family.commands.set(control, done);
    return done.finally(() => this.#family.commands.delete(control));
  }

  /** Begins an action of this session, which must be closed. `stopScript` ends the work, where JavaScript does it. */
  track(options: ActionOptions, stopScript?: () => void): Action {
    const { running, commands, waiting } = this.#family;
    const action: Action = new Action(options, () => {
      endCalls?.();
      stopScript?.();
      running.delete(action.control);
      for (const wake of waiting.splice(0)) wake();
    });
    const endCalls = serveCalls(action, this, () => commands.has(action.control));
    const cancelled = () =>
      new QueryExecutionException("OPERATION_CANCELED", "The action was stopped before it finished.");
    const cancel = () => (stopScript ? action.stop(cancelled()) : action.control.cancel());
    running.set(action.control, { session: this, tags: [...this.tags], cancel });
    return action;
  }

  async #ask<T>(question: Question, plan: Relation, options: ActionOptions = {}): Promise<T> {
    return JSON.parse(await this.#act(options, (handle, control) => handle.ask(question, encode(plan), control)));
  }

  async #act<T>(options: ActionOptions, work: Work<T>): Promise<T> {
    const action = this.track(options);
    try {
      const result = await action.step(() => this.#call((handle) => work(handle, action.control)));
      action.finish();
      return result;
    } finally {
      action.close();
    }
  }

  async #open(options: ActionOptions, work: Work<StreamHandle>): Promise<QueryResult> {
    const action = this.track(options);
    try {
      return new QueryResult(await action.step(() => this.#call((handle) => work(handle, action.control))), action);
    } catch (error) {
      action.close();
      throw error;
    }
  }
}
