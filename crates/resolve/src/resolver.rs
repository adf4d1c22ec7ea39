//! The state of resolving one plan.

use std::collections::HashMap;
use std::rc::Rc;
use std::time::{SystemTime, UNIX_EPOCH};

use arrow::array::ArrayRef;
use flintframe_expr::Expr;
use flintframe_expr::cast::{self, CastMode};
use flintframe_functions::Environment;
use flintframe_logical::Plan;
use flintframe_plan::{DataType, Field, FrameId, Relation, Result, Settings, TypeSpec, recurse};

use crate::Context;
use crate::catalog::Catalog;
use crate::columns::Columns;
use crate::errors::too_complex;
use crate::expression::Outer;
use crate::relation::Cte;
use crate::table::Table;

/// A frame or a CTE counts once for each use, so these two stop a plan that doubles at every step.
const MAX_OPERATORS: usize = 100_000;
const MAX_EXPRESSIONS: usize = 2_000_000;
const MAX_DEPTH: usize = 10_000;

pub(crate) struct Resolver<'a> {
    pub context: Context<'a>,
    pub settings: &'a Settings,
    pub surroundings: Surroundings,
    /// The queries around the one that is being resolved, outermost first.
    pub outer: Vec<Outer>,
    /// The columns of each use of each DataFrame, with the number of operators begun by then.
    pub frames: HashMap<FrameId, Vec<(usize, Columns)>>,
    /// The number of the operator that is being resolved. Its inputs have greater ones.
    pub current: usize,
    /// How many calls such as `rand()` there have been.
    pub volatile_calls: usize,
    /// Whether a recursive CTE has been met.
    pub recurs: bool,
    now: i64,
    operators: usize,
    expressions: usize,
    depth: usize,
}

/// What the names in a relation mean. A view or a CTE is resolved in the surroundings of its definition.
#[derive(Clone)]
pub(crate) struct Surroundings {
    pub catalog: Catalog,
    pub ctes: Option<Rc<Cte>>,
    /// The place in `Resolver::outer` of the one query whose columns may be used.
    pub outer: Option<usize>,
    /// Whether the relation came from SQL text.
    pub is_sql: bool,
}

impl Surroundings {
    pub fn of(catalog: Catalog) -> Self {
        Self { catalog, ctes: None, outer: None, is_sql: false }
    }
}

impl<'a> Resolver<'a> {
    pub fn new(context: &Context<'a>) -> Self {
        Self {
            context: *context,
            settings: context.settings,
            surroundings: Surroundings::of(context.catalog.clone()),
            outer: Vec::new(),
            frames: HashMap::new(),
            current: 0,
            volatile_calls: 0,
            recurs: false,
            now: SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_micros() as i64),
            operators: 0,
            expressions: 0,
            depth: 0,
        }
    }

    pub fn relation(&mut self, relation: &Relation) -> Result<Table> {
        const ADVICE: &str = "Call localCheckpoint() on a frame part of the way through.";
        self.operators += 1;
        if self.operators > MAX_OPERATORS {
            return Err(too_complex("operators, counting a frame at each of its uses", MAX_OPERATORS, ADVICE));
        }
        if self.depth >= MAX_DEPTH {
            return Err(too_complex("operators on top of each other", MAX_DEPTH, ADVICE));
        }
        let around = std::mem::replace(&mut self.current, self.operators);
        self.depth += 1;
        let table = recurse(|| self.operator(relation));
        self.depth -= 1;
        self.current = around;
        let mut table = table.map_err(|error| error.at(relation.origin()))?;
        if let Some(frame) = relation.frame() {
            if let Some(store) = self.context.cache.stored(frame, &table.plan) {
                table = table.stored(store);
            }
            self.note_frame(frame, &table.visible);
        }
        Ok(table)
    }

    pub fn note_frame(&mut self, frame: FrameId, columns: &Columns) {
        self.frames.entry(frame).or_default().push((self.operators, columns.clone()));
    }

    pub fn within<T>(&mut self, surroundings: Surroundings, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.surroundings, surroundings);
        let result = work(self);
        self.surroundings = before;
        result
    }

    /// Resolves the definition of a view or a function under the settings that it was made with.
    pub fn with_settings<T>(&mut self, settings: &Settings, work: impl FnOnce(&mut Resolver<'_>) -> T) -> T {
        let Self { now, operators, expressions, depth, .. } = *self;
        let context = Context { settings, ..self.context };
        let surroundings = self.surroundings.clone();
        let mut inner = Resolver { surroundings, now, operators, expressions, depth, ..Resolver::new(&context) };
        std::mem::swap(&mut inner.outer, &mut self.outer);
        let result = work(&mut inner);
        (self.operators, self.expressions, self.outer) = (inner.operators, inner.expressions, inner.outer);
        self.recurs |= inner.recurs;
        self.volatile_calls += inner.volatile_calls;
        result
    }

    pub fn count_expression(&mut self) -> Result<()> {
        self.expressions += 1;
        if self.expressions > MAX_EXPRESSIONS {
            let advice = "Give a part that is used many times a name, with withColumn.";
            return Err(too_complex("expressions, counting a column at each of its uses", MAX_EXPRESSIONS, advice));
        }
        Ok(())
    }

    /// Whether an expression is a column of a query around this one.
    pub fn is_outer(&self, expr: &Expr) -> bool {
        self.outer.iter().any(|outer| outer.captures.iter().any(|(column, _)| expr.as_column() == Some(column.id)))
    }

    pub fn environment<'e>(&self, catalog: &'e Catalog) -> Environment<'e>
    where
        'a: 'e,
    {
        Environment { settings: self.settings, now: self.now, database: catalog.current_database() }
    }

    /// Calls a built-in function or operator.
    pub fn call(&self, name: &str, args: Vec<Expr>) -> Result<Expr> {
        self.environment(&self.surroundings.catalog).call(name, args)
    }

    pub fn cast(&self, expr: Expr, to: &DataType) -> Result<Expr> {
        cast::cast(expr, to, CastMode::of(self.settings), self.settings)
    }

    pub fn number_setting(&self, key: &str, default: i64) -> i64 {
        self.settings.get(key).and_then(|text| text.trim().parse().ok()).unwrap_or(default)
    }

    pub fn flag_setting(&self, key: &str, default: bool) -> bool {
        self.settings.get(key).map_or(default, |text| text.trim().eq_ignore_ascii_case("true"))
    }

    /// Runs a job, and gives each of the plan's columns as one array.
    pub fn run(&self, plan: &Plan) -> Result<Vec<ArrayRef>> {
        let batches = self.context.runner.collect(plan)?;
        let whole = |(place, column): (usize, &flintframe_expr::Column)| {
            let parts: Vec<_> = batches.iter().map(|batch| batch.column(place).as_ref()).collect();
            if parts.is_empty() {
                return Ok(arrow::array::new_empty_array(&flintframe_expr::layout::arrow_type(&column.data_type)));
            }
            Ok(arrow::compute::concat(&parts)?)
        };
        plan.columns().iter().enumerate().map(whole).collect()
    }
}

pub(crate) fn data_type(spec: &TypeSpec, settings: &Settings) -> Result<DataType> {
    match spec {
        TypeSpec::Parsed(data_type) => Ok(data_type.clone()),
        TypeSpec::Ddl(text) => flintframe_sql::parse_type_with(text, settings),
    }
}

pub(crate) fn schema(spec: &TypeSpec, settings: &Settings) -> Result<Vec<Field>> {
    let data_type = match spec {
        TypeSpec::Parsed(data_type) => data_type.clone(),
        TypeSpec::Ddl(text) => flintframe_sql::parse_schema_with(text, settings)?,
    };
    match data_type {
        DataType::Struct { fields } => Ok(fields.to_vec()),
        other => {
            let message = format!("A schema must be a struct or a list of columns, but this is {}.", other.sql());
            Err(flintframe_plan::Error::analysis("INVALID_SCHEMA.NON_STRUCT_TYPE", message))
        }
    }
}
