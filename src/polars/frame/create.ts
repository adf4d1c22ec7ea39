// The functions that make frames.

import type { ArrowInput } from "../../values/arrow/input.js";
import { classes } from "../classes.js";
import type { SchemaLike } from "../dtypes.js";
import { wrongType, wrongValue } from "../errors.js";
import { ExprCore, expression, inputNodes } from "../expr-core.js";
import type { Expr } from "../expression/expr.js";
import { run, tuple } from "../native.js";
import { node } from "../node.js";
import { bind, isPlainObject } from "../parameters.js";
import type { Series } from "../series.js";
import { SeriesCore } from "../series-core.js";
import type { AnyFrame, AnyRow, Like, Outputs } from "../typing.js";
import { type FrameOptions, frameOf, type SchemaDefinition } from "./construct.js";
import { FrameCore, inputs, planOf, takeOptions } from "./core.js";
import type { DataFrame, FrameConstructor } from "./dataframe.js";
import { column, type JoinType } from "./joins.js";
import type { CollectOptions, LazyFrame } from "./lazyframe.js";
import type { Input } from "./projection.js";

const from = (method: string) =>
  ((...args: unknown[]) => new classes.DataFrame(frameOf(method, args))) as FrameConstructor<DataFrame>;

/** A frame of an object of columns. */
export const fromDict: FrameConstructor<DataFrame> = from("fromDict");

/** A frame of an array of row objects. */
export const fromDicts: FrameConstructor<DataFrame> = from("fromDicts");

/** A frame of an array of arrays, which are columns or rows as `orient` says. */
export const fromRecords: FrameConstructor<DataFrame> = from("fromRecords");

/** A frame with a copy of an Arrow table, or of Arrow batches. */
export function fromArrow<Row = AnyRow>(
  data: ArrowInput,
  schema?: SchemaDefinition | FrameOptions | null,
  options?: FrameOptions,
): DataFrame<Row> {
  return new classes.DataFrame(frameOf("fromArrow", [data, schema, options])) as DataFrame<Row>;
}

/** A frame of expressions that read no columns. With `eager: false` it is lazy. */
export function select<const Inputs extends readonly Input[]>(
  ...exprs: Inputs
): Inputs extends readonly [...unknown[], { eager: false }]
  ? LazyFrame<Outputs<AnyRow, Inputs, false, "eager">>
  : DataFrame<Outputs<AnyRow, Inputs, false, "eager">>;
export function select(...args: unknown[]): unknown {
  const [exprs, { eager = true }] = takeOptions(args, ["eager"]);
  const plan = node("select", [node("concat", [], { how: "vertical" }), tuple(inputNodes(exprs))]);
  return eager ? new classes.DataFrame(run(plan)) : new classes.LazyFrame(plan);
}

/** A lazy frame of what the function gives when the query runs. */
export function defer(
  make: () => DataFrame<unknown>,
  options: { schema: SchemaLike; validateSchema?: boolean },
): LazyFrame {
  const { schema, validateSchema } = bind<typeof options>("defer", "; schema validateSchema", [options]);
  return select({ eager: false }).mapBatches(make, { schema, validateOutputSchema: validateSchema });
}

/** A frame of objects, with a column for each path through the objects inside them, down to `maxLevel`. */
export function jsonNormalize(
  data: object | readonly object[],
  options?: Pick<FrameOptions, "schema" | "strict" | "inferSchemaLength"> & {
    separator?: string;
    maxLevel?: number | null;
  },
): DataFrame {
  const {
    separator = ".",
    maxLevel,
    ...rest
  } = bind<NonNullable<typeof options>>("jsonNormalize", "; separator maxLevel schema strict inferSchemaLength", [
    options,
  ]);
  const flattened = (record: object, prefix: string, level: number): [string, unknown][] => {
    const entries = Object.entries(record);
    const simple = entries.filter(([, value]) => level > 0 || !isPlainObject(value));
    return [...simple, ...entries.filter((entry) => !simple.includes(entry))].flatMap(([key, value]) => {
      if (!isPlainObject(value)) return [[prefix + key, value]];
      return level < (maxLevel ?? Infinity)
        ? flattened(value, prefix + key + separator, level + 1)
        : [[prefix + key, JSON.stringify(value)]];
    });
  };
  return fromDicts(
    [data].flat().map((record) => Object.fromEntries(flattened(record, "", 0))),
    rest,
  );
}

/** Runs the queries at the same time. */
export function collectAll<const Frames extends readonly LazyFrame<unknown>[]>(
  lazyFrames: Frames,
  options?: CollectOptions,
): Promise<{ -readonly [Place in keyof Frames]: DataFrame<Frames[Place]["~row"]> }>;
export function collectAll(lazyFrames: readonly LazyFrame[], options?: CollectOptions): Promise<unknown> {
  return Promise.all(lazyFrames.map((frame) => frame.collect(options)));
}

/** How `concat` puts frames together. */
export type ConcatMethod =
  | "vertical"
  | "vertical_relaxed"
  | "diagonal"
  | "diagonal_relaxed"
  | "horizontal"
  | "horizontal_extend"
  | "align"
  | "align_full"
  | "align_inner"
  | "align_left"
  | "align_right";

/** The options of `concat`. */
export interface ConcatOptions<How extends ConcatMethod = ConcatMethod> {
  /** `relaxed` casts to supertypes, `diagonal` fills missing columns with nulls, and `align` joins on the columns in common. */
  how?: How;
  /** With false, `horizontal` pads shorter frames with nulls. */
  strict?: boolean;
  rechunk?: boolean;
  parallel?: boolean;
}

const METHODS = /^((vertical|diagonal)(_relaxed)?|horizontal(_extend)?|align(_full|_inner|_left|_right)?)$/;

/** Frames with the same columns, one under the other. */
export function concat<Frame extends AnyFrame>(items: Iterable<Frame>, options?: ConcatOptions<"vertical">): Frame;
/** Frames put together as `how` says. */
export function concat<Frame extends AnyFrame>(items: Iterable<Frame>, options: ConcatOptions): Like<Frame>;
/** Series, one after the other. */
export function concat<T>(
  items: Iterable<Series<T>>,
  options?: ConcatOptions<"vertical" | "vertical_relaxed">,
): Series<T>;
/** Expressions, one after the other. */
export function concat(items: Iterable<ExprCore>, options?: ConcatOptions<"vertical">): Expr;
export function concat(given: Iterable<unknown>, options?: ConcatOptions): unknown {
  const {
    how: method = "vertical",
    strict = true,
    rechunk,
  } = bind<ConcatOptions>("concat", "; how strict rechunk parallel", [options]);
  const [items, how] = [[...given], method === "horizontal" && !strict ? "horizontal_extend" : method];
  const [first] = items;
  if (items.length === 0) throw wrongValue("`concat` needs at least one item.");
  if (!METHODS.test(how)) throw wrongValue(`\`concat\` has no method "${how}".`);
  if (first instanceof FrameCore) {
    const frame = first.derive(
      how.startsWith("align")
        ? aligned(items, (how.slice(6) || "full") as JoinType).plan
        : node("concat", items.map(planOf), { how }),
    );
    return rechunk && frame instanceof classes.DataFrame ? frame.rechunk() : frame;
  }
  if (!how.startsWith("vertical")) throw wrongValue("Series and expressions can only be concatenated vertically.");
  if (first instanceof SeriesCore && items.every((item) => item instanceof SeriesCore)) {
    return (
      concat(
        items.map((item) => item.toFrame(first.name)),
        { how, rechunk },
      ) as DataFrame
    ).toSeries();
  }
  if (!items.every((item) => item instanceof ExprCore))
    throw wrongType("`concat` takes frames, series or expressions, all of one kind.");
  return items.map((item) => expression(item.node)).reduce((all, next) => all.append(next));
}

/** The rows of frames that are each sorted by the key, in that order. */
export function mergeSorted<Frame extends FrameCore>(
  items: Iterable<Frame>,
  key: string | readonly string[],
  options?: { maintainOrder?: boolean },
): Frame {
  bind("mergeSorted", "; maintainOrder", [options]);
  return concat(items).step("sort", [inputs(key)]);
}

/** The frames joined on the columns that all have, in the order of those. */
function aligned(items: readonly unknown[], how: JoinType): LazyFrame {
  const frames = items.map((item) => new classes.LazyFrame(planOf(item)));
  const names = frames.map((frame) => frame.columns);
  const on = names[0].filter((name) => names.every((others) => others.includes(name))).map(column);
  if (on.length === 0)
    throw wrongValue("Frames can be aligned only if they have a column in common.", "InvalidOperationError");
  const joined = frames.reduce((left, right) =>
    left.join(right, { on, how, coalesce: true, maintainOrder: "right_left" }),
  );
  return joined.sort(on).select([...new Set(names.flat())].map(column));
}

/** The frames with the same keys in the same order, each with nulls where it lacked a key. */
export function alignFrames<Frame extends AnyFrame>(
  ...frames: (
    | Frame
    | readonly Frame[]
    | {
        on: string | readonly string[];
        how?: JoinType;
        select?: string | readonly string[] | null;
        descending?: boolean | readonly boolean[];
      }
  )[]
): Like<Frame>[];
export function alignFrames(...args: unknown[]): unknown {
  const [rest, { on, how = "full", select: wanted, descending }] = takeOptions(args, [
    "on",
    "how",
    "select",
    "descending",
  ]);
  const frames = rest.flat().filter((item) => item instanceof FrameCore);
  const keys = [on].flat() as string[];
  const marked = (name: string, place: number) => (keys.includes(name) ? name : `${name}\0${place}`);
  const parts = frames.map((frame, place) => new classes.LazyFrame(frame.plan).rename((name) => marked(name, place)));
  const joined = parts.reduce((left, right) =>
    left.join(right, { on: keys, how: how as JoinType, coalesce: true, nullsEqual: true, maintainOrder: "right_left" }),
  );
  const sorted = joined.sort(keys, { descending: descending as boolean });
  const own = (frame: FrameCore, place: number) =>
    [(wanted as string[]) ?? frame.columns].flat().map((name) => column(marked(name, place)).alias(name));
  return frames.map((frame, place) => frame.derive(sorted.select(own(frame, place)).plan));
}
