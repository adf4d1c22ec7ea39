// A function for each group.
//
// The engine gathers each group's rows into a list, so one batch brings thousands of groups, and each group's
// table is a slice of that batch.

import type * as Arrow from "apache-arrow";
import type { ExportedArray } from "../../native/binding.js";
import { UnsupportedOperationException } from "../../native/errors.js";
import { guarded } from "../../native/failure.js";
import { addon } from "../../native/load.js";
import type { Expr, Field } from "../../plan/index.js";
import { describeArrow } from "../../values/arrow/input.js";
import { loadArrow } from "../../values/arrow/library.js";
import { choose } from "../../values/output/options.js";
import { columnReader } from "../../values/output/readers.js";
import { offsetsOf, windowOf } from "../../values/output/window.js";
import { invalidValue, wrongType } from "../arguments.js";
import { reference } from "../column.js";
import type { DataFrame } from "../frame/dataframe.js";
import type { GroupedData } from "../frame/grouped.js";
import { callOf } from "../literal.js";
import { type PolarsFrame, wrapPolars } from "../polars.js";
import { type DataType, requireType } from "../types/data-type.js";
import type { DeclaredRow } from "../typing/ddl.js";
import { Batches, type Tabular, tabularEncoder } from "./arrow.js";
import type { Open } from "./feed.js";
import { UserFunction } from "./function.js";
import { readFrame } from "./read.js";
import { sourceFrame } from "./source.js";
import { itemwise } from "./stages.js";
import type { Awaitable } from "./typing.js";

type Groups = GroupedData<unknown, unknown>;

/** What a function gives for a group. Null stands for no rows. */
export type GroupResult = Awaitable<Tabular | null | undefined>;

/** The keys' values, then the rows of each side. */
type Group = [key: unknown[], ...tables: unknown[]];

/** Few enough that their tables die young. */
const GROUPS_IN_A_CHUNK = 128;
const RESULTS_IN_AN_ANSWER = 1024;

/** How groups are handed to a function. */
export interface Dialect {
  readonly method: string;
  /** Takes the rows of many groups, and cuts out those of one. */
  slicer(rows: Arrow.Data<Arrow.Struct>, batches: Batches): (start: number, length: number) => unknown;
}

export const ARROW: Dialect = {
  method: "applyInArrow",
  slicer: (rows, batches) => (start, length) => batches.table(rows.slice(start, length)),
};

export const POLARS: Dialect = {
  method: "applyInPolars",
  slicer(rows, batches) {
    const { schema, batches: chunks, dictionaries } = describeArrow(batches.batch(rows));
    const frame = guarded(() => addon().polarsFromArrow(schema, chunks, dictionaries));
    return (start, length) => wrapPolars(frame.slice(start, length));
  },
};

/**
 * A function of a group's tables. TypeScript types a lambda's parameters by the first overload that it tries, so the
 * second member lends its types to one that also takes the key, and by being ambiguous to no shorter one.
 */
export type GroupFunction<Tables extends unknown[]> =
  | ((...tables: Tables) => GroupResult)
  | { (key: unknown[], ...tables: Tables): GroupResult; <Other>(...tables: { [Side in keyof Tables]: Other }): never };

export function requireSchema(schema: unknown): readonly Field[] {
  const type = requireType(schema, "schema").toPlan();
  if (type.type === "struct") return type.fields;
  throw wrongType("schema", 'a list of columns, such as "id long, total double"', schema);
}

function keysOf({ element, pivoting }: Groups, method: string): readonly Expr[] {
  if (element.type === "keys" && !pivoting) return element.keys;
  const message = `\`${method}\` must follow \`groupBy\`, not a pivot, a cube, a rollup or grouping sets.`;
  throw new UnsupportedOperationException("UNSUPPORTED_OPERATION", message);
}

/** A row for each group: its keys, then the list of its rows. */
function gathered(groups: Groups, method: string): DataFrame<unknown> {
  const { frame } = groups;
  const grouping = { type: "elements", elements: [{ type: "keys", keys: keysOf(groups, method) }], keys: [] } as const;
  const aggregates = [callOf("collect_list", [callOf("struct", [reference("*")])])];
  return frame.derive({ kind: "aggregate", input: frame.plan, grouping, aggregates });
}

/** A row for each key of either side: the keys, then each side's list of rows or null. */
function paired(left: Groups, right: Groups, method: string): DataFrame<unknown> {
  const places = keysOf(left, method).map((_, place) => place);
  if (keysOf(right, method).length !== places.length) {
    throw invalidValue("COGROUP_KEYS_MISMATCH", "Both sides of a cogroup must have the same number of keys.");
  }
  const side = (groups: Groups, name: string) =>
    gathered(groups, method).toDF(...places.map((place) => `${name}${place}`), name);
  const same = places.map((place) => `l${place} <=> r${place}`).join(" AND ") || "true";
  const joined = left.frame.derive({
    kind: "join",
    left: side(left, "l").plan,
    right: side(right, "r").plan,
    how: "full",
    criteria: { type: "on", condition: { kind: "sql", text: same } },
    lateral: false,
  });
  return joined.selectExpr(...places.map((place) => `coalesce(l${place}, r${place})`), "l", "r");
}

function groupsOf(frame: DataFrame<unknown>, sides: number, dialect: Dialect): Open<Group> {
  return async (job) => {
    const arrow = await loadArrow();
    const choices = choose(frame.engine, {});
    return readFrame(frame, job, (fields) => {
      const keyCount = fields.length - sides;
      const readers = fields.slice(0, keyCount).map(({ dataType, name }) => columnReader(dataType, name, choices));
      const wrappers = fields.slice(keyCount).map(({ dataType }) => {
        const row = dataType.type === "array" ? dataType.element : dataType;
        return new Batches(arrow, row.type === "struct" ? row.fields : []);
      });
      return function* (batch) {
        const lists = wrappers.map((wrapper, side) => listsOf(batch.children[keyCount + side], wrapper, dialect));
        for (let start = 0; start < batch.length; start += GROUPS_IN_A_CHUNK) {
          const length = Math.min(GROUPS_IN_A_CHUNK, batch.length - start);
          const keys = readers.map((read, place) => read(windowOf(batch.children[place], start, length, null)));
          const chunk: Group[] = [];
          for (let row = 0; row < length; row++) {
            // With no keys there is a list even where there is no row.
            if (lists.every(({ size }) => size(start + row) === 0)) continue;
            chunk.push([keys.map((column) => column[row]), ...lists.map(({ table }) => table(start + row))]);
          }
          yield chunk;
        }
      };
    });
  };
}

/** Each list of rows as a table. A null list is a table with no rows. */
function listsOf(lists: ExportedArray, wrapper: Batches, dialect: Dialect) {
  const window = windowOf(lists, 0, lists.length, null);
  const offsets = offsetsOf(window);
  const slice = dialect.slicer(wrapper.data(lists.children[0]), wrapper);
  const size = (row: number) => (window.valid?.[row] === 0 ? 0 : offsets[row + 1] - offsets[row]);
  return { size, table: (row: number) => slice(offsets[row], size(row)) };
}

/** The frame of what the function gives for each group of one side, or for each pair of groups of two. */
export function applyToGroups<S>(sides: [Groups] | [Groups, Groups], func: unknown, schema: unknown, dialect: Dialect) {
  const user = new UserFunction(func, dialect.method);
  const fields = requireSchema(schema);
  const frame = sides.length === 1 ? gathered(sides[0], dialect.method) : paired(...sides, dialect.method);
  const first = user.call.length > sides.length ? 0 : 1;
  const results = itemwise(groupsOf(frame, sides.length, dialect), user, {
    columns: (groups) => [0, 1, 2].slice(first, sides.length + 1).map((place) => groups.map((group) => group[place])),
  });
  const encoding = { encode: tabularEncoder(user, fields), most: RESULTS_IN_AN_ANSWER };
  return sourceFrame<unknown, S>(frame.sparkSession, user.name, fields, results, encoding);
}

/** The groups of two frames, paired by their keys and waiting for a function. */
export class CogroupedData {
  readonly #sides: [Groups, Groups];

  /** @internal */
  constructor(left: Groups, right: Groups) {
    this.#sides = [left, right];
  }

  /** Calls the function for each key, with each side's rows as an Arrow table. A side that lacks the key has none. */
  applyInArrow<const Schema extends string | DataType>(
    func: GroupFunction<[left: Arrow.Table, right: Arrow.Table]>,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  /** A function of three parameters is given the keys' values first. */
  applyInArrow<const Schema extends string | DataType>(
    func: (key: unknown[], left: Arrow.Table, right: Arrow.Table) => GroupResult,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  applyInArrow(func: unknown, schema: unknown): DataFrame<unknown> {
    return applyToGroups(this.#sides, func, schema, ARROW);
  }

  /** As `applyInArrow`, with frames of `flintframe/polars`. */
  applyInPolars<const Schema extends string | DataType>(
    func: GroupFunction<[left: PolarsFrame, right: PolarsFrame]>,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  /** A function of three parameters is given the keys' values first. */
  applyInPolars<const Schema extends string | DataType>(
    func: (key: unknown[], left: PolarsFrame, right: PolarsFrame) => GroupResult,
    schema: Schema,
  ): DataFrame<DeclaredRow<Schema>>;
  applyInPolars(func: unknown, schema: unknown): DataFrame<unknown> {
    return applyToGroups(this.#sides, func, schema, POLARS);
  }
}
