import type * as Arrow from "apache-arrow";
import type { ExportedArray } from "../../native/binding.js";
import { ArithmeticException } from "../../native/errors.js";
import type { ActionOptions, EngineSession } from "../../native/index.js";
import type { Relation } from "../../plan/index.js";
import { bit } from "../bits.js";
import { loadArrow } from "./library.js";
import { arrowFields } from "./types.js";

/** The result of a query, as a table over the engine's own buffers. */
export async function toArrow(session: EngineSession, plan: Relation, options?: ActionOptions): Promise<Arrow.Table> {
  const { arrow, schema, batches } = await open(session, plan, options);
  const all: Arrow.RecordBatch[] = [];
  for await (const batch of batches) all.push(batch);
  return new arrow.Table(schema, all);
}

/** The batches of a query, which starts when the first is asked for and stops when the reader leaves. */
export async function* toArrowBatches(
  session: EngineSession,
  plan: Relation,
  options?: ActionOptions,
): AsyncGenerator<Arrow.RecordBatch, void, undefined> {
  yield* (await open(session, plan, options)).batches;
}

async function open(session: EngineSession, plan: Relation, options?: ActionOptions) {
  const result = await session.query(plan, options);
  const arrow = await loadArrow();
  const schema = new arrow.Schema(arrowFields(arrow, result.fields));
  const rowType = new arrow.Struct(schema.fields);
  const batches = result.convert((batch) => [
    new arrow.RecordBatch(schema, wrapArray(arrow, batch, rowType) as Arrow.Data<Arrow.Struct>),
  ]);
  return { arrow, schema, batches };
}

/** One of the engine's arrays as apache-arrow's, over the same buffers. */
export function wrapArray(arrow: typeof Arrow, array: ExportedArray, type: Arrow.DataType): Arrow.Data {
  const { DataType } = arrow;
  const [validity, first, second] = array.buffers;
  const children = array.children.map((child, place) => wrapArray(arrow, child, type.children[place].type));
  const nullBitmap = validity ? new Uint8Array(validity) : new Uint8Array(0);
  let offsets: Int32Array | undefined;
  let values: unknown;
  if (first && (second || children.length > 0)) {
    offsets = new Int32Array(first, 0, Math.min(array.length + 1, first.byteLength >> 2));
    values = second ? new Uint8Array(second) : undefined;
  } else if (first) {
    const isCalendar = DataType.isInterval(type) && type.unit === arrow.IntervalUnit.MONTH_DAY_NANO;
    values = new type.ArrayType(isCalendar ? inNanoseconds(first, array.offset, nullBitmap) : first);
  }
  return new arrow.Data(type, array.offset, array.length, array.nullCount, [offsets, values, nullBitmap], children);
}

/** A copy of calendar intervals, whose time the engine counts in microseconds. */
function inNanoseconds(intervals: ArrayBuffer, offset: number, validity: Uint8Array): ArrayBuffer {
  const halves = new BigInt64Array(intervals).slice();
  for (let row = 0; row * 2 < halves.length; row++) {
    const nanos = halves[row * 2 + 1] * 1000n;
    halves[row * 2 + 1] = nanos;
    if (halves[row * 2 + 1] !== nanos && (validity.length === 0 || bit(validity, offset + row))) {
      const message = "An interval's time is over 292 years, which Arrow cannot hold. Cast it to a string first.";
      throw new ArithmeticException("ARITHMETIC_OVERFLOW", message);
    }
  }
  return halves.buffer;
}
