// `flintframe/polars` beside nodejs-polars: the same expressions, on a table that both hold in memory.
import { load, openPolars } from "./engines.mjs";
import { groupByData } from "./groupby.mjs";

/** The ten group-by questions, windows, a sort in each of 100,000 groups, and 1,000 small eager calls. */
function programs(pl, table, correlation) {
  const { col } = pl;
  const grouped = (keys, ...aggregates) =>
    table
      .lazy()
      .groupBy(keys)
      .agg(...aggregates);
  const selected = (expr) => () => table.lazy().select(col("n"), expr).collect();
  const all = ["id1", "id2", "id3", "id4", "id5", "id6"];
  const hundred = table.head(100);
  return {
    q1: () => grouped("id1", col("v1").sum()).collect(),
    q2: () => grouped(["id1", "id2"], col("v1").sum()).collect(),
    q3: () => grouped("id3", col("v1").sum(), col("v3").mean()).collect(),
    q4: () => grouped("id4", col("v1").mean(), col("v2").mean(), col("v3").mean()).collect(),
    q5: () => grouped("id6", col("v1").sum(), col("v2").sum(), col("v3").sum()).collect(),
    q6: () => grouped(["id4", "id5"], col("v3").median(), col("v3").std().alias("spread")).collect(),
    q7: () => grouped("id3", col("v1").max().sub(col("v2").min())).collect(),
    q8: () =>
      grouped("id6", col("v3").sort({ descending: true }).head(2))
        .explode("v3")
        .collect(),
    q9: () => grouped(["id2", "id4"], correlation("v1", "v2").pow(2)).collect(),
    q10: () => grouped(all, col("v3").sum(), col("v1").count()).collect(),
    share: selected(col("v3").sub(col("v3").mean().over("id4"))),
    running: selected(col("v3").cumSum().over("id6")),
    head: () => grouped("id3", col("v2").sort().head(3)).explode("v2").collect(),
    small() {
      const select = () => hundred.select(col("n"), col("v1").add(col("v2")), col("v3").mul(2));
      for (let round = 1; round < 1000; round++) select();
      return select();
    },
  };
}

const engine = (named) => ({
  run: (name) => named[name](),
  async *rows(name) {
    for (const row of (await named[name]()).rows())
      yield row.map((value) => (typeof value === "bigint" ? Number(value) : value));
  },
});

const names = ["q1", "q2", "q3", "q4", "q5", "q6", "q7", "q8", "q9", "q10", "share", "running", "head", "small"];

export const expressions = {
  ...groupByData,
  queries: Object.fromEntries(names.map((name) => [name, name])),
  engines: {
    flintframe({ x }) {
      const pl = load("flintframe/polars");
      return engine(programs(pl, pl.readParquet(x).rechunk(), pl.corr));
    },
    async polars({ x }) {
      const pl = await openPolars();
      return engine(programs(pl, pl.readParquet(x).rechunk(), pl.pearsonCorr));
    },
  },
};
