// A frame from JavaScript values.

import { isArrowInput, kindOf, preview } from "../../shared.js";
import { DataType, dtypeOf, type SchemaLike } from "../dtypes.js";
import { wrongType, wrongValue } from "../errors.js";
import { aliased, ExprCore } from "../expr-core.js";
import { literal } from "../literal.js";
import { type FrameHandle, frameNode, run, tuple } from "../native.js";
import { type Node, node } from "../node.js";
import { bind, isPlainObject } from "../parameters.js";
import { everyColumn, kindsNode } from "../selection.js";
import { SeriesCore } from "../series-core.js";
import { frameOfArrow } from "../values/arrow.js";
import { valuesByKey } from "../values/infer.js";
import { castColumn, columnOf } from "../values/input.js";
import { fieldsIn } from "../values/output.js";
import { FrameCore } from "./core.js";

/** Names, with or without their types. */
export type SchemaDefinition =
  SchemaLike | Readonly<Record<string, DataType | null>> | readonly (string | readonly [string, DataType | null])[];

/** The options of `pl.DataFrame`. */
export interface FrameOptions {
  schema?: SchemaDefinition | null;
  /** The types of some columns. */
  schemaOverrides?: Readonly<Record<string, DataType>> | null;
  /** With false, a value that does not fit its type becomes null instead of an error. */
  strict?: boolean;
  /** Whether an array of arrays holds rows or columns. By default the schema's length decides, or else they are columns. */
  orient?: "row" | "col" | null;
  /** Types are always inferred from every row. */
  inferSchemaLength?: number | null;
  nanToNull?: boolean;
  /** The number of rows, which a frame with no columns needs to be told. */
  height?: number | null;
}

const OPTIONS = "schemaOverrides strict orient inferSchemaLength nanToNull height";

type Declared = [name: string, dtype: DataType | undefined][];

function declared(schema: SchemaDefinition): Declared {
  const entries = Symbol.iterator in schema ? [...(schema as Iterable<unknown>)] : Object.entries(schema);
  return entries.map((entry) => {
    const [name, dtype] =
      typeof entry === "string" ? [entry] : Array.isArray(entry) ? entry : Object.values(entry as object);
    return [name, dtype == null ? undefined : dtypeOf(dtype)];
  });
}

const isColumn = (value: unknown): value is Iterable<unknown> =>
  value instanceof SeriesCore || Array.isArray(value) || ArrayBuffer.isView(value);

/** The values of each column, under its name in the data. Values that came as rows may mix kinds. */
function columnsOf(
  data: unknown,
  schema: Declared | undefined,
  orient: unknown,
): { columns: [string, unknown][]; byName?: boolean; fromRows?: boolean } {
  const split = (frame: FrameHandle) =>
    fieldsIn(frame).map(({ name }, place): [string, unknown] => [name, new SeriesCore(frame.column(place))]);
  if (data instanceof FrameCore) return { columns: split(run(data.plan)) };
  if (isArrowInput(data)) return { columns: split(frameOfArrow(data)) };
  if (data instanceof SeriesCore) return { columns: [[data.name, data]] };
  if (data instanceof Map) return { columns: [...data], byName: true };
  if (isPlainObject(data)) return { columns: Object.entries(data), byName: true };
  if (typeof data !== "object" || data === null || !(Symbol.iterator in data))
    throw wrongType(`A frame cannot be made of ${preview(data)}.`);
  const items = Array.isArray(data) ? data : [...(data as Iterable<unknown>)];
  const first = items.find((item) => item != null);
  if (items.length === 0) return { columns: schema?.map(([name]) => [name, []]) ?? [] };
  if (!isColumn(first)) {
    if (kindOf(first) !== "record") return { columns: [["column_0", data]] };
    const found = valuesByKey(items);
    const names = schema?.map(([name]) => name) ?? [...found.keys()];
    return { columns: names.map((name) => [name, found.get(name) ?? items.map(() => null)]), fromRows: true };
  }
  const width = (first as unknown[]).length;
  const isRows = orient
    ? orient === "row"
    : !(first instanceof SeriesCore) && schema?.length === width && width !== items.length;
  if (!isRows)
    return {
      columns: items.map((item, place) => [(item instanceof SeriesCore && item.name) || `column_${place}`, item]),
    };
  const uneven = items.find((row) => row != null && row.length !== width);
  if (uneven)
    throw wrongValue(
      `The row ${preview(uneven)} has ${uneven.length} values, but the first has ${width}.`,
      "ShapeError",
    );
  return {
    columns: Array.from({ length: width }, (_, place) => [`column_${place}`, items.map((row) => row?.[place])]),
    fromRows: true,
  };
}

/** The arguments of `pl.DataFrame`, where an object in second place is a schema if its values are types. */
function argumentsOf(method: string, [data, second, ...rest]: unknown[]): FrameOptions & { data?: unknown } {
  const isSchema = isPlainObject(second) && Object.values(second).some((value) => value instanceof DataType);
  return {
    ...bind<FrameOptions>(method, `schema; ${OPTIONS}`, [isSchema ? Object.entries(second) : second, ...rest]),
    data,
  };
}

export function frameOf(method: string, args: unknown[]): FrameHandle {
  const { data, schemaOverrides, strict = true, orient, nanToNull, height, ...options } = argumentsOf(method, args);
  const schema = options.schema ? declared(options.schema) : undefined;
  const isEmpty = data == null || (isPlainObject(data) && Object.keys(data).length === 0);
  let { columns, byName, fromRows } = columnsOf(isEmpty ? [] : data, schema, orient);
  if (schema && schema.length !== columns.length) {
    throw wrongValue(
      `The schema has ${schema.length} columns, but the data has ${columns.length}.`,
      byName ? "ValueError" : "ShapeError",
    );
  }
  const given = new Map(columns);
  if (schema && byName && schema.every(([name]) => given.has(name)))
    columns = schema.map(([name]) => [name, given.get(name)]);
  else if (schema && byName && schema.some(([, dtype]) => dtype))
    throw wrongValue("The schema's names must be those of the data.");
  if (
    byName &&
    !columns.some(
      ([, values]) =>
        isColumn(values) || isPlainObject(values) || values instanceof FrameCore || values instanceof ExprCore,
    )
  ) {
    columns = columns.map(([name, value]) => [name, [value]]);
  }

  const exprs = columns.map(([own, values], place): Node => {
    const [name, listed] = schema?.[place] ?? [own];
    const dtype = schemaOverrides && Object.hasOwn(schemaOverrides, name) ? dtypeOf(schemaOverrides[name]) : listed;
    if (values instanceof ExprCore) return aliased(values.node, name);
    if (values instanceof FrameCore || isPlainObject(values)) {
      const fields = node("struct", [everyColumn()]);
      const frame = run(
        node("select", [
          frameNode(frameOf(method, [values, { strict }])),
          tuple([aliased(dtype ? node("cast", [fields], { dtype, strict }) : fields, name)]),
        ]),
      );
      return aliased({ op: frame.height === 1 ? "literal" : "series", args: [], frame }, name);
    }
    if (!isColumn(values)) return aliased(literal(values, dtype), name);
    if (!(values instanceof SeriesCore))
      return {
        op: "series",
        args: [],
        frame: columnOf(name, values, dtype, strict && !(fromRows && (!dtype || dtype.type === "String"))),
      };
    const column = values.handle.column(0, name);
    return { op: "series", args: [], frame: dtype ? castColumn(column, dtype, strict) : column };
  });
  let plan = node("select", [node("concat", [], { how: "vertical" }), tuple(exprs)]);
  if (nanToNull)
    plan = node("withColumns", [plan, tuple([node("fillNan", [kindsNode("Float32", "Float64"), literal(null)])])]);
  if (height != null && exprs.length === 0) {
    plan = node("drop", [
      frameNode(columnOf("", new Uint8Array(height), undefined, true)),
      tuple([kindsNode("UInt8")]),
    ]);
  }
  const frame = run(plan);
  if (height != null && height !== frame.height)
    throw wrongValue(`The data has ${frame.height} rows, not ${height}.`, "ShapeError");
  return frame;
}

export const emptyFrame = (schema: SchemaLike): Node => frameNode(frameOf("DataFrame", [null, { schema }]));
