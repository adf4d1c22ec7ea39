// Classes that exist only to say that they are missing, and are not in the declared types.

import { missing } from "../later.js";

/** @internal */
export const UserDefinedType = missing("UserDefinedType");
/** @internal */
export const VariantVal = missing("VariantVal");
