import type { ExportedArray } from "../../native/binding.js";
import type { EngineSession } from "../../native/index.js";
import { addon } from "../../native/load.js";
import type { QueryResult } from "../../native/result.js";
import type { Command, Relation, Slot } from "../../plan/index.js";
import { type Choices, choose, type RowOptions } from "./options.js";
import { rowReader } from "./readers.js";
import { windowOf } from "./window.js";

/** Cells that are converted in one go, so that a wide batch does not hold up the event loop. */
const CELLS_PER_STEP = 1 << 17;

/** Every row of a query, or of a command's result. */
export async function collectRows(
  session: EngineSession,
  plan: Relation | Command,
  options: RowOptions = {},
): Promise<unknown[]> {
  const choices = choose(session, options);
  return gather(await session.query(plan, options), choices);
}

/** The rows of a query, which starts when the first is asked for and stops when the reader leaves. */
export async function* iterateRows(
  session: EngineSession,
  plan: Relation,
  options: RowOptions = {},
): AsyncGenerator<unknown, void, undefined> {
  const choices = choose(session, options);
  const result = await session.query(plan, options);
  for await (const rows of chunks(result, choices)) {
    for (const row of rows) {
      result.action.throwIfStopped();
      yield row;
    }
  }
}

/** The metrics in an `observe` node's slot, once an action has computed them. */
export async function observedRow(session: EngineSession, slot: Slot): Promise<Record<string, unknown>> {
  const result = await session.observed(slot);
  return (await gather(result, choose(session, {})))[0] as Record<string, unknown>;
}

async function gather(result: QueryResult, choices: Choices): Promise<unknown[]> {
  const parts: unknown[][] = [];
  for await (const rows of chunks(result, choices)) parts.push(rows);
  return concatenate(parts);
}

/** Not with `concat`, which takes a slow path in all of V8 once apache-arrow has defined `Symbol.isConcatSpreadable`. */
function concatenate(parts: unknown[][]): unknown[] {
  if (parts.length === 1) return parts[0];
  const rows = new Array(parts.reduce((count, part) => count + part.length, 0));
  let next = 0;
  for (const part of parts) for (let place = 0; place < part.length; place++) rows[next++] = part[place];
  return rows;
}

function chunks(result: QueryResult, choices: Choices): AsyncGenerator<unknown[], void, undefined> {
  const read = rowReader(result.fields, choices);
  const step = Math.ceil(CELLS_PER_STEP / Math.max(result.fields.length, 1));
  return result.convert(function* (batch) {
    try {
      for (let start = 0; start < batch.length; start += step) {
        yield read(windowOf(batch, start, Math.min(step, batch.length - start), null));
      }
    } finally {
      releaseBatch(batch);
    }
  });
}

/** Frees a batch that has been read, without waiting for the garbage collector. */
export function releaseBatch(batch: ExportedArray): void {
  addon().releaseBuffers(buffersOf(batch));
}

function buffersOf(array: ExportedArray): ArrayBuffer[] {
  return array.buffers.filter((buffer) => buffer !== null).concat(array.children.flatMap(buffersOf));
}
