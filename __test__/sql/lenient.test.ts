import { testStaff } from "./staff.js";

testStaff("queries that have one meaning, though Spark refuses them", [
  ["select pay * 2 as p, rank() over (order by p desc) from emp where id < 3", "400 2 | 600 1"],
  ["select pay as p, sum(p) from emp where pay = 200 group by pay", "200 400"],
  ["select distinct dept + 1 from emp order by dept + 1", "null | 11 | 21 | 31"],
  ["select id from emp where id < 3 order by row_number() over (order by id desc)", "2 | 1"],
  ["select sum(pay) from emp group by dept having count(*) = 1 order by min(id) desc", "null | 100 | 200"],
  ["select dept from emp group by dept qualify rank() over (order by sum(pay) desc) = 1", "10"],
  [
    "select dept, (select count(*) from dept where dept = e.dept) from emp e where id > 2 group by 1",
    "20 1 | 30 0 | null 0",
  ],
]);
