// The example's zip under Lambda's own runtime client, with a runtime API and a bucket on loopback.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { ACCESS_KEY, Bucket, SECRET_KEY, serve } from "../files/servers.js";
import { repository, run, temporaryFolder } from "../support.js";
import { runAsUser, tool } from "./support.js";

async function startFunction(folder: string, handler: string, bucket: Bucket) {
  const api = new EventEmitter();
  let waiting = once(api, "next") as Promise<[ServerResponse]>;
  const url = await serve(async (request, response) => {
    if (request.url?.endsWith("/next")) return api.emit("next", response);
    const body = await json(request);
    response.writeHead(202, { "content-length": 0 }).end();
    if (request.url?.endsWith("/response")) api.emit("answer", body);
    else api.emit("error", new Error(JSON.stringify(body)));
  });
  const env = {
    AWS_LAMBDA_RUNTIME_API: new URL(url).host,
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "512",
    AWS_LAMBDA_FUNCTION_NAME: handler,
    AWS_LAMBDA_FUNCTION_VERSION: "1",
    AWS_LAMBDA_LOG_GROUP_NAME: "group",
    AWS_LAMBDA_LOG_STREAM_NAME: "stream",
    LAMBDA_TASK_ROOT: folder,
    _HANDLER: handler,
    AWS_ENDPOINT_URL: bucket.endpoint,
    AWS_REGION: "us-east-1",
    AWS_ACCESS_KEY_ID: ACCESS_KEY,
    AWS_SECRET_ACCESS_KEY: SECRET_KEY,
    AWS_EC2_METADATA_DISABLED: "true",
    OUTPUT_BUCKET: "bucket",
  };
  const client = spawn(tool("node22/bin/node"), [tool("aws-lambda-ric/index.mjs")], {
    cwd: folder,
    env,
    stdio: "inherit",
  });
  client.on("exit", (code) => code !== null && api.emit("error", new Error(`The runtime client ended with ${code}`)));
  onTestFinished(() => void client.kill("SIGKILL"));
  return {
    async invoke(event: unknown) {
      const [response] = await waiting;
      waiting = once(api, "next") as typeof waiting;
      const body = Buffer.from(JSON.stringify(event));
      response.writeHead(200, {
        "content-type": "application/json",
        "content-length": body.length,
        "lambda-runtime-aws-request-id": "request",
        "lambda-runtime-invoked-function-arn": "function",
        "lambda-runtime-deadline-ms": Date.now() + 60_000,
      });
      response.end(body);
      return (await once(api, "answer"))[0];
    },
    /** Lambda stops every thread between two calls. */
    async freeze() {
      await waiting;
      client.kill("SIGSTOP");
      await setTimeout(300);
      client.kill("SIGCONT");
    },
  };
}

test("the zip converts an upload, and answers a query over it", async () => {
  const folder = temporaryFolder();
  await runAsUser(folder, "node", join(repository, "examples/lambda/zip.mjs"), "--out", "function.zip", "flintframe");
  await run("unzip", ["-q", "function.zip"], { cwd: folder });
  const bucket = await Bucket.start({
    "sales [1].csv": "city,product,amount\nOslo,tea,12\nLima,tea,25\nOslo,tea,6\n",
    "sales 1.csv": "city,product,amount\nOslo,coffee,30\n",
  });
  const upload = (key: string) => ({ Records: [{ s3: { bucket: { name: "bucket" }, object: { key } } }] });
  const [converter, query] = [
    await startFunction(folder, "convert.handler", bucket),
    await startFunction(folder, "query.handler", bucket),
  ];
  const ask = async (city: string) => JSON.parse((await query.invoke({ queryStringParameters: { city } })).body);

  expect(await converter.invoke(upload("sales+%5B1%5D.csv"))).toEqual([
    { output: "s3://bucket/tables/sales [1].parquet", rows: 3 },
  ]);
  expect(await ask("Oslo")).toEqual([{ product: "tea", total: 18 }]);
  await Promise.all([converter.freeze(), query.freeze()]);
  await converter.invoke(upload("sales+1.csv"));
  expect(await ask("Oslo")).toEqual([
    { product: "coffee", total: 30 },
    { product: "tea", total: 18 },
  ]);
  expect(await ask("Oslo' or '1' = '1")).toEqual([]);
});
