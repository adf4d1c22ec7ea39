// What only an eager frame can do: work in place, and steps whose columns depend on the values.

import { classes } from "../classes.js";
import { type DataType, Datetime, Float64, Int64, String as Text, UInt8 } from "../dtypes.js";
import { blaming, wrongValue } from "../errors.js";
import { type ExprCore, expression, type IntoExpr, inputNode, valueNode } from "../expr-core.js";
import type { Expr } from "../expression/expr.js";
import * as functions from "../expression/index.js";
import { frameNode, tuple } from "../native.js";
import { node } from "../node.js";
import { bind, bindRest } from "../parameters.js";
import { type Columns, everyColumn, selectorNode } from "../selection.js";
import type { Series } from "../series.js";
import { placeOf, SeriesCore } from "../series-core.js";
import type { AnyFrame } from "../typing.js";
import { columnOf } from "../values/input.js";
import { frameOf } from "./construct.js";
import { planOf } from "./core.js";
import type { DataFrame } from "./dataframe.js";
import { column } from "./joins.js";
import { all, NUMBERS, ofKinds } from "./projection.js";
import type { Keys } from "./rows.js";
import { Values } from "./values.js";

interface SampleOptions {
  n?: number | null;
  fraction?: number | null;
  withReplacement?: boolean;
  shuffle?: boolean;
  seed?: number | null;
}

interface DummyOptions {
  separator?: string;
  dropFirst?: boolean;
  dropNulls?: boolean;
}

type Operand = IntoExpr | AnyFrame;

const chosen = (columns: unknown) => expression(selectorNode(columns));
const rowNumbers = () => functions.intRange(functions.len());

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the loop at the end supplies the operators.
export abstract class Editing extends Values {
  #one<T>(expr: ExprCore): Series<T> {
    return this.open.select(expr).toSeries() as Series<T>;
  }

  /** With the other's rows under its own. With `inPlace`, this very frame gets them. */
  vstack(other: AnyFrame, options?: { inPlace?: boolean }): this {
    const stacked = this.derive(node("concat", [this.plan, planOf(other)], { how: "vertical" }));
    return bind("vstack", "; inPlace", [options]).inPlace ? this.replaceWith(stacked) : stacked;
  }

  /** Adds the other's rows to this very frame, and leaves each column in one piece. */
  extend(other: AnyFrame): this {
    return this.replaceWith(this.vstack(other).rechunk());
  }

  /** With these columns after its own. With `inPlace`, this very frame gets them. */
  hstack(columns: readonly SeriesCore[] | AnyFrame, options?: { inPlace?: boolean }): DataFrame {
    const added = Array.isArray(columns) ? columns.map((series) => frameNode(series.handle)) : [planOf(columns)];
    const stacked = this.derive(node("concat", [this.plan, ...added], { how: "horizontal" }));
    return (bind("hstack", "; inPlace", [options]).inPlace
      ? this.replaceWith(stacked)
      : stacked) as unknown as DataFrame;
  }

  #splice(place: number, removed: number, added: IntoExpr): DataFrame {
    if (added instanceof SeriesCore && this.width > 0 && added.length !== this.height) {
      throw wrongValue(
        `The column "${added.name}" has length ${added.length}, but the frame has ${this.height}.`,
        "ShapeError",
      );
    }
    return this.replaceWith(
      this.open.select(this.columns.map(column).toSpliced(place, removed, expression(inputNode(added)))),
    ) as unknown as DataFrame;
  }

  /** Puts a column into this very frame, at this place. */
  insertColumn(index: number, column: IntoExpr): DataFrame {
    return this.#splice(index === this.width ? index : placeOf(index, this.width, "column"), 0, column);
  }

  /** Replaces the column at this place in this very frame. */
  replaceColumn(index: number, column: SeriesCore): DataFrame {
    return this.#splice(placeOf(index, this.width, "column"), 1, column as Series);
  }

  /** nodejs-polars' name for `insertColumn`. */
  declare insertAtIdx: Editing["insertColumn"];
  /** nodejs-polars' name for `replaceColumn`. */
  declare replaceAtIdx: Editing["replaceColumn"];

  /** Takes a column out of this very frame, and gives it. */
  dropInPlace(name: string): Series {
    const dropped = this.getColumn(name);
    this.replaceWith(this.open.drop(column(name)));
    return dropped;
  }

  /** Random rows: `n` of them, which is 1 by default, or a fraction. */
  sample(n?: number | null | SampleOptions, options?: SampleOptions): this {
    const { n: count, ...rest } = bind<SampleOptions>("sample", "n; fraction withReplacement shuffle seed", [
      n,
      options,
    ]);
    return this.gather(this.#one(rowNumbers().sample(count ?? undefined, rest as object)));
  }

  /** Whether each row has an equal. */
  isDuplicated(): Series<boolean> {
    return this.#one(functions.struct(all()).isDuplicated().alias(""));
  }

  /** Whether each row has no equal. */
  isUnique(): Series<boolean> {
    return this.#one(functions.struct(all()).isUnique().alias(""));
  }

  /** The number of distinct rows, in these columns or in all. */
  nUnique(subset?: Keys | null | { subset?: Keys | null }): number {
    return this.unique(subset as Keys).height;
  }

  /** Whether the rows are in the order of these keys. */
  isSorted(
    ...by: (Keys | { descending?: boolean | readonly boolean[]; nullsLast?: boolean | readonly boolean[] })[]
  ): boolean {
    const places = this.lazy()
      .withRowIndex("\0")
      .sort(...by)
      .select(column("\0").eq(rowNumbers()).all());
    return places.collectSync().item() === true;
  }

  /** A hash of each row, as `UInt64`. It may differ between versions. */
  hashRows(seed?: number | { seed?: number }): Series<number> {
    return this.#one(functions.struct(all()).hash(seed).alias(""));
  }

  /** The rows as a series of structs. */
  toStruct<This extends AnyFrame>(this: This, name?: string | { name?: string }): Series<This["~row"]>;
  toStruct(name?: unknown): unknown {
    return this.#one(functions.struct(all()).alias(bind<{ name?: string }>("toStruct", "name", [name]).name ?? ""));
  }

  /** Each row's largest value. */
  maxHorizontal(): Series {
    return this.#one(functions.maxHorizontal(all()).alias("max"));
  }

  /** Each row's smallest value. */
  minHorizontal(): Series {
    return this.#one(functions.minHorizontal(all()).alias("min"));
  }

  /** Each row's sum. */
  sumHorizontal(options: { ignoreNulls?: boolean } = {}): Series {
    return this.#one(functions.sumHorizontal(all(), options).alias("sum"));
  }

  /** Each row's mean. */
  meanHorizontal(options: { ignoreNulls?: boolean } = {}): Series<number | null> {
    return this.#one(functions.meanHorizontal(all(), options).alias("mean"));
  }

  /** Each column's product, or null where its type has none. */
  product(): DataFrame {
    return this.summarize(ofKinds(...NUMBERS, "Boolean").product(), false);
  }

  /** Pearson's correlation of each pair of columns. With `label`, a first column of that name says which. */
  corr(options?: { label?: string | null }): DataFrame {
    const { label } = bind<{ label?: string }>("corr", "; label", [options]);
    const [names, floats] = [this.columns, this.open.cast(Float64).fillNull(Number.NaN)];
    const against = (name: string) =>
      floats.select(names.map((other) => functions.corr(column(other), column(name)))).plan;
    const matrix = this.derive(node("concat", names.map(against), { how: "vertical" }));
    return label == null
      ? (matrix as unknown as DataFrame)
      : matrix.insertColumn(0, new classes.Series(columnOf(label, names, Text, true)));
  }

  /** The columns combined from left to right. */
  fold(operation: (left: Series, right: Series) => Series): Series {
    if (this.width === 0) throw wrongValue("A frame with no columns cannot be folded.", "IndexError");
    return this.getColumns().reduce((left, right) => operation(left, right));
  }

  /** Replaces these columns by what the function makes of each. */
  mapColumns<Args extends unknown[]>(
    columns: Columns,
    map: (series: Series, ...args: Args) => Series,
    ...args: Args
  ): DataFrame {
    const mapped = this.open
      .select(chosen(columns))
      .getColumns()
      .map((series) => map(series, ...args).alias(series.name));
    return this.open.withColumns(mapped);
  }

  /** What the function makes of each row: arrays give the columns `column_0` and so on, and other values the column `map`. */
  mapRows(
    map: (row: unknown[]) => unknown,
    returnDtype?: DataType | null | { returnDtype?: DataType | null; inferenceSize?: number },
  ): DataFrame {
    const dtype =
      bind<{ returnDtype?: DataType }>("mapRows", "returnDtype; inferenceSize", [returnDtype]).returnDtype ?? undefined;
    const results = this.rows().map(blaming(map, map));
    const areRows = !dtype && results.some(Array.isArray);
    return new classes.DataFrame(
      areRows ? frameOf("mapRows", [results, { orient: "row" }]) : columnOf("map", results, dtype, true),
    );
  }

  /** A frame for each distinct key, in the order of first sight. With `asDict` they are in a Map, under arrays of their keys. */
  partitionBy(...by: (Columns | { maintainOrder?: boolean; includeKey?: true; asDict?: false })[]): this[];
  partitionBy(...by: (Columns | { maintainOrder?: boolean; includeKey?: boolean; asDict?: false })[]): DataFrame[];
  partitionBy(
    ...by: (Columns | { maintainOrder?: boolean; includeKey?: boolean; asDict: true })[]
  ): Map<unknown[], DataFrame>;
  partitionBy(...args: unknown[]): unknown {
    const [by, { includeKey = true, asDict }] = bindRest("partitionBy", "maintainOrder includeKey asDict", args);
    const groups = Array.from(
      this.open.groupBy(by.map(chosen)),
      ([key, rows]) => [key, includeKey ? rows : rows.drop(chosen(by))] as const,
    );
    return asDict ? new Map(groups) : groups.map(([, rows]) => rows);
  }

  /** Replaces these columns, or all, by a column of zeros and ones for each distinct value. */
  toDummies(
    columns?: Columns | null | (DummyOptions & { columns?: Columns | null }),
    options?: DummyOptions,
  ): DataFrame {
    const given = bind<DummyOptions & { columns?: Columns }>("toDummies", "columns; separator dropFirst dropNulls", [
      columns,
      options,
    ]);
    const names = this.lazy().select(chosen(given.columns ?? "*")).columns;
    const dummies = (name: string): Expr[] => {
      const distinct = this.#one(column(name).unique({ maintainOrder: true })).slice(given.dropFirst ? 1 : 0);
      const texts = distinct.apply<string>((values) => values.call("display", [], { stringLength: 2 ** 31 })).toList();
      const kept = [...texts.keys()].filter((place) => !(given.dropNulls && distinct.slice(place, 1).nullCount()));
      kept.sort((left, right) => (texts[left] < texts[right] ? -1 : 1));
      const isValue = (place: number) =>
        column(name).eqMissing(expression(valueNode(distinct.slice(place, 1))).first());
      return kept.map((place) =>
        isValue(place)
          .cast(UInt8)
          .alias(`${name}${given.separator ?? "_"}${texts[place]}`),
      );
    };
    return this.open.select(this.columns.flatMap((name) => (names.includes(name) ? dummies(name) : [column(name)])));
  }

  /** Rows as columns, in the supertype of all. `columnNames` gives their names, or names the column that holds them. */
  transpose(options?: {
    includeHeader?: boolean;
    headerName?: string;
    columnNames?: string | Iterable<string> | null;
  }): DataFrame {
    const { columnNames, ...rest } = bind<NonNullable<typeof options>>(
      "transpose",
      "; includeHeader headerName columnNames",
      [options],
    );
    if (typeof columnNames === "string")
      return this.open
        .drop(column(columnNames))
        .transpose({ ...rest, columnNames: this.getColumn(columnNames) as Series<string> });
    const names: string[] = [];
    for (const name of columnNames ?? []) if (names.push(name) >= this.height && !Array.isArray(columnNames)) break;
    return this.step("transpose", [], { ...rest, columnNames: columnNames && names });
  }

  /** Cuts each column into several: runs of `step` rows if `how` is `"vertical"`, or `step` columns that take rows in turn. */
  unstack(options: {
    step: number;
    how?: "vertical" | "horizontal";
    columns?: Columns | null;
    fillValues?: IntoExpr;
  }): DataFrame {
    const {
      step,
      how = "vertical",
      columns,
      fillValues = null,
    } = bind<typeof options>("unstack", "; step how columns fillValues", [options]);
    if (!(Number.isInteger(step) && step > 0)) throw wrongValue("`step` must be a positive whole number.");
    const [rows, count] =
      how === "vertical" ? [step, Math.ceil(this.height / step)] : [Math.ceil(this.height / step), step];
    const parts = (name: string, place: number) => {
      const padded = column(name).extendConstant(
        Array.isArray(fillValues) ? fillValues[place] : fillValues,
        rows * count - this.height,
      );
      const part = (at: number) => (how === "vertical" ? padded.slice(at * rows, rows) : padded.gatherEvery(count, at));
      return Array.from({ length: count }, (_, at) =>
        part(at).alias(`${name}_${String(at).padStart(Math.ceil(Math.log10(count)), "0")}`),
      );
    };
    return this.open.select(
      this.lazy()
        .select(chosen(columns ?? "*"))
        .columns.flatMap(parts),
    );
  }

  /** A row at every step from the first time to the last, within each group. New rows hold nulls. */
  upsample(
    timeColumn: string,
    options: { every: string; groupBy?: string | readonly string[] | null; maintainOrder?: boolean },
  ): DataFrame {
    const { every, groupBy } = bind<typeof options>("upsample", "; every groupBy maintainOrder", [options]);
    const [keys, time, { dtype }] = [[groupBy ?? []].flat(), column(timeColumn), this.getColumn(timeColumn)];
    const ends = [time.min(), time.max()] as const;
    const range = dtype.isInteger()
      ? functions.intRange(ends[0], ends[1].add(1), Number.parseInt(every, 10), { dtype: Int64 })
      : functions.datetimeRange(
          ...(ends.map((end) => (dtype.type === "Date" ? end.cast(Datetime) : end)) as [Expr, Expr]),
          every,
        );
    const steps = range.cast(dtype).alias(timeColumn);
    const grid =
      keys.length > 0
        ? this.open.groupBy(keys.map(column), { maintainOrder: true }).agg(steps).explode(column(timeColumn))
        : this.open.select(steps);
    const joined = grid.join(this as AnyFrame, {
      on: [...keys, timeColumn].map(column),
      how: "left",
      nullsEqual: true,
      maintainOrder: "left",
    });
    return joined.select(this.columns.map(column));
  }

  /** @internal An operator on each column: with a value or a series, or with the column at the same place of a frame. */
  operate(op: string, other: unknown): DataFrame {
    if (!(other instanceof Values)) return this.step("select", [tuple([node(op, [everyColumn(), valueNode(other)])])]);
    if (other.width !== this.width || other.height !== this.height) {
      throw wrongValue(
        `Frames of the shapes (${this.shape.join(", ")}) and (${other.shape.join(", ")}) cannot be combined.`,
        "ShapeError",
      );
    }
    return this.open.select(this.columns.map((name, place) => column(name).call(op, [other.toSeries(place)])));
  }
}

const OPERATORS = ["add", "sub", "mul", "truediv", "floordiv", "mod", "eq", "ne", "lt", "le", "gt", "ge"] as const;

/** Each works on every column: with a value or a series, or with the column at the same place of another frame. */
export interface Editing extends Record<(typeof OPERATORS)[number], (other: Operand) => DataFrame> {}

for (const op of OPERATORS) {
  function operator(this: Editing, other: Operand): DataFrame {
    return this.operate(op, other);
  }
  Object.defineProperty(Editing.prototype, op, { value: operator, writable: true, configurable: true });
}
