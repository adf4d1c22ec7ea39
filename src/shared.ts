// All that `flintframe/polars` uses of the rest. It is a bundle of its own, which reaches these through the main one.

export { Action } from "./native/action.js";
export { FlintError, FlintTypeError, FlintValueError, UnsupportedOperationException } from "./native/errors.js";
export { guarded } from "./native/failure.js";
export { addon } from "./native/load.js";
export { machineMemory } from "./native/machine.js";
export { polarsBridge } from "./spark/polars.js";
export { displayWidth } from "./spark/text.js";
export { describeArrow, isArrowInput } from "./values/arrow/input.js";
export { wrapArray } from "./values/arrow/output.js";
export { MICROS_PER_DAY, MILLIS_PER_DAY, parseDate, parseTime, parseTimestamp } from "./values/calendar.js";
export { parseDuration } from "./values/duration.js";
export { bytesOf } from "./values/input/bytes.js";
export { buildColumn } from "./values/input/columns.js";
export { kindOf, preview } from "./values/input/kind.js";
export { setOwn } from "./values/names.js";
export { rowReader } from "./values/output/readers.js";
export { releaseBatch } from "./values/output/rows.js";
export { windowOf } from "./values/output/window.js";
