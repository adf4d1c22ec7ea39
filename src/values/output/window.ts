import type { ExportedArray } from "../../native/binding.js";
import { bit } from "../bits.js";

/** The rows of an array that are to be read. */
export interface Window {
  readonly array: ExportedArray;
  /** The place of the first row in the array's buffers. */
  readonly first: number;
  readonly length: number;
  /** A byte for each row: zero where it is null, or inside a null, and so may hold anything. Null if there are none. */
  readonly valid: Uint8Array | null;
}

/** Turns a window of one Spark type into JavaScript values. */
export type Reader = (window: Window) => ArrayLike<unknown>;

/** The rows from `start` on, of which only those that are `wanted` can be valid. */
export function windowOf(array: ExportedArray, start: number, length: number, wanted: Uint8Array | null): Window {
  const first = array.offset + start;
  const validity = array.buffers[0];
  if (!validity) return { array, first, length, valid: wanted };
  const bits = new Uint8Array(validity);
  const valid = new Uint8Array(length);
  for (let row = 0; row < length; row++) valid[row] = bit(bits, first + row) & (wanted === null ? 1 : wanted[row]);
  return { array, first, length, valid };
}

interface View<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** The window's fixed-width values, each `width` elements of the view. */
export function valuesOf<T>({ array, first, length }: Window, view: View<T>, width = 1): T {
  return new view(array.buffers[1] as ArrayBuffer, first * width * view.BYTES_PER_ELEMENT, length * width);
}

/** Where each of the window's strings or lists starts, and then where the last one ends. */
export function offsetsOf({ array, first, length }: Window): Int32Array {
  return length === 0 ? new Int32Array(1) : new Int32Array(array.buffers[1] as ArrayBuffer, first * 4, length + 1);
}

/** The value of each valid row, and null for the others. */
export function mapValid<T>({ length, valid }: Window, value: (row: number) => T): (T | null)[] {
  const values = new Array<T | null>(length);
  for (let row = 0; row < length; row++) values[row] = valid === null || valid[row] === 1 ? value(row) : null;
  return values;
}
