import { setImmediate } from "node:timers/promises";
import type { Field } from "../plan/index.js";
import type { Action } from "./action.js";
import type { ExportedArray, StreamHandle } from "./binding.js";

/** How long conversion may go on before the event loop gets a turn. */
const BUSY_MILLISECONDS = 10;

/** A query that has started. The engine runs only a little ahead of whoever reads it. */
export class QueryResult {
  readonly fields: readonly Field[];
  readonly #stream: StreamHandle;

  constructor(
    stream: StreamHandle,
    readonly action: Action,
  ) {
    this.#stream = stream;
    this.fields = JSON.parse(stream.fields());
  }

  /** What `pieces` makes of each batch, in order. Leaving early stops the query. */
  async *convert<T>(pieces: (batch: ExportedArray) => Iterable<T>): AsyncGenerator<T, void, undefined> {
    const { action } = this;
    try {
      for (let last = false; !last; ) {
        const delivery = await this.#stream.next();
        let busySince = Date.now();
        for (const batch of delivery.batches) {
          for (const piece of pieces(batch)) {
            action.throwIfStopped();
            yield piece;
            if (Date.now() - busySince < BUSY_MILLISECONDS) continue;
            await setImmediate();
            busySince = Date.now();
          }
        }
        last = delivery.last;
      }
      action.finish();
    } catch (thrown) {
      throw action.blame(thrown);
    } finally {
      action.close();
    }
  }
}
