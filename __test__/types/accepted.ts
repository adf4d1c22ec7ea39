// Valid PySpark, which must compile with no cast.

import { type Column, type DataFrame, type GroupedData, Window } from "flintframe";
import * as F from "flintframe/functions";
import { depts, open, spark, staff } from "./fixtures.js";

declare const names: string[];

staff.select("*", "s.*", "Name", "s.name", "`name`", "current_date");
staff.select(F.lit(1).alias("one"), "one");
staff
  .select(names)
  .select(...names)
  .select(names.map((name) => F.col(name)));
staff.select(...names.map(F.col), "id");
staff.select("name").orderBy("pay").filter(F.col("pay").gt(1)).where("id > 1");
staff
  .orderBy(["id", F.desc("pay")], { ascending: [true, false] })
  .sort(1, -2)
  .sort("id", { ascending: false });
staff.drop("absent").withColumnRenamed("absent", "x").dropDuplicates(["NAME"]).dropDuplicates(names);
staff
  .join(depts, "DEPT")
  .join(depts, names, names[0])
  .join(depts, [F.lit(true)])
  .join(depts);
staff.join(depts, "dept").drop(depts.col("dept")).select("dept");
staff
  .groupBy(1, "Dept")
  .sum()
  .groupby()
  .agg(names.map((name) => F.max(name)));
staff.select(staff.col(0), staff.col("*"), staff.col(names[0]));
staff.select(F.sum("pay").over(Window.orderBy("id").rowsBetween(Window.unboundedPreceding, Window.currentRow)));
staff.select(
  F.transform("xs", (x) => x.plus(1)),
  F.transform("xs", (x, index) => x.plus(index)),
);
staff.sample(0.5, 1).sample({ fraction: 0.5, withReplacement: true }).repartition(2, "id").repartition("id");
open.select("anything").select("anything");
spark.read.option("header", true).csv(["a", "b"], { sep: ";", anyOther: 1 }).write.csv("out", { mode: "overwrite" });

names.map((name) => F.col(name)).reduce((sum, next) => sum.plus(next));

export async function putBack() {
  const [row] = await open.agg(F.max("a").alias("top")).take(1);
  return open.filter(F.col("a").eq(row.top)).withColumn("top", F.lit(row.top)).fillna(row.top);
}

// Any frame is a plain DataFrame, and one with more columns fits one with fewer.
interface Named {
  name: string;
}
export const named: DataFrame<Named> = staff;
export const plain: DataFrame[] = [staff, named, spark.sql("select 1"), staff.select()];
export const groups: GroupedData = staff.groupBy("id");

let growing = staff.select("id");
growing = growing.withColumn("id", F.col("id").plus(1)).filter("id > 1");

let changing: DataFrame = staff;
changing = changing.withColumn("x", F.lit(1)).drop("id");
changing.select("x");

let condition: Column = F.lit(true);
condition = condition.and(F.col("id").gt(1));

const withFlag = <S>(df: DataFrame<S>) => df.withColumn("flag", condition);
withFlag(staff).select("flag", "name");
staff.transform(withFlag).transform((df, limit: number) => df.limit(limit), 3);

// A long chain of operators does not reach the compiler's depth limit.
const id = F.col("id");
staff.withColumn(
  "x",
  id
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2)
    .plus(id)
    .minus(1)
    .multiply(id)
    .divide(2),
);
