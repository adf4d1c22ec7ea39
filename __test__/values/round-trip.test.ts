import fc from "fast-check";
import { expect, test } from "vitest";
import { spark } from "../support.js";

/** A type as DDL, with a source of its values in their exact forms. */
type Typed = { ddl: string; values: fc.Arbitrary<unknown> };

const text = fc.string({ unit: "binary" });
const instant = fc.date({ min: new Date("0001-01-01Z"), max: new Date("9999-12-31Z"), noInvalidDate: true });
const decimal = fc.bigInt(-(10n ** 38n) + 1n, 10n ** 38n - 1n).map((units) => {
  const digits = String(units).replace("-", "").padStart(5, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -4)}.${digits.slice(-4)}`;
});

const ATOMS: Typed[] = [
  { ddl: "boolean", values: fc.boolean() },
  { ddl: "smallint", values: fc.integer({ min: -32768, max: 32767 }) },
  { ddl: "int", values: fc.integer() },
  { ddl: "bigint", values: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n) },
  { ddl: "float", values: fc.float() },
  { ddl: "double", values: fc.double() },
  { ddl: "decimal(38,4)", values: decimal },
  { ddl: "string", values: fc.oneof(text, fc.string()) },
  { ddl: "binary", values: fc.uint8Array() },
  { ddl: "date", values: instant.map((date) => date.toISOString().slice(0, 10)) },
  { ddl: "timestamp", values: instant },
];

const orNull = ({ values }: Typed) => fc.option(values, { freq: 4 });
const few = <T>(items: fc.Arbitrary<T>) => fc.array(items, { maxLength: 4 });

function types(depth: number): fc.Arbitrary<Typed> {
  const atoms = fc.constantFrom(...ATOMS);
  if (depth === 0) return atoms;
  const inner = types(depth - 1);
  return fc.oneof(
    atoms,
    inner.map((element) => ({ ddl: `array<${element.ddl}>`, values: few(orNull(element)) })),
    inner.map((value) => ({
      ddl: `map<int,${value.ddl}>`,
      values: few(fc.tuple(fc.integer(), orNull(value))).map((entries) => new Map(entries)),
    })),
    fc.tuple(inner, inner).map(([a, b]) => ({
      ddl: `struct<a:${a.ddl},b:${b.ddl}>`,
      values: fc.record({ a: orNull(a), b: orNull(b) }),
    })),
  );
}

const tables = types(3).chain((type) =>
  fc.record({
    schema: fc.constant(`v ${type.ddl}`),
    rows: fc.array(fc.record({ v: orNull(type) }), { maxLength: 40, size: "max" }),
    skip: fc.nat(12),
  }),
);

const RUNS = { seed: 20_260_101, numRuns: 200 };

test("any slice of any rows comes back the same", () =>
  fc.assert(
    fc.asyncProperty(tables, async ({ schema, rows, skip }) => {
      expect(await spark.createDataFrame(rows, schema).offset(skip).collect({ long: "bigint" })).toEqual(
        rows.slice(skip),
      );
    }),
    RUNS,
  ));

test("any slice of any rows comes back the same through Arrow", () =>
  fc.assert(
    fc.asyncProperty(tables, async ({ schema, rows, skip }) => {
      const table = await spark.createDataFrame(rows, schema).offset(skip).toArrow();
      const again = spark.createDataFrame(table.numRows > 1 ? table.slice(1) : table);
      expect(await again.collect({ long: "bigint" })).toEqual(rows.slice(table.numRows > 1 ? skip + 1 : skip));
    }),
    RUNS,
  ));
