import type { DataFrame } from "flintframe";
import * as F from "flintframe/functions";
import { expect, test } from "vitest";
import { expectAnswer, type Failure, fails, spark, testSession } from "../support.js";

const df = spark.sql(
  "from values (1, 'a', 1.5D), (2, 'a', null), (3, 'b', double('nan')), (4, null, 4.5D) t(id, k, x)",
);
const other = spark.sql("from values ('a', 10), ('c', 30) t(k, n)");

/** The names, and then the rows. */
async function written(frame: DataFrame): Promise<string> {
  const lines = [await frame.columns(), ...(await frame.collect({ rows: "array" }))];
  return lines.map((line) => line.map(String).join(" ")).join(" | ");
}

const cases: [operator: string, frame: DataFrame, answer: string | Failure][] = [
  ["pivot finds its values", df.groupBy().pivot("k").sum("id"), "null a b | 4 3 3"],
  ["a filter after agg", df.groupBy("k").agg(F.sum("id")).filter(F.count("*").gt(1)), "k sum(id) | a 3"],
  ["unpivot", df.limit(1).unpivot("k", null, "name", "value"), "k name value | a id 1 | a x 1.5"],
  ["transpose", other.transpose(), "key a c | n 10 30"],
  ["dropna counts NaN as missing", df.dropna().select("id"), "id | 1"],
  ["fillna fills columns of the value's kind", df.fillna(0.5).offset(2), "id k x | 3 b 0.5 | 4 null 4.5"],
  ["fillna casts a value for one column", df.fillna({ k: "?", x: "7" }).offset(2), "id k x | 3 b 7 | 4 ? 4.5"],
  ["fillna of a field", df.select(F.struct("x").alias("s")).fillna({ "s.x": 1 }), fails("UNSUPPORTED_FEATURE")],
  ["replace takes one step", df.replace(["a", "b"], ["b", "c"], "k").select("k"), "k | b | b | c | null"],
  ["summary", df.select("id").summary("min", "50%", "mean"), "summary id | min 1 | 50% 2 | mean 2.5"],
  ["crosstab", df.offset(2).crosstab("k", "id").orderBy("k_id"), "k_id 3 4 | b 1 0 | null 0 1"],
  [
    "unionByName",
    other.limit(1).unionByName(df.limit(1), { allowMissingColumns: true }),
    "k n id x | a 10 null null | a null 1 1.5",
  ],
  ["unionByName with a column missing", other.unionByName(df), fails("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES")],
  ["to", other.limit(1).to("n long, z date, k string"), "n z k | 10 null a"],
  ["to with an unsafe cast", other.to("k int"), fails("INVALID_COLUMN_OR_FIELD_DATA_TYPE")],
  ["a frame's own key after a join", df.join(other, "k", "full").select(other.col("k")).filter("id is null"), "k | c"],
  [
    "a self-join on one column",
    df
      .join(df, df.col("id").eq(df.col("id")))
      .groupBy()
      .count(),
    "count | 4",
  ],
  ["a column of both sides", df.join(df, "id").select(df.col("k")), fails("AMBIGUOUS_COLUMN_REFERENCE")],
  ["a column of another frame", df.select(other.col("n")), fails("MISSING_ATTRIBUTES")],
  ["a filter on a column that was left out", df.select("id").filter(F.col("k").eq("b")), "id | 3"],
  ["editing columns", other.withColumn("K", F.col("n")).withColumnRenamed("n", "m").drop("z"), "K m | 10 10 | 30 30"],
  ["toDF with too few names", other.toDF("a"), fails("ASSIGNMENT_ARITY_MISMATCH")],
  ["colRegex", df.select(df.colRegex("`[ik].*`")).limit(1), "id k | 1 a"],
  [
    "lateralJoin",
    other.lateralJoin(spark.range(1).select(F.col("n").outer().plus(1).alias("m"))),
    "k n m | a 10 11 | c 30 31",
  ],
  ["zipWithIndex", other.zipWithIndex(), "k n index | a 10 0 | c 30 1"],
  ["zip", other.select("n").zip(other.select("k")), "n k | 10 a | 30 c"],
  ["sampleBy", df.sampleBy("k", { b: 1 }, 1).select("id"), "id | 3"],
];

const local = testSession({ "spark.sql.timestampType": "TIMESTAMP_NTZ" });

test("a type in a string means what the session says", async () => {
  expect(await local.range(1).select(F.lit(null).cast("timestamp").alias("t")).dtypes()).toEqual([
    ["t", "timestamp_ntz"],
  ]);
});

for (const [operator, frame, answer] of cases) test(operator, () => expectAnswer(written(frame), answer));
