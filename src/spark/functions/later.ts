// Functions that take JavaScript callbacks. They exist only to say so, and are not in the declared types.

import { missing } from "../later.js";

/** @internal */
export const udf = missing("udf");
/** @internal */
export const udtf = missing("udtf");
/** @internal */
export const arrow_udf = missing("arrow_udf");
/** @internal */
export const arrow_udtf = missing("arrow_udtf");
/** @internal */
export const pandas_udf = missing("pandas_udf");
