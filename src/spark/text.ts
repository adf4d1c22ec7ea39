// Text as a terminal shows it.

const ESCAPES: Record<string, string> = {
  "\n": "n",
  "\r": "r",
  "\t": "t",
  "\f": "f",
  "\b": "b",
  "\v": "v",
  "\x07": "a",
};

const CONTROLS = new RegExp(`[${Object.keys(ESCAPES).join("")}]`, "g");

/** The East Asian characters that take two columns. */
const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;

/** Spells out the characters that would break a line or a table. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (control) => `\\${ESCAPES[control]}`);
}

/** The number of columns that the text takes, as Spark counts them. */
export function displayWidth(text: string): number {
  return text.length + (text.match(WIDE)?.length ?? 0);
}
