import { requireOneOf, requireString, wrongType } from "../arguments.js";
import { refuseLater } from "../later.js";
import { partitionCount, RDD } from "../rdd.js";
import type { SparkSession } from "../session/session.js";
import { split } from "./feed.js";
import { rowsOf } from "./read.js";

const LOG_LEVELS = ["ALL", "DEBUG", "ERROR", "FATAL", "INFO", "OFF", "TRACE", "WARN"];

/** `spark.sparkContext`: makes RDDs. */
export class SparkContext {
  readonly #session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** The number of partitions that `parallelize` makes by default: one for each of the engine's threads. */
  get defaultParallelism(): number {
    return this.#session.engine.threads;
  }

  /** An RDD of these items, in `numSlices` partitions of nearly equal length. */
  parallelize<T>(c: Iterable<T>, numSlices?: number): RDD<T> {
    if (!(Symbol.iterator in Object(c))) throw wrongType("c", "an array or another iterable", c);
    const items = Array.from(c);
    const count = partitionCount(numSlices, "numSlices") ?? this.defaultParallelism;
    return new RDD(this.#session, async () => split(items, count));
  }

  /** The lines of a file, a folder or a glob, or of several with commas between them. */
  textFile(name: string, minPartitions?: number): RDD<string> {
    // A comma inside braces belongs to a glob.
    const lines = this.#session.read.text(requireString(name, "name").split(/,(?![^{]*\})/)).select("value");
    const least = partitionCount(minPartitions, "minPartitions") ?? 1;
    return RDD.ofStrings(lines, async (job) => {
      const feeds = await rowsOf<{ value: string }>(lines)(job);
      return feeds.length >= least ? feeds : rowsOf<{ value: string }>(lines.repartition(least))(job);
    });
  }

  /** Checks the level, as PySpark does. flintframe writes no log. */
  setLogLevel(logLevel: string): void {
    requireOneOf(requireString(logLevel, "logLevel").toUpperCase(), LOG_LEVELS, "logLevel");
  }
}

refuseLater(SparkContext.prototype, "SparkContext");
