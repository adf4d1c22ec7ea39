// Crossing between Spark's frames and Polars'. Polars' bundle is loaded only when one of its frames is made.

import type { PolarsFrameHandle } from "../native/binding.js";
import { guarded } from "../native/failure.js";
import type { ActionOptions, EngineSession } from "../native/index.js";
import type { Relation } from "../plan/index.js";
import { Slot } from "../plan/slot.js";
import type { DataFrame as PolarsFrame } from "../polars/frame/dataframe.js";

export type { PolarsFrame };

/** Filled in when `flintframe/polars` is loaded. */
export const polarsBridge: {
  wrap?: (handle: PolarsFrameHandle) => PolarsFrame;
  /** The data of a Polars frame; undefined for any other value. */
  handleOf?: (value: unknown) => PolarsFrameHandle | undefined;
  /** The URL of the copy of apache-arrow that `import` gives, if that is how the package was loaded. */
  locateArrow?: () => string;
} = {};

export function wrapPolars(handle: PolarsFrameHandle): PolarsFrame {
  if (!polarsBridge.wrap) require("flintframe/polars");
  return polarsBridge.wrap?.(handle) as PolarsFrame;
}

export async function toPolars(session: EngineSession, plan: Relation, options?: ActionOptions): Promise<PolarsFrame> {
  return wrapPolars(await session.toPolars(plan, options));
}

/** A slot that shares a Polars frame's buffers, for a `local` node; undefined for any other value. */
export function slotOfPolars(value: unknown): Slot | undefined {
  const handle = polarsBridge.handleOf?.(value);
  return handle && new Slot(guarded(() => handle.toSlot()));
}
