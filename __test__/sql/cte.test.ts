import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("WITH", [
  ["with a as (select 1 n), b as (select n + 1 m from a) select * from a, b", "1 2"],
  ["with a(x, y) as (select 1, 2) select a.y from a", "2"],
  ["with emp as (select id from emp where id = 1) select * from emp", "1"],
  ["with a as (select 1) select * from (with a as (select 2) select * from a), a", "2 1"],
  ["with a as (select 1 n) select (select n from a) where 1 in (table a)", "1"],
  ["with a(x, x) as (select 1, 2) select * from a", "1 2"],
  ["with a as (select rand() r) select count(distinct r) from (table a union all table a)", "1"],
  ["with a as (select id from emp) select count(*) from a x join a y on x.id < y.id", "10"],
  ["select (with c as (select d.dept n) select n from c) from dept d", "10 | 20 | 40"],
  ["with a as (with b as (select 1) select * from b) select * from b", fails("TABLE_OR_VIEW_NOT_FOUND")],
  ["with a as (select * from b), b as (select 1) select * from a", fails("TABLE_OR_VIEW_NOT_FOUND")],
  ["with a as (select * from a) select * from a", fails("TABLE_OR_VIEW_NOT_FOUND")],
  ["with a as (select 1), A as (select 2) select 1", fails("DUPLICATED_CTE_NAMES")],
  ["with a(x, y) as (select 1) select * from a", fails("ASSIGNMENT_ARITY_MISMATCH")],
  ["with a() as (select 1) select * from a", fails("PARSE_SYNTAX_ERROR")],
  ["with a as (select nope) select 1", fails("UNRESOLVED_COLUMN")],
]);

testStaff("WITH RECURSIVE", [
  ["with recursive n(i) as (select 1 union all select i + 1 from n where i < 3) select * from n", "1 | 2 | 3"],
  ["with recursive f(a, b) as (values (0, 1) union all select b, a + b from f where b < 8) select max(b) from f", "8"],
  ["with recursive n(i) as (select 1 union all select i + 1 from n) select * from n limit 2", "1 | 2"],
  ["with recursive n(i) as (select 1 union all select i + 1 from n) select * from n limit 1 offset 2", "3"],
  [
    "with recursive n(i) max recursion level 3 as (select 1 union all select i + 1 from n where i < 3) select count(*) from n",
    "3",
  ],
  [
    "with recursive chain(id, path) as (select id, name from emp where id = 1 union all select e.id, path || name from chain c join emp e on e.id = c.id + 2) select path from chain",
    "Ada | AdaCy | AdaCyEd",
  ],
  [
    "with recursive a(i) as (select 1 union all select i + 1 from a where i < 2), b(j) as (select i from a union all select j * 10 from b where j < 10) select * from b",
    "1 | 10 | 2 | 20",
  ],
  [
    "with recursive n(i) as (select 1 union all select i + 1 from n where i < 2) select * from n x join n y using (i)",
    "1 | 2",
  ],
  [
    "with recursive n(i) as (select 1 union all select 2 union all select i + 2 from n where i < 2) select * from n",
    "1 | 2 | 3",
  ],
  [
    "with recursive n(i) as (select 1 union all (select i + 1 from n where i < 2 union all select i + 2 from n where i < 2)) select * from n",
    "1 | 2 | 3",
  ],
  ["with recursive n(i) as (select 1 union all select distinct i + 1 from n where i < 2) select * from n", "1 | 2"],
  [
    "with recursive n(i) as (select 1 union all select id from emp where id - 1 in (select i from n)) select * from n",
    "1 | 2 | 3 | 4 | 5",
  ],
  ["with recursive n(i) as (select 1L union all select 2 from n where i < 2) select * from n", "1 | 2"],
  [
    "with recursive n(i, a) as (select 1, array(1) union all select i + 1, a || array(i) from n where i < 2) select * from n",
    "1 [1] | 2 [1,1]",
  ],
  ["with recursive n(i) as (select 1 union all (select i + 1 from n except select 3)) select * from n", "1 | 2"],
  ["with recursive n(i) as (select 1 union all (select 2 except select i from n)) select * from n limit 4", "1 | 2"],
  [
    "with recursive n(i) as (with s as (select 1 i) select i from s union all select i + 1 from n where i < 2) select * from n",
    "1 | 2",
  ],
  ["with recursive n(i) as (select 1 union all select 2 from n where i < 2) select (select sum(i) from n)", "3"],
  [
    "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n",
    fails("RECURSION_LEVEL_LIMIT_EXCEEDED"),
  ],
  [
    "with recursive n(i) max recursion level 3 as (select 1 union all select i + 1 from n where i < 4) select count(*) from n",
    fails("RECURSION_LEVEL_LIMIT_EXCEEDED"),
  ],
  [
    "with recursive n(i) max recursion level 3 as (select 1 union all select i + 1 from n where i < 5) select count(*) from n",
    fails("RECURSION_LEVEL_LIMIT_EXCEEDED"),
  ],
  [
    "with recursive n(i) as (select 1 union all select i + 1 from n where i < 2 union all select 7) select * from n",
    fails("INVALID_RECURSIVE_CTE"),
  ],
  ["with recursive n(i) as (select i from n union all select 1) select * from n", fails("INVALID_RECURSIVE_CTE")],
  [
    "with recursive n(i) as (select 1 union select i from n) select * from n",
    fails("UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE"),
  ],
  ["with recursive n(i) as (select 1 intersect select i from n) select * from n", fails("INVALID_RECURSIVE_CTE")],
  [
    "with recursive n(i) as (select 1 union all select max(i) from n) select * from n",
    fails("INVALID_RECURSIVE_REFERENCE"),
  ],
  [
    "with recursive n(i) as (select 1 union all select id from emp left join n on i = id) select * from n",
    fails("INVALID_RECURSIVE_REFERENCE"),
  ],
  [
    "with recursive n(i) as (select 1 union all select i + 1L from n where i < 2) select * from n",
    fails("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"),
  ],
  [
    "with recursive n(i) as (select '1' union all select 2 from n where i < 2) select * from n",
    fails("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"),
  ],
  [
    "with recursive n(i) as (select 1 union all select '2' from n where i < 2) select * from n",
    fails("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"),
  ],
  [
    "with recursive n(i) as (select null union all select 2 from n where i is null) select * from n",
    fails("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"),
  ],
  [
    "with recursive n(i) as (select 1.0 union all select i + 1 from n where i < 2) select * from n",
    fails("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"),
  ],
  [
    "with recursive n(i) as (select 1 union all select i + 1 from n where i < 3 order by 1) select * from n",
    fails("INVALID_RECURSIVE_CTE"),
  ],
  [
    "with recursive n(i) as (select 1 union all select i + 1 from n limit 3) select * from n",
    fails("INVALID_RECURSIVE_CTE"),
  ],
  [
    "with recursive n(i) as (select 1 union all (select i + 1 from n where i < 3 order by i limit 1)) select * from n",
    fails("INVALID_RECURSIVE_REFERENCE"),
  ],
  [
    "with recursive n(i) as (select 1 union all select cast(sum(i) over () + 1 as int) from n where i < 3) select * from n",
    fails("INVALID_RECURSIVE_REFERENCE"),
  ],
  ["with n(i) max recursion level 3 as (select 1) select * from n", fails("INVALID_SQL_SYNTAX")],
]);
