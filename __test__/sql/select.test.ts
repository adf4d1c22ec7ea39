import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("select lists", [
  ["select pay + 1 as a, a * 2 as b, b - a from emp where id = 1", "301 602 301"],
  ["select 1 as id, id + 1 as next from emp where id = 3", "1 4"],
  ["select named_struct('x', id) as s, s.x + 1 from emp where id = 2", '{"x":2} 3'],
  ["select dept as d, sum(pay) as total, total + d from emp where dept = 10 group by dept", "10 500 510"],
  ["select (select max(pay) from emp) as top, top - 1", "300 299"],
  ["select * except (name, pay) from emp where id = 1", "1 10"],
  ["select e.* except (id), d.title from emp e join dept d on e.dept = d.dept where id = 3", "Cy 20 200 lab"],
  ["select * except (s.a) from values (named_struct('a', 1, 'b', 2)) t(s)", '{"b":2}'],
  ["select * except (id, name, dept, pay) from emp where id = 1", ""],
  ["select s.* from values (named_struct('a', 1, 'b', 2)) t(s)", "1 2"],
  [
    "select struct(*), array(id, pay), concat(*) from emp where id = 1",
    '{"id":1,"name":"Ada","dept":10,"pay":300} [1,300] 1Ada10300',
  ],
  ["select 1 from emp where (1, 'Ada', 10, 300) in (select * from emp) and id = 1", "1"],
  ["select 1 from values (1, 2) t(a, b) where 1 in (*)", "1"],
  ["select *", ""],
  ["select count(*, 1) from emp", "3"],
  ["select count(distinct *) from emp", "3"],
  ["select 1 as a, 2 as a, a", fails("AMBIGUOUS_LATERAL_COLUMN_ALIAS")],
  ["select b + 1 as a, 1 as b", fails("UNRESOLVED_COLUMN")],
  ["select 1 as a, (select a + 1)", fails("UNRESOLVED_COLUMN")],
  ["select * except (nope) from emp", fails("UNRESOLVED_COLUMN")],
  ["select * except (id, id) from emp", fails("EXCEPT_OVERLAPPING_COLUMNS")],
  ["select nope.* from emp", fails("CANNOT_RESOLVE_STAR_EXPAND")],
  ["select id.* from emp", fails("CANNOT_RESOLVE_STAR_EXPAND")],
  ["select * + 1 from emp", fails("INVALID_USAGE_OF_STAR_OR_REGEX")],
  ["select count(emp.*) from emp", fails("INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT")],
  ["select count() from emp", fails("WRONG_NUM_ARGS")],
]);

testStaff("names", [
  ["select EMP.NAME from emp where ID = 1", "Ada"],
  ["select a from (select id, pay from emp where id = 1) t(a, b)", "1"],
  ["select a.x, m.k, m['k'] from values (array(named_struct('x', 1)), map('k', 2)) t(a, m)", "[1] 2 2"],
  ["select t.t from values (named_struct('t', 1)) t(t)", '{"t":1}'],
  ["select `a.b`, `c``d` from values (1, 2) t(`a.b`, `c``d`)", "1 2"],
  ["select current_user from values (1) t(current_user)", "1"],
  [
    "select cast(id as string), -id, id + 1, (id), id is null, id in (1, 2), id between 1 and 2, name like 'A%', name || 'x' from emp where id = 1",
    "1 -1 2 1 false true true true Adax",
  ],
  [
    "select case when id = 1 then 'a' else 'b' end, case id when 1 then 2 end, not (id = 1), id <> 2, id <=> 1, id is distinct from 1, true is true from emp where id = 1",
    "a 2 false true true false true",
  ],
  [
    "select name like any ('A%', 'B%'), name not like all ('A%', 'B%'), name ilike 'a%', name rlike 'a', name not between 'a' and 'b' from emp where id = 1",
    "true false true true true",
  ],
  ["select dept from emp join dept on emp.dept = dept.dept", fails("AMBIGUOUS_REFERENCE")],
  ["select nam from emp", fails("UNRESOLVED_COLUMN")],
  ["select x.id from (select id from emp) y", fails("UNRESOLVED_COLUMN")],
  ["select emp.id from emp e", fails("UNRESOLVED_COLUMN")],
  ["select * from emp t(a, b)", fails("ASSIGNMENT_ARITY_MISMATCH")],
  ["select name.first from emp", fails("INVALID_EXTRACT_BASE_FIELD_TYPE")],
  ["select s.c from values (named_struct('a', 1)) t(s)", fails("FIELD_NOT_FOUND")],
  ["select s.a from values (named_struct('a', 1, 'A', 2)) t(s)", fails("AMBIGUOUS_REFERENCE_TO_FIELDS")],
]);

testStaff("VALUES", [
  ["select * from values (1, 'a'), (2.5, null)", "1.0 a | 2.5 null"],
  ["values 1, 2", "1 | 2"],
  ["select * from values (1 as a, 2 as b)", "1 2"],
  ["select * from values (array(1)), (array(2.5)) t(a)", '["1.0"] | ["2.5"]'],
  ["select count(distinct ct) from values (current_timestamp()), (current_timestamp()) t(ct)", "1"],
  ["select * from values (1), ('a')", fails("INVALID_INLINE_TABLE")],
  ["select * from values (1, 2), (3)", fails("INVALID_INLINE_TABLE")],
  ["select * from values (rand())", fails("INVALID_INLINE_TABLE")],
  ["select * from values (count(1))", fails("INVALID_INLINE_TABLE")],
  ["select * from values (nope)", fails("UNRESOLVED_COLUMN")],
]);
