import { FlintValueError } from "../../native/errors.js";
import type { ActionOptions, EngineSession } from "../../native/index.js";

/** How values come out where JavaScript has no exact match. The defaults are the session's `flintframe.values.*`. */
export interface ValueOptions {
  /** `"number"` fails on a long past 2^53; `"bigint"` is always exact. */
  long?: "number" | "bigint" | undefined;
  /** `"string"` is exact, at the type's scale; `"number"` rounds. */
  decimal?: "string" | "number" | undefined;
  /** `"date"` has milliseconds; `"string"` is ISO text in UTC that keeps microseconds. */
  timestamp?: "date" | "string" | undefined;
}

/** The options of an action that gives rows. */
export interface RowOptions extends ValueOptions, ActionOptions {
  /** Whether a row is an object with the columns' names, or an array in their order. */
  rows?: "object" | "array" | undefined;
}

const CHOICES = {
  long: ["number", "bigint"],
  decimal: ["string", "number"],
  timestamp: ["date", "string"],
  rows: ["object", "array"],
} as const;

/** Every choice made. */
export type Choices = { [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] };

/** The options, checked, with the session's settings for those that are left out. */
export function choose(session: EngineSession, options: RowOptions): Choices {
  const pick = <Name extends keyof Choices>(name: Name) => {
    const allowed: readonly string[] = CHOICES[name];
    const value = options[name] ?? session.getConf(`flintframe.values.${name}`)?.toLowerCase() ?? allowed[0];
    if (allowed.includes(value)) return value as Choices[Name];
    const message = `The option \`${name}\` is "${String(value)}", but must be "${allowed.join('" or "')}".`;
    throw new FlintValueError("VALUE_NOT_ALLOWED", message);
  };
  return { long: pick("long"), decimal: pick("decimal"), timestamp: pick("timestamp"), rows: pick("rows") };
}
