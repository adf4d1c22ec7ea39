// Expressions and plans are trees of one kind of node, which `crates/polars/src/node.rs` reads.

import type { FrameHandle } from "./native.js";

/** Constant parameters, as JSON. A data type may stand anywhere in them. */
export type Options = Readonly<Record<string, unknown>>;

/** Takes columns, as one frame, and gives others. */
export type Callback = (input: FrameHandle) => FrameHandle;

export interface Node {
  /** The name of a function, or of a form that the evaluator knows. */
  readonly op: string;
  readonly args: readonly Node[];
  readonly options?: Options | undefined;
  /** The data of a frame or of a literal series. */
  readonly frame?: FrameHandle;
  readonly callback?: Callback;
}

export function node(op: string, args: readonly Node[] = [], options?: Options): Node {
  return { op, args, options };
}
