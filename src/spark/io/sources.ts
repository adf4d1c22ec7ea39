// What a reader takes: paths and URLs, which the engine opens, and bytes and streams, which are handed to it.

import type { InputHandle } from "../../native/binding.js";
import type { EngineSession } from "../../native/index.js";
import { wrongType } from "../arguments.js";

/** A web `ReadableStream`, for programs whose types do not make it iterable. */
interface WebReadable {
  getReader(): { read(): Promise<{ done: boolean; value?: Uint8Array | string | undefined }> };
}

/** The content of one file: its bytes, or a Node or web stream of them. */
export type FileContent = Uint8Array | AsyncIterable<Uint8Array | string> | WebReadable;

/** A file, a folder, a glob or a URL; or a file's bytes or a stream of them; or several of these. */
export type Paths = string | FileContent | readonly (string | FileContent)[];

/** Small chunks are gathered to this size, since each call into the engine costs a turn of the event loop. */
const CHUNK_BYTES = 1 << 19;

/** A stream gives its bytes only once, so a second reader of it shares the first one's copy. */
const streams = new WeakMap<object, Input>();

/** @internal One source. Its location is a path to the engine for as long as this object can be reached. */
export class Input {
  constructor(
    readonly location: string,
    readonly handle?: InputHandle,
  ) {}
}

/** @internal The inputs for one source or an array of them. A stream starts to be read at once. */
export function locate(engine: EngineSession, source: unknown): Input[] {
  return Array.from(Array.isArray(source) ? source : [source], (each) => locateOne(engine, each));
}

function locateOne(engine: EngineSession, source: unknown): Input {
  if (source instanceof Input) return source;
  if (typeof source === "string") return new Input(source);
  if (isBytes(source)) {
    const handle = engine.createInput("the bytes", source);
    return new Input(handle.location, handle);
  }
  if (typeof source !== "object" || source === null || !(Symbol.asyncIterator in source)) {
    throw wrongType("path", "a string, a Uint8Array, a readable stream or an array of these", source);
  }
  const known = streams.get(source);
  if (known) return known;
  const handle = engine.createInput(streamName(source));
  const input = new Input(handle.location, handle);
  streams.set(source, input);
  feed(engine, source as AsyncIterable<unknown>, handle).then(
    () => handle.end(),
    (error) => handle.end(error instanceof Error ? error.message : String(error)),
  );
  return input;
}

/** Not `instanceof`, which fails for an array of another realm. */
function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

function streamName(stream: object): string {
  const { fd, path } = stream as { fd?: unknown; path?: unknown };
  if (fd === 0) return "standard input";
  return typeof path === "string" ? path : "the stream";
}

async function feed(engine: EngineSession, stream: AsyncIterable<unknown>, handle: InputHandle): Promise<void> {
  const gathered = new Uint8Array(CHUNK_BYTES);
  let length = 0;
  for await (const chunk of stream) {
    if (engine.stopped) throw new Error("its session was stopped");
    let rest = bytesOf(chunk);
    while (length + rest.length >= CHUNK_BYTES) {
      const room = CHUNK_BYTES - length;
      gathered.set(rest.subarray(0, room), length);
      [rest, length] = [rest.subarray(room), 0];
      await handle.write(gathered);
    }
    gathered.set(rest, length);
    length += rest.length;
  }
  await handle.write(gathered.subarray(0, length));
}

function bytesOf(chunk: unknown): Uint8Array {
  if (typeof chunk === "string") return Buffer.from(chunk);
  if (isBytes(chunk)) return chunk;
  throw new Error("it gives objects, where bytes or strings are needed");
}
