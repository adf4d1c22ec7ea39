// Finding and comparing text. Regular expressions are in Java's dialect.

import type { Column, ColumnOrName } from "../column.js";
import type { Double, Int } from "../typing/values.js";
import { call, constant, numberOrColumn } from "./call.js";

/** Whether `right` occurs in `left`. */
export const contains = (left: ColumnOrName, right: ColumnOrName): Column<boolean | null> =>
  call("contains", left, right);

/** Whether the text begins with the prefix. */
export const startswith = (str: ColumnOrName, prefix: ColumnOrName): Column<boolean | null> =>
  call("startswith", str, prefix);

/** Whether the text ends with the suffix. */
export const endswith = (str: ColumnOrName, suffix: ColumnOrName): Column<boolean | null> =>
  call("endswith", str, suffix);

/** Where the substring occurs, from 1, or 0 if it does not. Can begin at `start` and look for a later occurrence. */
export const instr = (
  str: ColumnOrName,
  substr: string | Column,
  start?: number | Column,
  occurrence?: number | Column,
): Column<Int | null> =>
  call("instr", str, constant(substr), constant(start ?? (occurrence == null ? undefined : 1)), constant(occurrence));

/** Where the substring first occurs at or after `pos`, from 1, or 0 if it does not. */
export const locate = (substr: string, str: ColumnOrName, pos?: number): Column<Int | null> =>
  call("locate", constant(substr), str, constant(pos ?? 1));

/** Like `locate`, with every argument a column. */
export const position = (substr: ColumnOrName, str: ColumnOrName, start?: ColumnOrName): Column<Int | null> =>
  call("position", substr, str, start);

/** The place of the text in a comma-separated list, from 1, or 0 if it is absent. */
export const find_in_set = (str: ColumnOrName, str_array: ColumnOrName): Column<Int | null> =>
  call("find_in_set", str, str_array);

/** Whether the text fits a SQL pattern, in which `%` is any run of characters and `_` any one. */
export const like = (str: ColumnOrName, pattern: ColumnOrName, escapeChar?: Column): Column<boolean | null> =>
  call("like", str, pattern, escapeChar);

/** `like`, whatever the letter case. */
export const ilike = (str: ColumnOrName, pattern: ColumnOrName, escapeChar?: Column): Column<boolean | null> =>
  call("ilike", str, pattern, escapeChar);

/** Whether a regular expression matches anywhere in the text. */
export const rlike = (str: ColumnOrName, regexp: ColumnOrName): Column<boolean | null> => call("rlike", str, regexp);

/** The same as `rlike`. */
export const regexp = (str: ColumnOrName, regexp: ColumnOrName): Column<boolean | null> => call("regexp", str, regexp);

/** The same as `rlike`. */
export const regexp_like = (str: ColumnOrName, regexp: ColumnOrName): Column<boolean | null> =>
  call("regexp_like", str, regexp);

/** How many times a regular expression matches. */
export const regexp_count = (str: ColumnOrName, regexp: ColumnOrName): Column<Int | null> =>
  call("regexp_count", str, regexp);

/** Where the first match begins, from 1, or 0 if there is none. */
export const regexp_instr = (str: ColumnOrName, regexp: ColumnOrName, idx?: number | Column): Column<Int | null> =>
  call("regexp_instr", str, regexp, constant(idx));

/** The first match, or null. */
export const regexp_substr = (str: ColumnOrName, regexp: ColumnOrName): Column<string | null> =>
  call("regexp_substr", str, regexp);

/** Group `idx` of the first match, or an empty string. */
export const regexp_extract = (str: ColumnOrName, pattern: string, idx: number): Column<string | null> =>
  call("regexp_extract", str, constant(pattern), constant(idx));

/** Group `idx` (1 by default) of every match. */
export const regexp_extract_all = (
  str: ColumnOrName,
  regexp: ColumnOrName,
  idx?: number | Column,
): Column<(string | null)[] | null> => call("regexp_extract_all", str, regexp, constant(idx));

/** Replaces every match; `$1` in the replacement is its first group. */
export const regexp_replace = (
  string: ColumnOrName,
  pattern: string | Column,
  replacement: string | Column,
  position?: number | Column,
): Column<string | null> =>
  call("regexp_replace", string, constant(pattern), constant(replacement), constant(position));

/** Cuts text at each match of a regular expression, into at most `limit` pieces if that is positive. */
export const split = (
  str: ColumnOrName,
  pattern: string | Column,
  limit?: ColumnOrName | number,
): Column<string[] | null> => call("split", str, constant(pattern), numberOrColumn(limit ?? -1));

/** How many single-character edits turn one text into the other; -1 if more than `threshold`. */
export const levenshtein = (left: ColumnOrName, right: ColumnOrName, threshold?: number): Column<Int | null> =>
  call("levenshtein", left, right, constant(threshold));

/** How alike two texts are, from 0 to 1, with extra weight on a shared start. */
export const jaro_winkler_similarity = (left: ColumnOrName, right: ColumnOrName): Column<Double | null> =>
  call("jaro_winkler_similarity", left, right);

/** A four-character code for how a name sounds in English. */
export const soundex = (col: ColumnOrName): Column<string | null> => call("soundex", col);
