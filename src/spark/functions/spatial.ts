// Geometries and geographies.

import type { Geography, Geometry } from "../../values/spatial.js";
import type { Column, ColumnOrName } from "../column.js";
import type { Int } from "../typing/values.js";
import { call, constant, numberOrColumn } from "./call.js";

/** A geometry from well-known binary, in a spatial reference system. */
export const st_geomfromwkb = (wkb: ColumnOrName, srid?: ColumnOrName | number): Column<Geometry | null> =>
  call("st_geomfromwkb", wkb, numberOrColumn(srid));

/** A geography from well-known binary. */
export const st_geogfromwkb = (wkb: ColumnOrName): Column<Geography | null> => call("st_geogfromwkb", wkb);

/** A geometry or geography as well-known binary, in the byte order `NDR` or `XDR`. */
export const st_asbinary = (geo: ColumnOrName, endianness?: string | Column): Column<Uint8Array | null> =>
  call("st_asbinary", geo, constant(endianness));

/** The id of the value's spatial reference system. */
export const st_srid = (geo: ColumnOrName): Column<Int | null> => call("st_srid", geo);

/** The same coordinates, under another spatial reference system. */
export const st_setsrid = (geo: ColumnOrName, srid: ColumnOrName | number): Column =>
  call("st_setsrid", geo, numberOrColumn(srid));
