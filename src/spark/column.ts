import { FlintTypeError, IllegalArgumentException } from "../native/errors.js";
import type { Expr } from "../plan/index.js";
import {
  invalidValue,
  isPlainObject,
  type Many,
  many,
  refuseOptions,
  requireSome,
  requireString,
  requireStrings,
  splitOptions,
  wrongType,
} from "./arguments.js";
import { columnText } from "./column-text.js";
import { FrameCore } from "./frame/core.js";
import { callOf, literal } from "./literal.js";
import { type DataType, typeSpec } from "./types/data-type.js";
import type { Computed, Inputs, OperandOf } from "./typing/columns.js";
import type { Parsed } from "./typing/ddl.js";
import type { Double } from "./typing/values.js";
import { WindowSpec } from "./window.js";

/** A column, or the name of one. */
export type ColumnOrName = Column | string;

/** A column, or a value that becomes a constant as with `lit`. A string here is never a column's name. */
export type Operand = unknown;

/** The options of `Column.alias`. */
export interface AliasOptions {
  /** Kept with the column, and shown by `schema()`. */
  metadata?: Record<string, unknown> | undefined;
}

type Arithmetic<Operands> = Column<Computed<"arithmetic", Operands>>;

type Terms<T> = Inputs<T, "arithmetic">;

type Condition = Column<boolean | null>;

/** A cast keeps the name of a column or an alias, but not that of a call. */
type CastName<Name extends string> = Name extends `${string}(${string}` ? string : Name;

/**
 * An expression over the columns of a frame. `T` describes its values and `Name` is its name, where they are known.
 * A plain `Column` takes any of them.
 */
export class Column<T = unknown, Name extends string = string> {
  /** Carries the static types. It does not exist at run time. @hidden */
  declare readonly "~types": { value: T; name: Name };
  /** @internal */
  readonly expr: Expr;

  /** @internal */
  constructor(expr: Expr) {
    this.expr = expr;
  }

  /** `this + other`. */
  plus<T, V>(this: Column<T>, other: V): Arithmetic<Terms<T> | Terms<OperandOf<V>>> {
    return apply("+", this, other);
  }

  /** `this - other`. */
  minus<T, V>(this: Column<T>, other: V): Arithmetic<Terms<T> | Terms<OperandOf<V>>> {
    return apply("-", this, other);
  }

  /** `this * other`. */
  multiply<T, V>(this: Column<T>, other: V): Arithmetic<Terms<T> | Terms<OperandOf<V>>> {
    return apply("*", this, other);
  }

  /** `this / other`. Whole numbers give a double. */
  divide<T, V>(this: Column<T>, other: V): Arithmetic<Terms<T> | Terms<OperandOf<V>> | Double | null> {
    return apply("/", this, other);
  }

  /** `this % other`, which has the sign of `this`. */
  mod<T, V>(this: Column<T>, other: V): Arithmetic<Terms<T> | Terms<OperandOf<V>> | null> {
    return apply("%", this, other);
  }

  /** `this ** other`. */
  pow(other: Operand): Column<Double | null> {
    return apply("power", this, other);
  }

  /** `-this`. */
  negate<T>(this: Column<T>): Arithmetic<Terms<T>> {
    return apply("negative", this);
  }

  /** `this = other`; null if either is. */
  eq(other: Operand): Condition {
    return apply("=", this, other);
  }

  /** Another name for `eq`. */
  equalTo(other: Operand): Condition {
    return this.eq(other);
  }

  /** `this != other`; null if either is. */
  neq(other: Operand): Condition {
    return this.eq(other).not();
  }

  /** Another name for `neq`. */
  notEqual(other: Operand): Condition {
    return this.neq(other);
  }

  /** Equality in which null equals null. */
  eqNullSafe(other: Operand): Column<boolean> {
    return apply("<=>", this, other);
  }

  /** `this < other`. */
  lt(other: Operand): Condition {
    return apply("<", this, other);
  }

  /** `this <= other`. */
  leq(other: Operand): Condition {
    return apply("<=", this, other);
  }

  /** `this > other`. */
  gt(other: Operand): Condition {
    return apply(">", this, other);
  }

  /** `this >= other`. */
  geq(other: Operand): Condition {
    return apply(">=", this, other);
  }

  /** Whether the value lies between the bounds, both included. */
  between(lowerBound: Operand, upperBound: Operand): Condition {
    return this.geq(lowerBound).and(this.leq(upperBound));
  }

  /** Whether the value is one of these, or is among the rows of one frame. */
  isin(...cols: Many<Operand>): Condition {
    const items = cols[0] instanceof Set && cols.length === 1 ? [...cols[0]] : many(cols);
    const [query] = items;
    if (!(query instanceof FrameCore) || items.length > 1) {
      return new Column(callOf("in", [this.expr, ...items.map(operandOf)]));
    }
    const { expr } = this;
    const values = expr.kind === "call" && expr.name === "struct" ? expr.args : [expr];
    return new Column({ kind: "inSubquery", values, query: query.plan });
  }

  /** `this AND other`. */
  and(other: Column | boolean | null): Condition {
    return apply("and", this, other);
  }

  /** `this OR other`. */
  or(other: Column | boolean | null): Condition {
    return apply("or", this, other);
  }

  /** `NOT this`. */
  not(): Condition {
    return apply("not", this);
  }

  /** Whether the value is null. */
  isNull(): Column<boolean> {
    return apply("isnull", this);
  }

  /** Whether the value is not null. */
  isNotNull(): Column<boolean> {
    return apply("isnotnull", this);
  }

  /** Whether the value is NaN. */
  isNaN(): Column<boolean> {
    return apply("isnan", this);
  }

  /** The bits that are set in both. */
  bitwiseAND(other: Operand): Column<number | null> {
    return apply("&", this, other);
  }

  /** The bits that are set in either. */
  bitwiseOR(other: Operand): Column<number | null> {
    return apply("|", this, other);
  }

  /** The bits that are set in exactly one. */
  bitwiseXOR(other: Operand): Column<number | null> {
    return apply("^", this, other);
  }

  /** Whether `other` occurs in the text. */
  contains(other: Operand): Condition {
    return apply("contains", this, other);
  }

  /** Whether the text begins with `other`. */
  startswith(other: Operand): Condition {
    return apply("startswith", this, other);
  }

  /** Whether the text ends with `other`. */
  endswith(other: Operand): Condition {
    return apply("endswith", this, other);
  }

  /** Whether the text fits a SQL pattern, in which `%` is any run of characters and `_` any one. */
  like(other: string): Condition {
    return apply("like", this, other);
  }

  /** `like`, whatever the letter case. */
  ilike(other: string): Condition {
    return apply("ilike", this, other);
  }

  /** Whether a regular expression, in Java's dialect, matches anywhere in the text. */
  rlike(other: string): Condition {
    return apply("rlike", this, other);
  }

  /** `length` characters from `startPos`, counting from 1. Give two numbers or two columns. */
  substr<T>(this: Column<T>, startPos: number | Column, length: number | Column): Column<Computed<"text", T>> {
    if (typeof startPos !== typeof length) {
      throw new FlintTypeError("NOT_SAME_TYPE", "`startPos` and `length` must both be numbers or both be columns.");
    }
    if (typeof startPos !== "number") requireColumn(startPos, "startPos");
    return apply("substr", this, startPos, length);
  }

  /** An array's element at an index from 0, or a map's value for a key. */
  getItem<T, const Key>(this: Column<T>, key: Key): Column<Computed<"field", T, Key>> {
    return new Column({ kind: "extract", value: this.expr, key: operandOf(key) });
  }

  /** A struct's field. */
  getField<T, const Key extends string | Column>(this: Column<T>, name: Key): Column<Computed<"field", T, Key>> {
    return this.getItem(name);
  }

  /** The struct with a field added or replaced. A dotted name reaches into nested structs. */
  withField(fieldName: string, col: Column): Column {
    const path = requireString(fieldName, "fieldName");
    return new Column({ kind: "updateField", value: this.expr, path, replacement: requireColumn(col, "col").expr });
  }

  /** The struct without these fields. */
  dropFields(...fieldNames: Many<string>): Column {
    let value = this.expr;
    for (const path of requireStrings(many(fieldNames), "fieldNames")) value = { kind: "updateField", value, path };
    return new Column(value);
  }

  /** Names the column. */
  alias<T, const Alias extends string>(this: Column<T>, alias: Alias, options?: AliasOptions): Column<T, Alias>;
  /** Names each of the columns that a generator such as `explode` gives. */
  alias(...alias: Many<string>): Column;
  alias(...args: readonly unknown[]): Column {
    const [alias, { metadata, ...rest }] = splitOptions(args);
    refuseOptions(rest, "alias");
    const names = requireSome(requireStrings(alias, "alias"), "alias");
    if (metadata == null) return new Column({ kind: "alias", value: this.expr, names });
    if (!isPlainObject(metadata)) throw wrongType("metadata", "an object", metadata);
    if (names.length > 1) throw invalidValue("ONLY_ALLOWED_FOR_SINGLE_COLUMN", "`metadata` goes with one name only.");
    return new Column({ kind: "alias", value: this.expr, names, metadata: JSON.stringify(metadata) });
  }

  /** Another name for `alias`. */
  name<T, const Alias extends string>(this: Column<T>, alias: Alias, options?: AliasOptions): Column<T, Alias>;
  /** Another name for `alias`. */
  name(...alias: Many<string>): Column;
  name(...args: readonly unknown[]): Column {
    return this.alias(...(args as string[]));
  }

  /** Converts to a type. In ANSI mode a value that does not convert is an error. */
  cast<Name extends string, const Type extends string | DataType>(
    this: Column<unknown, Name>,
    dataType: Type,
  ): Column<Parsed<Type>, CastName<Name>> {
    return new Column({ kind: "cast", value: this.expr, to: typeSpec(dataType, "dataType"), orNull: false });
  }

  /** Another name for `cast`. */
  astype<Name extends string, const Type extends string | DataType>(
    this: Column<unknown, Name>,
    dataType: Type,
  ): Column<Parsed<Type>, CastName<Name>> {
    return this.cast(dataType);
  }

  /** Converts to a type, with null for a value that does not convert. */
  try_cast<Name extends string, const Type extends string | DataType>(
    this: Column<unknown, Name>,
    dataType: Type,
  ): Column<Parsed<Type>, CastName<Name>> {
    return new Column({ kind: "cast", value: this.expr, to: typeSpec(dataType, "dataType"), orNull: true });
  }

  /** Adds a branch to a column that `when` began. */
  when<T, V>(this: Column<T>, condition: Column, value: V): Column<Computed<"case", Inputs<T, "case"> | OperandOf<V>>> {
    const branch = [requireColumn(condition, "condition").expr, operandOf(value)];
    return new Column(callOf("when", [...openBranches(this, "when"), ...branch]));
  }

  /** The value where no branch of `when` holds. */
  otherwise<T, V>(this: Column<T>, value: V): Column<Computed<"common", Inputs<T, "case"> | OperandOf<V>>> {
    return new Column(callOf("when", [...openBranches(this, "otherwise"), operandOf(value)]));
  }

  /** Computes an aggregate or a window function over a window around each row. */
  over<T>(this: Column<T>, window: WindowSpec): Column<T> {
    if (!(window instanceof WindowSpec))
      throw wrongType("window", "a WindowSpec", window, "Begin with `Window.partitionBy(…)`.");
    return new Column({ kind: "window", function: this.expr, spec: window.spec });
  }

  /** Inside a subquery or a lateral join, marks a column as one of the query around it. */
  outer(): Column {
    return new Column({ kind: "outer", value: this.expr });
  }

  /** `f(this)`, so that a function of your own fits into a chain. */
  transform<Self, Result extends Column>(this: Self, f: (col: Self) => Result): Result {
    return f(this);
  }

  /** Sorts ascending, with nulls first. */
  asc(): Column {
    return this.asc_nulls_first();
  }

  /** Sorts ascending, with nulls first. */
  asc_nulls_first(): Column {
    return sorted(this, false, true);
  }

  /** Sorts ascending, with nulls last. */
  asc_nulls_last(): Column {
    return sorted(this, false, false);
  }

  /** Sorts descending, with nulls last. */
  desc(): Column {
    return this.desc_nulls_last();
  }

  /** Sorts descending, with nulls first. */
  desc_nulls_first(): Column {
    return sorted(this, true, true);
  }

  /** Sorts descending, with nulls last. */
  desc_nulls_last(): Column {
    return sorted(this, true, false);
  }

  /** The expression as text, for logs and messages. */
  toString(): string {
    return `Column<${columnText(this.expr)}>`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** `col > 1` would compare its text with 1 and quietly give false. @internal */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return this.toString();
    const message = "JavaScript's operators do not work on a Column. Use its methods, such as `plus`, `gt` and `eq`.";
    throw new FlintTypeError("CANNOT_CONVERT_COLUMN_INTO_BOOL", message);
  }
}

function apply<T>(name: string, ...operands: Operand[]): Column<T> {
  return new Column(callOf(name, operands.map(operandOf)));
}

function sorted({ expr }: Column, descending: boolean, nullsFirst: boolean): Column {
  return new Column({
    kind: "sortOrder",
    value: expr.kind === "sortOrder" ? expr.value : expr,
    descending,
    nullsFirst,
  });
}

function openBranches({ expr }: Column, method: string): readonly Expr[] {
  if (expr.kind === "call" && expr.name === "when" && expr.args.length % 2 === 0) return expr.args;
  const message = `\`${method}\` must follow \`when(condition, value)\`, and cannot follow \`otherwise\`.`;
  throw new IllegalArgumentException("INVALID_WHEN_OTHERWISE_CALL", message);
}

/** The expression for an argument in which a string is a constant. @internal */
export function operandOf(value: Operand): Expr {
  return value instanceof Column ? value.expr : literal(value);
}

/** The expression for an argument in which a string names a column. @internal */
export function expressionOf(col: unknown): Expr {
  if (col instanceof Column) return col.expr;
  if (typeof col === "string") return reference(col);
  throw wrongType("A column", "a Column or a name", col, "For a constant, use `lit(value)`.");
}

/** A name, `*` or `prefix.*`; with a frame's id, in that frame only. @internal */
export function reference(name: string, frame?: number): Expr {
  if (name === "*") return { kind: "star", except: [], frame };
  if (name.endsWith(".*")) return { kind: "star", qualifier: name.slice(0, -2), except: [], frame };
  return { kind: "column", name, frame };
}

/** @internal */
export function requireColumn(value: unknown, name: string): Column {
  if (value instanceof Column) return value;
  throw wrongType(name, "a Column", value, "Use `col(name)` for a column and `lit(value)` for a constant.");
}
