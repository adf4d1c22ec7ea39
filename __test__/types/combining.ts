import * as F from "flintframe/functions";
import { depts, open, rowsOf, staff } from "./fixtures.js";

const left = staff.select("name", "dept");
const right = depts.select("dept", "floor");
const same = left.col("dept").eq(right.col("dept"));

rowsOf(left.join(right, "dept")).are<{ dept: string; name: string; floor: number }>();
rowsOf(left.join(right, ["dept"], "left")).are<{ dept: string; name: string; floor: number | null }>();
rowsOf(left.join(right, "dept", "RIGHT_OUTER")).are<{ dept: string; name: string | null; floor: number }>();
rowsOf(left.join(right, "dept", "full")).are<{ dept: string; name: string | null; floor: number | null }>();
rowsOf(left.join(right, same, "left_anti")).are<{ name: string; dept: string }>();
rowsOf(left.join(right, same, "left")).are<{
  name: string;
  dept: string;
  "dept:1": string | null;
  floor: number | null;
}>();
rowsOf(left.join(right, same, "left").drop(right.col("dept"))).are<{
  name: string;
  dept: string | null;
  floor: number | null;
}>();
rowsOf(left.crossJoin(right.drop("dept"))).are<{ name: string; dept: string; floor: number }>();
rowsOf(left.join(open, "dept")).are<{ [name: string]: unknown; dept: string; name: string }>();
rowsOf(open.join(right, same)).are<{ [name: string]: unknown }>();

rowsOf(left.union(left)).are<{ name: string; dept: string }>();
rowsOf(left.union(right)).are<{ name: unknown; dept: unknown }>();
rowsOf(left.unionByName(right, { allowMissingColumns: true })).are<{
  name: string | null;
  dept: string;
  floor: number | null;
}>();
rowsOf(left.subtract(left)).are<{ name: string; dept: string }>();

rowsOf(staff.groupBy("dept").count()).are<{ dept: string; count: number }>();
rowsOf(staff.groupBy("dept").agg(F.max("name").alias("last"), F.sum("pay"), F.collect_list("boss").alias("all"))).are<{
  dept: string;
  last: string | null;
  "sum(pay)": number | null;
  all: number[];
}>();
rowsOf(staff.groupBy(F.upper("dept").alias("d")).mean("pay")).are<{ d: string | null; "avg(pay)": number | null }>();
rowsOf(depts.agg(F.sum("budget").alias("total"), F.count("*").alias("n"))).are<{ total: string | null; n: number }>();
rowsOf(staff.rollup("dept").count()).are<{ dept: string | null; count: number }>();
rowsOf(staff.groupBy("dept").pivot("name").count()).are<{ [name: string]: unknown; dept: string }>();
rowsOf(staff.groupBy("dept").agg({ pay: "max" })).are<{ [name: string]: unknown; dept: string }>();
