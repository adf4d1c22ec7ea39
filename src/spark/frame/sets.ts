import type { RelationKind, SetOperator } from "../../plan/index.js";
import { refuseOptions, requireBoolean } from "../arguments.js";
import type { Names, United, UnitedByName } from "../typing/rows.js";
import { requireFrame } from "./core.js";
import type { DataFrame } from "./dataframe.js";

/** Rows of this frame only, though a column's type is widened to hold the other's values too. */
type Compared<S, R> = [Names<S>] extends [never] ? S : United<S, { [K in keyof R]: Exclude<R[K], null> }>;

/** The methods of a DataFrame that combine the rows of two frames. */
export class SetOperations {
  /** The rows of both frames, repeats included. Columns are matched by position. */
  union<S, R>(this: DataFrame<S>, other: DataFrame<R>): DataFrame<United<S, R>> {
    return this.derive(combined(this, other, "union", true));
  }

  /** `union`, with columns matched by name. With `allowMissingColumns`, a side that lacks one gives nulls. */
  unionByName<S, R, Missing extends boolean = false>(
    this: DataFrame<S>,
    other: DataFrame<R>,
    options?: Missing | { allowMissingColumns?: Missing | undefined },
  ): DataFrame<UnitedByName<S, R, Missing>> {
    const { allowMissingColumns = false, ...rest } =
      typeof options === "object" ? (options ?? {}) : { allowMissingColumns: options };
    refuseOptions(rest, "unionByName");
    const missing = requireBoolean(allowMissingColumns, "allowMissingColumns");
    return this.derive({ ...combined(this, other, "union", true), byName: true, allowMissingColumns: missing });
  }

  /** The different rows that are in both frames. */
  intersect<S, R>(this: DataFrame<S>, other: DataFrame<R>): DataFrame<Compared<S, R>> {
    return this.derive(combined(this, other, "intersect", false));
  }

  /** The rows that are in both frames, each as often as it is in both. */
  intersectAll<S, R>(this: DataFrame<S>, other: DataFrame<R>): DataFrame<Compared<S, R>> {
    return this.derive(combined(this, other, "intersect", true));
  }

  /** The different rows of this frame that the other lacks. */
  subtract<S, R>(this: DataFrame<S>, other: DataFrame<R>): DataFrame<Compared<S, R>> {
    return this.derive(combined(this, other, "except", false));
  }

  /** The rows of this frame, less one for each equal row of the other. */
  exceptAll<S, R>(this: DataFrame<S>, other: DataFrame<R>): DataFrame<Compared<S, R>> {
    return this.derive(combined(this, other, "except", true));
  }
}

function combined(
  left: DataFrame<unknown>,
  other: DataFrame<unknown>,
  operator: SetOperator,
  all: boolean,
): RelationKind & { kind: "setOperation" } {
  const right = requireFrame(other, "other").plan;
  return { kind: "setOperation", left: left.plan, right, operator, all, byName: false, allowMissingColumns: false };
}
