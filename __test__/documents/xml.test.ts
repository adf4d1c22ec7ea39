import { describe } from "vitest";
import { fails, testExpressions } from "../support.js";

describe("from_xml", () => {
  testExpressions([
    [
      `from_xml('<o id="4"><n>1</n><w u="kg">2.5</w><N>2</N><s> a &amp; <![CDATA[<b>]]>&#233; </s></o>', '_id int, n array<int>, w struct<_u:string,_VALUE:double>, s string')`,
      { _id: 4, n: [1, 2], w: { _u: "kg", _VALUE: 2.5 }, s: "a & <b>é" },
    ],
    [
      "from_xml('<o><a/><b/><c/><d/></o>', 'a string, b int, c struct<x:int>, d map<string,int>, e array<int>')",
      { a: "", b: null, c: { x: null }, d: null, e: null },
    ],
    [
      `from_xml('<o><m k="1"><l>2</l></m><s><i a="b">x</i></s></o>', 'm map<string,int>, s string')`,
      { m: { _k: 1, l: 2 }, s: '<i a="b">x</i>' },
    ],
    ["from_xml('<o><a>1</a><y>2</y><z>3</z></o>', 'a int, xs_any array<string>')", { a: 1, xs_any: ["2", "3"] }],
    ["from_xml('<p:o><p:a>1</p:a></p:o>', 'a int', map('ignoreNamespace', 'true'))", { a: 1 }],
    [
      `from_xml('<o k="true"><a>1</a><a>0.50</a><b/>text</o>', 'variant')`,
      { _VALUE: "text", _k: true, a: [1, 0.5], b: null },
    ],
    [
      "collect_list(from_xml(x, 'a int, b int, _corrupt_record string')) respect nulls from values ('<o><a>1</a><b>x</b></o>'), ('<o><a>1</a>'), (null) t(x)",
      [
        { a: 1, b: null, _corrupt_record: "<o><a>1</a><b>x</b></o>" },
        { a: null, b: null, _corrupt_record: "<o><a>1</a>" },
        null,
      ],
    ],
    [
      `from_xml('<!DOCTYPE o [<!ENTITY e SYSTEM "other.txt">]><o><a>&e;</a></o>', 'a string', map('mode', 'FAILFAST'))`,
      fails("MALFORMED_RECORD_IN_PARSING", "&e;"),
    ],
    [
      "from_xml(repeat('<a>', 1001), 'a string', map('mode', 'FAILFAST'))",
      fails("MALFORMED_RECORD_IN_PARSING", "1,000"),
    ],
    ["from_xml('<o/>', 'array<int>')", fails("DATATYPE_MISMATCH.INVALID_XML_SCHEMA")],
  ]);
});

describe("to_xml and schema_of_xml", () => {
  testExpressions([
    [
      "to_xml(named_struct('n', array(1, null, 2), '_id', 'a\"b', 'w', named_struct('_VALUE', 'x<y', '_u', 'kg'), 'g', array(array(3)), 'none', int(null)))",
      '<ROW id="a&quot;b">\n    <n>1</n>\n    <n>2</n>\n    <w u="kg">x&lt;y</w>\n    <g>\n        <item>3</item>\n    </g>\n</ROW>',
    ],
    ["to_xml(named_struct('a', int(null)), map('rowTag', 'r'))", "<r/>"],
    ["to_xml(named_struct('a', int(null)), map('nullValue', '?', 'indent', ' '))", "<ROW>\n <a>?</a>\n</ROW>"],
    [`to_xml(parse_json('{"_k":1,"a":[true,null]}'))`, '<ROW k="1">\n    <a>true</a>\n    <a/>\n</ROW>'],
    ["to_xml(named_struct('unit price', 1))", fails("INVALID_XML_VALUE", "validateName")],
    ["to_xml(named_struct('a', char(1)))", fails("INVALID_XML_VALUE", "control character")],
    [
      `schema_of_xml('<o k="1"><w u="g">1</w><w>2.5</w><d>2021-04-03</d><t>true</t><e/><m>1</m><m><x/></m></o>')`,
      "STRUCT<_k: BIGINT, d: DATE, e: STRING, m: ARRAY<STRING>, t: BOOLEAN, w: ARRAY<STRUCT<_VALUE: DOUBLE, _u: STRING>>>",
    ],
  ]);
});

describe("XPath", () => {
  const shelf = `'<shelf><book lang="no"><title>Sult</title><price>10</price></book><!--gap--><book><title> The  Sea </title><price>2.5</price></book></shelf>'`;
  const texts: [string, string][] = [
    ["/shelf/book[2]/price", "2.5"],
    ['//book[@lang = "no"]/title', "Sult"],
    ["//book[price < 5 and not(@lang)]/price/text()", "2.5"],
    ["normalize-space((//title)[last()])", "The Sea"],
    ["name(//price[1]/ancestor::*[2])", "shelf"],
    ["//comment()/preceding::*[1]", "10"],
    ["count(//title | //price | //title)", "4"],
    ["count(shelf/book[1]/following-sibling::node())", "2"],
    ["sum(//price) * 2 - 7 mod 4", "22"],
    ['concat(substring("abcde", 1.5, 2), translate("a-b", "ab-", "AB"), -1 div 0)', "bcAB-Infinity"],
    ["//price != 10", "true"],
    ["//absent", ""],
  ];
  testExpressions([
    ...texts.map(([path, answer]) => [`xpath_string(${shelf}, '${path}')`, answer] as const),
    [`xpath(${shelf}, '//@lang | //price/text() | //title')`, ["no", null, "10", null, "2.5"]],
    [
      "collect_list(xpath_int(x, 'a')) respect nulls from values ('<a>7.9</a>'), ('<a>x</a>'), (''), (null) t(x)",
      [7, 0, null, null],
    ],
    ["xpath_double('<a/>', 'b')", Number.NaN],
    [`xpath_boolean('<n:a xmlns:n="u"><n:b/></n:a>', 'a/b')`, true],
    ["xpath('<a>', 'a')", fails("INVALID_XML_DOCUMENT", "<a> is not closed")],
    ["xpath('<a/>', 'a[1')", fails("INVALID_XPATH", "column 4")],
    ["xpath('<a/>', repeat('(', 5000))", fails("INVALID_XPATH", "1,000")],
    ["xpath('<a/>', p) from values ('a') t(p)", fails("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT")],
  ]);
});
