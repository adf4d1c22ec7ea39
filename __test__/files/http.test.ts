import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { expectAnswer, fails, spark } from "../support.js";
import { sendRange, serve } from "./servers.js";
import { arrays, countInOrder, freePath, numberedCsv } from "./support.js";

const LARGE = Buffer.from(numberedCsv(70_000));

test("only the wanted columns and row groups of Parquet are fetched", async () => {
  const path = freePath();
  const options = { singleFile: true, compression: "none", "parquet.block.row.count.limit": 8192 };
  await spark.sql("select id, repeat(id, 40) as text from range(40000)").write.parquet(path, options);
  const content = readFileSync(path);
  let sent = 0;
  const frame = spark.read.parquet(
    `${await serve((request, response) => (sent += sendRange(request, response, content)))}/a.parquet`,
  );
  expect(await countInOrder(frame)).toBe(40_000);
  expect(sent).toBeLessThan(content.length / 5);
  sent = 0;
  expect(await arrays(frame.filter("id = 20000"))).toEqual([[20_000, "20000".repeat(40)]]);
  expect(sent).toBeLessThan(content.length / 3);
});

test("a server with ranges is read in pieces, and a header costs one request", async () => {
  let requests = 0;
  const url = await serve((request, response) => {
    requests++;
    sendRange(request, response, LARGE);
  });
  const frame = spark.read.csv(url);
  expect([await frame.columns(), requests]).toEqual([["_c0", "_c1"], 1]);
  expect(await countInOrder(frame)).toBe(70_000);
});

test("a server without ranges is asked once, through a redirect, and gzip is found by content", async () => {
  const asked: unknown[] = [];
  const url = await serve((request, response) => {
    asked.push(request.url);
    if (request.url === "/latest") response.writeHead(302, { Location: "/42" }).end();
    else response.end(gzipSync(LARGE));
  });
  expect(await countInOrder(spark.read.csv(`${url}/latest`, { inferSchema: true }))).toBe(70_000);
  expect(asked).toEqual(["/latest", "/42"]);
});

test("URLs that differ only in their queries are different files", async () => {
  const [first, second] = [freePath(), freePath()];
  await spark.range(1).write.parquet(first, { singleFile: true });
  await spark.range(1, 500).write.parquet(second, { singleFile: true });
  const url = await serve((request, response) =>
    sendRange(request, response, readFileSync(request.url?.endsWith("1") ? first : second)),
  );
  expect(await countInOrder(spark.read.parquet(`${url}/get?id=1`, `${url}/get?id=2`))).toBe(500);
});

test("a 503 and a broken connection are retried", async () => {
  let requests = 0;
  const url = await serve((request, response) => {
    if (++requests === 1) response.writeHead(503).end();
    else if (requests === 2) response.writeHead(200, { "Content-Length": 100 }).write("9\n", () => response.destroy());
    else response.end(request.method === "GET" ? "0\n1\n" : "");
  });
  expect(await countInOrder(spark.read.csv(url))).toBe(2);
});

test("an empty file has no rows", async () => {
  const url = await serve((request, response) => sendRange(request, response, Buffer.alloc(0)));
  expect(await spark.read.text(url).count()).toBe(0);
});

test("a refusal names the URL without its secrets", async () => {
  const url = await serve((request, response) => response.writeHead(Number(request.url?.slice(1, 4))).end(request.url));
  const read = (status: number) =>
    spark.read.csv(`${url.replace("//", "//user:hush@")}/${status}?signature=hush`).count();
  await expectAnswer(read(404), fails("PATH_NOT_FOUND", new RegExp(`^(?!.*hush).*${url}/404`)));
  await expectAnswer(read(403), fails("FAILED_READ_FILE", new RegExp(`^(?!.*hush).*${url}/403.*Forbidden`)));
  expect(await spark.read.text(`${url}/200?signature=hush`).inputFiles()).toEqual([`${url}/200`]);
  await expectAnswer(spark.range(1).write.csv(url), fails("NOT_IMPLEMENTED"));
});

test("a file that changes between requests is refused", async () => {
  let content = LARGE;
  const frame = spark.read.csv(await serve((request, response) => sendRange(request, response, content)));
  await frame.columns();
  content = Buffer.from(LARGE).fill("x", 1_000_000, 1_000_001);
  await expectAnswer(frame.count(), fails("FAILED_READ_FILE", "has changed"));
});

test("a write whose source never answers can be aborted", async () => {
  const stop = new AbortController();
  const url = await serve(() => stop.abort("enough"));
  await expect(spark.read.csv(url).write.csv(freePath(), { signal: stop.signal })).rejects.toBe("enough");
});
