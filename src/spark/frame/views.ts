import type { ActionOptions } from "../../native/index.js";
import { requireString } from "../arguments.js";
import type { DataFrame } from "./dataframe.js";

/** The methods of a DataFrame that give it a name in SQL. */
export class Views {
  /** Names the frame in this session. Fails if the name is taken. */
  createTempView(this: DataFrame<unknown>, name: string, options?: ActionOptions): Promise<void> {
    return register(this, name, { global: false, replace: false }, options);
  }

  /** Names the frame in this session, in place of any view of that name. */
  createOrReplaceTempView(this: DataFrame<unknown>, name: string, options?: ActionOptions): Promise<void> {
    return register(this, name, { global: false, replace: true }, options);
  }

  /** Names the frame `global_temp.name` in this session and those from `newSession`. Fails if the name is taken. */
  createGlobalTempView(this: DataFrame<unknown>, name: string, options?: ActionOptions): Promise<void> {
    return register(this, name, { global: true, replace: false }, options);
  }

  /** Like `createGlobalTempView`, in place of any view of that name. */
  createOrReplaceGlobalTempView(this: DataFrame<unknown>, name: string, options?: ActionOptions): Promise<void> {
    return register(this, name, { global: true, replace: true }, options);
  }
}

async function register(
  { engine, plan }: DataFrame<unknown>,
  name: string,
  how: { global: boolean; replace: boolean },
  options?: ActionOptions,
): Promise<void> {
  return engine.run({ type: "registerView", input: plan, name: requireString(name, "name"), ...how }, options);
}
