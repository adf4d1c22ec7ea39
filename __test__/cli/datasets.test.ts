import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { convert } from "flintframe";
import { readParquet, Table, writeParquet } from "parquet-wasm/node";
import { expect, test } from "vitest";
import { folderOf } from "../files/support.js";
import { repository, spark } from "../support.js";
import { converted } from "./support.js";

const data = join(repository, "node_modules", "vega-datasets", "data");
const named = (extensions: string[]) => readdirSync(data).filter((name) => extensions.includes(extname(name)));

/** Converts a table to Parquet and back to its own format. */
async function roundTrip(name: string, options = {}) {
  const folder = folderOf({});
  const [between, back] = [join(folder, "between.parquet"), join(folder, name)];
  await convert(join(data, name), between, options);
  await convert(between, back);
  return back;
}

function cells(path: string): string[][] {
  const separator = path.endsWith(".tsv") ? "\t" : ",";
  const cell = new RegExp(`(?:^|${separator})("(?:[^"]|"")*"|[^${separator}]*)`, "g");
  const unquoted = (text: string) => (text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text);
  const records =
    readFileSync(path, "utf8")
      .replace(/^\ufeff/, "")
      .match(/(?:"[^"]*"|[^\r\n])+/g) ?? [];
  return records.map((record) => [...record.matchAll(cell)].map((match) => unquoted(match[1])));
}

/** Text that spells the same number or instant. */
function isSame(before: string, after: string): boolean {
  const instant = (text: string) =>
    Date.parse(/^\d{4}-\d\d-\d\d$|Z$/.test(text) ? text : `${text}${text.includes("T") ? "Z" : " UTC"}`);
  const isNumber = before.trim() !== "" && after !== "" && !/^[0+]\d/.test(before) && Number(before) === Number(after);
  return before === after || isNumber || (/^\d{4}-\d\d-\d\d/.test(after) && instant(before) === instant(after));
}

test.each(named([".csv", ".tsv"]))("%s comes back from Parquet", async (name) => {
  const [before, after] = [cells(join(data, name)), cells(await roundTrip(name))];
  expect(after.length).toBe(before.length);
  const changed = before.flatMap((row, at) =>
    row.map((cell, place) => [cell, after[at][place]]).filter(([one, other]) => !isSame(one, other)),
  );
  expect(changed.slice(0, 5)).toEqual([]);
});

/** A key that is missing comes back as null. */
const canonical = (value: unknown): string =>
  JSON.stringify(value, (_, item) =>
    item && typeof item === "object" && !Array.isArray(item)
      ? Object.fromEntries(
          Object.entries(item)
            .filter(([, each]) => each !== null)
            .sort(([one], [other]) => (one < other ? -1 : 1)),
        )
      : item,
  );

test.each(named([".json"]))("%s comes back from Parquet", async (name) => {
  const before = [JSON.parse(readFileSync(join(data, name), "utf8"))].flat().map(canonical);
  const after = JSON.parse(readFileSync(await roundTrip(name, { in: { mixed: "variant" } }), "utf8")).map(canonical);
  expect(after.length).toBe(before.length);
  const changed = before.findIndex((row, at) => row !== after[at]);
  expect(after[changed]).toBe(before[changed]);
});

test.each(named([".arrow", ".parquet"]))("%s comes back from Parquet", async (name) => {
  const summary = async (path: string) => {
    const frame = spark.read.auto(path);
    return [await frame.dtypes(), await frame.selectExpr("count(*)", "sum(hash(*))").collect({ long: "bigint" })];
  };
  expect(await summary(await roundTrip(name))).toEqual(await summary(join(data, name)));
});

test("parquet-wasm reads what convert writes, and convert reads what it writes", async () => {
  const path = join(folderOf({}), "out.parquet");
  await convert(Buffer.from("zip,n,day\n00501,2.5,2024-01-31\n"), path);
  const stream = readParquet(readFileSync(path)).intoIPCStream();
  expect({ ...tableFromIPC(stream).get(0) }).toEqual({ zip: "00501", n: 2.5, day: Date.UTC(2024, 0, 31) });
  expect((await converted(writeParquet(Table.fromIPCStream(stream)))).rows).toEqual([
    { zip: "00501", n: 2.5, day: "2024-01-31" },
  ]);
});

// Each program wrote the same 40 rows. DuckDB used the encodings of Parquet's version 2, and pyarrow its pages.
test.each(["duckdb", "polars", "pyarrow", "spark"])("Parquet from %s", async (program) => {
  const { rows } = await converted(readFileSync(join(import.meta.dirname, "fixtures", `${program}.parquet`)));
  const row = (_: unknown, id: number) => ({
    id,
    ratio: id / 8,
    label: id % 5 > 0 ? `é${id}` : null,
    price: id / 4,
    day: new Date(Date.UTC(2024, 0, 1 + id)).toISOString().slice(0, 10),
    at: `2024-01-01T00:00:${String(id).padStart(2, "0")}.${String(id).padStart(6, "0")}`.replace(/\.?0{6}$|0$/, ""),
    pair: [id, id + 1],
  });
  expect(rows).toEqual(Array.from({ length: 40 }, row));
});
