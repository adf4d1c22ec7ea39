import { expect, test } from "vitest";
import { fails } from "../support.js";
import { freshSession, script } from "./script.js";

test("a SQL view looks its names up at each use", () =>
  script([
    "create temp view base as select 1 as n",
    "create temp view twice (m) as select n * 2 from base",
    "create or replace temp view base as select 5 as n",
    ["select twice.m from twice", [[10]]],
    ["create or replace temp view base as select m as n from twice", fails("RECURSIVE_VIEW")],
    ["create temp view base as select 1", fails("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS")],
    ["create view lasting as select * from base", fails("INVALID_TEMP_OBJ_REFERENCE")],
    ["create temp view short (a) as select 1, 2", fails("CREATE_VIEW_COLUMN_ARITY_MISMATCH")],
    ["insert into base values (1)", fails("EXPECT_TABLE_NOT_VIEW")],
  ]));

test("a view keeps the database, the settings and the tables of its definition", () =>
  script([
    "create table t as select 0 as n",
    "set spark.sql.ansi.enabled = false",
    "create temp view t as select 1 / n as q from t",
    "reset spark.sql.ansi.enabled",
    "create database other",
    "use other",
    ["select q from t", [[null]]],
  ]));

test("a frame keeps the view that it was made from", async () => {
  const session = freshSession();
  await session.range(2).createOrReplaceTempView("v");
  for (let step = 0; step < 3; step++) await session.sql("select id + 1 as id from v").createOrReplaceTempView("v");
  expect(await session.table("v").collect()).toEqual([{ id: 3 }, { id: 4 }]);
});

test("siblings share tables and global views, and nothing else", async () => {
  const first = freshSession();
  await script(
    ["create temp view a as select 1 n", "create global temp view b as select 2 n", "create table c as select 3 n"],
    first,
  );
  await script(
    [
      ["table a", fails("TABLE_OR_VIEW_NOT_FOUND")],
      ["select * from global_temp.b, c", [[2, 3]]],
    ],
    first.newSession(),
  );
});
