import type { Expr } from "../../plan/index.js";
import { type Many, many, requireEntries, requireInt, requireString, requireStrings, wrongType } from "../arguments.js";
import { Column, type ColumnOrName, expressionOf, reference, requireColumn } from "../column.js";
import { type DataType, typeSpec } from "../types/data-type.js";
import type { Find, LastPart, Resolve, Spread } from "../typing/columns.js";
import type { DeclaredRow } from "../typing/ddl.js";
import type { IsLiteral, Renamed, RenamedAll, WithColumn, WithColumns } from "../typing/rows.js";
import type { AnyName, Checked, CheckedName, Dropped, ResolveAll, Selected } from "../typing/selection.js";
import type { AnyRow } from "../typing/values.js";
import { requireFrame } from "./core.js";
import type { DataFrame } from "./dataframe.js";

/** The methods of a DataFrame that choose, add and rename columns. */
export class Projection {
  /**
   * This frame's column, by name or by index from 0. In a join it tells apart two columns of one name.
   * Its type allows null, since it can be selected after an outer join.
   */
  col<S, const Name extends string | number>(
    this: DataFrame<S>,
    name: CheckedName<S, Name>,
  ): Column<Find<S, Name> | null, LastPart<Name>> {
    const frame = this.plan.frameId;
    if (typeof name === "number") return new Column({ kind: "columnAt", index: requireInt(name, "name"), frame });
    return new Column(reference(requireString(name, "name"), frame));
  }

  /** The columns whose names match a regular expression, which is written between backticks. */
  colRegex(this: DataFrame<unknown>, colName: string): Column {
    return new Column({
      kind: "columnsMatching",
      pattern: requireString(colName, "colName"),
      frame: this.plan.frameId,
    });
  }

  /** A hidden column of the source, such as a file's `_metadata`. */
  metadataColumn(this: DataFrame<unknown>, colName: string): Column {
    return new Column(reference(requireString(colName, "colName"), this.plan.frameId));
  }

  /** A frame of these columns. `"*"` stands for all of them, and `"a.b"` reaches into a struct. */
  select<S, const C extends Many<ColumnOrName>>(this: DataFrame<S>, ...cols: Checked<S, C>): DataFrame<Selected<S, C>> {
    return this.derive({ kind: "project", input: this.plan, columns: many<unknown>(cols).map(expressionOf) });
  }

  /** `select`, with each column written in SQL. */
  selectExpr(this: DataFrame<unknown>, ...expr: Many<string>): DataFrame {
    const columns = requireStrings(many(expr), "expr").map((text): Expr => ({ kind: "sql", text }));
    return this.derive({ kind: "project", input: this.plan, columns });
  }

  /** Appends a column, or replaces the one of that name where it stands. */
  withColumn<S, Name extends string, T>(
    this: DataFrame<S>,
    colName: Name,
    col: Column<T>,
  ): DataFrame<WithColumn<S, Name, Resolve<T, S>>> {
    const column = requireColumn(col, "col").alias(requireString(colName, "colName"));
    return this.derive({ kind: "withColumns", input: this.plan, columns: [column.expr] });
  }

  /** `withColumn` for each entry at once: none of them sees another's new value. */
  withColumns<S, M extends Record<string, ColumnOrName> | ReadonlyMap<string, ColumnOrName>>(
    this: DataFrame<S>,
    colsMap: M,
  ): DataFrame<WithColumns<S, ResolveAll<S, AsObject<M>>>> {
    const columns = requireEntries(colsMap, "colsMap").map(
      ([name, col]): Expr => ({
        kind: "alias",
        value: expressionOf(col),
        names: [requireString(name, "Each key of `colsMap`")],
      }),
    );
    return this.derive({ kind: "withColumns", input: this.plan, columns });
  }

  /** Renames a column. If there is none of that name, nothing changes. */
  withColumnRenamed<S, Old extends AnyName<S>, New extends string>(
    this: DataFrame<S>,
    existing: Old,
    newName: New,
  ): DataFrame<RenamedOne<S, Old, New>> {
    const renames: [string, string][] = [[requireString(existing, "existing"), requireString(newName, "newName")]];
    return this.derive({ kind: "rename", input: this.plan, renames });
  }

  /** Renames each key to its value, one after another. */
  withColumnsRenamed<S, const M extends Record<string, string> | ReadonlyMap<string, string>>(
    this: DataFrame<S>,
    colsMap: M,
  ): DataFrame<Renamed<S, AsObject<M>>> {
    const renames = requireEntries(colsMap, "colsMap").map(
      (pair) => requireStrings(pair, "colsMap") as [string, string],
    );
    return this.derive({ kind: "rename", input: this.plan, renames });
  }

  /** Replaces a column's metadata. */
  withMetadata<S, const Name extends string>(
    this: DataFrame<S>,
    columnName: CheckedName<S, Name>,
    metadata: Record<string, unknown>,
  ): DataFrame<S> {
    const name = requireString(columnName, "columnName");
    if (metadata == null) throw wrongType("metadata", "an object", metadata);
    const column = new Column(reference(name, this.plan.frameId)).alias(name, { metadata });
    return this.derive({ kind: "withColumns", input: this.plan, columns: [column.expr] });
  }

  /** Leaves out these columns. A name is taken literally, dots and all, and need not exist. */
  drop<S, const C extends Many<AnyName<S> | Column>>(this: DataFrame<S>, ...cols: C): DataFrame<Dropped<S, Spread<C>>> {
    const items = many<unknown>(cols);
    const names = items.filter((item) => typeof item === "string");
    const columns = items.filter((item) => typeof item !== "string").map(expressionOf);
    return this.derive({ kind: "drop", input: this.plan, names, columns });
  }

  /** Renames every column, by position. */
  toDF<S, const C extends Many<string>>(this: DataFrame<S>, ...cols: C): DataFrame<RenamedAll<S, Spread<C>>> {
    return this.derive({ kind: "renameAll", input: this.plan, names: requireStrings(many<unknown>(cols), "cols") });
  }

  /** Reorders, casts and fills in columns, by name, so that they match a schema. */
  to<const Schema extends string | DataType>(this: DataFrame<unknown>, schema: Schema): DataFrame<DeclaredRow<Schema>> {
    return this.derive({ kind: "toSchema", input: this.plan, schema: typeSpec(schema, "schema") });
  }

  /** Names the frame, so that `"name.column"` refers to its columns. */
  alias<S>(this: DataFrame<S>, alias: string): DataFrame<S> {
    return this.derive({ kind: "alias", input: this.plan, name: requireString(alias, "alias") });
  }

  /** `func(this, ...args)`, so that a step of your own fits into a chain. */
  transform<S, Args extends unknown[], R>(
    this: DataFrame<S>,
    func: (df: DataFrame<S>, ...args: Args) => DataFrame<R>,
    ...args: Args
  ): DataFrame<R> {
    if (typeof func !== "function") throw wrongType("func", "a function", func);
    return requireFrame(func(this, ...args), "What `func` returns");
  }
}

/** A `Map`'s keys are not known at compile time. */
type AsObject<M> = M extends ReadonlyMap<string, infer Value> ? Record<string, Value> : M;

type RenamedOne<S, Old extends string, New> = IsLiteral<Old> extends true ? Renamed<S, Record<Old, New>> : AnyRow;
