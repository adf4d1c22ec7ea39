import { distinctNames } from "../values/index.js";
import { invalidValue, type Many, many, requireStrings } from "./arguments.js";
import type { Spread } from "./typing/columns.js";
import type { Build, Entry, Listed } from "./typing/rows.js";
import type { AnyRow } from "./typing/values.js";

type Filled<Names extends readonly unknown[], Values> =
  string extends Listed<Names>
    ? AnyRow
    : Build<{ [I in keyof Names]: I extends keyof Values ? Entry<Names[I] & string, Values[I]> : never }[number]>;

/** A function that makes rows with these names from values in the same order: `Row("name", "age")("Ada", 36)`. */
export function Row<const Names extends Many<string>>(
  ...names: Names
): <Values extends unknown[]>(...values: Values) => Filled<Spread<Names>, Values>;
export function Row(...names: Many<string>): (...values: unknown[]) => AnyRow {
  const keys = distinctNames(requireStrings(many(names), "names"));
  return (...values) => {
    if (values.length > keys.length) {
      throw invalidValue(
        "TOO_MANY_VALUES",
        `A row of ${keys.length} fields (${keys.join(", ")}) got ${values.length} values.`,
      );
    }
    return Object.fromEntries(values.map((value, index) => [keys[index], value]));
  };
}
