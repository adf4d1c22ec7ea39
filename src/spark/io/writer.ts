import { AnalysisException } from "../../native/errors.js";
import type { ActionOptions } from "../../native/index.js";
import {
  isPlainObject,
  type Many,
  many,
  requireBoolean,
  requireInt,
  requireString,
  requireStrings,
  wrongType,
} from "../arguments.js";
import type { DataFrame } from "../frame/dataframe.js";
import { col } from "../functions/column.js";
import { refuseLater } from "../later.js";
import {
  type CsvWriteOptions,
  type JsonWriteOptions,
  OptionMap,
  type OptionValue,
  type SaveMode,
  type WriteOptions,
} from "./options.js";
import { type Destination, isWritable, writeToStream } from "./targets.js";

/** `df.write`: saves a frame to a folder of files, or to a table. A write that fails leaves the old output whole. */
export class DataFrameWriter {
  readonly #frame: DataFrame<unknown>;
  readonly #options = new OptionMap();
  #format: string | undefined;
  #mode: string | undefined;
  #partitionBy: string[] = [];
  /** The columns of `bucketBy`, `sortBy` and `clusterBy`. They only tune a cluster, so they are checked and no more. */
  readonly #layout = new Map<string, string[]>();

  /** @internal */
  constructor(frame: DataFrame<unknown>) {
    this.#frame = frame;
  }

  /** Sets the format for `save` and `saveAsTable`. The default is Parquet. */
  format(source: string): this {
    this.#format = requireString(source, "source");
    return this;
  }

  /** Sets what to do if the output exists: `error` (the default), `overwrite`, `append` or `ignore`. */
  mode(saveMode: SaveMode | null | undefined): this {
    if (saveMode != null) this.#mode = requireString(saveMode, "saveMode");
    return this;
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

  /** Makes a level of `column=value` folders for each of these columns. */
  partitionBy(...cols: Many<string>): this {
    this.#partitionBy = requireStrings(many(cols), "cols");
    return this;
  }

  /** For `saveAsTable`: asks for buckets by these columns. It changes no query's result, and no buckets are made. */
  bucketBy(numBuckets: number, col: string | readonly string[], ...cols: string[]): this {
    requireInt(numBuckets, "numBuckets");
    this.#layout.set("bucketBy", requireStrings([col, cols].flat(), "cols"));
    return this;
  }

  /** With `bucketBy`: asks for an order within each bucket. */
  sortBy(col: string | readonly string[], ...cols: string[]): this {
    this.#layout.set("sortBy", requireStrings([col, cols].flat(), "cols"));
    return this;
  }

  /** Asks for similar rows to be stored together. It changes no query's result, and the rows keep their order. */
  clusterBy(...cols: Many<string>): this {
    this.#layout.set("clusterBy", requireStrings(many(cols), "cols"));
    return this;
  }

  /** Writes files in the format that `format` set. */
  save(path?: Destination, options?: WriteOptions): Promise<void> {
    return this.#save(undefined, path, options);
  }

  /** Writes a folder of CSV files. They have no header unless the option says so. */
  csv(path: Destination, options?: CsvWriteOptions): Promise<void> {
    return this.#save("csv", path, options);
  }

  /** Writes a folder of JSON files, with an object on each line. */
  json(path: Destination, options?: JsonWriteOptions): Promise<void> {
    return this.#save("json", path, options);
  }

  /** Writes a folder of Parquet files. */
  parquet(path: Destination, options?: WriteOptions): Promise<void> {
    return this.#save("parquet", path, options);
  }

  /** Writes a folder of ORC files. */
  orc(path: Destination, options?: WriteOptions): Promise<void> {
    return this.#save("orc", path, options);
  }

  /** Writes a folder of XML files, with an element named by the option `rowTag` for each row. */
  xml(path: Destination, options?: WriteOptions): Promise<void> {
    return this.#save("xml", path, options);
  }

  /** Writes the frame's one string column as a folder of text files. */
  text(path: Destination, options?: WriteOptions): Promise<void> {
    return this.#save("text", path, options);
  }

  /** Creates a table of the rows or, as the mode says, adds to or replaces one. Columns are matched by name. */
  async saveAsTable(name: string, options?: WriteOptions): Promise<void> {
    const action = this.#take(undefined, options);
    await this.#frame.engine.run({ type: "saveAsTable", name: requireString(name, "name"), ...this.#output() }, action);
  }

  /** Adds the rows to a table, or replaces its rows. Columns are matched by position. */
  async insertInto(tableName: string, overwrite?: boolean, options?: ActionOptions): Promise<void> {
    this.#refuseBuckets("insertInto");
    if (this.#partitionBy.length > 0) {
      throw new AnalysisException(
        "PARTITION_BY_NOT_ALLOWED_WITH_INSERT_INTO",
        "`insertInto` follows the table's own partitions. Leave out `partitionBy`.",
      );
    }
    const replacing = requireBoolean(overwrite ?? this.#mode?.toLowerCase() === "overwrite", "overwrite");
    const { engine, plan } = this.#frame;
    await engine.run(
      { type: "insertInto", input: plan, name: requireString(tableName, "tableName"), overwrite: replacing },
      options,
    );
  }

  async #save(format: string | undefined, path: unknown, options: WriteOptions | undefined): Promise<void> {
    this.#refuseBuckets("save");
    const action = this.#take(format, options);
    const { engine } = this.#frame;
    const output = this.#output();
    if (!isWritable(path)) {
      return engine.run(
        { type: "write", path: path == null ? undefined : requireString(path, "path"), ...output },
        action,
      );
    }
    if (output.partitionBy.length > 0) {
      throw new AnalysisException(
        "INVALID_OPTION_VALUE",
        "A stream receives one file, so it cannot take `partitionBy`.",
      );
    }
    const oneFile = this.#options.snapshot({ singleFile: "true" });
    await writeToStream(engine, path, action, (location, watched) =>
      engine.run({ type: "write", path: location, ...output, options: oneFile }, watched),
    );
  }

  /** Applies the options of a final call, and gives back those that belong to the action. */
  #take(fixedFormat: string | undefined, given: WriteOptions | undefined): ActionOptions {
    if (given != null && !isPlainObject(given))
      throw wrongType("options", "an object", given, "A mode goes in as `{mode}`.");
    const { mode, format, partitionBy, signal, onProgress, ...options } = given ?? {};
    if (fixedFormat ?? format) this.format(fixedFormat ?? (format as string));
    if (partitionBy != null) this.partitionBy(requireStrings(partitionBy, "partitionBy"));
    this.mode(mode).#options.setAll(options);
    return { signal, onProgress };
  }

  #output() {
    if (this.#layout.has("sortBy") && !this.#layout.has("bucketBy")) {
      throw new AnalysisException(
        "SORT_BY_WITHOUT_BUCKETING",
        "`sortBy` needs `bucketBy`. To order the files' rows, sort the frame.",
      );
    }
    const columns = [...this.#layout.values()].flat();
    // A filter that keeps every row, so that the resolver refuses a column that does not exist.
    const frame = columns.reduce((checked, name) => checked.filter(col(name).isNull().or(true)), this.#frame);
    return {
      input: frame.plan,
      format: this.#format,
      mode: this.#mode,
      partitionBy: this.#partitionBy,
      options: this.#options.snapshot(),
    };
  }

  #refuseBuckets(method: string): void {
    if (!this.#layout.has("bucketBy")) return;
    throw new AnalysisException(
      "UNSUPPORTED_FEATURE.BUCKET_BY",
      `\`bucketBy\` goes with \`saveAsTable\`, not with \`${method}\`.`,
    );
  }
}

refuseLater(DataFrameWriter.prototype, "DataFrameWriter");
