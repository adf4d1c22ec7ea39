// `flintframe describe`: a profile of each column, from two passes over the rows.

import type { ActionOptions, DataFrame } from "flintframe";
import { cellText } from "./table.js";
import { clip, counted, harmless, palette, screenWidth } from "./terminal.js";

const BINS = 16;
const COMMONEST = 3;
/** The values of a column with more distinct ones are not counted one by one, which keeps memory bounded. */
const MOST_COUNTED = 100_000;
const LEVELS = "▁▂▃▄▅▆▇█";

interface Profile {
  readonly name: string;
  readonly type: string;
  /** SQL for the column's value as text, and for its place on a number line if it has one. */
  readonly text: string;
  readonly position: string | undefined;
  present: number;
  distinct: number;
  isExact: boolean;
  range: (string | null)[];
  span: [number, number] | undefined;
  bins: number[];
  commonest: string[];
}

const isNested = (type: string): boolean => /^(array|map|struct|variant)/.test(type);

function positionOf(column: string, type: string): string | undefined {
  if (type === "date") return `double(unix_date(${column}))`;
  if (type.startsWith("timestamp")) return `double(unix_micros(cast(${column} as timestamp)))`;
  if (/^(float|double)/.test(type)) return `if(abs(${column}) < double('infinity'), double(${column}), null)`;
  return /^(tinyint|smallint|int\b|bigint|decimal)/.test(type) ? `double(${column})` : undefined;
}

function blank([name, type]: [string, string], at: number): Profile {
  const column = `c${at}`;
  const text = isNested(type) ? `to_json(${column})` : type === "binary" ? `hex(${column})` : `string(${column})`;
  const unknown = { present: 0, distinct: 0, isExact: false, range: [], span: undefined, bins: [], commonest: [] };
  return { name, type, text, position: positionOf(column, type), ...unknown };
}

/** Fills in counts and ranges, and gives the number of rows. */
async function measure(frame: DataFrame, profiles: Profile[], options: ActionOptions): Promise<number> {
  const measures = profiles.map(({ type, text, position }, at) => {
    const bound = (name: string) =>
      isNested(type) || type === "void"
        ? "null"
        : type.startsWith("timestamp")
          ? `string(${name}(c${at}))`
          : `${name}(c${at})`;
    const span = position ? [`min(${position})`, `max(${position})`] : ["null", "null"];
    return [
      `count(c${at})`,
      `approx_count_distinct(${position ? `c${at}` : text}, 0.01)`,
      bound("min"),
      bound("max"),
      ...span,
    ];
  });
  const [row] = await frame
    .selectExpr("count(*)", ...measures.flat())
    .collect({ ...options, rows: "array", long: "bigint" });
  const values: unknown[] = [...row];
  const total = Number(values.shift());
  for (const [at, profile] of profiles.entries()) {
    const [present, distinct, least, greatest, low, high] = values.splice(0, measures[at].length);
    profile.present = Number(present);
    profile.distinct = Math.min(Number(distinct), profile.present);
    profile.range = [least, greatest].map((value) => cellText(value, profile.type));
    if (low !== high) profile.span = [low as number, high as number];
  }
  return total;
}

/** Counts every column's values and bins in one pass, as rows of a slot and a value. */
async function tally(frame: DataFrame, profiles: Profile[], options: ActionOptions): Promise<void> {
  const slots: { sql: string; take(value: string, count: number, distinct: number): void }[] = [];
  for (const profile of profiles) {
    if (profile.distinct <= MOST_COUNTED) {
      profile.isExact = true;
      slots.push({
        sql: profile.text,
        take(value, count, distinct) {
          profile.distinct = distinct;
          const shown = /^(float|double)/.test(profile.type)
            ? String(Number(value))
            : clip(harmless(value), 24) || '""';
          if (count > 1 && profile.commonest.length < COMMONEST) profile.commonest.push(`${shown} (${counted(count)})`);
        },
      });
    }
    if (!profile.span) continue;
    // Halved, so that the width of the widest span is still a number.
    const [low, high] = profile.span.map((bound) => bound / 2);
    const isWhole = /int$|^date$/.test(profile.type);
    const bins = isWhole ? Math.min(BINS, 2 * (high - low) + 1) : BINS;
    const share = `(${profile.position} / 2 - double('${low}')) / double('${high - low + (isWhole ? 0.5 : 0)}')`;
    profile.bins = Array(bins).fill(0);
    slots.push({
      sql: `string(floor(${share} * ${bins}))`,
      take(bin, count) {
        profile.bins[Math.min(Number(bin), bins - 1)] += count;
      },
    });
  }
  if (slots.length === 0) return;
  const rows = await frame
    .selectExpr(`posexplode(array(${slots.map(({ sql }) => sql).join(", ")})) as (slot, value)`)
    .where("value is not null")
    .groupBy("slot", "value")
    .count()
    .selectExpr(
      "*",
      "count(*) over (partition by slot) as kinds",
      "row_number() over (partition by slot order by count desc, value) as place",
    )
    .where(`place <= ${BINS + 1}`)
    .orderBy("slot", "place")
    .collect({ ...options, rows: "array", long: "number" });
  for (const [slot, value, count, kinds] of rows as [number, string, number, number][])
    slots[slot].take(value, count, kinds);
}

function histogram(bins: readonly number[]): string {
  const most = Math.max(...bins);
  return bins.map((count) => (count === 0 ? " " : LEVELS[Math.ceil((count / most) * LEVELS.length) - 1])).join("");
}

function paragraph(profile: Profile, total: number): string {
  const { bold, dim, accent } = palette(process.stdout);
  const room = screenWidth() - 13;
  const nulls = total - profile.present;
  const share = nulls > 0 ? ` (${Number(((100 * nulls) / total).toPrecision(3))}%)` : "";
  const [least, greatest] = profile.range.map((value) => (value === null ? "" : clip(value, 30) || '""'));
  const facts = [
    [
      "values",
      clip(
        `${profile.isExact ? "" : "about "}${counted(profile.distinct)} distinct, ${counted(nulls, "null")}${share}`,
        room,
      ),
    ],
    ["range", least && clip(`${least} to ${greatest}`, room)],
    ["histogram", profile.span && accent(histogram(profile.bins))],
    ["commonest", clip(profile.commonest.join(", "), room)],
  ];
  const lines = facts.filter(([, fact]) => fact).map(([label, fact]) => `  ${dim(String(label).padEnd(9))}  ${fact}\n`);
  return `${bold(harmless(profile.name))}  ${dim(clip(harmless(profile.type), Math.max(room - profile.name.length, 20)))}\n${lines.join("")}`;
}

export async function describe(source: DataFrame, options: ActionOptions): Promise<string> {
  const profiles = (await source.dtypes(options)).map(blank);
  const frame = source.toDF(...profiles.map((_, at) => `c${at}`));
  const total = await measure(frame, profiles, options);
  await tally(frame, profiles, options);
  const title = `${counted(total, "row")}, ${counted(profiles.length, "column")}\n`;
  return [title, ...profiles.map((profile) => paragraph(profile, total))].join("\n");
}
