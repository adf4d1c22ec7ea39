//! Unresolved relations, shaped after Spark Connect's.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use crate::{Call, Expr, FrameId, Name, Origin, Slot, TypeSpec, WindowSpec, recurse};

/// A shared, immutable relation. One that is used twice is one node.
#[derive(Clone, Debug)]
pub struct Relation(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: RelationKind,
    frame: Option<FrameId>,
    origin: Option<Origin>,
}

/// A reader's or a writer's options, with keys as the user spelled them.
pub type Options = BTreeMap<String, String>;

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum RelationKind {
    /// One row of no columns: the input of a `SELECT` with no `FROM`.
    OneRow,
    /// `createDataFrame`. The slot holds the schema and the Arrow batches.
    Local {
        slot: Slot,
    },
    /// Rows that a JavaScript function makes. The slot is as a `Callback`'s. With no schema, the function is asked for one.
    Produced {
        name: String,
        slot: Slot,
        schema: Option<TypeSpec>,
    },
    /// `VALUES`.
    Values {
        rows: Vec<Vec<Expr>>,
    },
    /// Files. The slot keeps their listing and inferred schema, so that both are made once.
    Read {
        format: Option<String>,
        paths: Vec<String>,
        schema: Option<TypeSpec>,
        options: Options,
        slot: Slot,
    },
    /// `read.csv` or `read.json` of a frame of strings.
    Parse {
        input: Relation,
        format: String,
        schema: Option<TypeSpec>,
        options: Options,
        slot: Slot,
    },
    /// A view, a table, a CTE or ``format.`path` ``. `spark.table` pins the catalog in the slot.
    Table {
        name: Name,
        options: Options,
        slot: Option<Slot>,
    },
    /// `spark.sql`. The slot pins the catalog, or holds the result of a command.
    Sql {
        text: String,
        parameters: Parameters,
        tables: Vec<NamedRelation>,
        slot: Slot,
    },
    /// `range`, a generator in `FROM`, and the rest of `spark.tvf`.
    TableFunction {
        call: Call,
    },
    /// `WITH`.
    With {
        tables: Vec<NamedRelation>,
        recursive: bool,
        body: Relation,
    },

    Project {
        input: Relation,
        columns: Vec<Expr>,
    },
    /// The clauses of a SQL `SELECT` that follow `WHERE`, which see each other's names.
    Select(Box<Select>),
    /// Replaces the columns of these names where they stand, and appends the others. Each is an `Alias`.
    WithColumns {
        input: Relation,
        columns: Vec<Expr>,
    },
    Rename {
        input: Relation,
        renames: Vec<(String, String)>,
    },
    /// Names are taken literally; what does not exist is passed over.
    Drop {
        input: Relation,
        names: Vec<String>,
        columns: Vec<Expr>,
    },
    /// `toDF`, and the column list of a table alias.
    RenameAll {
        input: Relation,
        names: Vec<String>,
    },
    /// `to`.
    ToSchema {
        input: Relation,
        schema: TypeSpec,
    },
    Alias {
        input: Relation,
        name: String,
    },
    Hint {
        input: Relation,
        name: String,
        parameters: Vec<Expr>,
    },
    Filter {
        input: Relation,
        condition: Expr,
    },
    /// With `ordinals`, a whole-number literal is a column's position, and a lone `ALL` means every column.
    Sort {
        input: Relation,
        keys: Vec<Expr>,
        within_partitions: bool,
        ordinals: bool,
    },
    Limit {
        input: Relation,
        count: Expr,
    },
    Offset {
        input: Relation,
        count: Expr,
    },
    Tail {
        input: Relation,
        count: Expr,
    },
    /// `distinct` and `dropDuplicates`.
    Deduplicate {
        input: Relation,
        subset: Option<Vec<String>>,
    },
    /// Keeps the rows whose draw lies between the bounds, so that `randomSplit` can use one seed for all its parts.
    Sample {
        input: Relation,
        lower: f64,
        upper: f64,
        with_replacement: bool,
        seed: Option<Expr>,
        stable_order: bool,
    },
    /// `repartition`, `repartitionByRange`, `repartitionById`, `coalesce` and `DISTRIBUTE BY`.
    Repartition {
        input: Relation,
        method: RepartitionMethod,
        count: Option<i32>,
        keys: Vec<Expr>,
    },
    /// `checkpoint` and `localCheckpoint`. The slot keeps the rows.
    Checkpoint {
        input: Relation,
        slot: Slot,
    },
    /// `observe`. The slot receives the metrics of the first action.
    Observe {
        input: Relation,
        name: String,
        metrics: Vec<Expr>,
        slot: Slot,
    },

    /// `how` is any of Spark's spellings. In a lateral join the right side sees the columns of the left.
    Join {
        left: Relation,
        right: Relation,
        how: String,
        criteria: JoinCriteria,
        lateral: bool,
    },
    /// `LATERAL VIEW`.
    LateralView {
        input: Relation,
        generator: Expr,
        outer: bool,
        alias: Option<String>,
        names: Vec<String>,
    },
    SetOperation {
        left: Relation,
        right: Relation,
        operator: SetOperator,
        all: bool,
        by_name: bool,
        allow_missing_columns: bool,
    },

    /// `groupBy(…).agg(…)`: the keys, then the aggregates.
    Aggregate {
        input: Relation,
        grouping: Grouping,
        aggregates: Vec<Expr>,
    },
    /// `groupBy(…).sum(…)` and its like, over the named columns or else every numeric one.
    NumericAggregate {
        input: Relation,
        grouping: Grouping,
        pivot: Option<Pivot>,
        function: String,
        columns: Vec<String>,
    },
    /// With no keys (SQL's `PIVOT`), groups by each column that the pivot and the aggregates do not use.
    Pivot {
        input: Relation,
        keys: Option<Vec<Expr>>,
        pivot: Pivot,
        aggregates: Vec<Expr>,
    },
    Unpivot(Box<Unpivot>),
    Transpose {
        input: Relation,
        index: Option<Expr>,
    },
    /// `zipWithIndex`.
    WithIndex {
        input: Relation,
        name: String,
    },
    /// `zip`.
    Zip {
        left: Relation,
        right: Relation,
    },

    /// Keeps rows with at least `min_present` values; with none given, rows that have them all.
    DropMissing {
        input: Relation,
        subset: Option<Vec<String>>,
        min_present: Option<i32>,
    },
    /// One value for the subset (or for every column), or one value for each column of the subset.
    FillMissing {
        input: Relation,
        subset: Option<Vec<String>>,
        values: Vec<Expr>,
    },
    Replace {
        input: Relation,
        subset: Option<Vec<String>>,
        replacements: Vec<(Expr, Expr)>,
    },
    /// `describe` and `summary`. No columns means all that have statistics.
    Summary {
        input: Relation,
        columns: Vec<String>,
        statistics: Vec<String>,
    },
    Crosstab {
        input: Relation,
        rows: String,
        columns: String,
    },
    FrequentItems {
        input: Relation,
        columns: Vec<String>,
        support: f64,
    },
    /// One row of one double.
    Covariance {
        input: Relation,
        left: String,
        right: String,
    },
    /// One row of one double.
    Correlation {
        input: Relation,
        left: String,
        right: String,
    },
    /// One row, with an array of doubles for each column.
    Quantiles {
        input: Relation,
        columns: Vec<String>,
        probabilities: Vec<f64>,
        relative_error: f64,
    },
    SampleBy {
        input: Relation,
        column: Expr,
        fractions: Vec<(Expr, f64)>,
        seed: Option<Expr>,
    },
    /// Every value as `show` prints it, under the same column names.
    Display {
        input: Relation,
    },

    /// The pipe operator `SET`: each is an `Alias` of a column that must exist, applied in turn.
    PipeSet {
        input: Relation,
        columns: Vec<Expr>,
    },
    /// The pipe operator `EXTEND`.
    PipeExtend {
        input: Relation,
        columns: Vec<Expr>,
    },
    /// The pipe operator `DROP`, whose columns must exist.
    PipeDrop {
        input: Relation,
        columns: Vec<Name>,
    },
    /// The pipe operator `AGGREGATE`, whose ordinals count the input's columns.
    PipeAggregate {
        input: Relation,
        keys: Vec<Expr>,
        aggregates: Vec<Expr>,
    },
}

/// The values of `:name` and `?` markers.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Parameters {
    pub named: Vec<(String, Expr)>,
    pub positional: Vec<Expr>,
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct NamedRelation {
    pub name: String,
    pub columns: Option<Vec<String>>,
    pub query: Relation,
    /// `MAX RECURSION LEVEL`.
    pub max_levels: Option<i32>,
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Select {
    pub input: Relation,
    pub columns: Vec<Expr>,
    pub distinct: bool,
    pub grouping: Option<Grouping>,
    pub having: Option<Expr>,
    pub windows: Vec<(String, WindowSpec)>,
    pub qualify: Option<Expr>,
    /// The `ORDER BY` of this very `SELECT`; one after parentheses or a set operation is a `Sort`.
    pub order_by: Vec<Expr>,
    /// A pipe's `SELECT`, which may not aggregate.
    pub piped: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Grouping {
    /// `GROUP BY ALL`.
    All,
    /// The cross product of the elements' sets. `keys` are those that stand before `GROUPING SETS`
    /// with no comma, or that `groupingSets` is given: they fix the keys' order and are in no set by themselves.
    Elements { elements: Vec<GroupingElement>, keys: Vec<Expr> },
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum GroupingElement {
    /// Keys that are in every set.
    Keys {
        keys: Vec<Expr>,
    },
    Rollup {
        groups: Vec<Vec<Expr>>,
    },
    Cube {
        groups: Vec<Vec<Expr>>,
    },
    Sets {
        sets: Vec<GroupingElement>,
    },
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Pivot {
    /// A `struct` call where there are several columns.
    pub column: Expr,
    /// Each may be an `Alias`. With none, the column's distinct values are looked up.
    pub values: Option<Vec<Expr>>,
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Unpivot {
    pub input: Relation,
    /// With none, every column that is not unpivoted.
    pub ids: Option<Vec<Expr>>,
    /// With none, every column that is not an id.
    pub values: Option<Vec<UnpivotGroup>>,
    pub variable_name: String,
    pub value_names: Vec<String>,
    pub keep_nulls: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct UnpivotGroup {
    pub columns: Vec<Expr>,
    pub alias: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum JoinCriteria {
    None,
    Natural,
    On { condition: Expr },
    Using { columns: Vec<String> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum SetOperator {
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum RepartitionMethod {
    /// By the keys' hash, or in turn where there are none.
    Shuffle,
    Range,
    Id,
    Coalesce,
}

impl Relation {
    pub fn new(kind: RelationKind, frame: Option<FrameId>, origin: Option<Origin>) -> Self {
        Self(Arc::new(Node { kind, frame, origin }))
    }

    pub fn kind(&self) -> &RelationKind {
        &self.0.kind
    }

    /// The DataFrame that this is the plan of, which `df.col(name)` and the cache refer to.
    pub fn frame(&self) -> Option<FrameId> {
        self.0.frame
    }

    /// Where it stands in SQL text, if it came from there.
    pub fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    /// The same for every clone of one node, for as long as the node lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

impl From<RelationKind> for Relation {
    fn from(kind: RelationKind) -> Self {
        Self::new(kind, None, None)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, RelationKind::OneRow);
        recurse(|| drop(kind));
    }
}
