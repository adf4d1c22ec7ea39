import type { EngineSession } from "../native/index.js";
import type { Slot } from "../plan/index.js";
import { observedRow } from "../values/index.js";
import { invalidValue, requireString } from "./arguments.js";
import type { AnyRow } from "./typing/values.js";

let unnamed = 0;

/** Receives the aggregates that `DataFrame.observe` computes along with an action. It serves one frame only. */
export class Observation {
  readonly #name: string;
  #source: { engine: EngineSession; slot: Slot } | undefined;

  constructor(name?: string) {
    this.#name = requireString(name ?? `observation-${++unnamed}`, "name");
    if (name === "") throw invalidValue("VALUE_NOT_NON_EMPTY_STR", "An observation's name cannot be empty.");
  }

  /** The aggregates by name, once the first action on the observed frame has finished. */
  get get(): Promise<AnyRow> {
    if (this.#source) return observedRow(this.#source.engine, this.#source.slot);
    return Promise.reject(
      invalidValue("NO_OBSERVE_BEFORE_GET", "Pass the observation to `df.observe` before reading it."),
    );
  }

  /** Ties the observation to a plan's slot, and gives its name. @internal */
  attach(engine: EngineSession, slot: Slot): string {
    if (this.#source) throw invalidValue("REUSE_OBSERVATION", "This observation is already in use. Make a new one.");
    this.#source = { engine, slot };
    return this.#name;
  }
}
