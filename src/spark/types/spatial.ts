// The types of geometries and geographies.

import { parseType } from "../../native/index.js";
import type { DataType as PlanType } from "../../plan/index.js";
import type { Geography, Geometry } from "../../values/spatial.js";
import { requireInt } from "../arguments.js";
import { AtomicType } from "./atomic.js";
import type { JsonType } from "./data-type.js";

const MIXED_SRID = -1;
const MIXED_CRS = "SRID:ANY";
const WGS_84 = { srid: 4326, crs: "OGC:CRS84" } as const;

function crsOf(srid: number): string {
  if (srid === MIXED_SRID) return MIXED_CRS;
  return srid === WGS_84.srid ? WGS_84.crs : `${srid === 0 ? "SRID" : "EPSG"}:${srid}`;
}

/** The DDL for a spatial type in Spark's JSON form, which names a coordinate system. Other text is unchanged. @internal */
export function spatialDdl(json: string): string {
  return json
    .replace(WGS_84.crs, `EPSG:${WGS_84.srid}`)
    .replace(/^(geometry|geography)\((?:SRID|EPSG):(\w+)(?:, *SPHERICAL)?\)$/i, "$1($2)");
}

/** The base of the geometry and geography types. */
export abstract class SpatialType<V = unknown> extends AtomicType<V> {
  /** The `srid` of a type whose values each have their own. */
  static readonly MIXED_SRID = MIXED_SRID;
  /** The coordinate system of such a type. */
  static readonly MIXED_CRS = MIXED_CRS;
  /** The id of WGS 84, the usual longitudes and latitudes. */
  static readonly DEFAULT_SRID = WGS_84.srid;
  /** The name of that coordinate system. */
  static readonly DEFAULT_CRS = WGS_84.crs;

  /** The id of the spatial reference system, or `MIXED_SRID`. */
  readonly srid: number;

  constructor(srid: number | "ANY") {
    super();
    if (srid !== "ANY") {
      requireInt(srid, "srid");
      // The engine knows which reference systems there are.
      parseType(`${this.typeName()}(${srid})`);
    }
    this.srid = srid === "ANY" ? MIXED_SRID : srid;
  }

  override simpleString(): string {
    return `${this.typeName()}(${this.srid === MIXED_SRID ? "any" : this.srid})`;
  }

  /** @internal */
  toPlan(): PlanType {
    const srid = this.srid === MIXED_SRID ? null : this.srid;
    return { type: "spatial", geography: this instanceof GeographyType, srid };
  }
}

/** Shapes on a plane. */
export class GeometryType extends SpatialType<Geometry> {
  typeName(): string {
    return "geometry";
  }

  override jsonValue(): JsonType {
    return `geometry(${crsOf(this.srid)})`;
  }
}

/** Shapes on the globe. */
export class GeographyType extends SpatialType<Geography> {
  /** How the points of an edge are joined. */
  static readonly DEFAULT_ALG = "SPHERICAL";

  typeName(): string {
    return "geography";
  }

  override jsonValue(): JsonType {
    return `geography(${crsOf(this.srid)}, ${GeographyType.DEFAULT_ALG})`;
  }
}
