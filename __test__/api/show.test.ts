import { describe, expect, test } from "vitest";
import { fails, printed, spark } from "../support.js";
import { pets, testCalls, untyped } from "./support.js";

const lines = (...texts: string[]) => `${texts.join("\n")}\n`;

const awkward = spark.createDataFrame([["東京", "a\tb", "abcdefghijklmnopqrstuvwxyz"]], ["市", "x\ny", "long"]);

describe("show", () =>
  testCalls({
    "right-aligned, with nulls": [
      () => printed(() => pets.select("name", "weight").offset(2).show()),
      lines("+----+------+", "|name|weight|", "+----+------+", "| Kit|  NULL|", "|NULL|  12.0|", "+----+------+", ""),
    ],
    "wide characters, escapes and long values": [
      () => printed(() => awkward.show()),
      lines(
        "+----+----+--------------------+",
        "|  市|x\\ny|                long|",
        "+----+----+--------------------+",
        "|東京|a\\tb|abcdefghijklmnopq...|",
        "+----+----+--------------------+",
        "",
      ),
    ],
    "left-aligned when not truncated": [
      () => printed(() => pets.select("id").show({ n: 1, truncate: false })),
      lines("+---+", "|id |", "+---+", "|1  |", "+---+", "only showing top 1 row"),
    ],
    "no room for dots": [
      () => printed(() => awkward.select("long").show(5, 3)),
      lines("+----+", "|long|", "+----+", "| abc|", "+----+", ""),
    ],
    vertical: [
      () => printed(() => pets.select("id", "kind").show(2, true, true)),
      lines(
        "-RECORD 0---",
        " id   | 1   ",
        " kind | dog ",
        "-RECORD 1---",
        " id   | 2   ",
        " kind | cat ",
        "only showing top 2 rows",
      ),
    ],
    "vertical and empty": [() => printed(() => pets.limit(0).show({ vertical: true })), "(0 rows)\n"],
    "repeated names": [
      () => printed(() => pets.select("id", "id").show(0)),
      lines("+---+---+", "| id| id|", "+---+---+", "+---+---+", "only showing top 0 rows"),
    ],
    "a count that is no number": [() => pets.show(untyped("5")), fails("NOT_EXPECTED_TYPE")],
  }));

const nested = spark.emptyDataFrame("a decimal(3,1) not null, m map<string,array<struct<x:bigint>>>");

describe("printSchema", () =>
  testCalls({
    "every level": [
      () => printed(() => nested.printSchema()),
      lines(
        "root",
        " |-- a: decimal(3,1) (nullable = false)",
        " |-- m: map (nullable = true)",
        " |    |-- key: string",
        " |    |-- value: array (valueContainsNull = true)",
        " |    |    |-- element: struct (containsNull = true)",
        " |    |    |    |-- x: long (nullable = true)",
        "",
      ),
    ],
    "one level": [
      () => printed(() => nested.select("m").printSchema(1)),
      lines("root", " |-- m: map (nullable = true)", ""),
    ],
  }));

test("explain prints the stages that its mode asks for", async () => {
  const titles = async (mode?: boolean | "cost") => (await printed(() => pets.explain(mode))).match(/(?<=== )\w+/g);
  expect(await titles()).toEqual(["Physical"]);
  expect(await titles("cost")).toEqual(["Optimized", "Physical"]);
  expect(await titles(true)).toEqual(["Analyzed", "Optimized", "Physical"]);
});
