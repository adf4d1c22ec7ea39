import { describe } from "vitest";
import { fails, lenient, testExpressions, testQueries } from "../support.js";

describe("slices", () => {
  testExpressions([
    [
      "array(substr('naïve café', 3, 5), substr('naïve', -2), substr('abc', 0, 2), substr('abc', -5, 3), substr('abc', 2, -1), substr('abc', 9))",
      ["ïve c", "ve", "ab", "a", "", ""],
    ],
    ["hex(substring(x'01020304', -3, 2))", "0203"],
    [
      "array(left('añb', 2), right('añb', 2), left('a', -1), right('a', 0), right('ab', 9))",
      ["añ", "ñb", "", "", "ab"],
    ],
    [
      "array(substring_index('a.b.c', '.', 2), substring_index('a.b.c', '.', -1), substring_index('a.b', '.', 5), substring_index('aaa', 'aa', -2), substring_index('a', '', 1))",
      ["a.b", "c", "a.b", "a", ""],
    ],
    [
      "array(split_part('a::b::c', '::', 2), split_part('a::b::c', '::', -3), split_part('a', ',', 2), split_part('a,b', '', 1), split_part('a,b', ',', -3))",
      ["b", "a", "", "a,b", ""],
    ],
    [
      String.raw`array(trim('  a b '), ltrim(' \ta '), rtrim(' a '), trim(both 'xé' from 'éxaxé'), trim(leading 'x' from 'xax'), btrim('xxx', 'x'), trim('   '))`,
      ["a b", "\ta ", " a", "a", "ax", "", ""],
    ],
    ["split_part('a', ',', 0)", fails("INVALID_INDEX_OF_ZERO")],
  ]);
  testQueries([
    [
      "select substr(s, p, 16), trim(s) from values ('  a value that is too long to be held inline ', 5), (null, 1), ('żółć żółć żółć żółć żółć', -18), ('', null) t(s, p)",
      [
        ["value that is to", "a value that is too long to be held inline"],
        [null, null],
        ["ółć żółć żółć żó", "żółć żółć żółć żółć żółć"],
        [null, ""],
      ],
    ],
  ]);
});

describe("case and characters", () => {
  testExpressions([
    [
      String.raw`array(upper('straße'), lower('ÀΣ ΣΑ'), initcap('éCOLE de  l\'été-x ǆ ß'))`,
      ["STRASSE", "àς σα", "École De  L'été-x ǅ Ss"],
    ],
    [
      "array(length('a😀'), octet_length('a😀'), bit_length('é'), length(x'0001'), length(123), ascii('😀'), ascii(''))",
      [2, 5, 16, 2, 3, 128512, 0],
    ],
    [
      String.raw`array(chr(321), chr(233), chr(-1), reverse('a😀é'), quote('it\'s'))`,
      ["A", "é", "", "é😀a", "'it\\'s'"],
    ],
    [
      "array(luhn_check('79927398713'), luhn_check('79927398710'), luhn_check(''), luhn_check('7 9'))",
      [true, false, false, false],
    ],
    ["array(mask('Éa-9٣'), mask('Ab1-', 'U', null, '#', '*'))", ["Xx-nn", "Ub#*"]],
    ["collation('a')", "SYSTEM.BUILTIN.UTF8_BINARY"],
    ["mask('a', 'xy')", fails("DATATYPE_MISMATCH")],
  ]);
});

describe("joining and padding", () => {
  testExpressions([
    [
      "array('a' || 1 || date'2024-01-01', concat('a', null), concat(), concat_ws('-', 'a', null, array('b', null), 1), concat_ws(null, 'a'))",
      ["a12024-01-01", null, "", "a-b-1", null],
    ],
    ["hex(x'01' || x'02')", "0102"],
    ["array(elt(2, 'a', 5), elt(null, 'a'))", ["5", null]],
    [
      "array(lpad('é', 4, 'añ'), rpad('abc', 2), rpad('a', 3, ''), lpad('a', -1), repeat('ab', 3), repeat('a', -1), space(2))",
      ["añaé", "ab", "a", "", "ababab", "", "  "],
    ],
    ["hex(lpad(x'FF', 3))", "0000FF"],
    ["elt(3, 'a', 'b')", fails("INVALID_ARRAY_INDEX")],
  ]);
  testQueries([
    [
      "select a || b, concat_ws(a, b, b), elt(n, a, b) from values ('x', 'y', 1), (null, 'y', 2), ('x', null, null) t(a, b, n)",
      [
        ["xy", "yxy", "x"],
        [null, null, "y"],
        [null, "", null],
      ],
    ],
  ]);
});

describe("searching and replacing", () => {
  testExpressions([
    [
      "array(contains('abc', ''), contains('abc', 'bc'), startswith('abc', 'b'), endswith('abc', 'bc'), contains(x'0102', x'02'), startswith(null, 'a'))",
      [true, true, false, true, true, null],
    ],
    [
      "array(instr('ñañaña', 'a'), instr('ñañaña', 'a', 3, 2), instr('ñañaña', 'ña', -3), instr('a', 'b'), locate('a', 'ñaña', 3), locate('a', 'a', 0), locate('a', 'a', null), position('' in 'a'))",
      [2, 6, 3, 0, 4, 0, 0, 1],
    ],
    ["array(find_in_set('b', 'a,b'), find_in_set('a,b', 'a,b'), find_in_set('', 'a,,b'))", [2, 0, 2]],
    [
      "array(replace('aaa', 'aa', 'b'), replace('abc', 'b'), replace('abc', '', 'x'), translate('añbca', 'añca', 'Aé'), overlay('añbc' placing 'XY' from 2), overlay('abc' placing 'X' from 2 for 0))",
      ["ba", "ac", "abc", "AébA", "aXYc", "aXbc"],
    ],
    ["instr('a', 'a', 1, 0)", fails("INVALID_PARAMETER_VALUE")],
  ]);
  testQueries([
    [
      "select contains(a, b), startswith(a, b), endswith(a, b), replace(a, b, '-') from values ('abab', 'ab'), ('abc', 'c'), ('a', null) t(a, b)",
      [
        [true, true, true, "--"],
        [true, false, true, "ab-"],
        [null, null, null, null],
      ],
    ],
  ]);
});

describe("similarity", () => {
  testExpressions([
    [
      "array(levenshtein('kitten', 'sitting'), levenshtein('é', 'e'), levenshtein('', 'abc'), levenshtein('kitten', 'sitting', 3), levenshtein('kitten', 'sitting', 2), levenshtein('abcdef', 'badcfe', 1), levenshtein('a', 'a', 0))",
      [3, 1, 3, 3, -1, -1, 0],
    ],
    [
      "array(jaro_winkler_similarity('DIXON', 'DICKSONX'), jaro_winkler_similarity('', ''), jaro_winkler_similarity('a', 'b'))",
      [0.8133333333333332, 1, 0],
    ],
    [
      "array(soundex('Ashcraft'), soundex('Tymczak'), soundex('pfister'), soundex('Li'), soundex('1a'), soundex(''))",
      ["A261", "T522", "P236", "L000", "1a", ""],
    ],
    [
      "sentences('Good day! It costs 3.50, e.g. for well-read folk. Really? yes')",
      [["Good", "day"], ["It", "costs", "3.50", "e.g", "for", "well-read", "folk"], ["Really"], ["yes"]],
    ],
  ]);
});

describe("character sets and UTF-8", () => {
  testExpressions([
    [
      "array(hex(encode('é', 'utf-8')), hex(encode('é', 'ISO-8859-1')), hex(encode('😀', 'UTF-16LE')), hex(encode('a', 'UTF-16')), hex(encode('a', 'UTF-32')))",
      ["C3A9", "E9", "3DD800DE", "FEFF0061", "00000061"],
    ],
    [
      "array(decode(x'E9', 'iso-8859-1'), decode(x'FFFE6100', 'UTF-16'), decode(x'0001F600', 'UTF-32'))",
      ["é", "a", "😀"],
    ],
    [
      "array(decode(2, 1, 'one', 2, 'two'), decode(3, 1, 'one'), decode(3, 1, 'one', 'other'), decode(null, 1, 'one', null, 'none'))",
      ["two", null, "other", "none"],
    ],
    [
      "array(string(is_valid_utf8(x'C3')), make_valid_utf8(x'61C362'), try_validate_utf8(x'FF'), validate_utf8('é'))",
      ["false", "a�b", null, "é"],
    ],
    ["encode('é', 'US-ASCII')", fails("MALFORMED_CHARACTER_CODING")],
    ["encode('a', 'EBCDIC')", fails("INVALID_PARAMETER_VALUE")],
    ["decode(x'00', 'UTF-16')", fails("MALFORMED_CHARACTER_CODING")],
    ["validate_utf8(x'FF')", fails("INVALID_UTF8_STRING")],
  ]);
});

describe("format_string", () => {
  testExpressions([
    [
      "format_string('%s|%5s|%-5S|%.2s|%b|%c|%%|%2$s|%<s', 1.50, 'é', 'b', 'xyz', null, 233)",
      "1.50|    é|B    |xy|false|é|%|é|é",
    ],
    [
      "format_string('%d|%,d|%+d|%(d|%06d|%x|%#X|%o', 1L, -1234567, 5, -5, -42, -1, 255, 8)",
      "1|-1,234,567|+5|(5)|-00042|ffffffff|0XFF|10",
    ],
    [
      "format_string('%f|%.2f|%.0f|%,.1f|%08.2f|%.3f|%f', 1d, 1.005d, 0.5d, 999999.96d, -3.14159d, 0.00004d, double('nan'))",
      "1.000000|1.01|1|1,000,000.0|-0003.14|0.000|NaN",
    ],
    [
      "format_string('%e|%.2E|%g|%g|%.3g|%g', 12345.678d, 0.000999999d, 0.0001d, 1e7d, 99.99d, 0d)",
      "1.234568e+04|1.00E-03|0.000100000|1.00000e+07|100|0.00000",
    ],
    ["format_string('%s %s %s', 1e10d, 0.1f, true)", "1.0E10 0.1 true"],
    ["format_string('%0$s', 1)", fails("INVALID_PARAMETER_VALUE")],
  ]);
});

describe("URLs", () => {
  testExpressions([
    [
      "transform(array('PROTOCOL', 'AUTHORITY', 'USERINFO', 'HOST', 'PATH', 'QUERY', 'FILE', 'REF', 'host'), p -> parse_url('https://me@example.org:8080/a%20b?x=1&y=2#top', p))",
      ["https", "me@example.org:8080", "me", "example.org", "/a%20b", "x=1&y=2", "/a%20b?x=1&y=2", "top", null],
    ],
    [
      "array(parse_url('http://example.org/?x=1&y=', 'QUERY', 'y'), parse_url('http://example.org/?x=1', 'QUERY', 'z'), parse_url('http://a_b.example/', 'HOST'), parse_url('mailto:me@example.org', 'PATH'), parse_url('http://[::1]:80/', 'HOST'), parse_url('http://010.2.3.4/', 'HOST'), parse_url('a/b', 'PATH'), try_parse_url('http://a b', 'HOST'))",
      ["", null, null, null, "[::1]", "010.2.3.4", "a/b", null],
    ],
    [
      "array(url_encode('a b&é*~'), url_decode('a+b%26%C3%A9'), try_url_decode('%4'))",
      ["a+b%26%C3%A9*%7E", "a b&é", null],
    ],
    ["parse_url('http://example.org/a|b', 'PATH')", fails("INVALID_URL")],
    ["url_decode('%zz')", fails("CANNOT_DECODE_URL")],
  ]);
});

describe("with ANSI mode off", () => {
  testExpressions([["array(elt(3, 'a'), parse_url('a b', 'HOST'))", [null, null]]], lenient);
});

describe("limits", () => {
  testExpressions([
    ["repeat('ab', 2147483647)", fails("EXCEED_LIMIT_LENGTH", "1 GiB")],
    ["lpad('a', 2147483647)", fails("EXCEED_LIMIT_LENGTH")],
    ["format_string('%2000000000d', 1)", fails("EXCEED_LIMIT_LENGTH")],
    ["format_string('%d', 'a')", fails("INVALID_PARAMETER_VALUE", "wrong type")],
    ["format_string('%s %s', 1)", fails("INVALID_PARAMETER_VALUE", "too few arguments")],
    ["collate('a', 'UTF8_LCASE')", fails("NOT_IMPLEMENTED")],
  ]);
});
