import type { Expr, GroupingElement } from "../../plan/index.js";
import { invalidValue, type Many, many, requireArray, requireInt } from "../arguments.js";
import { type Column, type ColumnOrName, expressionOf } from "../column.js";
import type { Nullable } from "../typing/rows.js";
import type { Checked, Selected } from "../typing/selection.js";
import type { DataFrame } from "./dataframe.js";
import { GroupedData } from "./grouped.js";

type Keys = Many<ColumnOrName | number>;

/** Groups of several levels, in whose totals any column may be null. */
type Levels<S, C extends readonly unknown[]> = GroupedData<Nullable<S>, Nullable<Selected<S, C>>, false>;

/** The methods of a DataFrame that form groups of rows. */
export class Grouping {
  /** Groups the rows by their values in these columns. A number is a column's position from 1. */
  groupBy<S, const C extends Keys>(
    this: DataFrame<S>,
    ...cols: Checked<S, C, Column | number>
  ): GroupedData<S, Selected<S, C>, false> {
    return grouped(this, { type: "keys", keys: keysOf(this, cols) });
  }

  /** Groups by all the keys, then by all but the last, and so on down to the grand total. */
  rollup<S, const C extends Keys>(this: DataFrame<S>, ...cols: Checked<S, C, Column | number>): Levels<S, C> {
    return grouped(this, { type: "rollup", groups: keysOf(this, cols).map((key) => [key]) });
  }

  /** Groups by every subset of the keys. */
  cube<S, const C extends Keys>(this: DataFrame<S>, ...cols: Checked<S, C, Column | number>): Levels<S, C> {
    return grouped(this, { type: "cube", groups: keysOf(this, cols).map((key) => [key]) });
  }

  /** Groups by each of these subsets of the keys `cols`. */
  groupingSets<S, const C extends Keys>(
    this: DataFrame<S>,
    groupingSets: readonly (readonly ColumnOrName[])[],
    ...cols: Checked<S, C, Column | number>
  ): Levels<S, C> {
    const sets = requireArray(groupingSets, "groupingSets").map(
      (set): GroupingElement => ({ type: "keys", keys: requireArray(set, "Each grouping set").map(expressionOf) }),
    );
    return grouped(this, { type: "sets", sets }, keysOf(this, cols));
  }

  /** Aggregates all the rows into one. */
  agg<S, const C extends Many<Column>>(this: DataFrame<S>, ...exprs: C): DataFrame<Selected<S, C>>;
  /** Aggregates all the rows into one, with a function's name for each column: `{age: "max"}`. */
  agg(this: DataFrame<unknown>, exprs: Readonly<Record<string, string>>): DataFrame;
  agg(this: DataFrame, ...exprs: unknown[]): DataFrame<unknown> {
    return this.groupBy().agg(...(exprs as Column[]));
  }
}

function keysOf({ plan }: DataFrame<unknown>, cols: readonly unknown[]): Expr[] {
  return many(cols).map((col) => {
    if (typeof col !== "number") return expressionOf(col);
    if (requireInt(col, "A position") < 1)
      throw invalidValue("INDEX_NOT_POSITIVE", `A key's position counts from 1, but is ${col}.`);
    return { kind: "columnAt", index: col - 1, frame: plan.frameId };
  });
}

function grouped<S, K>(
  frame: DataFrame<unknown>,
  element: GroupingElement,
  keys: Expr[] = [],
): GroupedData<S, K, false> {
  return new GroupedData(frame, element, keys);
}
