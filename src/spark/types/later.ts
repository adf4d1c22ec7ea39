// Classes that exist only to say that they are missing, and are not in the declared types.

import { missing } from "../later.js";

/** @internal */
export const Geography = missing("Geography");
/** @internal */
export const GeographyType = missing("GeographyType");
/** @internal */
export const Geometry = missing("Geometry");
/** @internal */
export const GeometryType = missing("GeometryType");
/** @internal */
export const UserDefinedType = missing("UserDefinedType");
/** @internal */
export const VariantVal = missing("VariantVal");
