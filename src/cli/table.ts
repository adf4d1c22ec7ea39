// Rows as a table that fits the terminal.

import type { ActionOptions, DataFrame } from "flintframe";
import { clip, counted, harmless, palette, print, screenWidth, widthOf } from "./terminal.js";

/** Null stands for itself, so that it can look different from the text "null". */
type Cells = readonly (string | null)[];

export interface Heading {
  readonly name: string;
  readonly type: string;
}

const GAP = "  ";
/** Columns are narrowed this far before any is left out. */
const LEAST_WIDTH = 14;
const NUMERIC = /^(tinyint|smallint|int|bigint|float|double|decimal)\b/;

function json(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(json).join(", ")}]`;
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString("hex")}`;
  if (typeof value !== "object" || value === null) return String(value);
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries.map(([key, item]) => `${json(key)}: ${json(item)}`).join(", ")}}`;
}

/** A float has fewer digits than the double that carries it. */
function floatText(value: number): string {
  let digits = 1;
  while (digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return String(Number(value.toPrecision(digits)));
}

export function cellText(value: unknown, type: string): string | null {
  if (value === null) return null;
  if (type === "float") return floatText(value as number);
  return harmless(typeof value === "string" ? value : json(value));
}

/** Every value exactly, and timestamps as the session's zone shows them. */
export async function openRows(frame: DataFrame, options: ActionOptions) {
  const headings: Heading[] = (await frame.dtypes(options)).map(([name, type]) => ({ name: harmless(name), type }));
  const columns = headings.map(({ type }, at) => (type.startsWith("timestamp") ? `cast(c${at} as string)` : `c${at}`));
  const shown = frame.toDF(...headings.map((_, at) => `c${at}`)).selectExpr(...columns);
  const rows = shown.toLocalIterator({ ...options, rows: "array", long: "bigint", timestamp: "string" });
  /** Up to this many more rows; fewer at the end. */
  async function take(count: number): Promise<Cells[]> {
    const taken: Cells[] = [];
    while (taken.length < count) {
      const { done, value } = await rows.next();
      if (done) break;
      taken.push((value as unknown[]).map((cell, at) => cellText(cell, headings[at].type)));
    }
    return taken;
  }
  return { headings, take };
}

export class Table {
  readonly #headings: readonly Heading[];
  readonly #widths: number[];
  readonly #clips = Number.isFinite(screenWidth());
  readonly #paint = palette(process.stdout);

  /** The rows set the widths. A number is never cut, since what is left of it would be another number. */
  constructor(headings: readonly Heading[], rows: readonly Cells[]) {
    this.#headings = headings;
    const widest = (at: number) => rows.reduce((most, row) => Math.max(most, widthOf(row[at] ?? "null")), 1);
    const limits = headings.map(({ name, type }, at) => {
      const values = widest(at);
      const full = Math.max(values, widthOf(name), Math.min(widthOf(type), 2 * LEAST_WIDTH));
      const isRigid = NUMERIC.test(type) || type.startsWith("timestamp");
      return { full, least: Math.min(full, Math.max(LEAST_WIDTH, isRigid ? values : 0)) };
    });
    let room = screenWidth() + GAP.length;
    this.#widths = [];
    for (const { least } of limits) {
      if (least + GAP.length > room && this.#widths.length > 0) break;
      this.#widths.push(this.#clips ? least : limits[this.#widths.length].full);
      room -= least + GAP.length;
    }
    for (let grew = true; grew; ) {
      grew = false;
      for (let at = 0; at < this.#widths.length && room > 0; at++) {
        if (this.#widths[at] === limits[at].full) continue;
        this.#widths[at]++;
        room--;
        grew = true;
      }
    }
  }

  async printHeader(): Promise<void> {
    const { bold, dim } = this.#paint;
    const types = this.#widths.map((width, at) => clip(harmless(this.#headings[at].type), width));
    const names = this.#headings.map(({ name }) => name);
    const rule = this.#widths.map((width) => "─".repeat(width));
    await print(this.#line(names, bold) + this.#line(types, dim) + this.#line(rule, dim));
  }

  async printRows(rows: readonly Cells[]): Promise<void> {
    await print(rows.map((row) => this.#line(row, (text) => text)).join(""));
  }

  /** Says what is not shown, if anything. */
  async printFooter(rows: number, hasMore: boolean): Promise<void> {
    const hidden = this.#headings.slice(this.#widths.length).map(({ name }) => name);
    const parts = [
      ...(hasMore ? [`first ${counted(rows, "row")}`] : rows === 0 ? ["no rows"] : []),
      ...(hidden.length > 0 ? [`${counted(hidden.length, "more column")}: ${hidden.join(", ")}`] : []),
    ];
    if (parts.length > 0) await print(`${this.#paint.dim(clip(`(${parts.join("; ")})`, screenWidth()))}\n`);
  }

  #line(cells: Cells, paint: (text: string) => string): string {
    const padded = this.#widths.map((width, at) => {
      const text = this.#clips ? clip(cells[at] ?? "null", width) : (cells[at] ?? "null");
      const padding = " ".repeat(Math.max(width - widthOf(text), 0));
      const painted = cells[at] === null ? this.#paint.dim(text) : paint(text);
      return NUMERIC.test(this.#headings[at].type) ? padding + painted : painted + padding;
    });
    return `${padded.join(GAP).trimEnd()}\n`;
  }
}

export interface Head {
  readonly headings: readonly Heading[];
  readonly rows: readonly Cells[];
  readonly hasMore: boolean;
}

export async function headOf(frame: DataFrame, count: number, options: ActionOptions): Promise<Head> {
  const { headings, take } = await openRows(frame.limit(count + 1), options);
  const rows = await take(Number.POSITIVE_INFINITY);
  return { headings, rows: rows.slice(0, count), hasMore: rows.length > count };
}

export async function printHead({ headings, rows, hasMore }: Head): Promise<void> {
  const table = new Table(headings, rows);
  await table.printHeader();
  await table.printRows(rows);
  await table.printFooter(rows.length, hasMore);
}

const ROWS_AT_ONCE = 1000;

/** Prints every row with bounded memory. The first ones set the widths. */
export async function printAll(frame: DataFrame, options: ActionOptions): Promise<void> {
  const { headings, take } = await openRows(frame, options);
  let rows = await take(ROWS_AT_ONCE);
  const table = new Table(headings, rows);
  await table.printHeader();
  for (; rows.length > 0; rows = await take(ROWS_AT_ONCE)) await table.printRows(rows);
}
