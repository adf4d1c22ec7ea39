import type { Expr, RelationKind, RepartitionMethod } from "../../plan/index.js";
import {
  invalidValue,
  type Many,
  many,
  refuseOptions,
  requireInt,
  requireSome,
  requireString,
  splitOptions,
  wrongType,
} from "../arguments.js";
import { Column, type ColumnOrName, expressionOf, operandOf } from "../column.js";
import type { AnyName } from "../typing/selection.js";
import type { DataFrame } from "./dataframe.js";

/** The options of `orderBy` and `sortWithinPartitions`. */
export interface SortOptions {
  /** The direction for all keys, or one for each. */
  ascending?: boolean | number | readonly (boolean | number)[] | undefined;
}

// Any name compiles, since a sort may use a column that an earlier `select` left out.
type SortKey<S> = AnyName<S> | Column | number;

type SortArguments<S> =
  Many<SortKey<S>> | readonly [...SortKey<S>[], SortOptions] | readonly [readonly SortKey<S>[], SortOptions];

type HintParameter = string | number | boolean | Column | readonly (string | number)[];

/** The methods of a DataFrame that order rows and divide them into partitions. */
export class Ordering {
  /** Sorts the rows. A number is a column's position from 1, and sorts descending if it is negative. */
  orderBy<S>(this: DataFrame<S>, ...cols: SortArguments<S>): DataFrame<S> {
    return this.derive(sorted(this, cols, false));
  }

  /** `orderBy`, within each partition by itself. */
  sortWithinPartitions<S>(this: DataFrame<S>, ...cols: SortArguments<S>): DataFrame<S> {
    return this.derive(sorted(this, cols, true));
  }

  /** Spreads the rows over partitions: by the hash of the columns, or else evenly. The number may be left out. */
  repartition<S>(
    this: DataFrame<S>,
    numPartitions: number | AnyName<S> | Column,
    ...cols: Many<AnyName<S> | Column>
  ): DataFrame<S> {
    return this.derive(repartitioned(this, "shuffle", numPartitions, many(cols)));
  }

  /** Gives each partition a range of the columns' values. The number may be left out. */
  repartitionByRange<S>(
    this: DataFrame<S>,
    numPartitions: number | AnyName<S> | Column,
    ...cols: Many<AnyName<S> | Column>
  ): DataFrame<S> {
    if (typeof numPartitions === "number") requireSome(many(cols), "cols");
    return this.derive(repartitioned(this, "range", numPartitions, many(cols)));
  }

  /** Sends each row to the partition whose number is the column's value, modulo their count. */
  repartitionById<S>(this: DataFrame<S>, numPartitions: number, partitionIdCol: AnyName<S> | Column): DataFrame<S> {
    if (requireInt(numPartitions, "numPartitions") <= 0) {
      throw invalidValue("VALUE_NOT_POSITIVE", `\`numPartitions\` must be positive, but is ${numPartitions}.`);
    }
    return this.derive(repartitioned(this, "id", numPartitions, [partitionIdCol]));
  }

  /** Merges neighbouring partitions until there are at most this many. */
  coalesce<S>(this: DataFrame<S>, numPartitions: number): DataFrame<S> {
    return this.derive(repartitioned(this, "coalesce", requireInt(numPartitions, "numPartitions"), []));
  }

  /** Advises the planner, as a SQL hint such as `broadcast` or `repartition` does. An unknown hint changes nothing. */
  hint<S>(this: DataFrame<S>, name: string, ...parameters: Many<HintParameter>): DataFrame<S> {
    return this.derive({
      kind: "hint",
      input: this.plan,
      name: requireString(name, "name"),
      parameters: many(parameters).map(operandOf),
    });
  }
}

function sorted({ plan }: DataFrame<unknown>, args: readonly unknown[], withinPartitions: boolean): RelationKind {
  const [cols, { ascending = true, ...rest }] = splitOptions(args);
  refuseOptions(rest, withinPartitions ? "sortWithinPartitions" : "orderBy");
  const directions = Array.isArray(ascending) ? ascending : cols.map(() => ascending);
  if (directions.length !== cols.length) {
    throw invalidValue(
      "LENGTH_SHOULD_BE_THE_SAME",
      `\`ascending\` has ${directions.length} directions for ${cols.length} keys.`,
    );
  }
  const keys = requireSome(cols, "cols").map((col, index) => {
    const direction: unknown = directions[index];
    if (typeof direction !== "boolean" && typeof direction !== "number")
      throw wrongType("ascending", "a boolean or an array of them", direction);
    const key = typeof col === "number" ? keyAt(col, plan.frameId) : expressionOf(col);
    return direction ? key : new Column(key).desc().expr;
  });
  return { kind: "sort", input: plan, keys, withinPartitions, ordinals: false };
}

function keyAt(position: number, frame: number): Expr {
  if (requireInt(position, "A position") === 0)
    throw invalidValue("ZERO_INDEX", "A sort key's position counts from 1.");
  const column = new Column({ kind: "columnAt", index: Math.abs(position) - 1, frame });
  return (position > 0 ? column : column.desc()).expr;
}

function repartitioned(
  { plan }: DataFrame<unknown>,
  method: RepartitionMethod,
  first: number | ColumnOrName,
  cols: readonly ColumnOrName[],
): RelationKind {
  const count = typeof first === "number" ? requireInt(first, "numPartitions") : undefined;
  const keys = (count === undefined ? [first, ...cols] : cols).map(expressionOf);
  return { kind: "repartition", input: plan, method, count, keys };
}
