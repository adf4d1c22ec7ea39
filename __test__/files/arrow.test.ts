import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as arrow from "apache-arrow";
import { expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";
import { EVERY_TYPE_ROWS, EVERY_TYPE_SCHEMA } from "../values/every-type.js";
import { countInOrder, fileOf, freePath, typedRows } from "./support.js";

const KINDS = ["file", "stream"] as const;
const read = (source: string | Uint8Array | Uint8Array[], options = {}) =>
  spark.read.format("arrow").load(source, options);

test.each(KINDS.flatMap((kind) => ["none", "lz4", "zstd"].map((codec) => [kind, codec])))(
  "every type comes back from a %s in %s",
  async (ipcFormat, compression) => {
    const [frame, path] = [spark.createDataFrame(EVERY_TYPE_ROWS, EVERY_TYPE_SCHEMA).drop("calendar"), freePath()];
    await frame.write.format("arrow").save(path, { ipcFormat, compression });
    expect(await typedRows(read(path))).toEqual(await typedRows(frame));
  },
);

test.each(KINDS)("apache-arrow reads our %s", async (ipcFormat) => {
  const path = freePath();
  await spark
    .sql("select 'a string of some length' s, array(1, null) xs")
    .write.save(path, { format: "arrow", ipcFormat, singleFile: true });
  const bytes = readFileSync(path);
  expect(bytes.toString("latin1", 0, 6) === "ARROW1").toBe(ipcFormat === "file");
  expect(JSON.stringify(arrow.tableFromIPC(bytes).toArray())).toBe('[{"s":"a string of some length","xs":[1,null]}]');
});

test.each(KINDS)("we read apache-arrow's %s, with dictionaries and long batches", async (kind) => {
  const n = Uint16Array.from({ length: 20_000 }, (_, row) => row);
  const bytes = arrow.tableToIPC(arrow.tableFromArrays({ n, s: Array.from(n, (row) => `w${row % 3}`) }), kind);
  expect([await countInOrder(read(bytes)), await read(gzipSync(bytes)).count()]).toEqual([20_000, 20_000]);
  expect(await typedRows(read(bytes).filter("n = 19999").select("s", "n"))).toEqual([
    "s string, n int",
    [["w1", 19_999]],
  ]);
  const cut = fileOf(bytes.subarray(0, 30_000));
  await expectAnswer(read(cut).collect(), fails("FAILED_READ_FILE", cut));
});

test("a large file is read in pieces, in order", async () => {
  const path = freePath();
  await spark
    .sql("select id, repeat('x', 500) s from range(40000)")
    .write.save(path, { format: "arrow", singleFile: true });
  expect([
    await countInOrder(read(path)),
    await read(path).select("_metadata.file_block_start").distinct().count(),
  ]).toEqual([40_000, 2]);
});

test("files with different columns are merged on request", async () => {
  const files = [
    arrow.tableToIPC(arrow.tableFromArrays({ a: Int32Array.of(1) })),
    arrow.tableToIPC(arrow.tableFromArrays({ b: Float64Array.of(2.5) })),
  ];
  expect(await typedRows(read(files, { mergeSchema: true }))).toEqual([
    "a int, b double",
    [
      [1, null],
      [null, 2.5],
    ],
  ]);
});
