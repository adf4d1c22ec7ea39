import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("scalar subqueries", [
  ["select id from emp where pay = (select max(pay) from emp)", "1"],
  ["select title, (select count(*) from emp e where e.dept = d.dept) from dept d", "art 0 | lab 1 | ops 2"],
  [
    "select title, (select count(*) from emp e where e.dept = d.dept group by e.dept) from dept d",
    "art null | lab 1 | ops 2",
  ],
  [
    "select title, (select count(*) + 1 from emp e where e.dept = d.dept having count(*) < 2) from dept d",
    "art 1 | lab 2 | ops null",
  ],
  ["select title, (select max(pay) from emp e where e.dept > d.dept) from dept d", "art null | lab null | ops 200"],
  [
    "select title, (select name from emp e where e.dept = d.dept order by pay limit 1) from dept d",
    "art null | lab Cy | ops Bo",
  ],
  [
    "select title, (select sum(n) from (select pay n from emp e where e.dept = d.dept union all select d.dept)) from dept d",
    "art 40 | lab 220 | ops 510",
  ],
  ["select (select id from emp where false)", "null"],
  ["select sum((select count(*) from emp e where e.dept = d.dept)) from dept d", "3"],
  ["select (select count(*) from emp e where e.dept = d.dept group by pay) from dept d where dept = 20", "1"],
  ["select (select s.a + 1) from values (named_struct('a', 1)) t(s)", "2"],
  ["select id, sum(pay) over (partition by (select 1)) from emp where id = 1", "1 300"],
  [
    "select case when dept = 20 then (select name from emp e where e.dept = d.dept) end from dept d where dept > 10",
    "Cy | null",
  ],
  ["select (select name from emp e where e.dept = d.dept) from dept d", fails("SCALAR_SUBQUERY_TOO_MANY_ROWS")],
  ["select (select id from emp)", fails("SCALAR_SUBQUERY_TOO_MANY_ROWS")],
  ["select (select 1, 2)", fails("INVALID_SUBQUERY_EXPRESSION")],
  ["select (select (select dept + 1)) from dept", fails("UNRESOLVED_COLUMN")],
  [
    "select (select count(*) from emp e where exists (select 1 from emp x where x.id = e.id and x.dept = d.dept)) from dept d",
    fails("UNRESOLVED_COLUMN"),
  ],
  ["select (select sum(e.pay + d.dept) from emp e) from dept d", fails("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY")],
  ["select transform(array(1), x -> (select 1))", fails("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY")],
]);

testStaff("EXISTS and IN", [
  ["select title from dept d where exists (select 1 from emp e where e.dept = d.dept)", "lab | ops"],
  ["select title from dept d where not exists (select 1 from emp e where e.dept = d.dept) or dept = 10", "art | ops"],
  [
    "select title, exists (select count(*) from emp e where e.dept = d.dept) from dept d",
    "art true | lab true | ops true",
  ],
  ["select title from dept d where exists (select 1 from emp e where e.dept = d.dept limit 1 offset 1)", "ops"],
  ["select title from dept d where exists (select id from emp e where e.dept = d.dept except select 3)", "ops"],
  ["select title from dept where dept not in (select dept from emp)", ""],
  ["select title from dept where dept not in (select dept from emp where dept is not null)", "art"],
  [
    "select id, dept in (select dept from dept), dept not in (select dept from dept where false) from emp where id > 2",
    "3 true true | 4 false true | 5 false true",
  ],
  ["select id from emp where (dept, pay) in (select dept, max(pay) from emp group by dept)", "1 | 3"],
  ["select id from emp where (dept, pay) not in (select 10, cast(null as int))", "3 | 5"],
  ["select (1, 2) in (select 1, cast(null as int)), (1, 2) in (select 2, cast(null as int))", "false false"],
  ["select id from emp e where pay in (select max(pay) from emp where dept = e.dept)", "1 | 3"],
  ["select title from dept d where 0 in (select count(*) from emp where dept = d.dept)", "art"],
  ["select 1 where '1' in (select 1)", "1"],
  ["select 1 from values (named_struct('a', 1, 'b', 2)) t(s) where s in (select named_struct('x', 1, 'y', 2))", "1"],
  ["select 1 where 1 in ((select 1), 2)", "1"],
  ["select (1, 2) in ((1, 2), (3, 4)), (1, 2) = (1, 2), (1, 2) < (1, 3)", "true true true"],
  [
    "select id, title from emp e left join dept d on e.dept = d.dept and exists (select 1 from emp x where x.dept = d.dept and x.id = 3) where id < 4",
    "1 null | 2 null | 3 lab",
  ],
  ["select count(*) from emp group by dept in (select dept from dept)", "2 | 3"],
  [
    "select title from dept d where exists (select 1 from emp e full join dept x on e.dept = x.dept and x.dept = d.dept where id = 3 and x.dept is not null)",
    "lab",
  ],
  ["select 1 where (1, 2) in (select 1)", fails("DATATYPE_MISMATCH")],
  ["select 1 where 1 in (select 1, 2)", fails("DATATYPE_MISMATCH")],
  ["select 1 where array(1) in (select 1)", fails("DATATYPE_MISMATCH")],
  ["select 1 where named_struct('a', 1, 'b', 2) in (select 1, 2)", fails("DATATYPE_MISMATCH")],
  ["select 1 where 1 in ((select id from emp))", fails("SCALAR_SUBQUERY_TOO_MANY_ROWS")],
  [
    "select id, title from emp e left join dept d on e.pay = (select max(pay) from emp x where x.dept = d.dept and x.id = e.id)",
    fails("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"),
  ],
]);
