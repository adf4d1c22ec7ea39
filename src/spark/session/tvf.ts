import { type Many, many, requireSome } from "../arguments.js";
import { type Column, requireColumn } from "../column.js";
import type { DataFrame } from "../frame/dataframe.js";
import { refuseLater } from "../later.js";
import type { Long } from "../typing/values.js";
import type { SparkSession } from "./session.js";

/** `spark.tvf`: functions that give a table. With `Column.outer` they serve as the right side of a lateral join. */
export class TableValuedFunction {
  readonly #session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** The same as `SparkSession.range`. */
  range(
    start: number | bigint,
    end?: number | bigint,
    step?: number | bigint,
    numPartitions?: number,
  ): DataFrame<{ id: Long }> {
    return this.#session.range(start, end, step, numPartitions);
  }

  /** A row for each element of an array (`col`) or entry of a map (`key`, `value`). */
  explode(collection: Column): DataFrame {
    return this.#call("explode", [collection]);
  }

  /** Like `explode`, with a row of nulls for a null or empty input. */
  explode_outer(collection: Column): DataFrame {
    return this.#call("explode_outer", [collection]);
  }

  /** Like `explode`, with each element's index from 0 (`pos`) in front. */
  posexplode(collection: Column): DataFrame {
    return this.#call("posexplode", [collection]);
  }

  /** Like `posexplode`, with a row of nulls for a null or empty input. */
  posexplode_outer(collection: Column): DataFrame {
    return this.#call("posexplode_outer", [collection]);
  }

  /** A row for each struct of an array, with its fields as columns. */
  inline(input: Column): DataFrame {
    return this.#call("inline", [input]);
  }

  /** Like `inline`, with a row of nulls for a null or empty input. */
  inline_outer(input: Column): DataFrame {
    return this.#call("inline_outer", [input]);
  }

  /** A row (`pos`, `key`, `value`) for each member of a variant that is an array or an object. */
  variant_explode(input: Column): DataFrame {
    return this.#call("variant_explode", [input]);
  }

  /** Like `variant_explode`, with a row of nulls where there is no member. */
  variant_explode_outer(input: Column): DataFrame {
    return this.#call("variant_explode_outer", [input]);
  }

  /** Each `keyword` of Spark SQL, and whether it is `reserved`. */
  sql_keywords(): DataFrame {
    return this.#call("sql_keywords", []);
  }

  /** The collations, with their properties. */
  collations(): DataFrame {
    return this.#call("collations", []);
  }

  /** One row, with a column (`c0`, `c1`, …) for each of these top-level fields of JSON text. */
  json_tuple(input: Column, ...fields: Many<Column>): DataFrame {
    return this.#call("json_tuple", [input, ...requireSome(many(fields), "fields")]);
  }

  /** Deals the values into `n` rows. */
  stack(n: Column, ...fields: Many<Column>): DataFrame {
    return this.#call("stack", [n, ...many(fields)]);
  }

  #call(name: string, columns: readonly Column[]): DataFrame {
    const args = columns.map((column) => requireColumn(column, `Each argument of \`${name}\``).expr);
    return this.#session.frame({ kind: "tableFunction", call: { name, args } });
  }
}

refuseLater(TableValuedFunction.prototype, "TableValuedFunction");
