import type { EngineSession } from "../../native/index.js";
import { optionText, requireString } from "../arguments.js";

/** The value of a setting. It is kept, and read back, as text. */
export type ConfigValue = string | number | bigint | boolean;

/** `spark.conf`: the session's settings. */
export class RuntimeConfig {
  readonly #engine: EngineSession;

  /** @internal */
  constructor(engine: EngineSession) {
    this.#engine = engine;
  }

  /** The value that was set, or else the key's own default. It is an error if there is neither. */
  get(key: string): string;
  /** The value that was set, or else `defaultValue`. */
  get<Default extends string | null>(key: string, defaultValue: Default): string | Default;
  get(key: string, defaultValue?: string | null): string | null {
    requireString(key, "key");
    const isDefaulted = defaultValue !== undefined && !Object.hasOwn(this.getAll, key);
    return isDefaulted ? defaultValue : this.#engine.requireConf(key);
  }

  /** Every setting that was set. */
  get getAll(): Record<string, string> {
    return Object.fromEntries(this.#engine.allConf());
  }

  /** Sets a value for the actions from now on. */
  set(key: string, value: ConfigValue): void {
    this.#engine.setConf(requireString(key, "key"), optionText(value, key));
  }

  /** Returns a key to its default. */
  unset(key: string): void {
    this.#engine.unsetConf(requireString(key, "key"));
  }

  /** Whether the key is one of Spark's that can be changed while the session runs. */
  isModifiable(key: string): boolean {
    return this.#engine.isModifiable(requireString(key, "key"));
  }
}
