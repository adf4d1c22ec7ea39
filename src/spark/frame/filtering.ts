import { optionalStrings, requireArray, requireInt, wrongType } from "../arguments.js";
import { Column } from "../column.js";
import { literal } from "../literal.js";
import type { CheckedName } from "../typing/selection.js";
import type { DataFrame } from "./dataframe.js";

/** The methods of a DataFrame that choose rows. */
export class Filtering {
  /** Keeps the rows for which the condition, a column or SQL text, is true. */
  filter<S>(this: DataFrame<S>, condition: Column | string): DataFrame<S> {
    if (typeof condition !== "string" && !(condition instanceof Column)) {
      throw wrongType("condition", "a Column or SQL text", condition, 'Compare with methods, as in `col("a").gt(1)`.');
    }
    const expr = typeof condition === "string" ? ({ kind: "sql", text: condition } as const) : condition.expr;
    return this.derive({ kind: "filter", input: this.plan, condition: expr });
  }

  /** Keeps one of each set of equal rows. */
  distinct<S>(this: DataFrame<S>): DataFrame<S> {
    return this.derive({ kind: "deduplicate", input: this.plan });
  }

  /** Keeps one row for each combination of values in these columns; by default, in all of them. */
  dropDuplicates<S, const Subset extends readonly string[] = []>(
    this: DataFrame<S>,
    subset?: CheckedName<S, Subset> | null,
  ): DataFrame<S> {
    const names = optionalStrings(subset == null ? subset : requireArray(subset as Subset, "subset"), "subset");
    return this.derive({ kind: "deduplicate", input: this.plan, subset: names });
  }

  /** Keeps the first `num` rows. */
  limit<S>(this: DataFrame<S>, num: number): DataFrame<S> {
    return this.derive({ kind: "limit", input: this.plan, count: literal(requireInt(num, "num")) });
  }

  /** Skips the first `num` rows. */
  offset<S>(this: DataFrame<S>, num: number): DataFrame<S> {
    return this.derive({ kind: "offset", input: this.plan, count: literal(requireInt(num, "num")) });
  }

  /** A column that tells whether this frame has a row. Refer to the query around it with `Column.outer`. */
  exists(this: DataFrame<unknown>): Column<boolean> {
    return new Column({ kind: "exists", query: this.plan });
  }

  /** The one value of a frame of one column and at most one row, as a column for another query. */
  scalar<S>(this: DataFrame<S>): Column<S[keyof S] | null> {
    return new Column({ kind: "scalarSubquery", query: this.plan });
  }
}
