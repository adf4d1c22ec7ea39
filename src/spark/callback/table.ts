// Results on their way back to the engine.

import type { ImportedArray, TableBuilderHandle } from "../../native/binding.js";
import { guarded } from "../../native/failure.js";
import { addon } from "../../native/load.js";
import type { DataType, Field } from "../../plan/index.js";
import { Slot } from "../../plan/slot.js";
import { bytesOf } from "../../values/input/bytes.js";
import { buildColumn } from "../../values/input/columns.js";
import { Numbers } from "./applier.js";

const WHOLE_ARRAYS = { byte: Int8Array, short: Int16Array, int: Int32Array };

export function isNumeric({ type }: DataType): boolean {
  return type in WHOLE_ARRAYS || type === "long" || type === "float" || type === "double";
}

/** The one column that stands for values which are not rows. */
export function valueField(dataType: DataType): Field {
  return { name: "value", dataType, nullable: true };
}

/** Builds a table in the engine, a few values at a time. */
export class TableWriter {
  readonly #fields: readonly Field[];
  readonly #builder: TableBuilderHandle;
  readonly #verify: boolean;

  /** Rows are read by `fields`, and the table has those of `named`. */
  constructor(fields: readonly Field[], { named = fields, verify = true } = {}) {
    this.#fields = fields;
    this.#verify = verify;
    this.#builder = guarded(() => addon().createTableBuilder(JSON.stringify(named)));
  }

  /** Adds objects or arrays. */
  rows(rows: readonly unknown[]): this {
    const type = { type: "struct", fields: this.#fields } as const;
    return this.#push(buildColumn(rows, { type, nullable: false, path: [], verify: this.#verify }));
  }

  /** Adds values of the only column. */
  values(values: readonly unknown[] | Numbers): this {
    const [{ dataType: type, name }] = this.#fields;
    const column =
      (values instanceof Numbers && numberColumn(values, type)) ||
      buildColumn(values instanceof Numbers ? values.toArray() : values, {
        type,
        nullable: true,
        path: [name],
        verify: this.#verify,
      });
    return this.#push({ length: column.length, buffers: [], children: [column] });
  }

  finish(): Slot {
    return new Slot(guarded(() => this.#builder.finish()));
  }

  #push(batch: ImportedArray): this {
    if (batch.length > 0) guarded(() => this.#builder.push(batch));
    return this;
  }
}

/** Undefined if a number does not fit the type, which the general way then explains. */
function numberColumn({ values, nulls }: Numbers, { type }: DataType): ImportedArray | undefined {
  let stored: ArrayBufferView | undefined = values;
  if (type === "float") stored = new Float32Array(values);
  else if (type === "long") stored = longs(values);
  else if (type !== "double") stored = exactly(new WHOLE_ARRAYS[type as keyof typeof WHOLE_ARRAYS](values), values);
  if (!stored) return undefined;
  const validity = nulls.length > 0 ? new Uint8Array(Math.ceil(values.length / 8)).fill(0xff) : undefined;
  if (validity) for (const row of nulls) validity[row >>> 3] &= ~(1 << (row & 7));
  return { length: values.length, validity, buffers: [bytesOf(stored)], children: [] };
}

function exactly<T extends ArrayLike<number>>(narrowed: T, values: Float64Array): T | undefined {
  for (let row = 0; row < values.length; row++) if (narrowed[row] !== values[row]) return undefined;
  return narrowed;
}

/** The engine copies a column at once, so one buffer serves them all. */
let words = new Int32Array(0);

function longs(values: Float64Array): Int32Array | undefined {
  if (words.length < values.length * 2) words = new Int32Array(values.length * 2);
  const halves = words;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const low = value | 0;
    halves[row * 2] = low;
    if (low === value) halves[row * 2 + 1] = low >> 31;
    else if (Number.isSafeInteger(value)) halves[row * 2 + 1] = Math.floor(value / 2 ** 32);
    else return undefined;
  }
  return halves.subarray(0, values.length * 2);
}
