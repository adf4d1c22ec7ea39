// Measuring, cutting, joining and changing text. Positions count characters, from 1.

import { type Many, many } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { Computed, Spread, ValueOf } from "../typing/columns.js";
import type { Decimal, Int } from "../typing/values.js";
import { call, callWith, constant, numberOrColumn } from "./call.js";
import { lit } from "./column.js";

/** The number of characters, or of bytes in a binary value. */
export const length = (col: ColumnOrName): Column<Int | null> => call("length", col);

/** The same as `length`. */
export const char_length = (str: ColumnOrName): Column<Int | null> => call("char_length", str);

/** The same as `length`. */
export const character_length = (str: ColumnOrName): Column<Int | null> => call("character_length", str);

/** The number of bytes in UTF-8. */
export const octet_length = (col: ColumnOrName): Column<Int | null> => call("octet_length", col);

/** The number of bits in UTF-8. */
export const bit_length = (col: ColumnOrName): Column<Int | null> => call("bit_length", col);

/** The text in upper case. */
export const upper = (col: ColumnOrName): Column<string | null> => call("upper", col);

/** The text in lower case. */
export const lower = (col: ColumnOrName): Column<string | null> => call("lower", col);

/** The same as `upper`. */
export const ucase = (str: ColumnOrName): Column<string | null> => call("ucase", str);

/** The same as `lower`. */
export const lcase = (str: ColumnOrName): Column<string | null> => call("lcase", str);

/** Each word with a capital first letter and the rest in lower case. */
export const initcap = (col: ColumnOrName): Column<string | null> => call("initcap", col);

/** Removes spaces, or any of the characters in the column `trim`, from both ends. */
export const trim = (col: ColumnOrName, trim?: ColumnOrName): Column<string | null> => trimmed("trim", col, trim);

/** Removes spaces, or any of the characters in the column `trim`, from the start. */
export const ltrim = (col: ColumnOrName, trim?: ColumnOrName): Column<string | null> => trimmed("ltrim", col, trim);

/** Removes spaces, or any of the characters in the column `trim`, from the end. */
export const rtrim = (col: ColumnOrName, trim?: ColumnOrName): Column<string | null> => trimmed("rtrim", col, trim);

// In SQL the characters come before the text.
const trimmed = (name: string, col: ColumnOrName, characters?: ColumnOrName): Column<string | null> =>
  characters == null ? call(name, col) : call(name, characters, col);

/** Like `trim`, for binary values too. */
export const btrim = <C extends ColumnOrName>(str: C, trim?: ColumnOrName): Column<Computed<"text", ValueOf<C>>> =>
  call("btrim", str, trim);

/** Pads the start to a length, or cuts the value down to it. */
export const lpad = <C extends ColumnOrName>(
  col: C,
  len: number | Column,
  pad: string | Uint8Array | Column,
): Column<Computed<"text", ValueOf<C>>> => call("lpad", col, constant(len), constant(pad));

/** Pads the end to a length, or cuts the value down to it. */
export const rpad = <C extends ColumnOrName>(
  col: C,
  len: number | Column,
  pad: string | Uint8Array | Column,
): Column<Computed<"text", ValueOf<C>>> => call("rpad", col, constant(len), constant(pad));

/** `len` characters from `pos`, which counts from the end if it is negative. */
export const substring = <C extends ColumnOrName>(
  str: C,
  pos: ColumnOrName | number,
  len: ColumnOrName | number,
): Column<Computed<"text", ValueOf<C>>> => call("substring", str, numberOrColumn(pos), numberOrColumn(len));

/** Like `substring`; without `len`, the rest of the text. */
export const substr = <C extends ColumnOrName>(
  str: C,
  pos: ColumnOrName,
  len?: ColumnOrName,
): Column<Computed<"text", ValueOf<C>>> => call("substr", str, pos, len);

/** What stands before delimiter number `count`; if that is negative, what stands after it, counted from the end. */
export const substring_index = (str: ColumnOrName, delim: string, count: number): Column<string | null> =>
  call("substring_index", str, constant(delim), constant(count));

/** The first `len` characters. */
export const left = <C extends ColumnOrName>(str: C, len: ColumnOrName): Column<Computed<"text", ValueOf<C>>> =>
  call("left", str, len);

/** The last `len` characters. */
export const right = <C extends ColumnOrName>(str: C, len: ColumnOrName): Column<Computed<"text", ValueOf<C>>> =>
  call("right", str, len);

/** Joins strings, binary values or arrays end to end; null if any is null. */
export const concat = <const C extends Many<ColumnOrName>>(
  ...cols: C
): Column<Computed<"concat", ValueOf<Spread<C>[number]>>> => callWith("concat", many<ColumnOrName>(cols));

/** Joins strings and arrays of strings with a separator, passing over nulls. */
export const concat_ws = (sep: string, ...cols: Many<ColumnOrName>): Column<string> =>
  callWith("concat_ws", [constant(sep), ...many(cols)]);

/** The text `n` times over. */
export const repeat = (col: ColumnOrName, n: ColumnOrName | number): Column<string | null> =>
  call("repeat", col, numberOrColumn(n));

/** Replaces each occurrence of `search`, or removes it. */
export const replace = (src: ColumnOrName, search: ColumnOrName, replace?: ColumnOrName): Column<string | null> =>
  call("replace", src, search, replace);

/** Swaps each character of `matching` for the one at its place in `replace`, or drops it if there is none. */
export const translate = (srcCol: ColumnOrName, matching: string, replace: string): Column<string | null> =>
  call("translate", srcCol, constant(matching), constant(replace));

/** Writes `replace` over `len` characters from `pos`; by default over as many as it has. */
export const overlay = <C extends ColumnOrName>(
  src: C,
  replace: ColumnOrName,
  pos: ColumnOrName | number,
  len?: ColumnOrName | number,
): Column<Computed<"text", ValueOf<C>>> =>
  call("overlay", src, replace, numberOrColumn(pos), numberOrColumn(len ?? -1));

/** Hides capitals, small letters, digits and the rest, each behind a character. A null leaves its kind as it is. */
export const mask = (
  col: ColumnOrName,
  upperChar?: ColumnOrName,
  lowerChar?: ColumnOrName,
  digitChar?: ColumnOrName,
  otherChar?: ColumnOrName,
): Column<string | null> =>
  call("mask", col, upperChar ?? lit("X"), lowerChar ?? lit("x"), digitChar ?? lit("n"), otherChar ?? lit(null));

/** One piece of the text between delimiters; a negative number counts from the end. */
export const split_part = (src: ColumnOrName, delimiter: ColumnOrName, partNum: ColumnOrName): Column<string | null> =>
  call("split_part", src, delimiter, partNum);

/** Cuts text into sentences, each an array of words. */
export const sentences = (
  string: ColumnOrName,
  language?: ColumnOrName,
  country?: ColumnOrName,
): Column<string[][] | null> => call("sentences", string, language ?? lit(""), country ?? lit(""));

/** Of the inputs after the first, the one whose number the first gives. */
export const elt = (...inputs: Many<ColumnOrName>): Column => callWith("elt", many(inputs));

/** Fills a `printf` pattern, in Java's dialect, with the columns. */
export const format_string = (format: string, ...cols: Many<ColumnOrName>): Column<string | null> =>
  callWith("format_string", [constant(format), ...many(cols)]);

/** Like `format_string`, with the pattern in a column. */
export const printf = (format: ColumnOrName, ...cols: Many<ColumnOrName>): Column<string | null> =>
  callWith("printf", [format, ...many(cols)]);

/** A number with commas between thousands, rounded to `d` places. */
export const format_number = (col: ColumnOrName, d: number): Column<string | null> =>
  call("format_number", col, constant(d));

/** A number, a time or bytes as text, by a pattern such as `$99,999.00`. */
export const to_char = (col: ColumnOrName, format: ColumnOrName): Column<string | null> => call("to_char", col, format);

/** The same as `to_char`. */
export const to_varchar = (col: ColumnOrName, format: ColumnOrName): Column<string | null> =>
  call("to_varchar", col, format);

/** Reads a decimal by a pattern such as `$99,999.00`. */
export const to_number = (col: ColumnOrName, format: ColumnOrName): Column<Decimal | null> =>
  call("to_number", col, format);

/** Like `to_number`, with null where the text does not fit the pattern. */
export const try_to_number = (col: ColumnOrName, format: ColumnOrName): Column<Decimal | null> =>
  call("try_to_number", col, format);

/** The text in single quotes, with a backslash before each one inside it. */
export const quote = (col: ColumnOrName): Column<string | null> => call("quote", col);

/** Marks text to be compared under a collation. */
export const collate = (col: ColumnOrName, collation: string): Column<string | null> =>
  call("collate", col, constant(collation));

/** The name of the collation that the text is compared under. */
export const collation = (col: ColumnOrName): Column<string | null> => call("collation", col);
