// node bench/lambda.mjs: the time and peak memory of examples/lambda/convert.ts on a 1 GB CSV, against a bucket on loopback.
import { execFile } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { promisify } from "node:util";
import { dataset, quoted, runInDuckDB } from "./workloads/data.mjs";
import { load } from "./workloads/engines.mjs";
import { tpchData } from "./workloads/tpch.mjs";

const root = path.join(import.meta.dirname, "..");
const { files, prepare } = dataset("lambda", ["upload.csv"], async (folder) => {
  await tpchData.prepare();
  const items = `from ${quoted(tpchData.files.lineitem)}`;
  await runInDuckDB(`copy (${items} union all (${items} limit 2200000)) to ${quoted(path.join(folder, "upload.csv"))}`);
});
await prepare();
const { size, mtime } = fs.statSync(files.upload);

/** Serves the one file, and takes uploads in parts, of which it keeps nothing. */
async function bucket(request, response) {
  const { pathname, searchParams: query } = new URL(request.url, "http://bucket");
  const xml = (name, inner) => response.writeHead(200, { ETag: '"tag"' }).end(`<${name}>${inner}</${name}>`);
  await once(request.resume(), "end");
  if (query.has("list-type")) return xml("ListBucketResult", "");
  if (query.has("uploads")) return xml("InitiateMultipartUploadResult", "<UploadId>1</UploadId>");
  if (query.has("uploadId")) return xml("CompleteMultipartUploadResult", '<ETag>"tag"</ETag>');
  if (!pathname.endsWith(".csv")) return response.writeHead(404).end();
  const [start, last] = request.headers.range?.match(/\d+/g).map(Number) ?? [0];
  const end = Math.min(last ?? size, size - 1);
  const headers = { ETag: '"tag"', "Last-Modified": mtime.toUTCString(), "Content-Length": end - start + 1 };
  if (request.headers.range) response.writeHead(206, { ...headers, "Content-Range": `bytes ${start}-${end}/${size}` });
  else response.writeHead(200, headers);
  return request.method === "HEAD" ? response.end() : fs.createReadStream(files.upload, { start, end }).pipe(response);
}

const server = createServer(bucket).listen(0, "127.0.0.1");
await once(server, "listening");
const handler = load("esbuild").transformSync(fs.readFileSync(path.join(root, "examples/lambda/convert.ts"), "utf8"), {
  loader: "ts",
});
const program = `${handler.code}
  const [{ rows }] = await handler({ Records: [{ s3: { bucket: { name: "in" }, object: { key: "upload.csv" } } }] });
  console.log(rows, "rows in", process.uptime().toFixed(1), "s, with a peak RSS of", Math.round(process.resourceUsage().maxRSS / 1024), "MB");`;
const env = {
  AWS_ENDPOINT_URL: `http://127.0.0.1:${server.address().port}`,
  AWS_REGION: "us-east-1",
  AWS_ACCESS_KEY_ID: "dummy",
  AWS_SECRET_ACCESS_KEY: "dummy",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "512",
  OUTPUT_BUCKET: "out",
};
const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program], {
  cwd: root,
  env,
});
console.log(`${(size / 1e9).toFixed(2)} GB: ${stdout.trim().split("\n").at(-1)}`);
server.closeAllConnections();
server.close();
