"""One of Python's engines, which runs each line of input as a query and answers with a line of JSON."""

import json
import resource
import sys


def duckdb(files):
    import duckdb

    connection = duckdb.connect()
    for name, file in files.items():
        connection.read_parquet(file).create_view(name)
    return lambda sql: connection.execute(sql).to_arrow_table()


def polars(files):
    import polars

    return lambda sql: polars.SQLContext({name: polars.scan_parquet(file) for name, file in files.items()}).execute(sql).collect()


def pyspark(files):
    from pyspark.sql import SparkSession

    spark = SparkSession.builder.config("spark.ui.enabled", False).config("spark.driver.bindAddress", "127.0.0.1")
    spark = spark.config("spark.driver.host", "127.0.0.1").config("spark.driver.memory", "4g").getOrCreate()
    for name, file in files.items():
        spark.read.parquet(file).createOrReplaceTempView(name)
    return lambda sql: spark.sql(sql).write.format("noop").mode("overwrite").save()


run = {"duckdb": duckdb, "polars": polars, "pyspark": pyspark}[sys.argv[1]](json.loads(sys.argv[2]))
print("{}", flush=True)
for line in sys.stdin:
    try:
        run(json.loads(line))
        answer = {"peakBytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024}
    except Exception as error:
        answer = {"failure": str(error)}
    print(json.dumps(answer), flush=True)
