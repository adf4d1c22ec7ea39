import * as errors from "./errors.js";

/** By the variants of the engine's `ErrorKind`. */
const CLASSES_BY_KIND: Record<string, typeof errors.FlintError> = {
  Analysis: errors.AnalysisException,
  Parse: errors.ParseException,
  Arithmetic: errors.ArithmeticException,
  ArrayIndexOutOfBounds: errors.ArrayIndexOutOfBoundsException,
  DateTime: errors.DateTimeException,
  IllegalArgument: errors.IllegalArgumentException,
  NumberFormat: errors.NumberFormatException,
  UnsupportedOperation: errors.UnsupportedOperationException,
  Runtime: errors.SparkRuntimeException,
  Execution: errors.QueryExecutionException,
};

/** Conditions that PySpark throws as a class which has no kind of its own. */
const CLASSES_BY_CONDITION: Record<string, typeof errors.FlintError> = {
  SQL_CONF_NOT_FOUND: errors.SparkNoSuchElementException,
  TEMP_TABLE_OR_VIEW_ALREADY_EXISTS: errors.TempTableAlreadyExistsException,
};

/** What the addon throws or rejects with has this as its message, in JSON. */
interface Failure {
  kind: string;
  errorClass: string;
  text: string;
}

/** The `FlintError` for anything that a call into the addon threw. */
export function toError(thrown: unknown): errors.FlintError {
  if (thrown instanceof errors.FlintError) return thrown;
  const { message = String(thrown), code = "" } = thrown as { message?: string; code?: string };
  if (message.startsWith('{"kind":')) {
    const { kind, errorClass, text }: Failure = JSON.parse(message);
    return new (CLASSES_BY_CONDITION[errorClass] ?? CLASSES_BY_KIND[kind] ?? errors.FlintError)(errorClass, text);
  }
  // The binding refuses an argument of the wrong type before any code of ours sees it.
  if (/Expected$|^InvalidArg$/.test(code)) {
    return new errors.FlintTypeError("INVALID_TYPE", `An argument has the wrong type: ${message}.`);
  }
  return new errors.FlintError("INTERNAL_ERROR", `${message}. This is a bug in flintframe; please report it.`, {
    cause: thrown,
  });
}

/** Makes a synchronous call into the addon. */
export function guarded<T>(call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    throw toError(thrown);
  }
}

/** A frame in the bundle that this code is built into. */
const OWN_FRAME = /[\\/]dist[\\/](polars-)?core\.js:/;
/** At least as many frames as lie between a public method and `CallSite`. */
const OWN_DEPTH = 15;

/** The stack at the start of an action. Its errors arrive later, when the caller's frames are gone. */
export class CallSite {
  declare readonly stack: unknown;

  constructor() {
    // `Reflect.set` does not throw where the built-in objects are frozen.
    const limit = Error.stackTraceLimit;
    Reflect.set(Error, "stackTraceLimit", limit && limit + OWN_DEPTH);
    Error.captureStackTrace(this, CallSite);
    Reflect.set(Error, "stackTraceLimit", limit);
  }

  /** The error for what was thrown, with a stack that starts at the method which the user called. */
  blame(thrown: unknown): errors.FlintError {
    const error = toError(thrown);
    const frames = String(this.stack).split("\n").slice(1);
    const start = Math.max(frames.findIndex((frame) => !OWN_FRAME.test(frame)) - 1, 0);
    error.stack = [`${error.name}: ${error.message}`, ...frames.slice(start, start + Error.stackTraceLimit)].join("\n");
    return error;
  }
}
