// Keeping some rows, and ordering them.

import { wrongType } from "../errors.js";
import { type ExprCore, expression, type IntoExpr, predicateNode } from "../expr-core.js";
import type { Predicate } from "../functions.js";
import { tuple } from "../native.js";
import { node } from "../node.js";
import { bind, bindRest } from "../parameters.js";
import { type Columns, everyColumn, kindsNode, selectorNode } from "../selection.js";
import type { SeriesCore } from "../series-core.js";
import { inputs } from "./core.js";
import { all, FLOATS, Projection } from "./projection.js";

/** One expression or column's name, or several. */
export type Keys = string | ExprCore | SeriesCore | readonly (string | ExprCore | SeriesCore)[];

type Flags = boolean | readonly boolean[];

/** The options of `sort`. A flag is one for all the keys, or one for each. */
export interface SortOptions {
  descending?: Flags;
  nullsLast?: Flags;
  /** Ties always keep their order. */
  maintainOrder?: boolean;
  multithreaded?: boolean;
}

/** The options of `unique`. */
export interface UniqueOptions {
  subset?: Keys | null;
  /** Which of equal rows stays. With `"none"`, only rows that have no equal do. */
  keep?: "first" | "last" | "any" | "none";
  maintainOrder?: boolean;
}

type Count = number | { n?: number };

const countOf = (method: string, n: unknown, fallback = 5) => bind<{ n?: number }>(method, "n", [n]).n ?? fallback;

function condition(method: string, predicates: readonly unknown[]) {
  if (predicates.length === 0) throw wrongType(`\`${method}\` needs a condition.`);
  const isMask = (given: unknown) =>
    Array.isArray(given) && given.length > 0 && given.every((each) => typeof each === "boolean");
  return predicateNode(predicates.map((given) => (isMask(given) ? expression(predicateMask(given)) : given)));
}

/** An array of booleans is a mask with one for each row. */
const predicateMask = (mask: unknown) => node("explode", inputs([mask]).args);

export abstract class Rows extends Projection {
  /** The rows for which every condition is true. An object stands for columns that equal its values. */
  filter(...predicates: Predicate[]): this {
    return this.step("filter", [condition("filter", predicates)]);
  }

  /** nodejs-polars' other name for `filter`. */
  declare where: Rows["filter"];

  /** Without the rows for which every condition is true. A row whose condition is null stays. */
  remove(...predicates: Predicate[]): this {
    return this.filter(expression(condition("remove", predicates)).neMissing(true));
  }

  /** Without the rows that have a null in any of these columns, or in any at all. */
  dropNulls(subset?: Columns | null | { subset?: Columns | null }): this {
    const columns = selectorNode(bind("dropNulls", "subset", [subset]).subset ?? "*");
    return this.step("filter", [node("conjunction", [node("isNotNull", [columns])])]);
  }

  /** Without the rows that have a NaN in any of these columns, or in any at all. */
  dropNans(subset?: Columns | null | { subset?: Columns | null }): this {
    const given = bind("dropNans", "subset", [subset]).subset;
    return this.filter(
      expression(given == null ? kindsNode(...FLOATS) : selectorNode(given))
        .isNan()
        .neMissing(true),
    );
  }

  /** The rows from `offset` on, which counts from the end if it is negative. */
  slice(offset: number, length?: number | null | { length?: number | null }): this {
    return this.step("slice", [], bind("slice", "offset length", [offset, length]));
  }

  /** The first `n` rows, or all but the last `-n`. The default is 5. */
  head(n?: Count): this {
    return this.slice(0, countOf("head", n));
  }

  /** The same as `head`. */
  declare limit: Rows["head"];

  /** The last `n` rows, or all but the first `-n`. The default is 5. */
  tail(n?: Count): this {
    const count = countOf("tail", n);
    return this.slice(-count, count === 0 ? 0 : null);
  }

  /** A frame with the same columns, and `n` rows of nulls. */
  clear(n?: Count): this {
    const count = countOf("clear", n, 0);
    return count === 0 ? this.head(0) : this.lazily((frame) => frame.head(0).select(all().extendConstant(null, count)));
  }

  /** The rows at these places. */
  gather(indices: IntoExpr, options?: { nullOnOob?: boolean }): this {
    return this.step("select", [tuple([all().gather(indices, options).node])]);
  }

  /** Every `n`th row, from `offset` on. */
  gatherEvery(n: number, offset?: number | { offset?: number }): this {
    return this.step("select", [tuple([all().gatherEvery(n, offset).node])]);
  }

  /** The rows from last to first. */
  reverse(): this {
    return this.step("select", [tuple([node("reverse", [everyColumn()])])]);
  }

  /** The rows in the order of these keys. Nulls come first unless told otherwise. */
  sort(...by: (Keys | (SortOptions & { by?: Keys }))[]): this {
    const [keys, { by: named, ...options }] = bindRest(
      "sort",
      "by descending nullsLast maintainOrder multithreaded",
      by,
    );
    return this.step("sort", [inputs(named ?? keys)], options);
  }

  /** The `k` rows with the largest keys, from the largest down. Nulls come last. */
  topK(k: number, options: { by: Keys; reverse?: Flags }): this {
    return this.#extremes("topK", true, [k, options]);
  }

  /** The `k` rows with the smallest keys, from the smallest up. Nulls come last. */
  bottomK(k: number, options: { by: Keys; reverse?: Flags }): this {
    return this.#extremes("bottomK", false, [k, options]);
  }

  #extremes(method: string, largest: boolean, args: unknown[]): this {
    const { k, by, reverse = false } = bind<{ k: number; by: Keys; reverse?: Flags }>(method, "k; by reverse", args);
    const descending = [reverse].flat().map((flag) => flag !== largest);
    return this.step("sort", [inputs(by)], { descending, nullsLast: true, limit: k });
  }

  /** One of each set of rows that are equal in these columns, or in all. */
  unique(subset?: Keys | null | UniqueOptions, options?: UniqueOptions): this {
    const { subset: keys, ...rest } = bind("unique", "subset; keep maintainOrder", [subset, options]);
    return this.step("unique", [inputs(keys ?? "*")], rest);
  }
}
