/** One bit of a bitmap, in Arrow's order: the least significant first. */
export function bit(bits: Uint8Array, place: number): number {
  return (bits[place >>> 3] >> (place & 7)) & 1;
}
