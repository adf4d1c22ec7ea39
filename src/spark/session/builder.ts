import { FlintError } from "../../native/errors.js";
import { EngineSession } from "../../native/index.js";
import { optionText, requireEntries, requireString } from "../arguments.js";
import { refuseLater } from "../later.js";
import type { ConfigValue } from "./conf.js";
import { SparkSession } from "./session.js";

/** `SparkSession.builder`: gathers settings for a session. */
export class Builder {
  readonly #settings = new Map<string, string>();

  /** Names the application. */
  appName(name: string): this {
    return this.config("spark.app.name", name);
  }

  /** Sets the number of threads: `local` for one, `local[4]` for four, `local[*]` (the default) for one on each core. */
  master(master: string): this {
    return this.config("spark.master", master);
  }

  /** Sets one key. */
  config(key: string, value: ConfigValue): this;
  /** Sets each key of an object. */
  config(map: Readonly<Record<string, ConfigValue>> | ReadonlyMap<string, ConfigValue>): this;
  config(first: unknown, value?: ConfigValue): this {
    for (const [key, item] of typeof first === "string" ? [[first, value]] : requireEntries(first, "map")) {
      const name = requireString(key, "key");
      this.#settings.set(name, optionText(item, name));
    }
    return this;
  }

  /** Sets `spark.sql.catalogImplementation` to `hive`. */
  enableHiveSupport(): this {
    return this.config("spark.sql.catalogImplementation", "hive");
  }

  /** The active session, with those of these settings applied that can still change; or else a new one. */
  getOrCreate(): SparkSession {
    const session = SparkSession.getActiveSession();
    if (!session) return this.create();
    for (const [key, value] of this.#settings) {
      try {
        session.conf.set(key, value);
      } catch (error) {
        if (!(error instanceof FlintError && error.errorClass.startsWith("CANNOT_MODIFY"))) throw error;
      }
    }
    return session;
  }

  /** A new session that shares nothing with any other. It becomes the active one if there is none. */
  create(): SparkSession {
    return new SparkSession(EngineSession.create(this.#settings));
  }
}

refuseLater(Builder.prototype, "Builder");
