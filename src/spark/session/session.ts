import { SparkRuntimeException } from "../../native/errors.js";
import type { ActionOptions, EngineSession } from "../../native/index.js";
import type { RelationKind } from "../../plan/index.js";
import type { ArrowInput } from "../../values/index.js";
import { invalidValue, requireInt, requireString } from "../arguments.js";
import { SparkContext } from "../callback/context.js";
import { sessions, UDFRegistration, UDTFRegistration } from "../callback/udf.js";
import { Catalog } from "../catalog.js";
import { DataFrame } from "../frame/dataframe.js";
import { DataFrameReader } from "../io/reader.js";
import { refuseLater } from "../later.js";
import { literal, longLiteral } from "../literal.js";
import type { PolarsFrame } from "../polars.js";
import type { RDD } from "../rdd.js";
import type { DataType } from "../types/data-type.js";
import type { DeclaredRow } from "../typing/ddl.js";
import type { Zipped } from "../typing/rows.js";
import type { AnyRow, Long } from "../typing/values.js";
import { Builder } from "./builder.js";
import { RuntimeConfig } from "./conf.js";
import { type CreateOptions, localFrame, type Unnamed } from "./local.js";
import { awaitable, isTemplate, type SqlArguments, type SqlResult, statement, templateStatement } from "./sql.js";
import { TableValuedFunction } from "./tvf.js";

let active: SparkSession | undefined;

/** The way in: makes frames from values, files and SQL. Get one from `SparkSession.builder.getOrCreate()`. */
export class SparkSession {
  /** The version of Spark whose behaviour is followed. */
  readonly version: string = "4.3.0";
  /** The session's settings. */
  readonly conf: RuntimeConfig;
  /** The session's databases, tables, views and functions. */
  readonly catalog: Catalog;
  /** The functions that give a table. */
  readonly tvf: TableValuedFunction = new TableValuedFunction(this);
  /** Names JavaScript functions for SQL. */
  readonly udf: UDFRegistration = new UDFRegistration(this);
  /** Names JavaScript table functions for SQL. */
  readonly udtf: UDTFRegistration = new UDTFRegistration(this);
  /** Makes RDDs. */
  readonly sparkContext: SparkContext = new SparkContext(this);
  /** @internal */
  readonly engine: EngineSession;
  /** For each plan of `sql`, whether its text was a command. */
  readonly #statements = new WeakMap<object, Promise<boolean>>();

  /** @internal */
  constructor(engine: EngineSession, mayBeActive = true) {
    this.engine = engine;
    this.conf = new RuntimeConfig(engine);
    this.catalog = new Catalog(this);
    if (mayBeActive) active = SparkSession.getActiveSession() ?? this;
  }

  /** Gathers settings, then gives a session. */
  static get builder(): Builder {
    return new Builder();
  }

  /** The session that `getOrCreate` would give, or null if there is none yet. */
  static getActiveSession(): SparkSession | null {
    return active && !active.engine.stopped ? active : null;
  }

  /** The active session. It is an error if there is none. */
  static active(): SparkSession {
    const session = SparkSession.getActiveSession();
    if (session) return session;
    throw new SparkRuntimeException(
      "NO_ACTIVE_OR_DEFAULT_SESSION",
      "There is no session. Get one from SparkSession.builder.getOrCreate().",
    );
  }

  /** Reads files and tables. */
  get read(): DataFrameReader {
    return new DataFrameReader(this);
  }

  /** A frame of values or of Arrow data, with the types that a schema declares. */
  createDataFrame<const Schema extends string | DataType>(
    data: Iterable<unknown> | RDD<unknown> | ArrowInput | PolarsFrame<unknown>,
    schema: Schema,
    options?: CreateOptions,
  ): DataFrame<DeclaredRow<Schema>>;
  /** A frame of an Arrow table or of Arrow batches, with their own names or with these. */
  createDataFrame<Row = AnyRow>(
    data: ArrowInput,
    schema?: readonly string[] | null,
    options?: CreateOptions,
  ): DataFrame<Row>;
  /** A frame that shares a Polars frame's memory. Unsigned integers widen, and times count microseconds. */
  createDataFrame<Row>(data: PolarsFrame<Row>): DataFrame<Row>;
  /** A frame of objects or arrays, with types inferred from every row. */
  createDataFrame<R>(data: Iterable<R> | RDD<R>, schema?: null, options?: CreateOptions): DataFrame<Unnamed<R>>;
  /** A frame of arrays, with these names and with types inferred from every row. */
  createDataFrame<R extends readonly unknown[] | [], const Names extends readonly string[]>(
    data: Iterable<R> | RDD<R>,
    schema: Names,
    options?: CreateOptions,
  ): DataFrame<Zipped<R, Names>>;
  /** A frame of any rows, with a schema of any kind. */
  createDataFrame(
    data: Iterable<unknown> | RDD<unknown> | ArrowInput | PolarsFrame<unknown>,
    schema?: string | DataType | readonly string[] | null,
    options?: CreateOptions,
  ): DataFrame;
  createDataFrame(data: unknown, schema?: unknown, options?: CreateOptions): DataFrame<unknown> {
    return localFrame(this, data, schema, options);
  }

  /** A frame with these columns and no rows. */
  emptyDataFrame<const Schema extends string | DataType>(schema: Schema): DataFrame<DeclaredRow<Schema>> {
    return this.createDataFrame([], schema);
  }

  /** The longs from `start` up to but not including `end`, as the column `id`. With one argument, from 0. */
  range(
    start: number | bigint,
    end?: number | bigint,
    step?: number | bigint,
    numPartitions?: number,
  ): DataFrame<{ id: Long }> {
    const [from, to] = end == null ? [0, start] : [start, end];
    const args = [longLiteral(from, "start"), longLiteral(to, "end"), longLiteral(step ?? 1, "step")];
    if (numPartitions != null) args.push(literal(requireInt(numPartitions, "numPartitions")));
    return this.frame({ kind: "tableFunction", call: { name: "range", args } });
  }

  /** A SQL statement, over the views as they are now. A command starts at once, and awaiting the result waits for it. */
  sql<Row = AnyRow>(sqlQuery: string, args?: SqlArguments | null, options?: ActionOptions): SqlResult<Row>;
  /** As a tag: a value in `${…}` is bound as a parameter, and a frame as a table. */
  sql<Row = AnyRow>(strings: TemplateStringsArray, ...values: unknown[]): SqlResult<Row>;
  sql(query: unknown, ...rest: unknown[]): SqlResult {
    const tagged = isTemplate(query);
    const frame = this.frame(tagged ? templateStatement(query, rest) : statement(query, rest[0]));
    const done = this.engine.sql(frame.plan, tagged ? undefined : (rest[1] as ActionOptions | undefined));
    this.#statements.set(frame.plan, done);
    return awaitable(frame, () => done.then(() => this.frame(frame.plan)));
  }

  /** A table or a view, as it is now. */
  table<Row = AnyRow>(tableName: string): DataFrame<Row> {
    return this.read.table(tableName);
  }

  /** A session with its own settings and temporary views. It shares this one's tables and cache, and stops with it. */
  newSession(): SparkSession {
    return new SparkSession(this.engine.newSession());
  }

  /** Tags the actions that start from now on, for `interruptTag`. */
  addTag(tag: string): void {
    if (requireString(tag, "tag") === "" || tag.includes(","))
      throw invalidValue("VALUE_NOT_ALLOWED", "A tag cannot be empty or hold a comma.");
    this.engine.tags.add(tag);
  }

  /** Undoes `addTag`. */
  removeTag(tag: string): void {
    this.engine.tags.delete(tag);
  }

  /** The tags that new actions get. */
  getTags(): Set<string> {
    return new Set(this.engine.tags);
  }

  /** Removes every tag. */
  clearTags(): void {
    this.engine.tags.clear();
  }

  /** Stops the session's running actions, which reject. To stop a single one, give it a `signal`. */
  interruptAll(): void {
    this.engine.interrupt();
  }

  /** Stops the running actions that have this tag. */
  interruptTag(tag: string): void {
    this.engine.interrupt(requireString(tag, "tag"));
  }

  /** Lets the commands so far finish, stops running queries, and frees the cache. A script may also just end. */
  stop(): Promise<void> {
    return this.engine.stop();
  }

  /** Calls `stop` at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  /** @internal */
  frame<S = AnyRow>(node: RelationKind): DataFrame<S> {
    return new DataFrame(this, node);
  }

  /** @internal */
  async isCommand(plan: object): Promise<boolean> {
    return (await this.#statements.get(plan)) ?? false;
  }
}

refuseLater(SparkSession.prototype, "SparkSession");
sessions.active = SparkSession.active;
