// PySpark's names that flintframe does not have. They are absent from the declared types, and say so at run time.

import { notImplemented } from "./arguments.js";

/** By class. A name that ends in `()` is a method, and any other a property. */
export const NOT_IMPLEMENTED = {
  SparkSession:
    "addArtifact() addArtifacts() clearProgressHandlers() client copyFromLocalToFs() dataSource interruptOperation() " +
    "profile readStream registerProgressHandler() removeProgressHandler() streams",
  Builder: "remote()",
  DataFrame:
    "asTable() dropDuplicatesWithinWatermark() executionInfo " +
    "mapInPandas() mergeInto() pandas_api() toPandas() " +
    "withWatermark() writeStream writeTo()",
  GroupedData:
    "apply() applyInPandas() applyInPandasWithState() " + "transformWithState() transformWithStateInPandas()",
  DataFrameReader: "changes() jdbc()",
  DataFrameWriter: "jdbc()",
  TableValuedFunction: "python_worker_logs()",
  DataType: "fromInternal() needConversion() toInternal()",
  RDD:
    "aggregate() aggregateByKey() cartesian() checkpoint() cogroup() combineByKey() " +
    "fold() foldByKey() fullOuterJoin() histogram() intersection() leftOuterJoin() lookup() " +
    "partitionBy() persist() pipe() randomSplit() rightOuterJoin() sample() saveAsTextFile() stats() " +
    "subtract() subtractByKey() takeOrdered() takeSample() top() treeAggregate() treeReduce() zip()",
  SparkContext: "accumulator() binaryFiles() broadcast() emptyRDD() range() setCheckpointDir() wholeTextFiles()",
  UDFRegistration: "registerJavaFunction() registerJavaUDAF()",
};

/** Stands in for a function or a class. */
export function missing(name: string): () => never {
  // Not an arrow function, so that `new` reaches the error too.
  return function refuse() {
    throw notImplemented(`\`${name}\``);
  };
}

export function refuseLater(prototype: object, owner: keyof typeof NOT_IMPLEMENTED): void {
  for (const entry of NOT_IMPLEMENTED[owner].split(" ")) {
    const name = entry.replace("()", "");
    const refuse = missing(`${owner}.${name}`);
    Object.defineProperty(prototype, name, {
      configurable: true,
      ...(name === entry ? { get: refuse } : { value: refuse }),
    });
  }
}
