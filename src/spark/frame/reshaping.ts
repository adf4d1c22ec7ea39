import { requireString } from "../arguments.js";
import { type Column, type ColumnOrName, expressionOf } from "../column.js";
import type { Joined } from "../typing/joins.js";
import type { Build, Entry, IsLiteral, OpenEntry } from "../typing/rows.js";
import type { AnyName, CheckedName, SelectedEntries } from "../typing/selection.js";
import type { AnyRow, Common, Long } from "../typing/values.js";
import type { DataFrame } from "./dataframe.js";

type Columns = ColumnOrName | readonly ColumnOrName[];

type EntriesOf<S, C> = SelectedEntries<S, C extends readonly unknown[] ? C : [C]>;

type Named<Name, Value> = IsLiteral<Name> extends true ? Entry<Name & string, Value> : OpenEntry;

type Unpivoted<S, Ids, Values, Variable, Value> = Build<
  | EntriesOf<S, Ids>
  | Named<Variable, string>
  | Named<Value, Common<Values extends null | undefined ? S[keyof S] : EntriesOf<S, Values>["type"]>>
>;

/** The methods of a DataFrame that trade rows for columns. For the reverse of `unpivot`, see `GroupedData.pivot`. */
export class Reshaping {
  /** A row for each of the columns `values` (with null, each that is no id): the ids, its name and its value. */
  unpivot<
    S,
    const Ids extends Columns,
    const Values extends Columns | null | undefined,
    Variable extends string,
    Value extends string,
  >(
    this: DataFrame<S>,
    ids: CheckedName<S, Ids>,
    values: CheckedName<S, Values>,
    variableColumnName: Variable,
    valueColumnName: Value,
  ): DataFrame<Unpivoted<S, Ids, Values, Variable, Value>> {
    return this.derive({
      kind: "unpivot",
      input: this.plan,
      ids: [ids].flat().map(expressionOf),
      values: values == null ? undefined : [values].flat().map((col) => ({ columns: [expressionOf(col)] })),
      variableName: requireString(variableColumnName, "variableColumnName"),
      valueNames: [requireString(valueColumnName, "valueColumnName")],
      keepNulls: true,
    });
  }

  /** Swaps rows and columns. The values of the index column, by default the first, become the new columns' names. */
  transpose<S>(this: DataFrame<S>, indexColumn?: AnyName<S> | Column): DataFrame {
    return this.derive({
      kind: "transpose",
      input: this.plan,
      index: indexColumn == null ? undefined : expressionOf(indexColumn),
    });
  }

  /** Appends a column that numbers the rows from 0, with no gaps. */
  zipWithIndex<S, Name extends string = "index">(
    this: DataFrame<S>,
    indexColName?: Name,
  ): DataFrame<Joined<S, IsLiteral<Name> extends true ? Record<Name, Long> : AnyRow, undefined, "inner">> {
    return this.derive({
      kind: "withIndex",
      input: this.plan,
      name: requireString(indexColName ?? "index", "indexColName"),
    });
  }
}
