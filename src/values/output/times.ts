import { FlintValueError, UnsupportedOperationException } from "../../native/errors.js";
import { divideFloor, formatDate, formatTime, MICROS_PER_DAY } from "../calendar.js";
import { formatDuration } from "../duration.js";
import { int64At } from "./numbers.js";
import { mapValid, type Reader, valuesOf } from "./window.js";

const MAX_REMEMBERED_DAYS = 1 << 16;
const MAX_DATE_MILLIS = 8.64e15;

/** Columns repeat their days, so each is formatted once. */
function dateFormatter(): (days: number) => string {
  const texts = new Map<number, string>();
  return (days) => {
    let text = texts.get(days);
    if (text === undefined) {
      text = formatDate(days);
      if (texts.size < MAX_REMEMBERED_DAYS) texts.set(days, text);
    }
    return text;
  };
}

export function dateReader(): Reader {
  const format = dateFormatter();
  return (window) => {
    const days = valuesOf(window, Int32Array);
    return mapValid(window, (row) => format(days[row]));
  };
}

export function timestampTextReader(suffix: "Z" | ""): Reader {
  const format = dateFormatter();
  return (window) => {
    const micros = valuesOf(window, BigInt64Array);
    return mapValid(window, (row) => {
      const [days, time] = divideFloor(micros[row], MICROS_PER_DAY);
      return `${format(days)}T${formatTime(time)}${suffix}`;
    });
  };
}

export function instantReader(column: string): Reader {
  return (window) => {
    const words = valuesOf(window, Int32Array, 2);
    return mapValid(window, (row) => {
      const micros = int64At(words, row * 2);
      // Below 2^52 the quotient is too precise to round up to the next millisecond.
      if (Math.abs(micros) < 2 ** 52) return new Date(Math.floor(micros / 1000));
      const [millis] = divideFloor(valuesOf(window, BigInt64Array)[row], 1000n);
      if (Math.abs(millis) <= MAX_DATE_MILLIS) return new Date(millis);
      throw new FlintValueError(
        "VALUE_OUT_OF_BOUNDS",
        `A timestamp in the column \`${column}\` is beyond the range of Date. Pass {timestamp: "string"} to the action.`,
      );
    });
  };
}

export const readTimes: Reader = (window) => {
  const words = valuesOf(window, Int32Array, 2);
  return mapValid(window, (row) => formatTime(Math.floor(int64At(words, row * 2) / 1000)));
};

export const readYearMonthIntervals: Reader = (window) => {
  const months = valuesOf(window, Int32Array);
  return mapValid(window, (row) => formatDuration({ months: months[row], days: 0, micros: 0n }, "P0M"));
};

export const readDayTimeIntervals: Reader = (window) => {
  const micros = valuesOf(window, BigInt64Array);
  return mapValid(window, (row) => formatInterval(0, 0, micros[row]));
};

export const readCalendarIntervals: Reader = (window) => {
  const words = valuesOf(window, Int32Array, 4);
  const halves = valuesOf(window, BigInt64Array, 2);
  return mapValid(window, (row) => formatInterval(words[row * 4], words[row * 4 + 1], halves[row * 2 + 1]));
};

/** Whole days of the time count as days, as they do in Spark's `extract`. */
function formatInterval(months: number, days: number, micros: bigint): string {
  return formatDuration({ months, days: days + Number(micros / MICROS_PER_DAY), micros: micros % MICROS_PER_DAY });
}

/** A timestamp with nanoseconds has no class and no JavaScript value, as it has none in PySpark. */
export function nanosRefusal(): UnsupportedOperationException {
  const message =
    "Returning a timestamp with nanoseconds is not implemented. Cast it to a string or a timestamp first.";
  return new UnsupportedOperationException("NOT_IMPLEMENTED", message);
}
