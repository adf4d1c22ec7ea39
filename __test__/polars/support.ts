import * as pl from "flintframe/polars";
import { test } from "vitest";
import { expectAnswer } from "../support.js";

export const { col, lit } = pl;

export const sales = pl.DataFrame({
  shop: ["north", "south", "north", "east", "south", "north"],
  week: [2, 1, 1, 3, 2, 3],
  units: [5, null, 8, 2, 7, 1],
  price: [1.5, 4, 2, null, 3.25, 9],
});

/** A frame as its columns of values. */
export const columnsOf = (frame: pl.DataFrame<unknown>) => frame.toDict({ asSeries: false });

/** A frame as each column's type. */
export const typesOf = (frame: Pick<pl.DataFrame, "dtypes">) => frame.dtypes.map(String);

/** Each case is a title, what to do, and its answer: for a frame, its columns of values. */
export function testFrames(cases: readonly (readonly [string, () => unknown, unknown])[]): void {
  const plain = (value: unknown) =>
    value instanceof pl.DataFrame ? columnsOf(value) : value instanceof pl.Series ? value.toList() : value;
  test.each(cases)("%s", (_, work, answer) => expectAnswer(async () => plain(await work()), answer));
}
