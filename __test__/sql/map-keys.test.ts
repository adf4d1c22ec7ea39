import { testQueries } from "../support.js";

const maps = "values (map('a', 1, 'b', 2)), (map('b', 2, 'a', 1)), (map('a', 1)) t(m)";

testQueries([
  [`select count(*) as n from ${maps} group by m order by n`, [[1], [2]]],
  [`select count(*) as n from ${maps} group by array(struct(m)) order by n`, [[1], [2]]],
  [`select count(distinct m), count(distinct array(m), 1) from ${maps}`, [[2, 2]]],
  [`select count(*) as n from ${maps} group by rollup (m) order by n`, [[1], [2], [3]]],
]);
