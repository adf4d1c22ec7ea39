import { FlintTypeError, FlintValueError } from "../../native/errors.js";
import type { DataType } from "../../plan/index.js";
import { isOwn, kindOf, preview } from "./kind.js";

const MAX_DEPTH = 100;

type Atom = "boolean" | "long" | "double" | "string" | "timestamp" | "binary";

/** The narrowest type that holds all the values that were added. */
export class Shape {
  #type: Atom | "null" | "array" | "map" | "struct" = "null";
  /** A struct's fields in the order in which they were first seen, or the parts of an array or a map. */
  readonly #parts = new Map<string, Shape>();
  readonly #latestKeys: string[] = [];
  readonly #latestParts: Shape[] = [];

  constructor(readonly path: readonly string[] = []) {
    if (path.length <= MAX_DEPTH) return;
    throw new FlintValueError(
      "CANNOT_INFER_TYPE_FOR_FIELD",
      `A value in \`${path[0]}\` is nested more than ${MAX_DEPTH} levels deep. Does it contain itself?`,
    );
  }

  add(value: unknown): void {
    // Nearly every value is like those before it. This much is small enough to be inlined.
    const type = this.#type;
    if (
      typeof value === "number"
        ? type === "double" || (type === "long" && Number.isSafeInteger(value))
        : typeof value === "string" && type === "string"
    )
      return;
    this.#addAny(value);
  }

  #addAny(value: unknown): void {
    switch (kindOf(value)) {
      case "null":
        break;
      case "boolean":
        this.#widen("boolean", value);
        break;
      case "number":
        this.#widen(Number.isInteger(value) && Math.abs(value as number) < 2 ** 63 ? "long" : "double", value);
        break;
      case "bigint":
        this.#widen("long", value);
        break;
      case "string":
        this.#widen("string", value);
        break;
      case "date":
        this.#widen("timestamp", value);
        break;
      case "bytes":
        this.#widen("binary", value);
        break;
      case "list": {
        this.#widen("array", value);
        const element = this.part("element");
        for (const item of value as Iterable<unknown>) element.add(item);
        break;
      }
      case "map":
        this.#widen("map", value);
        for (const [key, item] of value as Map<unknown, unknown>) {
          this.part("key").add(key);
          this.part("value").add(item);
        }
        break;
      case "record":
        this.#widen("struct", value);
        this.#addFields(value as Record<string, unknown>);
        break;
      case "other":
        throw new FlintTypeError(
          "CANNOT_INFER_TYPE_FOR_FIELD",
          `No Spark type holds ${preview(value)}${this.#place()}. Convert it to a number, a string, a Date, an array, a Map or a plain object.`,
        );
    }
  }

  /** Records mostly have the same keys in the same order, which `for…in` walks without looking any up. */
  #addFields(record: Record<string, unknown>): void {
    let place = 0;
    for (const key in record) {
      if (!isOwn.call(record, key)) continue;
      if (this.#latestKeys[place] !== key) {
        this.#latestKeys[place] = key;
        this.#latestParts[place] = this.part(key);
      }
      this.#latestParts[place++].add(record[key]);
    }
  }

  part(name: string): Shape {
    let part = this.#parts.get(name);
    if (part === undefined) {
      part = new Shape([...this.path, name]);
      this.#parts.set(name, part);
    }
    return part;
  }

  fields() {
    return Array.from(this.#parts, ([name, part]) => ({ name, dataType: part.dataType(), nullable: true }));
  }

  dataType(): DataType {
    const type = this.#type;
    if (type === "struct") return { type, fields: this.fields() };
    if (type === "array") return { type, element: this.part("element").dataType(), containsNull: true };
    if (type !== "map") return { type };
    return { type, key: this.part("key").dataType(), value: this.part("value").dataType(), valueContainsNull: true };
  }

  #widen(type: Atom | "array" | "map" | "struct", value: unknown): void {
    const known = this.#type;
    if (known === type) return;
    const among = (...types: string[]) => types.includes(known) && types.includes(type);
    const hasText = known === "string" || type === "string";
    if (known === "null") this.#type = type;
    else if (among("long", "double")) this.#type = "double";
    else if (hasText && among("string", "boolean", "long", "double", "timestamp")) this.#type = "string";
    else {
      throw new FlintTypeError(
        "CANNOT_MERGE_TYPE",
        `The value ${preview(value)}${this.#place()} has the type ${type}, but those before it have the type ${known}. Make them alike, or declare a schema.`,
      );
    }
  }

  #place(): string {
    return this.path.length > 0 ? ` in \`${this.path.join(".")}\`` : "";
  }
}

/** The type that `createDataFrame` would give a column of this one value. */
export function inferType(value: unknown): DataType {
  const shape = new Shape();
  shape.add(value);
  return shape.dataType();
}
