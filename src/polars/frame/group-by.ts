import { classes } from "../classes.js";
import type { SchemaLike } from "../dtypes.js";
import { blaming, wrongValue } from "../errors.js";
import { aliased, inputNodes, predicateNode } from "../expr-core.js";
import type { Predicate } from "../functions.js";
import { frameNode, run, tuple } from "../native.js";
import { type Node, node, type Options } from "../node.js";
import { bind } from "../parameters.js";
import { everyColumn, exactColumn, excluding } from "../selection.js";
import type { AnyFrame, AnyRow, Like, Merged, Outputs } from "../typing.js";
import { fieldsIn, rowsOf, valuesOf } from "../values/output.js";
import { emptyFrame } from "./construct.js";
import { type FrameCore, planOf } from "./core.js";
import type { DataFrame } from "./dataframe.js";
import { all, type Input } from "./projection.js";
import type { Interpolation } from "./summaries.js";

/** The name of the column of row numbers, which no user's column has. */
const ROW = "\0row";

/** A frame's rows in groups. `Frame` is the frame, and `Keys` the columns that its keys give. */
export class GroupBy<Frame extends AnyFrame = DataFrame, Keys = AnyRow> {
  readonly #frame: FrameCore;
  readonly #op: string;
  readonly #keys: readonly Node[];
  readonly #options: Options;
  readonly #conditions: readonly Node[];

  /** @internal */
  constructor(frame: FrameCore, op: string, keys: readonly Node[], options: Options, conditions: readonly Node[] = []) {
    [this.#frame, this.#op, this.#keys, this.#options, this.#conditions] = [frame, op, keys, options, conditions];
  }

  #plan(exprs: readonly Node[], input = this.#frame.plan): Node {
    return node(this.#op, [input, tuple(this.#keys), tuple(exprs), tuple(this.#conditions)], this.#options);
  }

  /** One row for each group: its keys, and each expression's value for it. What is not a scalar becomes a list. */
  agg<const Inputs extends readonly Input[]>(
    ...aggs: Inputs
  ): Like<Frame, Merged<Keys, Outputs<Frame["~row"], Inputs, true>>>;
  agg(...aggs: unknown[]): unknown {
    return this.#frame.derive(this.#plan(inputNodes(aggs)));
  }

  /** Only the groups for which every condition, which aggregates, is true. */
  having(...predicates: Predicate[]): GroupBy<Frame, Keys> {
    return new GroupBy(this.#frame, this.#op, this.#keys, this.#options, [
      ...this.#conditions,
      predicateNode(predicates),
    ]);
  }

  #each(expr: { node: Node }): Like<Frame> {
    return this.#frame.derive(this.#plan([expr.node])) as unknown as Like<Frame>;
  }

  /** Each other column as a list. */
  all(): Like<Frame> {
    return this.#each(all());
  }

  /** The number of rows in each group, as the column `len` unless it is given another name. */
  len<const Name extends string = "len">(
    name?: Name | null | { name?: Name },
  ): Like<Frame, Merged<Keys, Record<Name, number>>>;
  len(name?: unknown): unknown {
    return this.#each({ node: aliased(node("height"), bind<{ name?: string }>("len", "name", [name]).name ?? "len") });
  }

  /** Each other column's first value. */
  first(options?: { ignoreNulls?: boolean }): Like<Frame> {
    return this.#each(all().first(options));
  }

  /** Each other column's last value. */
  last(options?: { ignoreNulls?: boolean }): Like<Frame> {
    return this.#each(all().last(options));
  }

  /** Each other column's largest value. */
  max(): Like<Frame> {
    return this.#each(all().max());
  }

  /** Each other column's smallest value. */
  min(): Like<Frame> {
    return this.#each(all().min());
  }

  /** Each other column's sum. */
  sum(): Like<Frame> {
    return this.#each(all().sum());
  }

  /** Each other column's mean. */
  mean(): Like<Frame> {
    return this.#each(all().mean());
  }

  /** Each other column's median. */
  median(): Like<Frame> {
    return this.#each(all().median());
  }

  /** Each other column's quantile. */
  quantile(quantile: number, interpolation?: Interpolation | { interpolation?: Interpolation }): Like<Frame> {
    return this.#each(all().quantile(quantile, interpolation));
  }

  /** Each other column's number of distinct values. */
  nUnique(): Like<Frame> {
    return this.#each(all().nUnique());
  }

  /** The first `n` rows of each group, with the keys in front. The default is 5. */
  head(n?: number | { n?: number }): Like<Frame> {
    return this.#rows(all().head(bind<{ n?: number }>("head", "n", [n]).n ?? 5).node);
  }

  /** The last `n` rows of each group, with the keys in front. The default is 5. */
  tail(n?: number | { n?: number }): Like<Frame> {
    return this.#rows(all().tail(bind<{ n?: number }>("tail", "n", [n]).n ?? 5).node);
  }

  #rows(kept: Node): Like<Frame> {
    const keys = fieldsIn(run(node("schema", [this.#plan([])]))).map((field) => field.name);
    const lists = tuple([excluding(everyColumn(), keys)]);
    return this.#frame.derive(node("explode", [this.#plan([kept]), lists])) as unknown as Like<Frame>;
  }

  /** Each group's keys, with its rows. */
  *#groups(rows: Node): Generator<[unknown[], DataFrame]> {
    const frame = run(rows);
    const groups = run(this.#plan([exactColumn(ROW)], node("withRowIndex", [frameNode(frame)], { name: ROW })));
    const places = groups.column(fieldsIn(groups).length - 1);
    const order = run(node("explode", [frameNode(places), tuple([exactColumn(ROW)])]));
    const gathered = run(
      node("select", [
        frameNode(frame),
        tuple([node("gather", [everyColumn(), { op: "series", args: [], frame: order }])]),
      ]),
    );
    const lengths = valuesOf(
      run(node("select", [frameNode(places), tuple([node("list.len", [exactColumn(ROW)])])])),
    ) as number[];
    const keys = rowsOf(run(node("drop", [frameNode(groups), tuple([exactColumn(ROW)])])), "array") as unknown[][];
    for (let [group, start] = [0, 0]; group < lengths.length; start += lengths[group++]) {
      yield [keys[group], new classes.DataFrame(gathered.slice(start, lengths[group]))];
    }
  }

  /** Each group's keys, with its rows. A lazy frame is computed for it. */
  [Symbol.iterator](): IterableIterator<[unknown[], DataFrame<Frame["~row"]>]> {
    return this.#groups(this.#frame.plan) as IterableIterator<[unknown[], DataFrame<Frame["~row"]>]>;
  }

  /** The frames that the function makes of each group, one under the other. A lazy frame needs their schema. */
  mapGroups(map: (group: DataFrame<Frame["~row"]>) => DataFrame<unknown>, schema?: SchemaLike | null): Like<Frame> {
    const callback = (input: ReturnType<typeof run>) => {
      const parts = Array.from(this.#groups(frameNode(input)), ([, group]) =>
        planOf(map(group as DataFrame<Frame["~row"]>)),
      );
      if (parts.length === 0 && !schema)
        throw wrongValue("`mapGroups` needs a schema when there are no groups.", "ComputeError");
      return run(node("concat", parts.length > 0 ? parts : expected, { how: "vertical" }));
    };
    const expected = schema ? [emptyFrame(schema)] : [];
    const plan = {
      op: "mapFrame",
      args: [this.#frame.plan, ...expected],
      options: { validateOutputSchema: false },
      callback: blaming(map, callback),
    };
    return this.#frame.derive(plan) as unknown as Like<Frame>;
  }
}
