// Text for a terminal: its width, its colours, and what must not reach it.

import { once } from "node:events";

type Paint = (text: string) => string;

export interface Palette {
  readonly bold: Paint;
  readonly dim: Paint;
  readonly red: Paint;
  readonly accent: Paint;
}

/** Paints nothing unless the stream is a terminal that wants colour. */
export function palette(stream: NodeJS.WriteStream): Palette {
  const isPlain = !stream.isTTY || Boolean(process.env.NO_COLOR) || process.env.TERM === "dumb";
  const paint = (on: number, off: number) => (text: string) => (isPlain ? text : `\x1b[${on}m${text}\x1b[${off}m`);
  return { bold: paint(1, 22), dim: paint(2, 22), red: paint(31, 39), accent: paint(36, 39) };
}

/** The columns of standard output, of which a pipe or a file has no end. */
export function screenWidth(): number {
  return process.stdout.isTTY ? process.stdout.columns || 80 : Number.POSITIVE_INFINITY;
}

/** Writes to standard output, and waits while its reader is behind. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Spells out control characters, with which a file could move the cursor or break a table. */
export function harmless(text: string): string {
  return text.replace(
    /[^ -~\xa0-\u2029\u202f-\u2065\u206a-\uffff]/g,
    (control) => ESCAPES[control] ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Below the combining marks, each character takes one column. Most text needs no segmenter, which is slow to load. */
const SIMPLE = /^[ -\u02ff\u2026\u2500-\u259f]*$/;
let measure: { segmenter: Intl.Segmenter; wide: RegExp } | undefined;

function* clusters(text: string): Generator<[text: string, width: number]> {
  if (SIMPLE.test(text)) {
    for (const character of text) yield [character, 1];
    return;
  }
  measure ??= {
    segmenter: new Intl.Segmenter(),
    wide: /^[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]|\ufe0f/u,
  };
  for (const { segment } of measure.segmenter.segment(text)) yield [segment, measure.wide.test(segment) ? 2 : 1];
}

export function widthOf(text: string): number {
  if (SIMPLE.test(text)) return text.length;
  let total = 0;
  for (const [, width] of clusters(text)) total += width;
  return total;
}

/** The text, or as much of it as fits before an ellipsis. */
export function clip(text: string, most: number): string {
  if (widthOf(text) <= most) return text;
  let [kept, total] = ["", 0];
  for (const [cluster, width] of clusters(text)) {
    total += width;
    if (total >= most) break;
    kept += cluster;
  }
  return `${kept}…`;
}

/** `1,234 rows`, with no locale data to load. */
export function counted(count: number, noun = ""): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  return noun ? `${digits} ${noun}${count === 1 ? "" : "s"}` : digits;
}
