// What a series is apart from the methods that it shares with expressions, which `expression/series.ts` adds.

import type * as Arrow from "apache-arrow";
import { guarded } from "../shared.js";
import { seriesText } from "./box.js";
import { classes } from "./classes.js";
import type { DataType, Field } from "./dtypes.js";
import { wrongType, wrongValue } from "./errors.js";
import { type ExprCore, expression } from "./expr-core.js";
import type { Expr } from "./expression/expr.js";
import type { DataFrame } from "./frame/dataframe.js";
import type { Interpolation } from "./frame/summaries.js";
import { type FrameHandle, frameNode, run, tuple } from "./native.js";
import { node } from "./node.js";
import { bind } from "./parameters.js";
import { exactColumn } from "./selection.js";
import type { Series } from "./series.js";
import { tableOf } from "./values/arrow.js";
import { fieldsIn, iterateRows, VALUE_OPTIONS, type ValueOptions, valuesOf } from "./values/output.js";

/** A unit of `estimatedSize`. */
export type SizeUnit = "b" | "kb" | "mb" | "gb" | "tb";

export function sizeIn(frame: FrameHandle, given: unknown): number {
  const power = ["b", "kb", "mb", "gb", "tb"].indexOf(String(bind("estimatedSize", "unit", [given]).unit ?? "b"));
  if (power < 0) throw wrongValue('The unit must be "b", "kb", "mb", "gb" or "tb".');
  return frame.bytes() / 1024 ** power;
}

/** The place that an index stands for, counted from the end if it is negative. */
export function placeOf(index: number, count: number, what: string, errorClass = "IndexError"): number {
  const place = index < 0 ? index + count : index;
  if (Number.isInteger(place) && place >= 0 && place < count) return place;
  throw wrongValue(`There is no ${what} ${index} among ${count}.`, errorClass);
}

/** The value of an expression that reads no columns. */
export function evaluate<T = unknown>(expr: ExprCore): Series<T> {
  return new classes.Series(
    run(node("select", [node("concat", [], { how: "vertical" }), tuple([expr.node])])),
  ) as Series<T>;
}

/** A named column of values of the JavaScript type `T`. */
export class SeriesCore<T = unknown> {
  #handle: FrameHandle;
  #field: Field | undefined;

  /** @internal */
  constructor(handle: FrameHandle) {
    this.#handle = handle;
  }

  /** @internal A frame of this one column. */
  get handle(): FrameHandle {
    return this.#handle;
  }

  get #described(): Field {
    this.#field ??= fieldsIn(this.#handle)[0];
    return this.#field;
  }

  /** The name, which is empty unless one was given. */
  get name(): string {
    return this.#described.name;
  }

  /** The type of the values. */
  get dtype(): DataType {
    return this.#described.dtype;
  }

  /** The number of values, nulls included. */
  get length(): number {
    return this.#handle.height;
  }

  /** The length, as an array of one. */
  get shape(): [number] {
    return [this.length];
  }

  /** @internal What an expression of this series gives. */
  apply<Result = T>(make: (column: Expr) => ExprCore): Series<Result> {
    const { node: expr } = make(expression(exactColumn(this.name)));
    return new classes.Series(run(node("select", [frameNode(this.#handle), tuple([expr])]))) as Series<Result>;
  }

  /** @internal Takes the other's name and values, for the methods that work in place. */
  replaceWith(other: SeriesCore<unknown>): this {
    [this.#handle, this.#field] = [other.handle, undefined];
    return this;
  }

  /** The same values under another name. */
  alias(name: string): Series<T> {
    if (typeof name !== "string") throw wrongType("A name must be a string.");
    return new classes.Series(this.#handle.column(0, name)) as Series<T>;
  }

  /** The same values under another name. */
  rename(name: string): Series<T> {
    return this.alias(name);
  }

  /** A series that shares the values, and does not see what is done to this one in place. */
  clone(): Series<T> {
    return new classes.Series(this.#handle) as Series<T>;
  }

  /** A series of this name and type, with `n` nulls. */
  clear(n?: number | { n?: number }): Series<T> {
    return this.toFrame().clear(n).toSeries() as Series<T>;
  }

  /** Adds the other's values, which must have the same type, to this very series. */
  append(other: SeriesCore<T>): this {
    const parts = [this.#handle, other.handle.column(0, this.name)].map(frameNode);
    return this.replaceWith(new classes.Series(run(node("concat", parts, { how: "vertical" }))));
  }

  /** As `append`, and leaves the values in one piece. */
  extend(other: SeriesCore<T>): this {
    guarded(() => this.append(other).handle.rechunk());
    return this;
  }

  /** The values as an array. */
  toList(options?: ValueOptions): T[] {
    return valuesOf(this.#handle, bind("toList", `; ${VALUE_OPTIONS}`, [options])) as T[];
  }

  /** nodejs-polars' name for `toList`. */
  toArray(options?: ValueOptions): T[] {
    return this.toList(options);
  }

  /** The value at this place, or with none given, the only value. */
  item(index?: number | null, options?: ValueOptions): T {
    if (index == null && this.length !== 1)
      throw wrongValue(`\`item\` needs an index, since the series has ${this.length} values.`);
    return valuesOf(this.#handle.slice(placeOf(index ?? 0, this.length, "value"), 1), options)[0] as T;
  }

  /** The value at this place. A negative one counts from the end. */
  get(index: number, options?: ValueOptions): T {
    return this.item(index, options);
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (const row of iterateRows(this.#handle, "array")) yield (row as T[])[0];
  }

  /** A frame of this one column. */
  toFrame(name?: string | null | { name?: string }): DataFrame {
    return new classes.DataFrame(
      this.#handle.column(0, bind<{ name?: string }>("toFrame", "name", [name]).name ?? undefined),
    );
  }

  /** An apache-arrow vector over the series' own buffers, which must not be written to. */
  toArrow(): Arrow.Vector {
    return tableOf(this.#handle).getChildAt(0) as Arrow.Vector;
  }

  /** A column of zeros and ones for each distinct value. */
  toDummies(options?: { separator?: string; dropFirst?: boolean; dropNulls?: boolean }): DataFrame {
    return this.toFrame().toDummies(undefined, options);
  }

  /** The count, mean, extremes and percentiles, as far as the type has them. */
  describe(
    percentiles?:
      | number
      | readonly number[]
      | null
      | { percentiles?: number | readonly number[] | null; interpolation?: Interpolation },
    interpolation?: Interpolation | { interpolation?: Interpolation },
  ): DataFrame {
    const options = bind<{ interpolation?: Interpolation }>("describe", "percentiles interpolation", [
      percentiles,
      interpolation,
    ]);
    return this.toFrame("value").describe(options).dropNulls("value");
  }

  /** Whether both have the same values. Nulls are equal unless `nullEqual` is false. */
  equals(
    other: SeriesCore<unknown>,
    options?: { checkDtypes?: boolean; checkNames?: boolean; nullEqual?: boolean },
  ): boolean {
    const {
      checkDtypes,
      checkNames,
      nullEqual = true,
    } = bind("equals", "; checkDtypes checkNames nullEqual", [options]);
    if (!(other instanceof SeriesCore)) throw wrongType("A series can equal only another.");
    if (this.length !== other.length || (checkNames && this.name !== other.name)) return false;
    if (!this.dtype.equals(other.dtype) && (checkDtypes || !areComparable(this.dtype, other.dtype))) return false;
    const same = (column: Expr) =>
      column
        .call(nullEqual ? "eqMissing" : "eq", [other])
        .call("eqMissing", [true])
        .call("sum");
    return this.apply(same).item() === this.length;
  }

  /** The bytes that the values take. */
  estimatedSize(unit?: SizeUnit | { unit?: SizeUnit }): number {
    return sizeIn(this.#handle, unit);
  }

  /** The number of pieces in which the values are held. */
  nChunks(): number {
    return this.#handle.chunkCounts()[0];
  }

  /** The shape, the name, the type and the first and last values. */
  toString(): string {
    return seriesText(this.#handle);
  }

  /** The values, for `JSON.stringify`. */
  toJSON(): T[] {
    return this.toList();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

function areComparable(left: DataType, right: DataType): boolean {
  const family = (dtype: DataType) =>
    dtype.isNumeric() ? "number" : /Categorical|Enum/.test(dtype.type) ? "String" : dtype.type;
  const [fields, others] = [left.fields, right.fields];
  if (fields && others) {
    return (
      fields.length === others.length &&
      fields.every(({ name, dtype }, place) => name === others[place].name && areComparable(dtype, others[place].dtype))
    );
  }
  if (left.type === "Datetime" && right.type === "Datetime") return left.timeZone === right.timeZone;
  if (left.inner && right.inner) return areComparable(left.inner, right.inner);
  return family(left) === family(right) || left.type === "Null" || right.type === "Null";
}
