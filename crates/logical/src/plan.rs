//! The resolved plan: operators over columns that are known by their ids.
//!
//! A column is defined by one operator and keeps its id in every operator that passes it on. So the
//! two sides of a join never share an id, and a frame that is used twice is resolved twice.

use std::sync::Arc;

use flintframe_expr::order::SortKey;
use flintframe_expr::{AggregateFunction, Column, Expr, ExprKind};
use flintframe_formats::Source;
use flintframe_plan::{Error, Result, recurse};

use crate::{Partitions, RowStore, WindowCall};

#[derive(Clone)]
pub struct Plan(Arc<Node>);

struct Node {
    operator: Operator,
    inputs: Vec<Plan>,
    columns: Arc<[Column]>,
}

/// Each comment gives the operator's inputs, if it has not exactly one, and its output, if that is not its input's.
#[derive(Clone)]
pub enum Operator {
    /// No input. `columns` pairs each place in the source's fields with its column; the first
    /// `output_count` come out. The resolver leaves `filters` empty.
    Scan {
        source: Arc<dyn Source>,
        columns: Vec<(usize, Column)>,
        output_count: usize,
        filters: Vec<Expr>,
    },
    /// No input. `columns` pairs each place in the batches with its column.
    Memory {
        partitions: Partitions,
        columns: Vec<(usize, Column)>,
    },
    /// No input. Each row has an expression for each column. `OneRow` is one row of none.
    Values {
        columns: Vec<Column>,
        rows: Vec<Vec<Expr>>,
    },
    /// No input. `partitions` is set when the user chose it.
    Range {
        column: Column,
        start: i64,
        end: i64,
        step: i64,
        partitions: Option<usize>,
    },
    /// The input's rows, computed once and kept in the store: `cache` and `checkpoint`.
    Stored {
        store: Arc<RowStore>,
    },

    /// Exactly these columns. One that is passed on keeps its id: `(column, column.expr())`.
    Project {
        columns: Vec<(Column, Expr)>,
    },
    /// The input's columns, then these, each of which may use those before it.
    Extend {
        columns: Vec<(Column, Expr)>,
    },
    Filter {
        condition: Expr,
    },
    /// The input's columns, then those of `call`, an `ExprKind::Generator`.
    Generate {
        call: Expr,
        outer: bool,
        columns: Vec<Column>,
    },
    /// For each input row, one row for each list of expressions: grouping sets and `unpivot`.
    Expand {
        columns: Vec<Column>,
        rows: Vec<Vec<Expr>>,
    },
    /// The keys, then the aggregates. With no keys there is exactly one row. A key may keep its id, as in `Project`.
    Aggregate {
        keys: Vec<(Column, Expr)>,
        aggregates: Vec<AggregateCall>,
    },
    /// The first row of each set of rows with the same keys: `distinct` and `dropDuplicates`.
    Distinct {
        keys: Vec<Column>,
    },
    /// The input's columns, then one for each call.
    Window {
        partition_by: Vec<Expr>,
        order_by: Vec<SortKey>,
        calls: Vec<WindowCall>,
    },
    /// May drop a row if `count` distinct values of `first` come before its own among the rows with its keys.
    /// Only the optimizer makes one, below a window of ranks.
    Contenders {
        keys: Vec<Expr>,
        first: SortKey,
        count: usize,
    },
    /// The input's columns, then a long that counts the rows from zero, in order.
    Enumerate {
        column: Column,
    },
    /// The resolver leaves `limit` empty.
    Sort {
        keys: Vec<SortKey>,
        within_partitions: bool,
        limit: Option<usize>,
    },
    Limit {
        offset: usize,
        count: Option<usize>,
    },
    Tail {
        count: usize,
    },
    Repartition {
        scheme: Partitioning,
        count: usize,
    },
    /// `broadcast`: a wish to be the side of a join that is held in memory.
    Broadcast,
    /// Fills the store with the one row of these aggregates over all that passes through: `observe`.
    /// `metrics` are expressions over the aggregates' columns.
    Observe {
        aggregates: Vec<AggregateCall>,
        metrics: Vec<(Column, Expr)>,
        store: Arc<RowStore>,
    },

    /// Two inputs. See `JoinKind` for the output. A cross join's condition is `true`.
    Join {
        kind: JoinKind,
        condition: Expr,
    },
    /// As `Join`, but the right input is a subquery: its expressions may use the left input's columns,
    /// and those of any `Apply` further out, at any depth. The optimizer turns it into joins.
    /// The kind is never `Right` or `Full`.
    Apply {
        kind: JoinKind,
        condition: Expr,
    },
    /// Any number of inputs, one after the other, whose columns match these new ones by place and layout.
    Union {
        columns: Vec<Column>,
    },
    /// Two inputs, whose columns match by place and layout. Nulls are equal. The output is the left's columns.
    Intersect {
        all: bool,
    },
    /// As `Intersect`.
    Except {
        all: bool,
    },
    /// A recursive CTE. Two inputs, the anchor and the step, which match `columns` as a union's do.
    /// The step reads the rows of the level before through a `WorkTable` with the same id, until a level is empty.
    Recursive {
        id: usize,
        columns: Vec<Column>,
        distinct: bool,
        max_levels: usize,
        max_rows: usize,
    },
    /// No input. Its columns match those of its `Recursive` by place.
    WorkTable {
        id: usize,
        columns: Vec<Column>,
    },
}

#[derive(Clone, PartialEq, Eq)]
pub struct AggregateCall {
    pub column: Column,
    /// An `ExprKind::Aggregate`.
    pub call: Expr,
    pub distinct: bool,
    pub filter: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JoinKind {
    /// These four give the left's columns, then the right's.
    Inner,
    Left,
    Right,
    Full,
    /// These two give the left's columns.
    Semi,
    Anti,
    /// A scalar subquery: as `Left`, but a second match for one row is an error.
    Single,
    /// `EXISTS`: the left's columns, then whether the row has a match.
    Exists(Column),
    /// `IN`: the left's columns, then the three-valued `OR` of `test` over the row's matches.
    In {
        column: Column,
        test: Expr,
    },
}

#[derive(Clone)]
pub enum Partitioning {
    RoundRobin,
    /// By the value of an int, modulo the count: `hash(keys)`, or the user's own id.
    ByValue(Expr),
    Range(Vec<SortKey>),
    /// Joins neighbouring partitions until there are at most `count`.
    Coalesce,
}

/// The function of an expression that must be an `ExprKind::Aggregate`.
pub fn aggregate_function(call: &Expr) -> Result<&AggregateFunction> {
    match call.kind() {
        ExprKind::Aggregate(function) => Ok(function),
        _ => Err(Error::internal(format!("{call} is not an aggregate"))),
    }
}

impl AggregateCall {
    pub fn is_order_sensitive(&self) -> bool {
        aggregate_function(&self.call).is_ok_and(AggregateFunction::is_order_sensitive)
    }
}

impl Plan {
    pub fn new(operator: Operator, inputs: Vec<Self>) -> Self {
        let columns = output(&operator, &inputs);
        Self(Arc::new(Node { operator, inputs, columns }))
    }

    /// The operator, with this plan as its one input.
    #[must_use]
    pub fn then(self, operator: Operator) -> Self {
        Self::new(operator, vec![self])
    }

    /// Only these columns, in this order. One may stand twice.
    #[must_use]
    pub fn select(self, columns: &[Column]) -> Self {
        if self.columns().iter().map(|column| column.id).eq(columns.iter().map(|column| column.id)) {
            return self;
        }
        self.then(Operator::Project { columns: columns.iter().map(|column| (column.clone(), column.expr())).collect() })
    }

    #[must_use]
    pub fn extend(self, columns: Vec<(Column, Expr)>) -> Self {
        if columns.is_empty() { self } else { self.then(Operator::Extend { columns }) }
    }

    #[must_use]
    pub fn filter(self, condition: Expr) -> Self {
        if condition.as_boolean() == Some(true) { self } else { self.then(Operator::Filter { condition }) }
    }

    #[must_use]
    pub fn join(self, right: Self, kind: JoinKind, condition: Expr) -> Self {
        Self::new(Operator::Join { kind, condition }, vec![self, right])
    }

    pub fn operator(&self) -> &Operator {
        &self.0.operator
    }

    pub fn inputs(&self) -> &[Self] {
        &self.0.inputs
    }

    /// The first input, which for most operators is the only one.
    pub fn input(&self) -> &Self {
        &self.0.inputs[0]
    }

    /// The output. Nullability is not kept up to date here: the resolver tracks that beside the names.
    pub fn columns(&self) -> &[Column] {
        &self.0.columns
    }

    /// The same for every clone of one node, for as long as the node lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

fn output(operator: &Operator, inputs: &[Plan]) -> Arc<[Column]> {
    let defined = |pairs: &[(Column, Expr)]| pairs.iter().map(|(column, _)| column.clone()).collect::<Vec<_>>();
    let input_and = |more: &[Column]| inputs[0].columns().iter().chain(more).cloned().collect();
    match operator {
        Operator::Scan { columns, output_count, .. } => {
            columns[..*output_count].iter().map(|(_, column)| column.clone()).collect()
        }
        Operator::Memory { columns, .. } => columns.iter().map(|(_, column)| column.clone()).collect(),
        Operator::Values { columns, .. }
        | Operator::Expand { columns, .. }
        | Operator::Union { columns }
        | Operator::Recursive { columns, .. }
        | Operator::WorkTable { columns, .. } => columns[..].into(),
        Operator::Range { column, .. } => [column.clone()].into(),
        Operator::Project { columns } => defined(columns).into(),
        Operator::Extend { columns } => input_and(&defined(columns)),
        Operator::Generate { columns, .. } => input_and(columns),
        Operator::Aggregate { keys, aggregates } => {
            defined(keys).into_iter().chain(aggregates.iter().map(|call| call.column.clone())).collect()
        }
        Operator::Window { calls, .. } => input_and(&calls.iter().map(|call| call.column.clone()).collect::<Vec<_>>()),
        Operator::Enumerate { column } => input_and(std::slice::from_ref(column)),
        Operator::Join { kind, .. } | Operator::Apply { kind, .. } => match kind {
            JoinKind::Semi | JoinKind::Anti => inputs[0].0.columns.clone(),
            JoinKind::Exists(column) | JoinKind::In { column, .. } => input_and(std::slice::from_ref(column)),
            _ => input_and(inputs[1].columns()),
        },
        _ => inputs[0].0.columns.clone(),
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        recurse(|| self.inputs.clear());
    }
}
