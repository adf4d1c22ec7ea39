import { type DataType, Datetime, dtypeOf } from "./dtypes.js";
import { expression } from "./expr-core.js";
import { type Node, node } from "./node.js";
import { SeriesCore } from "./series-core.js";
import { columnOf } from "./values/input.js";

/** A number with no type takes that of the column it meets. A series stays as many rows as it has. */
export function literal(value: unknown, given?: DataType): Node {
  const dtype = given && dtypeOf(given);
  const plain = value instanceof SeriesCore ? { op: "series", args: [], frame: value.handle } : simple(value);
  if (plain && !dtype) return plain;
  if (plain && (plain.frame || !(dtype?.isTemporal() || dtype?.isDecimal())))
    return node("cast", [plain], { dtype, strict: true });
  if (dtype?.timeZone && typeof value === "string" && !/:[\d.]+[Z+-]/.test(value)) {
    // Text with no offset is what the zone's own clocks show.
    return expression(literal(value, Datetime(dtype.timeUnit))).dt.replaceTimeZone(dtype.timeZone).node;
  }
  return { op: "literal", args: [], frame: columnOf("literal", [value], dtype, true) };
}

function simple(value: unknown): Node | undefined {
  switch (typeof value) {
    case "number":
      if (Object.is(value, -0)) return node("literal", [], { float: "-0" });
      return node("literal", [], Number.isSafeInteger(value) ? { integer: String(value) } : { float: String(value) });
    case "bigint":
      return node("literal", [], { integer: String(value) });
    case "string":
      return node("literal", [], { text: value });
    case "boolean":
      return node("literal", [], { boolean: value });
    default:
      return value === null || value === undefined ? node("literal") : undefined;
  }
}
