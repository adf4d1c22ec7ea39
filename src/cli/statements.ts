// As much of SQL's spelling as it takes to find the ends of statements and the names of files. The engine parses the rest.

/** A comment, a raw string, quoted text (closed or not), a word or one other character. */
const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|r'[^']*'|r"[^"]*"|'(?:[^'\\]|\\[\s\S])*'?|"(?:[^"\\]|\\[\s\S])*"?|`[^`]*`?|\w+|\S/gi;

function tokens(text: string): { text: string; at: number }[] {
  const found = [...text.matchAll(TOKEN)].map((match) => ({ text: match[0], at: match.index }));
  return found.filter((token) => !/^(--|\/\*)/.test(token.text));
}

/** The statements that a semicolon ends, and the text after them unless it is only blanks and comments. */
export function splitStatements(text: string): { statements: string[]; rest: string } {
  const statements: string[] = [];
  let [start, isBegun] = [0, false];
  for (const token of tokens(text)) {
    if (token.text === ";") {
      if (isBegun) statements.push(text.slice(start, token.at).trim());
      start = token.at + 1;
    }
    isBegun = token.text !== ";";
  }
  const isInComment = text.lastIndexOf("/*") >= start && text.lastIndexOf("/*") > text.lastIndexOf("*/");
  return { statements, rest: isBegun || isInComment ? text.slice(start) : "" };
}

/** Functions whose arguments have a `from` of their own. */
const CALLS_WITH_FROM = /^(extract|trim|substring|substr|overlay)$/;
const AFTER_TABLES =
  /^(select|where|group|having|order|limit|window|qualify|union|except|intersect|lateral|values|sort|cluster|distribute|\|)$/;

/**
 * Turns each string that stands where a table belongs into a name in backticks, and lists those strings. The text keeps
 * its length, so that an error points at the right place.
 */
export function withFilesAsTables(statement: string): { text: string; files: string[] } {
  const files = new Set<string>();
  const levels = [{ isCall: false, listsTables: false }];
  let [text, previous, beforePrevious] = [statement, "", ""];
  for (const token of tokens(statement)) {
    const word = token.text.toLowerCase();
    const level = levels[levels.length - 1];
    if (word === "(") levels.push({ isCall: CALLS_WITH_FROM.test(previous), listsTables: false });
    else if (word === ")" && levels.length > 1) levels.pop();
    else if (word === "from") level.listsTables ||= !level.isCall && previous !== "distinct";
    else if (AFTER_TABLES.test(word)) level.listsTables = false;
    const isTable = level.listsTables && /^(from|join|,)$/.test(previous) && beforePrevious !== "distinct";
    const isDescribed = /^(describe|desc)$/.test(previous) && beforePrevious === "";
    if ((isTable || isDescribed) && /^'[^`]+'$/.test(word)) {
      const file = token.text.slice(1, -1);
      files.add(file);
      text = `${text.slice(0, token.at)}\`${file}\`${text.slice(token.at + token.text.length)}`;
    }
    [beforePrevious, previous] = [previous, word];
  }
  return { text, files: [...files] };
}
