import { expect, test } from "vitest";
import { fails } from "../support.js";
import { script } from "./script.js";

test("EXECUTE IMMEDIATE binds values, and fills variables", () =>
  script([
    "declare id = 7L",
    ["execute immediate 'select ? + id, ? from range(1)' using id, array(id)", [[7, [7]]]],
    ["execute immediate 'select :id, :half' using id, 0.5 as half", [[7, "0.5"]]],
    "execute immediate 'select max(id) from range(?)' into id using 4",
    ["select id", [[3]]],
    ["execute immediate 'select * from range(2)' into id", fails("ROW_SUBQUERY_TOO_MANY_ROWS")],
    ["execute immediate 'clear cache' into id", fails("INVALID_STATEMENT_FOR_EXECUTE_INTO")],
    ["execute immediate 1", fails("INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE")],
    "declare again = 'execute immediate again'",
    ["execute immediate again", fails("NESTED_EXECUTE_IMMEDIATE")],
  ]));

test("IDENTIFIER takes any constant string", () =>
  script([
    "declare name = 'T'",
    "create table identifier(lower(name) || '1') as select 5 as t",
    ["select identifier(name) from t1", [[5]]],
    ["select identifier(t) from t1", fails("NOT_A_CONSTANT_STRING.NOT_CONSTANT")],
    ["select identifier(1)", fails("NOT_A_CONSTANT_STRING.WRONG_TYPE")],
  ]));

test("one FROM feeds several inserts", () =>
  script([
    "create table low (n long) stored as parquet",
    "create table high (n long) using parquet clustered by (n) into 4 buckets",
    "from range(5) insert into low select id where id < 1 insert overwrite high select max(id)",
    ["select * from low, high", [[0, 4]]],
  ]));

test("an insert by name also matches the fields of structs by name", () =>
  script([
    "create table t (s array<struct<a: int, b: string>>, n int)",
    "insert into t by name select 1 as n, array(named_struct('b', 'x', 'a', 2)) as s",
    ["table t", [[[{ a: 2, b: "x" }], 1]]],
    ["insert into t by name select array(named_struct('a', 1, 'c', 'x')) as s", fails("FIELD_NOT_FOUND")],
  ]));

test("a database's comment can be changed", () =>
  script([
    "create database d",
    "comment on database d is 'Sales'",
    "alter database d set dbproperties (owner = 'ops')",
    ["alter database e set dbproperties (a = 'b')", fails("SCHEMA_NOT_FOUND")],
    [
      "describe database extended d",
      [
        ["Catalog Name", "spark_catalog"],
        ["Namespace Name", "d"],
        ["Comment", "Sales"],
        ["Location", expect.stringContaining("d.db")],
        ["Properties", "((owner,ops))"],
      ],
    ],
  ]));

test("settings turn off positions and aliases", () =>
  script([
    "set spark.sql.groupByOrdinal = false",
    ["select id from range(1) group by 1", fails("MISSING_AGGREGATION")],
    "set spark.sql.groupByAliases = false",
    ["select id as k from range(1) group by k", fails("UNRESOLVED_COLUMN")],
    "set spark.sql.lateralColumnAlias.enableImplicitResolution = false",
    ["select 1 as a, a + 1", fails("UNRESOLVED_COLUMN")],
  ]));

test("a LIMIT lifts the limit on the rows of a recursion", () => {
  const numbers = "with recursive n(i) as (select 1 union all select i + 1 from n where i < 5)";
  return script([
    "set spark.sql.cteRecursionRowLimit = 3",
    [`${numbers} select i from n where i = 5`, fails("RECURSION_ROW_LIMIT_EXCEEDED")],
    [`${numbers} select i from n where i = 5 limit all`, [[5]]],
    [`${numbers} select i from n where i = 5 limit 1`, [[5]]],
  ]);
});

test("a CHAR inside a struct, an array or a map is padded for comparison", () =>
  script([
    "create table t (s struct<c: char(2)>, a array<char(2)>, m map<int, char(3)>)",
    "insert into t values (struct('x'), array('y'), map(1, 'z'))",
    ["select s.c = 'x', a[0] = 'y', m[1] in ('z'), s.c = 'y' from t", [[true, true, true, false]]],
  ]));

test("an insert does not round an interval", () =>
  script([
    "create table t (span interval hour)",
    ["insert into t values (interval 90 minutes)", fails("INCOMPATIBLE_DATA_FOR_TABLE")],
    "insert into t values (interval 2 days)",
    ["table t", [["P2D"]]],
  ]));
