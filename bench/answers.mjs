// Whether two engines gave the same answer, without holding millions of rows.

/** Answers of up to this many rows are compared row by row. */
const KEPT_ROWS = 20_000;
/** Spark rounds the average of decimals to six places, where DuckDB gives a double. */
const ABSOLUTE_TOLERANCE = 1e-6;
const RELATIVE_TOLERANCE = 1e-9;

function hashText(text) {
  let hash = 0;
  for (let place = 0; place < text.length; place++) hash = (Math.imul(hash, 31) + text.charCodeAt(place)) | 0;
  return hash;
}

/**
 * The first rows, and a sum for each column. Each value is weighted by a hash of its row's first
 * column, so that the sums differ if right values stand beside wrong keys.
 */
export async function summarize(rows) {
  const summary = { count: 0, first: [], sums: [] };
  for await (const row of rows) {
    if (summary.count++ < KEPT_ROWS) summary.first.push(row);
    const numbers = row.map((value) => (typeof value === "string" ? hashText(value) >>> 8 : (value ?? 0)));
    const weight = 1 + (Math.imul(numbers[0], 0x9e3779b1) >>> 24);
    numbers.forEach((number, column) => {
      summary.sums[column] = (summary.sums[column] ?? 0) + number * weight;
    });
  }
  return summary;
}

function sameValue(ours, theirs) {
  if (typeof ours !== "number" || typeof theirs !== "number") return ours === theirs;
  return Math.abs(ours - theirs) <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * Math.abs(theirs);
}

const sameRow = (ours, theirs) =>
  ours.length === theirs.length && ours.every((value, column) => sameValue(value, theirs[column]));

/** What differs, or `undefined`. */
export function difference(ours, theirs, ordered) {
  if (ours.count !== theirs.count) return `${ours.count} rows against ${theirs.count}`;
  const pairs =
    ordered && ours.count <= KEPT_ROWS
      ? ours.first.map((row, place) => [row, theirs.first[place]])
      : [[ours.sums, theirs.sums]];
  return pairs
    .find(([left, right]) => !sameRow(left, right))
    ?.map((row) => JSON.stringify(row))
    .join(" against ");
}
