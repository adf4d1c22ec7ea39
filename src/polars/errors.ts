import { FlintError, FlintTypeError, FlintValueError, preview, UnsupportedOperationException } from "../shared.js";

export function wrongType(message: string): FlintTypeError {
  return new FlintTypeError("TypeError", message);
}

/** `errorClass` is the name of Polars' exception. */
export function wrongValue(message: string, errorClass = "ValueError"): FlintValueError {
  return new FlintValueError(errorClass, message);
}

/** Makes whatever the work throws a failure of the user's function, under its name and with the original as `cause`. */
export function blaming<Input, Output>(
  culprit: { name: string },
  work: (input: Input) => Output,
): (input: Input) => Output {
  return (input) => {
    try {
      return work(input);
    } catch (cause) {
      const errorClass = cause instanceof FlintError ? cause.errorClass : "ComputeError";
      const message = cause instanceof Error ? cause.message : preview(cause);
      throw new FlintError(errorClass, `The function \`${culprit.name || "<lambda>"}\` failed: ${message}`, { cause });
    }
  };
}

export function notImplemented(what: string): UnsupportedOperationException {
  return new UnsupportedOperationException("NOT_IMPLEMENTED", `${what} is not implemented.`);
}
