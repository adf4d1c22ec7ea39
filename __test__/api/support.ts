import type { Column, DataFrame } from "flintframe";
import { test } from "vitest";
import { expectAnswer, spark } from "../support.js";

export const pets = spark.createDataFrame(
  [
    [1, "Rex", "dog", 30.5],
    [2, "Tom", "cat", 4],
    [3, "Kit", "cat", null],
    [4, null, "dog", 12],
  ],
  "id int, name string, kind string, weight double",
);

export const sounds = spark.createDataFrame(
  [
    ["cat", "meow"],
    ["cow", "moo"],
  ],
  "kind string, sound string",
);

/** A test for each named call. */
export function testCalls(cases: Record<string, readonly [work: () => unknown, answer: unknown]>): void {
  for (const [name, [work, answer]] of Object.entries(cases)) test(name, () => expectAnswer(work, answer));
}

export const arrays = (df: DataFrame): Promise<unknown[][]> => df.collect({ rows: "array" });

/** The values of a frame's first column. */
export const values = async (df: DataFrame): Promise<unknown[]> => (await arrays(df)).map(([value]) => value);

/** The values of these columns for the first pet. */
export const forRex = async (...cols: Column[]): Promise<unknown[]> => (await arrays(pets.limit(1).select(cols)))[0];

/** A value that only an untyped caller could pass. */
export const untyped = (value: unknown): never => value as never;
