import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SparkSession } from "flintframe";
import { expect, test } from "vitest";
import { expectAnswer, fails, rows, temporaryFolder, testSession } from "../support.js";

const LIMIT = "6m";
const small = testSession({ "flintframe.memoryLimit": LIMIT });

const table = (count: number, seed: number) => `(
  select id, nullif(id * ${seed} % 200003, 5) as k, 'a text that does not fit in a view ' || id * ${seed} % 170003 as s
  from range(${count}))`;
const [a, b] = [table(260_000, 7919), table(200_000, 104_729)];
const digest = (sql: string) => `select count(*), bit_xor(xxhash64(*)) from (${sql})`;

const queries = {
  sort: `select max(abs(hash(place, s))), bit_xor(xxhash64(place, id)) from
    (select *, monotonically_increasing_id() as place from (select /*+ coalesce(1) */ * from (select * from ${a} order by s desc, k)))`,
  aggregate: digest(`select s, count(*), min(k), first(id), collect_list(id) from ${a} group by s`),
  "distinct aggregate": digest(`select k, count(distinct s) from ${a} group by k`),
  distinct: digest(`select distinct s from ${a}`),
  window: digest(
    `select id, s, rank() over (partition by k order by s), lag(s) over (partition by k order by id) from ${a}`,
  ),
  "inner join": digest(`select a.id, a.s, b.s from ${a} a join ${b} b on a.k = b.k and a.id <> b.id`),
  "full join": digest(`select a.id, b.id, a.s, b.s from ${a} a full join ${b} b on a.k + 9000 = b.k`),
  "anti join": digest(`select * from ${a} a anti join ${table(150_000, 31)} b on a.s = b.s`),
};

test.each(Object.entries(queries))("%s gives the same rows when it spills", async (_, sql) => {
  expect(await rows(sql, small)).toEqual(await rows(sql));
});

const sessionWithFolder = (folder: string) =>
  SparkSession.builder.config("flintframe.memoryLimit", LIMIT).config("spark.local.dir", folder).create();

test.each(Object.entries(queries))("%s does spill, and names a folder that cannot be used", async (_, sql) => {
  const file = join(temporaryFolder(), "file");
  writeFileSync(file, "");
  await using session = sessionWithFolder(file);
  await expectAnswer(rows(sql, session), fails("SPILL_FAILED", "spark.local.dir"));
});

test("spill files have no name that anyone could open", async () => {
  const folder = temporaryFolder();
  await using session = sessionWithFolder(folder);
  const batches = session.sql(`select * from ${a} order by s`).toLocalIterator()[Symbol.asyncIterator]();
  expect((await batches.next()).done).toBe(false);
  expect(readdirSync(folder)).toEqual([]);
  await batches.return?.();
});

test("what cannot spill names the limit, and the session goes on", async () => {
  await expectAnswer(
    rows(`select size(collect_list(s)) from ${a}`, small),
    fails("UNABLE_TO_ACQUIRE_MEMORY", "flintframe.memoryLimit"),
  );
  expect(await rows("select count(*) from range(10)", small)).toEqual([[10]]);
});
