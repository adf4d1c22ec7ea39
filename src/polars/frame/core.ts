// What eager and lazy frames share. Each method adds a node to a plan: a lazy frame keeps it, and an eager one runs it.

import { classes } from "../classes.js";
import { type DataType, type Field, Schema } from "../dtypes.js";
import { wrongType } from "../errors.js";
import { inputNode } from "../expr-core.js";
import { tuple } from "../native.js";
import { type Node, node, type Options } from "../node.js";
import { isPlainObject } from "../parameters.js";
import type { AnyFrame } from "../typing.js";
import type { LazyFrame } from "./lazyframe.js";

/** The base of `DataFrame` and `LazyFrame`. */
export abstract class FrameCore {
  /** Carries the row type. It does not exist at run time. @hidden */
  declare readonly "~row": unknown;
  /** @hidden */
  declare readonly "~lazy": boolean;

  /** @internal */
  abstract get plan(): Node;

  /** @internal */
  abstract get fields(): readonly Field[];

  /** @internal A frame of the same kind with this plan. */
  abstract derive(plan: Node): this;

  /** @internal */
  step<Result = this>(op: string, args: readonly Node[] = [], options?: Options): Result {
    return this.derive(node(op, [this.plan, ...args], options)) as unknown as Result;
  }

  /** @internal Several steps, which an eager frame runs as one plan. */
  lazily<Result = this>(steps: (frame: LazyFrame) => FrameCore): Result {
    return this.derive(steps(new classes.LazyFrame(this.plan)).plan) as unknown as Result;
  }

  /** The names of the columns. A lazy frame reads its files' headers for them, and blocks meanwhile. */
  get columns(): string[] {
    return this.fields.map((field) => field.name);
  }

  /** The types of the columns. */
  get dtypes(): DataType[] {
    return this.fields.map((field) => field.dtype);
  }

  /** Each column's type, by its name. */
  get schema(): Schema {
    return Schema(this.fields);
  }

  /** The number of columns. */
  get width(): number {
    return this.fields.length;
  }

  /** The same rows as a lazy frame. */
  lazy<This extends AnyFrame & FrameCore>(this: This): LazyFrame<This["~row"]> {
    return new classes.LazyFrame(this.plan) as LazyFrame<This["~row"]>;
  }

  /** What the function makes of this frame, to keep a chain of calls going. */
  pipe<Args extends unknown[], Result>(transform: (frame: this, ...args: Args) => Result, ...args: Args): Result {
    return transform(this, ...args);
  }
}

export function planOf(frame: unknown): Node {
  if (frame instanceof FrameCore) return frame.plan;
  throw wrongType("A DataFrame or a LazyFrame was expected.");
}

/** One input or several, or none for null, as one argument. */
export function inputs(given: unknown): Node {
  return tuple([given ?? []].flat().map(inputNode));
}

/** Takes a method's own options out of the objects among its arguments, whose other keys name expressions. */
export function takeOptions(args: readonly unknown[], names: readonly string[]): [unknown[], Options] {
  const options: Record<string, unknown> = {};
  const rest = args.map((arg) => {
    if (!isPlainObject(arg)) return arg;
    for (const name of names) if (name in arg) options[name] = arg[name];
    return Object.fromEntries(Object.entries(arg).filter(([key]) => !names.includes(key)));
  });
  return [rest, options];
}
