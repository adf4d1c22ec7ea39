//! Statements that change something, or that ask the catalog.

use serde::{Deserialize, Serialize};

use crate::{Callback, Expr, Field, Name, Options, Relation, TypeSpec};

#[derive(Clone, Debug)]
pub enum Statement {
    Query(Relation),
    Command(Command),
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Command {
    /// `df.write.save` and its short forms. The mode is any of Spark's spellings.
    Write {
        input: Relation,
        path: Option<String>,
        format: Option<String>,
        mode: Option<String>,
        partition_by: Vec<String>,
        options: Options,
    },
    /// `createTempView` and its three siblings.
    RegisterView { input: Relation, name: Name, global: bool, replace: bool },
    /// `saveAsTable`. The name is SQL text, and the option `path` keeps the rows in files.
    SaveAsTable {
        input: Relation,
        name: String,
        format: Option<String>,
        mode: Option<String>,
        partition_by: Vec<String>,
        options: Options,
    },
    /// `insertInto`. The name is SQL text.
    InsertInto { input: Relation, name: String, overwrite: bool },
    /// `udf.register` and `udtf.register`.
    RegisterFunction { name: String, callback: Callback },
    /// A method of `spark.catalog`.
    Catalog { call: CatalogCall },
    /// Only the SQL parser makes these.
    #[serde(skip)]
    Sql(Box<SqlCommand>),
}

/// The methods of `spark.catalog` that no SQL statement does. Names are SQL text.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(tag = "method", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum CatalogCall {
    ListDatabases {
        pattern: Option<String>,
    },
    GetDatabase {
        name: String,
    },
    ListTables {
        database: Option<String>,
        pattern: Option<String>,
    },
    GetTable {
        name: String,
    },
    ListColumns {
        table: String,
    },
    ListFunctions {
        database: Option<String>,
        pattern: Option<String>,
    },
    GetFunction {
        name: String,
    },
    CreateTable {
        name: String,
        format: Option<String>,
        schema: Option<TypeSpec>,
        comment: Option<String>,
        options: Options,
    },
    DropTempView {
        name: String,
        global: bool,
    },
    CacheTable {
        name: String,
        level: Option<StorageLevel>,
    },
    IsCached {
        name: String,
    },
    RefreshByPath {
        path: String,
    },
}

/// Where Spark would keep a cached frame. flintframe reports it back, and keeps the rows in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct StorageLevel {
    pub use_disk: bool,
    pub use_memory: bool,
    pub use_off_heap: bool,
    pub deserialized: bool,
    pub replication: u32,
}

impl Default for StorageLevel {
    /// `MEMORY_AND_DISK_DESER`.
    fn default() -> Self {
        Self { use_disk: true, use_memory: true, use_off_heap: false, deserialized: true, replication: 1 }
    }
}

/// The parts of the name of a table, a view, a database or a variable.
pub type ObjectName = Vec<String>;

/// `PARTITION (a = 1, b)`: a column with no value takes its values from the rows.
pub type PartitionSpec = Vec<(String, Option<Expr>)>;

#[derive(Clone, Debug)]
pub enum SqlCommand {
    CreateView(ViewDefinition),
    CreateTable(TableDefinition),
    CreateTableLike {
        name: ObjectName,
        source: ObjectName,
        if_not_exists: bool,
        storage: Storage,
    },
    Alter {
        name: ObjectName,
        object: ObjectKind,
        change: Alteration,
    },
    Drop {
        name: ObjectName,
        object: ObjectKind,
        if_exists: bool,
    },
    Insert(Insert),
    /// `INSERT OVERWRITE DIRECTORY`.
    InsertDirectory {
        storage: Storage,
        query: Relation,
    },
    Truncate {
        name: ObjectName,
        partition: PartitionSpec,
    },

    /// `FROM … INSERT … INSERT …`.
    Inserts(Vec<SqlCommand>),

    CreateFunction(FunctionDefinition),
    DropFunction {
        name: ObjectName,
        temporary: bool,
        if_exists: bool,
    },
    /// `EXECUTE IMMEDIATE`. An argument that is an `Alias` or a variable fills the marker of its name.
    Execute {
        text: Expr,
        into: Vec<ObjectName>,
        arguments: Vec<Expr>,
    },
    Script(crate::Block),

    /// What the clauses give is added to the database, or replaces what it has.
    AlterDatabase {
        name: ObjectName,
        storage: Storage,
        unset: Vec<String>,
    },
    CreateDatabase {
        name: ObjectName,
        if_not_exists: bool,
        storage: Storage,
    },
    DropDatabase {
        name: ObjectName,
        if_exists: bool,
        cascade: bool,
    },
    UseDatabase {
        name: ObjectName,
    },
    UseCatalog {
        name: String,
    },

    /// `SET key = value`. With no value it reads the key, and with no key it lists them all.
    Set {
        key: Option<String>,
        value: Option<String>,
    },
    /// With no key, resets them all.
    Reset {
        key: Option<String>,
    },
    DeclareVariables {
        names: Vec<ObjectName>,
        replace: bool,
        data_type: Option<crate::DataType>,
        default: Option<Expr>,
    },
    /// Each column of the query's one row goes to a variable; a column named `DEFAULT` restores its default.
    SetVariables {
        names: Vec<ObjectName>,
        query: Relation,
    },
    DropVariable {
        name: ObjectName,
        if_exists: bool,
    },

    Cache {
        name: ObjectName,
        lazy: bool,
        options: Options,
        view: Option<ViewDefinition>,
    },
    Uncache {
        name: ObjectName,
        if_exists: bool,
    },
    ClearCache,
    Refresh {
        name: ObjectName,
    },
    RefreshPath {
        path: String,
    },
    /// `ANALYZE TABLE`.
    Analyze {
        name: ObjectName,
    },

    Show(Show),
    Describe(Describe),
    Explain {
        mode: String,
        statement: Statement,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectKind {
    Table,
    View,
}

/// What a `CREATE` does when its name is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfExists {
    Fail,
    Ignore,
    Replace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewScope {
    Session,
    Global,
    Database,
}

#[derive(Clone, Debug)]
pub struct ViewDefinition {
    pub name: ObjectName,
    pub scope: ViewScope,
    pub if_exists: IfExists,
    /// Each column's name and comment.
    pub columns: Option<Vec<(String, Option<String>)>>,
    pub comment: Option<String>,
    pub properties: Options,
    pub query: Relation,
    /// The query as it was written.
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct ColumnDefinition {
    /// Its comment is in the metadata.
    pub field: Field,
    pub default: Option<Expr>,
}

/// A function that is written in SQL.
#[derive(Clone, Debug)]
pub struct FunctionDefinition {
    pub name: ObjectName,
    pub temporary: bool,
    pub if_exists: IfExists,
    pub parameters: Vec<ColumnDefinition>,
    /// The one value, or the table's columns. With none, they are those of the body.
    pub returns: Option<Vec<Field>>,
    pub comment: Option<String>,
    pub body: FunctionBody,
    /// The parameters and the body as they were written.
    pub text: String,
}

#[derive(Clone, Debug)]
pub enum FunctionBody {
    Value(Expr),
    Table(Relation),
}

/// The clauses that say how and where rows are kept.
#[derive(Clone, Debug, Default)]
pub struct Storage {
    pub format: Option<String>,
    pub location: Option<String>,
    pub options: Options,
    pub partition_by: Vec<String>,
    /// These two only tune how a cluster reads the table, and are merely reported back.
    pub bucket_by: Vec<String>,
    pub cluster_by: Vec<String>,
    pub comment: Option<String>,
    pub properties: Options,
}

#[derive(Clone, Debug)]
pub struct TableDefinition {
    pub name: ObjectName,
    pub if_exists: IfExists,
    /// With none, the columns are those of the query or of the files.
    pub columns: Vec<ColumnDefinition>,
    pub storage: Storage,
    pub query: Option<Relation>,
}

#[derive(Clone, Debug)]
pub enum Alteration {
    Rename { to: ObjectName },
    Query { query: Relation, text: String },
    AddColumns { columns: Vec<ColumnDefinition> },
    ColumnComment { column: String, comment: String },
    ColumnDefault { column: String, default: Option<Expr> },
    Comment { comment: Option<String> },
    SetProperties { properties: Options },
    UnsetProperties { keys: Vec<String> },
    DropPartitions { partitions: Vec<PartitionSpec>, if_exists: bool },
    RecoverPartitions,
}

#[derive(Clone, Debug)]
pub struct Insert {
    pub table: ObjectName,
    pub overwrite: bool,
    pub partition: PartitionSpec,
    /// Whether an overwrite leaves a partition that has rows alone.
    pub if_not_exists: bool,
    pub columns: Option<Vec<String>>,
    pub by_name: bool,
    pub query: Relation,
}

#[derive(Clone, Debug)]
pub enum Show {
    Catalogs { pattern: Option<String> },
    CurrentDatabase,
    Databases { pattern: Option<String> },
    Tables { database: Option<ObjectName>, pattern: Option<String>, only_views: bool },
    Columns { table: ObjectName },
    Partitions { table: ObjectName, partition: PartitionSpec },
    Properties { table: ObjectName, key: Option<String> },
    CreateTable { table: ObjectName },
    Functions { pattern: Option<String>, built_in: bool },
}

#[derive(Clone, Debug)]
pub enum Describe {
    Table { name: ObjectName, extended: bool },
    Column { table: ObjectName, column: String },
    Query { query: Relation },
    Database { name: ObjectName, extended: bool },
    Function { name: String },
}
