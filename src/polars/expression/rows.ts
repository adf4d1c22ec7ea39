import { wrongValue } from "../errors.js";
import {
  ExprCore,
  expression,
  type IntoExpr,
  input,
  inputNode,
  inputNodes,
  predicateNode,
  type Scalar,
} from "../expr-core.js";
import { node } from "../node.js";
import { bind, bindRest } from "../parameters.js";
import { SeriesCore } from "../series-core.js";
import { Aggregates } from "./aggregates.js";
import { build, column, type Inputs, method, value } from "./arguments.js";
import type { Expr } from "./expr.js";

export interface SortOptions {
  descending?: boolean;
  nullsLast?: boolean;
}

/** Each flag is one for all keys, or one for each. Every sort keeps ties in their order. */
export interface SortByOptions {
  descending?: boolean | readonly boolean[];
  nullsLast?: boolean | readonly boolean[];
  multithreaded?: boolean;
  maintainOrder?: boolean;
}

export interface TopOptions {
  k?: IntoExpr;
  /** Takes the other end of all keys, or of each. */
  reverse?: boolean | readonly boolean[];
}

export interface RankOptions {
  /** The rank that equal values get. */
  method?: "average" | "min" | "max" | "dense" | "ordinal" | "random";
  descending?: boolean;
  seed?: number | null;
}

export interface SampleOptions {
  n?: IntoExpr;
  fraction?: IntoExpr;
  withReplacement?: boolean;
  shuffle?: boolean | null;
  seed?: number | null;
}

export interface SearchOptions {
  side?: "any" | "left" | "right";
  descending?: boolean;
}

export interface ExplodeOptions {
  /** Whether an empty list gives a null instead of no row. */
  emptyAsNull?: boolean;
  /** Whether a null list gives a null, as it does by default. */
  keepNulls?: boolean;
}

export interface ValueCountsOptions {
  /** Puts the most common value first. */
  sort?: boolean;
  parallel?: boolean;
  name?: string | null;
  /** Gives shares instead of counts. */
  normalize?: boolean;
}

export interface NullOnOob {
  /** Whether an index that is out of bounds gives null instead of an error. */
  nullOnOob?: boolean;
}

export type Count = IntoExpr | { n?: IntoExpr };

/** @internal */
export function sampleOf<Name extends string, Result>(
  subject: ExprCore<Name>,
  op: string,
  args: readonly unknown[],
): Expr<Name, Result> {
  const { n, fraction, ...rest } = bind<SampleOptions>(op, "n; fraction withReplacement shuffle seed", args);
  if (n != null && fraction != null) throw wrongValue("`sample` takes `n` or `fraction`, not both.");
  return subject.call(op, [input(fraction ?? n ?? 1)], { ...rest, isFraction: fraction != null });
}

/** Choosing rows, ordering them, and telling them apart. */
export class Rows<Name extends string, Value> extends Aggregates<Name, Value> {
  /** The values from the last to the first. */
  reverse(): Expr<Name, Value> {
    return this.call("reverse");
  }
  /** The indices of the values that are true. */
  argTrue(): Expr<Name, number> {
    return this.call("argTrue");
  }
  /** The index at which each distinct value first appears. */
  argUnique(): Expr<Name, number> {
    return this.call("argUnique");
  }
  /** How often each distinct value appears, in the order in which they first do. */
  uniqueCounts(): Expr<Name, number> {
    return this.call("uniqueCounts");
  }
  /** Whether each value appears only once. */
  isUnique(): Expr<Name, boolean> {
    return this.call("isUnique");
  }
  /** Whether each value appears more than once. */
  isDuplicated(): Expr<Name, boolean> {
    return this.call("isDuplicated");
  }
  /** Whether each value appears here for the first time. */
  isFirstDistinct(): Expr<Name, boolean> {
    return this.call("isFirstDistinct");
  }
  /** Whether each value appears here for the last time. */
  isLastDistinct(): Expr<Name, boolean> {
    return this.call("isLastDistinct");
  }
  /** A struct of `len` and `value` for each run of equal values. */
  rle(): Expr<Name, unknown> {
    return this.call("rle");
  }
  /** The number of the run of equal values to which each belongs. */
  rleId(): Expr<Name, number> {
    return this.call("rleId");
  }

  /** The values for which all conditions hold. An object stands for columns that equal its values. */
  filter(...predicates: Inputs[]): Expr<Name, Value> {
    return expression(node("filter", [this.node, predicateNode(predicates)]));
  }

  /** The first `n` (10) values. */
  head(n?: Count): Expr<Name, Value> {
    return method(this, "head", "n", [n], { inputs: { n: column(10) } });
  }

  /** The same as `head`. */
  limit(n?: Count): Expr<Name, Value> {
    return this.head(n);
  }

  /** The last `n` (10) values. */
  tail(n?: Count): Expr<Name, Value> {
    return method(this, "tail", "n", [n], { inputs: { n: column(10) } });
  }

  /** So many values from an offset on, which counts from the end if it is negative. */
  slice(offset: IntoExpr, length?: IntoExpr | { length?: IntoExpr }): Expr<Name, Value> {
    return method(this, "slice", "offset length", [offset, length], {
      inputs: { offset: column(), length: column(null) },
    });
  }

  /** The value at an index, which counts from the end if it is negative. */
  get(index: IntoExpr, options?: NullOnOob): Expr<Name, Scalar<Value>> {
    return method(this, "get", "index; nullOnOob", [index, options], { inputs: { index: column() } });
  }

  /** The values at these indices, which count from the end if they are negative. */
  gather(indices: IntoExpr, options?: NullOnOob): Expr<Name, Value> {
    const rows = Array.isArray(indices) ? input(indices).explode() : indices;
    return method(this, "gather", "indices; nullOnOob", [rows, options], { inputs: { indices: column() } });
  }

  /** Every `n`th value, from an offset on. */
  gatherEvery(n: number, offset?: number | { offset?: number }): Expr<Name, Value> {
    return method(this, "gatherEvery", "n offset", [n, offset], { inputs: { n: value(), offset: value(0) } });
  }

  /** These values, and then the other's. Unless `upcast` is false, their types may differ. */
  append(other: IntoExpr, options?: { upcast?: boolean }): Expr<Name, Value> {
    return method(this, "append", "other; upcast", [other, options], { inputs: { other: column() } });
  }

  /** These values, and then another `n` times. */
  extendConstant(filler: IntoExpr, n: IntoExpr): Expr<Name, Value> {
    return this.call("extendConstant", [filler, input(n)]);
  }

  /** A list for each row, in which its value is repeated so often. */
  repeatBy(by: IntoExpr): Expr<Name, unknown[]> {
    return this.call("repeatBy", [input(by)]);
  }

  /** The elements of all the lists, one after the other. */
  explode(options?: ExplodeOptions): Expr<Name, unknown> {
    return method(this, "explode", "; emptyAsNull keepNulls", [options]);
  }

  /** The values, nested ones included, as rows of arrays. The first size may be -1, for as many as it takes. */
  reshape(dimensions: readonly number[]): Expr<Name, unknown> {
    return this.call("reshape", [], { dimensions });
  }

  /** A random sample of `n` (1) values, or of a `fraction` of them. */
  sample(n?: IntoExpr | SampleOptions, options?: SampleOptions): Expr<Name, Value> {
    return sampleOf(this, "sample", [n, options]);
  }

  /** The values in a random order. */
  shuffle(seed?: number | null | { seed?: number | null }): Expr<Name, Value> {
    return method(this, "shuffle", "seed", [seed]);
  }

  /** The values in order, with nulls first by default. The other columns keep theirs. */
  sort(options?: SortOptions): Expr<Name, Value> {
    return method(this, "sort", "; descending nullsLast", [options]);
  }

  /** The indices that would sort the values. */
  argSort(options?: SortOptions): Expr<Name, number> {
    return method(this, "argSort", "; descending nullsLast", [options]);
  }

  /** The values in the order of other columns. */
  sortBy(by: Inputs, ...more: (IntoExpr | SortByOptions)[]): Expr<Name, Value> {
    const [keys, options] = bindRest<object>("sortBy", "descending nullsLast multithreaded maintainOrder", [
      by,
      ...more,
    ]);
    return expression(build({ name: "sortBy" }, [this.node, ...keys.map(inputNode)], options));
  }

  /** Polars' hint that the values are sorted. Nothing here relies on it, so they are left as they are. */
  setSorted(options?: SortOptions): Expr<Name, Value> {
    bind("setSorted", "; descending nullsLast", [options]);
    return expression(this.node);
  }

  /** The `k` (5) greatest values, the greatest first. Nulls come last. */
  topK(k?: IntoExpr | { k?: IntoExpr }): Expr<Name, Value> {
    return method(this, "topK", "k", [k], { inputs: { k: column(5) } });
  }

  /** The `k` (5) least values, the least first. Nulls come last. */
  bottomK(k?: IntoExpr | { k?: IntoExpr }): Expr<Name, Value> {
    return method(this, "bottomK", "k", [k], { inputs: { k: column(5) } });
  }

  /** The values in the `k` (5) rows where `by` is greatest. */
  topKBy(by: Inputs, k?: IntoExpr | TopOptions, options?: TopOptions): Expr<Name, Value> {
    return this.#top("topK", by, [k, options]);
  }

  /** The values in the `k` (5) rows where `by` is least. */
  bottomKBy(by: Inputs, k?: IntoExpr | TopOptions, options?: TopOptions): Expr<Name, Value> {
    return this.#top("bottomK", by, [k, options]);
  }

  #top(op: string, by: Inputs, args: readonly unknown[]): Expr<Name, Value> {
    const { k = 5, reverse } = bind<TopOptions>(`${op}By`, "k; reverse", args);
    return expression(node(op, [this.node, inputNode(k), ...inputNodes([by])], { reverse }));
  }

  /** The place of each value in sorted order, from 1. By default equal values share their average. */
  rank(how?: RankOptions["method"] | RankOptions, options?: RankOptions): Expr<Name, number> {
    return method(this, "rank", "method; descending seed", [how, options]);
  }

  /** The index at which each element would go into these values, which must be sorted. */
  searchSorted(
    element: IntoExpr,
    side?: SearchOptions["side"] | SearchOptions,
    options?: SearchOptions,
  ): Expr<Name, number> {
    if (Array.isArray(element))
      throw wrongValue("Give several elements as a Series, and one list with `pl.lit`.", "InvalidOperationError");
    const areMany = element instanceof SeriesCore || (element instanceof ExprCore && element.node.op !== "literal");
    const rest = { op: areMany ? "searchSortedEach" : "searchSorted", inputs: { element: value() } };
    return method(this, "searchSorted", "element side; descending", [element, side, options], rest);
  }

  /** The distinct values, always in the order in which they first appear. */
  unique(options?: { maintainOrder?: boolean }): Expr<Name, Value> {
    return method(this, "unique", "; maintainOrder", [options]);
  }

  /** The values that appear most often, always in the order in which they first do. */
  mode(options?: { maintainOrder?: boolean }): Expr<Name, Value> {
    return method(this, "mode", "; maintainOrder", [options]);
  }

  /** A struct of each distinct value and how often it appears. */
  valueCounts(options?: ValueCountsOptions): Expr<Name, unknown> {
    return method(this, "valueCounts", "; sort parallel name normalize", [options]);
  }
}
