import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { text as textOf } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { makeVector, Table, TimestampNanosecond, tableToIPC } from "apache-arrow";
import { type ConvertOptions, convert } from "flintframe";
import { describe, expect, test } from "vitest";
import { ACCESS_KEY, Bucket, SECRET_KEY, sendRange, serve } from "../files/servers.js";
import { folderOf } from "../files/support.js";
import { expectAnswer, fails, runScript, spark } from "../support.js";
import { converted } from "./support.js";

const read = (path: string | string[], options = {}) =>
  spark.read.auto(path, options).collect({ long: "bigint", timestamp: "string" });

async function written(sql: string, options: ConvertOptions): Promise<string> {
  const stream = new PassThrough();
  return (await Promise.all([textOf(stream), convert(spark.sql(sql), stream, options)]))[0];
}

describe("output forms", () => {
  const sql = `select * from values (1, ' a,"b"|', 1e7d, array(named_struct('x', 1.50))), (2, '', null, null) t(id, \`the "text"\`, n, list)`;

  test.each<[ConvertOptions["to"], string]>([
    ["csv", 'id,"the ""text""",n,list\n1," a,""b""|",10000000,"[{""x"":1.50}]"\n2,"",,\n'],
    ["tsv", 'id\t"the ""text"""\tn\tlist\n1\t" a,""b""|"\t10000000\t"[{""x"":1.50}]"\n2\t""\t\t\n'],
    [
      "jsonl",
      '{"id":1,"the \\"text\\"":" a,\\"b\\"|","n":10000000,"list":[{"x":1.50}]}\n{"id":2,"the \\"text\\"":"","n":null,"list":null}\n',
    ],
    [
      "md",
      '| id | the "text" | n | list |\n| ---: | --- | ---: | --- |\n| 1 |  a,"b"\\| | 10000000 | \\[{"x":1.50}] |\n| 2 |  |  |  |\n',
    ],
  ])("%s", async (to, text) => {
    expect(await written(sql, { to })).toBe(text);
  });

  test.each([0, 1, 20_000])("json is one array of %i rows", async (count) => {
    const rows = JSON.parse(await written(`select id from range(${count})`, { to: "json" }));
    expect(rows).toEqual(Array.from({ length: count }, (_, id) => ({ id })));
  });

  test("values are written in full", async () => {
    const values =
      "timestamp'2024-01-31 08:00:00.000001' t, 0.0000001 d, x'00ff' b, float(0.1) f, map(date'2024-01-31', 1) m, null n";
    expect(await written(`select ${values}`, { to: "jsonl" })).toBe(
      '{"t":"2024-01-31T08:00:00.000001Z","d":0.0000001,"b":"AP8=","f":0.1,"m":{"2024-01-31":1},"n":null}\n',
    );
    expect(await written("select timestamp'2024-01-31 08:00:00' t", { out: { timeZone: "Asia/Kolkata" } })).toBe(
      "t\n2024-01-31T13:30:00+05:30\n",
    );
  });

  test("a lone null keeps its row", async () => {
    expect((await converted(await written("select * from values (1), (null), (3) t(a)", {}))).rows).toEqual([
      { a: 1 },
      { a: null },
      { a: 3 },
    ]);
  });

  test("a character that the encoding lacks is refused", async () => {
    await expectAnswer(
      converted("a\n北\n", { out: { encoding: "windows-1252" } }),
      fails("MALFORMED_CHARACTER_CODING", "北"),
    );
  });
});

test.each([
  "csv",
  "tsv",
  "json",
  "jsonl",
  "parquet",
  "arrow",
  "arrows",
  "orc",
  "avro",
  "xml",
  "xlsx",
  "csv.gz",
  "jsonl.zst",
  "tsv.bz2",
  "json.xz",
])("a table comes back from %s, under a name that tells nothing", async (extension) => {
  const folder = folderOf({
    "in.csv":
      'id,zip,price,day,at,ok,text\n1,00501,2.5,2024-01-31,2024-01-31 08:00:01,true," é, ""x""\n<&>"\n2,,,,,,\n',
  });
  await convert(join(folder, "in.csv"), join(folder, `out.${extension}`));
  writeFileSync(join(folder, "_unnamed"), readFileSync(join(folder, `out.${extension}`)));
  expect(await read(join(folder, "_unnamed"))).toEqual(await read(join(folder, "in.csv")));
});

test("a Parquet file that is compressed as a whole, and one that is cut short", async () => {
  const folder = folderOf({});
  await convert(Buffer.from("a\n1\n"), join(folder, "a.parquet"));
  const bytes = readFileSync(join(folder, "a.parquet"));
  expect((await converted(gzipSync(bytes))).rows).toEqual([{ a: 1 }]);
  await expectAnswer(converted(bytes.subarray(0, -9), {}, "cut.parquet"), fails("FAILED_READ_FILE", "cut.parquet"));
});

test("nanoseconds are dropped only on request", async () => {
  const file = (nanos: bigint) =>
    tableToIPC(new Table({ at: makeVector({ type: new TimestampNanosecond(), data: BigInt64Array.of(nanos) }) }));
  expect((await converted(file(5000n))).rows).toEqual([{ at: "1970-01-01T00:00:00.000005" }]);
  await expectAnswer(converted(file(5001n)), fails("FAILED_READ_FILE", /`at`.*nanoseconds=truncate/));
  expect((await converted(file(5001n), { in: { nanoseconds: "truncate" } })).count).toBe(1);
});

test("select, where and limit", async () => {
  const found = await converted("a.b,c,d\n1,x,5\n2,y,6\n3,z,7\n", { select: ["c", "a.b"], where: "d > 5", limit: 1 });
  expect([found.count, found.text]).toEqual([1, '{"c":"y","a.b":2}\n']);
  expect((await converted("a\n1\n", { limit: 0 })).count).toBe(0);
});

describe("several files", () => {
  test("are united by name, whatever their formats", async () => {
    const folder = folderOf({
      "1.csv": "id,City\n1,Oslo\n",
      "2.csv": "n;city;id\n2,5;Lima;02\n",
      "3.jsonl": '{"id":3,"tags":["a"]}\n',
      "4.csv": "",
    });
    expect(await read(join(folder, "*"))).toEqual([
      { id: "1", City: "Oslo", n: null, tags: null },
      { id: "02", City: "Lima", n: 2.5, tags: null },
      { id: "3", City: null, n: null, tags: ["a"] },
    ]);
  });

  test("share what settles a date", async () => {
    const folder = folderOf({ "1.csv": "day\n03/04/2021\n", "2.csv": "day\n25/04/2021\n" });
    expect(await read(folder)).toEqual([{ day: "2021-04-03" }, { day: "2021-04-25" }]);
  });

  test("with stored types get a type that holds them all", async () => {
    const folder = folderOf({});
    await convert(spark.sql("select 1 a, 9007199254740993 b, named_struct('x', 1) s"), join(folder, "1.parquet"));
    await convert(spark.sql("select 2.5d a, 0.5d b, named_struct('y', 'z', 'x', 2L) s"), join(folder, "2.parquet"));
    expect(await spark.read.auto(folder).where("a > 0").collect()).toEqual([
      { a: 1, b: "9007199254740993", s: { x: 1, y: null } },
      { a: 2.5, b: "0.5", s: { x: 2, y: "z" } },
    ]);
  });
});

test("partition values are escaped, and come back unchanged", async () => {
  const folder = folderOf({ "in.csv": "v,path,zip,year\nx,../a/b=c,00501,2024\n" });
  const output = join(folder, "parts");
  await convert(join(folder, "in.csv"), output, { partitionBy: ["path", "zip", "year"] });
  expect(readdirSync(output).sort()).toEqual(["_SUCCESS", "path=..%2Fa%2Fb%3Dc"]);
  expect(await read(output)).toEqual([{ v: "x", path: "../a/b=c", zip: "00501", year: 2024 }]);
  expect((await convert(join(folder, "in.csv"), output, { partitionBy: "zip", force: true })).rows).toBe(1);
});

describe("what exists", () => {
  test("is kept without force, and after a failure", async () => {
    const folder = folderOf({ "good.csv": "a,b\n1,2\n", "bad.csv": "a,b\n1,2\n1,2,3\n", "out.tsv": "old" });
    const output = join(folder, "out.tsv");
    await expectAnswer(convert(join(folder, "good.csv"), output), fails("PATH_ALREADY_EXISTS", "force"));
    await expectAnswer(convert(join(folder, "bad.csv"), output, { force: true }), fails("MALFORMED_RECORD_IN_PARSING"));
    expect([readFileSync(output, "utf8"), readdirSync(folder).length]).toEqual(["old", 3]);
    await convert(join(folder, "good.csv"), output, { force: true });
    expect(readFileSync(output, "utf8")).toBe("a\tb\n1\t2\n");
  });

  test("is kept if it is the input, or a folder of other things", async () => {
    const folder = folderOf({ "a.csv": "a;b\n1;2\n" });
    const input = join(folder, "a.csv");
    mkdirSync(join(folder, "papers"));
    writeFileSync(join(folder, "papers", "thesis"), "");
    await expectAnswer(convert(input, input, { force: true }), fails("UNSUPPORTED_OVERWRITE", "a.csv"));
    for (const partitionBy of [undefined, "a"]) {
      await expectAnswer(
        convert(input, join(folder, "papers"), { force: true, to: "csv", partitionBy }),
        fails("PATH_ALREADY_EXISTS", "folder"),
      );
    }
    expect([readFileSync(input, "utf8"), readdirSync(join(folder, "papers"))]).toEqual(["a;b\n1;2\n", ["thesis"]]);
  });
});

test("from a URL to an object store, which keeps its object without force", async () => {
  const bucket = await Bucket.start();
  const url = await serve((request, response) => void sendRange(request, response, gzipSync("a;b\n007;2,5\n")));
  const keys = { endpoint: bucket.endpoint, "access.key": ACCESS_KEY, "secret.key": SECRET_KEY };
  const conf = Object.fromEntries(Object.entries(keys).map(([key, value]) => [`spark.hadoop.fs.s3a.${key}`, value]));
  const { notes } = await convert(`${url}/export?token=hush`, "s3://bucket/out.jsonl", { conf });
  expect([String(bucket.objects.get("out.jsonl")), notes.join().includes("hush")]).toEqual([
    '{"a":"007","b":2.5}\n',
    false,
  ]);
  await expectAnswer(
    convert(Buffer.from("a\n1\n"), "s3://bucket/out.jsonl", { conf }),
    fails("PATH_ALREADY_EXISTS", "force"),
  );
  await expectAnswer(
    convert("s3://bucket/out.jsonl", "s3://bucket/out.jsonl", { conf, force: true }),
    fails("UNSUPPORTED_OVERWRITE"),
  );
});

test("an aborted conversion rejects with the reason, and leaves nothing", async () => {
  const [folder, stop] = [folderOf({}), new AbortController()];
  const work = convert(spark.range(1e12), join(folder, "out.csv"), {
    signal: stop.signal,
    onProgress: () => stop.abort("enough"),
  });
  await expect(work).rejects.toBe("enough");
  expect(readdirSync(folder)).toEqual([]);
});

test("wrong options are refused", async () => {
  await expectAnswer(convert("in.csv", "out"), fails("VALUE_NOT_ALLOWED", "format"));
  await expectAnswer(
    convert("in.csv", "out.csv", { froce: true } as ConvertOptions),
    fails("UNEXPECTED_KEYWORD_ARGUMENT", "froce"),
  );
});

test("its session is never the program's active one", async () => {
  const script = `import { convert } from "flintframe";
    const work = convert(Buffer.from("a\\n1\\n"), ${JSON.stringify(join(folderOf({}), "a.csv"))}, { onProgress() { globalThis.seen ??= [SparkSession.getActiveSession()]; } });
    console.log(JSON.stringify([(await work).rows, seen]));`;
  expect(await runScript(script)).toEqual([1, [null]]);
});
