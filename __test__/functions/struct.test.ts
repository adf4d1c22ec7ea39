import type { Column } from "flintframe";
import * as F from "flintframe/functions";
import { test } from "vitest";
import { expectAnswer, fails, spark, testExpressions } from "../support.js";

testExpressions([
  ["struct()", {}],
  ["struct(id, id + 1, 'x' as `a b`) from range(1)", { id: 0, col2: 1, "a b": "x" }],
  ["named_struct('a' || 'b', 1).AB", 1],
  ["collect_list(s.a) respect nulls from values (named_struct('a', 1)), (null) t(s)", [1, null]],
  ["array(named_struct('a', 1), null).a", [1, null]],
  ["named_struct('a', 1).b", fails("FIELD_NOT_FOUND", "`a`")],
  ["named_struct('a', 1, 'A', 2).a", fails("AMBIGUOUS_REFERENCE_TO_FIELDS")],
  ["named_struct(1, 2)", fails("DATATYPE_MISMATCH.CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING")],
  ["1[0]", fails("INVALID_EXTRACT_BASE_FIELD_TYPE")],
]);

const s = F.col("s");
const edits: [string, Column, unknown][] = [
  ["replaces a field", s.withField("A", F.lit("x")), [{ A: "x", b: { c: 2, d: 3 } }, null]],
  ["adds a nested field", s.withField("b.e", s.getField("a")), [{ a: 1, b: { c: 2, d: 3, e: 1 } }, null]],
  ["drops fields, and ignores absent ones", s.dropFields("a", "b.c", "z"), [{ b: { d: 3 } }, null]],
  ["will not drop every field", s.dropFields("a", "b"), fails("DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS")],
  ["needs the path to exist", s.withField("z.a", F.lit(1)), fails("FIELD_NOT_FOUND")],
];

test.each(edits)("editing a struct %s", async (_, edit, answer) => {
  const structs = spark.sql(
    "select * from values (named_struct('a', 1, 'b', named_struct('c', 2, 'd', 3))), (null) t(s)",
  );
  await expectAnswer(async () => (await structs.select(edit).collect({ rows: "array" })).flat(), answer);
});
