// The section on `flintframe/polars`, from the built package.
import * as pl from "flintframe/polars";

const INTERNAL =
  /^(constructor|apply|call|derive|fields|handle|lazily|node|open|operate|plan|replaceWith|step|summarize|toJSON)$/;

/** Each member of the object and of its classes, and whether it is there only to throw `NOT_IMPLEMENTED`. */
function members(object, isInternal) {
  const found = new Map();
  for (let level = object; level && level !== Object.prototype; level = Object.getPrototypeOf(level)) {
    for (const [name, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (!found.has(name) && !isInternal(name)) found.set(name, (value ?? get)?.isMissing === true);
    }
  }
  return [...found].sort(([left], [right]) => (left < right ? -1 : 1));
}

export function polarsSection(code) {
  const [expr, frame] = [pl.col("a"), pl.DataFrame({ a: [1] })];
  const namespaces = ["str", "dt", "list", "arr", "struct", "bin", "cat", "name"];
  const row = ([title, object]) => {
    const isModule = title.startsWith("pl");
    const all = members(
      isModule ? { ...object } : Object.getPrototypeOf(object),
      (name) => !isModule && INTERNAL.test(name),
    );
    const names = (isMissing) => code(all.filter(([, missing]) => missing === isMissing).map(([name]) => name));
    return `| \`${title}\` | ${names(false)} | ${names(true)} |`;
  };
  const owners = [
    ["pl", pl],
    ["pl.selectors", pl.selectors],
    ["DataFrame", frame],
    ["LazyFrame", frame.lazy()],
    ["GroupBy", frame.groupBy("a")],
    ["Series", frame.toSeries()],
    ["Expr", expr],
    ...namespaces.map((name) => [`Expr.${name}`, expr[name]]),
  ];
  return `## Polars

What \`flintframe/polars\` has of Polars 2.2, with the spellings of nodejs-polars. [Polars](polars.md) lists the differences.

| Of | Works | Missing |
|---|---|---|
${owners.map(row).join("\n")}`;
}
