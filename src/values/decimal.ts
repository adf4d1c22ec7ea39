// Decimals as text. A decimal is a whole number of units of ten to the power of minus its scale.

/** The text with exactly `scale` decimals. */
export function formatDecimal(units: number | bigint, scale: number): string {
  if (scale <= 0) return units ? units + "0".repeat(-scale) : "0";
  const digits = String(units < 0 ? -units : units).padStart(scale + 1, "0");
  return `${units < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** The units of a number's text, with halves rounded away from zero; "overflow" if they need more digits than `precision`. */
export function parseDecimal(text: string, precision: number, scale: number): bigint | "overflow" | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const digits = (whole + fraction).replace(/^0+/, "");
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (digits === "" || kept < 0) return 0n;
  if (kept > precision) return "overflow";
  const units = BigInt(digits.slice(0, kept).padEnd(kept, "0")) + (digits.charAt(kept) >= "5" ? 1n : 0n);
  if (String(units).length > precision) return "overflow";
  return sign === "-" ? -units : units;
}
