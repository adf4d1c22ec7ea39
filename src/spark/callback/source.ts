// Frames whose rows JavaScript makes.

import { type Answer, Callback, type Job, type Server } from "../../native/callback.js";
import type { DataType, Field, Slot } from "../../plan/index.js";
import { kindOf } from "../../values/input/kind.js";
import { inferFields, renamed } from "../../values/input/rows.js";
import type { DataFrame } from "../frame/dataframe.js";
import type { SparkSession } from "../session/session.js";
import { chunksOf, drain, type Feed, flatten, type Open } from "./feed.js";
import type { UserFunction } from "./function.js";
import { isOverdue, pause } from "./pace.js";
import { TableWriter, valueField } from "./table.js";

const BATCH_ROWS = 8192;
/** Items that come slowly are sent as they are after this long, so that a `limit` need not wait for a full batch. */
const PATIENCE_MILLISECONDS = 20;

/** Turns items into tables of the declared columns. */
export type Encoder<T> = (items: readonly T[]) => Slot[];

/** A frame of the tables that `encode` makes from a collection's items, at most `most` of them at a time. */
export function sourceFrame<T, S>(
  session: SparkSession,
  name: string,
  fields: readonly Field[],
  open: Open<T>,
  { encode, most = BATCH_ROWS }: { encode: Encoder<T>; most?: number },
): DataFrame<S> {
  async function* answers(feed: Feed<T>, job: Job): AsyncGenerator<Answer> {
    let [chunks, count, since] = [[] as (readonly T[])[], 0, Date.now()];
    const flush = function* () {
      const tables = encode(flatten(chunks));
      [chunks, count] = [[], 0];
      // An answer with no table would mean the end.
      if (tables.length > 0) yield { tables };
      since = Date.now();
    };
    for await (const chunk of chunksOf(feed, job)) {
      chunks.push(chunk);
      count += chunk.length;
      if (count >= most || Date.now() - since > PATIENCE_MILLISECONDS) yield* flush();
    }
    if (count > 0) yield* flush();
  }
  const slot = new Callback((job) => server(async () => (await open(job)).map((feed) => answers(feed, job))));
  return session.frame({ kind: "produced", name, slot, schema: { type: "struct", fields } });
}

type Answers = AsyncIterator<Answer> | Iterator<Answer>;

function server(open: () => Promise<Answers[]>, describe?: () => Promise<Answer>): Server {
  const readings = new Map<number, Answers[]>();
  return async ({ step, reading, partition }) => {
    if (step === "next") return (await readings.get(reading)?.[partition ?? 0].next())?.value ?? {};
    if (describe && step === "describe") return describe();
    const partitions = await open();
    readings.set(reading, partitions);
    return { count: partitions.length };
  };
}

/** How a collection's items are read as rows. */
export interface RowsOptions {
  /** A type, or names for the leading columns. With no type, it is inferred. */
  schema: DataType | readonly string[] | undefined;
  verify?: boolean;
  /** The function that makes the items, which is blamed for those that do not fit. It may give single values. */
  maker?: UserFunction;
}

/** A frame of a collection's items. */
export function frameOfRows<S>(session: SparkSession, open: Open<unknown>, options: RowsOptions): DataFrame<S> {
  const { schema, verify = true, maker } = options;
  if (schema === undefined || !("type" in schema)) return inferredFrame(session, open, schema ?? [], maker);
  const fields = schema.type === "struct" ? schema.fields : [valueField(schema)];
  const table = (items: readonly unknown[]) => {
    const writer = new TableWriter(fields, { verify });
    for (let start = 0; start < items.length; start += BATCH_ROWS) {
      writer[schema.type === "struct" ? "rows" : "values"](items.slice(start, start + BATCH_ROWS));
    }
    return [writer.finish()];
  };
  const encode: Encoder<unknown> = maker ? (items) => maker.checked(() => table(items)) : table;
  return sourceFrame(session, maker?.name ?? "RDD", fields, open, { encode });
}

/** Types are inferred from every row. So that no function runs twice for that, the rows are computed once and kept. */
function inferredFrame<S>(session: SparkSession, open: Open<unknown>, names: readonly string[], maker?: UserFunction) {
  let kept: Slot[] | undefined;
  const checked = <R>(work: () => R) => (maker ? maker.checked(work) : work());

  async function compute(job: Job): Promise<Slot[]> {
    let partitions: unknown[][] = [];
    for (const feed of await open(job)) partitions.push(await drain(feed, job));
    const isRow = (item: unknown) => Array.isArray(item) || kindOf(item) === "record";
    if (maker && !partitions.some((items) => items.some(isRow))) {
      partitions = partitions.map((items) => items.map((value) => ({ value })));
    }
    const fields = checked(() => inferFields(flatten(partitions)));
    const tables: Slot[] = [];
    for (const rows of partitions) {
      const writer = new TableWriter(fields, { named: renamed(fields, names) });
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        if (isOverdue()) await pause();
        checked(() => writer.rows(rows.slice(start, start + BATCH_ROWS)));
      }
      tables.push(writer.finish());
    }
    return tables;
  }

  const slot = new Callback((job) => {
    const answers = async () => {
      const tables = kept ?? (await compute(job));
      kept ??= tables;
      return kept.map((table) => ({ tables: [table], kept: true }));
    };
    return server(
      async () => (await answers()).map((answer) => [answer].values()),
      async () => (await answers())[0],
    );
  });
  return session.frame<S>({ kind: "produced", name: maker?.name ?? "RDD", slot });
}
