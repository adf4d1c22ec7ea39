import { createReadStream, createWriteStream, readFileSync } from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Progress } from "flintframe";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, runScript, spark } from "../support.js";
import { arrays, countInOrder, fileOf, freePath, numberedCsv, typedRows } from "./support.js";

const CSV = 'n,s\n1,"é\n😀"\n2,b\n';
const OPTIONS = { header: true, inferSchema: true, multiLine: true };

async function* byteByByte(content: string): AsyncGenerator<Uint8Array> {
  for (const byte of Buffer.from(content)) yield Uint8Array.of(byte);
}

describe("reading", () => {
  test.each([
    ["bytes", () => new TextEncoder().encode(CSV)],
    ["gzipped bytes", () => gzipSync(CSV)],
    ["a Node stream", () => createReadStream(fileOf(CSV))],
    ["a stream of strings", () => Readable.from([CSV.slice(0, 5), CSV.slice(5)])],
    ["a web stream", () => new Blob([CSV]).stream()],
    ["chunks that cut characters and quotes", () => byteByByte(CSV)],
  ])("%s can be read, and more than once", async (_, source) => {
    const frame = spark.read.csv(source(), OPTIONS);
    expect(await typedRows(frame)).toEqual([
      "n int, s string",
      [
        [1, "é\n😀"],
        [2, "b"],
      ],
    ]);
    expect(await frame.count()).toBe(2);
  });

  test("bytes are copied when they are given", async () => {
    const bytes = Buffer.from("a\n");
    const frame = spark.read.text(bytes);
    bytes.fill("b");
    expect(await arrays(frame)).toEqual([["a"]]);
  });

  test("paths, bytes and streams mix, and one stream serves two readers", async () => {
    const stream = Readable.from(["2\n"]);
    expect(await countInOrder(spark.read.csv([fileOf("0\n"), Buffer.from("1\n"), stream, Buffer.from("3\n")]))).toBe(4);
    expect(await arrays(spark.read.text(stream))).toEqual([["2"]]);
  });

  test("a stream that is too large for memory is still read in order", async () => {
    const padding = "x".repeat(1000);
    const lines = Array.from({ length: 18_000 }, (_, row) => `${row},${padding}\n`);
    expect(await countInOrder(spark.read.csv(Readable.from(lines)))).toBe(18_000);
  });

  test("a view outlives the objects that its bytes came from", async () => {
    const script = `const spark = SparkSession.builder.create();
      await spark.read.text(Buffer.from("kept")).createTempView("v");
      for (let n = 0; n < 3; n++) { gc(); await new Promise(setImmediate); }
      console.log(JSON.stringify(await spark.table("v").collect()));`;
    expect(await runScript(script, { flags: ["--expose-gc"] })).toEqual([{ value: "kept" }]);
  });

  test("a stream that fails gives an error, and never its first rows", async () => {
    async function* breaking() {
      yield "1\n";
      throw new Error("the line dropped");
    }
    await expectAnswer(spark.read.csv(breaking()).count(), fails("FAILED_READ_FILE", "the stream: the line dropped"));
    await expectAnswer(spark.read.csv(createReadStream(freePath())).count(), fails("FAILED_READ_FILE", "ENOENT"));
    await expectAnswer(spark.read.csv(Readable.from([{ n: 1 }])).count(), fails("FAILED_READ_FILE", "objects"));
  });

  test("a write that waits for a stream can be aborted", async () => {
    const write = spark.read.csv(new PassThrough()).write.csv(freePath(), { signal: AbortSignal.timeout(20) });
    await expect(write).rejects.toHaveProperty("name", "TimeoutError");
  });
});

describe("writing", () => {
  test.each(["parquet", "arrow", "csv", "json", "orc", "avro"])("%s goes through a stream and back", async (format) => {
    const stream = new PassThrough();
    const back = spark.read.load(stream, { format });
    await spark.range(30_000).write.save(stream, { format });
    expect(await countInOrder(back)).toBe(30_000);
  });

  test("a file stream is whole once the write resolves", async () => {
    const path = freePath();
    await spark.range(2).write.csv(createWriteStream(path), { header: true, compression: "gzip" });
    expect(String(gunzipSync(readFileSync(path)))).toBe("id\n0\n1\n");
  });

  test("a web stream receives the file and is closed", async () => {
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const [received] = await Promise.all([new Response(readable).text(), spark.range(2).write.json(writable)]);
    expect(received).toBe('{"id":0}\n{"id":1}\n');
  });

  test("standard output stays open", async () => {
    const script = `process.stdout.write("[");
      await SparkSession.builder.create().range(1).write.json(process.stdout);
      process.stdout.write("]");`;
    expect(await runScript(script)).toEqual([{ id: 0 }]);
  });

  test("a stream that takes nothing holds the query back, until it is aborted", async () => {
    const [stream, stop] = [new Writable({ write() {} }), new AbortController()];
    const write = spark.range(1e15).write.csv(stream, { signal: stop.signal });
    while (stream.writableLength === 0) await setTimeout(5);
    await setTimeout(100);
    expect(stream.writableLength).toBeLessThan(1 << 20);
    stop.abort("enough");
    await expect(write).rejects.toBe("enough");
    expect(stream.destroyed).toBe(true);
  });

  test("a stream that breaks stops the query", async () => {
    const cause = new Error("no room");
    const write = spark.range(1e15).write.csv(new Writable({ write: (_chunk, _encoding, done) => done(cause) }));
    await expect(write).rejects.toMatchObject({ errorClass: "TASK_WRITE_FAILED", cause });
  });

  test("a query that fails breaks the stream", async () => {
    for (const [query, errorClass] of [
      ["1 / (49999 - id) from range(50000)", "DIVIDE_BY_ZERO"],
      ["absent", "UNRESOLVED_COLUMN"],
    ]) {
      const stream = new PassThrough();
      await Promise.all(
        [spark.sql(`select ${query}`).write.csv(stream), text(stream)].map((work) =>
          expectAnswer(work, fails(errorClass)),
        ),
      );
    }
  });

  test("no rows make a file with only its header, and partitions are refused", async () => {
    const stream = new PassThrough();
    await spark.range(0).write.csv(stream, { header: true });
    expect(String(await buffer(stream))).toBe("id\n");
    await expectAnswer(
      spark.range(1).write.partitionBy("id").csv(new PassThrough()),
      fails("INVALID_OPTION_VALUE", "partitionBy"),
    );
  });
});

test("progress counts the bytes of inference and of the scan", async () => {
  const content = numberedCsv(70_000);
  const seen: Progress[] = [];
  await spark.read
    .csv(fileOf(content), { inferSchema: true })
    .write.parquet(freePath(), { onProgress: (progress) => seen.push(progress) });
  expect(seen.at(-1)).toMatchObject({ bytesRead: 2 * content.length, bytesTotal: 2 * content.length });
  expect(seen.every((progress, place) => progress.bytesRead >= (seen[place - 1]?.bytesRead ?? 0))).toBe(true);
});
