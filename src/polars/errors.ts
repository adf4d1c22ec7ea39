import { FlintTypeError, FlintValueError, UnsupportedOperationException } from "../shared.js";

export function wrongType(message: string): FlintTypeError {
  return new FlintTypeError("TypeError", message);
}

/** `errorClass` is the name of Polars' exception. */
export function wrongValue(message: string, errorClass = "ValueError"): FlintValueError {
  return new FlintValueError(errorClass, message);
}

export function notImplemented(what: string): UnsupportedOperationException {
  return new UnsupportedOperationException("NOT_IMPLEMENTED", `${what} is not implemented.`);
}
