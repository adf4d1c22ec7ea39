// Seeded tables that exist both as arrays and as views, so that plain JavaScript can check the engine.
import { expect } from "vitest";
import { rows, spark } from "../support.js";

export type Cell = number | string | null;
export type Sample = { id: number; k: Cell; v: number | null };

export function random(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Each kind of key takes another path through the hash tables. */
export const keyKinds = {
  "narrow integers": { type: "int", of: (n: number) => n - 5 },
  "scattered longs": { type: "bigint", of: (n: number) => n * 1_000_003_007 - 7 },
  strings: { type: "string", of: (n: number) => (n % 2 ? `k${n}` : `a key longer than twelve bytes ${n}`) },
};

/** A view of `id`, a key `k` with this many values, and a value `v`. One in twenty keys and values is null. */
export async function sample(
  name: string,
  count: number,
  keys: number,
  kind = keyKinds["narrow integers"] as { type: string; of(n: number): Cell },
) {
  const next = random(count + keys + name.charCodeAt(0));
  const data: Sample[] = Array.from({ length: count }, (_, id) => ({
    id,
    k: next(20) ? kind.of(next(keys)) : null,
    v: next(20) ? next(100) : null,
  }));
  await spark.createDataFrame(data, `id int, k ${kind.type}, v int`).createOrReplaceTempView(name);
  return data;
}

export function byKey<T extends { k: Cell }>(data: T[]): Map<Cell, T[]> {
  const groups = new Map<Cell, T[]>();
  for (const row of data) groups.get(row.k)?.push(row) ?? groups.set(row.k, [row]);
  return groups;
}

/** Checks a query's rows, and reports only the first that differs, since there may be many. */
export async function expectRows(sql: string, expected: unknown[][], { ordered = false } = {}) {
  const [found, wanted] = [await rows(sql), expected].map((all) => {
    const texts = all.map((row) => JSON.stringify(row));
    return ordered ? texts : texts.sort();
  });
  const place = wanted.findIndex((row, place) => row !== found[place]);
  expect([found.length, found[place]], sql).toEqual([wanted.length, wanted[place]]);
}
