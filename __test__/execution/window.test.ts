import { test } from "vitest";
import { byKey, expectRows, type Sample, sample } from "./tables.js";

type Framer = (rows: Sample[], place: number) => Sample[];

const values = (rows: Sample[]) => rows.flatMap((row) => row.v ?? []);
const orNull = (all: number[], of: (all: number[]) => number) => (all.length > 0 ? of(all) : null);

const aggregates: [string, (rows: Sample[]) => unknown][] = [
  ["count(v)", (rows) => values(rows).length],
  ["sum(v)", (rows) => orNull(values(rows), (all) => all.reduce((a, b) => a + b))],
  ["sum(double(v))", (rows) => orNull(values(rows), (all) => all.reduce((a, b) => a + b))],
  ["min(v)", (rows) => orNull(values(rows), (all) => Math.min(...all))],
  ["bit_xor(v)", (rows) => orNull(values(rows), (all) => all.reduce((a, b) => a ^ b))],
  ["first(v) ignore nulls", (rows) => values(rows)[0] ?? null],
  ["last(id)", (rows) => rows.at(-1)?.id ?? null],
];

const frames: [string, Framer][] = [
  ["rows between 2 preceding and 1 following", (rows, n) => rows.slice(Math.max(0, n - 2), n + 2)],
  ["rows between 300 preceding and 7 preceding", (rows, n) => rows.slice(Math.max(0, n - 300), Math.max(0, n - 6))],
  ["rows between unbounded preceding and current row", (rows, n) => rows.slice(0, n + 1)],
  ["rows between 1 following and unbounded following", (rows, n) => rows.slice(n + 1)],
  ["rows between unbounded preceding and unbounded following", (rows) => rows],
  [
    "range between 40 preceding and 9 following",
    (rows, n) => rows.filter(({ id }) => id >= rows[n].id - 40 && id <= rows[n].id + 9),
  ],
];

test.each(frames)("aggregates over %s", async (frame, framer) => {
  const partitions = [...byKey(await sample("t", 1500, 2)).values()];
  await expectRows(
    `select id, ${aggregates.map(([sql]) => `${sql} over w`)} from t window w as (partition by k order by id ${frame})`,
    partitions.flatMap((rows) => rows.map((row, n) => [row.id, ...aggregates.map(([, of]) => of(framer(rows, n)))])),
  );
});

test("ranks and offsets, with more rows than one bucket holds", async () => {
  const partitions = [...byKey(await sample("t", 70_000, 3000)).values()];
  const expected = partitions.flatMap((unsorted) => {
    const rows = unsorted.toSorted((a, b) => (b.v ?? -1) - (a.v ?? -1));
    const ranks = new Map(rows.map((row, n) => [row.v, n + 1] as const).reverse());
    return rows.map((row, n) => [row.id, n + 1, ranks.get(row.v), rows[n - 2]?.id ?? -1, rows[n + 1]?.v ?? null]);
  });
  await expectRows(
    `select id, row_number() over w, rank() over w, lag(id, 2, -1) over w, lead(v) over w from t
     window w as (partition by k order by v desc)`,
    expected,
  );
});

test("aggregates over whole partitions of many rows", async () => {
  const data = await sample("t", 70_000, 40);
  const totals = new Map([...byKey(data)].map(([k, rows]) => [k, aggregates.map(([, of]) => of(rows))]));
  await expectRows(
    `select id, count(*) over (), ${aggregates.map(([sql]) => `${sql} over (partition by k)`)} from t`,
    data.map((row) => [row.id, data.length, ...(totals.get(row.k) ?? [])]),
  );
});
