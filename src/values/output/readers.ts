import { addon } from "../../native/load.js";
import type { DataType, Field } from "../../plan/index.js";
import { bit } from "../bits.js";
import { distinctNames, setOwn } from "../names.js";
import { Geography, Geometry } from "../spatial.js";
import { assembler } from "./assemble.js";
import { decimalReader, longReader, numberReader } from "./numbers.js";
import type { Choices } from "./options.js";
import { readBinaries, readStrings } from "./strings.js";
import * as times from "./times.js";
import { mapValid, offsetsOf, type Reader, type Window, windowOf } from "./window.js";

/** Reads a batch as rows. */
export function rowReader(fields: readonly Field[], choices: Choices): (window: Window) => unknown[] {
  const readers = fields.map((field) => columnReader(field.dataType, field.name, choices));
  return structReader(fields, readers, choices.rows);
}

/** The table of values: how each Spark type comes out. `column` is for messages. */
export function columnReader(type: DataType, column: string, choices: Choices): Reader {
  const inner = (part: DataType) => columnReader(part, column, choices);
  switch (type.type) {
    case "null":
      return (window) => new Array(window.length).fill(null);
    case "boolean":
      return readBooleans;
    case "byte":
      return numberReader(Int8Array);
    case "short":
      return numberReader(Int16Array);
    case "int":
      return numberReader(Int32Array);
    case "long":
      return choices.long === "bigint" ? numberReader(BigInt64Array) : longReader(column);
    case "float":
      return numberReader(Float32Array);
    case "double":
      return numberReader(Float64Array);
    case "decimal":
      return decimalReader(type.scale, choices.decimal === "number");
    case "string":
    case "char":
    case "varchar":
      return readStrings;
    case "binary":
      return readBinaries;
    case "date":
      return times.dateReader();
    case "timestamp":
      return choices.timestamp === "string" ? times.timestampTextReader("Z") : times.instantReader(column);
    case "timestampNtz":
      return times.timestampTextReader("");
    case "timestampNanos":
      throw times.nanosRefusal();
    case "spatial":
      return shapeReader(type.geography ? Geography : Geometry);
    case "time":
      return times.readTimes;
    case "yearMonthInterval":
      return times.readYearMonthIntervals;
    case "dayTimeInterval":
      return times.readDayTimeIntervals;
    case "calendarInterval":
      return times.readCalendarIntervals;
    case "array":
      return arrayReader(inner(type.element));
    case "map":
      return mapReader(inner(type.key), inner(type.value), type.key.type === "string");
    case "struct":
      return structReader(
        type.fields,
        type.fields.map((field) => inner(field.dataType)),
        "object",
      );
    case "variant":
      return readVariants;
  }
}

const readBooleans: Reader = (window) => {
  const bits = new Uint8Array(window.array.buffers[1] as ArrayBuffer);
  return mapValid(window, (row) => bit(bits, window.first + row) === 1);
};

const readVariants: Reader = (window) => {
  const [metadata, values] = fieldWindows(window).map(readBinaries) as Uint8Array[][];
  return mapValid(window, (row) => JSON.parse(addon().variantToJson(metadata[row], values[row])));
};

function shapeReader(Shape: typeof Geometry | typeof Geography): Reader {
  return (window) => {
    const [sridWindow, wkbWindow] = fieldWindows(window);
    const [srids, shapes] = [numberReader(Int32Array)(sridWindow), readBinaries(wkbWindow)];
    return mapValid(window, (row) => new Shape(shapes[row] as Uint8Array, srids[row] as number));
  };
}

function fieldWindows({ array, first, length, valid }: Window): Window[] {
  return array.children.map((child) => windowOf(child, first, length, valid));
}

function structReader(fields: readonly Field[], readers: Reader[], shape: Choices["rows"]) {
  const assemble = assembler(distinctNames(fields.map((field) => field.name)), shape);
  return (window: Window): unknown[] => {
    const columns = fieldWindows(window).map((field, place) => readers[place](field));
    const rows = assemble(columns, window.length);
    return window.valid === null ? rows : mapValid(window, (row) => rows[row]);
  };
}

/** The elements of a window's lists, and where each list starts and ends among them. */
function elementsOf(window: Window): [Window, Int32Array] {
  const offsets = offsetsOf(window);
  const bounds = offsets.map((offset) => offset - offsets[0]);
  const count = bounds[window.length];
  const wanted = window.valid && new Uint8Array(count);
  window.valid?.forEach((valid, row) => void wanted?.fill(valid, bounds[row], bounds[row + 1]));
  return [windowOf(window.array.children[0], offsets[0], count, wanted), bounds];
}

function arrayReader(readElements: Reader): Reader {
  return (window) => {
    const [inside, bounds] = elementsOf(window);
    const elements = readElements(inside);
    return mapValid(window, (row) => {
      const start = bounds[row];
      const list = new Array(bounds[row + 1] - start);
      for (let place = 0; place < list.length; place++) list[place] = elements[start + place];
      return list;
    });
  };
}

function mapReader(readKeys: Reader, readValues: Reader, stringKeys: boolean): Reader {
  return (window) => {
    const [entries, bounds] = elementsOf(window);
    const [keyWindow, valueWindow] = fieldWindows(entries);
    const [keys, values] = [readKeys(keyWindow), readValues(valueWindow)];
    return mapValid(window, (row) => {
      const map = stringKeys ? {} : new Map();
      for (let place = bounds[row]; place < bounds[row + 1]; place++) {
        if (map instanceof Map) map.set(keys[place], values[place]);
        else setOwn(map, keys[place] as string, values[place]);
      }
      return map;
    });
  };
}
