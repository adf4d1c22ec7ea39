// Functions for `over(window)`, and windows of time for `groupBy`.

import { requireString } from "../arguments.js";
import type { Column, ColumnOrName, Operand } from "../column.js";
import type { Computed, ValueOf } from "../typing/columns.js";
import type { AnyRow, Double, Int } from "../typing/values.js";
import { call, callWith, constant } from "./call.js";
import { lit } from "./column.js";

/** The row's place in its partition, from 1. */
export const row_number = (): Column<Int> => call("row_number");

/** The row's rank. Ties share one, and leave a gap after it. */
export const rank = (): Column<Int> => call("rank");

/** The row's rank. Ties share one, and leave no gap. */
export const dense_rank = (): Column<Int> => call("dense_rank");

/** The row's rank, scaled to run from 0 to 1. */
export const percent_rank = (): Column<Double> => call("percent_rank");

/** The share of the partition's rows that sort at or before this one. */
export const cume_dist = (): Column<Double> => call("cume_dist");

/** Which of `n` nearly equal parts of the partition the row is in, from 1. */
export const ntile = (n: number): Column<Int> => call("ntile", constant(n));

/** The value `offset` rows before this one, or the default where there is no such row. */
export const lag = <C extends ColumnOrName>(
  col: C,
  offset = 1,
  defaultValue: Operand = null,
): Column<Computed<"same", ValueOf<C>>> => call("lag", col, constant(offset), lit(defaultValue));

/** The value `offset` rows after this one, or the default where there is no such row. */
export const lead = <C extends ColumnOrName>(
  col: C,
  offset = 1,
  defaultValue: Operand = null,
): Column<Computed<"same", ValueOf<C>>> => call("lead", col, constant(offset), lit(defaultValue));

/** The value in the frame's row number `offset`, from 1; with `ignoreNulls`, only values count. */
export const nth_value = <C extends ColumnOrName>(
  col: C,
  offset: number,
  ignoreNulls = false,
): Column<Computed<"same", ValueOf<C>>> =>
  callWith("nth_value", [col, constant(offset)], ignoreNulls ? { ignoreNulls } : {});

/** How much a running counter grew since the previous row; null in the first row and after a reset. */
export const counter_diff = (value: ColumnOrName, startTime?: ColumnOrName): Column =>
  call("counter_diff", value, startTime);

/** The `{start, end}` of each window of time that holds the timestamp. Durations read like `"10 minutes"`. */
export function window(
  timeColumn: ColumnOrName,
  windowDuration: string,
  slideDuration?: string,
  startTime?: string,
): Column<AnyRow | null, "window"> {
  requireString(windowDuration, "windowDuration");
  const slide = slideDuration || (startTime ? windowDuration : undefined);
  return call("window", timeColumn, lit(windowDuration), constant(slide), constant(startTime || undefined));
}

/** The last instant of a window that `window` or `session_window` made. */
export const window_time = (windowColumn: ColumnOrName): Column => call("window_time", windowColumn);

/** The `{start, end}` of the run of events, none more than a gap apart, that the timestamp is in. */
export const session_window = (
  timeColumn: ColumnOrName,
  gapDuration: string | Column,
): Column<AnyRow | null, "session_window"> => call("session_window", timeColumn, constant(gapDuration));
