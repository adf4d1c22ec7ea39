import type { Field } from "../plan/index.js";
import type { Action } from "./action.js";
import type { ExportedArray, PartitionsHandle, StreamHandle } from "./binding.js";

/** A query whose partitions are read one by one, or side by side. Its action must be closed. */
export class PartitionedResult {
  readonly fields: readonly Field[];
  readonly partitions: readonly PartitionReader[];

  constructor(
    handle: PartitionsHandle,
    readonly action: Action,
  ) {
    this.fields = JSON.parse(handle.fields());
    this.partitions = Array.from({ length: handle.count() }, (_, index) => new PartitionReader(handle, index, action));
  }
}

/** One partition, which starts when its first batch is asked for. */
export class PartitionReader {
  /** Whether its rows can be computed while JavaScript's thread is blocked. */
  readonly mayBlock: boolean;
  readonly #open: () => StreamHandle;
  readonly #action: Action;
  #stream: StreamHandle | undefined;
  #ready: ExportedArray[] = [];
  #last = false;

  constructor(handle: PartitionsHandle, index: number, action: Action) {
    this.mayBlock = !handle.callsBack();
    this.#open = () => handle.open(index);
    this.#action = action;
  }

  /** The next batch, or undefined at the end. */
  async next(): Promise<ExportedArray | undefined> {
    if (this.#ready.length === 0 && !this.#last) {
      this.#stream ??= await this.#action.step(this.#open);
      const stream = this.#stream;
      ({ batches: this.#ready, last: this.#last } = await this.#action.step(() => stream.next()));
    }
    return this.#ready.shift();
  }

  /** As `next`, blocking the thread until the batch is there. */
  nextBlocking(): ExportedArray | undefined {
    if (this.#ready.length > 0 || this.#last) return this.#ready.shift();
    try {
      this.#stream ??= this.#open();
      const batch = this.#stream.nextBlocking();
      this.#last = batch === null;
      return batch ?? undefined;
    } catch (thrown) {
      throw this.#action.blame(thrown);
    }
  }
}
