// Every test has a server of its own and dummy keys, so no credentials are ever looked up anywhere else.

import { buffer } from "node:stream/consumers";
import { SparkSession } from "flintframe";
import { expect, onTestFinished, test } from "vitest";
import { expectAnswer, fails, runScript } from "../support.js";
import { ACCESS_KEY, Bucket, SECRET_KEY, sendRange, serve } from "./servers.js";
import { arrays, countInOrder, fileOf, folderOf, freePath, numberedCsv, typedRows } from "./support.js";

function sessionWith(settings: Record<string, string>): SparkSession {
  let builder = SparkSession.builder.master("local[2]");
  for (const [key, value] of Object.entries(settings)) builder = builder.config(`spark.hadoop.${key}`, value);
  const session = builder.create();
  onTestFinished(() => session.stop());
  return session;
}

async function s3(objects: Record<string, string | Buffer> = {}, settings: Record<string, string> = {}) {
  const bucket = await Bucket.start(objects);
  const keys = { "fs.s3a.access.key": ACCESS_KEY, "fs.s3a.secret.key": SECRET_KEY };
  return { bucket, spark: sessionWith({ "fs.s3a.endpoint": bucket.endpoint, ...keys, ...settings }) };
}

const withoutIds = (keys: string[]) => keys.map((key) => key.replace(/part-[^/]*/, "part"));
const LARGE = "id, repeat('x', 1000) as text";

test("objects, folders, globs and partitions are read as on a disk", async () => {
  const { spark } = await s3({
    "t/": "",
    "t/_SUCCESS": "",
    "t/_temporary/0/a.csv": "0\n",
    "t/k=a%2Fb/1.csv": "1\n",
    "t/k=two words/": "",
    "t/k=two words/2.csv": "2\n",
    "t/k=two words/3.txt": "3\n",
    "table.csv": "4\n",
  });
  const read = (path: string, options = {}) => arrays(spark.read.csv(path, { schema: "n int", ...options }));
  expect(await read("s3://bucket/table.csv")).toEqual([[4]]);
  expect(await read("s3a://bucket/t/")).toEqual([
    [1, "a/b"],
    [2, "two words"],
    [3, "two words"],
  ]);
  expect(await read("s3://bucket/t/*/*.csv")).toEqual([[1], [2]]);
  expect(await read("s3://bucket/t/k={two*,none}", { basePath: "s3://bucket/t", pathGlobFilter: "*.txt" })).toEqual([
    [3, "two words"],
  ]);
  expect(await read("s3://bucket/*.csv")).toEqual([[4]]);
  expect(await spark.sql("select _metadata.file_path as p from csv.`s3://bucket/table.csv`").first()).toEqual({
    p: "s3://bucket/table.csv",
  });
  await expectAnswer(read("s3://bucket/tab"), fails("PATH_NOT_FOUND", "s3://bucket/tab"));
  await expectAnswer(read("s3://bucket/t/*.json"), fails("PATH_NOT_FOUND"));
  await expectAnswer(read("s3://other/t"), fails("PATH_NOT_FOUND"));
});

test("a listing goes on past 1,000 keys", async () => {
  const { bucket, spark } = await s3(
    Object.fromEntries(Array.from({ length: 2100 }, (_, n) => [`many/n=${n}/a.txt`, `${n}`])),
  );
  const frame = spark.read.text("s3://bucket/many");
  expect(await frame.inputFiles()).toHaveLength(2100);
  expect(await arrays(frame.filter("n = 999"))).toEqual([["999", 999]]);
  expect(bucket.requests.filter((request) => request.includes("list-type"))).toHaveLength(3);
});

test("a large object is read in pieces", async () => {
  const { spark } = await s3({ "large.csv": numberedCsv(70_000) });
  expect(await countInOrder(spark.read.csv("s3://bucket/large.csv"))).toBe(70_000);
});

test.each(["parquet", "csv", "json", "arrow", "orc", "avro"])(
  "%s is written in partitions and read back",
  async (format) => {
    const { bucket, spark } = await s3();
    await spark
      .sql("select * from values ('a', 1), ('b', 2) t(s, k)")
      .write.save("s3://bucket/out", { format, partitionBy: "k" });
    expect(withoutIds(bucket.keys())).toEqual(["out/_SUCCESS", "out/k=1/part", "out/k=2/part"]);
    expect(await typedRows(spark.read.load("s3://bucket/out", { format, schema: "s string" }))).toEqual([
      "s string, k int",
      [
        ["a", 1],
        ["b", 2],
      ],
    ]);
  },
);

test("the save modes hold", async () => {
  const { spark } = await s3();
  const save = async (n: number, k: string, options: object) => {
    await spark.sql(`select ${n} as n, '${k}' as k`).write.parquet("s3://bucket/t", { partitionBy: "k", ...options });
    return (await arrays(spark.read.parquet("s3://bucket/t").orderBy("n"))).join(" ");
  };
  expect(await save(1, "a", {})).toBe("1,a");
  await expectAnswer(save(2, "a", {}), fails("PATH_ALREADY_EXISTS", "s3://bucket/t"));
  expect(await save(3, "a", { mode: "ignore" })).toBe("1,a");
  expect(await save(4, "b", { mode: "append" })).toBe("1,a 4,b");
  expect(await save(5, "b", { mode: "overwrite", partitionOverwriteMode: "dynamic" })).toBe("1,a 5,b");
  expect(await save(6, "c", { mode: "overwrite" })).toBe("6,c");
  await expectAnswer(
    spark.range(1).write.mode("overwrite").csv("s3://bucket"),
    fails("TASK_WRITE_FAILED", "whole bucket"),
  );
});

test("a large file goes up in parts", async () => {
  const { bucket, spark } = await s3();
  await spark.sql(`select ${LARGE} from range(20000)`).write.csv("s3://bucket/large.csv", { singleFile: true });
  expect(bucket.requests.filter((request) => request.includes("partNumber"))).toHaveLength(3);
  expect([bucket.keys(), bucket.uploads.size]).toEqual([["large.csv"], 0]);
  expect(await countInOrder(spark.read.csv(bucket.objects.get("large.csv") as Buffer))).toBe(20_000);
});

test.each([
  ["a folder", "out/old.csv", false],
  ["a single file", "out", true],
])("a failed write to %s leaves the old output, and no upload", async (_, key, singleFile) => {
  const { bucket, spark } = await s3({ [key]: "old\n" });
  const failing = spark.sql(`select ${LARGE}, 1 / (49999 - id) from range(0, 50000, 1, 1)`);
  await expectAnswer(failing.write.csv("s3://bucket/out", { mode: "overwrite", singleFile }), fails("DIVIDE_BY_ZERO"));
  expect(bucket.requests.some((request) => request.includes("partNumber"))).toBe(true);
  expect([bucket.keys(), String(bucket.objects.get(key)), bucket.uploads.size]).toEqual([[key], "old\n", 0]);
});

test("a commit that fails halfway is taken back", async () => {
  const { bucket, spark } = await s3({ "out/old.csv": "old\n" });
  bucket.refuse = (request) => (request.startsWith("PUT out/k=1") ? 403 : undefined);
  const write = spark
    .sql("select id, id as k from range(3)")
    .write.csv("s3://bucket/out", { mode: "overwrite", partitionBy: "k" });
  await expectAnswer(write, fails("TASK_WRITE_FAILED", "403"));
  expect(bucket.keys()).toEqual(["out/old.csv"]);
});

test("a 503 is retried, though not for ever", async () => {
  const { bucket, spark } = await s3({ "a.csv": "1\n" }, { "fs.s3a.retry.limit": "1" });
  bucket.refuse = () => (bucket.requests.length % 2 === 1 ? 503 : undefined);
  expect(await arrays(spark.read.schema("n int").csv("s3://bucket/a.csv"))).toEqual([[1]]);
  await spark.range(1).write.csv("s3://bucket/b.csv", { singleFile: true });
  expect(String(bucket.objects.get("b.csv"))).toBe("0\n");
  bucket.refuse = () => 503;
  await expectAnswer(spark.read.csv("s3://bucket/a.csv").count(), fails("FAILED_READ_FILE", "503"));
});

test("a denied key is named, and the credentials are not", async () => {
  const { bucket, spark } = await s3({ "t/open.csv": "1\n", "t/private.csv": "2\n" });
  bucket.refuse = (request) => (/private|PUT/.test(request) ? 403 : undefined);
  const denied = [
    spark.read.csv("s3://bucket/t").collect(),
    spark.read.csv("s3://bucket/t/private.csv").collect(),
    spark.range(1).write.csv("s3://bucket/new"),
  ];
  const messages = await Promise.all(denied.map((work) => work.then(String, (error) => error.message)));
  expect(messages).toEqual([
    expect.stringMatching(/s3:\/\/bucket\/t\/private.csv.*403 Forbidden \(AccessDenied\)/),
    expect.stringMatching(/s3:\/\/bucket\/t\/private.csv.*403/),
    expect.stringMatching(/s3:\/\/bucket\/new.*403/),
  ]);
  expect(messages.join()).not.toContain("dummy");
  await expectAnswer(spark.read.csv("s3a://key:secret@bucket/t").count(), fails("INVALID_LOCATION", /^(?!.*secret@)/));
});

test("an object that changes after it was listed is refused", async () => {
  const { bucket, spark } = await s3({ "a.csv": "1\n" });
  const frame = spark.read.csv("s3://bucket/a.csv");
  expect(await frame.count()).toBe(1);
  bucket.objects.set("a.csv", Buffer.from("2\n"));
  await expectAnswer(frame.collect(), fails("FAILED_READ_FILE.NO_HINT", "has changed"));
  bucket.objects.delete("a.csv");
  await expectAnswer(frame.collect(), fails("FAILED_READ_FILE.FILE_NOT_EXIST"));
});

test("a bucket's own settings come before the general ones", async () => {
  const { bucket, spark } = await s3(
    { "a.csv": "1\n" },
    { "fs.s3a.bucket.bucket.access.key": "dummy-own", "fs.s3a.endpoint.region": "eu-north-1" },
  );
  await spark.read.csv("s3://bucket/a.csv").count();
  expect([...bucket.signatures][0]).toMatch(/Credential=dummy-own\/\d+\/eu-north-1\//);
});

const COUNT = (url: string) => `console.log(await SparkSession.builder.create().read.csv("${url}").count())`;

test("credentials come from the environment, or else from a profile", async () => {
  const bucket = await Bucket.start({ "a.csv": "1\n2\n" });
  const env = {
    AWS_ENDPOINT_URL: bucket.endpoint,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_PROFILE: "work",
    AWS_CONFIG_FILE: fileOf("[profile work]\nregion = ap-south-1\n"),
    AWS_SHARED_CREDENTIALS_FILE: fileOf(
      "[default]\naws_access_key_id = dummy-default\n[work]\naws_access_key_id = dummy-work\naws_secret_access_key = dummy\n",
    ),
    AWS_REGION: "",
    AWS_DEFAULT_REGION: "",
    AWS_WEB_IDENTITY_TOKEN_FILE: "",
    AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: "",
    AWS_CONTAINER_CREDENTIALS_FULL_URI: "",
  };
  for (const [id, secret, used] of [
    [ACCESS_KEY, SECRET_KEY, ACCESS_KEY],
    ["", "", "dummy-work"],
  ]) {
    bucket.signatures.clear();
    expect(
      await runScript(COUNT("s3://bucket/a.csv"), {
        env: { ...env, AWS_ACCESS_KEY_ID: id, AWS_SECRET_ACCESS_KEY: secret },
      }),
    ).toBe(2);
    expect([...bucket.signatures][0]).toMatch(new RegExp(`Credential=${used}/\\d+/ap-south-1/`));
  }
});

test("plain HTTP needs no CA certificates", async () => {
  const bucket = await Bucket.start({ "a.csv": "1\n" });
  const keys = { AWS_ACCESS_KEY_ID: ACCESS_KEY, AWS_SECRET_ACCESS_KEY: SECRET_KEY };
  const env = { ...keys, AWS_ENDPOINT_URL_S3: bucket.endpoint, SSL_CERT_FILE: freePath(), SSL_CERT_DIR: folderOf({}) };
  for (const url of ["s3://bucket/a.csv", `${bucket.endpoint}/bucket/a.csv`])
    expect(await runScript(COUNT(url), { env })).toBe(1);
});

test("Google Cloud Storage is written and read", async () => {
  const bucket = await Bucket.start();
  const account = { private_key: "dummy", private_key_id: "dummy", client_email: "dummy", disable_oauth: true };
  const spark = sessionWith({
    "fs.gs.storage.root.url": bucket.endpoint,
    "fs.gs.auth.service.account.json.keyfile": fileOf(JSON.stringify(account)),
  });
  await spark.range(5).write.parquet("gs://bucket/t");
  await spark.range(3).write.parquet("gs://bucket/t", { mode: "overwrite" });
  expect(await countInOrder(spark.read.parquet("gs://bucket/t"))).toBe(3);
});

test("Azure is written and read, with a connection string", async () => {
  const blobs = new Map<string, Buffer>();
  const endpoint = await serve(async (request, response) => {
    const [url, body] = [request.url ?? "", await buffer(request)];
    if (!request.headers.authorization?.startsWith("SharedKey account:")) response.writeHead(403).end();
    else if (url.includes("comp=list")) response.end("<EnumerationResults><Blobs></Blobs></EnumerationResults>");
    else if (request.method === "PUT") blobs.set(url, body) && response.writeHead(201, { ETag: '"tag"' }).end();
    else if (blobs.has(url)) sendRange(request, response, blobs.get(url) as Buffer);
    else response.writeHead(404).end();
  });
  const url = "abfss://box@account.dfs.core.windows.net/a.csv";
  const env = {
    AZURE_STORAGE_CONNECTION_STRING: `AccountName=account;AccountKey=${btoa(SECRET_KEY)};BlobEndpoint=${endpoint}`,
  };
  const write = `await SparkSession.builder.create().range(4).write.csv("${url}", { singleFile: true });`;
  expect(await runScript(write + COUNT(url), { env })).toBe(4);
  expect([...blobs.keys()]).toEqual(["/box/a.csv"]);
});
