import type { Expr, FrameBound, FrameUnits, WindowSpec as Spec } from "../plan/index.js";
import { type Many, many, requireInt } from "./arguments.js";
import { type ColumnOrName, expressionOf } from "./column.js";
import { literal, longLiteral } from "./literal.js";

/** The size of the bounds that stand for no bound: a long's range. */
const UNBOUNDED = 2 ** 63;

/** Which rows a window function sees, and in what order. Begin one with `Window`. */
export class WindowSpec {
  /** @internal */
  readonly spec: Spec;

  /** @internal */
  constructor(spec: Spec = { partitionBy: [], orderBy: [] }) {
    this.spec = spec;
  }

  /** Limits each row's window to the rows that have its values in these columns. */
  partitionBy(...cols: Many<ColumnOrName>): WindowSpec {
    return new WindowSpec({ ...this.spec, partitionBy: many(cols).map(expressionOf) });
  }

  /** Orders each partition. Unless a frame is given, it then runs from the first row to the current one's ties. */
  orderBy(...cols: Many<ColumnOrName>): WindowSpec {
    return new WindowSpec({ ...this.spec, orderBy: many(cols).map(expressionOf) });
  }

  /** A frame of the rows from `start` to `end`, counted from the current row: -1 is the one before it. */
  rowsBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return framed(this.spec, "rows", start, end);
  }

  /** A frame of the rows whose sort key differs from the current row's by between `start` and `end`. */
  rangeBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return framed(this.spec, "range", start, end);
  }
}

function framed(spec: Spec, units: FrameUnits, start: number | bigint, end: number | bigint): WindowSpec {
  return new WindowSpec({
    ...spec,
    frame: { units, start: bound(start, units, "start"), end: bound(end, units, "end") },
  });
}

function bound(given: number | bigint, units: FrameUnits, name: string): FrameBound {
  const size = typeof given === "bigint" ? Number(given) : given;
  if (size <= -UNBOUNDED) return { type: "unboundedPreceding" };
  if (size >= UNBOUNDED) return { type: "unboundedFollowing" };
  if (size === 0) return { type: "currentRow" };
  const offset: Expr = units === "rows" ? literal(requireInt(size, name)) : longLiteral(given, name);
  // As in Spark, whose column names show it, an earlier row is a negative number of following ones.
  return { type: "following", offset };
}

/** Where a window specification begins: `Window.partitionBy("shop").orderBy("day")`. */
export const Window = Object.freeze({
  /** As a frame's start, the partition's first row. */
  unboundedPreceding: -UNBOUNDED,
  /** As a frame's end, the partition's last row. */
  unboundedFollowing: UNBOUNDED as number,
  /** As a frame's bound, the current row. */
  currentRow: 0 as number,
  /** A window of the rows that have the current row's values in these columns. */
  partitionBy: (...cols: Many<ColumnOrName>): WindowSpec => new WindowSpec().partitionBy(...cols),
  /** A window of all rows, in this order. */
  orderBy: (...cols: Many<ColumnOrName>): WindowSpec => new WindowSpec().orderBy(...cols),
  /** A window of the rows from `start` to `end`, counted from the current row. */
  rowsBetween: (start: number | bigint, end: number | bigint): WindowSpec => new WindowSpec().rowsBetween(start, end),
  /** A window of the rows whose sort key differs from the current row's by between `start` and `end`. */
  rangeBetween: (start: number | bigint, end: number | bigint): WindowSpec => new WindowSpec().rangeBetween(start, end),
});
