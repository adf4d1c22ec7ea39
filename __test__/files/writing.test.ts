import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { expectAnswer, fails, repository, spark, testSession } from "../support.js";
import { arrays, countInOrder, fileOf, folderOf, freePath, parts, textOfParts } from "./support.js";

test("each save mode does what it says", async () => {
  const path = freePath("new/deep");
  const save = (n: number, mode?: string) =>
    spark
      .range(n, n + 1)
      .write.json(path, { mode })
      .then(() => arrays(spark.read.json(path).orderBy("id")));
  expect(await save(1)).toEqual([[1]]);
  await expectAnswer(save(2), fails("PATH_ALREADY_EXISTS", path));
  expect(await save(3, "ignore")).toEqual([[1]]);
  expect(await save(4, "append")).toEqual([[1], [4]]);
  expect(await save(5, "overwrite")).toEqual([[5]]);
  await expectAnswer(save(6, "merge"), fails("INVALID_SAVE_MODE"));
  expect(readdirSync(path).sort()).toEqual(["_SUCCESS", expect.stringMatching(/^part-\d{5}-.*\.json$/)]);
});

test("appends that run together all arrive", async () => {
  const path = freePath();
  await Promise.all(Array.from({ length: 8 }, (_, n) => spark.range(n, n + 1).write.csv(path, { mode: "append" })));
  expect(await countInOrder(spark.read.csv(path).orderBy("_c0"))).toBe(8);
});

test("a partition's value cannot leave its folder", async () => {
  const path = freePath();
  const rows = [
    [1, "../a/b=c"],
    [2, "50%"],
    [3, null],
  ];
  await spark.createDataFrame(rows, "n int, k string").write.partitionBy("k").parquet(path);
  expect(parts(path)).toEqual(["k=..%2Fa%2Fb%3Dc", "k=50%25", "k=__HIVE_DEFAULT_PARTITION__"]);
  expect(await arrays(spark.read.parquet(path))).toEqual(rows);
});

test("many partitions get one file each, and a dynamic overwrite spares the others", async () => {
  const path = freePath();
  await spark.range(0, 20_000, 1, 1).selectExpr("id", "id % 100 as k").write.partitionBy("k").csv(path);
  expect(parts(path).map((folder) => parts(join(path, folder)).length)).toEqual(Array(100).fill(1));
  await spark
    .sql("select -1 as id, 7 as k")
    .write.csv(path, { partitionBy: "k", mode: "overwrite", partitionOverwriteMode: "dynamic" });
  expect([await spark.read.csv(path).count(), textOfParts(join(path, "k=7"))]).toEqual([19_801, "-1\n"]);
});

test("maxRecordsPerFile cuts a part, and each file has the header", async () => {
  const path = freePath();
  await spark.range(0, 3, 1, 1).write.csv(path, { maxRecordsPerFile: 2, header: true });
  expect(textOfParts(path)).toBe("id\n0\n1\nid\n2\n");
});

test.each([
  ["gzip", ".gz"],
  ["bzip2", ".bz2"],
  ["zstd", ".zst"],
  ["xz", ".xz"],
  ["deflate", ".deflate"],
  ["snappy", ".snappy"],
  ["lz4", ".lz4"],
])("%s is chosen by option or by name, and a file that is cut short is refused", async (compression, extension) => {
  const [folder, file] = [freePath(), freePath(`one.csv${extension}`)];
  await spark.range(0, 30_000, 1, 1).write.csv(folder, { compression });
  await spark.range(30_000).write.csv(file, { singleFile: true });
  expect(parts(folder)).toEqual([expect.stringMatching(`\\.csv\\${extension}$`)]);
  expect([await countInOrder(spark.read.csv(folder)), await countInOrder(spark.read.csv(file))]).toEqual([
    30_000, 30_000,
  ]);
  const bytes = readFileSync(file);
  if (["gzip", "bzip2", "zstd", "xz"].includes(compression))
    expect(await countInOrder(spark.read.csv(bytes))).toBe(30_000);
  writeFileSync(file, bytes.subarray(0, -20));
  await expectAnswer(spark.read.csv(file).count(), fails("FAILED_READ_FILE", file));
});

describe.each([1, 4])("a single file on %i threads", (threads) => {
  const session = testSession({ "spark.master": `local[${threads}]` });

  test.each(["parquet", "csv", "json"])("keeps the order of the rows in %s", async (format) => {
    const path = freePath();
    await session
      .range(150_000)
      .write.save(path, { format, singleFile: true, "parquet.block.row.count.limit": 10_000 });
    expect(statSync(path).isFile()).toBe(true);
    expect(await countInOrder(session.read.load(path, { format }))).toBe(150_000);
  });
});

test("noop computes every row and keeps none", async () => {
  await spark.range(3).write.format("noop").mode("overwrite").save();
  await expectAnswer(
    spark.sql("select 1 / id from range(3)").write.format("noop").mode("append").save(),
    fails("DIVIDE_BY_ZERO"),
  );
});

describe.each([false, true])("with singleFile %s", (singleFile) => {
  const options = { mode: "overwrite", singleFile };
  const oldOutput = () => (singleFile ? fileOf("old\n", "out") : join(folderOf({ "out/part": "old\n" }), "out"));
  const expectUntouched = async (path: string) =>
    expect([readdirSync(dirname(path)), await arrays(spark.read.text(path))]).toEqual([["out"], [["old"]]]);

  test.each(["csv", "parquet"])("a %s write that fails leaves the old output and nothing else", async (format) => {
    const path = oldOutput();
    await expectAnswer(
      spark.sql("select 1 / (29999 - id) as q from range(30000)").write.save(path, { ...options, format }),
      fails("DIVIDE_BY_ZERO"),
    );
    await expectUntouched(path);
  });

  test("so does one that is aborted", async () => {
    const path = oldOutput();
    await expect(
      spark.range(1e15).write.parquet(path, { ...options, signal: AbortSignal.timeout(50) }),
    ).rejects.toHaveProperty("name", "TimeoutError");
    await expectUntouched(path);
  });

  test("so does one that is killed, whose remains the next write removes", async () => {
    const path = oldOutput();
    const script = `require("flintframe").SparkSession.builder.create().range(1e15).write.parquet(process.argv[1], ${JSON.stringify(options)})`;
    const child = spawn(process.execPath, ["-e", script, path], { cwd: repository, stdio: "ignore" });
    onTestFinished(() => void child.kill("SIGKILL"));
    const isWriting = () => readdirSync(dirname(path), { recursive: true }).some((name) => name.includes("part-"));
    while (!isWriting() && child.exitCode === null) await setTimeout(5);
    child.kill("SIGKILL");
    await once(child, "exit");
    expect([readdirSync(dirname(path)).length, await arrays(spark.read.text(`${dirname(path)}/*`))]).toEqual([
      2,
      [["old"]],
    ]);
    await spark.sql("select 'old'").write.text(path, options);
    await expectUntouched(path);
  });

  test("the path that is read can be overwritten", async () => {
    const path = oldOutput();
    await spark.read.text(path).selectExpr("upper(value)").write.text(path, options);
    expect(await arrays(spark.read.text(path))).toEqual([["OLD"]]);
  });
});

test.skipIf(!existsSync("/dev/full")).each(["csv", "parquet", "arrow"])(
  "a full disk is reported for %s",
  async (format) => {
    const write = spark.range(50_000).write.save("/dev/full", { format, singleFile: true });
    await expectAnswer(write, fails("TASK_WRITE_FAILED", /^Cannot write to \/dev\/full: No space left/));
  },
);
