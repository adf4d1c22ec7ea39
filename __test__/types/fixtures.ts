// The files in this folder are compiled by `npm run typecheck`, and never run.

import type { Collected, DataFrame, SparkSession } from "flintframe";

export declare const spark: SparkSession;

export const staff = spark.createDataFrame([
  { id: 1, name: "Ada", dept: "eng", pay: 120.5, boss: null as number | null },
]);

export const depts = spark.createDataFrame([], "dept string not null, floor int not null, budget decimal(10, 2)");

export const open = spark.table("anything");

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `rowsOf(df).are<Row>()` compiles only if `df.collect()` gives exactly that type. */
export declare function rowsOf<S>(df: DataFrame<S>): Expectation<Collected<S>, "are">;

/** `typeOf(value).is<T>()` compiles only if the value has exactly that type. */
export declare function typeOf<T>(value: T): Expectation<T, "is">;

type Expectation<Actual, Verb extends string> = Record<
  Verb,
  <Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [actual: Actual]) => void
>;
