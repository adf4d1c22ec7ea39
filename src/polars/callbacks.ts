// JavaScript functions inside expressions. The engine calls each once, with whole columns.

import { classes } from "./classes.js";
import { type DataType, dtypeOf, Null, String as Text } from "./dtypes.js";
import { blaming, wrongType } from "./errors.js";
import { ExprCore } from "./expr-core.js";
import { type FrameHandle, frameNode, run, tuple } from "./native.js";
import { type Node, node } from "./node.js";
import { exactColumn } from "./selection.js";
import type { Series } from "./series.js";
import { evaluate, SeriesCore } from "./series-core.js";
import { castColumn, columnOf } from "./values/input.js";
import { fieldsIn, valuesOf } from "./values/output.js";

export interface MapOptions {
  returnDtype?: DataType | null | undefined;
  isElementwise?: boolean | undefined;
  returnsScalar?: boolean | undefined;
  /** Whether a wildcard among the inputs gives one call many columns. */
  variadic?: boolean | undefined;
}

function checked<Fn>(given: Fn): Fn {
  if (typeof given === "function") return given;
  throw wrongType("A function was expected.");
}

const select = (frame: FrameHandle, exprs: Node[]) => run(node("select", [frameNode(frame), tuple(exprs)]));

/** What a function returned, as a column. */
function returned(result: unknown, dtype: DataType | undefined, isScalar: boolean): FrameHandle {
  if (result instanceof Promise) throw wrongType("A function inside a Polars expression must be synchronous.");
  const series = result instanceof ExprCore ? evaluate(result) : result;
  if (series instanceof SeriesCore)
    return dtype && !series.dtype.equals(dtype) ? castColumn(series.handle, dtype, true) : series.handle;
  const isMany = !isScalar && (Array.isArray(result) || ArrayBuffer.isView(result));
  return columnOf("", isMany ? (result as unknown[]) : [result], dtype, true);
}

/** The function's result for the inputs as series: for all rows if it is elementwise, and otherwise for each group. */
export function mapColumns(
  inputs: readonly Node[],
  map: (columns: Series[]) => unknown,
  options: MapOptions = {},
  culprit: { name: string } = map,
): Node {
  const { isElementwise = false, returnsScalar = false, variadic = false } = options;
  const dtype = options.returnDtype ? dtypeOf(options.returnDtype) : undefined;
  checked(map);
  const callback = (input: FrameHandle): FrameHandle => {
    const columns = fieldsIn(input).map((_, place) => new classes.Series(input.column(place)));
    if (isElementwise) return returned(map(columns), dtype, false);
    const groups = columns.map(groupsOf);
    const call = (group: number) => returned(map(groups.map((at) => at(group))), dtype, returnsScalar);
    // With no groups only the type is wanted, which the function's answer for no rows has to tell.
    const results =
      input.height > 0
        ? Array.from({ length: input.height }, (_, group) => call(group))
        : [dtype ? columnOf("", [], dtype, true) : call(0)];
    const listed = (result: FrameHandle) =>
      node("select", [frameNode(result.column(0, "")), tuple([node("implode", [exactColumn("")])])]);
    return run(node("concat", results.map(listed), { how: "vertical_relaxed" })).slice(0, input.height);
  };
  return {
    op: "callback",
    args: inputs,
    options: { isElementwise, returnsScalar, variadic },
    callback: blaming(culprit, callback),
  };
}

/** The series of each list. */
function groupsOf(lists: Series): (group: number) => Series {
  const column = exactColumn(lists.name);
  const lengths = valuesOf(select(lists.handle, [node("list.len", [column])])) as number[];
  const values = select(lists.handle, [node("explode", [column], { keepNulls: false })]);
  const starts = [0];
  for (const [group, length] of lengths.entries()) starts.push(starts[group] + length);
  return (group) => new classes.Series(values.slice(starts[group] ?? 0, lengths[group] ?? 0));
}

/** The function's result for each value. A list comes as a series, and nulls are passed over unless told otherwise. */
export function mapElementsNode(
  of: Node,
  map: (value: never) => unknown,
  options: {
    returnDtype?: DataType | null | undefined;
    skipNulls?: boolean | undefined;
    passName?: boolean | undefined;
  } = {},
): Node {
  const { returnDtype, skipNulls = true } = options;
  checked(map);
  const each = ([series]: Series[]) => {
    const listAt = series.dtype.inner && groupsOf(series);
    const call = (value: unknown, row: number) => {
      if (value === null) return skipNulls ? null : map(null as never);
      const result = map((listAt ? listAt(row) : value) as never);
      if (result instanceof Promise) throw wrongType("A function inside a Polars expression must be synchronous.");
      return result;
    };
    const dtype = returnDtype ? dtypeOf(returnDtype) : series.length === 0 ? Null : undefined;
    return new classes.Series(columnOf("", series.toList().map(call), dtype, true));
  };
  return mapColumns([of], each, { isElementwise: true }, map);
}

function renaming(op: string, of: Node, map: (name: string) => string): Node {
  checked(map);
  return { op, args: [of], callback: (input) => columnOf("", [map(valuesOf(input)[0] as string)], Text, true) };
}

/** The same values under the name that the function makes of theirs. */
export const mapNames = (of: Node, map: (name: string) => string): Node => renaming("name.map", of, map);

/** The same struct with the field names that the function makes of its own. */
export const mapFieldNames = (of: Node, map: (name: string) => string): Node => renaming("name.mapFields", of, map);
