// Transforms that say how a table is partitioned. They cannot be selected as values.

import type { Column, ColumnOrName } from "../column.js";
import { call, constant } from "./call.js";

/** Partitions by the year of a date or timestamp. */
export const years = (col: ColumnOrName): Column => call("years", col);

/** Partitions by the month of a date or timestamp. */
export const months = (col: ColumnOrName): Column => call("months", col);

/** Partitions by the day of a date or timestamp. */
export const days = (col: ColumnOrName): Column => call("days", col);

/** Partitions by the hour of a timestamp. */
export const hours = (col: ColumnOrName): Column => call("hours", col);

/** Partitions by the column's hash, into so many buckets. */
export const bucket = (numBuckets: number | Column, col: ColumnOrName): Column =>
  call("bucket", constant(numBuckets), col);
