import { wrongValue } from "../errors.js";
import { ExprCore, expression, type IntoExpr, input, inputNode, predicateNode } from "../expr-core.js";
import { refuseLater } from "../later.js";
import { node } from "../node.js";
import { bind } from "../parameters.js";
import { SeriesCore } from "../series-core.js";
import type { Ddof, IgnoreNulls } from "./aggregates.js";
import { column, type Definition, type Inputs, method, value } from "./arguments.js";
import type { Expr } from "./expr.js";
import { Namespace } from "./namespace.js";
import {
  type Count,
  type ExplodeOptions,
  type NullOnOob,
  type SampleOptions,
  type SortOptions,
  sampleOf,
} from "./rows.js";
import { type DiffOptions, diffOf } from "./windows.js";

/** What lists and arrays have in common. Each function works inside every row, and a null row stays null. */
export abstract class Sequences<Name extends string, Value> extends Namespace<Name> {
  /** @internal */
  protected abstract readonly prefix: string;

  /** @internal */
  protected each<Result>(
    name: string,
    signature = "",
    args: readonly unknown[] = [],
    inputs?: Definition["inputs"],
  ): Expr<Name, Result> {
    return method(this.subject, `${this.prefix}.${name}`, signature, args, { inputs });
  }

  /** How many elements there are, nulls included. */
  len(): Expr<Name, number> {
    return this.each("len");
  }
  /** The sum of the elements. */
  sum(): Expr<Name, number> {
    return this.each("sum");
  }
  /** The average of the elements. */
  mean(): Expr<Name, number> {
    return this.each("mean");
  }
  /** The median of the elements. */
  median(): Expr<Name, number> {
    return this.each("median");
  }
  /** The standard deviation of the elements. */
  std(ddof?: Ddof): Expr<Name, number> {
    return this.each("std", "ddof", [ddof]);
  }
  /** The variance of the elements. */
  var(ddof?: Ddof): Expr<Name, number> {
    return this.each("var", "ddof", [ddof]);
  }
  /** The least element. */
  min(): Expr<Name, unknown> {
    return this.each("min");
  }
  /** The greatest element. */
  max(): Expr<Name, unknown> {
    return this.each("max");
  }
  /** The index of the least element. */
  argMin(): Expr<Name, number> {
    return this.each("argMin");
  }
  /** The index of the greatest element. */
  argMax(): Expr<Name, number> {
    return this.each("argMax");
  }
  /** Whether any element is true. */
  any(options?: IgnoreNulls): Expr<Name, boolean> {
    return this.each("any", "; ignoreNulls", [options]);
  }
  /** Whether every element is true. */
  all(options?: IgnoreNulls): Expr<Name, boolean> {
    return this.each("all", "; ignoreNulls", [options]);
  }
  /** How many distinct elements there are. */
  nUnique(): Expr<Name, number> {
    return this.each("nUnique");
  }
  /** The first element, or null if there is none. */
  first(): Expr<Name, unknown> {
    return this.each("first");
  }
  /** The last element, or null if there is none. */
  last(): Expr<Name, unknown> {
    return this.each("last");
  }
  /** The element at an index, which counts from the end if it is negative. */
  get(index: IntoExpr, options?: NullOnOob): Expr<Name, unknown> {
    return this.each("get", "index; nullOnOob", [index, options], { index: column() });
  }

  /** Whether an element equals this value. A null is found too, unless `nullsEqual` is false. */
  contains(item: IntoExpr, options?: { nullsEqual?: boolean }): Expr<Name, boolean> {
    return this.each("contains", "item{}; nullsEqual", [item, options], { item: value() });
  }

  /** How many elements equal this value. */
  countMatches(element: IntoExpr): Expr<Name, number> {
    return this.each("countMatches", "element{}", [element], { element: value() });
  }

  /** The strings as one. Nulls are left out unless `ignoreNulls` is false. */
  join(separator: IntoExpr, options?: IgnoreNulls): Expr<Name, string> {
    return this.each("join", "separator; ignoreNulls", [separator, options], { separator: value() });
  }

  /** The elements in order. */
  sort(options?: SortOptions & { multithreaded?: boolean }): Expr<Name, Value> {
    return this.each("sort", "; descending nullsLast multithreaded", [options]);
  }
  /** The elements from the last to the first. */
  reverse(): Expr<Name, Value> {
    return this.each("reverse");
  }
  /** The distinct elements, always in the order in which they first appear. */
  unique(options?: { maintainOrder?: boolean }): Expr<Name, Value> {
    return this.each("unique", "; maintainOrder", [options]);
  }
  /** The elements moved `n` (1) places on, with nulls in the places that they leave. */
  shift(n?: Count): Expr<Name, Value> {
    return this.each("shift", "n", [n], { n: column(1), fillValue: value(null) });
  }

  /** A row for each element. */
  explode(options?: ExplodeOptions): Expr<Name, unknown> {
    return expression<Name>(this.subject.node).explode(options);
  }

  /** As `eval`, but an aggregate gives its value instead of a list of one. */
  agg(expr: ExprCore): Expr<Name, unknown> {
    return this.subject.call("list.agg", [expr]);
  }
}

/** Functions of lists. */
export class ListNamespace<Name extends string, Value> extends Sequences<Name, Value> {
  /** @internal */
  protected readonly prefix = "list";

  /** The only element. More are an error, and so is none unless `allowEmpty`. */
  item(options?: { allowEmpty?: boolean }): Expr<Name, unknown> {
    return this.each("item", "; allowEmpty", [options]);
  }
  /** The first `n` (5) elements. */
  head(n?: Count): Expr<Name, Value> {
    return this.slice(0, bind<{ n?: IntoExpr }>("list.head", "n", [n]).n ?? 5);
  }
  /** The last `n` (5) elements. */
  tail(n?: Count): Expr<Name, Value> {
    return this.each("tail", "n", [n], { n: column(5) });
  }

  /** So many elements from an offset on, which counts from the end if it is negative. */
  slice(offset: IntoExpr, length?: IntoExpr | { length?: IntoExpr }): Expr<Name, Value> {
    return this.each("slice", "offset length", [offset, length], { offset: column(), length: column(null) });
  }

  /** A list of what an expression of `pl.element()` gives for each row's elements. */
  eval(expr: ExprCore, options?: { parallel?: boolean }): Expr<Name, unknown[]> {
    bind("list.eval", "; parallel", [options]);
    return this.subject.call("list.eval", [expr]);
  }

  /** The elements that are not null. */
  dropNulls(): Expr<Name, Value> {
    return this.each("dropNulls");
  }

  /** The elements for which a condition on `pl.element()` holds. */
  filter(predicate: ExprCore): Expr<Name, Value> {
    return this.subject.call("list.eval", [expression(node("filter", [node("element"), predicateNode([predicate])]))]);
  }

  /** The elements at these indices, which may differ from row to row. */
  gather(indices: IntoExpr, options?: NullOnOob): Expr<Name, Value> {
    return this.each("gather", "indices; nullOnOob", [indices, options], { indices: column() });
  }

  /** Every `n`th element, from an offset on. */
  gatherEvery(n: IntoExpr, offset?: IntoExpr | { offset?: IntoExpr }): Expr<Name, Value> {
    return this.each("gatherEvery", "n offset", [n, offset], { n: column(), offset: column(0) });
  }

  /** The difference of each element from the one `n` (1) places before. */
  diff(n?: number | DiffOptions, nullBehavior?: DiffOptions["nullBehavior"] | DiffOptions): Expr<Name, Value> {
    return diffOf(this.subject, "list.diff", [n, nullBehavior]);
  }

  /** A random sample of `n` (1) elements, or of a `fraction` of them. */
  sample(n?: IntoExpr | SampleOptions, options?: SampleOptions): Expr<Name, Value> {
    return sampleOf(this.subject, "list.sample", [n, options]);
  }

  /** Followed by the elements of other columns, or by those of a plain array of values. */
  concat(other: Inputs): Expr<Name, Value> {
    const isInput = (item: unknown) =>
      typeof item === "string" || item instanceof ExprCore || item instanceof SeriesCore;
    const others: readonly unknown[] = Array.isArray(other) && isInput(other[0]) ? other : [other];
    return expression(node("concatList", [this.subject.node, ...others.map(inputNode)]));
  }

  /** The distinct elements that are in either list. */
  setUnion(other: IntoExpr): Expr<Name, Value> {
    return this.subject.call("list.setUnion", [input(other)]);
  }
  /** The distinct elements that are in both lists. */
  setIntersection(other: IntoExpr): Expr<Name, Value> {
    return this.subject.call("list.setIntersection", [input(other)]);
  }
  /** The distinct elements that are not in the other list. */
  setDifference(other: IntoExpr): Expr<Name, Value> {
    return this.subject.call("list.setDifference", [input(other)]);
  }
  /** The distinct elements that are in only one of the lists. */
  setSymmetricDifference(other: IntoExpr): Expr<Name, Value> {
    return this.subject.call("list.setSymmetricDifference", [input(other)]);
  }

  /** As arrays. Every list must have this many elements. */
  toArray(width: number): Expr<Name, Value> {
    return this.each("toArray", "width", [width]);
  }

  /** A struct of the first elements, under these names. */
  toStruct(fields: readonly string[] | { fields: readonly string[] }): Expr<Name, Record<string, unknown>> {
    return this.each("toStruct", "fields", [fields]);
  }

  /** `len`, as nodejs-polars spells it. */
  lengths(): Expr<Name, number> {
    return this.len();
  }
}

interface Part {
  n?: IntoExpr;
  length?: IntoExpr;
  asArray?: boolean;
}

/** Functions of arrays, which are lists of one length. */
export class ArrayNamespace<Name extends string, Value> extends Sequences<Name, Value> {
  /** @internal */
  protected readonly prefix = "arr";

  /** The first `n` (5) elements, as lists unless `asArray`. */
  head(n?: IntoExpr | Part, options?: Part): Expr<Name, Value> {
    return this.#part("head", bind("arr.head", "n; asArray", [n, options]));
  }
  /** The last `n` (5) elements, as lists unless `asArray`. */
  tail(n?: IntoExpr | Part, options?: Part): Expr<Name, Value> {
    return this.#part("tail", bind("arr.tail", "n; asArray", [n, options]));
  }

  /** So many elements from an offset on, as lists unless `asArray`. */
  slice(offset: IntoExpr, length?: IntoExpr | Part, options?: Part): Expr<Name, Value> {
    return this.#part("slice", bind("arr.slice", "offset length; asArray", [offset, length, options]));
  }

  #part(name: string, { n = 5, offset, length = null, asArray }: Part & { offset?: IntoExpr }): Expr<Name, Value> {
    const [lists, width] =
      name === "slice"
        ? [this.subject.call<Value>("arr.slice", [input(offset), input(length)]), length]
        : [this.subject.call<Value>(`arr.${name}`, [input(n)]), n];
    if (!asArray) return lists;
    if (typeof width !== "number") throw wrongValue("`asArray` needs a constant length.", "InvalidOperationError");
    return lists.list.toArray(width);
  }

  /** What an expression of `pl.element()` gives for each row's elements: as many again, unless `asList`. */
  eval(expr: ExprCore, options?: { asList?: boolean }): Expr<Name, unknown[]> {
    const lists = this.subject.call<unknown[]>("list.eval", [expr]);
    return bind("arr.eval", "; asList", [options]).asList ? lists : this.subject.call("arr.like", [lists]);
  }

  /** As lists. */
  toList(): Expr<Name, Value> {
    return this.each("toList");
  }

  /** A struct of the elements, under these names or as `field_0` and so on. */
  toStruct(fields?: readonly string[] | { fields?: readonly string[] }): Expr<Name, Record<string, unknown>> {
    return this.each("toStruct", "fields", [fields]);
  }

  /** The sum of the products of the elements of two arrays. */
  dot(other: IntoExpr): Expr<Name, number> {
    return this.subject.call("mul", [input(other)]).arr.sum();
  }
}

refuseLater(ListNamespace.prototype, "list", "toMap()");
