import type { ActionOptions } from "../native/index.js";
import type { DataFrame } from "./frame/dataframe.js";
import { refuseLater } from "./later.js";

/** A collection of values that is computed when an action asks for it, as `toJSON()` gives it. */
export class RDD<T> {
  // Private, or `JSON.stringify(df)` would go from frame to RDD to frame without end.
  readonly #frame: DataFrame;

  /** @internal */
  constructor(frame: DataFrame) {
    this.#frame = frame;
  }

  /** The values, as the column `value`. @internal */
  get frame(): DataFrame {
    return this.#frame;
  }

  /** All the values. */
  async collect(options?: ActionOptions): Promise<T[]> {
    return (await this.frame.collect(options)).map((row) => row.value as T);
  }

  /** The first `num` values. */
  async take(num: number, options?: ActionOptions): Promise<T[]> {
    return new RDD<T>(this.frame.limit(num)).collect(options);
  }

  /** The first value, or null if there is none. */
  async first(options?: ActionOptions): Promise<T | null> {
    return (await this.take(1, options))[0] ?? null;
  }

  /** The number of values. */
  count(options?: ActionOptions): Promise<number> {
    return this.frame.count(options);
  }
}

refuseLater(RDD.prototype, "RDD");
