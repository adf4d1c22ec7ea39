import type { ImportedArray } from "../../native/binding.js";
import { FlintError, FlintTypeError, FlintValueError } from "../../native/errors.js";
import { guarded } from "../../native/failure.js";
import { addon } from "../../native/load.js";
import type { DataType, Field } from "../../plan/index.js";
import { Slot } from "../../plan/slot.js";
import { buildColumn } from "./columns.js";
import { Shape } from "./infer.js";
import { kindOf, preview } from "./kind.js";
import type { Target } from "./refusal.js";

const BATCH_ROWS = 8192;

/**
 * A slot that holds the rows, for a `local` node. The schema is a type, or names for the leading
 * columns, or nothing. With a type other than a struct, each item is the one column `value`.
 */
export function slotFromRows(
  data: Iterable<unknown>,
  schema?: DataType | readonly string[],
  { verifySchema = true }: { verifySchema?: boolean | undefined } = {},
): Slot {
  if (typeof data !== "object" || typeof data?.[Symbol.iterator] !== "function") {
    throw new FlintTypeError(
      "INVALID_TYPE",
      `The data must be an array of rows or an Arrow table, not ${preview(data)}.`,
    );
  }
  let rows = Array.isArray(data) ? data : Array.from(data);
  let fields: readonly Field[];
  let names: readonly string[] = [];
  if (schema === undefined || !("type" in schema)) {
    fields = inferFields(rows);
    names = schema ?? [];
  } else if (schema.type === "struct") {
    fields = schema.fields;
  } else {
    fields = [{ name: "value", dataType: schema, nullable: true }];
    rows = Array.from(rows, (value) => [value]);
  }
  const table = guarded(() => addon().createTableBuilder(JSON.stringify(renamed(fields, names))));
  const target: Target = { type: { type: "struct", fields }, nullable: false, path: [], verify: verifySchema };
  for (let start = 0; start < rows.length; start += BATCH_ROWS) {
    for (const batch of buildBatches(rows.slice(start, start + BATCH_ROWS), start, target))
      guarded(() => table.push(batch));
  }
  return new Slot(guarded(() => table.finish()));
}

/** The columns with these names for the leading ones. */
export function renamed<T extends { name: string }>(columns: readonly T[], names: readonly string[]): T[] {
  if (names.length > columns.length) {
    const message = `There are ${names.length} names for only ${columns.length} columns.`;
    throw new FlintValueError("AXIS_LENGTH_MISMATCH", message);
  }
  return columns.map((column, place) => ({ ...column, name: names[place] ?? column.name }));
}

export function inferFields(rows: readonly unknown[]): Field[] {
  if (rows.length === 0) {
    const message = 'Types cannot be inferred from no rows. Pass a schema, such as "id int, name string".';
    throw new FlintValueError("CANNOT_INFER_EMPTY_SCHEMA", message);
  }
  const shape = new Shape();
  const byPlace: Shape[] = [];
  for (const row of rows) {
    if (Array.isArray(row)) {
      while (byPlace.length < row.length) byPlace.push(shape.part(`_${byPlace.length + 1}`));
      for (let place = 0; place < row.length; place++) byPlace[place].add(row[place]);
    } else if (kindOf(row) === "record") {
      shape.add(row);
    } else {
      const message = `A row must be an object or an array, not ${preview(row)}. For single values, pass their type, such as "int".`;
      throw new FlintTypeError("CANNOT_INFER_SCHEMA_FOR_TYPE", message);
    }
  }
  return shape.fields();
}

/** Rows that fail together are halved, which finds the first bad row, or else batches that are small enough. */
function buildBatches(rows: readonly unknown[], start: number, target: Target): ImportedArray[] {
  try {
    return [buildColumn(rows, target)];
  } catch (error) {
    if (!(error instanceof FlintError)) throw error;
    if (rows.length === 1) {
      const Class = error.constructor as typeof FlintError;
      throw new Class(error.errorClass, `${error.message} See the row at index ${start}.`);
    }
  }
  const half = rows.length >> 1;
  return [...buildBatches(rows.slice(0, half), start, target), ...buildBatches(rows.slice(half), start + half, target)];
}
