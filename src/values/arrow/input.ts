import type { ImportedArray } from "../../native/binding.js";
import { IllegalArgumentException } from "../../native/errors.js";
import { guarded } from "../../native/failure.js";
import { addon } from "../../native/load.js";
import { Slot } from "../../plan/slot.js";
import { bytesOf } from "../input/bytes.js";
import { renamed } from "../input/rows.js";
import { type DataLike, describeField, type FieldLike, TypeId } from "./format.js";

/** A `Table` or a `RecordBatch`, of any copy or version of apache-arrow. */
export interface ArrowTable {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
  readonly data: unknown;
}

/** An Arrow table or batch, or several with one schema. */
export type ArrowInput = ArrowTable | readonly ArrowTable[];

function isTable(value: unknown): value is ArrowTable {
  const table = value as Partial<ArrowTable> & { getChildAt?: unknown };
  return typeof table?.getChildAt === "function" && Array.isArray(table.schema?.fields);
}

export function isArrowInput(value: unknown): value is ArrowInput {
  return Array.isArray(value) ? value.length > 0 && value.every(isTable) : isTable(value);
}

/** A slot that holds a copy of the data, for a `local` node. `names` replace those of the leading columns. */
export function slotFromArrow(input: ArrowInput, names: readonly string[] = []): Slot {
  const { schema, batches, dictionaries } = describeArrow(input);
  return new Slot(guarded(() => addon().importArrow(renamed(schema, names), batches, dictionaries)));
}

/** The data as the addon takes it. */
export function describeArrow(input: ArrowInput) {
  const tables = [input].flat();
  const chunks = tables.flatMap((table) => table.data as DataLike | DataLike[]).filter((chunk) => chunk.length > 0);
  const describe = (table: ArrowTable, data: DataLike[] = []) =>
    (table.schema.fields as FieldLike[]).map((field, place) =>
      describeField(
        field,
        data.map((chunk) => chunk.children[place]),
      ),
    );
  const outlines = tables.map((table) => JSON.stringify(describe(table), ["name", "format", "dictionary", "children"]));
  const differing = outlines.findIndex((outline) => outline !== outlines[0]);
  if (differing >= 0) {
    const message = `The Arrow batch at index ${differing} has other columns or types than the first.`;
    throw new IllegalArgumentException("INVALID_ARROW_INPUT", message);
  }
  const dictionaries = new Dictionaries();
  const batches = chunks.map((chunk) => describeData(chunk, dictionaries));
  return { schema: describe(tables[0], chunks), batches, dictionaries: dictionaries.chunks };
}

/** Batches usually share their dictionaries, so each is sent once and named by its place. */
class Dictionaries {
  readonly chunks: ImportedArray[][] = [];
  readonly #places = new Map<object, number>();

  placeOf(dictionary: { data: DataLike[] }): number {
    let place = this.#places.get(dictionary);
    if (place === undefined) {
      place = this.chunks.push(dictionary.data.map((chunk) => describeData(chunk, this))) - 1;
      this.#places.set(dictionary, place);
    }
    return place;
  }
}

function describeData(data: DataLike, dictionaries: Dictionaries): ImportedArray {
  const { length, type, valueOffsets, values, variadicBuffers = [] } = data;
  if (type.typeId === TypeId.null) return { length, buffers: [], children: [] };
  const buffers = [valueOffsets, values, ...variadicBuffers].filter((buffer) => buffer !== undefined);
  return {
    length,
    validity: data.nullCount > 0 ? data.nullBitmap : undefined,
    bitOffset: data.offset,
    buffers: buffers.map(bytesOf),
    children: data.children.map((child) => describeData(child, dictionaries)),
    dictionary: data.dictionary && dictionaries.placeOf(data.dictionary),
  };
}
