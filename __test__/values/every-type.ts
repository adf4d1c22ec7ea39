/** A column of every type: its name, its DDL, and values that come out as they go in. */
export const EVERY_TYPE: [name: string, type: string, values: unknown[]][] = [
  ["nothing", "void", [null, null]],
  ["flag", "boolean", [true, false]],
  ["i8", "tinyint", [-128, 127]],
  ["i16", "smallint", [-32768, 32767]],
  ["i32", "int", [-2147483648, 2147483647]],
  ["i64", "bigint", [-Number.MAX_SAFE_INTEGER, 4294967296]],
  ["f32", "float", [-0.5, Infinity]],
  ["f64", "double", [NaN, -0]],
  ["money", "decimal(10,2)", ["-12.34", "0.05"]],
  ["wide", "decimal(38,3)", [`-${"9".repeat(35)}.999`, "18446744073709551.616"]],
  ["text", "string", ["", "a string of héllo, 世界 and 😀"]],
  ["bytes", "binary", [new Uint8Array([]), new Uint8Array([0, 255])]],
  ["day", "date", ["0001-01-01", "2024-02-29"]],
  ["instant", "timestamp", [new Date("1969-12-31T23:59:59.999Z"), new Date("9999-12-31T00:00:00Z")]],
  ["wall", "timestamp_ntz", ["1900-01-01T00:00:00", "2020-01-31T08:00:00.000001"]],
  ["clock", "time", ["00:00:00", "23:59:59.999999"]],
  ["months", "interval year to month", ["-P1Y2M", "P0M"]],
  ["span", "interval day to second", ["P1DT2H3M4.5S", "-PT0.000001S"]],
  ["calendar", "interval", ["P1Y2M3DT4H", "P1M-2DT-3.5S"]],
  ["list", "array<array<string>>", [[["a", null], null, []], []]],
  ["named", "map<string,int>", [{ a: 1, b: null }, {}]],
  ["keyed", "map<date,array<int>>", [new Map([["2020-01-01", [1]]]), new Map()]],
  [
    "record",
    "struct<n:bigint,inner:struct<s:string>>",
    [
      { n: 1, inner: { s: "x" } },
      { n: null, inner: null },
    ],
  ],
  ["document", "variant", [{ a: [1, 2.5, "x", null], b: true }, "text"]],
];

export const EVERY_TYPE_SCHEMA = EVERY_TYPE.map(([name, type]) => `${name} ${type}`).join(", ");

/** The first values, a row of nulls, and the second values. */
export const EVERY_TYPE_ROWS = [0, undefined, 1].map((place) =>
  Object.fromEntries(EVERY_TYPE.map(([name, , values]) => [name, place === undefined ? null : values[place]])),
);
