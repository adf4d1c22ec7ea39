// Types are told apart by the numbers of Arrow's own specification, never by their classes,
// so that any copy or version of apache-arrow will do, and none has to be loaded.

import type { ImportedSchema } from "../../native/binding.js";
import { UnsupportedOperationException } from "../../native/errors.js";
import { EXTENSION_KEY } from "./types.js";

/** What apache-arrow's types have between them. */
interface TypeLike {
  typeId: number;
  bitWidth: number;
  isSigned: boolean;
  precision: number;
  scale: number;
  unit: number;
  timezone?: string | null;
  byteWidth: number;
  listSize: number;
  children: FieldLike[] | null;
  indices: TypeLike;
  dictionary: TypeLike;
}

export interface FieldLike {
  name: string;
  type: TypeLike;
  nullable: boolean;
  metadata?: Map<string, string>;
}

/** apache-arrow's `Data`. Slicing has already moved its buffers, all but the bitmaps, which start at `offset`. */
export interface DataLike {
  type: TypeLike;
  length: number;
  offset: number;
  nullCount: number;
  nullBitmap?: Uint8Array;
  valueOffsets?: ArrayBufferView;
  values?: ArrayBufferView;
  variadicBuffers?: Uint8Array[];
  children: DataLike[];
  dictionary?: { data: DataLike[] };
}

export const TypeId = { dictionary: -1, null: 1, map: 17 } as const;

const TIME_UNITS = "smun";

/** The format strings of the C data interface, by type id. */
const FORMATS: Record<number, (type: TypeLike) => string | undefined> = {
  1: () => "n",
  2: ({ isSigned, bitWidth }) => (isSigned ? "csil" : "CSIL")[Math.log2(bitWidth) - 3],
  3: ({ precision }) => "efg"[precision],
  4: () => "z",
  5: () => "u",
  6: () => "b",
  7: ({ precision, scale, bitWidth }) => `d:${precision},${scale},${bitWidth ?? 128}`,
  8: ({ unit }) => `td${"Dm"[unit]}`,
  9: ({ unit }) => `tt${TIME_UNITS[unit]}`,
  10: ({ unit, timezone }) => `ts${TIME_UNITS[unit]}:${timezone ?? ""}`,
  11: ({ unit }) => `ti${"MDn"[unit]}`,
  12: () => "+l",
  13: () => "+s",
  15: ({ byteWidth }) => `w:${byteWidth}`,
  16: ({ listSize }) => `+w:${listSize}`,
  17: () => "+m",
  18: ({ unit }) => `tD${TIME_UNITS[unit]}`,
  19: () => "Z",
  20: () => "U",
  21: () => "+L",
  23: () => "vz",
  24: () => "vu",
};

/** A field whose chunks hold nulls is nullable, whatever it says: apache-arrow's default is to say that it is not. */
export function describeField({ name, type, nullable, metadata }: FieldLike, chunks: DataLike[]): ImportedSchema {
  const dictionary = type.typeId === TypeId.dictionary;
  const stored = dictionary ? type.indices : type;
  const format = FORMATS[stored.typeId]?.(stored);
  if (format === undefined) {
    throw new UnsupportedOperationException(
      "UNSUPPORTED_ARROWTYPE",
      `The column \`${name}\` has the Arrow type ${String(type)}, which no Spark type can hold. Convert or drop it first.`,
    );
  }
  const values = () => [...new Set(chunks.flatMap((chunk) => chunk.dictionary?.data ?? []))];
  const inside = (place: number) => chunks.flatMap((chunk) => chunk.children[place] ?? []);
  const children = dictionary
    ? [describeField({ name, type: type.dictionary, nullable: false }, values())]
    : (type.children ?? []).map((child, place) => describeField(child, inside(place)));
  if (type.typeId === TypeId.map) {
    for (const required of [children[0], children[0]?.children[0]]) if (required) required.nullable = false;
  }
  return {
    format,
    name: String(name ?? ""),
    nullable: nullable === true || chunks.some((chunk) => chunk.nullCount > 0) || (dictionary && children[0].nullable),
    dictionary,
    extension: metadata?.get(EXTENSION_KEY),
    children,
  };
}
