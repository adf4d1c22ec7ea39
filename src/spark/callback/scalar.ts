// Serving a function of columns: a batch of arguments comes in, and a column goes back.

import type * as Arrow from "apache-arrow";
import type { Call, ExportedArray } from "../../native/binding.js";
import type { Answer, Job, Server } from "../../native/callback.js";
import { FlintTypeError, FlintValueError } from "../../native/errors.js";
import type { DataType, Field } from "../../plan/index.js";
import { loadArrow } from "../../values/arrow/library.js";
import { wrapArray } from "../../values/arrow/output.js";
import { arrowFields } from "../../values/arrow/types.js";
import { slotFromArrow, type ValueOptions } from "../../values/index.js";
import { kindOf, preview } from "../../values/input/kind.js";
import { type Choices, choose } from "../../values/output/options.js";
import { columnReader } from "../../values/output/readers.js";
import { releaseBatch } from "../../values/output/rows.js";
import { type Reader, valuesOf, windowOf } from "../../values/output/window.js";
import { Applier, type Numbers } from "./applier.js";
import { isThenable, type UserFunction } from "./function.js";
import { isOverdue, pause, Stride } from "./pace.js";
import { isNumeric, TableWriter, valueField } from "./table.js";
import { TaskContext } from "./task.js";

const MOST_ROWS_IN_A_STEP = 1 << 15;
/** With promises a step's time says nothing of the thread's load, and each step ends by waiting for its slowest call. */
const ROWS_IN_A_WAITING_STEP = 1 << 13;
/** A generator's rows are gathered before they are sent, so an endless one must be stopped. */
const MOST_GENERATED_ROWS = 10_000_000;

/** Calls a function for each row. With `generates`, it gives rows, and `type` is an array of them. */
export function rowServer(
  job: Job,
  user: UserFunction,
  type: DataType,
  options: ValueOptions,
  generates = false,
): Server {
  const applier = new Applier(user, job, generates ? (...args) => gather(user.call(...args), job) : user.call);
  const choices = choose(job.session, options);
  const stride = new Stride(16, MOST_ROWS_IN_A_STEP);
  const numeric = isNumeric(type);

  return async (call: Call): Promise<Answer> => {
    const readers = (JSON.parse(call.fields) as Field[]).map((field) => argumentReader(field, choices));
    const task = new TaskContext(call.partition ?? undefined);
    const table = new TableWriter([valueField(type)]);
    for (const batch of call.batches) {
      for (let start = 0, length = 0; start < batch.length; start += length) {
        if (isOverdue()) await pause();
        job.signal.throwIfAborted();
        length = Math.min(applier.waits ? ROWS_IN_A_WAITING_STEP : stride.size, batch.length - start);
        stride.begin();
        const columns = readArguments(user, readers, batch, start, length);
        const begun = numeric ? applier.numbers(columns, length, task) : applier.values(columns, length, task);
        const results: Numbers | unknown[] = begun instanceof Promise ? await begun : begun;
        user.checked(() => table.values(results));
        stride.end(length);
      }
      releaseBatch(batch);
    }
    return { tables: [table.finish()] };
  };
}

function readArguments(user: UserFunction, readers: Reader[], batch: ExportedArray, start: number, length: number) {
  try {
    return readers.map((read, place) => read(windowOf(batch.children[place], start, length, null)));
  } catch (cause) {
    throw user.failure(cause, "cannot be given its arguments");
  }
}

/** Longs are mostly small, and as 32-bit integers they reach the function unboxed. */
function argumentReader({ dataType, name }: Field, choices: Choices): Reader {
  const general = columnReader(dataType, name, choices);
  if (dataType.type !== "long" || choices.long !== "number") return general;
  return (window) => (window.valid === null && narrowed(valuesOf(window, Int32Array, 2))) || general(window);
}

function narrowed(words: Int32Array): Int32Array | undefined {
  const values = new Int32Array(words.length >> 1);
  for (let row = 0; row < values.length; row++) {
    const low = words[row * 2];
    if (words[row * 2 + 1] !== low >> 31) return undefined;
    values[row] = low;
  }
  return values;
}

/** The items of whatever a generator, or a function that stands for one, gave. */
export function gather(given: unknown, job: Job): unknown[] | Promise<unknown[]> {
  if (Array.isArray(given)) return given;
  if (given === null || given === undefined) return [];
  if (isThenable(given)) return Promise.resolve(given).then((value) => gather(value, job));
  const items: unknown[] = [];
  const add = (item: unknown) => {
    if (items.push(item) <= MOST_GENERATED_ROWS) return;
    const message = `One call gave more than ${MOST_GENERATED_ROWS} rows. mapPartitions streams any number.`;
    throw new FlintValueError("VALUE_OUT_OF_BOUNDS", message);
  };
  if (Symbol.asyncIterator in Object(given)) {
    return (async () => {
      for await (const item of given as AsyncIterable<unknown>) {
        add(item);
        if (items.length % 64 === 0 && isOverdue()) await pause();
        job.signal.throwIfAborted();
      }
      return items;
    })();
  }
  for (const item of requireIterable(given)) add(item);
  return items;
}

export function requireIterable(given: unknown): Iterable<unknown> {
  if (Symbol.iterator in Object(given)) return given as Iterable<unknown>;
  throw new FlintTypeError("NOT_ITERABLE", `It must yield its results or return an array, not ${preview(given)}.`);
}

/** Calls a function once for each batch, with a vector for each argument. */
export function arrowServer(job: Job, user: UserFunction, type: DataType): Server {
  return async (call) => {
    const arrow = await loadArrow();
    const fields = arrowFields(arrow, JSON.parse(call.fields));
    const task = new TaskContext(call.partition ?? undefined);
    const results: unknown[] = [];
    for (const batch of call.batches) {
      if (isOverdue()) await pause();
      job.signal.throwIfAborted();
      const vectors = fields.map(
        (field, place) => new arrow.Vector([wrapArray(arrow, batch.children[place], field.type)]),
      );
      results.push(
        await settled(
          user,
          user.run(task, job, () => user.call(...vectors)),
        ),
      );
    }
    return { tables: [user.checked(() => vectorTable(arrow, results, type))] };
  };
}

/** What a function gave, once it is there. */
export function settled(user: UserFunction, given: unknown): unknown {
  if (!isThenable(given)) return given;
  return Promise.resolve(given).catch((cause) => Promise.reject(user.failure(cause)));
}

function vectorTable(arrow: typeof Arrow, results: unknown[], type: DataType) {
  if (results.every(Array.isArray)) return new TableWriter([valueField(type)]).values(results.flat()).finish();
  const tables = results.map((result) => {
    // Vectors are told by their shape, so that those of another copy of apache-arrow will do.
    const chunks = (result as Arrow.Vector | null)?.data;
    const isTyped = kindOf(result) === "list" || kindOf(result) === "bytes";
    if (!isTyped && !Array.isArray(chunks)) {
      throw new FlintTypeError("INVALID_TYPE", `It must return a Vector or an array, not ${preview(result)}.`);
    }
    const vector = isTyped ? arrow.makeVector(result as Float64Array) : (result as Arrow.Vector);
    const data = vector.data.map((chunk) => ({ type: {}, length: chunk.length, offset: 0, children: [chunk] }));
    return { schema: { fields: [{ name: "value", type: vector.type, nullable: true }] }, numRows: vector.length, data };
  });
  return slotFromArrow(tables);
}
