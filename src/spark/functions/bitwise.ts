// Bits of whole numbers, and bitmaps.

import type { Column, ColumnOrName } from "../column.js";
import type { Int, Long } from "../typing/values.js";
import { call, constant } from "./call.js";

/** Flips every bit. */
export const bitwise_not = (col: ColumnOrName): Column<number | null> => call("~", col);

/** Spark 2's name for `bitwise_not`. */
export const bitwiseNOT = bitwise_not;

/** How many bits are set. */
export const bit_count = (col: ColumnOrName): Column<Int | null> => call("bit_count", col);

/** The bit at a position, counted from 0 at the low end. */
export const bit_get = (col: ColumnOrName, pos: ColumnOrName): Column<Int | null> => call("bit_get", col, pos);

/** The same as `bit_get`. */
export const getbit = (col: ColumnOrName, pos: ColumnOrName): Column<Int | null> => call("getbit", col, pos);

/** Shifts the bits to the left. */
export const shiftleft = (col: ColumnOrName, numBits: number): Column<number | null> =>
  call("shiftleft", col, constant(numBits));

/** Shifts the bits to the right, keeping the sign. */
export const shiftright = (col: ColumnOrName, numBits: number): Column<number | null> =>
  call("shiftright", col, constant(numBits));

/** Shifts the bits to the right, filling with zeros. */
export const shiftrightunsigned = (col: ColumnOrName, numBits: number): Column<number | null> =>
  call("shiftrightunsigned", col, constant(numBits));

/** Spark 2's name for `shiftleft`. */
export const shiftLeft = shiftleft;

/** Spark 2's name for `shiftright`. */
export const shiftRight = shiftright;

/** Spark 2's name for `shiftrightunsigned`. */
export const shiftRightUnsigned = shiftrightunsigned;

/** Aggregate: the bits that are set in every value. */
export const bit_and = (col: ColumnOrName): Column<number | null> => call("bit_and", col);

/** Aggregate: the bits that are set in any value. */
export const bit_or = (col: ColumnOrName): Column<number | null> => call("bit_or", col);

/** Aggregate: the bits that are set in an odd number of values. */
export const bit_xor = (col: ColumnOrName): Column<number | null> => call("bit_xor", col);

/** Which bitmap a number belongs in. */
export const bitmap_bucket_number = (col: ColumnOrName): Column<Long | null> => call("bitmap_bucket_number", col);

/** Which bit of its bitmap a number sets. */
export const bitmap_bit_position = (col: ColumnOrName): Column<Long | null> => call("bitmap_bit_position", col);

/** Aggregate: a bitmap with the given positions set. */
export const bitmap_construct_agg = (col: ColumnOrName): Column<Uint8Array | null> => call("bitmap_construct_agg", col);

/** Aggregate: the union of bitmaps. */
export const bitmap_or_agg = (col: ColumnOrName): Column<Uint8Array | null> => call("bitmap_or_agg", col);

/** Aggregate: the intersection of bitmaps. */
export const bitmap_and_agg = (col: ColumnOrName): Column<Uint8Array | null> => call("bitmap_and_agg", col);

/** How many bits of a bitmap are set. */
export const bitmap_count = (col: ColumnOrName): Column<Long | null> => call("bitmap_count", col);
