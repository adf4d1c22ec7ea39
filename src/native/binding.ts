// The exports of crates/engine. Plans cross as the text of `encode`, and types as JSON.

/** The parts of an `ArrowSchema` of the Arrow C data interface. */
export interface ImportedSchema {
  format: string;
  name: string;
  nullable: boolean;
  /** If so, the format is that of the keys, and the one child describes the values. */
  dictionary: boolean;
  extension?: string | undefined;
  children: ImportedSchema[];
}

/** An `ArrowArray` of the C data interface, over the engine's memory. A batch is a struct of its columns. */
export interface ExportedArray {
  length: number;
  offset: number;
  nullCount: number;
  /** The validity bitmap, or null, then the type's own buffers. The null type has none. */
  buffers: (ArrayBuffer | null)[];
  children: ExportedArray[];
}

/** An array on its way in. The engine copies and validates it. */
export interface ImportedArray {
  length: number;
  validity?: Uint8Array | undefined;
  /** The bit of `validity`, and of a boolean's values, at which the first row stands. */
  bitOffset?: number;
  buffers: Uint8Array[];
  children: ImportedArray[];
  /** A place among the dictionaries that go with the batches. */
  dictionary?: number | undefined;
}

export interface SlotHandle {
  readonly id: number;
}

/** Stops one action, and tells how far it is. */
export interface ControlHandle {
  cancel(): void;
  /** The tasks that are done and those known so far, then the same for bytes of files. */
  progress(): [number, number, number, number];
}

export interface StreamHandle {
  /** The result's fields. */
  fields(): string;
  /** The batches that are ready, waiting for one or for the end. */
  next(): Promise<{ batches: ExportedArray[]; last: boolean }>;
  /** Blocks until the next batch is there, and gives a copy of it, or null at the end. */
  nextBlocking(): ExportedArray | null;
}

export interface PartitionsHandle {
  fields(): string;
  count(): number;
  /** Whether the query calls JavaScript. */
  callsBack(): boolean;
  open(index: number): StreamHandle;
}

/** What a running query asks of a JavaScript function: a `Request` of `crates/logical/src/callback.rs`. */
export interface Call {
  id: number;
  /** The id of the function's slot. */
  function: number;
  step: "apply" | "describe" | "open" | "next";
  reading: number;
  partition?: number | null;
  fields: string;
  batches: ExportedArray[];
}

/** A file that JavaScript supplies. Its location is valid for as long as the handle lives. */
export interface InputHandle {
  readonly location: string;
  /** Copies the chunk at once. The next write must wait for this one. */
  write(chunk: Uint8Array): Promise<void>;
  /** With a cause, every read of the file fails. */
  end(cause?: string): void;
}

/** A file that JavaScript takes, a chunk at a time. */
export interface OutputHandle {
  readonly location: string;
  /** Null once the write has ended, well or not. */
  next(): Promise<Uint8Array | null>;
  /** Ends the chunks, unless a write is under way. */
  close(): void;
}

/** Takes batches in the plain layouts of its fields. */
export interface TableBuilderHandle {
  push(batch: ImportedArray): void;
  finish(): SlotHandle;
}

/** What the engine can tell about a plan without giving its rows. */
export type Question = "schema" | "explain" | "analyze" | "inputFiles" | "semantics";

export interface SessionHandle {
  newSession(): SessionHandle;
  outOfTurn(): SessionHandle;
  getConf(key: string): string | null;
  requireConf(key: string): string | null;
  setConf(key: string, value: string): void;
  unsetConf(key: string): void;
  allConf(): [string, string][];
  isModifiable(key: string): boolean;
  threads(): number;
  pin(slot: SlotHandle, name: string): void;
  /** Resolves to whether the text was a command. */
  sql(plan: string, control: ControlHandle): Promise<boolean>;
  run(command: string, control: ControlHandle): Promise<StreamHandle>;
  ask(question: Question, plan: string, control: ControlHandle): Promise<string>;
  open(plan: string, control: ControlHandle): Promise<StreamHandle>;
  openPartitions(plan: string, control: ControlHandle): Promise<PartitionsHandle>;
  /** Null while no action has computed the metrics. */
  openObserved(slot: SlotHandle, control: ControlHandle): Promise<StreamHandle> | null;
  createInput(name: string, bytes?: Uint8Array): InputHandle;
  createOutput(): OutputHandle;
  cache(frame: number, level: string): void;
  uncache(frame: number): void;
  storageLevel(frame: number): Promise<string>;
  toPolars(plan: string, control: ControlHandle): Promise<PolarsFrameHandle>;
  stop(): Promise<void>;
}

/** A Polars frame in memory, which never changes. */
export interface PolarsFrameHandle {
  readonly height: number;
  /** Each column's name and Polars type. */
  fields(): string;
  bytes(): number;
  chunkCounts(): number[];
  column(place: number, name?: string): PolarsFrameHandle;
  slice(start: number, rows: number): PolarsFrameHandle;
  rechunk(): void;
  /** The rows in the layouts of these Spark fields. */
  values(): { fields: string; batches: ExportedArray[] };
  arrow(): { batches: ExportedArray[] };
  toSlot(): SlotHandle;
}

/** Runs the plans that `src/polars/native.ts` writes. The callback gives null if the user's function threw. */
export interface PolarsEngineHandle {
  threads(): number;
  run(
    plan: string,
    frames: PolarsFrameHandle[],
    callback?: (number: number, input: PolarsFrameHandle) => PolarsFrameHandle | null,
  ): PolarsFrameHandle;
  collect(
    plan: string,
    frames: PolarsFrameHandle[],
    control: ControlHandle,
    callback?: Parameters<PolarsEngineHandle["run"]>[2],
  ): Promise<PolarsFrameHandle>;
}

export interface Binding {
  createPolarsEngine(config: (readonly [string, string])[], machineMemory: number): PolarsEngineHandle;
  /** A frame of Polars' fields, from a batch in the plain layouts of Spark's. */
  polarsFromValues(fields: string, carriers: string, batch: ImportedArray): PolarsFrameHandle;
  polarsFromArrow(
    schema: ImportedSchema[],
    batches: ImportedArray[],
    dictionaries: ImportedArray[][],
  ): PolarsFrameHandle;
  createSession(config: (readonly [string, string])[], machineZone: string, machineMemory: number): SessionHandle;
  createControl(): ControlHandle;
  createSlot(): SlotHandle;
  isSlotShared(slot: SlotHandle): boolean;
  emptySlot(slot: SlotHandle): void;
  serveCalls(control: ControlHandle, serve: (call: Call) => void): void;
  answerCall(control: ControlHandle, id: number, tables: SlotHandle[], count: number): void;
  createTableBuilder(fields: string): TableBuilderHandle;
  /** A slot with batches of any Arrow types. Each dictionary is a list of chunks. */
  importArrow(schema: ImportedSchema[], batches: ImportedArray[], dictionaries: ImportedArray[][]): SlotHandle;
  /** Frees the memory of batches at once, leaving their buffers empty. */
  releaseBuffers(buffers: ArrayBuffer[]): void;
  parseType(ddl: string): string;
  functionNames(): string[];
  variantToJson(metadata: Uint8Array, value: Uint8Array): string;
  /** The metadata and the value. */
  variantFromJson(text: string): [Uint8Array, Uint8Array];
}
