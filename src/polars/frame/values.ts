// An eager frame's columns and rows, as JavaScript values.

import type * as Arrow from "apache-arrow";
import { guarded, setOwn } from "../../shared.js";
import { frameText, glimpseText } from "../box.js";
import { classes } from "../classes.js";
import { FORMAT_OPTIONS, type FormatOptions } from "../config.js";
import type { Field, Schema } from "../dtypes.js";
import { notImplemented, wrongType, wrongValue } from "../errors.js";
import { type ExprCore, expression } from "../expr-core.js";
import { type FrameHandle, frameNode, run } from "../native.js";
import type { Node } from "../node.js";
import { bind } from "../parameters.js";
import { type Columns, selectorNode } from "../selection.js";
import type { Series } from "../series.js";
import { placeOf, type SizeUnit, sizeIn } from "../series-core.js";
import type { AnyFrame } from "../typing.js";
import { tableOf } from "../values/arrow.js";
import { fieldsIn, iterateRows, rowsOf, VALUE_OPTIONS, type ValueOptions } from "../values/output.js";
import type { DataFrame } from "./dataframe.js";
import { Summaries } from "./summaries.js";

type ValueIn<Frame extends AnyFrame, Name> = Name extends keyof Frame["~row"] ? Frame["~row"][Name] : unknown;

/** A row as the value options leave it: with any given, its values may be of other types. */
type Read<Row, Options> =
  Extract<keyof Options, keyof ValueOptions> extends never ? Row : { [Name in keyof Row]: unknown };

type RowAs<Frame extends AnyFrame, Options> = Options extends { named: true }
  ? Read<Frame["~row"], Options>
  : unknown[];

interface GlimpseOptions {
  maxItemsPerColumn?: number;
  maxColnameLength?: number;
}

type RowOptions = ValueOptions & { named?: boolean };

/** Node 20 gives iterators no `map` or `toArray`, so there they get ones that make arrays. */
function withHelpers<Item>(items: Iterable<Item>): IterableIterator<Item> {
  return "map" in items
    ? (items as unknown as IterableIterator<Item>)
    : Object.assign(items as IterableIterator<Item>, HELPERS);
}

const HELPERS = {
  map(this: Iterable<unknown>, transform: (item: unknown, index: number) => unknown) {
    return Array.from(this, transform);
  },
  toArray(this: Iterable<unknown>) {
    return Array.from(this);
  },
};

export abstract class Values extends Summaries {
  declare readonly "~lazy": false;
  #handle: FrameHandle;
  #fields: Field[] | undefined;

  /** @internal */
  constructor(handle: FrameHandle) {
    super();
    this.#handle = handle;
  }

  /** @internal */
  get handle(): FrameHandle {
    return this.#handle;
  }

  /** @internal */
  get plan(): Node {
    return frameNode(this.#handle);
  }

  /** @internal */
  get fields(): readonly Field[] {
    this.#fields ??= fieldsIn(this.#handle);
    return this.#fields;
  }

  /** @internal */
  derive(plan: Node): this {
    return new classes.DataFrame(run(plan)) as unknown as this;
  }

  /** @internal This frame, with no row type. */
  get open(): DataFrame {
    return this as unknown as DataFrame;
  }

  /** @internal Takes the other's columns, for the methods that work in place. */
  replaceWith(other: Values): this {
    [this.#handle, this.#fields] = [other.handle, undefined];
    return this;
  }

  /** The names of the columns. Assigning to it renames them. */
  override get columns(): string[] {
    return super.columns;
  }

  override set columns(names: readonly string[]) {
    if (names.length !== this.width)
      throw wrongValue(`There are ${names.length} names for ${this.width} columns.`, "ShapeError");
    this.replaceWith(this.step("rename", [], { pairs: super.columns.map((name, place) => [name, names[place]]) }));
  }

  /** The number of rows. */
  get height(): number {
    return this.#handle.height;
  }

  /** The height and the width. */
  get shape(): [number, number] {
    return [this.height, this.width];
  }

  /** Whether there are no rows. */
  isEmpty(): boolean {
    return this.height === 0;
  }

  /** Each column's type, by its name. */
  collectSchema(): Schema {
    return this.schema;
  }

  /** A frame that shares the columns, and does not see what is done to this one in place. */
  clone(): this {
    return new classes.DataFrame(this.#handle) as unknown as this;
  }

  /** The place of the column with this name. */
  getColumnIndex(name: string): number {
    const place = this.fields.findIndex((field) => field.name === name);
    if (place >= 0) return place;
    throw wrongValue(
      `There is no column "${name}". The columns are ${JSON.stringify(this.columns.slice(0, 20))}.`,
      "ColumnNotFoundError",
    );
  }

  /** nodejs-polars' name for `getColumnIndex`. */
  declare findIdxByName: Values["getColumnIndex"];

  /** The column with this name, or `default` if that is given and there is none. */
  getColumn<This extends AnyFrame, const Name extends string, Default = never>(
    this: This,
    name: Name,
    options?: { default: Default },
  ): Series<ValueIn<This, Name>> | Default;
  getColumn(name: string, options?: object): unknown {
    if (options && "default" in options && !this.columns.includes(name)) return options.default;
    return this.toSeries(this.getColumnIndex(name));
  }

  /** The column at this place, which is the first by default. */
  toSeries(index?: number | { index?: number }): Series {
    return new classes.Series(
      this.#handle.column(
        placeOf(bind<{ index?: number }>("toSeries", "index", [index]).index ?? 0, this.width, "column"),
      ),
    );
  }

  /** Every column. */
  getColumns(): Series[] {
    return this.fields.map((_, place) => this.toSeries(place));
  }

  /** Every column. */
  iterColumns(): Series[] {
    return this.getColumns();
  }

  /** The value in a row and a column, or with neither given, the frame's only value. */
  item(row?: number | null, column?: number | string | null, options?: ValueOptions): unknown {
    if (row != null && column != null)
      return this.toSeries(typeof column === "string" ? this.getColumnIndex(column) : column).item(row, options);
    if (row == null && column == null && this.height === 1 && this.width === 1) return this.toSeries().item(0, options);
    throw wrongValue(`\`item\` needs a row and a column, since the frame's shape is (${this.shape.join(", ")}).`);
  }

  /** The row at this place, or the only one for which `byPredicate` is true: an array, or with `named` an object. */
  row<This extends AnyFrame, const Options extends RowOptions & { index?: number; byPredicate?: ExprCore } = object>(
    this: This,
    index?: number | null | Options,
    options?: Options,
  ): RowAs<This, Options>;
  row(...args: unknown[]): unknown {
    const { index, byPredicate, named, ...options } = bind<RowOptions & { index?: number; byPredicate?: ExprCore }>(
      "row",
      `index; byPredicate named ${VALUE_OPTIONS}`,
      args,
    );
    if (index != null && byPredicate) throw wrongValue("`row` takes either an index or `byPredicate`.");
    const { handle, height } = byPredicate ? this.filter(byPredicate) : this;
    if (index == null && height !== 1) {
      throw wrongValue(
        `One row was expected, but there are ${height}.`,
        !byPredicate ? "ValueError" : height ? "TooManyRowsReturnedError" : "NoRowsReturnedError",
      );
    }
    return rowsOf(
      handle.slice(placeOf(index ?? 0, height, "row", "OutOfBoundsError"), 1),
      named ? "object" : "array",
      options,
    )[0];
  }

  /** Every row: arrays, or with `named` objects. */
  rows<This extends AnyFrame, const Options extends RowOptions = object>(
    this: This,
    options?: Options,
  ): RowAs<This, Options>[];
  rows(options?: RowOptions): unknown[] {
    const { named, ...values } = bind<RowOptions>("rows", `; named ${VALUE_OPTIONS}`, [options]);
    return rowsOf(this.#handle, named ? "object" : "array", values);
  }

  /** The rows one by one, converted `bufferSize` at a time. */
  iterRows<This extends AnyFrame, const Options extends RowOptions & { bufferSize?: number } = object>(
    this: This,
    options?: Options,
  ): IterableIterator<RowAs<This, Options>>;
  iterRows(options?: RowOptions): unknown {
    const { named, bufferSize, ...values } = bind<RowOptions & { bufferSize?: number }>(
      "iterRows",
      `; named bufferSize ${VALUE_OPTIONS}`,
      [options],
    );
    return withHelpers(
      iterateRows(
        this.#handle,
        named ? "object" : "array",
        values,
        (bufferSize && Math.max(bufferSize, 1)) || undefined,
      ),
    );
  }

  /** The frame in slices of `nRows`, which share its memory. The default is 10,000. */
  iterSlices(nRows?: number | { nRows?: number }): this[] {
    const { nRows: step = 10_000 } = bind<{ nRows?: number }>("iterSlices", "nRows", [nRows]);
    if (!(step >= 1)) throw wrongValue("`nRows` must be at least 1.");
    return Array.from({ length: Math.ceil(this.height / step) }, (_, place) => this.slice(place * step, step));
  }

  /** Every row as an object. */
  toDicts<This extends AnyFrame, const Options extends ValueOptions = object>(
    this: This,
    options?: Options,
  ): Read<This["~row"], Options>[];
  toDicts(options?: ValueOptions): unknown[] {
    return this.rows({ ...options, named: true });
  }

  /** nodejs-polars' name for `toDicts`. */
  declare toRecords: Values["toDicts"];

  /** Each column by its name: series, or with `asSeries: false` arrays. */
  toDict<This extends AnyFrame>(
    this: This,
    options: { asSeries: false },
  ): { [Name in keyof This["~row"]]: This["~row"][Name][] };
  toDict<This extends AnyFrame>(
    this: This,
    options?: { asSeries?: true },
  ): { [Name in keyof This["~row"]]: Series<This["~row"][Name]> };
  toDict(options?: object): unknown {
    const { asSeries = true } = bind("toDict", "; asSeries", [options]);
    const columns = {};
    for (const series of this.getColumns()) setOwn(columns, series.name, asSeries ? series : series.toList());
    return columns;
  }

  /** The rows under their keys: in an object where the key is one column of strings, and otherwise in a Map. */
  rowsByKey(
    key: Columns,
    options?: { named?: boolean; includeKey?: boolean; unique?: boolean },
  ): Record<string, unknown> | Map<unknown, unknown> {
    const { named, includeKey, unique } = bind<Record<string, boolean>>("rowsByKey", "; named includeKey unique", [
      options,
    ]);
    const keys: Values = this.open.select(expression(selectorNode(key)));
    const rows = rowsOf((includeKey ? this : this.open.drop(key)).handle, named ? "object" : "array");
    const groups = new Map<string, [unknown, unknown[]]>();
    keys.rows().forEach((values, place) => {
      const text = JSON.stringify(values);
      if (!groups.has(text)) groups.set(text, [values.length === 1 ? values[0] : values, []]);
      groups.get(text)?.[1].push(rows[place]);
    });
    const entries = Array.from(
      groups.values(),
      ([value, members]) => [value, unique ? members.at(-1) : members] as const,
    );
    return entries.every(([value]) => typeof value === "string") ? Object.fromEntries(entries) : new Map(entries);
  }

  /** An apache-arrow table over the frame's own buffers, which must not be written to. */
  toArrow(): Arrow.Table {
    return tableOf(this.#handle);
  }

  /** Whether both have the same names and values. Nulls are equal unless `nullEqual` is false. */
  equals(other: AnyFrame, options?: { nullEqual?: boolean }): boolean {
    if (!(other instanceof Values)) throw wrongType("A frame can equal only another.");
    const same = (series: Series, place: number) =>
      series.equals(other.toSeries(place), { ...options, checkNames: true });
    return this.height === other.height && this.width === other.width && this.getColumns().every(same);
  }

  /** nodejs-polars' name for `equals`. */
  declare frameEqual: Values["equals"];

  /** The bytes that the values take. */
  estimatedSize(unit?: SizeUnit | { unit?: SizeUnit }): number {
    return sizeIn(this.#handle, unit);
  }

  /** The number of pieces in which the first column is held, or with `"all"`, each column. */
  nChunks(strategy?: "first"): number;
  nChunks(strategy: "all"): number[];
  nChunks(strategy?: string): number | number[] {
    return strategy === "all" ? this.#handle.chunkCounts() : (this.#handle.chunkCounts()[0] ?? 0);
  }

  /** The same rows with each column in one piece. */
  rechunk(): this {
    guarded(() => this.#handle.rechunk());
    return this.clone();
  }

  /** The same rows. Columns hold no spare room, so there is nothing to give up. */
  shrinkToFit(options?: { inPlace?: boolean }): this {
    return bind("shrinkToFit", "; inPlace", [options]).inPlace ? this : this.clone();
  }

  /** Prints the first `limit` rows in the box: 5 by default, and all for null. */
  show(limit?: number | null | (FormatOptions & { limit?: number | null }), options?: FormatOptions): void {
    const { limit: count = 5, ...format } = bind<FormatOptions & { limit?: number | null }>(
      "show",
      `limit; ${FORMAT_OPTIONS}`,
      [limit, options],
    );
    console.log(frameText((count === null ? this : this.head(count)).handle, { ...format, tblRows: -1 }));
  }

  /** A line for each column, with its type and first values. It is printed, unless `returnType` asks for it or the frame. */
  glimpse(options: GlimpseOptions & { returnType: "string" }): string;
  glimpse(options: GlimpseOptions & { returnType: "self" }): this;
  glimpse(options?: GlimpseOptions): undefined;
  glimpse(options?: GlimpseOptions): unknown {
    const given = bind<GlimpseOptions & { returnType?: string }>(
      "glimpse",
      "; maxItemsPerColumn maxColnameLength returnType",
      [options],
    );
    if (given.returnType === "frame") throw notImplemented('`glimpse` with the `returnType` "frame"');
    const text = glimpseText(this.#handle, given.maxItemsPerColumn ?? 10, given.maxColnameLength ?? 50);
    if (given.returnType === "string") return text;
    console.log(text);
    return given.returnType === "self" ? this : undefined;
  }

  /** Polars' box: the shape, the names, the types, and the first and last rows. */
  override toString(): string {
    return frameText(this.#handle);
  }

  /** The rows as objects, for `JSON.stringify`. */
  toJSON(): unknown[] {
    return this.toDicts();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}
