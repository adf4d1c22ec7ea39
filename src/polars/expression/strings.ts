import { type DataType, dtypeOf, type TimeUnit } from "../dtypes.js";
import { wrongType } from "../errors.js";
import { type ExprCore, type IntoExpr, input } from "../expr-core.js";
import { bind } from "../parameters.js";
import { SeriesCore } from "../series-core.js";
import type { IgnoreNulls } from "./aggregates.js";
import { column, type Definition, entriesOf, method, pattern, patternText, value } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Namespace } from "./namespace.js";

/** A regular expression in the syntax of Rust's `regex` crate, which has no look-around and no backreferences. */
export type Pattern = IntoExpr | RegExp;

export type Encoding = "hex" | "base64";

/** Which instant a time means that the clocks show twice. An expression decides it row by row. */
export type Ambiguous = "raise" | "earliest" | "latest" | "null" | ExprCore;

export interface MatchOptions {
  /** Whether the pattern is plain text. */
  literal?: boolean;
  /** Whether an invalid pattern is an error, as it is by default, instead of null. */
  strict?: boolean;
}

export interface ManyOptions {
  asciiCaseInsensitive?: boolean;
  /** Prefers the match that starts first, and then the pattern that is listed first, to the one that ends first. */
  leftmost?: boolean;
}

export interface ParseOptions {
  /** A `strftime` pattern. Without one, the first value decides. */
  format?: string | null;
  /** Whether text that does not fit is an error, as it is by default, instead of null. */
  strict?: boolean;
  /** False lets the pattern match anywhere in the text. */
  exact?: boolean;
  cache?: boolean;
}

export interface ParseDatetimeOptions extends ParseOptions {
  timeUnit?: TimeUnit | null;
  /** The zone of the result. Text without an offset is what that zone's clocks show. */
  timeZone?: string | null;
  ambiguous?: Ambiguous;
}

type Characters = IntoExpr | { characters?: IntoExpr };
type Filler = string | { fillChar?: string };
type JoinOptions = IgnoreNulls & { delimiter?: string };

/** A Series of strings stands for one list of them. */
const asList = (given: unknown) =>
  given instanceof SeriesCore && given.dtype.type === "String" ? given.toList() : given;

/** Functions of strings. Places and lengths count characters. */
export class StringNamespace<Name extends string> extends Namespace<Name> {
  #call<Result>(
    name: string,
    signature: string,
    args: readonly unknown[],
    inputs?: Definition["inputs"],
  ): Expr<Name, Result> {
    return method(this.subject, `str.${name}`, signature, args, { inputs });
  }

  /** The length in bytes of UTF-8. */
  lenBytes(): Expr<Name, number> {
    return this.subject.call("str.lenBytes");
  }
  /** The length in characters. */
  lenChars(): Expr<Name, number> {
    return this.subject.call("str.lenChars");
  }
  /** In lower case. */
  toLowercase(): Expr<Name, string> {
    return this.subject.call("str.toLowercase");
  }
  /** In upper case. */
  toUppercase(): Expr<Name, string> {
    return this.subject.call("str.toUppercase");
  }
  /** With each word's first letter in upper case, and the others in lower case. */
  toTitlecase(): Expr<Name, string> {
    return this.subject.call("str.toTitlecase");
  }
  /** From the last character to the first. Combining marks stay with their letters. */
  reverse(): Expr<Name, string> {
    return this.subject.call("str.reverse");
  }
  /** A regular expression that matches exactly this text. */
  escapeRegex(): Expr<Name, string> {
    return this.subject.call("str.escapeRegex");
  }
  /** The character that has this Unicode number. */
  fromCodePoint(): Expr<Name, string> {
    return this.subject.call("str.fromCodePoint");
  }

  /** In a Unicode normal form, by default NFC. */
  normalize(form?: "NFC" | "NFKC" | "NFD" | "NFKD" | { form?: "NFC" | "NFKC" | "NFD" | "NFKD" }): Expr<Name, string> {
    return this.#call("normalize", "form", [form]);
  }

  /** Whether each string begins with this text. */
  startsWith(prefix: IntoExpr): Expr<Name, boolean> {
    return this.subject.call("str.startsWith", [prefix]);
  }
  /** Whether each string ends with this text. */
  endsWith(suffix: IntoExpr): Expr<Name, boolean> {
    return this.subject.call("str.endsWith", [suffix]);
  }
  /** Without this text at the start. */
  stripPrefix(prefix: IntoExpr): Expr<Name, string> {
    return this.subject.call("str.stripPrefix", [prefix]);
  }
  /** Without this text at the end. */
  stripSuffix(suffix: IntoExpr): Expr<Name, string> {
    return this.subject.call("str.stripSuffix", [suffix]);
  }

  /** Without white space, or any of these characters, at either end. */
  stripChars(characters?: Characters): Expr<Name, string> {
    return this.#call("stripChars", "characters", [characters], { characters: value(null) });
  }
  /** Without white space, or any of these characters, at the start. */
  stripCharsStart(characters?: Characters): Expr<Name, string> {
    return this.#call("stripCharsStart", "characters", [characters], { characters: value(null) });
  }
  /** Without white space, or any of these characters, at the end. */
  stripCharsEnd(characters?: Characters): Expr<Name, string> {
    return this.#call("stripCharsEnd", "characters", [characters], { characters: value(null) });
  }

  /** So many characters from an offset on, which counts from the end if it is negative. */
  slice(offset: IntoExpr, length?: IntoExpr | { length?: IntoExpr }): Expr<Name, string> {
    return this.#call("slice", "offset length", [offset, length], { offset: column(), length: column(null) });
  }

  /** The first `n` characters, or all but the last if `n` is negative. */
  head(n: IntoExpr): Expr<Name, string> {
    return this.subject.call("str.head", [input(n)]);
  }
  /** The last `n` characters, or all but the first if `n` is negative. */
  tail(n: IntoExpr): Expr<Name, string> {
    return this.subject.call("str.tail", [input(n)]);
  }

  /** Filled at the start up to a length, by default with spaces. */
  padStart(length: IntoExpr, fillChar?: Filler): Expr<Name, string> {
    return this.#call("padStart", "length fillChar", [length, fillChar], { length: column() });
  }
  /** Filled at the end up to a length, by default with spaces. */
  padEnd(length: IntoExpr, fillChar?: Filler): Expr<Name, string> {
    return this.#call("padEnd", "length fillChar", [length, fillChar], { length: column() });
  }
  /** Filled with zeros up to a length, after a sign if there is one. */
  zfill(length: IntoExpr): Expr<Name, string> {
    return this.subject.call("str.zfill", [input(length)]);
  }

  /** Whether the pattern matches anywhere. */
  contains(given: Pattern, options?: MatchOptions): Expr<Name, boolean> {
    return this.#call("contains", "pattern; literal strict", [given, options], { pattern: pattern() });
  }

  /** The place of the first match, or null. */
  find(given: Pattern, options?: MatchOptions): Expr<Name, number> {
    return this.#call("find", "pattern; literal strict", [given, options], { pattern: pattern() });
  }

  /** How many matches there are that do not overlap. */
  countMatches(given: Pattern, options?: { literal?: boolean }): Expr<Name, number> {
    return this.#call("countMatches", "pattern; literal", [given, options], { pattern: pattern() });
  }

  /** A group (1) of the first match, or null. Group 0 is the whole match. */
  extract(given: Pattern, groupIndex?: number | { groupIndex?: number }): Expr<Name, string> {
    return this.#call("extract", "pattern groupIndex", [given, groupIndex], { pattern: pattern() });
  }

  /** A list of all the matches. */
  extractAll(given: Pattern): Expr<Name, string[]> {
    return this.#call("extractAll", "pattern", [given], { pattern: pattern() });
  }

  /** A struct of the groups of the first match, under their names or numbers. */
  extractGroups(given: string | RegExp): Expr<Name, Record<string, string | null>> {
    return this.#call("extractGroups", "pattern", [patternText(given)]);
  }

  /** Replaces the first match, or the first `n`. In the replacement, `$1` and `${name}` are groups and `$$` is a dollar. */
  replace(given: Pattern, replacement: IntoExpr, options?: { literal?: boolean; n?: number }): Expr<Name, string> {
    return this.#call("replace", "pattern value; literal n", [given, replacement, options], {
      pattern: pattern(),
      value: value(),
    });
  }

  /** As `replace`, for every match. */
  replaceAll(given: Pattern, replacement: IntoExpr, options?: { literal?: boolean }): Expr<Name, string> {
    return this.replace(given, replacement, { ...bind<object>("str.replaceAll", "; literal", [options]), n: -1 });
  }

  /** Whether any of these plain texts occurs. */
  containsAny(patterns: IntoExpr, options?: { asciiCaseInsensitive?: boolean }): Expr<Name, boolean> {
    return this.#call("containsAny", "patterns; asciiCaseInsensitive", [asList(patterns), options], {
      patterns: column(),
    });
  }

  /** A list of the occurrences of these plain texts. */
  extractMany(patterns: IntoExpr, options?: ManyOptions & { overlapping?: boolean }): Expr<Name, string[]> {
    return this.#call(
      "extractMany",
      "patterns; asciiCaseInsensitive overlapping leftmost",
      [asList(patterns), options],
      { patterns: column() },
    );
  }

  /** A list of the places at which these plain texts occur. */
  findMany(patterns: IntoExpr, options?: ManyOptions & { overlapping?: boolean }): Expr<Name, number[]> {
    return this.#call("findMany", "patterns; asciiCaseInsensitive overlapping leftmost", [asList(patterns), options], {
      patterns: column(),
    });
  }

  /** Replaces several plain texts in one pass. Give a mapping, or the texts and what replaces them. */
  replaceMany(
    patterns: IntoExpr | ReadonlyMap<string, string>,
    replaceWith?: IntoExpr | ManyOptions,
    options?: ManyOptions,
  ): Expr<Name, string> {
    const signature = "patterns{} replaceWith; asciiCaseInsensitive leftmost";
    const {
      patterns: old,
      replaceWith: given,
      ...rest
    } = bind("str.replaceMany", signature, [patterns, replaceWith, options]);
    const sides =
      given === undefined ? entriesOf(old) : [input(asList(old)), typeof given === "string" ? [given] : asList(given)];
    if (!sides) throw wrongType("Give `replaceWith` too, or one mapping from texts to their replacements.");
    return this.subject.call("str.replaceMany", sides, rest);
  }

  /** A list of the parts between separators, which are plain text unless `literal` is false or they are a `RegExp`. */
  split(by: Pattern, options?: MatchOptions & { inclusive?: boolean }): Expr<Name, string[]> {
    const rest = { inputs: { by: pattern() }, options: { literal: !(by instanceof RegExp) } };
    return method(this.subject, "str.split", "by; inclusive literal strict", [by, options], rest);
  }

  /** A struct of the first `n + 1` parts between separators. */
  splitExact(by: IntoExpr, n: number, options?: { inclusive?: boolean }): Expr<Name, Record<string, string | null>> {
    return this.#call("splitExact", "by n; inclusive", [by, n, options], { by: value() });
  }

  /** A struct of `n` parts, the last of which holds all that remains. */
  splitn(by: IntoExpr, n: number): Expr<Name, Record<string, string | null>> {
    return this.#call("splitn", "by n", [by, n], { by: value() });
  }

  /** All the values as one string. Nulls are left out unless `ignoreNulls` is false. */
  join(delimiter?: string | JoinOptions, options?: JoinOptions): Expr<Name, string> {
    return this.#call("join", "delimiter; ignoreNulls", [delimiter, options], { delimiter: value("") });
  }

  /** The UTF-8 of each string, as hexadecimal or Base64 text. */
  encode(encoding: Encoding): Expr<Name, string> {
    return this.subject.call("bin.encode", [], { encoding });
  }

  /** The bytes that hexadecimal or Base64 text stands for. */
  decode(encoding: Encoding, options?: { strict?: boolean }): Expr<Name, Uint8Array> {
    return method(this.subject, "str.decode", "encoding; strict", [encoding, options], { op: "bin.decode" });
  }

  /** Reads each string as JSON of this type. */
  jsonDecode<Result>(dtype: DataType<Result> | { dtype: DataType<Result> }): Expr<Name, Result> {
    return this.#call("jsonDecode", "dtype", [dtype]);
  }

  /** The first value at a path such as `$.items[0].name`, as text. */
  jsonPathMatch(jsonPath: IntoExpr): Expr<Name, string> {
    return this.subject.call("str.jsonPathMatch", [jsonPath]);
  }

  /** Reads whole numbers in a `base` (10). */
  toInteger(options?: { base?: IntoExpr; dtype?: DataType; strict?: boolean }): Expr<Name, number> {
    return this.#call("toInteger", "; base dtype strict", [options], { base: column(10) });
  }

  /** Reads decimals with so many places. Other text gives null. */
  toDecimal(options: { scale: number }): Expr<Name, string> {
    return this.#call("toDecimal", "; scale", [options]);
  }

  /** Reads dates. */
  toDate(format?: string | null | ParseOptions, options?: ParseOptions): Expr<Name, string> {
    return this.#parse("Date", bind("str.toDate", "format; strict exact cache", [format, options]));
  }

  /** Reads times of day. */
  toTime(
    format?: string | null | Omit<ParseOptions, "exact">,
    options?: Omit<ParseOptions, "exact">,
  ): Expr<Name, string> {
    return this.#parse("Time", bind("str.toTime", "format; strict cache", [format, options]));
  }

  /** Reads datetimes. Text with an offset gives instants, in UTC unless a `timeZone` is given. */
  toDatetime(format?: string | null | ParseDatetimeOptions, options?: ParseDatetimeOptions): Expr<Name, string | Date> {
    return this.#parse(
      "Datetime",
      bind("str.toDatetime", "format; timeUnit timeZone strict exact cache ambiguous", [format, options]),
    );
  }

  /** Reads dates, datetimes or times, as the type says. */
  strptime(
    dtype: DataType,
    format?: string | null | (ParseOptions & { ambiguous?: Ambiguous }),
    options?: ParseOptions & { ambiguous?: Ambiguous },
  ): Expr<Name, string | Date> {
    const given = bind<ParseDatetimeOptions>("str.strptime", "format; strict exact cache ambiguous", [format, options]);
    const { type, timeUnit, timeZone } = dtypeOf(dtype);
    // A bare `pl.Datetime` leaves the unit to the format.
    return this.#parse(type, typeof dtype === "function" ? given : { ...given, timeUnit, timeZone });
  }

  #parse<Result>(type: string, { ambiguous = "raise", ...options }: ParseDatetimeOptions): Expr<Name, Result> {
    return this.subject.call(options.format == null ? "str.inferTime" : "str.strptime", [ambiguous], {
      ...options,
      type,
    });
  }

  /** `join`, as nodejs-polars spells it. */
  concat(delimiter?: string, ignoreNulls?: boolean): Expr<Name, string> {
    return this.join(delimiter, { ignoreNulls });
  }
  /** `lenChars`, as nodejs-polars spells it. */
  lengths(): Expr<Name, number> {
    return this.lenChars();
  }
  /** `stripChars`, as nodejs-polars spells it. */
  strip(characters?: Characters): Expr<Name, string> {
    return this.stripChars(characters);
  }
  /** `stripCharsStart`, as nodejs-polars spells it. */
  lstrip(characters?: Characters): Expr<Name, string> {
    return this.stripCharsStart(characters);
  }
  /** `stripCharsEnd`, as nodejs-polars spells it. */
  rstrip(characters?: Characters): Expr<Name, string> {
    return this.stripCharsEnd(characters);
  }
  /** `toLowercase`, as nodejs-polars spells it. */
  toLowerCase(): Expr<Name, string> {
    return this.toLowercase();
  }
  /** `toUppercase`, as nodejs-polars spells it. */
  toUpperCase(): Expr<Name, string> {
    return this.toUppercase();
  }
  /** `zfill`, as nodejs-polars spells it. */
  zFill(length: IntoExpr): Expr<Name, string> {
    return this.zfill(length);
  }
}
