// Intervals as ISO 8601 durations.

/** The three parts of an interval, none of which converts to another. */
export interface Duration {
  months: number;
  days: number;
  micros: bigint;
}

const MICROS_PER_MINUTE = 60_000_000n;
const DURATION =
  /^([+-]?)P(?=.)(?:(-?\d+)Y)?(?:(-?\d+)M)?(?:(-?\d+)W)?(?:(-?\d+)D)?(?:T(?=.)(?:(-?\d+)H)?(?:(-?\d+)M)?(?:(-?)(\d+)(?:\.(\d+))?S)?)?$/;

/** `P1Y2M3DT4H5M6.7S`, with zero parts left out. The sign goes in front unless the parts disagree. */
export function formatDuration({ months, days, micros }: Duration, zero = "PT0S"): string {
  if (months === 0 && days === 0 && micros === 0n) return zero;
  if (months <= 0 && days <= 0 && micros <= 0n) {
    return `-${formatDuration({ months: -months, days: -days, micros: -micros })}`;
  }
  const part = (amount: number | bigint, unit: string) => (amount ? `${amount}${unit}` : "");
  const minutes = micros / MICROS_PER_MINUTE;
  const rest = Number(micros % MICROS_PER_MINUTE);
  const date = part(Math.trunc(months / 12), "Y") + part(months % 12, "M") + part(days, "D");
  const time = part(minutes / 60n, "H") + part(minutes % 60n, "M") + part(rest / 1e6, "S");
  return `P${date}${time && "T"}${time}`;
}

/** The parts of an ISO 8601 duration, unless it is malformed. Digits past microseconds are dropped. */
export function parseDuration(text: string): Duration | undefined {
  const match = DURATION.exec(text);
  if (!match) return undefined;
  const [years, months, weeks, days, hours, minutes] = match.slice(2, 8).map((part) => BigInt(part ?? 0));
  const [secondsSign = "", seconds = "0", fraction = ""] = match.slice(8);
  const secondsMicros = BigInt(secondsSign + seconds + fraction.padEnd(6, "0").slice(0, 6));
  const sign = match[1] === "-" ? -1n : 1n;
  return {
    months: Number(sign * (years * 12n + months)),
    days: Number(sign * (weeks * 7n + days)),
    micros: sign * ((hours * 60n + minutes) * MICROS_PER_MINUTE + secondsMicros),
  };
}
