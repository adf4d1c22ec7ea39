// The values of the spatial types.

abstract class Shape {
  constructor(
    /** The shape as well-known binary. */
    readonly wkb: Uint8Array,
    /** The id of its spatial reference system. */
    readonly srid: number,
  ) {}

  /** The shape as well-known binary. */
  getBytes(): Uint8Array {
    return this.wkb;
  }

  /** The id of the spatial reference system. */
  getSrid(): number {
    return this.srid;
  }
}

/** A shape on a plane. */
export class Geometry extends Shape {
  /** The geometry with this well-known binary, in a spatial reference system. */
  static fromWKB(wkb: Uint8Array, srid: number): Geometry {
    return new Geometry(wkb, srid);
  }
}

/** A shape on the globe, whose coordinates are longitudes and latitudes. */
export class Geography extends Shape {
  /** The geography with this well-known binary, in a spatial reference system. */
  static fromWKB(wkb: Uint8Array, srid: number): Geography {
    return new Geography(wkb, srid);
  }
}
