import { fails } from "../support.js";
import { testStaff } from "./staff.js";

testStaff("windows", [
  ["select id, rank() over (partition by dept order by pay desc) from emp where dept < 30", "1 1 | 2 2 | 3 1"],
  [
    "select id, sum(pay) over (order by id rows between 1 preceding and current row) from emp",
    "1 300 | 2 500 | 3 400 | 4 300 | 5 100",
  ],
  [
    "select id, count(*) over (order by pay range between 100 preceding and current row) from emp",
    "1 3 | 2 3 | 3 3 | 4 1 | 5 1",
  ],
  [
    "select id, count(*) over (order by pay desc range between current row and 100 following) from emp",
    "1 3 | 2 3 | 3 3 | 4 1 | 5 1",
  ],
  ["select id, sum(pay) over (order by pay) from emp", "1 800 | 2 500 | 3 500 | 4 100 | 5 null"],
  [
    "select id, lag(pay) over w, lead(pay, 2, 0) over w from emp window w as (order by id)",
    "1 null 200 | 2 300 100 | 3 200 null | 4 200 0 | 5 100 0",
  ],
  [
    "select id, last(dept) ignore nulls over (order by id), nth_value(pay, 2) over (order by id) from emp where id > 2",
    "3 20 null | 4 20 100 | 5 30 100",
  ],
  ["select id, count(*) filter (where pay > 100) over (order by id) from emp where id > 2", "3 1 | 4 1 | 5 1"],
  ["select dept, sum(sum(pay)) over (order by dept) from emp group by dept", "10 600 | 20 800 | 30 800 | null 100"],
  [
    "select count(*) over (order by d range interval 1 day preceding) from values (date '2020-01-01'), (date '2020-01-02') t(d)",
    "1 | 2",
  ],
  [
    "select count(*) over (order by d range interval '1' month preceding) from values (timestamp '2020-01-01'), (timestamp '2020-02-01') t(d)",
    "1 | 2",
  ],
  ["select count(*) over (order by pay range 0.5 preceding) from emp where id < 4", "1 | 2 | 2"],
  ["select count(*) over (rows 1 preceding) from emp where id = 1", "1"],
  ["select count(*) over (range between unbounded preceding and unbounded following) from emp where id = 1", "1"],
  ["select count(*) over (order by id rows between current row and 1 preceding) from emp where id < 3", "0 | 0"],
  ["select count(*) over (order by id rows between 1 following and current row) from emp where id < 3", "0 | 0"],
  ["select count(*) over (order by id range between null preceding and current row) from emp where id < 3", "1 | 2"],
  ["select rank(id) over (order by id) from emp where id = 1", "1"],
  ["select sum(rank() over (order by id)) over () from emp where id < 3", "3 | 3"],
  ["select rank() over (order by rank() over (order by id desc)) from emp where id < 3", "1 | 2"],
  [
    "select percentile_cont(0.5) within group (order by pay) over (partition by dept) from emp where dept = 10",
    "250 | 250",
  ],
  ["select listagg(name) within group (order by id desc) over () from emp where id < 3", "BoAda | BoAda"],
  ["select mode(pay) over (order by id) from emp where id < 3", "300 | 300"],
  ["select count(*) over (order by 1), count(*) over (partition by 1) from emp where id < 3", "2 2 | 2 2"],
  [
    "select count(*) over (order by d range interval 1 hour preceding) from values (date '2020-01-01'), (date '2020-01-02') t(d)",
    fails("DATATYPE_MISMATCH"),
  ],
  [
    "select count(*) over (order by d range 1 preceding) from values (timestamp '2020-01-01') t(d)",
    fails("DATATYPE_MISMATCH"),
  ],
  ["select count(*) over (order by name range 1 preceding) from emp", fails("DATATYPE_MISMATCH")],
  ["select count(*) over (order by id, pay range 1 preceding) from emp", fails("DATATYPE_MISMATCH")],
  ["select count(*) over (range 1 preceding) from emp", fails("DATATYPE_MISMATCH")],
  ["select count(*) over (order by id rows between 1 following and 1 preceding) from emp", fails("DATATYPE_MISMATCH")],
  ["select count(*) over (order by id rows id preceding) from emp", fails("INVALID_SQL_SYNTAX")],
  ["select count(*) over (order by id rows 1.5 preceding) from emp", fails("DATATYPE_MISMATCH")],
  ["select count(*) over (order by id rows unbounded following) from emp", fails("DATATYPE_MISMATCH")],
  ["select rank() over () from emp", fails("WINDOW_FUNCTION_FRAME_NOT_ORDERED")],
  ["select rank() from emp", fails("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE")],
  ["select rank() over (order by id rows 1 preceding) from emp", fails("WINDOW_FUNCTION_AND_FRAME_MISMATCH")],
  ["select lag(id) over (order by id rows 1 preceding) from emp", fails("WINDOW_FUNCTION_AND_FRAME_MISMATCH")],
  ["select abs(id) over () from emp", fails("UNSUPPORTED_EXPR_FOR_WINDOW")],
  ["select count(distinct id) over () from emp", fails("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED")],
  ["select count(*) over w from emp", fails("MISSING_WINDOW_SPECIFICATION")],
  ["select sum(rank() over (order by id)) from emp", fails("WINDOW_FUNCTION_INSIDE_AGGREGATE_FUNCTION")],
  ["select id from emp where rank() over (order by id) = 1", fails("WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE")],
  ["select 1 from emp group by rank() over (order by id)", fails("UNSUPPORTED_EXPR_FOR_OPERATOR")],
  ["select dept, sum(pay) over () from emp group by dept", fails("MISSING_AGGREGATION")],
  ["select count(*) over (partition by map(1, 2)) from emp where id = 1", fails("EXPRESSION_TYPE_IS_NOT_ORDERABLE")],
  ["select median(pay) over (order by id) from emp", fails("INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC")],
  ["select (select count(*) over w) from emp where id = 1 window w as ()", fails("MISSING_WINDOW_SPECIFICATION")],
]);

testStaff("QUALIFY", [
  ["select id from emp qualify row_number() over (partition by dept order by pay desc) = 1", "1 | 3 | 4 | 5"],
  ["select id, rank() over (order by pay desc) as r from emp qualify r = 2", "2 2 | 3 2"],
  ["select dept from emp group by dept having count(*) = 1 qualify rank() over (order by dept desc) = 1", "30"],
  ["select distinct dept from emp qualify count(*) over w > 1 window w as (partition by dept)", "10"],
  ["select distinct dept from emp window w as (partition by dept) qualify count(*) over w > 1", "10"],
  ["select id from emp qualify rank() over (order by id)", "1 | 2 | 3 | 4 | 5"],
  ["select id from emp qualify rank() over (order by id) in (select 2) order by pay limit 1", "2"],
  ["select id from emp qualify id = 1", fails("QUALIFY_REQUIRES_WINDOW_FUNCTION")],
]);

testStaff("time windows", [
  [
    "select window.start, count(*) from values (timestamp '2020-01-01 00:07:00') t(at) group by window(at, '10 minutes', '5 minutes')",
    "2020-01-01T00:00:00Z 1 | 2020-01-01T00:05:00Z 1",
  ],
  [
    "select session_window.end, count(*) from values (timestamp '2020-01-01 00:00:00'), (timestamp '2020-01-01 00:04:00') t(at) group by session_window(at, '5 minutes')",
    "2020-01-01T00:09:00Z 2",
  ],
  [
    "select window_time(window) from (select window(timestamp '2020-01-01 00:07:00', '10 minutes'))",
    "2020-01-01T00:09:59.999999Z",
  ],
  [
    "select window(at, '1 hour') w, count(*) from values (timestamp_ntz '2020-01-01 00:07:00') t(at) group by 1 having w.start is not null order by w.end",
    '{"start":"2020-01-01T00:00:00","end":"2020-01-01T01:00:00"} 1',
  ],
  [
    "select count(*) from values (timestamp '2020-01-01 00:07:00') t(at) where window(at, '1 hour').start = timestamp '2020-01-01'",
    "1",
  ],
  [
    "select window(at, '1 hour'), window(at, '2 hours') from values (timestamp '2020-01-01') t(at)",
    fails("UNSUPPORTED_FEATURE"),
  ],
  ["select window(at, '1 month') from values (timestamp '2020-01-01') t(at)", fails("CANNOT_PARSE_INTERVAL")],
]);
