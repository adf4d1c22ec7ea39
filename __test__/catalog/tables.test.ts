import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectAnswer, fails, temporaryFolder } from "../support.js";
import { freshSession, script } from "./script.js";

test("INSERT fits values to the columns", () =>
  script([
    "create table t (n smallint, code char(3), price decimal(4, 1) default 1 + 1)",
    "insert into t values (1, 'a', 0.25), (2, null, default)",
    "insert into t (code, n) select 'bc', 3",
    "insert into t by name select 4 as N",
    ["select concat_ws('|', n, code, price) from t order by n", [["1|a  |0.3"], ["2|2.0"], ["3|bc |2.0"], ["4|2.0"]]],
    ["select n from t where code = 'bc'", [[3]]],
    ["insert into t (n) values (40000)", fails("CAST_OVERFLOW_IN_TABLE_INSERT")],
    ["insert into t (n) values ('1')", fails("INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST")],
    ["insert into t (code) values ('long')", fails("EXCEED_LIMIT_LENGTH")],
    ["insert into t (cod) values ('a')", fails("UNRESOLVED_COLUMN", "`code`")],
    ["insert into t values (1)", fails("INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS")],
    ["select count(*) from t", [[4]]],
    "insert overwrite t (n) select max(n) + 1 from t",
    ["select n from t", [[5]]],
    "truncate table t",
    ["select n from t", []],
  ]));

test("an overwrite replaces only the partitions that it covers", () =>
  script([
    "create table t (p int, n int) partitioned by (p)",
    "insert into t values (1, 1), (2, 2), (3, null)",
    "insert overwrite t partition (p = '1') values (10)",
    "insert overwrite t partition (p = 2) if not exists values (0)",
    ["show partitions t", [["p=1"], ["p=2"], ["p=__HIVE_DEFAULT_PARTITION__"]]],
    "set spark.sql.sources.partitionOverwriteMode = dynamic",
    "insert overwrite t values (30, null)",
    ["select n from t order by n", [[2], [10], [30]]],
    "alter table t drop partition (p = 2)",
    ["alter table t drop partition (p = 2)", fails("PARTITIONS_NOT_FOUND")],
    ["select n from t order by n", [[10], [30]]],
  ]));

test("tables are created, altered and dropped", () =>
  script([
    "create table t as select 1 as a",
    ["create table T (b int)", fails("TABLE_OR_VIEW_ALREADY_EXISTS")],
    "create table if not exists t (b int)",
    "alter table t add columns (b varchar(2) default 'x' comment 'new')",
    "alter table t rename to u",
    ["table u", [[1, "x"]]],
    [
      "describe u b",
      [
        ["col_name", "b"],
        ["data_type", "varchar(2)"],
        ["comment", "new"],
      ],
    ],
    "create table v like u",
    ["show columns in v", [["a"], ["b"]]],
    ["drop view u", fails("WRONG_COMMAND_FOR_OBJECT_TYPE")],
    "drop table u",
    ["table u", fails("TABLE_OR_VIEW_NOT_FOUND", "default.v")],
    ["create table w (a int, A int)", fails("COLUMN_ALREADY_EXISTS")],
    ["create table w (a int default 'x')", fails("INVALID_DEFAULT_VALUE")],
  ]));

test("a table with a location keeps its rows in files, which outlive it", async () => {
  const [folder, session] = [temporaryFolder(), freshSession()];
  await script([`create table t (n int) using csv location '${folder}'`, "insert into t values (1)"], session);
  writeFileSync(join(folder, "more.csv"), "2\n");
  await script(["refresh table t", ["select sum(n) from t", [[3]]], "drop table t"], session);
  expect(readdirSync(folder)).toContain("more.csv");
});

test("saveAsTable appends by name, and insertInto by place", async () => {
  const session = freshSession();
  await session.sql("select 1 a, 2 b").write.saveAsTable("t");
  await session.sql("select 4 b, 3 a").write.saveAsTable("t", { mode: "append" });
  await session.sql("select 5 b, 6 a").write.insertInto("t");
  await script([["select a from t order by a", [[1], [3], [5]]]], session);
  const overwrite = session.table("t").write.saveAsTable("t", { mode: "overwrite" });
  await expectAnswer(overwrite, fails("UNSUPPORTED_OVERWRITE"));
});

test("a cached frame follows the table that it reads", async () => {
  const session = freshSession();
  await session.sql("create table t as select 1 as n");
  const cached = session.table("t").filter("n > 0").cache();
  expect(await cached.count()).toBe(1);
  await session.sql("insert into t values (2)");
  expect(await cached.count()).toBe(2);
});
