import { AnalysisException } from "../../native/errors.js";
import type { JoinCriteria, RelationKind } from "../../plan/index.js";
import { requireInt, requireString, requireStrings } from "../arguments.js";
import { type Column, requireColumn } from "../column.js";
import { row_number } from "../functions/window.js";
import type { JoinCondition, Joined, JoinType } from "../typing/joins.js";
import type { CheckedName } from "../typing/selection.js";
import { Window } from "../window.js";
import { requireFrame } from "./core.js";
import type { DataFrame } from "./dataframe.js";

/** Keys must be columns of both sides. */
type CheckedKeys<S, R, On> = CheckedName<S, On> extends On ? CheckedName<R, On> : CheckedName<S, On>;

const MOST_NEAREST = 100_000;

/** The methods of a DataFrame that put the columns of two frames side by side. */
export class Joins {
  /**
   * Joins on a condition, or on columns that both sides have, which then appear once. `how` is `inner` (the default),
   * `left`, `right`, `full`, `semi`, `anti` or `cross`.
   */
  join<S, R, const On extends JoinCondition | null | undefined = undefined, How extends JoinType = "inner">(
    this: DataFrame<S>,
    other: DataFrame<R>,
    on?: CheckedKeys<S, R, On>,
    how?: How,
  ): DataFrame<Joined<S, R, On, How>> {
    return this.derive(joined(this, other, on, how ?? "inner", false));
  }

  /** Every row of this frame with every row of the other. */
  crossJoin<S, R>(this: DataFrame<S>, other: DataFrame<R>): DataFrame<Joined<S, R, undefined, "cross">> {
    return this.derive(joined(this, other, undefined, "cross", false));
  }

  /** A join in which the other frame is computed for each row of this one, whose columns it names with `outer()`. */
  lateralJoin<S, R, How extends JoinType = "inner">(
    this: DataFrame<S>,
    other: DataFrame<R>,
    on?: Column | null,
    how?: How,
  ): DataFrame<Joined<S, R, undefined, How>> {
    return this.derive(joined(this, other, on == null ? on : requireColumn(on, "on"), how ?? "inner", true));
  }

  /**
   * Joins each row with the `numResults` rows of the other frame that have the least `distance` or the greatest
   * `similarity`. Every pair is ranked, in the mode `approx` too.
   */
  nearestByJoin<S, R, How extends JoinType = "inner">(
    this: DataFrame<S>,
    other: DataFrame<R>,
    rankingExpression: Column,
    numResults: number,
    mode: "approx" | "exact",
    direction: "distance" | "similarity",
    joinType?: How | { joinType?: How | undefined },
  ): DataFrame<Joined<S, R, undefined, How>> {
    const given = (typeof joinType === "object" ? joinType?.joinType : joinType) ?? "inner";
    const how = nearestChoice(given, ["inner", "left", "leftouter"], "joinType", "UNSUPPORTED_JOIN_TYPE");
    nearestChoice(mode, ["approx", "exact"], "mode", "UNSUPPORTED_MODE");
    const ascending =
      nearestChoice(direction, ["distance", "similarity"], "direction", "UNSUPPORTED_DIRECTION") === "distance";
    if (requireInt(numResults, "numResults") < 1 || numResults > MOST_NEAREST) {
      const message = `\`numResults\` must be from 1 to ${MOST_NEAREST}, but is ${numResults}.`;
      throw new AnalysisException("NEAREST_BY_JOIN.NUM_RESULTS_OUT_OF_RANGE", message);
    }
    const score = requireColumn(rankingExpression, "rankingExpression");
    const [row, place] = [`__row_${this.plan.frameId}`, `__place_${this.plan.frameId}`];
    const places = row_number().over(Window.partitionBy(row).orderBy(ascending ? score : score.desc()));
    const pairs: DataFrame = this.derive(joined(this.zipWithIndex(row), other, score.isNotNull(), how, false));
    const ranked = pairs.withColumn(place, places);
    return this.derive({
      kind: "drop",
      input: ranked.filter(ranked.col(place).leq(numResults)).plan,
      names: [row, place],
      columns: [],
    });
  }

  /** The columns of two frames that were selected from the same one, row by row. */
  zip<S, R>(this: DataFrame<S>, other: DataFrame<R>): DataFrame<Joined<S, R, undefined, "inner">> {
    return this.derive({ kind: "zip", left: this.plan, right: requireFrame(other, "other").plan });
  }
}

function joined(
  left: DataFrame<unknown>,
  other: DataFrame<unknown>,
  on: unknown,
  how: string,
  lateral: boolean,
): RelationKind {
  const right = requireFrame(other, "other").plan;
  return { kind: "join", left: left.plan, right, how: requireString(how, "how"), criteria: criteriaOf(on), lateral };
}

function criteriaOf(on: unknown): JoinCriteria {
  if (on == null) return { type: "none" };
  const items: unknown[] = Array.isArray(on) ? on : [on];
  if (items.length === 0 || typeof items[0] === "string")
    return { type: "using", columns: requireStrings(items, "on") };
  const conditions = items.map((item) => requireColumn(item, "on"));
  return { type: "on", condition: conditions.reduce((all, next) => all.and(next)).expr };
}

function nearestChoice(given: string, allowed: string[], name: string, condition: string): string {
  const choice = requireString(given, name).toLowerCase().replaceAll("_", "");
  if (allowed.includes(choice)) return choice;
  throw new AnalysisException(
    `NEAREST_BY_JOIN.${condition}`,
    `\`${name}\` must be one of ${allowed.join(", ")}, but is ${given}.`,
  );
}
