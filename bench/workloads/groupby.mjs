// The ten group-by questions of the H2O benchmark, and five window queries on the same table.
import path from "node:path";
import { dataset, quoted, runInDuckDB } from "./data.mjs";
import { sqlEngines } from "./engines.mjs";

/** Keys with 100 and with 100,000 values, as text and as integers. */
const table = (rows) => `select
    printf('id%03d', draw(n, 1, 100)) as id1,
    printf('id%03d', draw(n, 2, 100)) as id2,
    printf('id%010d', draw(n, 3, 100000)) as id3,
    draw(n, 4, 100) as id4, draw(n, 5, 100) as id5, draw(n, 6, 100000) as id6,
    draw(n, 7, 5) as v1, draw(n, 8, 15) as v2, draw(n, 9, 100000000) / 1e6 as v3, n::integer as n
  from range(${rows}) rows(n)`;

export const makeTable = (file, rows) =>
  runInDuckDB(
    "create macro draw(n, salt, most) as (1 + hash(n * 16 + salt) % most)::integer",
    `copy (${table(rows)}) to ${quoted(file)}`,
  );

export const groupByData = dataset("groupby", ["x.parquet"], (folder) =>
  makeTable(path.join(folder, "x.parquet"), 10_000_000),
);

const groupBys = {
  q1: "select id1, sum(v1) from x group by id1",
  q2: "select id1, id2, sum(v1) from x group by id1, id2",
  q3: "select id3, sum(v1), avg(v3) from x group by id3",
  q4: "select id4, avg(v1), avg(v2), avg(v3) from x group by id4",
  q5: "select id6, sum(v1), sum(v2), sum(v3) from x group by id6",
  q6: "select id4, id5, median(v3), stddev(v3) from x group by id4, id5",
  q7: "select id3, max(v1) - min(v2) from x group by id3",
  q8: `select id6, v3 from (select id6, v3, row_number() over (partition by id6 order by v3 desc) as place from x) ranked
    where place <= 2`,
  q9: "select id2, id4, pow(corr(v1, v2), 2) from x group by id2, id4",
  q10: "select id1, id2, id3, id4, id5, id6, sum(v3), count(*) from x group by id1, id2, id3, id4, id5, id6",
};

const inOrder = "partition by id4 order by n";

const windows = {
  rank: "select n, rank() over (partition by id6 order by v3) from x",
  lag: `select n, lag(v3) over (${inOrder}) from x`,
  moving: `select n, avg(v3) over (${inOrder} rows between 6 preceding and current row) from x`,
  running: `select n, sum(v3) over (${inOrder} rows between unbounded preceding and current row) from x`,
  share: "select n, v3 / sum(v3) over (partition by id4) from x",
};

export const groupby = { ...groupByData, queries: groupBys, engines: sqlEngines };
export const window = { ...groupByData, queries: windows, engines: sqlEngines };
