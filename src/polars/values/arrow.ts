// Arrow tables in and out.

import { fileURLToPath } from "node:url";
import type * as Arrow from "apache-arrow";
import { addon, describeArrow, guarded, polarsBridge, wrapArray } from "../../shared.js";
import type { ArrowInput } from "../../values/arrow/input.js";
import type { Description } from "../dtypes.js";
import type { FrameHandle } from "../native.js";
import { fieldsIn } from "./output.js";

let library: typeof Arrow | undefined;

/** The copy of apache-arrow that the user's own code has, where Node can load that synchronously. */
function loadArrow(): typeof Arrow {
  const locate = (process.features as { require_module?: boolean }).require_module && polarsBridge.locateArrow;
  library ??= require(locate ? fileURLToPath(locate()) : "apache-arrow") as typeof Arrow;
  return library;
}

function arrowType(
  arrow: typeof Arrow,
  { type, unit, zone, precision = 38, scale = 0, inner, fields }: Description,
): Arrow.DataType {
  const { MILLISECOND: ms, MICROSECOND: us, NANOSECOND: ns } = arrow.TimeUnit;
  if (unit)
    return type === "Datetime"
      ? new arrow.Timestamp({ ms, us, ns }[unit], zone)
      : new arrow.Duration({ ms, us, ns }[unit]);
  if (inner) return new arrow.List(new arrow.Field("element", arrowType(arrow, inner), true));
  if (fields)
    return new arrow.Struct(fields.map(({ name, dtype }) => new arrow.Field(name, arrowType(arrow, dtype), true)));
  if (type === "Decimal" || type === "Int128") return new arrow.Decimal(scale, precision, 128);
  const names: Record<string, string> = {
    Boolean: "Bool",
    String: "Utf8",
    Categorical: "Utf8",
    Enum: "Utf8",
    Date: "DateDay",
    Time: "TimeNanosecond",
  };
  return new (Reflect.get(arrow, names[type] ?? type.replace("UInt", "Uint")))();
}

/** A table over the frame's own buffers. Only text and bytes are copied, since apache-arrow lays them out otherwise. */
export function tableOf(frame: FrameHandle): Arrow.Table {
  const arrow = loadArrow();
  const rowType = arrowType(arrow, {
    type: "Struct",
    fields: fieldsIn(frame).map(({ name, dtype }) => ({ name, dtype: dtype.description })),
  });
  const schema = new arrow.Schema(rowType.children);
  const { batches } = guarded(() => frame.arrow());
  return new arrow.Table(
    schema,
    batches.map((batch) => new arrow.RecordBatch(schema, wrapArray(arrow, batch, rowType) as Arrow.Data<Arrow.Struct>)),
  );
}

export function frameOfArrow(input: ArrowInput): FrameHandle {
  const { schema, batches, dictionaries } = describeArrow(input);
  return guarded(() => addon().polarsFromArrow(schema, batches, dictionaries));
}
