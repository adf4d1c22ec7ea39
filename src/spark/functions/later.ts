// Functions that exist only to say that they are not implemented, and are not in the declared types.

import { missing } from "../later.js";

/** @internal */
export const arrow_udtf = missing("arrow_udtf");
/** @internal */
export const pandas_udf = missing("pandas_udf");
