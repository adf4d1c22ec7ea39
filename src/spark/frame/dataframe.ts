import { Mapping } from "../callback/frame.js";
import { rowsOf } from "../callback/read.js";
import { DataFrameWriter } from "../io/writer.js";
import { refuseLater } from "../later.js";
import { PlotAccessor } from "../plot/accessor.js";
import { notebookDisplay } from "../plot/notebook.js";
import { RDD } from "../rdd.js";
import type { AnyRow, Collected, Plain } from "../typing/values.js";
import { Actions } from "./actions.js";
import { Caching } from "./caching.js";
import { FrameCore } from "./core.js";
import { Filtering } from "./filtering.js";
import { Grouping } from "./grouping.js";
import { Inspection } from "./inspection.js";
import { Joins } from "./joins.js";
import { DataFrameNaFunctions, MissingValues } from "./missing.js";
import { Ordering } from "./ordering.js";
import { Projection } from "./projection.js";
import { Reshaping } from "./reshaping.js";
import { Sampling } from "./sampling.js";
import { SetOperations } from "./sets.js";
import { DataFrameStatFunctions, Statistics } from "./statistics.js";
import { Views } from "./views.js";

/**
 * A table that is computed when an action such as `collect` or `show` asks for it. Every other method returns a new
 * frame at once. `S` is the type of a row where it is known; a plain `DataFrame` takes any frame and allows any name.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the loop below supplies every member of the interface.
export class DataFrame<S = AnyRow> extends FrameCore {
  /** Carries the row type. It does not exist at run time. @hidden */
  declare readonly "~row": Plain<S>;

  /** Saves the rows to files or to a table. */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this);
  }

  /** The rows as an RDD of plain objects. */
  get rdd(): RDD<Collected<S>> {
    return new RDD(this.sparkSession, rowsOf(this));
  }

  /** `dropna`, `fillna` and `replace`, under their other names. */
  get na(): DataFrameNaFunctions<S> {
    return new DataFrameNaFunctions(this);
  }

  /** Draws charts: `line`, `bar`, `scatter`, `hist`, `box` and more. */
  get plot(): PlotAccessor {
    return new PlotAccessor(this);
  }

  /** What Deno's Jupyter kernel shows. @internal */
  [Symbol.for("Jupyter.display")](): Promise<Record<string, string>> {
    return notebookDisplay(this);
  }

  /** The statistical methods, under their other names. */
  get stat(): DataFrameStatFunctions<S> {
    return new DataFrameStatFunctions(this);
  }
}

// The methods take the row type from their `this` parameter instead of from the class. So `S` occurs only in the
// members above, a frame with more columns fits one with fewer, and comparing two frames costs the compiler little.
// biome-ignore lint/correctness/noUnusedVariables: declarations that merge need the same type parameters.
export interface DataFrame<S = AnyRow>
  extends Actions,
    Caching,
    Filtering,
    Grouping,
    Inspection,
    Joins,
    Mapping,
    MissingValues,
    Ordering,
    Projection,
    Reshaping,
    Sampling,
    SetOperations,
    Statistics,
    Views {
  /** Another name for `filter`. */
  where: Filtering["filter"];
  /** Another name for `dropDuplicates`. */
  drop_duplicates: Filtering["dropDuplicates"];
  /** Another name for `groupBy`. */
  groupby: Grouping["groupBy"];
  /** Another name for `orderBy`. */
  sort: Ordering["orderBy"];
  /** Another name for `unpivot`. */
  melt: Reshaping["unpivot"];
  /** Another name for `union`. */
  unionAll: SetOperations["union"];
  /** Spark 2's name for `createOrReplaceTempView`. */
  registerTempTable: Views["createOrReplaceTempView"];
}

const TOPICS = [
  Actions,
  Caching,
  Filtering,
  Grouping,
  Inspection,
  Joins,
  Mapping,
  MissingValues,
  Ordering,
  Projection,
  Reshaping,
  Sampling,
  SetOperations,
  Statistics,
  Views,
];

const OTHER_NAMES = {
  where: "filter",
  drop_duplicates: "dropDuplicates",
  groupby: "groupBy",
  sort: "orderBy",
  melt: "unpivot",
  unionAll: "union",
  registerTempTable: "createOrReplaceTempView",
} as const;

for (const topic of TOPICS) {
  const { constructor: _, ...methods } = Object.getOwnPropertyDescriptors<object>(topic.prototype);
  Object.defineProperties(DataFrame.prototype, methods);
}
for (const [name, original] of Object.entries(OTHER_NAMES)) {
  Object.defineProperty(DataFrame.prototype, name, {
    value: DataFrame.prototype[original],
    writable: true,
    configurable: true,
  });
}
refuseLater(DataFrame.prototype, "DataFrame");
