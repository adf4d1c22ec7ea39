import { SparkSession } from "flintframe";
import { onTestFinished } from "vitest";
import { expectAnswer, rows } from "../support.js";

/** A statement, or a statement with its rows or its failure. */
type Step = string | readonly [sql: string, answer: unknown];

/** A session with an empty catalog, which stops after the running test. */
export function freshSession(): SparkSession {
  const session = SparkSession.builder.config("spark.sql.session.timeZone", "UTC").create();
  onTestFinished(() => session.stop());
  return session;
}

export async function script(steps: readonly Step[], session = freshSession()): Promise<void> {
  for (const step of steps) {
    if (typeof step === "string") await session.sql(step);
    else await expectAnswer(rows(step[0], session), step[1]);
  }
}
