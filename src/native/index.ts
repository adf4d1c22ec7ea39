export type { ActionOptions, Progress } from "./action.js";
export { EngineSession, type Explained, functionNames, newSlot, parseType } from "./session.js";
