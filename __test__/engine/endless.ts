/** A query that keeps every thread busy for hours, and gives no row before its end. */
export const ENDLESS = "select sum(id % 7 * (id % 11)) from range(1e15::bigint)";
