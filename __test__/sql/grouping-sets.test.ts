import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("grouping sets", [
  ["select dept, sum(pay) from emp where dept < 30 group by rollup (dept)", "10 500 | 20 200 | null 700"],
  [
    "select dept, pay, count(*) from emp where dept = 10 group by dept, pay with cube",
    "10 200 1 | 10 300 1 | 10 null 2 | null 200 1 | null 300 1 | null null 2",
  ],
  [
    "select dept, pay, grouping(dept), grouping_id(), grouping__id from emp where id = 1 group by cube (dept, pay)",
    "10 300 0 0 0 | 10 null 0 1 1 | null 300 1 2 2 | null null 1 3 3",
  ],
  [
    "select dept, pay, count(*) from emp where id = 1 group by grouping sets ((dept), (pay), (), ())",
    "10 null 1 | null 300 1 | null null 1 | null null 1",
  ],
  ["select dept, pay, name from emp where id = 1 group by dept, rollup ((pay, name))", "10 300 Ada | 10 null null"],
  [
    "select dept, pay from emp where id = 1 group by grouping sets (rollup (dept), grouping sets (pay))",
    "10 null | null 300 | null null",
  ],
  ["select dept, pay from emp where id = 1 group by dept, pay grouping sets (dept)", "10 null"],
  ["select dept, pay from emp where id = 1 group by dept grouping sets (pay)", "null 300"],
  ["select dept, sum(dept) from emp where dept = 10 group by rollup (1)", "10 20 | null 20"],
  ["select dept + 1 as d, count(*) from emp where id = 1 group by cube (d)", "11 1 | null 1"],
  ["select dept, count(*) from emp group by rollup (dept) having grouping(dept) = 1", "null 5"],
  [
    "select dept, count(*) from emp group by rollup (dept) order by grouping(dept) desc, dept",
    "null 5 | null 1 | 10 2 | 20 1 | 30 1",
  ],
  [
    "select dept, rank() over (partition by grouping(dept) order by sum(pay)) from emp where dept < 30 group by rollup (dept)",
    "10 2 | 20 1 | null 1",
  ],
  ["select count(*) from emp where false group by rollup (dept)", ""],
  ["select count(*) from emp where false group by grouping sets (())", "0"],
  ["select count(*) from emp where false group by grouping sets ((), ())", ""],
  [
    "select dept, dept, grouping_id() from emp where id = 1 group by rollup (dept, dept)",
    "10 10 0 | 10 10 0 | null null 1",
  ],
  [
    "select coalesce(dept, 0), dept is null, nvl(dept, pay), concat(dept, 'x') from emp where id = 1 group by rollup (dept, pay)",
    "0 true null null | 10 false 10 10x | 10 false 10 10x",
  ],
  ["select count(*) from emp group by ()", fails("PARSE_SYNTAX_ERROR")],
  ["select grouping(dept) from emp group by dept", fails("UNSUPPORTED_GROUPING_EXPRESSION")],
  ["select grouping(pay) from emp group by rollup (dept)", fails("GROUPING_COLUMN_MISMATCH")],
  ["select grouping_id(pay, dept) from emp group by cube (dept, pay)", fails("GROUPING_ID_COLUMN_MISMATCH")],
  ["select dept from emp group by dept order by grouping(dept)", fails("UNSUPPORTED_GROUPING_EXPRESSION")],
  ["select dept from emp group by dept having grouping__id = 0", fails("UNSUPPORTED_GROUPING_EXPRESSION")],
  ["select dept from emp where grouping(dept) = 0 group by rollup (dept)", fails("UNSUPPORTED_GROUPING_EXPRESSION")],
]);
