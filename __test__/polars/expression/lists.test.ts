import * as pl from "flintframe/polars";
import { describe, expect, test } from "vitest";
import { fails, of, testColumns } from "./table.js";

const lists = () => of([[3, null, 1], [], null]).list;
const pairs = () => of([[2, 1], null], pl.Array(pl.Int8, 2)).arr;

describe("lists and arrays", () => {
  testColumns([
    [() => lists().len(), [3, 0, null]],
    [() => lists().sum(), [4, 0, null]],
    [() => lists().max(), [3, null, null]],
    [() => lists().sort({ nullsLast: true }), [[1, 3, null], [], null]],
    [() => lists().get(-1, { nullOnOob: true }), [1, null, null]],
    [() => lists().get(0), fails("ComputeError")],
    [() => of([[1], null]).list.get(0), [1, null]],
    [() => lists().gather([2, 0], { nullOnOob: true }), [[1, 3], [null, null], null]],
    [() => lists().head(of([1, null, 1])), [[3], [], null]],
    [() => lists().contains(null), [true, false, null]],
    [() => lists().countMatches(3), [1, 0, null]],
    [() => lists().concat([0]), [[3, null, 1, 0], [0], null]],
    [() => lists().setSymmetricDifference([1, 2]), [[3, null, 2], [1, 2], null]],
    [() => lists().filter(pl.element().gt(1)), [[3], [], null]],
    [() => lists().toStruct(["x"]), [{ x: 3 }, { x: null }, null]],
    [() => of([["a", null]]).list.join("-", { ignoreNulls: false }), [null]],
    [() => of([1]).list.len(), fails("InvalidOperationError")],
    [() => pl.concatList(of([1], pl.Int8), 2), [[1, 2]], "List(Int8)"],
    [() => pairs().sort(), [[1, 2], null], "Array(Int8, shape=(2,))"],
    [() => pairs().eval(pl.element().gt(1)), [[true, false], null], "Array(Boolean, shape=(2,))"],
    [() => pairs().tail(1, { asArray: true }), [[1], null], "Array(Int8, shape=(1,))"],
    [() => pairs().toStruct(), [{ field_0: 2, field_1: 1 }, null]],
  ]);
});

describe("structs and names", () => {
  const point = () => of([{ x: 1, y: 2 }]);
  testColumns([
    [() => point().struct.renameFields(["p", "q"]), [{ p: 1, q: 2 }]],
    [() => point().struct.drop(["z"]), fails("StructFieldNotFoundError")],
    [() => point().struct.withFields({ z: pl.field("x").add(pl.field("y")) }), [{ x: 1, y: 2, z: 3 }]],
    [() => point().name.suffixFields("0"), [{ x0: 1, y0: 2 }]],
  ]);

  test("a prefix is plain text", () => {
    expect(pl.DataFrame({ "a.b": [1], axb: [2] }).select(pl.all().name.stripPrefix("a.")).columns).toEqual([
      "b",
      "axb",
    ]);
  });

  test("an expression tells its names", () => {
    const { meta } = pl.col("a").add(pl.col("b")).name.suffix("_sum");
    expect([meta.outputName(), meta.rootNames(), meta.undoAliases().meta.outputName()]).toEqual([
      "a_sum",
      ["a", "b"],
      "a",
    ]);
  });
});
