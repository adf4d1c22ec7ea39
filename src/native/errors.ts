/** The base of every error that flintframe throws. */
export class FlintError extends Error {
  /** Spark's name for the condition, such as `UNRESOLVED_COLUMN.WITH_SUGGESTION`. */
  readonly errorClass: string;

  constructor(errorClass: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.errorClass = errorClass;
  }
}

/** A query whose names or types do not fit together. */
export class AnalysisException extends FlintError {}

/** SQL or DDL text that is malformed. */
export class ParseException extends AnalysisException {}

/** A temporary view's name is already taken. */
export class TempTableAlreadyExistsException extends AnalysisException {}

/** An argument or a setting that is not allowed. */
export class IllegalArgumentException extends FlintError {}

/** Text that does not spell a number. */
export class NumberFormatException extends IllegalArgumentException {}

/** An overflow, or a division by zero. */
export class ArithmeticException extends FlintError {}

/** An index past the end of an array. */
export class ArrayIndexOutOfBoundsException extends FlintError {}

/** A date or a time that cannot be read or does not exist. */
export class DateTimeException extends FlintError {}

/** A fault of a running query's surroundings, such as its files or memory. */
export class QueryExecutionException extends FlintError {}

/** A key that is not there, such as a setting that has no value. */
export class SparkNoSuchElementException extends FlintError {}

/** A value that a running query cannot handle. */
export class SparkRuntimeException extends FlintError {}

/** Something that flintframe, or Spark itself, does not do. */
export class UnsupportedOperationException extends FlintError {}

/** A JavaScript value of the wrong type. */
export class FlintTypeError extends FlintError {}

/** A JavaScript value of the right type that is not allowed. */
export class FlintValueError extends FlintError {}

// Spelled out as keys, so that the names survive a minifier.
for (const [name, { prototype }] of Object.entries({
  FlintError,
  AnalysisException,
  ParseException,
  TempTableAlreadyExistsException,
  IllegalArgumentException,
  NumberFormatException,
  ArithmeticException,
  ArrayIndexOutOfBoundsException,
  DateTimeException,
  QueryExecutionException,
  SparkNoSuchElementException,
  SparkRuntimeException,
  UnsupportedOperationException,
  FlintTypeError,
  FlintValueError,
})) {
  Object.defineProperty(prototype, "name", { value: name, writable: true, configurable: true });
}
