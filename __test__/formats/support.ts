import { readFileSync, writeFileSync } from "node:fs";
import { type DataFrame, FlintError } from "flintframe";
import { expect } from "vitest";
import { freePath } from "../files/support.js";
import { spark } from "../support.js";

/** Rows of every type that both ORC and Avro hold, with nulls at each level, runs, repeats and noise. */
export function mixedRows(count: number): DataFrame {
  return spark.sql(`
    select id, id % 3 = 0 flag, if(id % 5 = 0, null, hash(id)) noise, xxhash64(id) wide, -id * id square, id div 40 steps,
      float(id / 3) single, if(id = 1, double('nan'), id / 7) double, cast(id / 7 - 9 as decimal(9, 3)) price,
      cast(xxhash64(id) as decimal(38, 12)) vast, 'é' || id % 7 word, if(id % 4 = 0, null, md5(string(id))) digest,
      binary(string(id)) bytes, date_add(date'1400-01-01', int(id * 29)) day, timestamp_micros((id - 9) * 123456789012 - 500) at,
      timestamp_ntz'2021-04-03 00:00:00' + make_dt_interval(0, 0, 0, id / 8) local, make_dt_interval(int(id)) span,
      if(id % 6 = 0, null, sequence(0, id % 4)) list, map('k' || id, if(id % 2 = 0, null, named_struct('a', id))) map,
      if(id % 3 = 0, null, named_struct('p', nullif(id % 2, 0), 'q', array(string(id), null))) nested
    from range(0, ${count}, 1, 1)`);
}

/** The types, and a digest of the rows and their order. */
export async function fingerprint(frame: DataFrame): Promise<unknown> {
  const digest = frame.selectExpr("count(*)", "md5(string(collect_list(xxhash64(string(struct(*))))))");
  return [await frame.dtypes(), await digest.first()];
}

export async function writtenFile(
  frame: DataFrame,
  format: string,
  options: Record<string, string | number> = {},
): Promise<string> {
  const path = freePath(`rows.${format}`);
  await frame.write.save(path, { format, singleFile: true, ...options });
  return path;
}

/** Spoils one byte after another. Each copy must read, or be refused as a bad file; some must be refused. */
export async function expectDamageNoticed(path: string, format: string, copies: number): Promise<void> {
  const [original, refusals] = [readFileSync(path), [] as string[]];
  for (let copy = 0; copy < copies; copy++) {
    const bytes = Buffer.from(original);
    bytes[Math.floor((copy * bytes.length) / copies)] ^= 1 + ((copy * 37) % 255);
    writeFileSync(`${path}.${copy}`, bytes);
    await spark.read
      .load(`${path}.${copy}`, { format })
      .selectExpr("max(string(struct(*)))")
      .collect()
      .catch((error) => {
        refusals.push(error instanceof FlintError ? error.errorClass : String(error));
      });
  }
  expect(refusals.length).toBeGreaterThan(0);
  expect(
    refusals.filter((refusal) => !/^(FAILED_READ_FILE|UNABLE_TO_INFER_SCHEMA|COLUMN_ALREADY_EXISTS)/.test(refusal)),
  ).toEqual([]);
}

export function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

export function zigzag(value: number): number[] {
  return varint(value < 0 ? -2 * value - 1 : 2 * value);
}
