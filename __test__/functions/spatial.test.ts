import * as F from "flintframe/functions";
import * as T from "flintframe/types";
import { describe, expect, test } from "vitest";
import { expectAnswer, fails, spark, testExpressions, testTypes } from "../support.js";

/** The hexadecimal of a shape's kind and counts, and then of its coordinates. */
function wkb(head: number[], coordinates: number[], littleEndian = true): string {
  const view = new DataView(new ArrayBuffer(4 * head.length + 8 * coordinates.length));
  for (const [place, number] of head.entries()) view.setUint32(4 * place, number, littleEndian);
  for (const [place, number] of coordinates.entries())
    view.setFloat64(4 * head.length + 8 * place, number, littleEndian);
  return `0${Number(littleEndian)}${Buffer.from(view.buffer).toString("hex").toUpperCase()}`;
}

const point = wkb([1], [3, 4]);
const square = [0, 0, 0, 5, 5, 5, 0, 0];
const shape = (hex: string) => `st_geomfromwkb(x'${hex}')`;

describe("well-known binary", () => {
  testExpressions([
    [`hex(st_asbinary(${shape(wkb([3, 1, 4], square, false))}))`, wkb([3, 1, 4], square)],
    [`hex(st_asbinary(${shape(wkb([1001], [1, 2, 3]))}, 'xdr'))`, wkb([1001], [1, 2, 3], false)],
    [`hex(st_asbinary(${shape(wkb([4, 1], [], false) + point)}))`, wkb([4, 1], []) + point],
    [`st_srid(${shape(wkb([1], [Number.NaN, Number.NaN]))})`, 0],
    [`st_srid(${shape(point.slice(0, -2))})`, fails("WKB_PARSE_ERROR", "it ends")],
    [`st_srid(${shape(wkb([2, 1], [1, 2]))})`, fails("WKB_PARSE_ERROR", "too few points")],
    [`st_srid(${shape(wkb([3, 1, 4], [...square.slice(0, 6), 1, 1]))})`, fails("WKB_PARSE_ERROR", "not closed")],
    [`st_srid(${shape(wkb([5, 1], []) + point)})`, fails("WKB_PARSE_ERROR", "another kind")],
    [`st_srid(st_geomfromwkb(unhex(repeat('${wkb([7, 1], [])}', 5000))))`, fails("WKB_PARSE_ERROR", "nested")],
    [`st_srid(st_geogfromwkb(x'${wkb([1], [181, 0])}'))`, fails("WKB_PARSE_ERROR", "out of range")],
    [`st_asbinary(${shape(point)}, 'middle')`, fails("ST_INVALID_ENDIANNESS_VALUE")],
  ]);
});

describe("reference systems", () => {
  testExpressions([
    [`collect_list(st_srid(st_setsrid(${shape(point)}, n))) from values (3857), (null), (0) t(n)`, [3857, 0]],
    [`st_srid(cast(st_geogfromwkb(x'${point}') as geometry(4326)))`, 4326],
    [`st_setsrid(st_geogfromwkb(x'${point}'), 3857)`, fails("ST_INVALID_SRID_VALUE")],
    [`st_setsrid(${shape(point)}, n) from values (-1) t(n)`, fails("ST_INVALID_SRID_VALUE")],
    [`st_setsrid(${shape(point)}, 2263)`, fails("NOT_IMPLEMENTED")],
    [`cast(${shape(point)} as geometry(4326))`, fails("DATATYPE_MISMATCH")],
    [`${shape(point)} = ${shape(point)}`, fails("DATATYPE_MISMATCH")],
  ]);
  testTypes([
    [`st_geogfromwkb(x'${point}')`, "geography(4326)"],
    [`st_geomfromwkb(x'${point}', int(id)) from range(1)`, "geometry(any)"],
    [`coalesce(${shape(point)}, st_geomfromwkb(x'${point}', 3857))`, "geometry(any)"],
  ]);
});

describe("values and types", () => {
  const bytes = new Uint8Array(Buffer.from(point, "hex"));

  test("shapes go in and come out", async () => {
    const rows = [{ g: T.Geometry.fromWKB(bytes, 3857) }, { g: null }];
    const frame = spark.createDataFrame(rows, "g geometry(any)");
    expect(await frame.collect()).toStrictEqual(rows);
    expect(await frame.select(F.st_srid("g").alias("srid")).collect()).toEqual([{ srid: 3857 }, { srid: null }]);
  });

  test("a shape must have the type's reference system", () =>
    expectAnswer(
      () => spark.createDataFrame([[new T.Geometry(bytes, 3857)]], "g geometry(0)").collect(),
      fails("FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME"),
    ));

  test("the JSON form names the coordinate system", () => {
    const types = [new T.GeometryType(0), new T.GeometryType("ANY"), new T.GeographyType(4326)];
    expect(types.map((type) => type.jsonValue())).toEqual([
      "geometry(SRID:0)",
      "geometry(SRID:ANY)",
      "geography(OGC:CRS84, SPHERICAL)",
    ]);
    const schema = new T.StructType(types.map((type, place) => new T.StructField(`g${place}`, type)));
    expect(T.StructType.fromJson(JSON.parse(schema.json())).json()).toBe(schema.json());
  });
});
