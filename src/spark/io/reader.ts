import { AnalysisException } from "../../native/errors.js";
import { newSlot } from "../../native/index.js";
import type { Slot, TypeSpec } from "../../plan/index.js";
import { isPlainObject, type Many, requireString, splitOptions, wrongType } from "../arguments.js";
import { FrameCore } from "../frame/core.js";
import type { DataFrame } from "../frame/dataframe.js";
import { refuseLater } from "../later.js";
import { RDD } from "../rdd.js";
import type { SparkSession } from "../session/session.js";
import { type DataType, typeSpec } from "../types/data-type.js";
import type { ReadRow } from "../typing/ddl.js";
import type { AnyRow } from "../typing/values.js";
import {
  type AutoReadOptions,
  type CsvReadOptions,
  type JsonReadOptions,
  OptionMap,
  type OptionValue,
  type ReadOptions,
} from "./options.js";
import { type FileContent, type Input, locate, type Paths } from "./sources.js";

export type { Paths };

/** Paths, or strings to parse in place of a file's lines. */
export type TextSource = Paths | DataFrame<unknown> | RDD<string>;

/** The row type that is given as a type argument, else that of the `schema` option, else the reader's own. */
type Loaded<S, Row, Schema> = [Row] extends [never] ? ([Schema] extends [never] ? S : ReadRow<Schema>) : Row;

type With<Options, Schema> = Options & {
  readonly schema?: Schema | Exclude<ReadOptions["schema"], [Schema] extends [never] ? never : unknown>;
};

/** A plan names its bytes and streams only by their locations, so its slot keeps them alive. */
const keptInputs = new WeakMap<Slot, Input[]>();

/**
 * `spark.read`: makes frames from files and tables. Nothing is read until an action needs it. A type argument, as in
 * `read.csv<Flight>(path)`, declares the row type, and is not checked against the file.
 */
export class DataFrameReader<S = AnyRow> {
  readonly #session: SparkSession;
  readonly #options = new OptionMap();
  #format: string | undefined;
  #schema: TypeSpec | undefined;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** Sets the format for `load`. The default is Parquet. */
  format(source: string): this {
    this.#format = requireString(source, "source");
    return this;
  }

  /** Sets the columns, as DDL text or a `StructType`, in place of inferring them. */
  schema<const Schema extends string | DataType>(schema: Schema): DataFrameReader<ReadRow<Schema>> {
    this.#schema = typeSpec(schema, "schema");
    return this as DataFrameReader<never>;
  }

  /** Sets one option of the format. */
  option(key: string, value: OptionValue): this {
    this.#options.set(key, value);
    return this;
  }

  /** Sets several options of the format. */
  options(options: Readonly<Record<string, OptionValue>>): this {
    this.#options.setAll(options);
    return this;
  }

  /** Reads files in the format that `format` set. */
  load<Row = never, const Schema extends string | DataType = never>(
    path?: Paths,
    options?: With<ReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>> {
    return this.#read(undefined, path ?? [], options);
  }

  /**
   * Reads files of any format, and detects their compression, encoding, dialect, header and types. A column gets a
   * type only if every value fits it unchanged, and the columns of several files are matched by name.
   */
  auto<Row = never, const Schema extends string | DataType = never>(
    source: Paths,
    options?: With<AutoReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>> {
    return this.#read("auto", source, options);
  }

  /** Reads CSV. Without `header` and `inferSchema`, the columns are `_c0`, `_c1`, … and all strings. */
  csv<Row = never, const Schema extends string | DataType = never>(
    path: TextSource,
    options?: With<CsvReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>> {
    return this.#read("csv", path, options);
  }

  /** Reads JSON, by default an object on each line. Inferred columns are in alphabetical order. */
  json<Row = never, const Schema extends string | DataType = never>(
    path: TextSource,
    options?: With<JsonReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>> {
    return this.#read("json", path, options);
  }

  /** Reads XML, with a row for each element that the option `rowTag` names. */
  xml<Row = never, const Schema extends string | DataType = never>(
    path: TextSource,
    options?: With<ReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>> {
    return this.#read("xml", path, options);
  }

  /** Reads ORC files. */
  orc<Row = never, const Schema extends string | DataType = never>(
    path: Paths,
    options?: With<ReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>> {
    return this.#read("orc", path, options);
  }

  /** Reads Parquet files. */
  parquet<Row = never, const Schema extends string | DataType = never>(
    path: Paths,
    options?: With<ReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>>;
  /** Reads Parquet files from several paths. */
  parquet<Row = never>(
    ...paths: Many<string | FileContent> | [...(string | FileContent)[], ReadOptions]
  ): DataFrame<Loaded<S, Row, never>>;
  parquet(...args: readonly unknown[]): DataFrame<unknown> {
    // An iterable may be a plain object, and is no options then.
    const [paths, options] = Symbol.asyncIterator in Object(args.at(-1)) ? [args, {}] : splitOptions(args);
    return this.#read("parquet", paths, options);
  }

  /** Reads text into the column `value`: a row for each line or, with `wholetext`, for each file. */
  text<Row = never, const Schema extends string | DataType = never>(
    paths: Paths,
    options?: With<ReadOptions, Schema>,
  ): DataFrame<Loaded<S, Row, Schema>> {
    return this.#read("text", paths, options);
  }

  /** A table or a view, as it is now. */
  table<Row = AnyRow>(tableName: string): DataFrame<Row> {
    const name = requireString(tableName, "tableName");
    return this.#session.frame({
      kind: "table",
      name,
      options: this.#options.snapshot(),
      slot: this.#session.engine.pin(name),
    });
  }

  #read<Row>(fixedFormat: string | undefined, source: unknown, given: ReadOptions | undefined): DataFrame<Row> {
    if (given != null && !isPlainObject(given))
      throw wrongType("options", "an object", given, "A schema goes in as `{schema}`.");
    const { schema, format, ...options } = given ?? {};
    if (schema != null) this.schema(schema);
    if (fixedFormat ?? format) this.format(fixedFormat ?? (format as string));
    this.#options.setAll(options);
    const common = { schema: this.#schema, options: this.#options.snapshot(), slot: newSlot() };
    const strings = source instanceof RDD ? source.frame : source;
    if (strings instanceof FrameCore && fixedFormat) {
      return this.#session.frame({ kind: "parse", input: strings.plan, format: fixedFormat, ...common });
    }
    const inputs = locate(this.#session.engine, source);
    if (inputs.length > 0 && this.#options.has("path")) {
      throw new AnalysisException(
        "PATH_OPTION_NOT_SET_CORRECTLY_WHEN_READING",
        "A path is given both as an argument and as the option `path`. Keep one.",
      );
    }
    keptInputs.set(common.slot, inputs);
    return this.#session.frame({
      kind: "read",
      format: this.#format,
      paths: inputs.map((input) => input.location),
      ...common,
    });
  }
}

refuseLater(DataFrameReader.prototype, "DataFrameReader");
