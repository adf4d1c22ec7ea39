import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("joins", [
  ["select id, title from emp e join dept d on e.dept = d.dept", "1 ops | 2 ops | 3 lab"],
  [
    "select id, title from emp e left join dept d on e.dept = d.dept and pay > 200",
    "1 ops | 2 null | 3 null | 4 null | 5 null",
  ],
  ["select id, title from emp e right outer join dept d on e.dept = d.dept", "1 ops | 2 ops | 3 lab | null art"],
  [
    "select id, title from emp e full join dept d on e.dept = d.dept",
    "1 ops | 2 ops | 3 lab | 4 null | 5 null | null art",
  ],
  ["select id from emp e left semi join dept d on e.dept = d.dept", "1 | 2 | 3"],
  ["select id from emp e anti join dept d on e.dept = d.dept", "4 | 5"],
  ["select count(*) from emp cross join dept, dept d", "45"],
  ["select id from emp e, dept d join dept x on e.dept = x.dept where d.dept = 40", "1 | 2 | 3"],
  ["select count(*) from emp join emp on true", "25"],
  ["select j.id from (emp join dept on emp.dept = dept.dept) j where title = 'lab'", "3"],
  ["select id from (emp e join dept d on e.dept = d.dept) where d.title = 'lab'", "3"],
  ["select title from emp e semi join dept d on e.dept = d.dept", fails("UNRESOLVED_COLUMN")],
  ["select id from emp join dept on 1", fails("JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE")],
  ["select id from emp e join dept d on sum(pay) > 1", fails("UNSUPPORTED_EXPR_FOR_OPERATOR")],
]);

testStaff("USING and NATURAL", [
  ["select * from emp join dept using (dept) where id = 3", "20 3 Cy 200 lab"],
  ["select dept, id from emp right join dept using (dept) where title = 'art'", "40 null"],
  ["select dept.*, emp.* from emp left join dept using (dept) where id = 5", "null null 30 5 Ed null"],
  ["select * from emp natural join dept where id = 3", "20 3 Cy 200 lab"],
  ["select * from emp left semi join dept using (dept) where id = 3", "20 3 Cy 200"],
  ["select * from values (1) a(x) natural join values (2) b(y)", "1 2"],
  ["select * from emp join dept using (dept, dept) where id = 3", "20 20 3 Cy 200 lab"],
  ["select d.dept from emp join dept d using (dept) group by d.dept order by d.dept", "10 | 20"],
  ["select title from emp full join dept d using (dept) order by d.dept, id", "null | null | ops | ops | lab | art"],
  [
    "select a.dept, b.dept, c.dept from dept a full join dept b using (dept) full join dept c using (dept) where dept = 10",
    "10 10 10",
  ],
  ["select * from values (1) a(k) full join values (1.5) b(k) using (k)", "1.0 | 1.5"],
  ["select * from values (1, 1) a(k, k) join values (1) b(k) using (k)", "1 1"],
  ["select * from values (1) a(k) natural join values (1) b(K)", "1"],
  ["select id from emp join dept d using (dept) where exists (select 1 where d.dept = 20)", "3"],
  [
    "select dept, emp.dept, dept.dept from emp full join dept using (dept) where id is null or id = 5",
    fails("INVALID_EXTRACT_BASE_FIELD_TYPE"),
  ],
  ["select * from emp join dept using (title)", fails("UNRESOLVED_USING_COLUMN_FOR_JOIN")],
  ["select d.dept from (select * from emp join dept d using (dept))", fails("UNRESOLVED_COLUMN")],
]);

testStaff("lateral joins", [
  ["select id, twice from emp, lateral (select pay * 2 as twice) where id = 1", "1 600"],
  [
    "select title, name from dept d, lateral (select name from emp where dept = d.dept order by pay desc limit 1)",
    "lab Cy | ops Ada",
  ],
  [
    "select title, name from dept d left join lateral (select name from emp where dept = d.dept and pay > 200) on true",
    "art null | lab null | ops Ada",
  ],
  [
    "select title, n from dept d join lateral (select count(*) n from emp where dept = d.dept) on n < 2",
    "art 0 | lab 1",
  ],
  [
    "select title, v from dept d, lateral (select dept as v union all select d.dept + 1) where dept = 10",
    "ops 10 | ops 11",
  ],
  ["select * from dept, lateral (select *) where title = 'art'", "40 art"],
  ["select b from dept, lateral (select dept + 1 a), lateral (select a + 1 b) where dept = 10", "12"],
  [
    "select title, r from dept d, lateral (select rank() over (order by pay) r from emp where dept = d.dept)",
    "lab 1 | ops 1 | ops 2",
  ],
  [
    "select title, n from dept d, lateral (select pay, count(*) n from emp where dept < d.dept group by pay) where dept = 20",
    "lab 1 | lab 1",
  ],
  ["select * from dept, lateral (with c as (select dept + 1 as n) select * from c) where dept = 10", "10 ops 11"],
  [
    "select title, id from dept d join emp e exact nearest 2 by distance abs(e.dept - d.dept) + id where d.dept = 40",
    "art 3 | art 5",
  ],
  [
    "select e.id, title from emp e left join dept d approx nearest by similarity -abs(e.dept - d.dept) where id in (3, 4)",
    "3 lab | 4 null",
  ],
  ["select * from dept d, lateral (select d.*) where title = 'art'", fails("AMBIGUOUS_REFERENCE")],
  [
    "select * from dept, lateral (select * from (select dept + 1 a), lateral (select a + dept))",
    fails("UNRESOLVED_COLUMN"),
  ],
  ["select * from dept, lateral (values (dept))", fails("INVALID_INLINE_TABLE")],
  ["select * from dept, (select title)", fails("UNRESOLVED_COLUMN")],
  ["select * from dept right join lateral (select dept) on true", fails("INVALID_LATERAL_JOIN_TYPE")],
  ["select * from dept, lateral (select sum(dept))", fails("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY")],
  ["select 1 from emp e join dept d exact nearest 0 by distance 1", fails("NEAREST_BY_JOIN")],
]);
