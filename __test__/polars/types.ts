// Compiled by `npm run typecheck`, and never run.

import * as pl from "flintframe/polars";
import { spark, staff, typeOf } from "../types/fixtures.js";

const { col } = pl;
const rowOf = <Row>(frame: pl.DataFrame<Row> | pl.LazyFrame<Row>) => typeOf(frame["~row"] as Row);

const pets = pl.DataFrame({ name: ["Rex"], age: [3], owner: ["Ada", null] });
const owners = pl.DataFrame([{ owner: "Ada", age: 36 }]);

rowOf(pets).is<{ name: string; age: number; owner: string | null }>();
rowOf(owners).is<{ owner: string; age: number }>();
rowOf(pl.DataFrame([], { schema: { on: pl.Date, tags: pl.List(pl.String) } })).is<{
  on: string | null;
  tags: (string | null)[] | null;
}>();

rowOf(pets.select("name", col("age").gt(2).alias("adult"))).is<{ name: string; adult: boolean | null }>();
rowOf(pets.select(["name", "age"])).is<{ name: string; age: number }>();
rowOf(pets.withColumns({ age: col("age").cast(pl.String), legs: 4 })).is<{
  name: string;
  owner: string | null;
  age: string | null;
  legs: number;
}>();
rowOf(pets.rename({ name: "pet" }).drop("owner")).is<{ pet: string; age: number }>();
rowOf(pets.filter(col("age").gt(1)).sort("age").head().withRowIndex().select("index")).is<{ index: number }>();
rowOf(pets.join(owners, { on: "owner" })).is<{ name: string; age: number; owner: string | null; age_right: number }>();
rowOf(pets.join(owners, { on: "owner", how: "left", suffix: "2" })).is<{
  name: string;
  age: number;
  owner: string | null;
  age2: number | null;
}>();
rowOf(pets.join(owners, "owner", "semi")).is<{ name: string; age: number; owner: string | null }>();
rowOf(pets.groupBy("owner", { maintainOrder: true }).agg("name", col("age").max(), { n: pl.len() })).is<{
  owner: string | null;
  name: string[];
  age: number | null;
  n: number | null;
}>();

typeOf(pets.getColumn("age").toList()).is<number[]>();
typeOf(pets.select("name").toDicts()).is<{ name: string }[]>();
typeOf(await pets.lazy().select("age").collect()).is<pl.DataFrame<{ age: number }>>();
typeOf((await staff.select("name").toPolars()).toDicts()).is<{ name: string }[]>();
typeOf(await spark.createDataFrame(pets.select("age")).collect()).is<{ age: number }[]>();

// What cannot be known allows any name, and any frame fits where no row type is asked for.
typeOf(pets.select(pl.all().name.suffix("_1")).toDicts()[0].anything).is<unknown>();
typeOf(pl.readCsv("pets.csv").withColumns({ one: 1 }).toDicts()[0].one).is<number>();
export const open: pl.DataFrame = pets;

// @ts-expect-error It was dropped.
pets.drop("age").toDicts()[0].age;
// @ts-expect-error A lazy frame has no rows yet.
pets.lazy().toDicts();
// @ts-expect-error There is no such kind of join.
pets.join(owners, { on: "owner", how: "sideways" });
