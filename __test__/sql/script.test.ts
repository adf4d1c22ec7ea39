import { expect, test } from "vitest";
import { freshSession, script } from "../catalog/script.js";
import { fails, rows, testQueries } from "../support.js";

testQueries([
  ["begin end", []],
  ["begin select 1; select 2; declare x int; end", fails("INVALID_VARIABLE_DECLARATION")],
  [
    `begin
       declare x, total int = 0;
       odd: while x < 10 do
         set x = x + 1;
         if x % 2 = 0 then iterate odd; elseif x > 7 then leave odd; end if;
         set total = total + x;
       end while odd;
       select total;
     end`,
    [[16]],
  ],
  ["begin declare x = 5; repeat set x = x + 1; until x > 2 end repeat; select x; end", [[6]]],
  ["begin declare x = 0; l: loop set x = x + 1; if x = 2 then leave l; end if; end loop; select x; end", [[2]]],
  [
    "begin declare s = ''; for r as select id from range(3) do set s = s || r.id || id; end for; select s; end",
    [["001122"]],
  ],
  ["begin case 3 when 2 then select 'two'; when 3 then select 'three'; else select 'more'; end case; end", [["three"]]],
  ["begin a: begin declare x = 1; begin declare x = 2; select x, a.x; end; end a; end", [[2, 1]]],
  ["begin declare c = 'a'; set c = 'b'; select identifier(c) from values (1, 2) t(a, b); end", [[2]]],
  ["begin declare x = 3; execute immediate 'select ? * 2' into x using x; select x; end", [[6]]],
  [
    `begin
       declare x = 0;
       begin
         declare exit handler for sqlexception set x = -2;
         declare exit handler for divide_by_zero set x = -1;
         select 1 / 0;
         set x = 5;
       end;
       select x;
     end`,
    [[-1]],
  ],
  ["begin declare n = 0; declare continue handler for sqlexception set n = n + 1; select nope; select n; end", [[1]]],
  ["begin declare exit handler for cast_invalid_input select 1; select 1 / 0; end", fails("DIVIDE_BY_ZERO")],
  ["begin declare exit handler for sqlexception select nope; select 1 / 0; end", fails("UNRESOLVED_COLUMN")],
  ["begin if 1 then select 1; end if; end", fails("INVALID_BOOLEAN_STATEMENT")],
  ["begin leave nowhere; end", fails("INVALID_LABEL_USAGE.DOES_NOT_EXIST")],
  ["begin a: begin iterate a; end; end", fails("INVALID_LABEL_USAGE.ITERATE_IN_COMPOUND")],
  ["begin a: begin select 1; end b; end", fails("LABELS_MISMATCH")],
  ["begin select 1 end", fails("PARSE_SYNTAX_ERROR")],
]);

test("a script's tables outlast it, and its variables do not", () =>
  script([
    "declare kept = 0",
    "begin declare n = 7; create table t as select n; set kept = n; end",
    ["select kept, * from t", [[7, 7]]],
    ["select n", fails("UNRESOLVED_COLUMN")],
  ]));

test("nothing runs if any statement is malformed", () =>
  script([
    ["begin create table t (a int); selct 1; end", fails("PARSE_SYNTAX_ERROR")],
    ["show tables", []],
  ]));

test("an endless loop can be interrupted", async () => {
  const session = freshSession();
  const endless = rows("begin l: loop iterate l; end loop; end", session);
  setTimeout(() => session.interruptAll(), 20);
  await expect(endless).rejects.toThrow();
  expect(await rows("select 1", session)).toEqual([[1]]);
});
