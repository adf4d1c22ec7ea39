// Columns of strings and binaries.

import { Buffer } from "node:buffer";
import { FlintValueError } from "../../native/errors.js";

const MAX_BYTES = 2 ** 31 - 1;
/** Well under the longest string that V8 can make. */
const MAX_JOINED_LENGTH = 1 << 27;

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Where each part starts, and then where the last one ends. */
export function offsetsOf<T>(parts: readonly T[], size: (part: T) => number): Int32Array {
  const offsets = new Int32Array(parts.length + 1);
  let end = 0;
  for (let place = 0; place < parts.length; place++) {
    end += size(parts[place]);
    offsets[place + 1] = end;
  }
  if (end <= MAX_BYTES) return offsets;
  throw new FlintValueError("BATCH_TOO_LARGE", "One row holds more than 2 GB in one column. Split its value up.");
}

/** The offsets and the UTF-8 of strings. ASCII, the usual case, is encoded in one call. */
export function stringBuffers(strings: readonly string[]): Uint8Array[] {
  const lengths = offsetsOf(strings, (text) => text.length);
  if (lengths[strings.length] <= MAX_JOINED_LENGTH) {
    const joined = strings.join("");
    if (Buffer.byteLength(joined) === joined.length) return [bytesOf(lengths), Buffer.from(joined, "latin1")];
  }
  const offsets = offsetsOf(strings, (text) => Buffer.byteLength(text));
  const bytes = Buffer.allocUnsafe(offsets[strings.length]);
  for (let place = 0; place < strings.length; place++) bytes.write(strings[place], offsets[place]);
  return [bytesOf(offsets), bytes];
}

export function binaryBuffers(values: readonly Uint8Array[]): Uint8Array[] {
  return [bytesOf(offsetsOf(values, (value) => value.length)), Buffer.concat(values)];
}
