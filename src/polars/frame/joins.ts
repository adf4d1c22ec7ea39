// Joins.

import { notImplemented, wrongType, wrongValue } from "../errors.js";
import { expression, predicateNode } from "../expr-core.js";
import type { Predicate } from "../functions.js";
import { node } from "../node.js";
import { bind } from "../parameters.js";
import { exactColumn } from "../selection.js";
import type { AnyFrame, Joined, Like } from "../typing.js";
import { type FrameCore, inputs, planOf, takeOptions } from "./core.js";
import type { LazyFrame } from "./lazyframe.js";
import { type Keys, Rows } from "./rows.js";

/** The kind of a join. */
export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti" | "cross";

type JoinOrder = "none" | "left" | "right" | "left_right" | "right_left";

/** The options of `join`. */
export interface JoinOptions {
  on?: Keys | null;
  how?: JoinType;
  leftOn?: Keys | null;
  rightOn?: Keys | null;
  /** Added to the right side's names that the left has too. The default is `"_right"`. */
  suffix?: string;
  /** Fails unless the keys are unique on each side that is marked `1`. */
  validate?: "m:m" | "m:1" | "1:m" | "1:1";
  nullsEqual?: boolean;
  /** Whether each pair of keys becomes one column. By default it does, but for a full join. */
  coalesce?: boolean | null;
  /** Whose order of rows the result keeps. By default none is promised. */
  maintainOrder?: JoinOrder | null;
  /** A hint, which the engine's own estimates override. */
  buildSide?: string;
  allowParallel?: boolean;
  forceParallel?: boolean;
}

type Names = string | readonly string[] | null;

/** The options of `joinAsof`. */
export interface AsofOptions {
  on?: Keys | null;
  leftOn?: Keys | null;
  rightOn?: Keys | null;
  /** Columns that must be equal first. */
  by?: Names;
  byLeft?: Names;
  byRight?: Names;
  strategy?: "backward" | "forward" | "nearest";
  suffix?: string;
  /** The farthest a match may be: a number, or a length of time such as `"1d12h"`. */
  tolerance?: number | string | null;
  coalesce?: boolean;
  allowExactMatches?: boolean;
  checkSortedness?: boolean;
  allowParallel?: boolean;
  forceParallel?: boolean;
}

interface UpdateOptions {
  on?: Names;
  how?: "left" | "inner" | "full";
  leftOn?: Names;
  rightOn?: Names;
  /** Whether a null in the other frame overwrites a value. */
  includeNulls?: boolean;
  maintainOrder?: JoinOrder | null;
}

const JOIN =
  "other on how; leftOn rightOn suffix validate nullsEqual coalesce maintainOrder buildSide allowParallel forceParallel";
const ASOF =
  "other; on leftOn rightOn by byLeft byRight strategy suffix tolerance coalesce allowExactMatches checkSortedness " +
  "allowParallel forceParallel";

/** Names that no user's column has. */
const [ROW, FOUND, NEW] = ["\0row", "\0found", "\0new"];

export const column = (name: string) => expression(exactColumn(name));

export abstract class Joins extends Rows {
  /** Pairs the rows whose keys are equal. A null key matches nothing unless `nullsEqual` is set. */
  join<This extends AnyFrame, Other extends AnyFrame, const Options extends JoinOptions>(
    this: This,
    other: Other,
    options: Options,
  ): Like<This, Joined<This["~row"], Other["~row"], Options>>;
  /** The same, with the keys and the kind as arguments. */
  join<This extends AnyFrame, Other extends AnyFrame, const On extends Keys, const How extends JoinType = "inner">(
    this: This,
    other: Other,
    on: On,
    how?: How,
  ): Like<This, Joined<This["~row"], Other["~row"], { on: On; how: How }>>;
  /** The same, with further options. */
  join<This extends AnyFrame>(
    this: This,
    other: AnyFrame,
    on: Keys,
    how: JoinType | JoinOptions | undefined,
    options?: JoinOptions,
  ): Like<This>;
  join(...args: unknown[]): unknown {
    const { other, on, leftOn, rightOn, ...options } = bind("join", JOIN, args);
    if (on != null && (leftOn ?? rightOn) != null)
      throw wrongValue("A join takes either `on`, or `leftOn` and `rightOn`.");
    return this.step("join", [planOf(other), inputs(on ?? leftOn), inputs(on ?? rightOn)], options);
  }

  /** Gives each row the other frame's row whose key is nearest: by default the last that is not after its own. */
  joinAsof<This extends AnyFrame>(this: This, other: AnyFrame, options: AsofOptions): Like<This>;
  joinAsof(...args: unknown[]): unknown {
    const {
      other,
      on,
      leftOn = on,
      rightOn = on,
      by,
      byLeft = by,
      byRight = by,
      ...options
    } = bind("joinAsof", ASOF, args);
    if (leftOn == null || rightOn == null) throw wrongValue("An as-of join needs `on`, or `leftOn` and `rightOn`.");
    return this.step(
      "joinAsof",
      [planOf(other), inputs([leftOn, byLeft ?? []].flat()), inputs([rightOn, byRight ?? []].flat())],
      options,
    );
  }

  /** Pairs the rows for which every condition is true. The conditions name the right side's columns as the result does. */
  joinWhere<This extends AnyFrame>(this: This, other: AnyFrame, ...predicates: Predicate[]): Like<This>;
  joinWhere(other: unknown, ...args: unknown[]): unknown {
    const [predicates, options] = takeOptions(args, ["how", "suffix"]);
    return this.step("joinWhere", [planOf(other), predicateNode(predicates)], options);
  }

  /** The rows of two frames that are sorted by the key, in that order. */
  mergeSorted(other: AnyFrame, key: string | readonly string[], options?: { maintainOrder?: boolean }): this {
    bind("mergeSorted", "; maintainOrder", [options]);
    return this.derive(node("sort", [node("concat", [this.plan, planOf(other)], { how: "vertical" }), inputs(key)]));
  }

  /** Takes the other frame's values where its keys match, or with no keys, row by row. */
  update(
    other: AnyFrame,
    on?: Names | UpdateOptions,
    how?: UpdateOptions["how"] | UpdateOptions,
    options?: UpdateOptions,
  ): this;
  update(...args: unknown[]): unknown {
    const given = bind<UpdateOptions & { other: FrameCore }>(
      "update",
      "other on how; leftOn rightOn includeNulls maintainOrder",
      args,
    );
    const { on, how = "left", includeNulls, maintainOrder = "left" } = given;
    if (!["left", "inner", "full"].includes(how)) throw wrongType('`how` must be "left", "inner" or "full".');
    const [leftOn, rightOn] = [given.leftOn, given.rightOn].map((keys) => [on ?? keys ?? ROW].flat());
    if ((leftOn[0] === ROW) !== (rightOn[0] === ROW)) throw notImplemented("`update` with keys on only one side");
    const keyed = (frame: LazyFrame) => (leftOn[0] === ROW ? frame.withRowIndex(ROW) : frame);
    const names = this.columns;
    const changed = given.other.columns.filter((name) => names.includes(name) && !rightOn.includes(name));
    const news = keyed(given.other.lazy() as LazyFrame).select(
      rightOn,
      changed.map((name) => column(name).alias(name + NEW)),
      { [FOUND]: true },
    );
    const value = (name: string) => {
      if (!changed.includes(name)) return column(name);
      const condition = includeNulls ? column(FOUND) : column(name + NEW).isNotNull();
      return expression(node("when", [condition.node, exactColumn(name + NEW), exactColumn(name)])).alias(name);
    };
    return this.lazily((frame) =>
      keyed(frame).join(news, { leftOn, rightOn, how, coalesce: true, maintainOrder }).select(names.map(value)),
    );
  }
}
