// A frame as the result of a cell in Deno's Jupyter kernel.

import type { DataFrame } from "../frame/dataframe.js";
import { showText } from "../frame/show.js";

const ROWS = 20;
const CELL_LENGTH = 100;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

function html(text: string): string {
  const short = text.length > CELL_LENGTH ? `${text.slice(0, CELL_LENGTH - 1).toWellFormed()}…` : text;
  return short.replace(/[&<>]/g, (special) => ENTITIES[special]);
}

/** The first rows, by media type. */
export async function notebookDisplay(frame: DataFrame<unknown>): Promise<Record<string, string>> {
  const shown = frame.derive<Record<string, string>>({ kind: "display", input: frame.limit(ROWS + 1).plan });
  const [rows, types] = await Promise.all([shown.collect({ rows: "array" }), frame.dtypes()]);
  const header = types.map(([name, type]) => `<th>${html(name)}<br><small>${html(type)}</small></th>`).join("");
  const body = rows.slice(0, ROWS).map((row) => `<tr>${row.map((cell) => `<td>${html(cell)}</td>`).join("")}</tr>\n`);
  const footer = rows.length > ROWS ? `<small>The first ${ROWS} rows</small>\n` : "";
  const names = types.map(([name]) => name);
  return {
    "text/html": `<table>\n<thead><tr>${header}</tr></thead>\n<tbody>\n${body.join("")}</tbody>\n</table>\n${footer}`,
    "text/plain": showText(names, rows, { limit: ROWS, truncate: 20, vertical: false }),
  };
}
