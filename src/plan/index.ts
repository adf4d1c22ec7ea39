export type * from "./generated.js";
export type { Slot } from "./slot.js";
