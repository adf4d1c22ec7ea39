// The options of readers and writers. The engine knows what each means; the names here are for the editor to offer.

import type { ActionOptions } from "../../native/index.js";
import { optionText, requireEntries, requireString } from "../arguments.js";
import type { DataType } from "../types/data-type.js";

/** The value of an option. Null and undefined leave it at its default. */
export type OptionValue = string | number | bigint | boolean | null | undefined;

type Offered<Names extends string> = { readonly [Name in Names]?: OptionValue };

type FileNames =
  "basePath" | "pathGlobFilter" | "recursiveFileLookup" | "modifiedBefore" | "modifiedAfter" | "mergeSchema";

type TextNames =
  "encoding" | "lineSep" | "dateFormat" | "timestampFormat" | "timestampNTZFormat" | "timeZone" | "locale";

type ParserNames = "mode" | "columnNameOfCorruptRecord" | "multiLine" | "samplingRatio";

type CsvNames =
  | "header"
  | "sep"
  | "quote"
  | "escape"
  | "charToEscapeQuoteEscaping"
  | "nullValue"
  | "emptyValue"
  | "ignoreLeadingWhiteSpace"
  | "ignoreTrailingWhiteSpace";

/** What every reader takes. Any other key is passed on to the format, under Spark's name for it. */
export interface ReadOptions extends Offered<FileNames> {
  /** The columns, as DDL text or a `StructType`, in place of inferring them. */
  readonly schema?: string | DataType | undefined;
  /** The format, for `load`. */
  readonly format?: string | undefined;
  readonly [option: string]: unknown;
}

/** The options of `read.csv`. Most files want `header` and `inferSchema`. */
export interface CsvReadOptions
  extends ReadOptions,
    Offered<
      | TextNames
      | ParserNames
      | CsvNames
      | "inferSchema"
      | "enforceSchema"
      | "comment"
      | "nanValue"
      | "positiveInf"
      | "negativeInf"
      | "maxColumns"
      | "maxCharsPerColumn"
      | "unescapedQuoteHandling"
    > {}

/** The options of `read.json`. With `multiLine` a file is one document; otherwise each line is. */
export interface JsonReadOptions
  extends ReadOptions,
    Offered<
      | TextNames
      | ParserNames
      | "primitivesAsString"
      | "prefersDecimal"
      | "dropFieldIfAllNull"
      | "allowComments"
      | "allowUnquotedFieldNames"
      | "allowSingleQuotes"
      | "allowNumericLeadingZeros"
      | "allowBackslashEscapingAnyCharacter"
      | "allowUnquotedControlChars"
      | "allowNonNumericNumbers"
    > {}

/** The options of `read.auto`. Each takes the place of a guess; docs/cli.md has them all. */
export interface AutoReadOptions
  extends ReadOptions,
    Offered<
      | "from"
      | "encoding"
      | "sep"
      | "quote"
      | "escape"
      | "comment"
      | "header"
      | "skipRows"
      | "skipEmptyRows"
      | "nullValue"
      | "decimal"
      | "dateOrder"
      | "dateFormat"
      | "timestampFormat"
      | "inferTimestamp"
      | "inferSchema"
      | "inferFrom"
      | "text"
      | "mixed"
      | "nanoseconds"
      | "records"
      | "sheet"
      | "rowTag"
      | "mode"
    > {}

/** What every writer takes. Any other key is passed on to the format, under Spark's name for it. */
export interface WriteOptions
  extends ActionOptions,
    Offered<"compression" | "maxRecordsPerFile" | "partitionOverwriteMode"> {
  /** What to do if the output exists: `error` (the default), `overwrite`, `append` or `ignore`. */
  readonly mode?: SaveMode | undefined;
  /** The format, for `save` and `saveAsTable`. */
  readonly format?: string | undefined;
  /** Writes one file at the path, in place of a folder of parts. */
  readonly singleFile?: OptionValue;
  /** Makes a level of folders for each of these columns. */
  readonly partitionBy?: string | readonly string[] | undefined;
  readonly [option: string]: unknown;
}

/** The options of `write.csv`. */
export interface CsvWriteOptions extends WriteOptions, Offered<TextNames | CsvNames | "escapeQuotes" | "quoteAll"> {}

/** The options of `write.json`. */
export interface JsonWriteOptions extends WriteOptions, Offered<TextNames | "ignoreNullFields"> {}

/** What a writer does if its output exists. */
export type SaveMode = "error" | "errorifexists" | "overwrite" | "append" | "ignore" | (string & {});

/** Options whose keys differ only in letter case are one option, and the last value wins. */
export class OptionMap {
  readonly #entries = new Map<string, [string, string]>();

  set(key: unknown, value: unknown): void {
    const name = requireString(key, "key");
    if (value == null) this.#entries.delete(name.toLowerCase());
    else this.#entries.set(name.toLowerCase(), [name, optionText(value, name)]);
  }

  has(key: string): boolean {
    return this.#entries.has(key.toLowerCase());
  }

  setAll(options: unknown): void {
    for (const [key, value] of requireEntries(options, "options")) if (value !== undefined) this.set(key, value);
  }

  /** A copy, so that a later change leaves the plans that were already built alone. */
  snapshot(overrides: Record<string, string> = {}): Map<string, string> {
    const entries = new Map(this.#entries);
    for (const [name, value] of Object.entries(overrides)) entries.set(name.toLowerCase(), [name, value]);
    return new Map(entries.values());
  }
}
