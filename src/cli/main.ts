// The `flintframe` command's process: its signals and its exit code.

import { CommanderError } from "commander";
import { FlintTypeError, FlintValueError } from "flintframe";
import { reportError, UsageError } from "./context.js";
import { program } from "./program.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** How long a stopped write may take to remove what it has made. */
const GRACE_MILLISECONDS = 3000;

const stopping = new AbortController();
let received: NodeJS.Signals | undefined;
let outputFault: NodeJS.ErrnoException | undefined;

/** Ends by the signal itself, which is how a shell knows to leave its loop. */
function die(signal: NodeJS.Signals): void {
  for (const name of SIGNALS) process.removeAllListeners(name);
  process.kill(process.pid, signal);
}

for (const signal of SIGNALS) {
  process.on(signal, () => {
    if (received) return die(signal);
    received = signal;
    stopping.abort();
    setTimeout(() => die(signal), GRACE_MILLISECONDS);
  });
}
process.stdout.on("error", (error) => {
  outputFault ??= error;
  stopping.abort();
});
process.stderr.on("error", () => {});

function exitCode(error: unknown): number {
  // The reader has all that it wants, as with `| head`.
  if (outputFault?.code === "EPIPE") return 0;
  if (outputFault) {
    reportError(Object.assign(outputFault, { message: `Cannot write to standard output: ${outputFault.message}.` }));
    return 1;
  }
  if (error === undefined) return 0;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  reportError(error);
  return error instanceof UsageError || error instanceof FlintTypeError || error instanceof FlintValueError ? 2 : 1;
}

function finish(error: unknown): void {
  if (received) die(received);
  // Input that is still open, or a scan that nobody waits for, must not keep the process alive.
  else process.stdout.write("", () => setImmediate(() => leave(exitCode(error))));
}

function leave(code: number): void {
  process.stderr.write("", () => process.exit(code));
}

program(stopping.signal)
  .parseAsync()
  .then(() => finish(undefined), finish);
