import { Buffer, constants, isAscii } from "node:buffer";
import { FlintValueError } from "../../native/errors.js";
import { mapValid, offsetsOf, type Window } from "./window.js";

/** Substrings keep their whole string alive, so larger buffers are decoded a value at a time. */
const MAX_SHARED_BYTES = 4 << 20;

/** Decodes the buffer once and cuts it up, which is several times as fast as decoding each value. */
export function readStrings(window: Window): (string | null)[] {
  const offsets = offsetsOf(window);
  const base = offsets[0];
  const bytes = Buffer.from(window.array.buffers[2] as ArrayBuffer, base, offsets[window.length] - base);
  if (bytes.length > MAX_SHARED_BYTES) {
    return mapValid(window, (row) => decodeOne(bytes.subarray(offsets[row] - base, offsets[row + 1] - base)));
  }
  if (isAscii(bytes)) {
    const text = bytes.toString("latin1");
    return mapValid(window, (row) => text.substring(offsets[row] - base, offsets[row + 1] - base));
  }
  const text = bytes.toString("utf8");
  const ends = unitOffsets(bytes, offsets);
  return mapValid(window, (row) => text.substring(ends[row], ends[row + 1]));
}

/** Copies, since the engine's buffers are shared and must not be written. */
export function readBinaries(window: Window): (Uint8Array | null)[] {
  const offsets = offsetsOf(window);
  const bytes = new Uint8Array(window.array.buffers[2] as ArrayBuffer);
  return mapValid(window, (row) => bytes.slice(offsets[row], offsets[row + 1]));
}

function decodeOne(bytes: Buffer): string {
  if (bytes.length <= constants.MAX_STRING_LENGTH) return bytes.toString("utf8");
  throw new FlintValueError(
    "VALUE_OUT_OF_BOUNDS",
    `A string of ${bytes.length} bytes is longer than JavaScript allows. Cast it to binary, or take a substring.`,
  );
}

/** Offsets in bytes of UTF-8 as offsets in UTF-16 units. */
function unitOffsets(bytes: Uint8Array, offsets: Int32Array): Int32Array {
  const units = new Int32Array(offsets.length);
  for (let row = 1, at = 0, count = 0; row < offsets.length; row++) {
    for (const end = offsets[row] - offsets[0]; at < end; at++) {
      const byte = bytes[at];
      if ((byte & 0xc0) !== 0x80) count += byte >= 0xf0 ? 2 : 1;
    }
    units[row] = count;
  }
  return units;
}
