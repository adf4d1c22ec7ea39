// How frames and series are printed.

import { notImplemented } from "./errors.js";

/** The settings of the box. Null restores a default, and a negative count is no limit. */
export interface FormatOptions {
  /** The most rows to show: 10. */
  tblRows?: number | null;
  /** The most columns to show: 8. */
  tblCols?: number | null;
  /** The widest the box may be, beyond which cells wrap: the terminal's width, or 100. */
  tblWidthChars?: number | null;
  /** The most characters of a cell: 30. */
  fmtStrLengths?: number | null;
  /** The most elements of a list: 3. */
  fmtTableCellListLen?: number | null;
  /** The decimals of every float. */
  floatPrecision?: number | null;
  /** Draws with `+`, `-` and `|`. */
  asciiTables?: boolean | null;
  /** Leaves out the row of types. */
  tblHideColumnDataTypes?: boolean | null;
  /** Leaves out the row of names. */
  tblHideColumnNames?: boolean | null;
  /** Leaves out the dashes between names and types. */
  tblHideDtypeSeparator?: boolean | null;
  /** Leaves out the line with the shape. */
  tblHideDataframeShape?: boolean | null;
  /** Puts the shape under the box. */
  tblDataframeShapeBelow?: boolean | null;
  /** Puts each type beside its name. */
  tblColumnDataTypeInline?: boolean | null;
}

export const FORMAT_OPTIONS =
  "tblRows tblCols tblWidthChars fmtStrLengths fmtTableCellListLen floatPrecision asciiTables tblHideColumnDataTypes " +
  "tblHideColumnNames tblHideDtypeSeparator tblHideDataframeShape tblDataframeShapeBelow tblColumnDataTypeInline";

let current: FormatOptions = {};

export const formatOptions = (): FormatOptions => current;

/** The settings for printing. Each has a setter, such as `Config.setTblRows(50)`; a flag's defaults to true. */
export type Config = {
  [Name in keyof FormatOptions as `set${Capitalize<Name>}`]-?: (value?: FormatOptions[Name]) => Config;
} & {
  /** Applies the settings until the result is disposed of, as by `using`. */
  (options?: FormatOptions): Disposable;
  /** Forgets every setting. */
  restoreDefaults(): Config;
};

function apply(options: FormatOptions = {}): Disposable {
  const unknown = Object.keys(options).find((name) => !FORMAT_OPTIONS.split(" ").includes(name));
  if (unknown) throw notImplemented(`The setting \`${unknown}\``);
  const before = current;
  current = { ...current, ...options };
  return {
    [Symbol.dispose ?? Symbol.for("nodejs.dispose")]() {
      current = before;
    },
  } as unknown as Disposable;
}

function setter(name: string): [string, (value?: unknown) => Config] {
  const set = (value: unknown = /Rows|Cols|Chars|Lengths|Len|Precision/.test(name) ? null : true) => {
    apply({ [name]: value });
    return Config;
  };
  return [`set${name[0].toUpperCase()}${name.slice(1)}`, set];
}

/** The settings for printing. */
export const Config = Object.assign(apply, Object.fromEntries(FORMAT_OPTIONS.split(" ").map(setter)), {
  restoreDefaults(): Config {
    current = {};
    return Config;
  },
}) as unknown as Config;
