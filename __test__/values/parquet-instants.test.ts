import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as arrow from "apache-arrow";
import * as parquet from "parquet-wasm/node";
import { expect, test } from "vitest";
import { spark, temporaryFolder } from "../support.js";

const INSTANT = new Date("2021-03-04T05:06:07.089Z");
const JULIAN_DAY_OF_1970 = 2_440_588;

function parquetOf(type: arrow.DataType, data: ArrayBufferView): Buffer {
  const table = new arrow.Table({ at: arrow.makeVector(arrow.makeData({ type, data, length: 1 } as never)) });
  const properties = new parquet.WriterPropertiesBuilder()
    .setDictionaryEnabled(false)
    .setEncoding(parquet.Encoding.PLAIN)
    .setStatisticsEnabled(parquet.EnabledStatistics.None);
  return Buffer.from(parquet.writeParquet(parquet.Table.fromIPCStream(arrow.tableToIPC(table)), properties.build()));
}

/** No writer at hand makes INT96, but it is stored like twelve fixed bytes: only the footer's type differs. */
function int96(instant: Date): Buffer {
  const value = Buffer.alloc(12);
  value.writeBigInt64LE(BigInt(instant.getTime() % 86_400_000) * 1_000_000n);
  value.writeInt32LE(Math.floor(instant.getTime() / 86_400_000) + JULIAN_DAY_OF_1970, 8);
  const file = parquetOf(new arrow.FixedSizeBinary(12), new Uint8Array(value));
  const footerStart = file.length - 8 - file.readUInt32LE(file.length - 8);
  const footer = file.toString("latin1", footerStart);
  file.write(footer.replaceAll("\x15\x0e", "\x15\x06").replace("ARROW:schema", "other:schema"), footerStart, "latin1");
  return file;
}

const inUnit = (type: arrow.DataType, perMilli: bigint) =>
  parquetOf(type, new BigInt64Array([BigInt(INSTANT.getTime()) * perMilli]));

test.each<[string, () => Buffer, Date]>([
  ["milliseconds", () => inUnit(new arrow.TimestampMillisecond("UTC"), 1n), INSTANT],
  ["microseconds", () => inUnit(new arrow.TimestampMicrosecond("UTC"), 1000n), INSTANT],
  ["nanoseconds", () => inUnit(new arrow.TimestampNanosecond("UTC"), 1_000_000n), INSTANT],
  ["INT96", () => int96(INSTANT), INSTANT],
  ["INT96 in the year 9999", () => int96(new Date("9999-12-31Z")), new Date("9999-12-31Z")],
])("an instant stored in Parquet as %s is the same Date", async (_, file, at) => {
  const path = join(temporaryFolder(), "instant.parquet");
  writeFileSync(path, file());
  expect(await spark.read.parquet(path).collect()).toEqual([{ at }]);
});
