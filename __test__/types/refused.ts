// Mistakes, which must not compile.

import type { DataFrame } from "flintframe";
import * as F from "flintframe/functions";
import { depts, spark, staff } from "./fixtures.js";

// @ts-expect-error There is no such column.
staff.select("id", "salary");
// @ts-expect-error Nor in an array.
staff.select(["salary"]);
// @ts-expect-error Nor by `col`.
staff.col("salary");
// @ts-expect-error Nor as a key.
staff.groupBy("salary");
// @ts-expect-error Nor to sum.
staff.groupBy("dept").sum("salary");
// @ts-expect-error Nor to pivot.
staff.groupBy("dept").pivot("salary");
// @ts-expect-error Nor in a subset.
staff.dropDuplicates(["salary"]);
// @ts-expect-error It was dropped.
staff.drop("pay").select("pay");
// @ts-expect-error It was renamed.
staff.withColumnRenamed("pay", "wage").select("pay");
// @ts-expect-error It was aggregated away.
staff.groupBy("dept").count().select("pay");
// @ts-expect-error A semi join keeps only the left side.
staff.join(depts, "dept", "semi").select("floor");
// @ts-expect-error The right side lacks the key.
staff.join(depts, "name");
// @ts-expect-error The left side lacks the key.
staff.join(depts, "floor");
// @ts-expect-error The DDL has no such column.
spark.createDataFrame([], "a int").select("b");

// @ts-expect-error A constant needs `lit`.
staff.withColumn("x", 5);
// @ts-expect-error A function takes a column or a name.
F.sqrt(4);
// @ts-expect-error A JavaScript boolean is no condition.
staff.filter(true);
// @ts-expect-error `columns` is an async method.
staff.columns.map(String);

// @ts-expect-error The frame lacks the column.
export const lacking: DataFrame<{ salary: number }> = staff;
// @ts-expect-error The column has another type.
export const other: DataFrame<{ name: number }> = staff;

export async function rows() {
  const [row] = await staff.join(depts, "dept", "left").collect();
  // @ts-expect-error The outer side may be null.
  row.floor.toFixed();
  // @ts-expect-error There is no such column.
  return row.salary;
}
