import { describe } from "vitest";
import { fails, testExpressions, testQueries } from "../support.js";

describe("LIKE", () => {
  testExpressions([
    [
      "array('abc' like 'abc', 'abc' like 'ab', 'abc' like 'a%', 'abc' like '%c', 'abc' like '%b%', '' like '%', '' like '_', 'a' like 'a%a')",
      [true, false, true, true, true, true, false, false],
    ],
    [
      String.raw`array('añb' like 'a_b', 'añb' like '%__b', 'añ' like '%___', 'a\nb' like 'a%b', 'xaxbxab' like '%a_%ab', 'abacad' like '%a_a_', 'aab' like '%_b%', 'ba' like '%a%b%')`,
      [true, true, false, true, true, true, true, false],
    ],
    [
      String.raw`array('50%' like '50\\%', '500' like '50\\%', 'a_' like 'a!_' escape '!', 'a\\' like 'a\\' escape '!', 'ÉCOLE' ilike 'éc%', null like 'a')`,
      [true, false, true, true, true, null],
    ],
    [String.raw`'a' like 'a\\'`, fails("INVALID_FORMAT")],
    [String.raw`'ab' like '\\ab'`, fails("INVALID_FORMAT")],
  ]);
  testQueries([
    [
      "select s like p, s like '%special%requests%' from values ('some special late requests', 's%s'), ('requests special', '_'), (null, '%'), ('a', null) t(s, p)",
      [
        [true, true],
        [false, false],
        [null, null],
        [null, false],
      ],
    ],
  ]);
});

describe("Java's syntax", () => {
  testExpressions([
    [
      String.raw`array('٣' rlike r'\d', '٣' rlike r'(?U)\d', 'é' rlike r'\w', 'É' rlike '(?i)é', 'É' rlike '(?iu)é', 'Q' rlike '(?i)[a-z]', 'Q' rlike '(?i)[^a-z]', 'aB' rlike '(?i:a)b')`,
      [false, true, false, false, true, true, false, false],
    ],
    [
      String.raw`array('a\n' rlike 'a$', 'a\nb' rlike 'a$', 'a\r\nb' rlike '(?m)a$', 'a\n' rlike r'a\z', '\r' rlike '.', '\n' rlike '(?s).', 'ab' rlike '(?x) a b # note')`,
      [true, false, true, false, false, true, true],
    ],
    [
      "array('a.b' rlike r'^\\Qa.b\\E$', 'axb' rlike r'\\Qa.b', 'b' rlike '[a-c&&[^b]]', ']' rlike '[]]', '-' rlike r'[\\w-]', '}' rlike '}', '<' rlike r'\\<', '~' rlike '[~~]', '!' rlike r'\\p{Punct}', 'я' rlike r'\\p{IsCyrillic}', 'A' rlike r'\\0101', 'é' rlike r'\\u00e9')",
      [true, false, false, true, true, true, true, true, true, true, true, true],
    ],
    [
      String.raw`array('aa' rlike r'(a)\1', 'abab' rlike r'(?<x>ab)\k<x>', 'ab' rlike '(?<=a)b', 'ab' rlike 'a(?!b)', 'aa' rlike 'a++a', 'aa' rlike '(?>a*)a', 'a\nb' rlike '(?m)(?=b)^b')`,
      [true, true, true, false, false, false, true],
    ],
    [
      String.raw`array(regexp_replace('a\nb\n', '(?m)^', '>'), regexp_replace('a\nb\n', '(?m)$', '<'), regexp_replace('', '(?m)^', '>'), regexp_replace('', '^$', '>'))`,
      [">a\n>b\n", "a<\nb<\n<", "", ">"],
    ],
    [
      String.raw`array('a' rlike '[a&&]', 'aa' rlike 'a{1}{2}', 'a' rlike '(|a)+', 'a' rlike '^*a', 'a' rlike r'[\P{Lu}]', 'ab' rlike '(?<=^|a)b', 'a' rlike r'\p{script=Latin}', 'a' rlike '')`,
      [true, true, true, true, true, true, true, true],
    ],
    ["'a' rlike '('", fails("INVALID_PARAMETER_VALUE")],
    ["'a' rlike 'a{'", fails("INVALID_PARAMETER_VALUE")],
    ["'a' rlike '*a'", fails("INVALID_PARAMETER_VALUE")],
    [String.raw`'a' rlike r'\y'`, fails("INVALID_PARAMETER_VALUE")],
  ]);
});

describe("extracting and replacing", () => {
  testExpressions([
    [
      String.raw`array(regexp_extract('k=12', r'(\w)=(\d+)', 2), regexp_extract('k', r'(\d)'), regexp_extract('a', '(a)|(b)', 2), regexp_substr('ab12', r'\d+'), regexp_substr('ab', r'\d*'))`,
      ["12", "", "", "12", null],
    ],
    [String.raw`regexp_extract_all('a1b22', r'\d*', 0)`, ["", "1", "", "22", ""]],
    [
      "array(regexp_count('banana', 'an'), regexp_count('ab', ''), regexp_instr('ñab', 'b'), regexp_instr('a', 'b'))",
      [2, 3, 3, 0],
    ],
    [
      String.raw`array(regexp_replace('a-b', r'(\w)-(?<second>\w)', '$' || '{second}$1$10'), regexp_replace('abc', 'b*', '-'), regexp_replace('a', 'a', r'\$'), regexp_replace('ñaaa', '^a', 'x', 3), regexp_replace('a\n', '$', '!'), regexp_replace('a', 'a', 'b', 5))`,
      ["baa0", "-a--c-", "$", "ñaxa", "a!\n!", "a"],
    ],
    ["regexp_extract('a', 'a', 1)", fails("INVALID_PARAMETER_VALUE")],
    ["regexp_replace('a', 'a', '$')", fails("INVALID_REGEXP_REPLACE")],
  ]);
  testQueries([
    [
      "select regexp_extract(s, p, 1), s rlike p from values ('ab', '(a)'), ('ab', '(x)?(b)'), ('ab', '(?<=a)(b)'), (null, 'a'), ('ab', null) t(s, p)",
      [
        ["a", true],
        ["", true],
        ["b", true],
        [null, null],
        [null, null],
      ],
    ],
  ]);
});

describe("splitting", () => {
  testExpressions([
    [
      String.raw`array(split('a,b,,', ','), split('a1b22c', r'\d+', 2), split('añb', ''), split('abc', '', 2), split('', ','), split(',a', ','), split('aB', '(?=[A-Za-z])'), split('a.b', '.'))`,
      [["a", "b", "", ""], ["a", "b22c"], ["a", "ñ", "b"], ["a", "bc"], [""], ["", "a"], ["a", "B"], ["", "", "", ""]],
    ],
    ["string(str_to_map('a:1,b,c:2:3'))", "{a -> 1, b -> null, c -> 2:3}"],
    [String.raw`string(str_to_map('a=1; b=2', r';\s*', '='))`, "{a -> 1, b -> 2}"],
    ["str_to_map('a:1,a:2')", fails("DUPLICATED_MAP_KEY")],
  ]);
  testQueries([["select split(s, ' ') from values ('a b'), (null), ('c') t(s)", [[["a", "b"]], [null], [["c"]]]]]);
});

describe("patterns that backtrack", () => {
  testExpressions([
    ["repeat('a', 5000) like repeat('%a', 50) || 'b%'", false],
    ["repeat('a', 5000) rlike '(a+)+b'", false],
    ["'a' rlike repeat('[', 5000)", fails("INVALID_PARAMETER_VALUE", "nested too deeply")],
    ["'a' rlike repeat('(', 5000) || repeat(')', 5000)", fails("INVALID_PARAMETER_VALUE")],
  ]);
});
