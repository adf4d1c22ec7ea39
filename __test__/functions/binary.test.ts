import { describe } from "vitest";
import { fails, testExpressions, testQueries } from "../support.js";

describe("digests", () => {
  testQueries([
    [
      "select md5(s), sha1(s), left(sha2(s, 256), 16), sha2(s, 100), crc32(s) from values ('a'), (null) t(s)",
      [
        [
          "0cc175b9c0f1b6a831c399e269772661",
          "86f7e437faa5a7fce15d1ddcb9eaeaea377667b8",
          "ca978112ca1bbdca",
          null,
          3904355907,
        ],
        [null, null, null, null, null],
      ],
    ],
  ]);
  testExpressions([
    ["hex(hmac('a', 'b', 'md5'))", "E630E7BA6E333361D5C626A542D0A1C6"],
    ["hmac(repeat('k', 100), 'b') = hmac(unhex(sha2(repeat('k', 100), 256)), 'b')", true],
    ["hmac('a', 'b', 'crc')", fails("INVALID_PARAMETER_VALUE.HMAC_ALGORITHM")],
  ]);
});

describe("AES", () => {
  const key = "'sixteen byte key'";
  testQueries([
    [
      `select string(aes_decrypt(aes_encrypt('né', k, m), k, m))
       from values (${key}, 'ECB'), (repeat('k', 24), 'cbc'), (repeat('k', 32), 'GCM') t(k, m)`,
      [["né"], ["né"], ["né"]],
    ],
  ]);
  testExpressions([
    [`count(distinct aes_encrypt(string(id * 0), ${key})) from range(3)`, 3],
    [`aes_decrypt(aes_encrypt('a', ${key}), repeat('k', 16))`, fails("INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR")],
    [`try_aes_decrypt('junk', ${key})`, null],
    ["aes_encrypt('a', 'short')", fails("INVALID_PARAMETER_VALUE.AES_KEY_LENGTH")],
    [`aes_encrypt('a', ${key}, 'GCM', 'PKCS')`, fails("UNSUPPORTED_FEATURE.AES_MODE")],
  ]);
});

describe("bytes as text", () => {
  testQueries([
    [
      "select hex(s), base64(s), to_base32(s) from values ('é!'), ('') t(s)",
      [
        ["C3A921", "w6kh", "YOUSC==="],
        ["", "", ""],
      ],
    ],
    [
      "select hex(unhex(s)), hex(try_to_binary(s, 'base64')) from values ('abc'), ('w6-kh') t(s)",
      [
        ["0ABC", "69B7"],
        [null, null],
      ],
    ],
  ]);
  testExpressions([
    ["hex(-2)", "FFFFFFFFFFFFFFFE"],
    ["string(unbase64('w6-kh')) || string(from_base32('yousc'))", "é!é!"],
    ["instr(base64(repeat('a', 60)), '\\r\\n')", 77],
    ["to_binary('xy')", fails("CONVERSION_INVALID_INPUT")],
    ["to_binary('ab', 'octal')", fails("DATATYPE_MISMATCH.INVALID_ARG_VALUE")],
  ]);
});
