// Generated from crates/plan by `npm run generate`. Do not edit.
import type { Slot } from "./slot.js";

/** A plan. `frameId` names the DataFrame that it is the plan of, and tells it from an `Expr`. */
export type Relation = RelationKind & { frameId: number | null };

export type Call = { name: string, args: ReadonlyArray<Expr>, distinct?: boolean,
/**
 * `FILTER (WHERE …)`.
 */
filter?: Expr,
/**
 * `IGNORE NULLS` or `RESPECT NULLS`.
 */
ignoreNulls?: boolean,
/**
 * `WITHIN GROUP (ORDER BY …)`.
 */
withinGroup?: ReadonlyArray<Expr>,
/**
 * The JavaScript function to call. `name` then only names the result.
 */
callback?: Callback, };

/**
 * A user's function, which stays in JavaScript and is called with a batch of arguments at a time.
 */
export type Callback = {
/**
 * Names the function. JavaScript keeps it alive for as long as the engine holds the slot.
 */
slot: Slot, returns: TypeSpec, deterministic: boolean,
/**
 * Whether it gives any number of rows, as an array of structs, in place of one value.
 */
table: boolean, };

/**
 * The methods of `spark.catalog` that no SQL statement does. Names are SQL text.
 */
export type CatalogCall = { "method": "listDatabases", pattern?: string, }
  | { "method": "getDatabase", name: string, }
  | { "method": "listTables", database?: string, pattern?: string, }
  | { "method": "getTable", name: string, }
  | { "method": "listColumns", table: string, }
  | { "method": "listFunctions", database?: string, pattern?: string, }
  | { "method": "getFunction", name: string, }
  | { "method": "createTable", name: string, format?: string, schema?: TypeSpec, comment?: string, options: ReadonlyMap<string, string>, }
  | { "method": "dropTempView", name: string, global: boolean, }
  | { "method": "cacheTable", name: string, level?: StorageLevel, }
  | { "method": "isCached", name: string, }
  | { "method": "refreshByPath", path: string, };

export type Command = { "type": "write", input: Relation, path?: string, format?: string, mode?: string, partitionBy: ReadonlyArray<string>, options: ReadonlyMap<string, string>, }
  | { "type": "registerView", input: Relation, name: Name, global: boolean, replace: boolean, }
  | { "type": "saveAsTable", input: Relation, name: string, format?: string, mode?: string, partitionBy: ReadonlyArray<string>, options: ReadonlyMap<string, string>, }
  | { "type": "insertInto", input: Relation, name: string, overwrite: boolean, }
  | { "type": "registerFunction", name: string, callback: Callback, }
  | { "type": "catalog", call: CatalogCall, };

export type DataType = { "type": "null" }
  | { "type": "boolean" }
  | { "type": "byte" }
  | { "type": "short" }
  | { "type": "int" }
  | { "type": "long" }
  | { "type": "float" }
  | { "type": "double" }
  | { "type": "decimal", precision: number, scale: number, }
  | { "type": "string" }
  | { "type": "char", length: number, }
  | { "type": "varchar", length: number, }
  | { "type": "binary" }
  | { "type": "date" }
  | { "type": "timestamp" }
  | { "type": "timestampNtz" }
  | { "type": "timestampNanos", precision: number, zoned: boolean, }
  | { "type": "time", precision: number, }
  | { "type": "yearMonthInterval", start: IntervalUnit, end: IntervalUnit, }
  | { "type": "dayTimeInterval", start: IntervalUnit, end: IntervalUnit, }
  | { "type": "calendarInterval" }
  | { "type": "array", element: DataType, containsNull: boolean, }
  | { "type": "map", key: DataType, value: DataType, valueContainsNull: boolean, }
  | { "type": "struct", fields: ReadonlyArray<Field>, }
  | { "type": "variant" }
  | { "type": "spatial", geography: boolean, srid: number | null, };

export type Expr = { "kind": "literal", value: Literal, }
  | { "kind": "column", name: Name, frame?: number, }
  | { "kind": "columnAt", index: number, frame: number, }
  | { "kind": "star", qualifier?: Name, except: ReadonlyArray<Name>, frame?: number, }
  | { "kind": "columnsMatching", pattern: string, frame?: number, }
  | { "kind": "outer", value: Expr, }
  | { "kind": "call" } & Call
  | { "kind": "namedArgument", name: string, value: Expr, }
  | { "kind": "cast", value: Expr, to: TypeSpec, orNull: boolean, }
  | { "kind": "alias", value: Expr, names: ReadonlyArray<string>, metadata?: string, }
  | { "kind": "sortOrder", value: Expr, descending: boolean, nullsFirst: boolean, }
  | { "kind": "extract", value: Expr, key: Expr, }
  | { "kind": "updateField", value: Expr, path: Name, replacement?: Expr, }
  | { "kind": "window", function: Expr, spec: WindowSpec, }
  | { "kind": "lambda", parameters: ReadonlyArray<string>, body: Expr, }
  | { "kind": "scalarSubquery", query: Relation, }
  | { "kind": "exists", query: Relation, }
  | { "kind": "inSubquery", values: ReadonlyArray<Expr>, query: Relation, }
  | { "kind": "sql", text: string, };

/**
 * A column of a schema, or a field of a struct.
 */
export type Field = { name: string, dataType: DataType, nullable: boolean,
/**
 * A JSON object, as text.
 */
metadata?: string, };

export type FrameBound = { "type": "unboundedPreceding" }
  | { "type": "preceding", offset: Expr, }
  | { "type": "currentRow" }
  | { "type": "following", offset: Expr, }
  | { "type": "unboundedFollowing" };

export type FrameUnits = "rows" | "range";

export type Grouping = { "type": "all" }
  | { "type": "elements", elements: ReadonlyArray<GroupingElement>, keys: ReadonlyArray<Expr>, };

export type GroupingElement = { "type": "keys", keys: ReadonlyArray<Expr>, }
  | { "type": "rollup", groups: ReadonlyArray<ReadonlyArray<Expr>>, }
  | { "type": "cube", groups: ReadonlyArray<ReadonlyArray<Expr>>, }
  | { "type": "sets", sets: ReadonlyArray<GroupingElement>, };

/**
 * The fields of intervals, from the largest to the smallest.
 */
export type IntervalUnit = "year" | "month" | "day" | "hour" | "minute" | "second";

export type JoinCriteria = { "type": "none" }
  | { "type": "natural" }
  | { "type": "on", condition: Expr, }
  | { "type": "using", columns: ReadonlyArray<string>, };

export type Literal = { "type": "null" }
  | { "type": "boolean", value: boolean, }
  | { "type": "int", value: number, }
  | { "type": "double", value: number, }
  | { "type": "string", value: string, }
  | { "type": "binary", bytes: ReadonlyArray<number>, }
  | { "type": "typed", text: string | null, to: TypeSpec, }
  | { "type": "yearMonth", months: number, start: IntervalUnit, end: IntervalUnit, }
  | { "type": "dayTime", micros: number, start: IntervalUnit, end: IntervalUnit, }
  | { "type": "calendar", months: number, days: number, micros: number, };

/**
 * The name of a column or a table.
 */
export type Name = string | ReadonlyArray<string>;

export type NamedRelation = { name: string, columns?: ReadonlyArray<string>, query: Relation,
/**
 * `MAX RECURSION LEVEL`.
 */
maxLevels?: number, };

/**
 * The values of `:name` and `?` markers.
 */
export type Parameters = { named: ReadonlyArray<[string, Expr]>, positional: ReadonlyArray<Expr>, };

export type Pivot = {
/**
 * A `struct` call where there are several columns.
 */
column: Expr,
/**
 * Each may be an `Alias`. With none, the column's distinct values are looked up.
 */
values?: ReadonlyArray<Expr>, };

export type RelationKind = { "kind": "oneRow" }
  | { "kind": "local", slot: Slot, }
  | { "kind": "produced", name: string, slot: Slot, schema?: TypeSpec, }
  | { "kind": "values", rows: ReadonlyArray<ReadonlyArray<Expr>>, }
  | { "kind": "read", format?: string, paths: ReadonlyArray<string>, schema?: TypeSpec, options: ReadonlyMap<string, string>, slot: Slot, }
  | { "kind": "parse", input: Relation, format: string, schema?: TypeSpec, options: ReadonlyMap<string, string>, slot: Slot, }
  | { "kind": "table", name: Name, options: ReadonlyMap<string, string>, slot?: Slot, }
  | { "kind": "sql", text: string, parameters: Parameters, tables: ReadonlyArray<NamedRelation>, slot: Slot, }
  | { "kind": "tableFunction", call: Call, }
  | { "kind": "with", tables: ReadonlyArray<NamedRelation>, recursive: boolean, body: Relation, }
  | { "kind": "project", input: Relation, columns: ReadonlyArray<Expr>, }
  | { "kind": "select" } & Select
  | { "kind": "withColumns", input: Relation, columns: ReadonlyArray<Expr>, }
  | { "kind": "rename", input: Relation, renames: ReadonlyArray<[string, string]>, }
  | { "kind": "drop", input: Relation, names: ReadonlyArray<string>, columns: ReadonlyArray<Expr>, }
  | { "kind": "renameAll", input: Relation, names: ReadonlyArray<string>, }
  | { "kind": "toSchema", input: Relation, schema: TypeSpec, }
  | { "kind": "alias", input: Relation, name: string, }
  | { "kind": "hint", input: Relation, name: string, parameters: ReadonlyArray<Expr>, }
  | { "kind": "filter", input: Relation, condition: Expr, }
  | { "kind": "sort", input: Relation, keys: ReadonlyArray<Expr>, withinPartitions: boolean, ordinals: boolean, }
  | { "kind": "limit", input: Relation, count: Expr, }
  | { "kind": "offset", input: Relation, count: Expr, }
  | { "kind": "tail", input: Relation, count: Expr, }
  | { "kind": "deduplicate", input: Relation, subset?: ReadonlyArray<string>, }
  | { "kind": "sample", input: Relation, lower: number, upper: number, withReplacement: boolean, seed?: Expr, stableOrder: boolean, }
  | { "kind": "repartition", input: Relation, method: RepartitionMethod, count?: number, keys: ReadonlyArray<Expr>, }
  | { "kind": "checkpoint", input: Relation, slot: Slot, }
  | { "kind": "observe", input: Relation, name: string, metrics: ReadonlyArray<Expr>, slot: Slot, }
  | { "kind": "join", left: Relation, right: Relation, how: string, criteria: JoinCriteria, lateral: boolean, }
  | { "kind": "lateralView", input: Relation, generator: Expr, outer: boolean, alias?: string, names: ReadonlyArray<string>, }
  | { "kind": "setOperation", left: Relation, right: Relation, operator: SetOperator, all: boolean, byName: boolean, allowMissingColumns: boolean, }
  | { "kind": "aggregate", input: Relation, grouping: Grouping, aggregates: ReadonlyArray<Expr>, }
  | { "kind": "numericAggregate", input: Relation, grouping: Grouping, pivot?: Pivot, function: string, columns: ReadonlyArray<string>, }
  | { "kind": "pivot", input: Relation, keys?: ReadonlyArray<Expr>, pivot: Pivot, aggregates: ReadonlyArray<Expr>, }
  | { "kind": "unpivot" } & Unpivot
  | { "kind": "transpose", input: Relation, index?: Expr, }
  | { "kind": "withIndex", input: Relation, name: string, }
  | { "kind": "zip", left: Relation, right: Relation, }
  | { "kind": "dropMissing", input: Relation, subset?: ReadonlyArray<string>, minPresent?: number, }
  | { "kind": "fillMissing", input: Relation, subset?: ReadonlyArray<string>, values: ReadonlyArray<Expr>, }
  | { "kind": "replace", input: Relation, subset?: ReadonlyArray<string>, replacements: ReadonlyArray<[Expr, Expr]>, }
  | { "kind": "summary", input: Relation, columns: ReadonlyArray<string>, statistics: ReadonlyArray<string>, }
  | { "kind": "crosstab", input: Relation, rows: string, columns: string, }
  | { "kind": "frequentItems", input: Relation, columns: ReadonlyArray<string>, support: number, }
  | { "kind": "covariance", input: Relation, left: string, right: string, }
  | { "kind": "correlation", input: Relation, left: string, right: string, }
  | { "kind": "quantiles", input: Relation, columns: ReadonlyArray<string>, probabilities: ReadonlyArray<number>, relativeError: number, }
  | { "kind": "sampleBy", input: Relation, column: Expr, fractions: ReadonlyArray<[Expr, number]>, seed?: Expr, }
  | { "kind": "display", input: Relation, }
  | { "kind": "pipeSet", input: Relation, columns: ReadonlyArray<Expr>, }
  | { "kind": "pipeExtend", input: Relation, columns: ReadonlyArray<Expr>, }
  | { "kind": "pipeDrop", input: Relation, columns: ReadonlyArray<Name>, }
  | { "kind": "pipeAggregate", input: Relation, keys: ReadonlyArray<Expr>, aggregates: ReadonlyArray<Expr>, };

export type RepartitionMethod = "shuffle" | "range" | "id" | "coalesce";

export type Select = { input: Relation, columns: ReadonlyArray<Expr>, distinct: boolean, grouping?: Grouping, having?: Expr, windows: ReadonlyArray<[string, WindowSpec]>, qualify?: Expr,
/**
 * The `ORDER BY` of this very `SELECT`; one after parentheses or a set operation is a `Sort`.
 */
orderBy: ReadonlyArray<Expr>,
/**
 * A pipe's `SELECT`, which may not aggregate.
 */
piped: boolean, };

export type SetOperator = "union" | "intersect" | "except";

/**
 * Where Spark would keep a cached frame. flintframe reports it back, and keeps the rows in memory.
 */
export type StorageLevel = { useDisk: boolean, useMemory: boolean, useOffHeap: boolean, deserialized: boolean, replication: number, };

/**
 * A type or a schema as the user gave it: built from classes, or as DDL text that is yet to be parsed.
 */
export type TypeSpec = string | DataType;

export type Unpivot = { input: Relation,
/**
 * With none, every column that is not unpivoted.
 */
ids?: ReadonlyArray<Expr>,
/**
 * With none, every column that is not an id.
 */
values?: ReadonlyArray<UnpivotGroup>, variableName: string, valueNames: ReadonlyArray<string>, keepNulls: boolean, };

export type UnpivotGroup = { columns: ReadonlyArray<Expr>, alias?: string, };

export type WindowFrame = { units: FrameUnits, start: FrameBound, end: FrameBound, };

export type WindowSpec = {
/**
 * `OVER name`, which a `WINDOW` clause defines.
 */
reference?: string, partitionBy: ReadonlyArray<Expr>, orderBy: ReadonlyArray<Expr>, frame?: WindowFrame, };
