import { expect, test } from "vitest";
import { fails } from "../support.js";
import { freshSession, script } from "./script.js";

const table = "create temp view t (id, k) as values (1, 'a'), (2, 'b'), (2, 'c')";

test("a function takes arguments by place, by name and by default", () =>
  script([
    "create temp function tag(n int, suffix string default '!') returns string return n || suffix",
    ["select tag(1), tag('2', '?'), tag(suffix => '.', n => 3), tag(sum(4))", [["1!", "2?", "3.", "4!"]]],
    ["select tag()", fails("WRONG_NUM_ARGS")],
    ["select tag(1, n => 2)", fails("DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT")],
    ["select tag(m => 2)", fails("UNRECOGNIZED_PARAMETER_NAME", "`n`")],
    ["select tag(suffix => 'x')", fails("REQUIRED_PARAMETER_NOT_FOUND")],
    ["select * from tag(1)", fails("NOT_A_TABLE_FUNCTION")],
    "create temp function same(x double) return x = x",
    ["select same(rand())", [[true]]],
  ]));

test("a body may be a query, whose columns hide the parameters", () =>
  script([
    table,
    "create temp function times(id int) return select count(*) from t where id = times.id",
    ["select times(1), times(2), times(3)", [[1, 2, 0]]],
    ["select sum(times(id)) from t", [[5]]],
    ["select id from t group by id having times(id) > 1", [[2]]],
  ]));

test("a table function joins laterally", () =>
  script([
    table,
    "create temp function upto(n int) returns table (name string) return select k from t where id <= n",
    ["select upto.name from upto(1)", [["a"]]],
    ["select k || name from t, lateral upto(id - 1) order by 1", [["ba"], ["ca"]]],
    ["select * from upto((select min(id) from t))", [["a"]]],
    ["select upto(1)", fails("NOT_A_SCALAR_FUNCTION")],
  ]));

test("a function keeps the settings of its definition", () =>
  script([
    "set spark.sql.ansi.enabled = false",
    "create function inverse(x int) return 1 / x",
    "reset spark.sql.ansi.enabled",
    ["select inverse(0), default.inverse(2)", [[null, 0.5]]],
  ]));

test("a definition is checked when it is made", () =>
  script([
    table,
    "create function f(a int) return a",
    "create function g(a int) return f(a)",
    ["create function f() return 1", fails("ROUTINE_ALREADY_EXISTS")],
    ["create or replace function f(a int) returns int return g(a)", fails("CYCLIC_FUNCTION_REFERENCE")],
    ["create function h() return select max(id) from t", fails("INVALID_TEMP_OBJ_REFERENCE")],
    ["create function h(a int) return b", fails("UNRESOLVED_COLUMN")],
    ["create function h(a int, a int) return 1", fails("DUPLICATE_ROUTINE_PARAMETER_NAMES")],
    ["create function h(a int default 1, b int) return 1", fails("USER_DEFINED_FUNCTIONS")],
    ["create function h(a int) return sum(a)", fails("USER_DEFINED_FUNCTIONS")],
    ["create function h() returns table (a int) return select 1, 2", fails("USER_DEFINED_FUNCTIONS")],
    ["select g(1)", [[1]]],
  ]));

test("functions are listed, described and dropped", async () => {
  const session = freshSession();
  await script(["create function f(a int) comment 'Itself' return a", "create temp function g() return 1"], session);
  expect(await session.catalog.getFunction("f")).toMatchObject({ namespace: ["default"], description: "Itself" });
  expect(await session.catalog.getFunction("g")).toMatchObject({ namespace: null, isTemporary: true });
  await script(
    [
      ["show user functions", [["g"], ["spark_catalog.default.f"]]],
      ["describe function g", [["Function: g"], ["Type:     SCALAR"], ["Input:    ()"], ["Returns:  INT"]]],
      ["drop function g", fails("ROUTINE_NOT_FOUND")],
      ["drop function abs", fails("FORBIDDEN_OPERATION")],
      "drop temporary function g",
      "drop function f",
      "drop function if exists f",
      ["select f(1)", fails("UNRESOLVED_ROUTINE")],
    ],
    session,
  );
});
