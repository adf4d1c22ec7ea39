// The session, the input and the row's place in it.

import { type Many, many } from "../arguments.js";
import type { Column, ColumnOrName } from "../column.js";
import type { Int, Long } from "../typing/values.js";
import { call, callWith, constant, seedOrRandom } from "./call.js";

/** The name of the current catalog. */
export const current_catalog = (): Column<string> => call("current_catalog");

/** The name of the current database. */
export const current_database = (): Column<string> => call("current_database");

/** The same as `current_database`. */
export const current_schema = (): Column<string> => call("current_schema");

/** The schemas in which names are looked up, in order. */
export const current_path = (): Column<string> => call("current_path");

/** The name of the user who runs the query. */
export const current_user = (): Column<string> => call("current_user");

/** The same as `current_user`. */
export const user = (): Column<string> => call("user");

/** The same as `current_user`. */
export const session_user = (): Column<string> => call("session_user");

/** The version of Spark whose behaviour is followed. */
export const version = (): Column<string> => call("version");

/** The file that the row was read from, or an empty string. */
export const input_file_name = (): Column<string> => call("input_file_name");

/** The offset of the part of the file that the row was read from, or -1. */
export const input_file_block_start = (): Column<Long> => call("input_file_block_start");

/** The length of the part of the file that the row was read from, or -1. */
export const input_file_block_length = (): Column<Long> => call("input_file_block_length");

/** The number of the row's partition, from 0. */
export const spark_partition_id = (): Column<Int> => call("spark_partition_id");

/** An id that is unique and grows from row to row, with gaps between partitions. */
export const monotonically_increasing_id = (): Column<Long> => call("monotonically_increasing_id");

/** A random UUID for each row. */
export const uuid = (seed?: number | bigint | Column): Column<string> => call("uuid", seedOrRandom(seed));

/** A random string of so many letters and digits. */
export const randstr = (length: number | Column, seed?: number | bigint | Column): Column<string> =>
  call("randstr", constant(length), seedOrRandom(seed));

/** The name of the column's type, such as `array<int>`. */
const typeOf = (col: ColumnOrName): Column<string> => call("typeof", col);

export { typeOf as typeof };

/** In Spark, calls a static Java method. There is no JVM here, so a query that uses it is refused. */
export const reflect = (...cols: Many<ColumnOrName>): Column<string | null> => callWith("reflect", many(cols));

/** The same as `reflect`. */
export const java_method = (...cols: Many<ColumnOrName>): Column<string | null> => callWith("java_method", many(cols));

/** Like `reflect`, with null where the method throws. */
export const try_reflect = (...cols: Many<ColumnOrName>): Column<string | null> => callWith("try_reflect", many(cols));

/** The stored value of a user-defined type. */
export const unwrap_udt = (col: ColumnOrName): Column => call("unwrap_udt", col);
