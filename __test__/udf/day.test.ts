// Runs examples/day.ts, and works each of its findings out again from the files, in plain JavaScript.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { repository, run } from "../support.js";

const read = (name: string) => readFileSync(join(repository, "node_modules/vega-datasets/data", name), "utf8");
/** Neither file has a quoted value. */
const cells = (name: string) =>
  read(name)
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(","));

const strikes = cells("birdstrikes.csv").map((cell) => ({
  airport: cell[0],
  day: cell[3],
  state: cell[5],
  size: cell[7],
  species: cell[8],
  cost: Number(cell[12]),
  knots: cell[13] === "" ? null : Number(cell[13]),
}));
type Strike = (typeof strikes)[number];

/** The groups, in the order of their keys. */
function groups(rows: Strike[], keyOf: (row: Strike) => string): [string, Strike[]][] {
  const found = new Map<string, Strike[]>();
  for (const row of rows)
    found
      .set(keyOf(row), found.get(keyOf(row)) ?? [])
      .get(keyOf(row))
      ?.push(row);
  return [...found].sort(([left], [right]) => (left < right ? -1 : 1));
}
const sum = (numbers: number[]) => numbers.reduce((left, right) => left + right, 0);
const cost = (rows: Strike[]) => sum(rows.map((row) => row.cost));
const descending = <T>(rows: T[], by: (row: T) => number) => rows.toSorted((left, right) => by(right) - by(left));

function expected(): Record<string, unknown[]> {
  const states = groups(strikes, (row) => row.state);
  const bands = groups(strikes, ({ knots }) => (knots === null ? "unknown" : knots < 140 ? "slow" : "fast"));
  const people = new Map(cells("population_engineers_hurricanes.csv").map((cell) => [cell[0], Number(cell[2])]));
  const capitals: { state: string; city: string }[] = JSON.parse(read("us-state-capitals.json"));
  const inYear = (rows: Strike[], year: string) => rows.filter((row) => row.day.startsWith(year)).length;
  const california = groups(
    strikes.filter((row) => row.state === "California"),
    (row) => row.day.slice(0, 4),
  );
  const counts = california.map(([, rows]) => rows.length);
  const longestGap = (rows: Strike[]) => {
    const days = rows.map((row) => Date.parse(row.day) / 86_400_000).sort((left, right) => left - right);
    return Math.max(0, ...days.slice(1).map((day, place) => day - days[place]));
  };
  const perMillion = states
    .filter(([state]) => people.has(state))
    .map(([state, rows]) => ({ state, per_million: (rows.length * 1e6) / Number(people.get(state)) }));
  const kinds = groups(strikes, (row) => row.species.replace(/.* /, "").toLowerCase());

  return {
    "The costliest strikes": descending(strikes, (row) => row.cost)
      .slice(0, 5)
      .map(({ day, airport, cost }) => ({ day, airport, cost })),
    "Strikes since 2000": groups(
      strikes.filter((row) => row.day >= "2000"),
      (row) => row.size,
    ).map(([size, rows]) => ({ size, count: rows.length })),
    "Strikes for each million people": descending(perMillion, (row) => row.per_million),
    "Cost by speed, in SQL": bands.map(([band, rows]) => ({ band, cost: cost(rows) })),
    "Strikes by speed": bands.map(([band, rows]) => ({ band, count: rows.length })),
    "The commonest kinds of animal": descending(kinds, ([, rows]) => rows.length)
      .slice(0, 5)
      .map(([kind, rows]) => ({ kind, strikes: rows.length })),
    "The longest wait between two strikes": descending(
      groups(strikes, (row) => row.airport).map(([airport, rows]) => ({ airport, days: longestGap(rows) })),
      (row) => row.days,
    ),
    "California, year by year": california.map(([year], place) => ({
      state: "California",
      year: Number(year),
      strikes: counts[place],
      rank: 1 + states.filter(([, rows]) => inYear(rows, year) > counts[place]).length,
      change: place === 0 ? null : counts[place] - counts[place - 1],
      rolling: sum(counts.slice(Math.max(place - 2, 0), place + 1)) / Math.min(place + 1, 3),
      total: sum(counts.slice(0, place + 1)),
    })),
    "A column for each size": states.map(([state, rows]) => {
      const cells = ["Small", "Medium", "Large"].flatMap((size) => {
        const some = rows.filter((row) => row.size === size);
        return [
          [`${size}_n`, some.length || null],
          [`${size}_cost`, some.length > 0 ? cost(some) : null],
        ];
      });
      return { state, ...Object.fromEntries(cells) };
    }),
    "A row for each size again": states.flatMap(([state, rows]) =>
      groups(rows, (row) => row.size).map(([size, some]) => ({ state, size, n: some.length, cost: cost(some) })),
    ),
    "Cost by species": descending(
      groups(strikes, (row) => row.species).map(([species, rows]) => ({ species, cost: cost(rows) })),
      (row) => row.cost,
    ).slice(0, 5),
    "Four partitions": [0, 1, 2, 3].map((partition) => ({ partition, rows: strikes.length / 4 })),
    "Saved and reloaded": groups(strikes, (row) => row.size).map(([size, rows]) => ({ size, "sum(cost)": cost(rows) })),
    "Whom to write to": descending(states, ([, rows]) => rows.length)
      .slice(0, 3)
      .map(([state, rows]) => ({ city: capitals.find((each) => each.state === state)?.city, strikes: rows.length })),
  };
}

test("a data scientist's day gives the answers that plain JavaScript does", async () => {
  const { code } = transformSync(readFileSync(join(repository, "examples/day.ts"), "utf8"), { loader: "ts" });
  const printed = await run(process.execPath, ["--input-type=module", "-e", code, "--", "--json"]);
  expect(JSON.parse(printed)).toEqual(expected());
});
