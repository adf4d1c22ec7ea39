import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("set operations", [
  ["select dept from emp union select dept from dept", "10 | 20 | 30 | 40 | null"],
  ["select dept from emp intersect select dept from dept", "10 | 20"],
  ["select dept from emp except select dept from dept", "30 | null"],
  ["select pay from emp intersect all select 200 from dept", "200 | 200"],
  ["select pay from emp except all select 200", "100 | 200 | 300 | null"],
  ["select 1 union all select 2 intersect select 3", "1"],
  ["select 1 minus select 1 union select 2", "2"],
  ["select 1 as a union all select 2.5 as b order by a desc", "2.5 | 1.0"],
  ["select 1 union all select '2'", "1 | 2"],
  ["select map(1, 2) union all select map(1, 2)", "[[1,2]] | [[1,2]]"],
  ["select named_struct('a', 1) union all select named_struct('b', 2)", '{"a":1} | {"a":2}'],
  ["select id, id from emp where id = 1 union select 1, 2", "1 1 | 1 2"],
  ["(select id from emp order by id desc limit 1) union all (select id from emp order by id limit 1)", "1 | 5"],
  ["select 1 union all select 1.5 union all select '3'", "1 | 1.5 | 3"],
  [
    "select null union all select date '2020-01-01' union all select timestamp '2020-01-01 01:00:00'",
    "2020-01-01T00:00:00Z | 2020-01-01T01:00:00Z | null",
  ],
  ["table dept except values (10, 'ops'), (20, 'lab')", "40 art"],
  ["select 1 union select 1, 2", fails("NUM_COLUMNS_MISMATCH")],
  ["select 1 union select array(1)", fails("INCOMPATIBLE_COLUMN_TYPE")],
  ["select map(1, 2) union select map(1, 2)", fails("UNSUPPORTED_FEATURE")],
  ["select distinct map(1, 2)", fails("UNSUPPORTED_FEATURE")],
  ["select named_struct('a', 1) union all select named_struct('b', 2L)", fails("INCOMPATIBLE_COLUMN_TYPE")],
  ["select id from emp union select dept from dept order by pay", fails("UNRESOLVED_COLUMN")],
]);
