import { expect, test } from "vitest";
import { rows, spark } from "../support.js";

const count = (length: number) => Array.from({ length }, (_, index) => index);

const sales = count(600).map((id) => ({
  day: (id * 7) % 60,
  item: (id * 11) % 20,
  buyer: (id * 13) % 30,
  shop: id % 4,
  amount: 1 + ((id * id) % 97),
  online: id % 3 === 0,
}));
await spark.createDataFrame(sales).createTempView("sales");
await spark.sql("create temp view days as select id as day, id div 30 as month from range(60)");
await spark.sql("create temp view items as select id as item, id % 5 as brand from range(20)");
await spark.sql("create temp view brands as select id as brand, id % 2 as category from range(5)");
await spark.sql("create temp view buyers as select id as buyer, id % 6 as city from range(30)");
await spark.sql("create temp view shops as select id as shop, id + 1 as city from range(4)");
await spark.sql("create temp view cities as select id as city, id % 3 as region from range(6)");

test("a report over a snowflake, with subqueries, a rollup and a window", async () => {
  const report = `
    with away as (
      select b.category, d.month, s.amount, s.online
      from sales s, days d, items i, brands b, buyers u, shops p, cities home, cities place
      where s.day = d.day and s.item = i.item and i.brand = b.brand and s.buyer = u.buyer and s.shop = p.shop
        and u.city = home.city and p.city = place.city and home.region <> place.region
        and s.amount > (select avg(amount) from sales other where other.item = s.item)
        and exists (select 1 from sales other where other.buyer = s.buyer and other.shop <> s.shop)
    ), channels as (
      select category, month, amount from away where online
      union all
      select category, month, 2 * amount from away where not online
    )
    select category, month, sum(amount), rank() over (partition by grouping_id() order by sum(amount) desc)
    from channels
    group by rollup (category, month)
    order by category, month`;

  const total = (some: typeof sales, value: (sale: (typeof sales)[0]) => number) =>
    some.reduce((sum, sale) => sum + value(sale), 0);
  const away = sales.filter(({ item, buyer, shop, amount }) => {
    const alike = sales.filter((other) => other.item === item);
    const roams = sales.some((other) => other.buyer === buyer && other.shop !== shop);
    return roams && buyer % 3 !== (shop + 1) % 3 && amount > total(alike, (sale) => sale.amount) / alike.length;
  });
  const groups = [[null, null], ...[0, 1].flatMap((category) => [null, 0, 1].map((month) => [category, month]))];
  const sums = groups.map(([category, month]) => {
    const own = away.filter(
      ({ item, day }) => [null, (item % 5) % 2].includes(category) && [null, Math.floor(day / 30)].includes(month),
    );
    return total(own, ({ amount, online }) => (online ? amount : 2 * amount));
  });
  const level = (place: number) => groups[place].filter((key) => key === null).length;
  const rank = (place: number) =>
    1 + sums.filter((sum, other) => level(other) === level(place) && sum > sums[place]).length;

  expect(Math.min(...sums)).toBeGreaterThan(0);
  expect(await rows(report)).toEqual(groups.map((keys, place) => [...keys, sums[place], rank(place)]));
});

test("long chains of joins, CTEs and unions", async () => {
  const joins = count(40).map((index) => `join range(3) t${index} using (id)`);
  expect(await rows(`select count(*) from range(5) t ${joins.join(" ")}`)).toEqual([[3]]);
  const steps = count(200).map((index) => `c${index + 1} as (select n + 1 as n from c${index})`);
  expect(await rows(`with c0 as (select 0 as n), ${steps.join(", ")} table c200`)).toEqual([[200]]);
  const branches = count(300).map((index) => `select ${index} as n`);
  expect(await rows(`select sum(n) from (${branches.join(" union all ")})`)).toEqual([[44850]]);
});
