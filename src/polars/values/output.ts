// A frame's values in JavaScript.

import type { Field as SparkField } from "../../plan/index.js";
import { FlintValueError, guarded, releaseBatch, rowReader, windowOf } from "../../shared.js";
import type { ValueOptions } from "../../values/output/options.js";
import { DataType, type Description, type Field } from "../dtypes.js";
import { wrongValue } from "../errors.js";
import type { FrameHandle } from "../native.js";

export type { ValueOptions };

/** The names of `ValueOptions`, for a signature. */
export const VALUE_OPTIONS = "long decimal timestamp";

const CHOICES = { long: ["number", "bigint"], decimal: ["string", "number"], timestamp: ["date", "string"] } as const;

export function fieldsIn(frame: FrameHandle): Field[] {
  const fields: { name: string; dtype: Description }[] = JSON.parse(frame.fields());
  return fields.map(({ name, dtype }) => ({ name, dtype: new DataType(dtype) }));
}

type Revive = (value: never) => unknown;

/** Spark's types have no unsigned or wide integers, so some arrive as decimals or longs and are put right. */
function reviver({ type, inner, fields }: Description, options: ValueOptions): Revive | undefined {
  if (type === "UInt32" && options.long === "bigint") return Number;
  if (type === "UInt64" || type === "Int128") {
    return (text: string | number) => {
      if (options.long === "bigint" && (typeof text === "string" || Number.isSafeInteger(text))) return BigInt(text);
      if (Number.isSafeInteger(Number(text))) return Number(text);
      throw new FlintValueError(
        "UNSAFE_INTEGER",
        `The integer ${text} is too large for a number to hold exactly. Pass {long: "bigint"}.`,
      );
    };
  }
  const inside = inner && reviver(inner, options);
  if (inside) return (list: never[]) => list.map((item) => (item === null ? null : inside(item)));
  return (
    fields &&
    recordReviver(
      fields.map(({ name, dtype }) => [name, dtype]),
      options,
    )
  );
}

function recordReviver(types: [string | number, Description][], options: ValueOptions): Revive | undefined {
  const revives = types.flatMap(([key, dtype]) =>
    [reviver(dtype, options) ?? []].flat().map((revive) => ({ key, revive })),
  );
  if (revives.length === 0) return undefined;
  return (record: Record<string, unknown>) => {
    for (const { key, revive } of revives) if (record[key] !== null) record[key] = revive(record[key] as never);
    return record;
  };
}

/** Every row, as an object or as an array. */
export function rowsOf(frame: FrameHandle, shape: "object" | "array", options: ValueOptions = {}): unknown[] {
  const { long = "number", decimal = "string", timestamp = "date" } = options;
  for (const [name, value] of Object.entries({ long, decimal, timestamp })) {
    const allowed: readonly string[] = CHOICES[name as keyof ValueOptions];
    if (!allowed.includes(value)) throw wrongValue(`The option \`${name}\` must be "${allowed.join('" or "')}".`);
  }
  const { fields, batches } = guarded(() => frame.values());
  const read = rowReader(JSON.parse(fields) as SparkField[], { long, decimal, timestamp, rows: shape });
  const parts = batches.map((batch) => {
    const rows = read(windowOf(batch, 0, batch.length, null));
    releaseBatch(batch);
    return rows;
  });
  const rows = parts.length === 1 ? parts[0] : parts.flat();
  const revive = recordReviver(
    fieldsIn(frame).map(({ name, dtype }, place) => [shape === "array" ? place : name, dtype.description]),
    options,
  );
  if (revive) for (const row of rows) revive(row as never);
  return rows;
}

/** The values of a frame's first column. */
export function valuesOf(frame: FrameHandle, options?: ValueOptions): unknown[] {
  return (rowsOf(frame, "array", options) as unknown[][]).map((row) => row[0]);
}

/** The rows, converted a few thousand at a time. */
export function* iterateRows(
  frame: FrameHandle,
  shape: "object" | "array",
  options?: ValueOptions,
  step = 4096,
): Generator<unknown> {
  for (let start = 0; start < frame.height; start += step) yield* rowsOf(frame.slice(start, step), shape, options);
}
