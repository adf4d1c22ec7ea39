import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { folderOf } from "../files/support.js";
import { repository } from "../support.js";
import { command, flintframe, lines, start } from "./support.js";

const SALES = "city,total,zip\nOslo,2.5,00501\n北京,10,10001\nOslo,,10001\n";
const sales = () => folderOf({ "sales.csv": SALES });
const ENDLESS = ["sql", "select id from range(1000000000000)"];

test("three rows on standard input, with notes on standard error", async () => {
  expect(await flintframe(["convert", "-", "-", "--to", "tsv"], repository, "a;b\n1;2,5\n3;4\n5;6\n")).toEqual({
    code: 0,
    output: "a\tb\n1\t2.5\n3\t4\n5\t6\n",
    errors: expect.stringMatching(/^note: standard input: .*--in sep=.*\nnote: `b`: .*--in decimal=point/),
  });
});

test("standard input is read again when a late value disagrees", async () => {
  const folder = folderOf({});
  expect(await flintframe(["convert", "-", "out.csv", "--quiet"], folder, `a\n${lines(30_000, String)}x\n`)).toEqual({
    code: 0,
    output: "",
    errors: "",
  });
  expect(readFileSync(join(folder, "out.csv"), "utf8").endsWith("\n29999\nx\n")).toBe(true);
});

test("convert takes its flags", async () => {
  const flags = [
    "--select",
    "total,city",
    "--where",
    "total > 2",
    "--limit",
    "1",
    "--in",
    "text=total",
    "--out",
    "sep=;",
    "--out",
    "header=false",
  ];
  const settings = ["--threads", "1", "--memory-limit", "256m", "--conf", "spark.sql.ansi.enabled=false"];
  expect((await flintframe(["convert", "sales.csv", "-", ...flags, ...settings], sales())).output).toBe("10;北京\n");
});

test("show", async () => {
  const { output } = await flintframe(["show", "sales.csv", "-n", "2"], sales());
  expect(output).toBe(
    "city     total  zip\nstring  double  string\n──────  ──────  ──────\nOslo       2.5  00501\n北京        10  10001\n(first 2 rows)\n",
  );
});

test("show lets no control character through", async () => {
  const { output } = await flintframe(
    ["show", "-"],
    repository,
    '{"\\u001b[2J":"a\\u001b]0;x\\u0007\\nb","n":{"k":["\\u009b"]}}',
  );
  expect(output).toContain("a\\u001b]0;x\\u0007\\nb");
  expect(output).toMatch(/^[ -~─\n]*$/);
});

test("schema", async () => {
  const folder = sales();
  expect((await flintframe(["schema", "sales.csv"], folder)).output).toBe(
    "city   string\ntotal  double\nzip    string\n",
  );
  const { fields } = JSON.parse((await flintframe(["schema", "sales.csv", "--json"], folder)).output);
  expect(fields[1]).toEqual({ name: "total", type: "double", nullable: true, metadata: {} });
});

test("describe", async () => {
  const input = '{"n":1,"s":"a","l":[1]}\n{"n":1,"s":"a","l":[1]}\n{"n":3,"s":"b"}\n{"s":"a"}\n';
  expect((await flintframe(["describe", "-"], repository, input)).output).toBe(`4 rows, 3 columns

n  bigint
  values     2 distinct, 1 null (25%)
  range      1 to 3
  histogram  █ ▄
  commonest  1 (2)

s  string
  values     2 distinct, 0 nulls
  range      a to b
  commonest  a (3)

l  array<bigint>
  values     1 distinct, 2 nulls (50%)
  commonest  [1] (2)
`);
});

describe("sql", () => {
  test.each([
    [["select city, sum(total) t from 'sales.csv' group by city order by t"], "city,t\nOslo,2.5\n北京,10\n"],
    [
      ["select count(*) n from 'sales.csv' a, './sales.csv' b join s on b.zip = s.zip", "--table", "s=sales.csv"],
      "n\n15\n",
    ],
    [
      [
        "select extract(year from '2020-01-01') y, 'a' is distinct from 'b' d, trim(both 'x' from 'xa;') t -- from 'no'",
      ],
      "y,d,t\n2020,true,a;\n",
    ],
    [["create temp view v as select * from 'sales.csv' where total > 5; select zip from v;"], "zip\n10001\n"],
  ])("%j", async (args, output) => {
    expect(await flintframe(["sql", ...args, "--to", "csv", "--quiet"], sales())).toEqual({
      code: 0,
      output,
      errors: "",
    });
  });

  test("runs a file or standard input, and writes with -o", async () => {
    const folder = folderOf({ "q.sql": "select 1 a;\nselect 2 b" });
    expect((await flintframe(["sql"], folder, "select 1 a; select 2 b")).output).toBe(
      "  a\nint\n───\n  1\n  b\nint\n───\n  2\n",
    );
    await flintframe(["sql", "-f", "q.sql", "-o", "out.jsonl"], folder);
    expect(readFileSync(join(folder, "out.jsonl"), "utf8")).toBe('{"b":2}\n');
  });
});

describe("exit codes", () => {
  test.each<[string[], number, RegExp]>([
    [["convert", "missing.csv", "out.csv"], 1, /missing\.csv/],
    [["convert", "sales.csv", "sales.csv"], 1, /sales\.csv exists already.*--force/],
    [["convert", "sales.csv", "out.csv", "--schema", "city int"], 1, /sales\.csv, line 2.*'Oslo'.*`city`.*--in mode=/],
    [["convert", "sales.csv", "out.csv", "--where", "nope > 1"], 1, /nope/],
    [["show", "-"], 1, /standard input is empty/],
    [["sql", "-f", "missing.sql"], 1, /missing\.sql/],
    [["convert", "sales.csv"], 2, /an input and an output/],
    [["convert", "sales.csv", "out.what"], 2, /--to/],
    [["convert", "sales.csv", "-", "--to", "doc"], 2, /choices/],
    [["show", "sales.csv", "--in", "sep"], 2, /name=value/],
    [["shwo"], 2, /show/],
    [[], 2, /Usage/],
  ])("%j gives %i", async (args, code, message) => {
    const folder = sales();
    const found = await flintframe(args, folder);
    expect(found).toEqual({ code, output: "", errors: expect.stringMatching(message) });
    expect([found.errors.includes("    at "), readdirSync(folder)]).toEqual([false, ["sales.csv"]]);
  });

  test("--version", async () => {
    const { version } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
    expect(await flintframe(["--version"])).toEqual({ code: 0, output: `${version}\n`, errors: "" });
  });
});

describe.skipIf(process.platform === "win32")("being stopped", () => {
  test.each([[["--to", "csv"]], [[]]])("by a reader that has enough is no failure: %j", async (flags) => {
    const { child, ended } = start([...ENDLESS, ...flags], repository);
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await ended).toMatchObject({ code: 0, errors: "" });
  });

  test.each(["SIGINT", "SIGTERM", "SIGKILL"] as const)("by %s leaves the old output whole", async (signal) => {
    const folder = folderOf({ "out.csv": "old" });
    const { child, ended } = start([...ENDLESS, "-o", "out.csv", "--force"], folder);
    await vi.waitUntil(() => readdirSync(folder).length > 1, { timeout: 60_000 });
    child.kill(signal);
    expect(await ended).toEqual({ code: signal, output: "", errors: "" });
    expect(readFileSync(join(folder, "out.csv"), "utf8")).toBe("old");
    if (signal !== "SIGKILL") expect(readdirSync(folder)).toEqual(["out.csv"]);
  });

  test("by a disk that takes no more names the file, and leaves the old output whole", async () => {
    const folder = folderOf({ "out.csv": "old" });
    const limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 64; exec "$@"', "sh", process.execPath, command];
    expect(await start([...ENDLESS, "-o", "out.csv", "--force"], folder, limited).ended).toMatchObject({
      code: 1,
      errors: expect.stringContaining("out.csv"),
    });
    expect([readdirSync(folder), readFileSync(join(folder, "out.csv"), "utf8")]).toEqual([["out.csv"], "old"]);
  });

  test.skipIf(!existsSync("/dev/full"))("by standard output that is full is a failure", async () => {
    const full = ["sh", "-c", 'exec "$@" > /dev/full', "sh", process.execPath, command];
    expect(await start(["convert", "sales.csv", "-"], sales(), full).ended).toMatchObject({
      code: 1,
      errors: expect.stringContaining("ENOSPC"),
    });
  });
});
