// `createDataFrame`.

import { parseType } from "../../native/index.js";
import { type ArrowInput, isArrowInput, slotFromArrow, slotFromRows } from "../../values/index.js";
import { isPlainObject, refuseOptions, requireBoolean, requireStrings, wrongType } from "../arguments.js";
import { frameOfRows } from "../callback/source.js";
import type { DataFrame } from "../frame/dataframe.js";
import { slotOfPolars } from "../polars.js";
import { RDD } from "../rdd.js";
import { typeSpec } from "../types/data-type.js";
import type { Inferred, InferredRow } from "../typing/values.js";
import type { SparkSession } from "./session.js";

/** The options of `createDataFrame`. */
export interface CreateOptions {
  /** Accepted as in PySpark. Types are always inferred from every row. */
  samplingRatio?: number | undefined;
  /** With false, skips the checks that do not guard memory, such as that of `NOT NULL`. */
  verifySchema?: boolean | undefined;
}

/** The row type that is inferred with no schema. The columns of arrays are `_1`, `_2`, …. */
export type Unnamed<R> = [R] extends [readonly (infer Item)[]] ? Record<string, Inferred<Item>> : InferredRow<R>;

export function localFrame(
  session: SparkSession,
  data: unknown,
  schema: unknown,
  options: CreateOptions | undefined,
): DataFrame<unknown> {
  if (isPlainObject(schema) && options === undefined) return localFrame(session, data, undefined, schema);
  const { samplingRatio: _, verifySchema = true, ...rest } = options ?? {};
  refuseOptions(rest, "createDataFrame");
  const names = Array.isArray(schema) ? requireStrings(schema, "schema") : undefined;
  const spec = schema == null || names ? undefined : typeSpec(schema, "schema");
  const type = typeof spec === "string" ? parseType(spec) : spec;

  if (data instanceof RDD) {
    return frameOfRows(session, data.open, {
      schema: type ?? names,
      verify: requireBoolean(verifySchema, "verifySchema"),
    });
  }
  const shared = slotOfPolars(data);
  if (shared || isArrowInput(data)) {
    const imported = session.frame({ kind: "local", slot: shared ?? slotFromArrow(data as ArrowInput, names) });
    if (type === undefined) return shared && names ? imported.toDF(names) : imported;
    const fields = type.type === "struct" ? type.fields : [{ name: "value", dataType: type, nullable: true }];
    const renamed = imported.toDF(fields.map((field) => field.name));
    return session.frame({ kind: "toSchema", input: renamed.plan, schema: { type: "struct", fields } });
  }
  if (typeof data !== "object" || data === null || !(Symbol.iterator in data)) {
    throw wrongType("data", "an array of rows, an Arrow table, Arrow batches or a Polars frame", data);
  }
  const checks = { verifySchema: requireBoolean(verifySchema, "verifySchema") };
  return session.frame({ kind: "local", slot: slotFromRows(data as Iterable<unknown>, type ?? names, checks) });
}
