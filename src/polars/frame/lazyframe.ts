import type { ActionOptions } from "../../native/action.js";
import { addSpellings, callable, classes } from "../classes.js";
import type { FormatOptions } from "../config.js";
import { type Field, Schema, type SchemaLike } from "../dtypes.js";
import { blaming } from "../errors.js";
import {
  type CsvWriteOptions,
  type Format,
  type IpcWriteOptions,
  type NdjsonWriteOptions,
  type ParquetWriteOptions,
  type Path,
  pathOf,
  sinkPlan,
} from "../io/write.js";
import { refuseLater } from "../later.js";
import { collect, type FrameHandle, frameNode, run } from "../native.js";
import { type Node, node } from "../node.js";
import { bind } from "../parameters.js";
import type { AnyRow } from "../typing.js";
import { fieldsIn } from "../values/output.js";
import { emptyFrame, frameOf } from "./construct.js";
import { planOf } from "./core.js";
import type { DataFrame, FrameConstructor } from "./dataframe.js";
import { Summaries } from "./summaries.js";

/** The options of `collect`. There is one engine, which streams wherever it can, whichever is named. */
export interface CollectOptions extends ActionOptions {
  engine?: "auto" | "in-memory" | "streaming";
}

/** What every sink takes besides its format's options. Rows are always written in order. */
export interface SinkOptions extends CollectOptions {
  maintainOrder?: boolean;
  /** Makes the file's folder if it is missing. */
  mkdir?: boolean;
}

const COLLECT = "engine signal onProgress";

/** A query, which runs when it is collected or written. `Row` is the type of a row, where it is known. */
export class DeferredFrame<Row = AnyRow> extends Summaries {
  declare readonly "~row": Row;
  declare readonly "~lazy": true;
  readonly #plan: Node;

  /** @internal */
  constructor(plan: Node) {
    super();
    this.#plan = plan;
  }

  /** @internal */
  get plan(): Node {
    return this.#plan;
  }

  /** @internal */
  get fields(): readonly Field[] {
    return fieldsIn(run(node("schema", [this.#plan])));
  }

  /** @internal */
  derive(plan: Node): this {
    return new DeferredFrame(plan) as this;
  }

  /** Runs the query on the engine's threads. Only its JavaScript functions run on this one. */
  async collect(options?: CollectOptions): Promise<DataFrame<Row>> {
    return new classes.DataFrame(
      await collect(this.#plan, bind<CollectOptions>("collect", `; ${COLLECT}`, [options])),
    ) as DataFrame<Row>;
  }

  /** The same as `collect`. */
  declare collectAsync: DeferredFrame<Row>["collect"];

  /** Runs the query, and blocks until it is done. */
  collectSync(options?: Pick<CollectOptions, "engine">): DataFrame<Row> {
    bind("collectSync", "; engine", [options]);
    return new classes.DataFrame(run(this.#plan)) as DataFrame<Row>;
  }

  /** Each column's type, by its name, without computing any rows. */
  async collectSchema(options?: ActionOptions): Promise<Schema> {
    return Schema(fieldsIn(await collect(node("schema", [this.#plan]), options)));
  }

  /** The same query. */
  clone(): this {
    return this.derive(this.#plan);
  }

  /** Computes the rows once where one query uses this frame in several places. */
  cache(): this {
    return this.step("cache");
  }

  /** The first row. */
  first(): this {
    return this.head(1);
  }

  /** The last row. */
  last(): this {
    return this.tail(1);
  }

  /** What the function makes of all the rows at once. It must keep the schema, or give the one that is declared. */
  mapBatches(
    map: (rows: DataFrame<Row>) => DataFrame<unknown>,
    options?: { schema?: SchemaLike | null; validateOutputSchema?: boolean },
  ): LazyFrame {
    const signature = "; schema validateOutputSchema predicatePushdown projectionPushdown slicePushdown streamable";
    const { schema, validateOutputSchema } = bind<NonNullable<typeof options>>("mapBatches", signature, [options]);
    const callback = (input: FrameHandle) => run(planOf(map(new classes.DataFrame(input) as DataFrame<Row>)));
    return new DeferredFrame({
      op: "mapFrame",
      args: schema ? [this.#plan, emptyFrame(schema)] : [this.#plan],
      options: { validateOutputSchema },
      callback: blaming(map, callback),
    });
  }

  /** Prints the rows when the query passes this step, in place of the `{}` of the text. */
  inspect(fmt = "{}"): this {
    return this.mapBatches((rows) => {
      console.log(fmt.replace("{}", () => String(rows)));
      return rows;
    }) as this;
  }

  /** What the function makes of this frame and its schema. */
  pipeWithSchema<Result>(transform: (frame: this, schema: Schema) => Result): Result {
    return transform(this, this.schema);
  }

  /** Computes the first `limit` rows, blocking meanwhile, and prints them in the box. */
  show(limit?: number | null | (FormatOptions & { limit?: number | null }), options?: FormatOptions): void {
    (limit === undefined || typeof limit === "number" ? this.head(limit) : this)
      .collectSync()
      .show(typeof limit === "number" ? null : limit, options);
  }

  async #sink(method: string, format: Format, path: Path, options: unknown): Promise<void> {
    await collect(...sinkPlan(method, format, this.#plan, [pathOf(path), options], `maintainOrder ${COLLECT}`));
  }

  /** Streams the rows into a CSV file, which appears only when it is whole. */
  sinkCsv(path: Path, options?: CsvWriteOptions & SinkOptions): Promise<void> {
    return this.#sink("sinkCsv", "csv", path, options);
  }

  /** Streams the rows into a file with an object of JSON on each line. */
  sinkNdjson(path: Path, options?: NdjsonWriteOptions & SinkOptions): Promise<void> {
    return this.#sink("sinkNdjson", "ndjson", path, options);
  }

  /** Streams the rows into a Parquet file. */
  sinkParquet(path: Path, options?: ParquetWriteOptions & SinkOptions): Promise<void> {
    return this.#sink("sinkParquet", "parquet", path, options);
  }

  /** Streams the rows into an Arrow IPC file. */
  sinkIpc(path: Path, options?: IpcWriteOptions & SinkOptions): Promise<void> {
    return this.#sink("sinkIpc", "ipc", path, options);
  }

  /** nodejs-polars' name for `sinkCsv`. */
  declare sinkCSV: DeferredFrame["sinkCsv"];
  /** nodejs-polars' name for `sinkNdjson`. */
  declare sinkNdJson: DeferredFrame["sinkNdjson"];

  /** The steps of the query, from the last to the first. */
  override toString(): string {
    const steps = [];
    for (let step: Node | undefined = this.#plan; step; step = step.args[0]) steps.push(step.op);
    return `LazyFrame(${steps.join(" ← ")})`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

/** A query, which runs when it is collected or written. `Row` is the type of a row, where it is known. */
export type LazyFrame<Row = AnyRow> = DeferredFrame<Row>;

classes.LazyFrame = DeferredFrame;
addSpellings(DeferredFrame.prototype, { collectAsync: "collect", sinkCSV: "sinkCsv", sinkNdJson: "sinkNdjson" });
refuseLater(
  DeferredFrame.prototype,
  "LazyFrame",
  "collectBatches() execute() explain() remote() serialize() showGraph() sinkBatches() " +
    "sinkDelta() sinkIceberg() sql()",
);

/** A lazy frame of whatever `pl.DataFrame` takes. */
export const LazyFrame: FrameConstructor<LazyFrame> = callable(
  DeferredFrame,
  "LazyFrame",
  (...args) => new DeferredFrame(frameNode(frameOf("LazyFrame", args))),
);
