import * as pl from "flintframe/polars";
import { describe } from "vitest";
import { fails, floats, of, testColumns } from "./table.js";

const str = (...values: (string | null)[]) => of(values, pl.String).str;

describe("characters", () => {
  testColumns([
    [() => str("żółw", null).lenChars(), [4, null]],
    [() => str("żółw").slice(-3, 2), ["ół"]],
    [() => str("żółw").tail(-1), ["ółw"]],
    [() => str("-é", "+1").zfill(4), ["-00é", "+001"]],
    [() => str("a").padEnd(2 ** 31), fails("ComputeError", "limit")],
    [() => str("o'neil STRAßE").toTitlecase(), ["O'Neil Straße"]],
    [() => str("ae\u0301").reverse(), ["e\u0301a"]],
    [() => str("e\u0301").normalize(), ["\u00e9"]],
    [() => str("xyaxy").stripChars("yx"), ["a"]],
    [() => str("a", null, "b").join("+"), ["a+b"]],
    [() => of([1]).str.lenChars(), fails("SchemaError")],
  ]);
});

describe("patterns", () => {
  testColumns([
    [() => str("Ab", "b").contains(/^a/i), [true, false]],
    [() => str("a.", "ab").contains(".", { literal: true }), [true, false]],
    [() => str("a").contains("("), fails("ComputeError")],
    [() => str("a").contains("(", { strict: false }), [null]],
    [() => str("éa", "b").find(of(["a", "a"])), [1, null]],
    [() => str("k=1").extractGroups("(?<key>.)=(.)"), [{ key: "k", 2: "1" }]],
    [() => str("a1b2").replace("(\\d)", "<$1>"), ["a<1>b2"]],
    [() => str("a.b.").replaceAll(".", "$$", { literal: true }), ["a$$b$$"]],
    [() => str("left right").replaceMany({ left: "right", right: "left" }), ["right left"]],
    [() => str("éab").findMany(["b", "ab"], { overlapping: true }).list.sort(), [[1, 2]]],
    [() => str("a,,b", "", null).split(","), [["a", "", "b"], [""], null]],
    [() => str("a,b,").split(",", { inclusive: true }), [["a,", "b,"]]],
    [() => str("a b c").splitn(" ", 2), [{ field_0: "a", field_1: "b c" }]],
  ]);
});

describe("other forms", () => {
  testColumns([
    [() => str("-ff", "g").toInteger({ base: 16, strict: false }), [-255, null]],
    [() => str("é").encode("base64").str.decode("base64").bin.encode("hex"), ["c3a9"]],
    [() => str("fffe", "01").decode("hex").bin.reinterpret({ dtype: pl.Int16, endianness: "big" }), [-2, null]],
    [() => str("abc").decode("hex"), fails("ComputeError")],
    [
      () => str('{"a": [1], "z": 0}', null).jsonDecode(pl.Struct({ a: pl.List(pl.Int8), b: pl.Date })),
      [{ a: [1], b: null }, null],
    ],
    [() => str('"x"').jsonDecode(pl.Int64), fails("ComputeError")],
    [() => str('{"a": [{"b": 1}, {"b": "x"}]}', "{").jsonPathMatch("$.a[-1]['b']"), ["x", null]],
    [() => pl.struct({ text: of(['"']), number: floats(NaN) }).struct.jsonEncode(), ['{"text":"\\"","number":null}']],
    [() => pl.format("{{{}}} {0:+08,d} {0:#x}", of([1234])), ["{1234} +001,234 0x4d2"]],
    [() => pl.format("{0:.1%} {0:.2e} {0:g} {1:*^5}", floats(0.125), of(["a"])), ["12.5% 1.25e-01 0.125 **a**"]],
    [() => pl.format("{} {}", 1), fails("InvalidOperationError")],
  ]);
});
