import type { RecordBatch, Table } from "apache-arrow";
import { type ActionOptions, newSlot } from "../../native/index.js";
import { collectRows, iterateRows, type RowOptions, toArrow, toArrowBatches } from "../../values/index.js";
import { type Many, many, requireInt, requireSome, requireString } from "../arguments.js";
import { type Column, reference, requireColumn } from "../column.js";
import { callOf, literal } from "../literal.js";
import { Observation } from "../observation.js";
import { type PolarsFrame, toPolars } from "../polars.js";
import { RDD } from "../rdd.js";
import type { Collected } from "../typing/values.js";
import type { DataFrame } from "./dataframe.js";

/** The methods of a DataFrame that run it and give its rows. */
export class Actions {
  /** All the rows, as plain objects. The options say how longs, decimals and timestamps come out. */
  collect<S, const O extends RowOptions = ActionOptions>(this: DataFrame<S>, options?: O): Promise<Collected<S, O>[]> {
    return collectRows(this.engine, this.plan, options) as Promise<never>;
  }

  /** The first `num` rows. */
  async take<S, const O extends RowOptions = ActionOptions>(
    this: DataFrame<S>,
    num: number,
    options?: O,
  ): Promise<Collected<S, O>[]> {
    return this.limit(num).collect(options);
  }

  /** The last `num` rows. */
  async tail<S, const O extends RowOptions = ActionOptions>(
    this: DataFrame<S>,
    num: number,
    options?: O,
  ): Promise<Collected<S, O>[]> {
    return this.derive<S>({ kind: "tail", input: this.plan, count: literal(requireInt(num, "num")) }).collect(options);
  }

  /** The first row, or null if there is none. */
  async first<S, const O extends RowOptions = ActionOptions>(
    this: DataFrame<S>,
    options?: O,
  ): Promise<Collected<S, O> | null> {
    return (await this.take(1, options))[0] ?? null;
  }

  /** The first `n` rows. */
  head<S, const O extends RowOptions = ActionOptions>(
    this: DataFrame<S>,
    n: number,
    options?: O,
  ): Promise<Collected<S, O>[]>;
  /** The first row, or null if there is none. */
  head<S, const O extends RowOptions = ActionOptions>(this: DataFrame<S>, options?: O): Promise<Collected<S, O> | null>;
  head(this: DataFrame, n?: number | RowOptions, options?: RowOptions): Promise<unknown> {
    return n === undefined || typeof n === "object" ? this.first(n ?? options) : this.take(n, options);
  }

  /** The rows one at a time, for `for await`. Memory stays bounded, and leaving the loop stops the query. */
  toLocalIterator<S, const O extends RowOptions = ActionOptions>(
    this: DataFrame<S>,
    options?: O,
  ): AsyncIterableIterator<Collected<S, O>>;
  /** `toLocalIterator`, with PySpark's parameter. The engine always works a little ahead. */
  toLocalIterator<S, const O extends RowOptions = ActionOptions>(
    this: DataFrame<S>,
    prefetchPartitions: boolean | undefined,
    options?: O,
  ): AsyncIterableIterator<Collected<S, O>>;
  toLocalIterator(this: DataFrame, first?: boolean | RowOptions, options?: RowOptions): AsyncIterableIterator<unknown> {
    return iterateRows(this.engine, this.plan, typeof first === "object" ? first : options);
  }

  /** The number of rows. */
  async count(this: DataFrame<unknown>, options?: ActionOptions): Promise<number> {
    const [row] = await this.groupBy()
      .count()
      .collect({ ...options, rows: "object", long: "number" });
    return row.count;
  }

  /** Whether there is no row. It reads no further than the first. */
  async isEmpty(this: DataFrame<unknown>, options?: ActionOptions): Promise<boolean> {
    return (await this.select().limit(1).count(options)) === 0;
  }

  /** All the rows as an apache-arrow `Table` over the engine's own buffers, which must not be written to. */
  toArrow(this: DataFrame<unknown>, options?: ActionOptions): Promise<Table> {
    return toArrow(this.engine, this.plan, options);
  }

  /** All the rows as a frame of `flintframe/polars`, over the engine's own buffers. */
  toPolars<S>(this: DataFrame<S>, options?: ActionOptions): Promise<PolarsFrame<Collected<S>>> {
    return toPolars(this.engine, this.plan, options) as Promise<PolarsFrame<Collected<S>>>;
  }

  /** The rows as apache-arrow batches, for `for await`. Memory stays bounded, and leaving the loop stops the query. */
  toArrowBatches(this: DataFrame<unknown>, options?: ActionOptions): AsyncIterableIterator<RecordBatch> {
    return toArrowBatches(this.engine, this.plan, options);
  }

  /** Each row as JSON text. */
  toJSON(this: DataFrame<unknown>): RDD<string> {
    const value = callOf("to_json", [callOf("struct", [reference("*")])]);
    return RDD.ofStrings(
      this.derive({ kind: "project", input: this.plan, columns: [{ kind: "alias", value, names: ["value"] }] }),
    );
  }

  /** The same rows. The first action on them also computes these aggregates, for `observation.get`. */
  observe<S>(this: DataFrame<S>, observation: Observation | string, ...exprs: Many<Column>): DataFrame<S> {
    const metrics = requireSome(many(exprs), "exprs").map((expr) => requireColumn(expr, "Each of `exprs`").expr);
    const slot = newSlot();
    const name =
      observation instanceof Observation
        ? observation.attach(this.engine, slot)
        : requireString(observation, "observation");
    return this.derive({ kind: "observe", input: this.plan, name, metrics, slot });
  }
}
