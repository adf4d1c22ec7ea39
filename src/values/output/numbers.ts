import { FlintValueError } from "../../native/errors.js";
import { formatDecimal } from "../decimal.js";
import { mapValid, type Reader, valuesOf } from "./window.js";

type NumberView = Parameters<typeof valuesOf<ArrayLike<number | bigint>>>[1];

/** A column with no nulls is read in place. */
export function numberReader(view: NumberView): Reader {
  return (window) => {
    const values = valuesOf(window, view);
    return window.valid === null ? values : mapValid(window, (row) => values[row]);
  };
}

/** The 64-bit integer in two words, which is exact if `Number.isSafeInteger` says so. It avoids making a bigint. */
export function int64At(words: Int32Array, place: number): number {
  const low = words[place];
  const high = words[place + 1];
  return high === low >> 31 ? low : high * 2 ** 32 + (low >>> 0);
}

export function longReader(column: string): Reader {
  return (window) => {
    const words = valuesOf(window, Int32Array, 2);
    return mapValid(window, (row) => {
      const value = int64At(words, row * 2);
      if (Number.isSafeInteger(value)) return value;
      throw new FlintValueError(
        "UNSAFE_INTEGER",
        `The long ${valuesOf(window, BigInt64Array)[row]} in the column \`${column}\` is too large for a number to hold exactly. ` +
          'Pass {long: "bigint"} to the action, or set flintframe.values.long to "bigint".',
      );
    });
  };
}

export function decimalReader(scale: number, asNumber: boolean): Reader {
  // Dividing one exact double by another rounds correctly, and powers of ten are exact up to 10^22.
  const divisor = asNumber && scale >= 0 && scale <= 22 ? Number(`1e${scale}`) : undefined;
  return (window) => {
    const words = valuesOf(window, Int32Array, 4);
    const halves = valuesOf(window, BigInt64Array, 2);
    return mapValid(window, (row) => {
      const small = int64At(words, row * 4);
      const sign = words[row * 4 + 1] >> 31;
      const fits = words[row * 4 + 2] === sign && words[row * 4 + 3] === sign && Number.isSafeInteger(small);
      if (fits && divisor !== undefined) return small / divisor;
      const units = fits ? small : (halves[row * 2 + 1] << 64n) | BigInt.asUintN(64, halves[row * 2]);
      const text = formatDecimal(units, scale);
      return asNumber ? Number(text) : text;
    });
  };
}
