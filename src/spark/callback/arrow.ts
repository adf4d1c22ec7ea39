// Arrow batches and tables, into functions and back out of them.

import type * as Arrow from "apache-arrow";
import type { ExportedArray } from "../../native/binding.js";
import { FlintError, FlintTypeError, FlintValueError } from "../../native/errors.js";
import type { Field, Slot } from "../../plan/index.js";
import { loadArrow } from "../../values/arrow/library.js";
import { wrapArray } from "../../values/arrow/output.js";
import { arrowFields } from "../../values/arrow/types.js";
import { isArrowInput, slotFromArrow } from "../../values/index.js";
import { kindOf, preview } from "../../values/input/kind.js";
import type { FrameCore } from "../frame/core.js";
import { type PolarsFrame, slotOfPolars } from "../polars.js";
import type { Open } from "./feed.js";
import type { UserFunction } from "./function.js";
import { readFrame } from "./read.js";
import type { Encoder } from "./source.js";
import { isNumeric, TableWriter } from "./table.js";

/** Rows: an apache-arrow table or batch, a Polars frame, an array of rows, or an object with an array for each column. */
export type Tabular =
  Arrow.Table | Arrow.RecordBatch | PolarsFrame | readonly unknown[] | Readonly<Record<string, ArrayLike<unknown>>>;

/** A table of fewer rows is read value by value, which costs less than handing its buffers to the engine. */
const MIN_ROWS_AS_ARROW = 128;

/** The numbers of Arrow's specification. */
const [NULL, INT, FLOAT, UTF8, BOOL, DICTIONARY] = [1, 2, 3, 5, 6, -1];

/** Wraps the engine's batches, or parts of them, in apache-arrow's classes. */
export class Batches {
  readonly schema: Arrow.Schema;
  readonly #arrow: typeof Arrow;
  readonly #rowType: Arrow.Struct;

  constructor(arrow: typeof Arrow, fields: readonly Field[]) {
    this.#arrow = arrow;
    this.schema = new arrow.Schema(arrowFields(arrow, fields));
    this.#rowType = new arrow.Struct(this.schema.fields);
  }

  data(rows: ExportedArray): Arrow.Data<Arrow.Struct> {
    return wrapArray(this.#arrow, rows, this.#rowType) as Arrow.Data<Arrow.Struct>;
  }

  batch(data: Arrow.Data<Arrow.Struct>): Arrow.RecordBatch {
    return new this.#arrow.RecordBatch(this.schema, data);
  }

  table(data: Arrow.Data<Arrow.Struct>): Arrow.Table {
    return new this.#arrow.Table(this.batch(data));
  }
}

export function batchesOf(frame: FrameCore): Open<Arrow.RecordBatch> {
  return async (job) => {
    const arrow = await loadArrow();
    return readFrame(frame, job, (fields) => {
      const batches = new Batches(arrow, fields);
      return (batch) => [[batches.batch(batches.data(batch))]].values();
    });
  };
}

/** Sends what a function gave, each of which is `Tabular` or null. Neighbours of one kind travel together. */
export function tabularEncoder(user: UserFunction, fields: readonly Field[]): Encoder<unknown> {
  return (results) =>
    user.checked(() => {
      const slots: Slot[] = [];
      let rows: unknown[] = [];
      let tables: Arrow.Table[] = [];
      const flush = () => {
        if (rows.length > 0) slots.push(new TableWriter(fields).rows(rows).finish());
        if (tables.length > 0) slots.push(...arrowSlots(tables));
        [rows, tables] = [[], []];
      };
      for (const result of results) {
        if (result === null || result === undefined) continue;
        const slot = slotOfPolars(result);
        if (slot) {
          flush();
          if ((result as PolarsFrame).height > 0) slots.push(slot);
          continue;
        }
        const table = !Array.isArray(result) && isArrowInput(result) ? (result as Arrow.Table) : undefined;
        if (table?.numRows === 0) continue;
        const columns = table ? smallColumns(table, fields) : Array.isArray(result) ? [] : namedColumns(result, fields);
        if (columns ? tables.length > 0 : rows.length > 0) flush();
        if (!columns) tables.push(table as Arrow.Table);
        else if (Array.isArray(result)) for (const row of result) rows.push(row);
        else for (let row = 0; row < columns[0].length; row++) rows.push(columns.map((column) => column[row]));
      }
      flush();
      return slots;
    });
}

function arrowSlots(tables: readonly Arrow.Table[]): Slot[] {
  try {
    return [slotFromArrow(tables)];
  } catch (error) {
    // Their types may differ, as where one table's column holds only nulls.
    if (tables.length === 1 || !(error instanceof FlintError)) throw error;
    return tables.map((table) => slotFromArrow(table));
  }
}

function namedColumns(result: unknown, fields: readonly Field[]): ArrayLike<unknown>[] {
  if (kindOf(result) !== "record") {
    const forms = "an Arrow table, a Polars frame, an array of rows or an object of columns";
    throw new FlintTypeError("INVALID_TYPE", `It must give ${forms}, not ${preview(result)}.`);
  }
  const columns = fields.map(({ name }) => (result as Record<string, ArrayLike<unknown>>)[name]);
  const fits = (column: ArrayLike<unknown>) => ArrayBuffer.isView(column) || Array.isArray(column);
  if (Object.keys(result as object).length === fields.length && columns.every(fits)) {
    if (columns.every((column) => column.length === columns[0].length)) return columns;
  }
  const names = fields.map(({ name }) => `\`${name}\``).join(", ");
  const message = `An object of columns must have arrays of one length for ${names}, unlike ${preview(result)}.`;
  throw new FlintValueError("AXIS_LENGTH_MISMATCH", message);
}

/** The values of a small table whose columns are the declared ones, and of types that both libraries read alike. */
function smallColumns(table: Arrow.Table, fields: readonly Field[]): unknown[][] | undefined {
  const given = table.schema.fields;
  if (table.numRows >= MIN_ROWS_AS_ARROW || given.length !== fields.length) return undefined;
  const places = fields.map(({ name, dataType }) =>
    given.findIndex(({ name: other, type }) => {
      const { typeId } = type.typeId === DICTIONARY ? type.dictionary : type;
      if (other !== name || typeId === NULL) return other === name;
      if (typeId === INT || typeId === FLOAT) return isNumeric(dataType);
      return dataType.type === (typeId === UTF8 ? "string" : typeId === BOOL && "boolean");
    }),
  );
  if (places.includes(-1) || new Set(places).size < places.length) return undefined;
  return places.map((place) => {
    const vector = table.getChildAt(place) as Arrow.Vector;
    const values = new Array<unknown>(vector.length);
    for (let row = 0; row < values.length; row++) values[row] = vector.get(row);
    return values;
  });
}
