import type { Table } from "apache-arrow";
import { UnsupportedOperationException } from "../../native/errors.js";
import type { Expr, Grouping, GroupingElement, Pivot } from "../../plan/index.js";
import {
  isPlainObject,
  type Many,
  many,
  requireArray,
  requireSome,
  requireString,
  requireStrings,
  wrongType,
} from "../arguments.js";
import {
  ARROW,
  applyToGroups,
  CogroupedData,
  type GroupFunction,
  type GroupResult,
  POLARS,
} from "../callback/groups.js";
import { type Column, expressionOf, type Operand, operandOf, reference, requireColumn } from "../column.js";
import { refuseLater } from "../later.js";
import { callOf, literal } from "../literal.js";
import type { PolarsFrame } from "../polars.js";
import type { DataType } from "../types/data-type.js";
import type { Spread } from "../typing/columns.js";
import type { DeclaredRow } from "../typing/ddl.js";
import type { Build, Entries, Entry, OpenEntry } from "../typing/rows.js";
import type { Checked, CheckedName, NumericEntries, SelectedEntries } from "../typing/selection.js";
import type { AnyRow, Long, Plain } from "../typing/values.js";
import type { DataFrame } from "./dataframe.js";

/** The keys, then the aggregates. After a pivot, their names come from the data. */
type Aggregated<Keys, Pivoted, Aggregates extends OpenEntry> = Build<
  Entries<Keys> | (true extends Pivoted ? OpenEntry : Aggregates)
>;

type Numeric<S, Keys, Pivoted, Call extends string, Rule, C extends readonly unknown[]> = Aggregated<
  Keys,
  Pivoted,
  NumericEntries<S, Call, Rule, Spread<C>>
>;

/** The other names that `agg({column: name})` takes. */
const FUNCTION_NAMES = new Map([
  ["mean", "avg"],
  ["average", "avg"],
  ["std", "stddev"],
  ["size", "count"],
]);

/** Rows in groups, waiting for their aggregates. `S` is the type of a row, and `Keys` that of a group's keys. */
export class GroupedData<S = AnyRow, Keys = AnyRow, Pivoted extends boolean = boolean> {
  /** Carries the static types. It does not exist at run time. @hidden */
  declare readonly "~types": { row: Plain<S>; keys: Plain<Keys>; pivoted: Pivoted };

  /** @internal */
  constructor(
    /** @internal */
    readonly frame: DataFrame<unknown>,
    /** @internal */
    readonly element: GroupingElement,
    /** @internal */
    readonly keys: readonly Expr[],
    /** @internal */
    readonly pivoting?: Pivot,
  ) {}

  /** A row for each group: its keys, then these aggregates. */
  agg<S, K, P extends boolean, const C extends Many<Column>>(
    this: GroupedData<S, K, P>,
    ...exprs: C
  ): DataFrame<Aggregated<K, P, SelectedEntries<S, Spread<C>>>>;
  /** A row for each group, with a function's name for each column: `{age: "max", "*": "count"}`. */
  agg<K>(
    this: GroupedData<unknown, K>,
    exprs: Readonly<Record<string, string>>,
  ): DataFrame<Aggregated<K, false, OpenEntry>>;
  agg(...exprs: unknown[]): DataFrame<unknown> {
    const [first] = exprs;
    const aggregates =
      exprs.length === 1 && isPlainObject(first)
        ? Object.entries(first).map(([name, call]) => namedAggregate(name, requireString(call, name).toLowerCase()))
        : many(exprs).map((expr) => requireColumn(expr, "Each of `exprs`").expr);
    return aggregated(this, requireSome(aggregates, "exprs"));
  }

  /** The number of rows in each group, as the column `count`. */
  count<K, P extends boolean>(this: GroupedData<unknown, K, P>): DataFrame<Aggregated<K, P, Entry<"count", Long>>> {
    return aggregated(this, [{ kind: "alias", value: callOf("count", [literal(1)]), names: ["count"] }]);
  }

  /** Each group's sum of each of these columns; by default, of every numeric one. */
  sum<S, K, P extends boolean, const C extends Many<string>>(
    this: GroupedData<S, K, P>,
    ...cols: Checked<S, C, never>
  ): DataFrame<Numeric<S, K, P, "sum", "sum", C>> {
    return numeric(this, "sum", cols);
  }

  /** Each group's mean of each of these columns; by default, of every numeric one. */
  avg<S, K, P extends boolean, const C extends Many<string>>(
    this: GroupedData<S, K, P>,
    ...cols: Checked<S, C, never>
  ): DataFrame<Numeric<S, K, P, "avg", "average", C>> {
    return numeric(this, "avg", cols);
  }

  /** Each group's least value of each of these columns; by default, of every numeric one. */
  min<S, K, P extends boolean, const C extends Many<string>>(
    this: GroupedData<S, K, P>,
    ...cols: Checked<S, C, never>
  ): DataFrame<Numeric<S, K, P, "min", "same", C>> {
    return numeric(this, "min", cols);
  }

  /** Each group's greatest value of each of these columns; by default, of every numeric one. */
  max<S, K, P extends boolean, const C extends Many<string>>(
    this: GroupedData<S, K, P>,
    ...cols: Checked<S, C, never>
  ): DataFrame<Numeric<S, K, P, "max", "same", C>> {
    return numeric(this, "max", cols);
  }

  /** Another name for `avg`. */
  mean<S, K, P extends boolean, const C extends Many<string>>(
    this: GroupedData<S, K, P>,
    ...cols: Checked<S, C, never>
  ): DataFrame<Numeric<S, K, P, "avg", "average", C>> {
    return numeric(this, "avg", cols);
  }

  /** Calls the function for each group, with its rows as an Arrow table, and makes a frame of the rows that it gives. */
  applyInArrow<const Schema extends string | DataType>(
    func: GroupFunction<[table: Table]>,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  /** A function of two parameters is given the keys' values first. */
  applyInArrow<const Schema extends string | DataType>(
    func: (key: unknown[], table: Table) => GroupResult,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  applyInArrow(this: Groups, func: unknown, schema: unknown): DataFrame<unknown> {
    return applyToGroups([this], func, schema, ARROW);
  }

  /** As `applyInArrow`, with a frame of `flintframe/polars`. */
  applyInPolars<const Schema extends string | DataType>(
    func: GroupFunction<[frame: PolarsFrame]>,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  /** A function of two parameters is given the keys' values first. */
  applyInPolars<const Schema extends string | DataType>(
    func: (key: unknown[], frame: PolarsFrame) => GroupResult,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  applyInPolars(this: Groups, func: unknown, schema: unknown): DataFrame<unknown> {
    return applyToGroups([this], func, schema, POLARS);
  }

  /** Pairs these groups with another frame's by their keys, for a function of both. */
  cogroup(this: GroupedData<unknown, unknown>, other: GroupedData<unknown, unknown>): CogroupedData {
    if (!(other instanceof GroupedData)) throw wrongType("other", "what `groupBy` gives", other);
    return new CogroupedData(this, other);
  }

  /** Makes a column of each aggregate for each of these values of a column. Without them, its values are looked up. */
  pivot<S, K, const Name extends string | Column>(
    this: GroupedData<S, K>,
    pivot_col: CheckedName<S, Name>,
    values?: readonly Operand[] | null,
  ): GroupedData<S, K, true> {
    if (this.pivoting) throw new UnsupportedOperationException("REPEATED_CLAUSE", "Groups can be pivoted only once.");
    if (this.element.type !== "keys") {
      throw new UnsupportedOperationException(
        "UNSUPPORTED_FEATURE.PIVOT_AFTER_GROUP_BY",
        "`pivot` must follow `groupBy`, not a cube, a rollup or grouping sets.",
      );
    }
    const pivot = {
      column: expressionOf(pivot_col),
      values: values == null ? undefined : requireArray(values, "values").map(operandOf),
    };
    return new GroupedData(this.frame, this.element, this.keys, pivot);
  }
}

refuseLater(GroupedData.prototype, "GroupedData");

type Groups = GroupedData<unknown, unknown>;

const groupingOf = ({ element, keys }: Groups): Grouping => ({ type: "elements", elements: [element], keys });

function namedAggregate(column: string, name: string): Expr {
  return callOf(FUNCTION_NAMES.get(name) ?? name, [reference(column)]);
}

function aggregated<S>(groups: Groups, aggregates: readonly Expr[]): DataFrame<S> {
  const { frame, element, pivoting: pivot } = groups;
  if (pivot && element.type === "keys")
    return frame.derive({ kind: "pivot", input: frame.plan, keys: element.keys, pivot, aggregates });
  return frame.derive({ kind: "aggregate", input: frame.plan, grouping: groupingOf(groups), aggregates });
}

function numeric<S>(groups: Groups, name: string, cols: readonly unknown[]): DataFrame<S> {
  const { frame, pivoting: pivot } = groups;
  const columns = requireStrings(many(cols), "cols");
  return frame.derive({
    kind: "numericAggregate",
    input: frame.plan,
    grouping: groupingOf(groups),
    pivot,
    function: name,
    columns,
  });
}
