"""PySpark's side of udf.mjs. It runs the query that each line of standard input names, and answers with a line."""

import sys

import pyarrow as pa
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

rows = int(sys.argv[1])
groups = rows // 100

builder = SparkSession.builder.config("spark.driver.memory", "3g").config("spark.ui.enabled", False)
spark = builder.config("spark.driver.host", "127.0.0.1").config("spark.driver.bindAddress", "127.0.0.1").getOrCreate()
numbers = spark.range(rows).selectExpr("cast(id as double) as x").cache()
strings = spark.range(rows).selectExpr("concat('item ', id) as text").cache()
grouped = spark.range(groups * 10).selectExpr(f"id % {groups} as key", "cast(id * 7 % 1000 as double) as value").cache()
for frame in (numbers, strings, grouped):
    frame.count()


def per_group(key, table):
    values = table["value"].to_pylist()
    return pa.table({"key": [key[0].as_py()], "spread": [max(values) - min(values)]})


queries = {
    "numeric": numbers.select(F.udf(lambda x: x * 1.5 + 1, "double")("x")),
    "string": strings.select(F.udf(lambda text: text.upper() + "!")("text")),
    "groups": grouped.groupBy("key").applyInArrow(per_group, "key long, spread double"),
}

print("ready", flush=True)
for line in sys.stdin:
    queries[line.strip()].select("*").toArrow()
    print("done", flush=True)
