// The types whose values have no parts.

import type { DataType as PlanType } from "../../plan/index.js";
import { invalidValue, notImplemented, requireInt } from "../arguments.js";
import type { Decimal, Double, Int, Long } from "../typing/values.js";
import { DataType, type JsonType } from "./data-type.js";

/** The base of every type but null, arrays, maps, structs and calendar intervals. */
export abstract class AtomicType<V = unknown> extends DataType<V> {}

/** The base of the number types. */
export abstract class NumericType<V = unknown> extends AtomicType<V> {}

/** The base of the types of whole numbers. */
export abstract class IntegralType<V = unknown> extends NumericType<V> {
  override simpleString(): string {
    return SQL_NAMES[this.typeName()];
  }

  override jsonValue(): JsonType {
    return this.typeName();
  }
}

const SQL_NAMES: Record<string, string> = { byte: "tinyint", short: "smallint", integer: "int", long: "bigint" };

/** The base of the types of numbers with a fraction. */
export abstract class FractionalType<V = unknown> extends NumericType<V> {}

/** The type of a column that holds only nulls. */
export class NullType extends DataType<null> {
  typeName(): string {
    return "void";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "null" };
  }
}

/** True or false. */
export class BooleanType extends AtomicType<boolean> {
  typeName(): string {
    return "boolean";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "boolean" };
  }
}

/** A signed whole number of 8 bits. */
export class ByteType extends IntegralType<Int> {
  typeName(): string {
    return "byte";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "byte" };
  }
}

/** A signed whole number of 16 bits. */
export class ShortType extends IntegralType<Int> {
  typeName(): string {
    return "short";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "short" };
  }
}

/** A signed whole number of 32 bits. */
export class IntegerType extends IntegralType<Int> {
  typeName(): string {
    return "integer";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "int" };
  }
}

/** A signed whole number of 64 bits. */
export class LongType extends IntegralType<Long> {
  typeName(): string {
    return "long";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "long" };
  }
}

/** A floating-point number of 32 bits. */
export class FloatType extends FractionalType<Double> {
  typeName(): string {
    return "float";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "float" };
  }
}

/** A floating-point number of 64 bits. */
export class DoubleType extends FractionalType<Double> {
  typeName(): string {
    return "double";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "double" };
  }
}

/** An exact number of up to 38 digits. */
export class DecimalType extends FractionalType<Decimal> {
  constructor(
    /** The number of digits. */
    readonly precision: number = 10,
    /** How many of them follow the point. */
    readonly scale: number = 0,
  ) {
    super();
    if (requireInt(precision, "precision") > 38) {
      throw invalidValue(
        "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
        `A decimal has at most 38 digits, not ${precision}.`,
      );
    }
    if (precision < 1 || requireInt(scale, "scale") > precision) {
      throw invalidValue(
        "VALUE_OUT_OF_BOUNDS",
        `A decimal cannot have ${precision} digits with ${scale} after the point.`,
      );
    }
  }

  typeName(): string {
    return "decimal";
  }

  override simpleString(): string {
    return `decimal(${this.precision},${this.scale})`;
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "decimal", precision: this.precision, scale: this.scale };
  }
}

/** Text, in UTF-8. */
export class StringType extends AtomicType<string> {
  constructor(
    /** How values are compared. Only the default, byte by byte, can be used in a query. */
    readonly collation: string = "UTF8_BINARY",
  ) {
    super();
  }

  /** Whether values are compared byte by byte. */
  isUTF8BinaryCollation(): boolean {
    return this.collation === "UTF8_BINARY";
  }

  typeName(): string {
    return "string";
  }

  override simpleString(): string {
    return this.isUTF8BinaryCollation() ? "string" : `string collate ${this.collation}`;
  }

  /** @internal */
  toPlan(): PlanType {
    if (!this.isUTF8BinaryCollation()) throw notImplemented(`The collation ${this.collation}`);
    return { type: "string" };
  }
}

/** Text that is padded with spaces to a fixed length. */
export class CharType extends AtomicType<string> {
  constructor(
    /** The number of characters. */
    readonly length: number,
  ) {
    super();
    requireInt(length, "length");
  }

  typeName(): string {
    return "char";
  }

  override simpleString(): string {
    return `char(${this.length})`;
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "char", length: this.length };
  }
}

/** Text with a limit on its length. */
export class VarcharType extends AtomicType<string> {
  constructor(
    /** The most characters. */
    readonly length: number,
  ) {
    super();
    requireInt(length, "length");
  }

  typeName(): string {
    return "varchar";
  }

  override simpleString(): string {
    return `varchar(${this.length})`;
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "varchar", length: this.length };
  }
}

/** A sequence of bytes. */
export class BinaryType extends AtomicType<Uint8Array> {
  typeName(): string {
    return "binary";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "binary" };
  }
}

/** A value of any shape, as JSON has them. */
export class VariantType extends AtomicType {
  typeName(): string {
    return "variant";
  }

  /** @internal */
  toPlan(): PlanType {
    return { type: "variant" };
  }
}
