import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("PIVOT and UNPIVOT", [
  ["select * from (select dept, pay from emp) pivot (sum(pay) for dept in (10, 20 as lab, 40))", "500 200 null"],
  [
    "select * from (select dept, pay, id % 2 as odd from emp) pivot (sum(pay) s, count(*) for dept in (10, null))",
    "0 200 1 100 1 | 1 300 1 null null",
  ],
  [
    "select * from (select dept, pay, name from emp) pivot (max(name) for (dept, pay) in ((10, 300), (20, 200) as low))",
    "Ada Cy",
  ],
  ["select * from (select dept, pay from emp) pivot (sum(pay) + 1, ceil(avg(pay)) for dept in (10))", "501 250"],
  ["select * from (select dept, name from emp) pivot (collect_list(name) for dept in (20, 40))", '["Cy"] []'],
  [
    "select * from (select id, dept, pay from emp where id > 3) unpivot (v for k in (dept, pay as wage))",
    "4 wage 100 | 5 dept 30",
  ],
  [
    "select * from (select id, dept, pay from emp where id = 5) unpivot include nulls (v for k in (dept, pay))",
    "5 dept 30 | 5 pay null",
  ],
  [
    "select * from values (1, 2, 3, 4) t(a, b, c, d) unpivot ((x, y) for k in ((a, b), (c, d) as last))",
    "a_b 1 2 | last 3 4",
  ],
  ["select u.k from values (1, 2) t(a, b) unpivot (v for k in (a, b)) u", "a | b"],
  ["select * from emp pivot (abs(pay) for dept in (10))", fails("PIVOT_AGGREGATE_EXPRESSION_REQUIRED")],
  ["select * from emp pivot (sum(pay) for dept in (id))", fails("NON_LITERAL_PIVOT_VALUES")],
  ["select * from emp pivot (sum(pay) for dept in (array(1)))", fails("PIVOT_VALUE_DATA_TYPE_MISMATCH")],
  ["select * from emp pivot (sum(avg(pay)) for dept in (10))", fails("NESTED_AGGREGATE_FUNCTION")],
  ["select * from emp pivot (sum(pay) for nope in (10))", fails("UNRESOLVED_COLUMN")],
  ["select * from values (1, array(1)) t(a, b) unpivot (v for k in (a, b))", fails("UNPIVOT_VALUE_DATA_TYPE_MISMATCH")],
]);
