// Functions at top level that call JavaScript with whole columns.

import { mapColumns } from "../callbacks.js";
import type { DataType } from "../dtypes.js";
import { wrongType, wrongValue } from "../errors.js";
import { expression, type IntoExpr, inputNodes, valueNode } from "../expr-core.js";
import type { Node } from "../node.js";
import { bind } from "../parameters.js";
import type { Series } from "../series.js";
import type { Inputs } from "./arguments.js";
import type { Expr, MapBatchesOptions } from "./expr.js";
import { struct } from "./functions.js";

export interface FoldOptions {
  returnsScalar?: boolean;
  returnDtype?: DataType | null;
}

type Step = (accumulated: Series, column: Series) => Series;

/** What a function makes of these columns, or of each group's part of them. */
export function mapBatches<Result = unknown>(
  exprs: Inputs,
  map: (columns: Series[]) => unknown,
  returnDtype?: DataType<Result> | null | MapBatchesOptions<Result>,
  options?: MapBatchesOptions<Result>,
): Expr<string, Result> {
  const given = bind<MapBatchesOptions>("mapBatches", "returnDtype; isElementwise returnsScalar", [
    returnDtype,
    options,
  ]);
  return expression(mapColumns(inputNodes([exprs]), map, { ...given, variadic: true }));
}

/** The same as `mapBatches`. */
export const mapGroups: typeof mapBatches = mapBatches;

/** The first column, and then each result of the function, under the name of the column that it took in. */
function steps([start, ...columns]: Series[], step: Step, dtype: DataType | null | undefined): Series[] {
  if (typeof step !== "function") throw wrongType("A function was expected.");
  if (!start) throw wrongValue("There are no columns to reduce.", "ComputeError");
  const results = [start];
  for (const column of columns) results.push(step(results[results.length - 1], column).alias(column.name));
  return dtype ? results.map((result) => result.cast(dtype)) : results;
}

function folded(inputs: Node[], step: Step, options: FoldOptions): Expr {
  const last = (columns: Series[]) => {
    const result = steps(columns, step, null)[columns.length - 1];
    // Whole numbers keep the type that they started with.
    return result.dtype.isInteger() && columns[0].dtype.isInteger() && !options.returnDtype
      ? result.cast(columns[0].dtype)
      : result;
  };
  return expression(mapColumns(inputs, last, { ...options, variadic: true }));
}

function running(inputs: Node[], step: Step, { returnDtype, returnsScalar }: FoldOptions, skipped: number): Expr {
  const gather = (columns: Series[]) => struct(steps(columns, step, returnDtype).slice(skipped));
  return expression(mapColumns(inputs, gather, { returnsScalar, variadic: true }));
}

/** Combines columns from left to right with a function of two series, starting from `acc`. */
export function fold(acc: IntoExpr, step: Step, exprs: Inputs, options?: FoldOptions): Expr {
  return folded([valueNode(acc), ...inputNodes([exprs])], step, bind("fold", "; returnsScalar returnDtype", [options]));
}

/** As `fold`, starting from the first column. */
export function reduce(step: Step, exprs: Inputs, options?: FoldOptions): Expr {
  return folded(inputNodes([exprs]), step, bind("reduce", "; returnsScalar returnDtype", [options]));
}

/** As `fold`, giving a struct of the result after each column. */
export function cumFold(
  acc: IntoExpr,
  step: Step,
  exprs: Inputs,
  options?: FoldOptions & { includeInit?: boolean },
): Expr<"cum_fold"> {
  const given = bind<FoldOptions & { includeInit?: boolean }>("cumFold", "; returnsScalar returnDtype includeInit", [
    options,
  ]);
  return running([valueNode(acc), ...inputNodes([exprs])], step, given, given.includeInit ? 0 : 1).alias("cum_fold");
}

/** As `reduce`, giving a struct of the result after each column. */
export function cumReduce(step: Step, exprs: Inputs, options?: FoldOptions): Expr<"cum_reduce"> {
  return running(inputNodes([exprs]), step, bind("cumReduce", "; returnsScalar returnDtype", [options]), 0).alias(
    "cum_reduce",
  );
}
