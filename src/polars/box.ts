// Frames and series as Polars prints them. The engine gives the text of each cell.

import { displayWidth } from "../shared.js";
import { type FormatOptions, formatOptions } from "./config.js";
import { shortName } from "./dtypes.js";
import { type FrameHandle, frameNode, run, tuple } from "./native.js";
import { node } from "./node.js";
import { fieldsIn, rowsOf } from "./values/output.js";

/** The left end, the line, the joint and the right end of each rule; for a row, its sides and what parts its cells. */
const UNICODE = { top: "┌─┬┐", header: "╞═╪╡", bottom: "└─┴┘", row: "│ ┆│", gap: "…" };
const ASCII = { top: "+-++", header: "+==+", bottom: "+-++", row: "| ||", gap: "..." };

const LEAST_WIDTH = 3;

const limit = (given: number | null | undefined, fallback: number) =>
  (given ?? fallback) < 0 ? Infinity : (given ?? fallback);

const grouped = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, "_");

/** Accents take no room, and an emoji takes two columns as its two UTF-16 units say. */
const widthOf = (text: string) => displayWidth(text.replace(/\p{Mn}|\p{Cf}/gu, ""));

/** How many of the first and of the last are shown. */
const ends = (count: number, most: number) =>
  count <= most ? [count, 0] : [Math.ceil(most / 2), Math.floor(most / 2)];

/** The text of the columns at these places, with `gap` standing for the rows that are left out. */
function cells(
  frame: FrameHandle,
  indices: number[],
  quoted: boolean,
  gap: string,
  options: FormatOptions,
): string[][] {
  if (indices.length === 0) return [];
  const [head, tail] = ends(frame.height, limit(options.tblRows, 10));
  const style = {
    quoted,
    stringLength: Math.min(limit(options.fmtStrLengths, 30), 2 ** 31),
    listLength: Math.min(limit(options.fmtTableCellListLen, 3), 2 ** 31),
    floatPrecision: options.floatPrecision,
  };
  const display = tuple([node("display", [node("selector", [], { kind: "indices", indices })], style)]);
  const texts = (start: number, rows: number) =>
    rowsOf(run(node("select", [frameNode(frame.slice(start, rows)), display])), "array") as string[][];
  return head === frame.height
    ? texts(0, head)
    : [...texts(0, head), indices.map(() => gap), ...texts(frame.height - tail, tail)];
}

export function seriesText(frame: FrameHandle): string {
  const [{ name, dtype }] = fieldsIn(frame);
  const lines = cells(frame, [0], true, "…", formatOptions()).map(([text]) => `\t${text}\n`);
  return `shape: (${grouped(frame.height)},)\nSeries: '${name}' [${shortName(dtype)}]\n[\n${lines.join("")}]`;
}

export function frameText(frame: FrameHandle, overrides?: FormatOptions): string {
  const options = { ...formatOptions(), ...overrides };
  const [fields, style] = [fieldsIn(frame), options.asciiTables ? ASCII : UNICODE];
  const [head, tail] = ends(fields.length, limit(options.tblCols, 8));
  const indices = [...fields.keys()].filter((place) => place < head || place >= fields.length - tail);
  const header = indices.map((place) =>
    heading(fields[place].name, shortName(fields[place].dtype), style.gap, options),
  );
  const rows = [header, ...cells(frame, indices, false, style.gap, options)];
  const least = indices.map((): number =>
    options.tblHideDtypeSeparator || options.tblHideColumnDataTypes ? 1 : LEAST_WIDTH,
  );
  if (head < fields.length) {
    for (const row of rows) row.splice(head, 0, style.gap);
    least.splice(head, 0, 1);
  }
  const wanted = least.map((width, column) =>
    rows.reduce((most, row) => Math.max(most, ...row[column].split("\n").map(widthOf)), width),
  );
  const widths = fitted(wanted, limit(options.tblWidthChars, process.stdout.columns ?? 100) - 3 * wanted.length - 1);

  const join = ([left, , joint, right]: string, parts: string[]) => left + parts.join(joint) + right;
  const rule = (shape: string) =>
    join(
      shape,
      widths.map((width) => shape[1].repeat(width + 2)),
    );
  const draw = (row: string[]) => {
    const wrapped = row.map((cell, column) => cell.split("\n").flatMap((line) => wrap(line, widths[column])));
    const padded = (text = "", column = 0) => ` ${text}${" ".repeat(Math.max(widths[column] - widthOf(text), 0))} `;
    const length = Math.max(0, ...wrapped.map((lines) => lines.length));
    return Array.from({ length }, (_, line) =>
      join(
        style.row,
        wrapped.map((lines, column) => padded(lines[line], column)),
      ),
    );
  };
  const top =
    options.tblHideColumnNames && options.tblHideColumnDataTypes ? [] : [...draw(rows[0]), rule(style.header)];
  const box = [rule(style.top), ...top, ...rows.slice(1).flatMap(draw), rule(style.bottom)];
  const shape = options.tblHideDataframeShape ? [] : [`shape: (${grouped(frame.height)}, ${grouped(fields.length)})`];
  return (options.tblDataframeShapeBelow ? [...box, ...shape] : [...shape, ...box]).join("\n");
}

export function glimpseText(frame: FrameHandle, items: number, nameLength: number): string {
  const fields = fieldsIn(frame);
  const rows = cells(frame.slice(0, items), [...fields.keys()], true, "…", { tblRows: -1, fmtStrLengths: -1 });
  const names = fields.map(({ name }) => (name.length > nameLength ? `${name.slice(0, nameLength - 1)}…` : name));
  const types = fields.map(({ dtype }) => `<${shortName(dtype)}>`);
  const widest = (texts: string[]) => Math.max(...texts.map((text) => text.length));
  const line = (name: string, place: number) =>
    `$ ${name.padEnd(widest(names))} ${types[place].padStart(widest(types))} ${rows.map((row) => row[place].replace(/^"(.*)"$/s, "'$1'")).join(", ")}`;
  return [`Rows: ${frame.height}`, `Columns: ${fields.length}`, ...names.map(line)].join("\n");
}

function heading(name: string, type: string, gap: string, options: FormatOptions): string {
  const [characters, most] = [[...name], limit(options.fmtStrLengths, 30)];
  const title = characters.length > most ? characters.slice(0, most).join("") + gap : name;
  if (options.tblHideColumnDataTypes) return title;
  if (options.tblHideColumnNames) return type;
  if (options.tblColumnDataTypeInline) return `${title} (${type})`;
  return options.tblHideDtypeSeparator ? `${title}\n${type}` : `${title}\n---\n${type}`;
}

/** A column that needs less than its share of the room keeps its width, and the others share the rest. */
function fitted(wanted: readonly number[], room: number): number[] {
  const widths = [...wanted];
  let wide = [...wanted.keys()];
  let left = room;
  for (;;) {
    const narrow = wide.filter((column) => wanted[column] <= left / wide.length);
    if (narrow.length === 0) break;
    for (const column of narrow) left -= wanted[column];
    wide = wide.filter((column) => !narrow.includes(column));
  }
  wide.forEach((column, place) => {
    widths[column] = Math.max(Math.floor(left / wide.length) + (place < left % wide.length ? 1 : 0), LEAST_WIDTH);
  });
  return widths;
}

/** Breaks between words, and inside one that is too long for a line. */
function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines = [""];
  const fits = (more: string) => widthOf(lines.at(-1) + more) <= width;
  for (const word of text.split(" ")) {
    const isLong = widthOf(word) > width;
    if (lines.at(-1) !== "") {
      if (fits(isLong ? "  " : ` ${word}`)) lines[lines.length - 1] += " ";
      else lines.push("");
    }
    for (const character of word) {
      if (fits(character)) lines[lines.length - 1] += character;
      else lines.push(character);
    }
  }
  return lines;
}
