// The two layouts of `show`, character for character as Spark prints them.

import { displayWidth, escapeControls } from "../text.js";

export interface Layout {
  /** The most rows to show. One more in the input means that there are others. */
  readonly limit: number;
  /** The most characters in a value; no limit unless it is positive. */
  readonly truncate: number;
  readonly vertical: boolean;
}

type Cells = readonly string[];

const LEAST_WIDTH = 3;

export function showText(names: Cells, rows: readonly Cells[], { limit, truncate, vertical }: Layout): string {
  const header = names.map(escapeControls);
  const body = rows.slice(0, limit).map((row) => row.map((cell) => shortened(escapeControls(cell), truncate)));
  if (vertical && body.length === 0) return "(0 rows)";
  const footer = rows.length > limit ? `only showing top ${limit} ${limit === 1 ? "row" : "rows"}` : "";
  return (vertical ? records(header, body) : table(header, body, truncate > 0)) + footer;
}

function shortened(cell: string, most: number): string {
  if (most <= 0 || cell.length <= most) return cell;
  return most < 4 ? cell.slice(0, most) : `${cell.slice(0, most - 3)}...`;
}

const widest = (cells: Cells): number => cells.reduce((most, cell) => Math.max(most, displayWidth(cell)), LEAST_WIDTH);

const padding = (cell: string, width: number): string => " ".repeat(width - displayWidth(cell));

function table(header: Cells, body: readonly Cells[], alignRight: boolean): string {
  const widths = header.map((name, column) => widest([name, ...body.map((row) => row[column])]));
  const padded = (cell: string, column: number) =>
    alignRight ? padding(cell, widths[column]) + cell : cell + padding(cell, widths[column]);
  const line = (row: Cells) => `|${row.map(padded).join("|")}|\n`;
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+\n`;
  return rule + line(header) + rule + body.map(line).join("") + rule;
}

function records(header: Cells, body: readonly Cells[]): string {
  const [nameWidth, valueWidth] = [widest(header), widest(body.flat())];
  const record = (row: Cells, index: number) => {
    const lines = row.map(
      (cell, at) => ` ${header[at]}${padding(header[at], nameWidth)} | ${cell}${padding(cell, valueWidth)} `,
    );
    return `${`-RECORD ${index}`.padEnd(nameWidth + valueWidth + 5, "-")}\n${lines.join("\n")}\n`;
  };
  return body.map(record).join("");
}
