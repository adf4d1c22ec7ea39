import { existsSync } from "node:fs";
import { join } from "node:path";
import { convert } from "flintframe";
import { expect, test } from "vitest";
import { folderOf } from "../files/support.js";
import { expectAnswer, fails, spark } from "../support.js";

const fixture = (name: string) => join(import.meta.dirname, "fixtures", name);

async function throughSheet(sql: string): Promise<unknown[]> {
  const path = join(folderOf({}), "book.xlsx");
  await convert(spark.sql(sql), path);
  return spark.read.auto(path).collect({ long: "bigint" });
}

// Each has a sheet of notes, and then a table under a title.
test.each(["orders.xlsx", "orders.xls", "orders.ods"])("%s", async (name) => {
  const output = join(folderOf({}), "orders.jsonl");
  const { notes } = await convert(fixture(name), output);
  expect(await spark.read.auto(output).collect()).toEqual([
    { code: "007", count: 3, price: 2.5, day: "2024-01-31", at: "2024-01-31T08:30:00", paid: true },
    { code: "120", count: null, price: 10, day: "1999-12-31", at: "2024-02-01T00:00:00", paid: false },
  ]);
  expect(notes.join("\n")).toMatch(/the sheet 'Orders' of 'Notes', 'Orders'.*\n.*skipped 2 rows/);
});

test("a sheet is found by its name or its number", async () => {
  const read = (sheet: string | number) => spark.read.format("xlsx").load(fixture("orders.xlsx"), { sheet }).columns();
  expect([await read("notes"), await read(1)]).toEqual([["About"], ["About"]]);
  await expectAnswer(read("Sales"), fails("FAILED_READ_FILE", "no sheet 'Sales', but only 'Notes', 'Orders'"));
});

test("text stays text, whatever it looks like", async () => {
  expect(await throughSheet("select '=1+1' f, '123' n, ' x ' s, array(1) a")).toEqual([
    { f: "=1+1", n: "123", s: " x ", a: "[1]" },
  ]);
});

test("what a cell would round is written as text", async () => {
  const sql = `select * from values (1L, 0.30000000000000004d, date'2024-01-31', timestamp_ntz'2024-01-31 08:00:00.001'),
    (9007199254740993L, double('nan'), date'1815-06-18', timestamp_ntz'2024-01-31 08:00:00.000001') t(l, d, day, at)`;
  expect(await throughSheet(sql)).toEqual([
    { l: 1n, d: 0.30000000000000004, day: "2024-01-31", at: "2024-01-31T08:00:00.001000" },
    { l: 9007199254740993n, d: Number.NaN, day: "1815-06-18", at: "2024-01-31T08:00:00.000001" },
  ]);
});

test.each([
  ["select int(null) a from range(1048576)", "1,048,576 rows"],
  ["select repeat('x', 40000) a", "`a` has more in row 2"],
])("%s is refused, and nothing is written", async (sql, message) => {
  const path = join(folderOf({}), "book.xlsx");
  await expectAnswer(convert(spark.sql(sql), path), fails("EXCEED_LIMIT_LENGTH", message));
  expect(existsSync(path)).toBe(false);
});
