import { FlintError } from "../native/errors.js";
import type { CatalogCall } from "../plan/index.js";
import { collectRows } from "../values/index.js";
import { notImplemented, optionText, requireBoolean, requireEntries, requireString, wrongType } from "./arguments.js";
import type {
  CatalogColumn,
  CatalogDatabase,
  CatalogFunction,
  CatalogMetadata,
  CatalogTable,
  TablePartition,
} from "./catalog-types.js";
import type { DataFrame } from "./frame/dataframe.js";
import type { OptionValue } from "./io/options.js";
import type { SparkSession } from "./session/session.js";
import { StorageLevel } from "./storage-level.js";
import { type DataType, typeSpec } from "./types/data-type.js";

type Optional<T> = T | null | undefined;
type TableRow = Omit<CatalogTable, "namespace"> & { database: string | null };
type FunctionRow = Pick<CatalogFunction, "name" | "description"> & { database: string | null };

function optional(value: unknown, name: string): string | undefined {
  return value == null ? undefined : requireString(value, name);
}

/** The words if the flag is set, and else none. */
function clause(flag: unknown, name: string, words: string): string {
  return flag != null && requireBoolean(flag, name) ? words : "";
}

function qualified(name: unknown, parameter: string, dbName: unknown): string {
  const text = requireString(name, parameter);
  if (dbName == null) return text;
  return [requireString(dbName, "dbName"), text].map((part) => `\`${part.replaceAll("`", "``")}\``).join(".");
}

function toTable({ name, catalog, database, ...rest }: TableRow): CatalogTable {
  return { name, catalog, namespace: database === null ? [] : [database], ...rest };
}

function toFunction({ name, database, description }: FunctionRow): CatalogFunction {
  const isTemporary = database === null;
  const place = isTemporary ? { catalog: null, namespace: null } : { catalog: "spark_catalog", namespace: [database] };
  return { name, ...place, description, className: null, isTemporary };
}

async function exists(lookup: Promise<unknown>, missing: string): Promise<boolean> {
  try {
    await lookup;
    return true;
  } catch (error) {
    if (error instanceof FlintError && error.errorClass === missing) return false;
    throw error;
  }
}

/** `spark.catalog`: the session's databases, tables, views and functions, and what is cached. */
export class Catalog {
  readonly #session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** The name of the current catalog, which is always `spark_catalog`. */
  async currentCatalog(): Promise<string> {
    const [{ catalog }] = await this.#sql<{ catalog: string }>("SHOW CURRENT NAMESPACE");
    return catalog;
  }

  /** Chooses the catalog. `spark_catalog` is the only one. */
  async setCurrentCatalog(catalogName: string): Promise<void> {
    await this.#sql("SET CATALOG IDENTIFIER(?)", requireString(catalogName, "catalogName"));
  }

  /** The catalogs whose names match a pattern, in which `*` is any text and `|` separates alternatives. */
  async listCatalogs(pattern?: Optional<string>): Promise<CatalogMetadata[]> {
    const rows = await this.#sql<{ catalog: string }>("SHOW CATALOGS LIKE ?", optional(pattern, "pattern") ?? "*");
    return rows.map(({ catalog }) => ({ name: catalog, description: null }));
  }

  /** The database in which a table's name is looked up when it has no qualifier. */
  async currentDatabase(): Promise<string> {
    const [{ namespace }] = await this.#sql<{ namespace: string }>("SHOW CURRENT NAMESPACE");
    return namespace;
  }

  /** Chooses the database for names with no qualifier, as `USE` does. */
  async setCurrentDatabase(dbName: string): Promise<void> {
    await this.#sql("USE IDENTIFIER(?)", requireString(dbName, "dbName"));
  }

  /** The databases, or those whose names match a pattern such as `sales*|hr`. */
  async listDatabases(pattern?: Optional<string>): Promise<CatalogDatabase[]> {
    return this.#call({ method: "listDatabases", pattern: optional(pattern, "pattern") });
  }

  /** The database of this name. It is an error if there is none. */
  async getDatabase(dbName: string): Promise<CatalogDatabase> {
    const [database] = await this.#call<CatalogDatabase>({
      method: "getDatabase",
      name: requireString(dbName, "dbName"),
    });
    return database;
  }

  /** Whether there is a database of this name. */
  async databaseExists(dbName: string): Promise<boolean> {
    return exists(this.getDatabase(dbName), "SCHEMA_NOT_FOUND");
  }

  /** Creates an empty database. */
  async createDatabase(
    dbName: string,
    ifNotExists?: boolean,
    properties?: Optional<Readonly<Record<string, string>>>,
  ): Promise<void> {
    const entries = requireEntries(properties ?? {}, "properties");
    const list = entries.length > 0 ? `WITH PROPERTIES (${entries.map(() => "? = ?").join(", ")})` : "";
    await this.#sql(
      `CREATE DATABASE ${clause(ifNotExists, "ifNotExists", "IF NOT EXISTS")} IDENTIFIER(?) ${list}`,
      requireString(dbName, "dbName"),
      ...entries.flat().map((text) => requireString(text, "Each key and value of `properties`")),
    );
  }

  /** Drops a database. With `cascade` it may still hold tables, which are dropped too. */
  async dropDatabase(dbName: string, ifExists?: boolean, cascade?: boolean): Promise<void> {
    await this.#sql(
      `DROP DATABASE ${clause(ifExists, "ifExists", "IF EXISTS")} IDENTIFIER(?) ${clause(cascade, "cascade", "CASCADE")}`,
      requireString(dbName, "dbName"),
    );
  }

  /** The tables and views of a database (the current one by default), and then the temporary views. */
  async listTables(dbName?: Optional<string>, pattern?: Optional<string>): Promise<CatalogTable[]> {
    const call = { database: optional(dbName, "dbName"), pattern: optional(pattern, "pattern") };
    return (await this.#call<TableRow>({ method: "listTables", ...call })).map(toTable);
  }

  /** As `listTables`, but only the views. */
  async listViews(dbName?: Optional<string>, pattern?: Optional<string>): Promise<CatalogTable[]> {
    return (await this.listTables(dbName, pattern)).filter((table) => table.isTemporary || table.tableType === "VIEW");
  }

  /** The table or view of this name. It is an error if there is none. */
  async getTable(tableName: string): Promise<CatalogTable> {
    const [table] = await this.#call<TableRow>({ method: "getTable", name: requireString(tableName, "tableName") });
    return toTable(table);
  }

  /** Whether there is a table or a view of this name. */
  async tableExists(tableName: string, dbName?: Optional<string>): Promise<boolean> {
    return exists(this.getTable(qualified(tableName, "tableName", dbName)), "TABLE_OR_VIEW_NOT_FOUND");
  }

  /** The columns of a table or a view. */
  async listColumns(tableName: string, dbName?: Optional<string>): Promise<CatalogColumn[]> {
    return this.#call({ method: "listColumns", table: qualified(tableName, "tableName", dbName) });
  }

  /** The partitions of a partitioned table that hold rows. */
  async listPartitions(tableName: string): Promise<TablePartition[]> {
    return this.#onTable("SHOW PARTITIONS", tableName);
  }

  /** What `TBLPROPERTIES` gave a table or a view. */
  async getTableProperties(tableName: string): Promise<Record<string, string>> {
    const rows = await this.#onTable<{ key: string; value: string }>("SHOW TBLPROPERTIES", tableName);
    return Object.fromEntries(rows.map(({ key, value }) => [key, value]));
  }

  /** The `CREATE` statement of a table or a view. */
  async getCreateTableString(tableName: string, asSerde?: boolean): Promise<string> {
    if (asSerde) throw notImplemented("`asSerde`");
    const [row] = await this.#onTable<{ createtab_stmt: string }>("SHOW CREATE TABLE", tableName);
    return row.createtab_stmt;
  }

  /** Creates a table over the files at `path`, or with no path an empty one in memory, and gives it as a frame. */
  async createTable(
    tableName: string,
    path?: Optional<string>,
    source?: Optional<string>,
    schema?: Optional<string | DataType>,
    description?: Optional<string>,
    options?: Readonly<Record<string, OptionValue>>,
  ): Promise<DataFrame> {
    const entries = [...requireEntries(options ?? {}, "options"), ["path", optional(path, "path")]];
    const given = entries.filter(([, value]) => value != null);
    await this.#call({
      method: "createTable",
      name: requireString(tableName, "tableName"),
      format: optional(source, "source"),
      schema: schema == null ? undefined : typeSpec(schema, "schema"),
      comment: optional(description, "description"),
      options: new Map(given.map(([key, value]) => [String(key), optionText(value, String(key))])),
    });
    return this.#session.table(tableName);
  }

  /** The older form of `createTable`. */
  async createExternalTable(
    tableName: string,
    path?: Optional<string>,
    source?: Optional<string>,
    schema?: Optional<string | DataType>,
    options?: Readonly<Record<string, OptionValue>>,
  ): Promise<DataFrame> {
    return this.createTable(tableName, path, source, schema, undefined, options);
  }

  /** Drops a table. The files of one that has a location stay. */
  async dropTable(tableName: string, ifExists?: boolean, purge?: boolean): Promise<void> {
    const verb = `DROP TABLE ${clause(ifExists, "ifExists", "IF EXISTS")}`;
    await this.#onTable(verb, tableName, clause(purge, "purge", "PURGE"));
  }

  /** Drops a view. */
  async dropView(viewName: string, ifExists?: boolean): Promise<void> {
    await this.#onTable(`DROP VIEW ${clause(ifExists, "ifExists", "IF EXISTS")}`, requireString(viewName, "viewName"));
  }

  /** Drops a temporary view, and tells whether there was one. */
  async dropTempView(viewName: string): Promise<boolean> {
    return this.#ask({ method: "dropTempView", name: requireString(viewName, "viewName"), global: false });
  }

  /** Drops a global temporary view, and tells whether there was one. */
  async dropGlobalTempView(viewName: string): Promise<boolean> {
    return this.#ask({ method: "dropTempView", name: requireString(viewName, "viewName"), global: true });
  }

  /** Removes every row of a table. */
  async truncateTable(tableName: string): Promise<void> {
    await this.#onTable("TRUNCATE TABLE", tableName);
  }

  /** Checks that the table exists. Statistics need no gathering, since each query takes them afresh. */
  async analyzeTable(tableName: string, noScan?: boolean): Promise<void> {
    await this.#onTable("ANALYZE TABLE", tableName, `COMPUTE STATISTICS ${clause(noScan, "noScan", "NOSCAN")}`);
  }

  /** Finds the partitions at a table's location. */
  async recoverPartitions(tableName: string): Promise<void> {
    await this.#onTable("REPAIR TABLE", tableName);
  }

  /** The functions of a database and those that are built in or temporary, or those whose names match a pattern such as `date_*`. */
  async listFunctions(dbName?: Optional<string>, pattern?: Optional<string>): Promise<CatalogFunction[]> {
    const call = { database: optional(dbName, "dbName"), pattern: optional(pattern, "pattern") };
    return (await this.#call<FunctionRow>({ method: "listFunctions", ...call })).map(toFunction);
  }

  /** The function of this name. It is an error if there is none. */
  async getFunction(functionName: string): Promise<CatalogFunction> {
    const name = requireString(functionName, "functionName");
    const [found] = await this.#call<FunctionRow>({ method: "getFunction", name });
    return toFunction(found);
  }

  /** Whether there is a function of this name. A built-in one is in no database. */
  async functionExists(functionName: string, dbName?: Optional<string>): Promise<boolean> {
    return exists(this.getFunction(qualified(functionName, "functionName", dbName)), "UNRESOLVED_ROUTINE");
  }

  /** Keeps the rows of a table or a view in memory from the next query on. */
  async cacheTable(tableName: string, storageLevel?: Optional<StorageLevel>): Promise<void> {
    if (storageLevel != null && !(storageLevel instanceof StorageLevel)) {
      throw wrongType("storageLevel", "a StorageLevel", storageLevel);
    }
    const level = storageLevel ? { ...storageLevel } : undefined;
    await this.#call({ method: "cacheTable", name: requireString(tableName, "tableName"), level });
  }

  /** Whether a table or a view is marked as cached. */
  async isCached(tableName: string): Promise<boolean> {
    return this.#ask({ method: "isCached", name: requireString(tableName, "tableName") });
  }

  /** Frees the cached rows of a table or a view. */
  async uncacheTable(tableName: string): Promise<void> {
    await this.#onTable("UNCACHE TABLE", tableName);
  }

  /** Frees the rows of every cached table, view and frame. */
  async clearCache(): Promise<void> {
    await this.#sql("CLEAR CACHE");
  }

  /** Lists a table's files again, and forgets its cached rows. */
  async refreshTable(tableName: string): Promise<void> {
    await this.#onTable("REFRESH TABLE", tableName);
  }

  /** Refreshes every table at or under a path, and forgets the cached rows that were read from there. */
  async refreshByPath(path: string): Promise<void> {
    await this.#call({ method: "refreshByPath", path: requireString(path, "path") });
  }

  /** Names travel as parameters, so that none is ever read as SQL. */
  #sql<Row>(text: string, ...values: string[]): Promise<Row[]> {
    return this.#session.sql(text, values).collect() as Promise<Row[]>;
  }

  #onTable<Row>(verb: string, tableName: string, rest = ""): Promise<Row[]> {
    return this.#sql(`${verb} IDENTIFIER(?) ${rest}`, requireString(tableName, "tableName"));
  }

  #call<Row>(call: CatalogCall): Promise<Row[]> {
    return collectRows(this.#session.engine, { type: "catalog", call }) as Promise<Row[]>;
  }

  async #ask(call: CatalogCall): Promise<boolean> {
    const [{ answer }] = await this.#call<{ answer: boolean }>(call);
    return answer;
  }
}
