// Running plans in the engine.

import type { ActionOptions } from "../native/action.js";
import type { PolarsEngineHandle, PolarsFrameHandle } from "../native/binding.js";
import { Action, addon, guarded, machineMemory } from "../shared.js";
import { wrongType } from "./errors.js";
import type { Callback, Node } from "./node.js";

export type FrameHandle = PolarsFrameHandle;

let started: PolarsEngineHandle | undefined;

export function engine(): PolarsEngineHandle {
  const threads = process.env.POLARS_MAX_THREADS;
  started ??= guarded(() =>
    addon().createPolarsEngine(threads ? [["spark.master", `local[${threads}]`]] : [], machineMemory()),
  );
  return started;
}

export function frameNode(frame: FrameHandle): Node {
  return { op: "frame", args: [], frame };
}

/** Several nodes as one argument. */
export function tuple(args: readonly Node[]): Node {
  return { op: "tuple", args };
}

function toJson(key: string, value: unknown): unknown {
  if (typeof value === "string") return value.toWellFormed();
  if (typeof value === "bigint") return Number(value);
  if (typeof value === "function" || typeof value === "symbol")
    throw wrongType(`\`${key}\` cannot be a ${typeof value}.`);
  return value;
}

/** The format of `crates/polars/src/node.rs`. Nodes are visited with a stack of our own, so that depth is no limit. */
function encode(root: Node): { plan: string; frames: FrameHandle[]; callbacks: Callback[] } {
  const places = new Map<Node, number>();
  const [entries, frames, callbacks] = [[] as unknown[], [] as FrameHandle[], [] as Callback[]];
  const pending = [root];
  for (let node = pending.at(-1); node; node = pending.at(-1)) {
    const waiting = pending.length;
    for (const arg of node.args) if (!places.has(arg)) pending.push(arg);
    if (pending.length > waiting) continue;
    pending.pop();
    if (places.has(node)) continue;
    const count = node.frame ? frames.push(node.frame) : node.callback && callbacks.push(node.callback);
    places.set(node, entries.length);
    entries.push([node.op, node.args.map((arg) => places.get(arg)), node.options, count && count - 1]);
  }
  return { plan: JSON.stringify(entries, toJson), frames, callbacks };
}

/** Runs a plan on this thread. What one of its functions throws is thrown as it is. */
export function run(root: Node): FrameHandle {
  const { plan, frames, callbacks } = encode(root);
  if (callbacks.length === 0) return guarded(() => engine().run(plan, frames));
  let thrown: { reason: unknown } | undefined;
  const callback = (number: number, input: FrameHandle) => {
    try {
      return callbacks[number](input);
    } catch (reason) {
      thrown = { reason };
      return null;
    }
  };
  try {
    return guarded(() => engine().run(plan, frames, callback));
  } catch (error) {
    throw thrown ? thrown.reason : error;
  }
}

/** Runs a plan on the engine's threads. Only its JavaScript functions run on this one. */
export async function collect(root: Node, options: ActionOptions = {}): Promise<FrameHandle> {
  const action = new Action(options, () => {});
  try {
    const { plan, frames, callbacks } = encode(root);
    const callback = (number: number, input: FrameHandle) => {
      try {
        action.throwIfStopped();
        return callbacks[number](input);
      } catch (reason) {
        action.stop(reason);
        return null;
      }
    };
    const frame = await action.step(() =>
      engine().collect(plan, frames, action.control, callbacks.length > 0 ? callback : undefined),
    );
    action.finish();
    return frame;
  } finally {
    action.close();
  }
}
