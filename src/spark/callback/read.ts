// A frame's partitions as feeds.

import type { ExportedArray } from "../../native/binding.js";
import type { Job } from "../../native/callback.js";
import type { PartitionReader } from "../../native/partitions.js";
import type { Field } from "../../plan/index.js";
import type { ValueOptions } from "../../values/index.js";
import { choose } from "../../values/output/options.js";
import { rowReader } from "../../values/output/readers.js";
import { releaseBatch } from "../../values/output/rows.js";
import { windowOf } from "../../values/output/window.js";
import type { FrameCore } from "../frame/core.js";
import { type Chunk, type Feed, MOST_ITEMS, type Open } from "./feed.js";
import { after } from "./pace.js";

const MOST_CELLS = 1 << 15;

/** Cuts a batch into chunks of items, as they are asked for. */
export type Cutter<T> = (batch: ExportedArray) => Iterator<readonly T[]>;

/** Runs the frame's query until the job ends. */
export async function readFrame<T>(
  frame: FrameCore,
  job: Job,
  cutterFor: (fields: readonly Field[]) => Cutter<T>,
): Promise<Feed<T>[]> {
  const { fields, partitions } = await frame.engine.partitions(frame.plan, job);
  const cut = cutterFor(fields);
  return partitions.map((partition) => feedFrom(partition, cut));
}

function feedFrom<T>(partition: PartitionReader, cut: Cutter<T>): Feed<T> {
  let chunks: Iterator<readonly T[]> | undefined;
  const begin = (batch: ExportedArray | undefined): Chunk<T> => {
    chunks = batch && cut(batch);
    return chunks && (chunks.next().value ?? []);
  };
  return {
    waits: () => !partition.mayBlock,
    pull: (block) =>
      chunks?.next().value ?? after(block && partition.mayBlock ? partition.nextBlocking() : partition.next(), begin),
  };
}

/** The frame's rows, as plain objects. */
export function rowsOf<T>(frame: FrameCore, options: ValueOptions = {}): Open<T> {
  return async (job) => {
    const choices = choose(frame.engine, options);
    return readFrame(frame, job, (fields) => {
      const read = rowReader(fields, choices);
      const step = Math.min(MOST_ITEMS, Math.ceil(MOST_CELLS / Math.max(fields.length, 1)));
      return function* (batch) {
        for (let start = 0; start < batch.length; start += step) {
          yield read(windowOf(batch, start, Math.min(step, batch.length - start), null)) as T[];
        }
        releaseBatch(batch);
      };
    });
  };
}
