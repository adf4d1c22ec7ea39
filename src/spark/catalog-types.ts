/** A catalog, as `listCatalogs` describes it. */
export interface CatalogMetadata {
  /** Always `spark_catalog`. */
  name: string;
  /** Its comment. */
  description: string | null;
}

/** A database, as `spark.catalog` describes it. */
export interface CatalogDatabase {
  /** Its name, in lower case unless names are case-sensitive. */
  name: string;
  /** The catalog that it is in. */
  catalog: string | null;
  /** Its comment. */
  description: string | null;
  /** The folder that belongs to it. */
  locationUri: string;
}

/** A table or a view, as `spark.catalog` describes it. */
export interface CatalogTable {
  /** Its name, with no qualifier. */
  name: string;
  /** Null for a temporary view. */
  catalog: string | null;
  /** Its database, or nothing for a temporary view. */
  namespace: string[];
  /** Its comment. */
  description: string | null;
  /** A managed table is kept in memory, and an external one in files. */
  tableType: "MANAGED" | "EXTERNAL" | "VIEW" | "TEMPORARY";
  /** Whether it is a temporary view, global or not. */
  isTemporary: boolean;
}

/** A column of a table or a view, as `listColumns` describes it. */
export interface CatalogColumn {
  /** Its name. */
  name: string;
  /** Its comment. */
  description: string | null;
  /** Its type as it was declared, such as `varchar(10)`. */
  dataType: string;
  /** Whether it may hold nulls. */
  nullable: boolean;
  /** Whether the table is partitioned by it. */
  isPartition: boolean;
  /** Whether the table is bucketed by it. */
  isBucket: boolean;
  /** Whether the table is clustered by it. */
  isCluster: boolean;
}

/** A function, as `spark.catalog` describes it. */
export interface CatalogFunction {
  /** Its name in SQL. */
  name: string;
  /** Null for a built-in function. */
  catalog: string | null;
  /** Null for a built-in function. */
  namespace: string[] | null;
  /** How it is called. */
  description: string | null;
  /** Null, since no Java class stands behind it. */
  className: string | null;
  /** True for a built-in function, as in Spark. */
  isTemporary: boolean;
}

/** A partition of a table, as `listPartitions` describes it. */
export interface TablePartition {
  /** Its columns and their values: `year=2024/month=1`. */
  partition: string;
}
