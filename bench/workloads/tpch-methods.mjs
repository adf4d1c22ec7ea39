// The queries of tpch.mjs, written with DataFrame methods.
import { load } from "./engines.mjs";

/** From the tables, as frames by name, to a function for each query. */
export function withMethods({ customer, lineitem, nation, orders, part, partsupp, region, supplier }) {
  const F = load("flintframe/functions");
  const { col, lit, sum, desc } = F;
  const date = (text) => lit(text, "date");
  const during = (name, from, until) =>
    col(name)
      .geq(date(from))
      .and(col(name).lt(date(until)));
  const on = (...pairs) => pairs.map((pair) => pair.split(" ")).map(([left, right]) => col(left).eq(col(right)));
  const revenue = col("l_extendedprice").multiply(lit(1).minus(col("l_discount")));
  const rows = F.count("*");
  const nationsOf = (name) => nation.join(region.filter(col("r_name").eq(name)), on("n_regionkey r_regionkey"));
  const suppliersOf = (name) => supplier.join(nation.filter(col("n_name").eq(name)), on("s_nationkey n_nationkey"));
  const namedNation = (key, name) => nation.select(col("n_nationkey").alias(key), col("n_name").alias(name));

  return {
    q1: () =>
      lineitem
        .filter(col("l_shipdate").leq(date("1998-09-02")))
        .groupBy("l_returnflag", "l_linestatus")
        .agg(
          sum("l_quantity"),
          sum("l_extendedprice"),
          sum(revenue),
          sum(revenue.multiply(lit(1).plus(col("l_tax")))),
          F.avg("l_quantity"),
          F.avg("l_extendedprice"),
          F.avg("l_discount"),
          rows,
        )
        .orderBy("l_returnflag", "l_linestatus"),
    q2() {
      const offers = partsupp
        .join(supplier, on("ps_suppkey s_suppkey"))
        .join(nationsOf("EUROPE"), on("s_nationkey n_nationkey"));
      const cheapest = offers.groupBy(col("ps_partkey").alias("key")).agg(F.min("ps_supplycost").alias("cost"));
      return part
        .filter(col("p_size").eq(15).and(col("p_type").like("%BRASS")))
        .join(offers, on("p_partkey ps_partkey"))
        .join(cheapest, on("p_partkey key", "ps_supplycost cost"))
        .select("s_acctbal", "s_name", "n_name", "p_partkey", "p_mfgr", "s_address", "s_phone", "s_comment")
        .orderBy(desc("s_acctbal"), "n_name", "s_name", "p_partkey")
        .limit(100);
    },
    q3: () =>
      customer
        .filter(col("c_mktsegment").eq("BUILDING"))
        .join(orders.filter(col("o_orderdate").lt(date("1995-03-15"))), on("c_custkey o_custkey"))
        .join(lineitem.filter(col("l_shipdate").gt(date("1995-03-15"))), on("o_orderkey l_orderkey"))
        .groupBy("l_orderkey", "o_orderdate", "o_shippriority")
        .agg(sum(revenue).alias("revenue"))
        .select("l_orderkey", "revenue", "o_orderdate", "o_shippriority")
        .orderBy(desc("revenue"), "o_orderdate")
        .limit(10),
    q4: () =>
      orders
        .filter(during("o_orderdate", "1993-07-01", "1993-10-01"))
        .join(lineitem.filter(col("l_commitdate").lt(col("l_receiptdate"))), on("o_orderkey l_orderkey"), "semi")
        .groupBy("o_orderpriority")
        .count()
        .orderBy("o_orderpriority"),
    q5: () =>
      customer
        .join(orders.filter(during("o_orderdate", "1994-01-01", "1995-01-01")), on("c_custkey o_custkey"))
        .join(lineitem, on("o_orderkey l_orderkey"))
        .join(supplier, on("l_suppkey s_suppkey", "c_nationkey s_nationkey"))
        .join(nationsOf("ASIA"), on("s_nationkey n_nationkey"))
        .groupBy("n_name")
        .agg(sum(revenue).alias("revenue"))
        .orderBy(desc("revenue")),
    q6: () =>
      lineitem
        .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
        .filter(
          col("l_discount")
            .between(lit("0.05", "decimal(3,2)"), lit("0.07", "decimal(3,2)"))
            .and(col("l_quantity").lt(24)),
        )
        .agg(sum(col("l_extendedprice").multiply(col("l_discount")))),
    q7() {
      const trade = (from, to) => col("seller").eq(from).and(col("buyer").eq(to));
      return supplier
        .join(lineitem.filter(during("l_shipdate", "1995-01-01", "1997-01-01")), on("s_suppkey l_suppkey"))
        .join(orders, on("l_orderkey o_orderkey"))
        .join(customer, on("o_custkey c_custkey"))
        .join(namedNation("s_key", "seller"), on("s_nationkey s_key"))
        .join(namedNation("c_key", "buyer"), on("c_nationkey c_key"))
        .filter(trade("FRANCE", "GERMANY").or(trade("GERMANY", "FRANCE")))
        .groupBy("seller", "buyer", F.year("l_shipdate").alias("year"))
        .agg(sum(revenue))
        .orderBy("seller", "buyer", "year");
    },
    q8: () =>
      part
        .filter(col("p_type").eq("ECONOMY ANODIZED STEEL"))
        .join(lineitem, on("p_partkey l_partkey"))
        .join(supplier, on("l_suppkey s_suppkey"))
        .join(orders.filter(during("o_orderdate", "1995-01-01", "1997-01-01")), on("l_orderkey o_orderkey"))
        .join(customer, on("o_custkey c_custkey"))
        .join(nationsOf("AMERICA"), on("c_nationkey n_nationkey"))
        .join(namedNation("s_key", "seller"), on("s_nationkey s_key"))
        .groupBy(F.year("o_orderdate").alias("year"))
        .agg(sum(F.when(col("seller").eq("BRAZIL"), revenue).otherwise(0)).divide(sum(revenue)))
        .orderBy("year"),
    q9: () =>
      part
        .filter(col("p_name").like("%green%"))
        .join(lineitem, on("p_partkey l_partkey"))
        .join(supplier, on("l_suppkey s_suppkey"))
        .join(partsupp, on("l_suppkey ps_suppkey", "l_partkey ps_partkey"))
        .join(orders, on("l_orderkey o_orderkey"))
        .join(nation, on("s_nationkey n_nationkey"))
        .groupBy("n_name", F.year("o_orderdate").alias("year"))
        .agg(sum(revenue.minus(col("ps_supplycost").multiply(col("l_quantity")))))
        .orderBy("n_name", desc("year")),
    q10: () =>
      customer
        .join(orders.filter(during("o_orderdate", "1993-10-01", "1994-01-01")), on("c_custkey o_custkey"))
        .join(lineitem.filter(col("l_returnflag").eq("R")), on("o_orderkey l_orderkey"))
        .join(nation, on("c_nationkey n_nationkey"))
        .groupBy("c_custkey", "c_name", "c_acctbal", "c_phone", "n_name", "c_address", "c_comment")
        .agg(sum(revenue).alias("revenue"))
        .select("c_custkey", "c_name", "revenue", "c_acctbal", "n_name", "c_address", "c_phone", "c_comment")
        .orderBy(desc("revenue"))
        .limit(20),
    q11() {
      const stock = partsupp.join(suppliersOf("GERMANY"), on("ps_suppkey s_suppkey"));
      const worth = sum(col("ps_supplycost").multiply(col("ps_availqty")));
      return stock
        .groupBy("ps_partkey")
        .agg(worth.alias("worth"))
        .filter(col("worth").gt(stock.agg(worth.multiply(lit("0.0001", "decimal(4,4)"))).scalar()))
        .orderBy(desc("worth"), "ps_partkey");
    },
    q12() {
      const urgent = col("o_orderpriority").isin("1-URGENT", "2-HIGH");
      return orders
        .join(lineitem, on("o_orderkey l_orderkey"))
        .filter(
          col("l_shipmode")
            .isin("MAIL", "SHIP")
            .and(col("l_commitdate").lt(col("l_receiptdate"))),
        )
        .filter(
          col("l_shipdate")
            .lt(col("l_commitdate"))
            .and(during("l_receiptdate", "1994-01-01", "1995-01-01")),
        )
        .groupBy("l_shipmode")
        .agg(F.count_if(urgent), F.count_if(urgent.not()))
        .orderBy("l_shipmode");
    },
    q13: () =>
      customer
        .join(orders.filter(col("o_comment").like("%special%requests%").not()), on("c_custkey o_custkey"), "left")
        .groupBy("c_custkey")
        .agg(F.count("o_orderkey").alias("orders"))
        .groupBy("orders")
        .count()
        .orderBy(desc("count"), desc("orders")),
    q14: () =>
      lineitem
        .filter(during("l_shipdate", "1995-09-01", "1995-10-01"))
        .join(part, on("l_partkey p_partkey"))
        .agg(
          lit("100.00", "decimal(5,2)")
            .multiply(sum(F.when(col("p_type").like("PROMO%"), revenue).otherwise(0)))
            .divide(sum(revenue)),
        ),
    q15() {
      const totals = lineitem
        .filter(during("l_shipdate", "1996-01-01", "1996-04-01"))
        .groupBy("l_suppkey")
        .agg(sum(revenue).alias("total"));
      return supplier
        .join(totals, on("s_suppkey l_suppkey"))
        .filter(col("total").eq(totals.agg(F.max("total")).scalar()))
        .select("s_suppkey", "s_name", "s_address", "s_phone", "total")
        .orderBy("s_suppkey");
    },
    q16: () =>
      part
        .filter(col("p_brand").neq("Brand#45").and(col("p_type").like("MEDIUM POLISHED%").not()))
        .filter(col("p_size").isin(49, 14, 23, 45, 19, 3, 36, 9))
        .join(partsupp, on("p_partkey ps_partkey"))
        .join(supplier.filter(col("s_comment").like("%Customer%Complaints%")), on("ps_suppkey s_suppkey"), "anti")
        .groupBy("p_brand", "p_type", "p_size")
        .agg(F.countDistinct("ps_suppkey").alias("suppliers"))
        .orderBy(desc("suppliers"), "p_brand", "p_type", "p_size"),
    q17() {
      const least = lit("0.2", "decimal(1,1)").multiply(F.avg("l_quantity")).alias("least");
      return part
        .filter(col("p_brand").eq("Brand#23").and(col("p_container").eq("MED BOX")))
        .join(lineitem, on("p_partkey l_partkey"))
        .join(lineitem.groupBy(col("l_partkey").alias("key")).agg(least), on("p_partkey key"))
        .filter(col("l_quantity").lt(col("least")))
        .agg(sum("l_extendedprice").divide(lit("7.0", "decimal(2,1)")));
    },
    q18() {
      const large = lineitem
        .groupBy(col("l_orderkey").alias("key"))
        .agg(sum("l_quantity").alias("items"))
        .filter(col("items").gt(300));
      return orders
        .join(large, on("o_orderkey key"), "semi")
        .join(customer, on("o_custkey c_custkey"))
        .join(lineitem, on("o_orderkey l_orderkey"))
        .groupBy("c_name", "c_custkey", "o_orderkey", "o_orderdate", "o_totalprice")
        .agg(sum("l_quantity"))
        .orderBy(desc("o_totalprice"), "o_orderdate")
        .limit(100);
    },
    q19() {
      const kind = (brand, containers, quantity, size) =>
        col("p_brand")
          .eq(brand)
          .and(col("p_container").isin(containers))
          .and(col("l_quantity").between(quantity, quantity + 10))
          .and(col("p_size").between(1, size));
      return lineitem
        .filter(col("l_shipmode").isin("AIR", "AIR REG").and(col("l_shipinstruct").eq("DELIVER IN PERSON")))
        .join(part, on("l_partkey p_partkey"))
        .filter(
          kind("Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 1, 5)
            .or(kind("Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10))
            .or(kind("Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 20, 15)),
        )
        .agg(sum(revenue));
    },
    q20() {
      const shipped = lineitem
        .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
        .groupBy("l_partkey", "l_suppkey")
        .agg(lit("0.5", "decimal(1,1)").multiply(sum("l_quantity")).alias("half"));
      const surplus = partsupp
        .join(part.filter(col("p_name").like("forest%")), on("ps_partkey p_partkey"), "semi")
        .join(shipped, on("ps_partkey l_partkey", "ps_suppkey l_suppkey"))
        .filter(col("ps_availqty").gt(col("half")));
      return suppliersOf("CANADA")
        .join(surplus, on("s_suppkey ps_suppkey"), "semi")
        .select("s_name", "s_address")
        .orderBy("s_name");
    },
    q21() {
      const late = lineitem.filter(col("l_receiptdate").gt(col("l_commitdate")));
      const others = (items) => items.select(col("l_orderkey").alias("order"), col("l_suppkey").alias("other"));
      const byAnother = [...on("l_orderkey order"), col("l_suppkey").neq(col("other"))];
      return suppliersOf("SAUDI ARABIA")
        .join(late, on("s_suppkey l_suppkey"))
        .join(orders.filter(col("o_orderstatus").eq("F")), on("l_orderkey o_orderkey"))
        .join(others(lineitem), byAnother, "semi")
        .join(others(late), byAnother, "anti")
        .groupBy("s_name")
        .count()
        .orderBy(desc("count"), "s_name")
        .limit(100);
    },
    q22() {
      const chosen = customer
        .withColumn("code", F.substring("c_phone", 1, 2))
        .filter(col("code").isin("13", "31", "23", "29", "30", "18", "17"));
      return chosen
        .filter(col("c_acctbal").gt(chosen.filter(col("c_acctbal").gt(0)).agg(F.avg("c_acctbal")).scalar()))
        .join(orders, on("c_custkey o_custkey"), "anti")
        .groupBy("code")
        .agg(rows, sum("c_acctbal"))
        .orderBy("code");
    },
  };
}
