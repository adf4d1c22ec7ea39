// Text as bytes, bytes as text, and URLs.

import type { Column, ColumnOrName } from "../column.js";
import type { Int } from "../typing/values.js";
import { call, constant } from "./call.js";

/** The code point of the first character. */
export const ascii = (col: ColumnOrName): Column<Int | null> => call("ascii", col);

/** The character whose code is the number modulo 256. */
export const char = (col: ColumnOrName): Column<string | null> => call("char", col);

/** The same as `char`. */
export const chr = (n: ColumnOrName): Column<string | null> => call("chr", n);

/** The bytes of the text in a character set. */
export const encode = (col: ColumnOrName, charset: string): Column<Uint8Array | null> =>
  call("encode", col, constant(charset));

/** The text that bytes spell in a character set. */
export const decode = (col: ColumnOrName, charset: string): Column<string | null> =>
  call("decode", col, constant(charset));

/** Bytes as Base64 text. */
export const base64 = (col: ColumnOrName): Column<string | null> => call("base64", col);

/** The bytes that Base64 text stands for. */
export const unbase64 = (col: ColumnOrName): Column<Uint8Array | null> => call("unbase64", col);

/** Bytes as Base32 text. */
export const to_base32 = (col: ColumnOrName): Column<string | null> => call("to_base32", col);

/** The bytes that Base32 text stands for. */
export const from_base32 = (col: ColumnOrName): Column<Uint8Array | null> => call("from_base32", col);

/** A number, text or bytes as hexadecimal digits. */
export const hex = (col: ColumnOrName): Column<string | null> => call("hex", col);

/** The bytes that hexadecimal digits stand for. */
export const unhex = (col: ColumnOrName): Column<Uint8Array | null> => call("unhex", col);

/** Reads text as `hex` (the default), `base64` or `utf-8`. */
export const to_binary = (col: ColumnOrName, format?: ColumnOrName): Column<Uint8Array | null> =>
  call("to_binary", col, format);

/** Like `to_binary`, with null for malformed text. */
export const try_to_binary = (col: ColumnOrName, format?: ColumnOrName): Column<Uint8Array | null> =>
  call("try_to_binary", col, format);

/** Whether the bytes are well-formed UTF-8. */
export const is_valid_utf8 = (str: ColumnOrName): Column<boolean | null> => call("is_valid_utf8", str);

/** The text with U+FFFD for each malformed sequence. */
export const make_valid_utf8 = (str: ColumnOrName): Column<string | null> => call("make_valid_utf8", str);

/** The text, or an error if it is not well-formed UTF-8. */
export const validate_utf8 = (str: ColumnOrName): Column<string | null> => call("validate_utf8", str);

/** The text, or null if it is not well-formed UTF-8. */
export const try_validate_utf8 = (str: ColumnOrName): Column<string | null> => call("try_validate_utf8", str);

/** Escapes text as an HTML form does. */
export const url_encode = (str: ColumnOrName): Column<string | null> => call("url_encode", str);

/** Undoes `url_encode`. */
export const url_decode = (str: ColumnOrName): Column<string | null> => call("url_decode", str);

/** Like `url_decode`, with null for a malformed escape. */
export const try_url_decode = (str: ColumnOrName): Column<string | null> => call("try_url_decode", str);

/** One part of a URL, such as `HOST` or `PATH`; with `QUERY` and a key, that parameter. */
export const parse_url = (url: ColumnOrName, partToExtract: ColumnOrName, key?: ColumnOrName): Column<string | null> =>
  call("parse_url", url, partToExtract, key);

/** Like `parse_url`, with null for a malformed URL. */
export const try_parse_url = (
  url: ColumnOrName,
  partToExtract: ColumnOrName,
  key?: ColumnOrName,
): Column<string | null> => call("try_parse_url", url, partToExtract, key);
