export { type ArrowInput, isArrowInput, slotFromArrow } from "./arrow/input.js";
export { toArrow, toArrowBatches } from "./arrow/output.js";
export { type Duration, parseDuration } from "./duration.js";
export { inferType } from "./input/infer.js";
export { slotFromRows } from "./input/rows.js";
export { distinctNames } from "./names.js";
export type { RowOptions, ValueOptions } from "./output/options.js";
export { collectRows, iterateRows, observedRow } from "./output/rows.js";
