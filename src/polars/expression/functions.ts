// The functions at top level that aggregate columns or combine them row by row.

import { type DataType, fieldsOf, type SchemaLike, Struct } from "../dtypes.js";
import { wrongType } from "../errors.js";
import { expression, type IntoExpr, input, inputNode, inputNodes, type Scalar, type ValueOf } from "../expr-core.js";
import { type Node, node } from "../node.js";
import { bind, bindRest, isPlainObject } from "../parameters.js";
import { columnNode, everyColumn, exactColumn } from "../selection.js";
import type { Series } from "../series.js";
import { evaluate } from "../series-core.js";
import type { Ddof, IgnoreNulls, Interpolation } from "./aggregates.js";
import { build, type Inputs } from "./arguments.js";
import type { Expr } from "./expr.js";
import type { Count, SortByOptions } from "./rows.js";
import type { NamedInputs } from "./structs.js";
import type { Reverse } from "./windows.js";

/** With `eager: true` a function gives its values at once, as a series. */
export interface Eager<IsEager extends boolean = boolean> {
  eager?: IsEager;
}

export type Outcome<IsEager extends boolean, Value = unknown> = IsEager extends true
  ? Series<Value>
  : Expr<string, Value>;

/** @internal */
export function finish<IsEager extends boolean, Value>(of: Node, eager: unknown): Outcome<IsEager, Value> {
  return (eager ? evaluate(expression(of)) : expression(of)) as Outcome<IsEager, Value>;
}

/** The name of the output for these column names: that of the only one, unless it is a pattern. */
type Sole<Names extends readonly string[]> = Names extends readonly [infer Name extends string] ? Name : string;

function named<Name extends string, Value>(method: string, names: readonly unknown[]): Expr<Name, Value> {
  if (names.length === 0) throw wrongType(`\`${method}\` needs the name of a column.`);
  return expression(columnNode(names.length === 1 ? names[0] : names));
}

const atPlace = (place: number): Expr => expression(node("selector", [], { kind: "indices", indices: [place] }));

/** The number of rows, nulls included. */
export function len(): Expr<"len", Scalar<number>> {
  return expression(node("height"));
}

/** The element, inside `list.eval` and its like. */
export function element(): Expr {
  return expression(node("element"));
}

/** These fields of the struct, inside `struct.withFields`. */
export function field(name: string | readonly string[]): Expr {
  return expression(node("field", [], { names: [name].flat() }));
}

/** Every column. With names, whether all the values of each of those columns are true. */
export function all(...names: (string | IgnoreNulls)[]): Expr {
  const [given, options] = bindRest<IgnoreNulls>("all", "ignoreNulls", names);
  return given.length === 0 ? expression(everyColumn()) : named("all", given).all(options);
}

/** Whether any value of each of these columns is true. */
export function any(...names: (string | IgnoreNulls)[]): Expr<string, Scalar<boolean>> {
  const [given, options] = bindRest<IgnoreNulls>("any", "ignoreNulls", names);
  return named("any", given).any(options);
}

/** The first column. With names, the first value of each of those columns. */
export function first(...columns: string[]): Expr {
  return columns.length === 0 ? atPlace(0) : named("first", columns).first();
}

/** The last column. With names, the last value of each of those columns. */
export function last(...columns: string[]): Expr {
  return columns.length === 0 ? atPlace(-1) : named("last", columns).last();
}

/** The sum of each of these columns. */
export function sum<const Names extends readonly string[]>(...names: Names): Expr<Sole<Names>, Scalar<number>> {
  return named<Sole<Names>, unknown>("sum", names).sum();
}

/** The average of each of these columns. */
export function mean<const Names extends readonly string[]>(...names: Names): Expr<Sole<Names>, Scalar<number>> {
  return named<Sole<Names>, unknown>("mean", names).mean();
}

/** The median of each of these columns. */
export function median<const Names extends readonly string[]>(...names: Names): Expr<Sole<Names>, Scalar<number>> {
  return named<Sole<Names>, unknown>("median", names).median();
}

/** The least value of each of these columns. */
export function min<const Names extends readonly string[]>(
  ...names: Names
): Expr<Sole<Names>, Scalar<ValueOf<Sole<Names>>>> {
  return named<Sole<Names>, ValueOf<Sole<Names>>>("min", names).min();
}

/** The greatest value of each of these columns. */
export function max<const Names extends readonly string[]>(
  ...names: Names
): Expr<Sole<Names>, Scalar<ValueOf<Sole<Names>>>> {
  return named<Sole<Names>, ValueOf<Sole<Names>>>("max", names).max();
}

/** How many values are not null in each of these columns. */
export function count<const Names extends readonly string[]>(...names: Names): Expr<Sole<Names>, Scalar<number>> {
  return named<Sole<Names>, unknown>("count", names).count();
}

/** How many distinct values there are in each of these columns. */
export function nUnique<const Names extends readonly string[]>(...names: Names): Expr<Sole<Names>, Scalar<number>> {
  return named<Sole<Names>, unknown>("nUnique", names).nUnique();
}

/** The same as `nUnique`, for each of these columns. */
export function approxNUnique<const Names extends readonly string[]>(
  ...names: Names
): Expr<Sole<Names>, Scalar<number>> {
  return named<Sole<Names>, unknown>("approxNUnique", names).approxNUnique();
}

/** The running sum of each of these columns. */
export function cumSum<const Names extends readonly string[]>(...names: Names): Expr<Sole<Names>, number> {
  return named<Sole<Names>, unknown>("cumSum", names).cumSum();
}

/** `mean`, as nodejs-polars spells it. */
export const avg: typeof mean = mean;

/** The running count of the values that are not null in each of these columns. */
export function cumCount(...columns: (string | Reverse)[]): Expr<string, number> {
  const [given, options] = bindRest<Reverse>("cumCount", "reverse", columns);
  return named("cumCount", given).cumCount(options);
}

/** The values of each of these columns as one list. */
export function implode(...columns: (string | { maintainOrder?: boolean })[]): Expr<string, Scalar<unknown[]>> {
  return named("implode", bindRest("implode", "maintainOrder", columns)[0]).implode();
}

/** The standard deviation of a column. */
export function std<const Name extends string>(column: Name, ddof?: Ddof): Expr<Name, Scalar<number>> {
  return named<Name, unknown>("std", [column]).std(ddof);
}

/** The variance of a column. */
function variance<const Name extends string>(column: Name, ddof?: Ddof): Expr<Name, Scalar<number>> {
  return named<Name, unknown>("var", [column]).var(ddof);
}

export { variance as var };

/** A quantile of a column. */
export function quantile<const Name extends string>(
  column: Name,
  share: IntoExpr,
  interpolation?: Interpolation | { interpolation?: Interpolation },
): Expr<Name, Scalar<number>> {
  return named<Name, unknown>("quantile", [column]).quantile(share, interpolation);
}

/** The first `n` (10) values of a column. */
export function head<const Name extends string>(column: Name, n?: Count): Expr<Name, ValueOf<Name>> {
  return named<Name, ValueOf<Name>>("head", [column]).head(n);
}

/** The last `n` (10) values of a column. */
export function tail<const Name extends string>(column: Name, n?: Count): Expr<Name, ValueOf<Name>> {
  return named<Name, ValueOf<Name>>("tail", [column]).tail(n);
}

function variadic<Value, IsEager extends boolean = false>(
  name: string,
  keywords: string,
  args: readonly unknown[],
): Outcome<IsEager, Value> {
  const [inputs, { eager, ...options }] = bindRest(name, keywords, args);
  return finish(build({ name }, inputs.map(inputNode), options), eager);
}

/** For each row, the sum of these columns. Nulls count as zero unless `ignoreNulls` is false. */
export function sumHorizontal(...exprs: (Inputs | IgnoreNulls)[]): Expr<string, number> {
  return variadic<number>("sumHorizontal", "ignoreNulls", exprs);
}

/** For each row, the average of these columns. Nulls are left out unless `ignoreNulls` is false. */
export function meanHorizontal(...exprs: (Inputs | IgnoreNulls)[]): Expr<string, number> {
  return variadic<number>("meanHorizontal", "ignoreNulls", exprs);
}

/** For each row, the least value of these columns. */
export function minHorizontal(...exprs: Inputs[]): Expr {
  return variadic("minHorizontal", "", exprs);
}

/** For each row, the greatest value of these columns. */
export function maxHorizontal(...exprs: Inputs[]): Expr {
  return variadic("maxHorizontal", "", exprs);
}

/** For each row, whether all of these columns are true. It is null if only a null could be false. */
export function allHorizontal(...exprs: Inputs[]): Expr<string, boolean> {
  return variadic<boolean>("allHorizontal", "", exprs);
}

/** For each row, whether any of these columns is true. It is null if only a null could be. */
export function anyHorizontal(...exprs: Inputs[]): Expr<string, boolean> {
  return variadic<boolean>("anyHorizontal", "", exprs);
}

/** For each row, a struct of the sums up to each of these columns. */
export function cumSumHorizontal(...exprs: Inputs[]): Expr<"cum_sum", Record<string, unknown>> {
  return variadic<Record<string, unknown>>("cumSumHorizontal", "", exprs).alias("cum_sum");
}

/** For each row, the first of these values that is not null. */
export function coalesce(...exprs: [...Inputs[], { eager: true }]): Series;
export function coalesce(...exprs: (Inputs | Eager)[]): Expr;
export function coalesce(...exprs: unknown[]): Series | Expr {
  return variadic<unknown, boolean>("coalesce", "eager", exprs);
}

/** For each row, these values as one string. A null makes it null, unless `ignoreNulls`. */
export function concatStr(...exprs: (Inputs | (IgnoreNulls & { separator?: string }))[]): Expr<string, string> {
  return variadic<string>("concatStr", "separator ignoreNulls", exprs);
}

/** `concatStr`, as nodejs-polars spells it. */
export const concatString: typeof concatStr = concatStr;

/** For each row, one list of these values and of the elements of these lists. */
export function concatList(...exprs: Inputs[]): Expr<string, unknown[]> {
  return variadic<unknown[]>("concatList", "", exprs);
}

/** For each row, one array of these values and of the elements of these arrays. */
export function concatArr(...exprs: Inputs[]): Expr<string, unknown[]> {
  return variadic<unknown[]>("concatArr", "", exprs);
}

/** For each row, a list of these values. Lists among them stay whole. */
export function list(...exprs: Inputs[]): Expr<string, unknown[]> {
  return variadic<unknown[]>("list", "", exprs);
}

/** The indices that would sort the rows by these columns. */
export function argSortBy(...exprs: (Inputs | SortByOptions)[]): Expr<string, number> {
  return variadic<number>("argSortBy", "descending nullsLast multithreaded maintainOrder", exprs);
}

/** For each row, a struct of these columns. An object names them, but its keys `schema` and `eager` are options. */
export function struct(
  ...exprs: [...NamedInputs[], { eager: true; schema?: SchemaLike }]
): Series<Record<string, unknown>>;
export function struct(
  ...exprs: (NamedInputs | { schema?: SchemaLike | null })[]
): Expr<string, Record<string, unknown>>;
export function struct(...exprs: unknown[]): Series | Expr {
  const given = [...exprs];
  const { schema, eager, ...others } = isPlainObject(given.at(-1))
    ? (given.pop() as Record<string, unknown>)
    : ({} as Record<string, unknown>);
  const inputs = inputNodes([...given, others]);
  if (!schema) return finish<boolean, unknown>(node("struct", inputs), eager);
  const fields = inputs.length > 0 ? inputs : fieldsOf(schema as SchemaLike).map(({ name }) => exactColumn(name));
  return finish<boolean, unknown>(
    node("cast", [node("struct", fields)], { dtype: Struct(schema as Record<string, DataType>), strict: false }),
    eager,
  );
}

/** The indices of the rows at which a condition is true. */
export function argWhere<IsEager extends boolean = false>(
  condition: IntoExpr,
  options?: Eager<IsEager>,
): Outcome<IsEager, number> {
  return finish(input(condition).argTrue().node, bind("argWhere", "; eager", [options]).eager);
}

/** The angle in radians from the x-axis to the point (x, y). */
export function arctan2(y: IntoExpr, x: IntoExpr): Expr<string, number> {
  return input(y).call("arctan2", [input(x)]);
}

/** The correlation of two columns: Pearson's, or with `method: "spearman"` that of their ranks. */
export function corr<IsEager extends boolean = false>(
  a: IntoExpr,
  b: IntoExpr,
  options?: Eager<IsEager> & { method?: "pearson" | "spearman"; propagateNans?: boolean },
): IsEager extends true ? Series<number | null> : Expr<string, Scalar<number>> {
  return variadic("corr", "method propagateNans eager", [a, b, options]) as never;
}

/** The covariance of two columns, by default that of a sample. */
export function cov<IsEager extends boolean = false>(
  a: IntoExpr,
  b: IntoExpr,
  options?: Eager<IsEager> & { ddof?: number },
): IsEager extends true ? Series<number | null> : Expr<string, Scalar<number>> {
  return variadic("cov", "ddof eager", [a, b, options]) as never;
}

export interface RollingPairOptions {
  windowSize: number;
  minSamples?: number | null;
}

/** The covariance of two columns over the last `windowSize` rows. */
export function rollingCov(
  a: IntoExpr,
  b: IntoExpr,
  options: RollingPairOptions & { ddof?: number },
): Expr<string, number> {
  return variadic<number>("rollingCov", "windowSize minSamples ddof", [a, b, options]);
}

/** The correlation of two columns over the last `windowSize` rows. */
export function rollingCorr(a: IntoExpr, b: IntoExpr, options: RollingPairOptions): Expr<string, number> {
  return variadic<number>("rollingCorr", "windowSize minSamples", [a, b, options]);
}
