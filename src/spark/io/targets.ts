// Writing one file to a Node or web stream.

import { QueryExecutionException } from "../../native/errors.js";
import type { ActionOptions, EngineSession } from "../../native/index.js";

interface NodeWritable {
  write(chunk: Uint8Array, written: (error?: Error | null) => void): unknown;
  end(finished: () => void): unknown;
  on(event: "error" | "close", listener: (error?: Error) => void): unknown;
  off(event: "error" | "close", listener: (error?: Error) => void): unknown;
  destroy?(error?: Error): unknown;
}

interface WebWritable {
  getWriter(): Writer;
}

interface Writer {
  write(chunk: Uint8Array): Promise<void>;
  close(): Promise<void>;
  abort(reason?: unknown): Promise<void>;
}

/** A path or a URL, or a Node or web stream that receives one file and is then ended. */
export type Destination = string | NodeWritable | WebWritable;

/** @internal */
export function isWritable(value: unknown): value is NodeWritable | WebWritable {
  const { write, getWriter } = Object(value);
  return typeof write === "function" || typeof getWriter === "function";
}

/**
 * @internal Runs a write whose location leads to the stream, as fast as the stream takes the bytes.
 * If the write fails the stream is destroyed, so that its reader cannot take what it got for the whole.
 */
export async function writeToStream(
  engine: EngineSession,
  stream: NodeWritable | WebWritable,
  options: ActionOptions,
  write: (location: string, options: ActionOptions) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  const stopped = new Promise<never>((_, reject) =>
    stop.signal.addEventListener("abort", () => reject(stop.signal.reason)),
  );
  const fail = (cause: unknown) => {
    const message = `Cannot write to the stream: ${cause instanceof Error ? cause.message : cause}.`;
    stop.abort(new QueryExecutionException("TASK_WRITE_FAILED", message, { cause }));
  };
  const abort = () => stop.abort(options.signal?.reason);
  options.signal?.throwIfAborted();
  const output = engine.createOutput();
  const writer = "getWriter" in stream ? stream.getWriter() : nodeWriter(stream, fail);
  options.signal?.addEventListener("abort", abort);

  const written = write(output.location, { ...options, signal: stop.signal })
    .catch((error) => stop.abort(error))
    .finally(() => output.close());
  const forward = async () => {
    for (let chunk = await output.next(); chunk && !stop.signal.aborted; chunk = await output.next())
      await writer.write(chunk);
    await written;
    if (!stop.signal.aborted) await writer.close();
  };
  try {
    await Promise.race([stopped, forward().catch(fail)]);
  } catch (error) {
    writer.abort(error).catch(() => {});
    await written;
    throw error;
  } finally {
    options.signal?.removeEventListener("abort", abort);
  }
}

/** Standard output and standard error outlive the write. */
function nodeWriter(stream: NodeWritable, fail: (cause: unknown) => void): Writer {
  const isShared = stream === process.stdout || stream === process.stderr;
  const onBreak = (error?: Error) => fail(error || "it was closed");
  stream.on("error", onBreak);
  stream.on("close", onBreak);
  return {
    write: (chunk) =>
      new Promise((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve()))),
    close: () =>
      new Promise((resolve, reject) => {
        const finished = (error?: Error | null) => {
          if (error) return reject(error);
          stream.off("error", onBreak);
          stream.off("close", onBreak);
          resolve();
        };
        if (isShared) finished();
        else stream.end(finished);
      }),
    // The listeners stay, to take the event that follows.
    async abort(reason) {
      if (!isShared) stream.destroy?.(reason instanceof Error ? reason : undefined);
    },
  };
}
