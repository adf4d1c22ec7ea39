import type { RecordBatch } from "apache-arrow";
import type { ActionOptions } from "../../native/index.js";
import type { ValueOptions } from "../../values/index.js";
import { refuseOptions } from "../arguments.js";
import type { DataFrame } from "../frame/dataframe.js";
import { type DataType, requireType } from "../types/data-type.js";
import type { DeclaredRow } from "../typing/ddl.js";
import type { Collected } from "../typing/values.js";
import { batchesOf, type Tabular, tabularEncoder } from "./arrow.js";
import type { Open } from "./feed.js";
import { UserFunction } from "./function.js";
import { requireSchema } from "./groups.js";
import { forEach, forEachPartition, reduce } from "./perform.js";
import { rowsOf } from "./read.js";
import { frameOfRows, sourceFrame } from "./source.js";
import { flatMapped, itemwise, type Partition, partitionwise } from "./stages.js";
import type { AcceptedRow, Awaitable, ResultRow, Yields } from "./typing.js";
import { type FunctionOptions, functionOptions } from "./udf.js";

/** The options of an action that calls a function with rows. */
export interface VisitOptions extends ValueOptions, ActionOptions {}

/** The options of `foreach`. */
export interface ForeachOptions extends VisitOptions {
  /** How many calls of an async function may be pending at once. The default is 1. */
  concurrency?: number | undefined;
}

type Schema = string | DataType;
type Declared<Spec> = AcceptedRow<DeclaredRow<NoInfer<Spec>>>;

/** The methods of a DataFrame that call JavaScript functions with its rows. */
export class Mapping {
  /** A frame of what the function gives for each row, with the types that the schema declares. */
  map<S, const Spec extends Schema, const O extends FunctionOptions = object>(
    this: DataFrame<S>,
    func: (row: Collected<S, O>) => Awaitable<Declared<Spec>>,
    schema: Spec,
    options?: O,
  ): DataFrame<DeclaredRow<Spec>>;
  /** With no schema, the results are computed once and kept, and their types are inferred from all of them. */
  map<S, R, const O extends FunctionOptions = object>(
    this: DataFrame<S>,
    func: (row: Collected<S, O>) => Awaitable<R>,
    schema?: null,
    options?: O,
  ): DataFrame<ResultRow<R>>;
  map(this: DataFrame, func: unknown, schema?: unknown, options?: FunctionOptions): DataFrame<unknown> {
    return mapped(this, "map", itemwise, [func, schema, options]);
  }

  /** As `map`, where the function yields or returns any number of rows for each row. */
  flatMap<S, const Spec extends Schema, const O extends FunctionOptions = object>(
    this: DataFrame<S>,
    func: (row: Collected<S, O>) => Yields<Declared<Spec>>,
    schema: Spec,
    options?: O,
  ): DataFrame<DeclaredRow<Spec>>;
  /** With no schema, the results are computed once and kept, and their types are inferred from all of them. */
  flatMap<S, R, const O extends FunctionOptions = object>(
    this: DataFrame<S>,
    func: (row: Collected<S, O>) => Yields<R>,
    schema?: null,
    options?: O,
  ): DataFrame<ResultRow<R>>;
  flatMap(this: DataFrame, func: unknown, schema?: unknown, options?: FunctionOptions): DataFrame<unknown> {
    return mapped(this, "flatMap", flatMapped, [func, schema, options]);
  }

  /** Calls the function with each partition's rows. A generator passes any number through in bounded memory. */
  mapPartitions<S, const Spec extends Schema, const O extends ValueOptions = object>(
    this: DataFrame<S>,
    func: (rows: Partition<Collected<S, O>>) => Yields<Declared<Spec>>,
    schema: Spec,
    options?: O,
  ): DataFrame<DeclaredRow<Spec>>;
  /** With no schema, the results are computed once and kept, and their types are inferred from all of them. */
  mapPartitions<S, R, const O extends ValueOptions = object>(
    this: DataFrame<S>,
    func: (rows: Partition<Collected<S, O>>) => Yields<R>,
    schema?: null,
    options?: O,
  ): DataFrame<ResultRow<R>>;
  mapPartitions(this: DataFrame, func: unknown, schema?: unknown, options?: FunctionOptions): DataFrame<unknown> {
    if (options?.concurrency !== undefined) refuseOptions({ concurrency: true }, "mapPartitions");
    return mapped(this, "mapPartitions", partitionwise, [func, schema, options]);
  }

  /** Calls the function with each partition's Arrow batches. It yields batches of the schema's columns. */
  mapInArrow<const Spec extends Schema>(
    this: DataFrame<unknown>,
    func: (batches: Partition<RecordBatch>) => Yields<Tabular>,
    schema: Spec,
  ): DataFrame<DeclaredRow<Spec>> {
    const user = new UserFunction(func, "mapInArrow");
    const fields = requireSchema(schema);
    const results = partitionwise(batchesOf(this), user, { most: 1 });
    return sourceFrame(this.sparkSession, user.name, fields, results, {
      encode: tabularEncoder(user, fields),
      most: 1,
    });
  }

  /** Combines the rows into one, from the first to the last. It is an error if there is none. */
  async reduce<S, const O extends VisitOptions = ActionOptions>(
    this: DataFrame<S>,
    func: (left: Collected<S, O>, right: Collected<S, O>) => Collected<S, O>,
    options?: O,
  ): Promise<Collected<S, O>> {
    return reduce(
      this.engine,
      rowsOf<Collected<S, O>>(this, valuesOf(options)),
      new UserFunction(func, "reduce"),
      options,
    );
  }

  /** Calls the function with each row in order, and waits for each promise that it gives. */
  async foreach<S, const O extends ForeachOptions = ActionOptions>(
    this: DataFrame<S>,
    f: (row: Collected<S, O>) => unknown,
    options?: O,
  ): Promise<void> {
    const user = new UserFunction(f, "foreach", options?.concurrency);
    return forEach(this.engine, rowsOf(this, valuesOf(options)), user, options);
  }

  /** Calls the function with each partition's rows, one partition after the other. */
  async foreachPartition<S, const O extends VisitOptions = ActionOptions>(
    this: DataFrame<S>,
    f: (rows: Partition<Collected<S, O>>) => unknown,
    options?: O,
  ): Promise<void> {
    return forEachPartition(
      this.engine,
      rowsOf(this, valuesOf(options)),
      new UserFunction(f, "foreachPartition"),
      options,
    );
  }
}

function valuesOf({ long, decimal, timestamp }: ValueOptions = {}): ValueOptions {
  return { long, decimal, timestamp };
}

function mapped(
  frame: DataFrame,
  method: string,
  stage: (open: Open<unknown>, user: UserFunction) => Open<unknown>,
  [func, schema, options]: [unknown, unknown, FunctionOptions | undefined],
): DataFrame<unknown> {
  const [concurrency, values] = functionOptions(options, method);
  const maker = new UserFunction(func, method, concurrency);
  const type = schema == null ? undefined : requireType(schema, "schema").toPlan();
  return frameOfRows(frame.sparkSession, stage(rowsOf(frame, values), maker), { schema: type, maker });
}
