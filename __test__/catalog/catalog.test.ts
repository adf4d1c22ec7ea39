import { expect, test } from "vitest";
import { expectAnswer, fails } from "../support.js";
import { freshSession, script } from "./script.js";

test("databases", async () => {
  const session = freshSession();
  const { catalog } = session;
  await catalog.createDatabase("Shop", false, { "it's": "open" });
  await catalog.setCurrentDatabase("shop");
  await catalog.createTable("stock", null, "json", "n int");
  expect(await catalog.currentDatabase()).toBe("shop");
  expect((await catalog.listDatabases("x|S*p")).map(({ name }) => name)).toEqual(["shop"]);
  await expectAnswer(catalog.createDatabase("shop"), fails("SCHEMA_ALREADY_EXISTS"));
  await expectAnswer(catalog.dropDatabase("shop"), fails("SCHEMA_NOT_EMPTY"));
  await expectAnswer(catalog.dropDatabase("shop cascade"), fails("PARSE_SYNTAX_ERROR"));
  await catalog.dropDatabase("shop", false, true);
  expect(await catalog.databaseExists("shop")).toBe(false);
});

test("tables, views and columns", async () => {
  const session = freshSession();
  const { catalog } = session;
  await script(
    [
      "create table t (day date, code varchar(2) comment 'short') partitioned by (day) comment 'stock' tblproperties (a = 1)",
      "create temp view v as select 1 as n",
    ],
    session,
  );
  expect(await catalog.listTables()).toEqual([
    {
      name: "t",
      catalog: "spark_catalog",
      namespace: ["default"],
      description: "stock",
      tableType: "MANAGED",
      isTemporary: false,
    },
    { name: "v", catalog: null, namespace: [], description: null, tableType: "TEMPORARY", isTemporary: true },
  ]);
  expect(await catalog.listColumns("t", "default")).toMatchObject([
    { name: "code", dataType: "varchar(2)", description: "short", isPartition: false },
    { name: "day", dataType: "date", description: null, isPartition: true },
  ]);
  expect(await catalog.getTableProperties("t")).toEqual({ a: "1" });
  expect([await catalog.dropTempView("V"), await catalog.dropTempView("v")]).toEqual([true, false]);

  const [statement, columns] = [await catalog.getCreateTableString("t"), await catalog.listColumns("t")];
  await catalog.dropTable("t");
  expect(await catalog.tableExists("t")).toBe(false);
  await session.sql(statement);
  expect(await catalog.listColumns("t")).toEqual(columns);
});

test("a view and its frame are cached together", async () => {
  const session = freshSession();
  const frame = session.range(3);
  await frame.createTempView("v");
  await session.catalog.cacheTable("v");
  expect((await frame.storageLevel()).useMemory).toBe(true);
  frame.unpersist();
  expect(await session.catalog.isCached("v")).toBe(false);
});

test("functions", async () => {
  const { catalog } = freshSession();
  expect([await catalog.functionExists("ABS"), await catalog.functionExists("absolute")]).toEqual([true, false]);
  expect((await catalog.listFunctions(null, "?trim|ltr*")).map(({ name }) => name)).toEqual(["ltrim"]);
});
