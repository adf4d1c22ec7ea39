// ISO 8601 text for days and microseconds since 1970, in the proleptic Gregorian calendar.
// Spark's range is wider than that of `Date`, so years are first brought into one 400-year cycle.

export const MILLIS_PER_DAY = 86_400_000;
export const MICROS_PER_DAY = 86_400_000_000n;
const DAYS_PER_CYCLE = 146_097;

const pad = (value: number, width: number) => String(value).padStart(width, "0");

/** The quotient rounded down, and the remainder that is never negative. */
export function divideFloor(value: bigint, divisor: bigint): [number, number] {
  const remainder = ((value % divisor) + divisor) % divisor;
  return [Number((value - remainder) / divisor), Number(remainder)];
}

/** `2020-01-31`; a year outside 0 to 9999 has a sign and at least six digits. */
export function formatDate(days: number): string {
  const cycles = Math.floor(days / DAYS_PER_CYCLE);
  const date = new Date((days - cycles * DAYS_PER_CYCLE) * MILLIS_PER_DAY);
  const year = date.getUTCFullYear() + cycles * 400;
  const yearText = year >= 0 && year <= 9999 ? pad(year, 4) : (year < 0 ? "-" : "+") + pad(Math.abs(year), 6);
  return `${yearText}-${pad(date.getUTCMonth() + 1, 2)}-${pad(date.getUTCDate(), 2)}`;
}

/** `08:00:00`, with six decimals unless they are all zero. */
export function formatTime(micros: number): string {
  const seconds = Math.floor(micros / 1e6);
  const fraction = micros - seconds * 1e6;
  const clock = `${pad(Math.floor(seconds / 3600), 2)}:${pad(Math.floor(seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}`;
  return fraction === 0 ? clock : `${clock}.${pad(fraction, 6)}`;
}

/** The days of an ISO date, unless it is malformed or does not exist. */
export function parseDate(text: string): number | undefined {
  const match = /^(\d{4}|[+-]\d{4,7})-(\d\d)-(\d\d)$/.exec(text);
  if (!match) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2]) - 1, Number(match[3])];
  const cycles = Math.floor((year - 2000) / 400);
  const date = new Date(Date.UTC(year - cycles * 400, month, day));
  if (date.getUTCMonth() !== month) return undefined;
  return date.getTime() / MILLIS_PER_DAY + cycles * DAYS_PER_CYCLE;
}

/** The nanoseconds since midnight of `08:00`, `08:00:00` or `08:00:00.123`. */
export function parseTime(text: string): number | undefined {
  const match = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, seconds = "0", fraction = ""] = match;
  return (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1e9 + Number(fraction.padEnd(9, "0"));
}

/** The microseconds of an ISO date, with or without a time. With no offset it is read as UTC. */
export function parseTimestamp(text: string, allowOffset: boolean): bigint | undefined {
  const match = /^([+-]?[\d-]{10,13})(?:[T ]([\d:.]+)(Z|([+-])([01]\d)(?::?([0-5]\d))?)?)?$/.exec(text);
  if (!match) return undefined;
  const [, date, time = "00:00", offset, sign, hours = "0", minutes = "0"] = match;
  const [days, nanos] = [parseDate(date), parseTime(time)];
  if (days === undefined || nanos === undefined || (offset && !allowOffset)) return undefined;
  const offsetMinutes = (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  return BigInt(days) * MICROS_PER_DAY + BigInt(Math.floor(nanos / 1000) - offsetMinutes * 60e6);
}
