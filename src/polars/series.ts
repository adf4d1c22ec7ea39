import { preview } from "../shared.js";
import { callable, classes } from "./classes.js";
import { type DataType, dtypeOf } from "./dtypes.js";
import { wrongType } from "./errors.js";
import { SeriesMethods } from "./expression/series.js";
import { bind } from "./parameters.js";
import { SeriesCore } from "./series-core.js";
import type { Widened } from "./typing.js";
import { castColumn, columnOf } from "./values/input.js";

/** One named column in memory. Its methods are eager, and give a new series unless they say otherwise. */
export type Series<T = unknown> = SeriesMethods<T>;

/** The options of `pl.Series`. */
export interface SeriesOptions {
  dtype?: DataType | null;
  /** With false, a value that does not fit the type becomes null instead of an error. */
  strict?: boolean;
  /** Turns NaN into null. */
  nanToNull?: boolean;
}

/** Makes a series, with or without `new`. */
export interface SeriesConstructor {
  <T>(name: string, values: Iterable<unknown>, dtype: DataType<T>, options?: SeriesOptions): Series<T | null>;
  <T>(values: Iterable<unknown>, dtype: DataType<T>, options?: SeriesOptions): Series<T | null>;
  <T>(name: string, values: Iterable<T>, options?: Omit<SeriesOptions, "dtype">): Series<Widened<T>>;
  <T>(values: readonly T[], options?: Omit<SeriesOptions, "dtype">): Series<Widened<T>>;
  (
    ...args: (
      | string
      | Iterable<unknown>
      | DataType
      | (SeriesOptions & { name?: string; values?: Iterable<unknown> })
      | null
      | undefined
    )[]
  ): Series;
  new (...args: (string | Iterable<unknown> | DataType | SeriesOptions | null | undefined)[]): Series;
  readonly prototype: Series;
}

function create(...args: unknown[]): Series {
  const [first] = args;
  const isUnnamed = typeof first === "object" && first !== null && Symbol.iterator in first;
  const given = bind<SeriesOptions & { name?: string | null; values?: unknown }>(
    "Series",
    "name values dtype; strict nanToNull",
    isUnnamed ? [undefined, ...args] : args,
  );
  const { name, strict = true } = given;
  const [values, dtype] = [given.values ?? [], given.dtype ? dtypeOf(given.dtype) : undefined];
  if (name != null && typeof name !== "string")
    throw wrongType(`The name of a series must be a string, not ${preview(name)}.`);
  if (typeof values !== "object" || !(Symbol.iterator in values))
    throw wrongType(`A series needs an array of values, not ${preview(values)}.`);
  const renamed = values instanceof SeriesCore && values.handle.column(0, name ?? undefined);
  const handle = renamed
    ? dtype
      ? castColumn(renamed, dtype, strict)
      : renamed
    : columnOf(name ?? "", values as Iterable<unknown>, dtype, strict);
  const series = new SeriesMethods(handle);
  return given.nanToNull && series.dtype.isFloat() ? series.apply((column) => column.fillNan(null)) : series;
}

classes.Series = SeriesMethods;

/** A series of these values. Whole numbers infer `Int64`, and a typed array keeps its own type. */
export const Series: SeriesConstructor = callable(SeriesMethods, "Series", create);
