import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { expectAnswer, fails, spark, temporaryFolder } from "../support.js";

const display = (value: object) => Reflect.get(value, Symbol.for("Jupyter.display")).call(value);
const sales = () =>
  spark.sql(
    "select * from values ('b', 1, date'2024-01-02'), ('a', 2, date'2024-01-01'), ('b', 4, null) t(city, `a.total`, day)",
  );

test("console.log of a frame is short and runs nothing", () => {
  expect(inspect(spark.read.auto("no such file"))).toMatch(/^DataFrame .{0,60}$/);
});

test("a frame displays as a table, with its text as text", async () => {
  const { "text/html": html, "text/plain": text } = await display(spark.sql("select '<script>' `<b>` from range(30)"));
  expect(html).toContain("<th>&lt;b&gt;<br><small>string</small></th>");
  expect([
    html.match(/<td>&lt;script&gt;<\/td>/g).length,
    html.includes("The first 20 rows"),
    text.includes("|<script>|"),
  ]).toEqual([20, true, true]);
});

test("a line over dates", async () => {
  const chart = await sales().plot.line("day", "a.total", { title: "Sales" });
  expect(chart).toMatchObject({
    title: { text: "Sales" },
    mark: { type: "line" },
    encoding: { x: { type: "temporal", title: "day" } },
  });
  expect(chart.data.values).toEqual([
    { x: Date.UTC(2024, 0, 1), series: "a.total", y: 2 },
    { x: Date.UTC(2024, 0, 2), series: "a.total", y: 1 },
  ]);
});

test.each(["line", "scatter"] as const)("a %s of many points keeps the one that stands out", async (kind) => {
  const { data, title } = await spark
    .range(100_000)
    .selectExpr("id", "if(id = 54321, 1000, id % 7) y")
    .plot[kind]("id", "y");
  expect(data.values.length).toBeLessThan(2000);
  expect(data.values).toContainEqual(expect.objectContaining({ x: 54321, y: 1000 }));
  expect(title).toMatchObject({ subtitle: expect.stringContaining("100000") });
});

test.each(["bar", "pie"] as const)("a %s sums each label, in the frame's order", async (kind) => {
  expect((await sales().plot[kind]("city", "a.total")).data.values).toMatchObject([
    { x: "b", y: 5 },
    { x: "a", y: 2 },
  ]);
});

test("a histogram counts every finite value", async () => {
  const { data } = await spark.sql("select explode(array(0d, 1d, 5d, 10d, double('nan'), null)) v").plot.hist("v", 2);
  expect(data.values).toEqual([
    { series: "v", start: 0, end: 5, count: 2 },
    { series: "v", start: 5, end: 10, count: 2 },
  ]);
  expect((await spark.range(0).plot.hist()).data.values).toEqual([]);
});

test("a density is the mean of the kernels", async () => {
  const { data } = await spark.range(2).plot.kde(1, "id", [0]);
  expect(data.values[0].y).toBeCloseTo((1 + Math.exp(-0.5)) / 2 / Math.sqrt(2 * Math.PI), 3);
});

test("a box has quartiles, whiskers and outliers", async () => {
  const { data } = await spark.sql("select explode(array(1, 2, 3, 4, 5, 6, 100)) v").plot.box();
  expect(data.values).toEqual([
    { series: "v", q1: 2, median: 4, q3: 6, lower: 1, upper: 6 },
    { series: "v", outlier: 100 },
  ]);
});

test("a chart displays as Vega-Lite, and is saved as a page that no value can break", async () => {
  const chart = await spark.sql("select '</script>' x, 1 y").plot.bar("x", "y");
  expect(display(chart)["application/vnd.vegalite.v5+json"]).toEqual(JSON.parse(JSON.stringify(chart)));
  const path = join(temporaryFolder(), "chart.html");
  await chart.save(path);
  expect(readFileSync(path, "utf8")).toContain('"x":"\\u003c/script>"');
});

test("what cannot be drawn is refused", async () => {
  await expectAnswer(sales().plot.line("day", "city"), fails("PLOT_NOT_NUMERIC_COLUMN_ARGUMENT", "`city`"));
  await expectAnswer(sales().plot.hist("nope"), fails("UNRESOLVED_COLUMN"));
  await expectAnswer(sales().plot.hist("a.total", 0), fails("VALUE_OUT_OF_BOUNDS"));
});
