// Hashes, digests and encryption.

import { type Many, many, requireOneOf } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { Int, Long } from "../typing/values.js";
import { call, callWith } from "./call.js";
import { lit } from "./column.js";

/** The 32-bit Murmur3 hash of the columns, as Spark computes it. */
export const hash = (...cols: Many<ColumnOrName>): Column<Int> => callWith("hash", many(cols));

/** The 64-bit xxHash of the columns, as Spark computes it. */
export const xxhash64 = (...cols: Many<ColumnOrName>): Column<Long> => callWith("xxhash64", many(cols));

/** The CRC-32 checksum. */
export const crc32 = (col: ColumnOrName): Column<Long | null> => call("crc32", col);

/** The MD5 digest, in hexadecimal. */
export const md5 = (col: ColumnOrName): Column<string | null> => call("md5", col);

/** The SHA-1 digest, in hexadecimal. */
export const sha1 = (col: ColumnOrName): Column<string | null> => call("sha1", col);

/** The same as `sha1`. */
export const sha = (col: ColumnOrName): Column<string | null> => call("sha", col);

/** The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal. 0 means 256. */
export const sha2 = (col: ColumnOrName, numBits: number): Column<string | null> =>
  call("sha2", col, lit(requireOneOf(numBits, [0, 224, 256, 384, 512], "numBits")));

/** The keyed digest that authenticates a message. */
export const hmac = (key: ColumnOrName, message: ColumnOrName, algorithm?: ColumnOrName): Column<Uint8Array | null> =>
  call("hmac", key, message, algorithm);

/** Encrypts with a key of 16, 24 or 32 bytes, in the mode `GCM` (the default), `CBC` or `ECB`. */
export const aes_encrypt = (
  input: ColumnOrName,
  key: ColumnOrName,
  mode?: ColumnOrName,
  padding?: ColumnOrName,
  iv?: ColumnOrName,
  aad?: ColumnOrName,
): Column<Uint8Array | null> =>
  call("aes_encrypt", input, key, mode ?? lit("GCM"), padding ?? lit("DEFAULT"), iv ?? lit(""), aad ?? lit(""));

/** Undoes `aes_encrypt`. */
export const aes_decrypt = (
  input: ColumnOrName,
  key: ColumnOrName,
  mode?: ColumnOrName,
  padding?: ColumnOrName,
  aad?: ColumnOrName,
): Column<Uint8Array | null> =>
  call("aes_decrypt", input, key, mode ?? lit("GCM"), padding ?? lit("DEFAULT"), aad ?? lit(""));

/** Like `aes_decrypt`, with null where decryption fails. */
export const try_aes_decrypt = (
  input: ColumnOrName,
  key: ColumnOrName,
  mode?: ColumnOrName,
  padding?: ColumnOrName,
  aad?: ColumnOrName,
): Column<Uint8Array | null> =>
  call("try_aes_decrypt", input, key, mode ?? lit("GCM"), padding ?? lit("DEFAULT"), aad ?? lit(""));
