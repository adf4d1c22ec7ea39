// Grouping, pivoting and exploding.

import { classes } from "../classes.js";
import { wrongType, wrongValue } from "../errors.js";
import { ExprCore, expression, inputNodes } from "../expr-core.js";
import { frameNode, run, tuple } from "../native.js";
import { type Node, node } from "../node.js";
import { bind, bindRest } from "../parameters.js";
import { type Columns, selectorNode } from "../selection.js";
import { SeriesCore } from "../series-core.js";
import type { AnyFrame, Like, Outputs } from "../typing.js";
import { columnOf } from "../values/input.js";
import { FrameCore, inputs, takeOptions } from "./core.js";
import { GroupBy } from "./group-by.js";
import { Joins } from "./joins.js";
import type { Input } from "./projection.js";
import type { Keys } from "./rows.js";

type Closed = "left" | "right" | "both" | "none";

/** The options of `rolling`. A length is text such as `"2d"`, `"1h30m"`, or `"3i"` for an index of integers. */
export interface RollingOptions {
  period: string;
  /** Where a window starts, from its row. By default it ends there. */
  offset?: string | null;
  closed?: Closed;
  groupBy?: Keys | null;
}

/** The options of `groupByDynamic`. A length is text such as `"1mo"`, `"15m"`, or `"3i"` for an index of integers. */
export interface DynamicOptions {
  /** How often a window starts. */
  every: string;
  /** How long a window is. The default is `every`. */
  period?: string | null;
  offset?: string | null;
  includeBoundaries?: boolean;
  closed?: Closed;
  label?: "left" | "right" | "datapoint";
  groupBy?: Keys | null;
  startBy?: "window" | "datapoint" | "monday" | "tuesday" | "wednesday" | "thursday" | "friday" | "saturday" | "sunday";
}

/** The options of `pivot`. */
export interface PivotOptions {
  /** The values of `on` that become columns. By default they are all, which a lazy frame cannot know. */
  onColumns?: readonly unknown[] | SeriesCore | AnyFrame | null;
  index?: Columns | null;
  values?: Columns | null;
  /** What becomes of a cell's values: a name, or an expression of `pl.element()`. By default it may have only one. */
  aggregateFunction?: "first" | "last" | "min" | "max" | "sum" | "mean" | "median" | "len" | "item" | ExprCore | null;
  maintainOrder?: boolean;
  sortColumns?: boolean;
  separator?: string;
  columnNaming?: "auto" | "combine";
}

interface UnpivotOptions {
  on?: Columns | null;
  index?: Columns | null;
  variableName?: string | null;
  valueName?: string | null;
}

/** Each name or selector on its own, so that they keep their order. */
const selectors = (given: unknown): Node => tuple([given ?? []].flat().map((each) => selectorNode(each)));

function cellAggregate(given: PivotOptions["aggregateFunction"]): Node {
  if (given instanceof ExprCore) return given.node;
  const element = expression(node("element"));
  if (given == null || given === "item") return element.item({ allowEmpty: true }).node;
  if (["first", "last", "min", "max", "sum", "mean", "median", "len"].includes(given)) return element[given]().node;
  throw wrongValue(`There is no aggregate function "${given}".`);
}

export abstract class Reshaping extends Joins {
  /** The rows in groups with equal keys. The groups come in no promised order, unless `maintainOrder` is set. */
  groupBy<This extends AnyFrame, const Inputs extends readonly Input[]>(
    this: This,
    ...by: Inputs
  ): GroupBy<This, Outputs<This["~row"], Inputs, false, "maintainOrder">>;
  groupBy(...by: unknown[]): unknown {
    const [keys, options] = takeOptions(by, ["maintainOrder"]);
    return new GroupBy(this, "groupBy", inputNodes(keys), options);
  }

  /** The rows in windows that start at regular steps of a sorted index. A row may be in several, or in none. */
  groupByDynamic<This extends AnyFrame>(
    this: This,
    indexColumn: string | ExprCore,
    options: DynamicOptions,
  ): GroupBy<This>;
  groupByDynamic(...args: unknown[]): unknown {
    return this.#windows("groupByDynamic", "every period offset includeBoundaries closed label groupBy startBy", args);
  }

  /** A window of a sorted index for each row. */
  rolling<This extends AnyFrame>(this: This, indexColumn: string | ExprCore, options: RollingOptions): GroupBy<This>;
  rolling(...args: unknown[]): unknown {
    return this.#windows("groupByRolling", "period offset closed groupBy", args);
  }

  /** nodejs-polars' name for `rolling`. */
  declare groupByRolling: Reshaping["rolling"];

  #windows(op: string, keywords: string, args: unknown[]): unknown {
    const { indexColumn, groupBy, by, ...options } = bind(op, `indexColumn; by ${keywords}`, args);
    const [index] = inputs(indexColumn).args;
    if (index?.op !== "column") throw wrongType("The index of a window must be one column.");
    return new GroupBy(this, op, inputs(groupBy ?? by).args, { ...options, indexColumn: index.options?.name });
  }

  /** A row for each element of these lists, which must agree in length. An empty list gives none unless `emptyAsNull` is set. */
  explode<This extends AnyFrame>(
    this: This,
    ...columns: (Columns | { emptyAsNull?: boolean; keepNulls?: boolean })[]
  ): Like<This>;
  explode(...args: unknown[]): unknown {
    const [columns, options] = bindRest("explode", "emptyAsNull keepNulls", args);
    return this.step("explode", [selectors(columns)], options);
  }

  /** Turns columns into rows of a name and a value: those of `on`, or all but the index. */
  unpivot<This extends AnyFrame>(
    this: This,
    on?: Columns | null | UnpivotOptions,
    options?: UnpivotOptions,
  ): Like<This>;
  unpivot(...args: unknown[]): unknown {
    const { on, index, ...options } = bind("unpivot", "on; index variableName valueName", args);
    return this.step("unpivot", on == null ? [selectors(index)] : [selectors(index), selectors(on)], options);
  }

  /** Turns the values of `on` into columns, with a row for each index. */
  pivot<This extends AnyFrame>(
    this: This,
    on: Columns,
    onColumns?: PivotOptions["onColumns"] | PivotOptions,
    options?: PivotOptions,
  ): Like<This>;
  pivot(...args: unknown[]): unknown {
    const signature = "on onColumns; index values aggregateFunction maintainOrder sortColumns separator columnNaming";
    const { on, onColumns, index, values, aggregateFunction, sortColumns, ...options } = bind<
      PivotOptions & { on: Columns }
    >("pivot", signature, args);
    const keys = selectors(on);
    let wanted: Node;
    if (onColumns instanceof FrameCore) wanted = onColumns.plan;
    else if (onColumns)
      wanted = frameNode(
        onColumns instanceof SeriesCore ? onColumns.handle : columnOf("", onColumns as unknown[], undefined, true),
      );
    else if (this instanceof classes.LazyFrame)
      throw wrongType("A lazy `pivot` needs `onColumns`, since its columns must be known before it runs.");
    else wanted = node("unique", [node("select", [this.plan, keys]), inputs("*")], { maintainOrder: true });
    const frame = run(sortColumns ? node("sort", [wanted, inputs("*")]) : wanted);
    return this.step(
      "pivot",
      [frameNode(frame), keys, selectors(index), selectors(values), cellAggregate(aggregateFunction)],
      options,
    );
  }
}
