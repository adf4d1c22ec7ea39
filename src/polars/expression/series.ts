import { guarded } from "../../shared.js";
import { type DataType, Float32, Int8, Int16, Int32, Int64, UInt8, UInt16, UInt32, UInt64 } from "../dtypes.js";
import { wrongValue } from "../errors.js";
import { ExprCore, expression, type IntoExpr, type Literal, typedNode, valueNode } from "../expr-core.js";
import type { DataFrame } from "../frame/dataframe.js";
import { refuseLater } from "../later.js";
import type { FrameHandle } from "../native.js";
import { node } from "../node.js";
import { bind } from "../parameters.js";
import type { Series } from "../series.js";
import { placeOf, SeriesCore } from "../series-core.js";
import type { Interpolation } from "./aggregates.js";
import type { Closed } from "./arguments.js";
import { forward, type GivingSeries, type GivingValues } from "./eager.js";
import type { Expr, MapElementsOptions } from "./expr.js";
import type { HistogramOptions } from "./math.js";
import type { SearchOptions, SortOptions, ValueCountsOptions } from "./rows.js";
import { addNamespaces, type SeriesNamespaces } from "./series-namespaces.js";

type Words<Text extends string, Found = never> = Text extends `${infer Word} ${infer Rest}`
  ? Words<Rest, Found | Word>
  : Found | Text;

/** The methods of an expression that give a series. */
const TRANSFORMS = [
  "add sub mul truediv floordiv truncdiv mod pow neg eq ne eqMissing neMissing lt le gt ge and or xor not",
  "plus minus multiplyBy div divideBy modulo rem neq notEquals lessThan ltEq lessThanEquals greaterThan gtEq",
  "greaterThanEquals isClose isIn toPhysical reinterpret hash isNull isNotNull isNan isNotNan isFinite isInfinite",
  "dropNulls dropNans fillNan fillNull forwardFill backwardFill interpolate interpolateBy replace replaceStrict",
  "abs sign floor ceil sqrt cbrt exp log log10 log1p xLogY erf erfc sin cos tan cot arcsin arccos arctan sinh cosh",
  "tanh arcsinh arccosh arctanh degrees radians round roundSigFigs truncate clip lowerBound upperBound cut qcut",
  "bitwiseCountOnes bitwiseCountZeros bitwiseLeadingOnes bitwiseLeadingZeros bitwiseTrailingOnes",
  "bitwiseTrailingZeros binIntervals binQuantiles binRanks implode reverse argTrue argUnique uniqueCounts isUnique",
  "isDuplicated isFirstDistinct isLastDistinct rle rleId slice gather gatherEvery extendConstant repeatBy explode",
  "reshape sample shuffle argSort setSorted topK bottomK topKBy bottomKBy rank unique mode cumSum cumProd cumMin",
  "cumMax cumCount cumulativeEval shift diff pctChange peakMax peakMin rollingSum rollingMean rollingMedian",
  "rollingMin rollingMax rollingStd rollingVar rollingQuantile rollingSkew rollingKurtosis rollingRank rollingMap",
  "rollingSumBy rollingMeanBy rollingMedianBy rollingMinBy rollingMaxBy rollingStdBy rollingVarBy rollingQuantileBy",
  "rollingRankBy ewmMean ewmSum ewmStd ewmVar ewmMeanBy ewmSumBy",
] as const;

/** Those that give one value. */
const AGGREGATES = [
  "sum product mean median min max nanMin nanMax argMin argMax minBy maxBy first last any all std var skew",
  "kurtosis entropy approxQuantile indexOf bitwiseAnd bitwiseOr bitwiseXor",
] as const;

type Shared<T> = GivingSeries<Pick<Expr<string, T>, Words<(typeof TRANSFORMS)[number]>>> &
  GivingValues<Pick<Expr<string, T>, Words<(typeof AGGREGATES)[number]>>>;

/** What a series has from expressions. */
export interface Forwarded<T> extends SeriesCore<T>, SeriesNamespaces<T>, Shared<T> {}

const ForwardingSeries = SeriesCore as new <T>(handle: FrameHandle) => Forwarded<T>;

type Length = number | { n?: number };

const literal = (given: unknown) => expression(valueNode(given));

/** A series with all its methods. */
export class SeriesMethods<T = unknown> extends ForwardingSeries<T> {
  #value<Result>(aggregate: (values: Expr) => ExprCore): Result {
    return this.apply<Result>(aggregate).item();
  }

  /** The number of values, nulls included. */
  len(): number {
    return this.length;
  }
  /** How many values are not null. */
  count(): number {
    return this.#value((values) => values.count());
  }
  /** How many values are null. */
  nullCount(): number {
    return this.length - this.count();
  }
  /** Whether any value is null. */
  hasNulls(): boolean {
    return this.nullCount() > 0;
  }
  /** How many distinct values there are. Null is one of them. */
  nUnique(): number {
    return this.#value((values) => values.nUnique());
  }
  /** The same as `nUnique`. */
  approxNUnique(): number {
    return this.nUnique();
  }
  /** Whether there are no values, or with `ignoreNulls` none but nulls. */
  isEmpty(options?: { ignoreNulls?: boolean }): boolean {
    return this.#value((values) => values.isEmpty(options));
  }
  /** Whether the values are in order. */
  isSorted(options?: SortOptions): boolean {
    return this.#value((values) => values.isSorted(options));
  }

  /** The value below which this share of the values lies, by default the nearest. */
  quantile(quantile: number, interpolation?: Interpolation | { interpolation?: Interpolation }): number | null;
  quantile(
    quantile: readonly number[],
    interpolation?: Interpolation | { interpolation?: Interpolation },
  ): (number | null)[];
  quantile(
    quantile: number | readonly number[],
    interpolation?: Interpolation | { interpolation?: Interpolation },
  ): unknown {
    return this.#value((values) => values.quantile(quantile, interpolation));
  }

  /** The sum of the products with as many other numbers. */
  dot(other: Series | readonly number[]): number {
    if (other.length !== this.length)
      throw wrongValue(`\`dot\` needs equal lengths, not ${this.length} and ${other.length}.`, "ShapeError");
    return this.#value((values) => values.dot(other instanceof SeriesCore ? other : literal(other).explode()));
  }

  /** The values in another type. One that does not fit is an error, or null unless `strict`. */
  cast<Result>(
    dtype: DataType<Result>,
    options?: { strict?: boolean; wrapNumerical?: boolean },
  ): Series<Result | null> {
    return this.apply((values) => values.cast(dtype, options));
  }

  /** The values in the narrowest type that holds them. Floats become `Float32`. */
  shrinkDtype(): Series<T> {
    if (!this.dtype.isInteger())
      return this.dtype.isFloat() ? this.apply((values) => values.cast(Float32)) : this.clone();
    const narrower = this.dtype.isSignedInteger() ? [Int8, Int16, Int32, Int64] : [UInt8, UInt16, UInt32, UInt64];
    const dtype = narrower.find((dtype) => this.cast(dtype, { strict: false }).count() === this.count()) ?? this.dtype;
    return this.apply((values) => values.cast(dtype));
  }

  /** Whether each value lies between the bounds, which by default count. */
  isBetween(lowerBound: IntoExpr, upperBound: IntoExpr, closed?: Closed | { closed?: Closed }): Series<boolean | null> {
    const bound = (given: IntoExpr) =>
      typeof given === "string" && this.dtype.isTemporal() ? expression(typedNode(given, this.dtype)) : literal(given);
    return this.apply((values) => values.isBetween(bound(lowerBound), bound(upperBound), closed));
  }

  /** `isNan`, as nodejs-polars spells it. */
  isNaN(): Series<boolean | null> {
    return this.isNan();
  }
  /** `isNotNan`, as nodejs-polars spells it. */
  isNotNaN(): Series<boolean | null> {
    return this.isNotNan();
  }

  #count(method: string, given: Length | undefined): number {
    const { n = 10 } = bind<{ n?: number }>(method, "n", [given]);
    return n < 0 ? Math.max(this.length + n, 0) : n;
  }

  /** The first `n` (10) values, or all but the last if `n` is negative. */
  head(n?: Length): Series<T> {
    return this.apply((values) => values.head(this.#count("head", n)));
  }
  /** The same as `head`. */
  limit(n?: Length): Series<T> {
    return this.head(n);
  }
  /** The last `n` (10) values, or all but the first if `n` is negative. */
  tail(n?: Length): Series<T> {
    return this.apply((values) => values.tail(this.#count("tail", n)));
  }

  /** The values at which a mask is true. */
  filter(predicate: Series | readonly (boolean | null)[]): Series<T> {
    return this.apply((values) =>
      values.filter(predicate instanceof SeriesCore ? predicate : literal(predicate).explode()),
    );
  }

  /** The values in order, with nulls first by default. `inPlace` sorts this very series. */
  sort(options?: SortOptions & { multithreaded?: boolean; inPlace?: boolean }): Series<T> {
    const { descending, nullsLast, inPlace } = bind<NonNullable<typeof options>>(
      "sort",
      "; descending nullsLast multithreaded inPlace",
      [options],
    );
    const sorted = this.apply((values) => values.sort({ descending, nullsLast }));
    return inPlace ? this.replaceWith(sorted) : sorted;
  }

  /** The index at which each element would go into these values, which must be sorted. */
  searchSorted(
    element: Series | ExprCore,
    side?: SearchOptions["side"] | SearchOptions,
    options?: SearchOptions,
  ): Series<number>;
  searchSorted(element: Literal, side?: SearchOptions["side"] | SearchOptions, options?: SearchOptions): number;
  searchSorted(element: IntoExpr, side?: SearchOptions["side"] | SearchOptions, options?: SearchOptions): unknown {
    const found = this.apply((values) => values.searchSorted(element, side, options));
    return element instanceof SeriesCore || element instanceof ExprCore ? found : found.item();
  }

  /** A frame of each distinct value and how often it appears. */
  valueCounts(options?: ValueCountsOptions): DataFrame {
    return this.apply((values) => values.valueCounts(options)).struct.unnest();
  }

  /** A frame of how many numbers fall into each bin, with its breakpoint and its category. */
  hist(bins?: readonly number[] | null | HistogramOptions, options?: HistogramOptions): DataFrame {
    const given = bind<HistogramOptions>("hist", "bins; binCount includeCategory includeBreakpoint", [bins, options]);
    const counts = this.apply((values) => values.hist({ includeCategory: true, includeBreakpoint: true, ...given }));
    return counts.dtype.fields ? counts.struct.unnest() : counts.toFrame();
  }

  /** Puts values at these indices of this very series. One value goes to all of them. */
  scatter(indices: number | readonly number[] | Series, values: Literal | Series): this {
    const rows = (given: unknown) => (Array.isArray(given) ? literal(given).explode() : literal(given));
    return this.replaceWith(this.apply((own) => own.call("scatter", [rows(indices), rows(values)])));
  }

  /** A series with this value wherever a mask is true. */
  set(filter: Series, value: Literal): Series<T> {
    return this.#choose(filter, (own) => [expression(typedNode(value, this.dtype)), own]);
  }

  /** This series' value where a mask is true, and else the other's. */
  zipWith(mask: Series, other: Series<T>): Series<T> {
    return this.#choose(mask, (own) => [own, literal(other)]);
  }

  #choose(mask: Series, sides: (own: Expr) => Expr[]): Series<T> {
    return this.apply((own) =>
      expression(node("when", [valueNode(mask), ...sides(own).map(valueNode)])).alias(this.name),
    );
  }

  /** The value at an index, `length` times. */
  newFromIndex(index: number, length: number): Series<T> {
    return this.apply((values) => values.get(placeOf(index, this.length, "value")).call("repeat", [length]));
  }

  /** The lengths of the pieces in which the values are held, which this joins into one. */
  chunkLengths(): number[] {
    return [this.rechunk({ inPlace: true }).length];
  }

  /** The values in one piece. `inPlace` gives this very series. */
  rechunk(options?: { inPlace?: boolean }): Series<T> {
    guarded(() => this.handle.rechunk());
    return bind("rechunk", "; inPlace", [options]).inPlace ? this : this.clone();
  }

  /** The same values: a series never holds room to spare. `inPlace` gives this very series. */
  shrinkToFit(options?: { inPlace?: boolean }): Series<T> {
    return bind("shrinkToFit", "; inPlace", [options]).inPlace ? this : this.clone();
  }

  /** What a function makes of each value; a list comes as a series. It is far slower than the built-in functions. */
  mapElements<Input = T, Result = unknown>(
    map: (value: Input) => unknown,
    returnDtype?: DataType<Result> | null | MapElementsOptions<Result>,
    options?: MapElementsOptions<Result>,
  ): Series<Result | null> {
    return this.apply((values) => values.mapElements(map, returnDtype, options));
  }
}

const words = (lines: readonly string[]) => lines.join(" ").split(" ");

forward<SeriesCore>(SeriesMethods.prototype, words(TRANSFORMS), (series, call) => series.apply(call));
forward<SeriesCore>(SeriesMethods.prototype, words(AGGREGATES), (series, call) => series.apply(call).item());
addNamespaces(SeriesMethods.prototype);
refuseLater(SeriesMethods.prototype, "Series", "ext map plot getChunks() sql() toInitRepr()");
