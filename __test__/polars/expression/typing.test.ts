import * as pl from "flintframe/polars";
import { expect, expectTypeOf, test } from "vitest";

test("a series' methods keep or change the type of its values", () => {
  const words = pl.Series(["b", "a"]);
  expectTypeOf(words.sort().toList()).toEqualTypeOf<string[]>();
  expectTypeOf(words.shift().toList()).toEqualTypeOf<(string | null)[]>();
  expectTypeOf(words.str.lenChars().toList()).toEqualTypeOf<(number | null)[]>();
  expectTypeOf(words.max()).toEqualTypeOf<string | null>();
  expect(words.max()).toBe("b");
});

test("names and types reach the frame", () => {
  const frame = pl.DataFrame({ word: ["a"], n: [1] });
  const rows = frame.select(pl.col("n").cast(pl.String).name.prefix("text_"), pl.max("word"), pl.len()).toDicts();
  expectTypeOf(rows).toEqualTypeOf<{ text_n: string | null; word: string | null; len: number | null }[]>();
  expect(rows).toEqual([{ text_n: "1", word: "a", len: 1 }]);
});

test("an option that is misspelt is refused", () => {
  // @ts-expect-error
  expect(() => pl.col("n").sort({ decending: true })).toThrow("decending");
});
