//! Expressions: from names and calls to typed trees, each with the name that Spark gives its column.

mod call;
mod char_padding;
mod column;
mod deferred;
mod frame_column;
mod literal;
mod nested;
mod placement;
mod routine;
mod select_list;
mod star;
mod subquery;
mod time_window;
mod window;
mod window_frame;

use std::collections::HashSet;

pub(crate) use deferred::{Deferred, Window, Work};
use flintframe_expr::cast::{self, CastMode};
use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, ColumnId, Expr, ExprKind, coerce};
use flintframe_functions::Argument;
use flintframe_plan::{self as plan, DataType, Error, ExprKind as Syntax, Result, Settings, WindowSpec, recurse};
pub(crate) use select_list::{SelectList, generated_columns};
pub(crate) use subquery::Outer;
use subquery::Reading;
pub(crate) use time_window::Span;

use crate::columns::{Attribute, Columns};
use crate::resolver::{Resolver, data_type};
use crate::table::Table;

/// A resolved expression, with its names.
#[derive(Clone)]
pub(crate) struct Term {
    pub expr: Expr,
    /// How it reads inside the name of a larger expression.
    pub label: String,
    /// The name of its column, where that is not the label.
    pub title: Option<String>,
    /// The name that it gives to a field of `struct(…)`.
    pub own_name: Option<String>,
    /// The attribute that it is and nothing more.
    pub source: Option<Attribute>,
    pub metadata: Option<std::rc::Rc<str>>,
    /// For a part of a table's column, its type with the lengths that the table declared.
    declared: Option<DataType>,
}

impl Term {
    pub fn new(expr: Expr, label: impl Into<String>) -> Self {
        Self { expr, label: label.into(), title: None, own_name: None, source: None, metadata: None, declared: None }
    }

    pub fn of(attribute: Attribute) -> Self {
        let term = Self::new(attribute.expr.clone(), &*attribute.name).named(&attribute.name);
        Self { metadata: attribute.metadata.clone(), source: Some(attribute), ..term }
    }

    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { title: Some(name.into()), own_name: Some(name.into()), source: None, ..self }
    }

    fn aliased(self, names: &[String], metadata: Option<&str>) -> Result<Self> {
        let [name] = names else {
            let message = format!("{} is one column, but is given {} names.", self.label, names.len());
            return Err(Error::analysis("MULTI_ALIAS_WITHOUT_GENERATOR", message));
        };
        let label = format!("{} AS {}", self.label, plan::quote_if_needed(name));
        let metadata = match metadata {
            Some("{}") => None,
            Some(given) => Some(given.into()),
            None => self.metadata.clone(),
        };
        Ok(Self { label, metadata, ..self.named(name) })
    }

    fn argument(self) -> Argument {
        Argument { own_name: self.own_name, ..Argument::new(self.expr, self.label) }
    }

    pub fn name(&self) -> &str {
        self.title.as_deref().unwrap_or(&self.label)
    }

    pub fn attribute(&self) -> Attribute {
        match &self.source {
            Some(source) => Attribute { qualified_only: false, ..source.with_expr(self.expr.clone()) },
            None => Attribute { metadata: self.metadata.clone(), ..Attribute::new(self.name(), self.expr.clone()) },
        }
    }
}

/// One of the places where a name is looked up.
#[derive(Clone)]
pub(crate) enum Layer {
    Input(Columns),
    Hidden(Columns),
    /// The aliases further left in a select list.
    Lateral(Columns),
    /// A select list, as `GROUP BY` sees it: only whole names match.
    Aliases(Columns),
    /// A select list, as `ORDER BY` and `HAVING` see it: a name that fails here is tried in the next layer.
    Output(Columns),
}

impl Layer {
    pub fn of(table: &Table) -> Vec<Self> {
        vec![Self::Input(table.visible.clone()), Self::Hidden(table.hidden.clone())]
    }

    fn columns(&self) -> &Columns {
        let (Self::Input(columns)
        | Self::Hidden(columns)
        | Self::Lateral(columns)
        | Self::Aliases(columns)
        | Self::Output(columns)) = self;
        columns
    }
}

/// Resolves the expressions of one operator, or of all the clauses of one `SELECT`.
pub(crate) struct Binder<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    pub settings: &'a Settings,
    /// In the order in which they are searched.
    pub layers: Vec<Layer>,
    /// Searched after the layers, from the last to the first.
    pub earlier: &'r [Columns],
    /// The layers for an aggregate's arguments, where they differ.
    pub aggregate_layers: Option<Vec<Layer>>,
    /// The two sides, in a join's condition.
    pub sides: Option<[Columns; 2]>,
    pub windows: &'r [(String, WindowSpec)],
    pub deferred: Deferred,
    /// Whether the input's columns get new ids before a subquery sees them, as grouping sets make them do.
    pub renames_columns: bool,
    lambda_parameters: Vec<(String, Column)>,
    outer_only: bool,
    reading: Reading,
}

impl<'a> Resolver<'a> {
    pub fn binder<'r>(&'r mut self, layers: Vec<Layer>) -> Binder<'r, 'a> {
        Binder {
            settings: self.settings,
            resolver: self,
            layers,
            earlier: &[],
            aggregate_layers: None,
            sides: None,
            windows: &[],
            deferred: Deferred::default(),
            renames_columns: false,
            lambda_parameters: Vec::new(),
            outer_only: false,
            reading: Reading::Value,
        }
    }

    /// The column, or the field inside one, that a method's argument names.
    pub fn named_column(&mut self, table: &Table, name: &str) -> Result<Term> {
        self.binder(Layer::of(table)).column(&plan::Name::Text(name.into()).parts()?)
    }
}

impl Binder<'_, '_> {
    /// An expression that gives one value for each row.
    pub fn term(&mut self, expr: &plan::Expr) -> Result<Term> {
        let term = self.term_or_generator(expr)?;
        if matches!(term.expr.kind(), ExprKind::Generator(_)) {
            let message = format!(
                "{} makes rows, so it must stand by itself in a select list. Select it first, then use its column.",
                term.label
            );
            return Err(Error::analysis("UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS", message).at(expr.origin()));
        }
        Ok(term)
    }

    pub fn term_or_generator(&mut self, expr: &plan::Expr) -> Result<Term> {
        self.resolver.count_expression()?;
        let around = self.reading;
        self.reading = around.inside(expr);
        let term = recurse(|| self.dispatch(expr));
        self.reading = around;
        term.map_err(|error| error.at(expr.origin()))
    }

    /// An expression that chooses rows.
    pub fn filtering(&mut self, expr: &plan::Expr) -> Result<Term> {
        self.reading = Reading::Filter;
        let term = self.term(expr);
        self.reading = Reading::Value;
        term
    }

    fn dispatch(&mut self, expr: &plan::Expr) -> Result<Term> {
        match expr.kind() {
            Syntax::Literal { value } => literal::resolve(value, self.settings),
            Syntax::Column { name, frame: None } => self.column(&name.parts()?),
            Syntax::Column { name, frame: Some(frame) } => self.frame_column(*frame, &name.parts()?),
            Syntax::ColumnAt { index, frame } => self.frame_column_at(*frame, *index),
            Syntax::Star { .. } | Syntax::ColumnsMatching { .. } => self.only_column_of(expr),
            Syntax::Outer { value } => {
                let before = std::mem::replace(&mut self.outer_only, true);
                let term = self.term(value);
                self.outer_only = before;
                term
            }
            Syntax::Call(call) => self.call(call),
            Syntax::Cast { value, to, or_null } => {
                self.cast(value, &data_type(to, self.settings)?, *or_null, expr.origin().is_some())
            }
            Syntax::Alias { value, names, metadata } => self.term(value)?.aliased(names, metadata.as_deref()),
            Syntax::SortOrder { .. } => {
                let (key, label) = self.sort_key(expr)?;
                Ok(Term::new(key.expr, label))
            }
            Syntax::Extract { value, key } => self.extract(value, key),
            Syntax::UpdateField { value, path, replacement } => self.update_field(value, path, replacement.as_ref()),
            Syntax::Window { function, spec } => self.window(function, spec),
            Syntax::ScalarSubquery { query } => self.scalar_subquery(query, expr),
            Syntax::Exists { query } => self.exists(query, expr),
            Syntax::InSubquery { values, query } => self.in_subquery(values, query, expr),
            Syntax::Sql { .. } => self.term_or_generator(&self.parsed(expr)?),
            Syntax::NamedArgument { name, .. } => {
                let message = format!("`{name} => …` can stand only among the arguments of a function.");
                Err(Error::analysis("NAMED_PARAMETERS_NOT_SUPPORTED", message))
            }
            Syntax::Lambda { .. } => {
                let message =
                    "A lambda can stand only where a function takes one, as in transform(values, x -> x + 1).";
                Err(Error::analysis("INVALID_LAMBDA_FUNCTION_CALL.PARAMETER_DOES_NOT_ACCEPT_LAMBDA_FUNCTION", message))
            }
        }
    }

    /// The expression itself, or what its SQL text says.
    pub fn parsed(&self, expr: &plan::Expr) -> Result<plan::Expr> {
        match expr.kind() {
            Syntax::Sql { text } => flintframe_sql::parse_expression(text, self.settings),
            _ => Ok(expr.clone()),
        }
    }

    fn cast(&mut self, value: &plan::Expr, to: &DataType, or_null: bool, is_sql: bool) -> Result<Term> {
        let (term, to) = (self.term(value)?, to.without_lengths());
        let (mode, word) = if or_null { (CastMode::Try, "TRY_CAST") } else { (CastMode::of(self.settings), "CAST") };
        let expr = cast::cast(term.expr, &to, mode, self.settings)?;
        // A cast column keeps its name. In SQL it does so through one cast only, and a field never does.
        let keeps_name = match value.kind() {
            Syntax::Cast { .. } => !is_sql,
            Syntax::Column { frame: Some(_), .. } | Syntax::Alias { .. } => true,
            Syntax::Call(call) if call.name == ":" => true,
            _ => term.source.is_some(),
        };
        let label = if to.is_nested() { term.label } else { format!("{word}({} AS {})", term.label, to.sql()) };
        Ok(Term { title: term.title.filter(|_| keeps_name), ..Term::new(expr, label) })
    }

    /// A key of a sort or a window, and its label.
    pub fn sort_key(&mut self, key: &plan::Expr) -> Result<(SortKey, String)> {
        let (value, descending, nulls_first) = sort_order(&self.parsed(key)?);
        let term = self.term(&value)?;
        let order = if descending { "DESC" } else { "ASC" };
        let label = format!("{} {order} NULLS {}", term.label, if nulls_first { "FIRST" } else { "LAST" });
        Ok((orderable(term, descending, nulls_first).map_err(|error| error.at(key.origin()))?, label))
    }

    /// The term as a condition; `class` is the error for one that is no boolean.
    pub fn condition(&self, term: Term, class: &'static str) -> Result<Expr> {
        match term.expr.data_type() {
            DataType::Boolean => Ok(term.expr),
            DataType::Null => coerce::widen(term.expr, &DataType::Boolean, self.settings),
            other => {
                let message = format!(
                    "A condition must be a BOOLEAN, but {} is {}. Compare it with something.",
                    term.label,
                    other.sql()
                );
                Err(Error::analysis(class, message))
            }
        }
    }
}

/// A sort key's value, whether it descends, and whether nulls come first.
pub(crate) fn sort_order(key: &plan::Expr) -> (plan::Expr, bool, bool) {
    match key.kind() {
        Syntax::SortOrder { value, descending, nulls_first } => (sort_order(value).0, *descending, *nulls_first),
        _ => (key.clone(), false, true),
    }
}

pub(crate) fn orderable(term: Term, descending: bool, nulls_first: bool) -> Result<SortKey> {
    if !term.expr.data_type().is_orderable() {
        let message = format!(
            "Rows cannot be sorted by {}, since {} values have no order.",
            term.label,
            term.expr.data_type().sql()
        );
        return Err(Error::analysis("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE", message));
    }
    Ok(SortKey { expr: term.expr, descending, nulls_first })
}

/// The number in a `GROUP BY 1` or an `ORDER BY 1`.
pub(crate) fn ordinal(expr: &plan::Expr) -> Option<i32> {
    match expr.kind() {
        Syntax::Literal { value: plan::Literal::Int { value } } => Some(*value),
        _ => None,
    }
}

pub(crate) fn used_columns<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> HashSet<ColumnId> {
    let mut used = HashSet::new();
    for expr in exprs {
        expr.for_each_column(&mut |id| used.extend([id]));
    }
    used
}

pub(crate) fn labels(terms: &[Term]) -> String {
    terms.iter().map(|term| term.label.as_str()).collect::<Vec<_>>().join(", ")
}
