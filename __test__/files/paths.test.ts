import { rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { expectAnswer, fails, run, spark } from "../support.js";
import { arrays, fileOf, folderOf, freePath, typedRows } from "./support.js";

type Options = Record<string, string | number | boolean>;
const TREE = { "a1.csv": "1", "a2.txt": "2", "b c.csv": "3", _hidden: "4", ".hidden": "5", "deep/er/d.csv": "6" };

test.each<[string, Options, unknown]>([
  ["", {}, "1,2,3"],
  ["*.csv", {}, "1,3"],
  ["a[^1].*", {}, "2"],
  ["{a?.txt,deep/*}", {}, "2,6"],
  ["", { pathGlobFilter: "a*" }, "1,2"],
  ["", { recursiveFileLookup: true }, "1,2,3,6"],
  ["absent", {}, fails("PATH_NOT_FOUND", "absent")],
  ["*.json", {}, fails("PATH_NOT_FOUND", "*.json")],
  ["{a", {}, fails("INVALID_GLOB_PATTERN")],
  ["", { path: "other" }, fails("PATH_OPTION_NOT_SET_CORRECTLY_WHEN_READING")],
])("the path %j with %j", (path, options, answer) =>
  expectAnswer(async () => (await arrays(spark.read.text(join(folderOf(TREE), path), options))).join(), answer),
);

test("a file is named by its URL, and each row knows its file", async () => {
  const url = pathToFileURL(fileOf("x\n", "a b.txt")).href;
  const frame = spark.read.text(url);
  expect(await frame.inputFiles()).toEqual([url]);
  expect(await arrays(frame.select("_metadata.file_name", "_metadata.file_size"))).toEqual([["a%20b.txt", 2]]);
});

test("files are chosen by when they were changed", async () => {
  const folder = folderOf({ old: "old", new: "new" });
  utimesSync(join(folder, "old"), 0, new Date("2020-01-01Z"));
  expect(await arrays(spark.read.text(folder, { modifiedBefore: "2021-01-01T00:00:00" }))).toEqual([["old"]]);
  expect(await arrays(spark.read.text(folder, { modifiedAfter: "2021-01-01T00:00:00" }))).toEqual([["new"]]);
});

test("a file that is gone or has grown since it was listed is an error", async () => {
  const folder = folderOf({ a: "1", b: "2" });
  const [strict, lenient] = [spark.read.text(folder), spark.read.text(folder, { ignoreMissingFiles: true })];
  await Promise.all([strict.count(), lenient.count()]);
  rmSync(join(folder, "a"));
  await expectAnswer(strict.collect(), fails("FAILED_READ_FILE.FILE_NOT_EXIST", join(folder, "a")));
  expect(await arrays(lenient)).toEqual([["2"]]);
  writeFileSync(join(folder, "b"), "22");
  await expectAnswer(lenient.collect(), fails("FAILED_READ_FILE", "when it was listed"));
});

test.skipIf(process.platform === "win32")("a named pipe is read and written", async () => {
  const pipe = freePath();
  await run("mkfifo", [pipe]);
  const written = spark.range(2).write.csv(pipe, { singleFile: true });
  expect(await arrays(spark.read.csv(pipe, { inferSchema: true }))).toEqual([[0], [1]]);
  await written;
});

test.each<[string[], unknown]>([
  [
    ["k=1", "k=3000000000"],
    ["bigint", [1, 3_000_000_000]],
  ],
  [
    ["k=1", "k=2.5", "k=NaN"],
    ["double", [1, 2.5, NaN]],
  ],
  [["k=1.0E10"], ["decimal(11,0)", ["10000000000"]]],
  [
    ["k=2024-03-05", "k=__HIVE_DEFAULT_PARTITION__"],
    ["date", ["2024-03-05", null]],
  ],
  [["k=2024-03-05 07%3A00%3A00"], ["timestamp", ["2024-03-05T07:00:00Z"]]],
  [
    ["k=01", "k=a%2Fb"],
    ["string", ["01", "a/b"]],
  ],
  [["k=1", "j=1"], fails("CONFLICTING_PARTITION_COLUMN_NAMES")],
  [["k=1", "other"], fails("CONFLICTING_DIRECTORY_STRUCTURES")],
  [["k="], fails("EMPTY_PARTITION_COLUMN_VALUE")],
])("the folders %j are a column", (folders, answer) => {
  const frame = spark.read.text(folderOf(Object.fromEntries(folders.map((name) => [`${name}/part`, "x"])))).select("k");
  return expectAnswer(async () => [(await frame.dtypes())[0][1], (await arrays(frame)).flat()], answer);
});

test("a partition that a filter rules out is never opened", async () => {
  const folder = folderOf({ "k=1/a.csv": "1", "k=2/damaged.csv.gz": "not gzip" });
  expect(await typedRows(spark.read.schema("n int, k string").csv(folder).filter("k = '1'"))).toEqual([
    "n int, k string",
    [[1, "1"]],
  ]);
  expect(await spark.read.csv(join(folder, "k=1"), { basePath: folder }).columns()).toEqual(["_c0", "k"]);
});

test("text is read by line, by separator or whole", async () => {
  const lines = async (options: Options) => (await arrays(spark.read.text(fileOf("a\r\n\nb;c"), options))).flat();
  expect(await lines({})).toEqual(["a", "", "b;c"]);
  expect(await lines({ lineSep: ";" })).toEqual(["a\r\n\nb", "c"]);
  expect(await lines({ wholetext: true })).toEqual(["a\r\n\nb;c"]);
});

test("binaryFile gives a row for each file", async () => {
  const long = Uint8Array.from({ length: 300 }, (_, place) => place);
  const folder = folderOf({ "a.gz": Uint8Array.of(255), "b.png": long });
  const frame = spark.read.format("binaryFile").load(folder);
  expect(await frame.columns()).toEqual(["path", "modificationTime", "length", "content"]);
  expect(await arrays(frame.drop("modificationTime"))).toEqual([
    [`file:${folder}/a.gz`, 1, Uint8Array.of(255)],
    [`file:${folder}/b.png`, 300, long],
  ]);
  rmSync(join(folder, "b.png"));
  expect(await arrays(frame.filter("length < 10").select("content"))).toEqual([[Uint8Array.of(255)]]);
  await expectAnswer(frame.write.format("binaryFile").save(freePath()), fails("UNSUPPORTED_FEATURE"));
});
