import type { Expr, RelationKind } from "../../plan/index.js";
import {
  invalidValue,
  isPlainObject,
  refuseOptions,
  requireArray,
  requireBoolean,
  requireEntries,
  requireNumber,
} from "../arguments.js";
import { type Column, expressionOf } from "../column.js";
import { literal, seedLiteral } from "../literal.js";
import type { AnyName } from "../typing/selection.js";
import type { DataFrame } from "./dataframe.js";

/** The options of `sample`. */
export interface SampleOptions {
  /** Whether a row can be drawn more than once. */
  withReplacement?: boolean | undefined;
  /** The chance that a row is drawn. */
  fraction: number;
  /** The same seed draws the same rows. */
  seed?: number | bigint | undefined;
}

/** For each value of a column, the chance that a row with it is drawn. Use a `Map` where the values are not strings. */
export type Fractions = Readonly<Record<string, number>> | ReadonlyMap<unknown, number>;

/** The methods of a DataFrame that draw rows at random. */
export class Sampling {
  /** Draws each row with the chance `fraction`. */
  sample<S>(this: DataFrame<S>, fraction: number, seed?: number | bigint): DataFrame<S>;
  /** Draws each row with the chance `fraction`, perhaps more than once. */
  sample<S>(this: DataFrame<S>, options: SampleOptions): DataFrame<S>;
  /** `sample`, with PySpark's three positional parameters. */
  sample<S>(
    this: DataFrame<S>,
    withReplacement: boolean | null | undefined,
    fraction: number,
    seed?: number | bigint,
  ): DataFrame<S>;
  sample(this: DataFrame, first: unknown, second?: unknown, third?: unknown): DataFrame {
    const positional =
      typeof first === "number"
        ? { fraction: first, seed: second }
        : { withReplacement: first, fraction: second, seed: third };
    const { withReplacement, fraction, seed, ...rest } = isPlainObject(first) ? first : positional;
    refuseOptions(rest, "sample");
    const replacing = requireBoolean(withReplacement ?? false, "withReplacement");
    return this.derive({
      ...drawn(this, 0, requireNumber(fraction, "fraction"), seedLiteral(seed)),
      withReplacement: replacing,
    });
  }

  /** Draws each row with the chance that its value in a column is given. Other values are never drawn. */
  sampleBy<S>(
    this: DataFrame<S>,
    col: AnyName<S> | Column,
    fractions: Fractions,
    seed?: number | bigint,
  ): DataFrame<S> {
    const chances = requireEntries(fractions, "fractions").map(([key, chance]): [Expr, number] => [
      literal(key),
      requireNumber(chance, "Each fraction"),
    ]);
    return this.derive({
      kind: "sampleBy",
      input: this.plan,
      column: expressionOf(col),
      fractions: chances,
      seed: seedLiteral(seed),
    });
  }

  /** Deals the rows at random into frames whose sizes are roughly in proportion to the weights. */
  randomSplit<S, const Weights extends readonly number[]>(
    this: DataFrame<S>,
    weights: Weights,
    seed?: number | bigint,
  ): { -readonly [I in keyof Weights]: DataFrame<S> };
  randomSplit(this: DataFrame, weights: readonly number[], seed?: number | bigint): DataFrame[] {
    const total = requireArray(weights, "weights").reduce(
      (sum, weight) => sum + requireNumber(weight, "Each weight"),
      0,
    );
    if (total <= 0 || weights.some((weight) => weight < 0)) {
      throw invalidValue(
        "VALUE_NOT_POSITIVE",
        `No weight may be negative and one must be positive, but they are [${weights.join(", ")}].`,
      );
    }
    const shared = seedLiteral(seed);
    let upper = 0;
    return weights.map((weight) => {
      const lower = upper;
      upper += weight / total;
      return this.derive({ ...drawn(this, lower, upper, shared), stableOrder: true });
    });
  }
}

function drawn(
  { plan }: DataFrame<unknown>,
  lower: number,
  upper: number,
  seed: Expr,
): RelationKind & { kind: "sample" } {
  return { kind: "sample", input: plan, lower, upper, withReplacement: false, seed, stableOrder: false };
}
