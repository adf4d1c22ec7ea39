import { newSlot } from "../../native/index.js";
import { requireBoolean, wrongType } from "../arguments.js";
import { StorageLevel } from "../storage-level.js";
import type { DataFrame } from "./dataframe.js";

/** The methods of a DataFrame that keep its rows. */
export class Caching {
  /** Keeps the rows in memory from the next action on, for this frame and for all that are built on it. */
  cache<S>(this: DataFrame<S>): DataFrame<S> {
    return this.persist();
  }

  /** `cache`, with a level that `storageLevel()` reports back. */
  persist<S>(this: DataFrame<S>, storageLevel: StorageLevel = StorageLevel.MEMORY_AND_DISK_DESER): DataFrame<S> {
    this.engine.cache(this.plan, requireLevel(storageLevel));
    return this;
  }

  /** Frees the cached rows. A query that is still reading them keeps them until it ends, whatever `blocking` says. */
  unpersist<S>(this: DataFrame<S>, blocking = false): DataFrame<S> {
    requireBoolean(blocking, "blocking");
    this.engine.uncache(this.plan);
    return this;
  }

  /** The level at which the frame is cached, or `StorageLevel.NONE`. */
  async storageLevel(this: DataFrame<unknown>): Promise<StorageLevel> {
    const level = await this.engine.storageLevel(this.plan);
    if (level === null) return StorageLevel.NONE;
    return new StorageLevel(level.useDisk, level.useMemory, level.useOffHeap, level.deserialized, level.replication);
  }

  /** A frame that computes its rows once, when it is first used, and then no longer depends on this one's plan. */
  localCheckpoint<S>(this: DataFrame<S>, eager = true, storageLevel?: StorageLevel): DataFrame<S> {
    requireBoolean(eager, "eager");
    if (storageLevel != null) requireLevel(storageLevel);
    return this.derive({ kind: "checkpoint", input: this.plan, slot: newSlot() });
  }

  /** The same as `localCheckpoint`: with one machine, there is no lost executor to recover from. */
  checkpoint<S>(this: DataFrame<S>, eager = true): DataFrame<S> {
    return this.localCheckpoint(eager);
  }

  /** Calls `unpersist` at the end of an `await using` block. */
  async [Symbol.asyncDispose](this: DataFrame<unknown>): Promise<void> {
    if (!this.engine.stopped) this.unpersist();
  }
}

function requireLevel(level: unknown): StorageLevel {
  if (level instanceof StorageLevel) return level;
  throw wrongType("storageLevel", "a StorageLevel", level);
}
