import type { ImportedArray } from "../../native/binding.js";
import { addon } from "../../native/load.js";
import type { DataType, Field } from "../../plan/index.js";
import { bit } from "../bits.js";
import { distinctNames } from "../names.js";
import { nanosRefusal } from "../output/times.js";
import { Geography, Geometry } from "../spatial.js";
import { binaryBuffers, bytesOf, offsetsOf, stringBuffers } from "./bytes.js";
import { fixedLayout } from "./fixed.js";
import { kindOf } from "./kind.js";
import { type Refusal, refuse, type Target } from "./refusal.js";

/** Stands for the fields of a null struct, which are null whether they may be or not. */
const ABSENT = Symbol("absent");
const NO_BYTES = new Uint8Array(0);

/** Checks values against their type, and lays them out as an Arrow array. */
export function buildColumn(values: readonly unknown[], target: Target): ImportedArray {
  const { type } = target;
  const { length } = values;
  let validity: Uint8Array | undefined;

  /** Hands each value that is not null to `store`, and marks the others. */
  function each(store: (value: unknown, row: number) => Refusal | undefined): void {
    for (let row = 0; row < length; row++) {
      const value = values[row];
      const refusal = value === null || value === undefined || value === ABSENT ? "null" : store(value, row);
      if (refusal === undefined) continue;
      const allowed = value === ABSENT || (target.nullable && (refusal === "null" || !target.verify));
      if (!allowed) throw refuse(target, refusal, value);
      validity ??= new Uint8Array(Math.ceil(length / 8)).fill(0xff);
      validity[row >>> 3] &= ~(1 << (row & 7));
    }
  }

  /** What `convert` makes of each value, which it refuses by giving undefined. */
  function converted<T>(forNull: T, convert: (value: unknown) => T | undefined): T[] {
    const results = new Array<T>(length).fill(forNull);
    each((value, row) => {
      const result = convert(value);
      if (result === undefined) return "type";
      results[row] = result;
      return undefined;
    });
    return results;
  }

  const array = (buffers: Uint8Array[], children: ImportedArray[] = []) => ({ length, validity, buffers, children });
  const part = (name: string, type: DataType, nullable: boolean, items: readonly unknown[]) =>
    buildColumn(items, { type, nullable, path: [...target.path, name], verify: target.verify });

  const fixed = fixedLayout(type);
  if (fixed) {
    const [width, store] = fixed;
    const view = new DataView(new ArrayBuffer(length * width));
    each((value, row) => store(view, row * width, value));
    return array([bytesOf(view)]);
  }
  switch (type.type) {
    case "null":
      each(() => "type");
      return { length, buffers: [], children: [] };
    case "boolean": {
      const bits = new Uint8Array(Math.ceil(length / 8));
      const flags = converted(false, (value) => (typeof value === "boolean" ? value : undefined));
      for (let row = 0; row < length; row++) bits[row >>> 3] |= Number(flags[row]) << (row & 7);
      return array([bits]);
    }
    case "binary":
      return array(binaryBuffers(converted(NO_BYTES, binaryOf)));
    case "array": {
      const lists = converted([], listOf);
      const elements = part("element", type.element, type.containsNull, flatten(lists));
      return array([bytesOf(offsetsOf(lists, (list) => list.length))], [elements]);
    }
    case "map": {
      const maps = converted([], (value) => entriesOf(value, type.key));
      const entries = flatten(maps);
      const side = (place: 0 | 1) => entries.map((entry) => entry[place]);
      const children = [
        part("key", type.key, false, side(0)),
        part("value", type.value, type.valueContainsNull, side(1)),
      ];
      return array(
        [bytesOf(offsetsOf(maps, (map) => map.length))],
        [{ length: entries.length, buffers: [], children }],
      );
    }
    case "struct": {
      const { fields } = type;
      each((value) => checkStruct(value, fields));
      const structs = validity
        ? values.map((value, row) => (bit(validity as Uint8Array, row) ? value : undefined))
        : values;
      const columns = transpose(structs, distinctNames(fields.map((field) => field.name)));
      const child = ({ name, dataType, nullable }: Field, place: number) =>
        part(name, dataType, nullable, columns[place]);
      return array([], fields.map(child));
    }
    case "timestampNanos":
      throw nanosRefusal();
    case "spatial": {
      const Shape = type.geography ? Geography : Geometry;
      const fits = (value: unknown): value is Geometry =>
        value instanceof Shape && value.srid === (type.srid ?? value.srid);
      const shapes = converted(new Shape(NO_BYTES, 0), (value) => (fits(value) ? value : undefined));
      const [srids, bytes] = [shapes.map(({ srid }) => srid), shapes.map(({ wkb }) => wkb)];
      return array([], [part("srid", { type: "int" }, false, srids), part("wkb", { type: "binary" }, false, bytes)]);
    }
    case "variant": {
      const variants = converted([NO_BYTES, NO_BYTES], variantOf);
      const child = (place: number) => array(binaryBuffers(variants.map((variant) => variant[place])));
      return array([], [child(0), child(1)]);
    }
    default:
      return array(stringBuffers(converted("", textOf)));
  }
}

/** As in Spark, a string column takes the text of any simple value. */
function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  const kind = kindOf(value);
  if (kind === "date") return (value as Date).toJSON() ?? undefined;
  return kind === "number" || kind === "bigint" || kind === "boolean" ? String(value) : undefined;
}

function binaryOf(value: unknown): Uint8Array | undefined {
  return kindOf(value) === "bytes" ? (value as Uint8Array) : undefined;
}

function listOf(value: unknown): ArrayLike<unknown> | undefined {
  return kindOf(value) === "list" ? (value as ArrayLike<unknown>) : undefined;
}

function entriesOf(value: unknown, keyType: DataType): [unknown, unknown][] | undefined {
  const kind = kindOf(value);
  if (kind === "map") return [...(value as Map<unknown, unknown>)];
  if (kind !== "record") return undefined;
  return Object.entries(value as object).map(([key, item]) => [keyOf(key, keyType), item]);
}

/** An object's keys are always strings: this is the number or the boolean that one was written as. */
function keyOf(key: string, { type }: DataType): unknown {
  if (type === "boolean") return key === "true" || (key === "false" ? false : key);
  if (["byte", "short", "int", "long"].includes(type)) return /^(0|-?[1-9]\d*)$/.test(key) ? BigInt(key) : key;
  return (type === "float" || type === "double") && String(Number(key)) === key ? Number(key) : key;
}

function variantOf(value: unknown): Uint8Array[] | undefined {
  try {
    return addon().variantFromJson(JSON.stringify(value));
  } catch {
    return undefined;
  }
}

function checkStruct(value: unknown, fields: readonly Field[]): Refusal | undefined {
  if (Array.isArray(value)) return value.length === fields.length ? undefined : "length";
  return kindOf(value) === "record" ? undefined : "type";
}

/** The values of each field, from structs that are objects, arrays, or undefined where they are null. */
function transpose(structs: readonly unknown[], keys: readonly string[]): unknown[][] {
  const columns = keys.map(() => new Array(structs.length).fill(null));
  for (let row = 0; row < structs.length; row++) {
    const struct = structs[row] as Record<string, unknown> | undefined;
    let place = 0;
    if (struct === undefined || Array.isArray(struct)) {
      for (; place < keys.length; place++) columns[place][row] = struct ? struct[place] : ABSENT;
      continue;
    }
    // As long as the keys come in the schema's order, none has to be looked up.
    for (const key in struct) {
      if (key !== keys[place]) break;
      columns[place++][row] = struct[key];
    }
    for (; place < keys.length; place++) {
      // A row that lacks a key such as `constructor` must not seem to have the one that all objects inherit.
      const key = keys[place];
      if (!(key in Object.prototype) || Object.hasOwn(struct, key)) columns[place][row] = struct[key];
    }
  }
  return columns;
}

function flatten<T>(lists: readonly ArrayLike<T>[]): T[] {
  const items: T[] = [];
  for (const list of lists) for (let place = 0; place < list.length; place++) items.push(list[place]);
  return items;
}
