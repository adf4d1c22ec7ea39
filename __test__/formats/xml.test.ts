import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { arrays, countInOrder, fileOf, typedRows } from "../files/support.js";
import { expectAnswer, fails, spark } from "../support.js";
import { writtenFile } from "./support.js";

const read = (content: string | Uint8Array, options = {}) =>
  spark.read.xml(fileOf(content), { rowTag: "r", ...options });

describe("reading", () => {
  test("rows are found at any depth, but not in comments, CDATA or other rows", async () => {
    const text = `<?xml version="1.0"?><!DOCTYPE all><all><!-- <r n="0"/> --><rest><![CDATA[<r n="0"/>]]></rest>
      <r n="1" note="a/>b"/><group><r n="2"><r n="9"></r></r ></group><r n="3"><!-- </r> --></r></all>`;
    expect(await arrays(read(text, { schema: "_n int" }))).toEqual([[1], [2], [3]]);
  });

  test("the schema fits every row", async () => {
    const text =
      '<all><r><n>1</n><tag>a</tag><w>3</w></r><r><n>2.5</n><tag>b</tag><tag>c</tag><w u="g">4</w></r></all>';
    expect(await typedRows(read(text))).toEqual([
      "n double, tag array<string>, w struct<_VALUE:bigint,_u:string>",
      [
        [1, ["a"], { _VALUE: 3, _u: null }],
        [2.5, ["b", "c"], { _VALUE: 4, _u: "g" }],
      ],
    ]);
    expect(await arrays(read(text, { singleVariantColumn: "v" }).selectExpr("v:n::double"))).toEqual([[1], [2.5]]);
  });

  test.each([
    [{ inferSchema: false }, ["_k string, n string", [["1", "007"]]]],
    [{ excludeAttribute: true }, ["n bigint", [[7]]]],
    [{ attributePrefix: "@", ignoreSurroundingSpaces: false }, ["@k bigint, n string", [[1, " 007 "]]]],
    [{ nullValue: "007" }, ["_k bigint, n string", [[1, null]]]],
  ])("%o", async (options, answer) =>
    expect(await typedRows(read('<r k="1"><n> 007 </n></r>', options))).toEqual(answer),
  );

  test("compressed files, other encodings and frames of strings", async () => {
    const text = "<r><s>blå</s></r>";
    const frames = [
      spark.read.xml(fileOf(gzipSync(text), "rows.xml.gz"), { rowTag: "r" }),
      read(Buffer.from(text, "latin1"), { encoding: "ISO-8859-1" }),
      read(Buffer.from(`\ufeff${text}`, "utf16le")),
      spark.read.xml(spark.createDataFrame([[text]], "value string")),
    ];
    expect(await Promise.all(frames.map(arrays))).toEqual(Array(4).fill([["blå"]]));
  });

  test("a large file is read in pieces, whatever lies where one starts", async () => {
    const decoys = '<r n="-1"/>'.repeat(12);
    const rows = Array.from({ length: 9000 }, (_, row) => `<r n="${row}"><in>${decoys}</in></r><!--${decoys}-->`);
    expect(await countInOrder(read(`<all>${rows.join("")}</all>`, { schema: "_n int" }))).toBe(9000);
  });

  test("a bad row is kept, dropped or refused with its line", async () => {
    const text = "<all>\n<r><n>1</n></r>\n<r><n>2</m></r>\n<r><n>3</n></r>\n<r><n>4";
    expect(await arrays(read(text))).toEqual([
      [null, 1],
      ["<r><n>2</m></r>", null],
      [null, 3],
      ["<r><n>4", null],
    ]);
    expect(await arrays(read(text, { mode: "DROPMALFORMED" }))).toEqual([[1], [3]]);
    await expectAnswer(
      read(text, { mode: "FAILFAST", schema: "n int" }).collect(),
      fails("FAILED_READ_FILE", "line 3"),
    );
  });

  test("options that are missing or cannot be honoured", async () => {
    await expectAnswer(spark.read.xml(fileOf("<r/>")).collect(), fails("XML_ROW_TAG_MISSING"));
    await expectAnswer(read("<r/>", { rowValidationXSDPath: "row.xsd" }).collect(), fails("NOT_IMPLEMENTED"));
  });
});

describe("writing", () => {
  test("the layout follows the options", async () => {
    const frame = spark.sql("select id _id, 'a&b' s from range(0, 2, 1, 1)");
    const text = async (options: Record<string, string>) =>
      readFileSync(await writtenFile(frame, "xml", { rowTag: "r", ...options }), "utf8");
    expect(await text({ indent: " " })).toBe(
      '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<ROWS>\n <r id="0">\n  <s>a&amp;b</s>\n </r>\n <r id="1">\n  <s>a&amp;b</s>\n </r>\n</ROWS>',
    );
    expect(await text({ indent: "", declaration: "", rootTag: 'all v="2"' })).toBe(
      '<all v="2">\n<r id="0"><s>a&amp;b</s></r>\n<r id="1"><s>a&amp;b</s></r>\n</all>',
    );
  });

  test("values come back with their schema", async () => {
    const frame =
      spark.sql(`select 'a\\r\\nb]]>' s, '"\\t<' _k, x'00ff' b, -1.50 m, double('-inf') d, timestamp'2021-04-03 05:06:07.8' at,
      array(array(1, 2), array(3)) grid, map('k', named_struct('n', 1)) map, int(null) none`);
    const path = await writtenFile(frame, "xml", { rowTag: "r", compression: "gzip" });
    expect(await arrays(spark.read.xml(path, { rowTag: "r", schema: await frame.schema() }))).toEqual(
      await arrays(frame),
    );
  });
});
