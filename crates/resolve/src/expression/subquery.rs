//! Scalar subqueries, `EXISTS` and `IN`, and what a subquery uses of the query around it.

use flintframe_expr::{Column, Comparison, Expr, coerce};
use flintframe_logical::{JoinKind, Operator, Plan};
use flintframe_plan::{self as plan, DataType, Error, ExprKind as Syntax, Relation, Result};

use super::{Binder, Deferred, Layer, Term, Work, labels};
use crate::resolver::{Resolver, Surroundings};
use crate::table::Table;

/// What is made of a condition. Where the `IN` of a subquery is unknown, Spark gives not null but
/// whichever value makes it, or the `NOT` around it, false.
#[derive(Clone, Copy)]
pub(super) enum Reading {
    /// It chooses rows, for which null is as good as false.
    Filter,
    Value,
    NegatedValue,
}

impl Reading {
    /// How the operands of this expression are read.
    pub fn inside(self, expr: &plan::Expr) -> Self {
        let call = match expr.kind() {
            Syntax::Call(call) => call,
            Syntax::InSubquery { .. } | Syntax::Sql { .. } => return self,
            _ => return Self::Value,
        };
        let negates = match (call.name.as_str(), call.args.last().map(plan::Expr::kind)) {
            ("and" | "or", _) => false,
            ("not" | "!", _) => true,
            ("=", Some(Syntax::Literal { value: plan::Literal::Boolean { value } })) => !value,
            _ => return Self::Value,
        };
        match self {
            Self::Value if negates => Self::NegatedValue,
            Self::NegatedValue if negates => Self::Value,
            other => other,
        }
    }
}

/// A query, while a subquery of it is resolved.
#[derive(Default)]
pub(crate) struct Outer {
    pub layers: Vec<Layer>,
    /// What the subquery uses of this query, and the column by which it does so.
    pub captures: Vec<(Column, Expr)>,
    labels: Vec<String>,
    /// How often each capture is used, so that one that only fed an aggregate of this query can be let go.
    uses: Vec<usize>,
    deferred: Deferred,
    renames_columns: bool,
}

impl Outer {
    fn new(layers: Vec<Layer>) -> Self {
        Self { layers, ..Self::default() }
    }

    pub(super) fn capture(&mut self, expr: &Expr, label: &str) -> Expr {
        if expr.is_constant() {
            return expr.clone();
        }
        if let Some(place) = self.captures.iter().position(|(_, captured)| captured == expr) {
            self.uses[place] += 1;
            return self.captures[place].0.expr();
        }
        let mut column = expr.fresh_column();
        if !self.renames_columns && self.deferred.step_of(expr).is_none() {
            column.id = expr.as_column().unwrap_or(column.id);
        }
        self.captures.push((column.clone(), expr.clone()));
        self.labels.push(label.into());
        self.uses.push(1);
        column.expr()
    }

    /// The captures that are in use, and their labels.
    fn used(&self) -> (Vec<(Column, Expr)>, Vec<&str>) {
        let places = (0..self.uses.len()).filter(|place| self.uses[*place] > 0);
        places.map(|place| (self.captures[place].clone(), self.labels[place].as_str())).unzip()
    }
}

#[derive(Clone)]
pub(crate) struct Subquery {
    pub captures: Vec<(Column, Expr)>,
    /// The left side of `IN`.
    pub operands: Vec<Expr>,
    plan: Plan,
    /// The subquery's columns, in the operands' types. `EXISTS` has none.
    results: Vec<Expr>,
    /// Two subqueries with the same SQL text, or from one node, are the same when their inputs are.
    spelling: String,
}

impl PartialEq for Subquery {
    fn eq(&self, other: &Self) -> bool {
        self.spelling == other.spelling
    }
}

impl Subquery {
    pub(super) fn apply(&self, mut left: Plan, column: Column) -> Plan {
        let computed = self.captures.iter().filter(|(column, expr)| expr.as_column() != Some(column.id));
        let columns: Vec<_> = computed.cloned().collect();
        if !columns.is_empty() {
            left = left.then(Operator::Extend { columns });
        }
        let (kind, right) = match (&self.operands[..], &self.results[..]) {
            ([], [value]) => {
                (JoinKind::Single, self.plan.clone().then(Operator::Project { columns: vec![(column, value.clone())] }))
            }
            ([], _) => (JoinKind::Exists(column), self.plan.clone()),
            (operands, results) => {
                let pairs = operands.iter().zip(results);
                let test = Expr::and(
                    pairs.map(|(operand, result)| operand.clone().compare(Comparison::Equal, result.clone())),
                );
                (JoinKind::In { column, test }, self.plan.clone())
            }
        };
        Plan::new(Operator::Apply { kind, condition: Expr::boolean(true) }, vec![left, right])
    }
}

impl Resolver<'_> {
    /// Resolves a relation that may use the columns of another query.
    fn correlated(&mut self, relation: &Relation, outer: Outer) -> (Result<Table>, Outer) {
        let surroundings = Surroundings { outer: Some(self.outer.len()), ..self.surroundings.clone() };
        self.outer.push(outer);
        let table = self.within(surroundings, |resolver| resolver.relation(relation));
        (table, self.outer.pop().unwrap_or_default())
    }

    /// A table in `FROM` that may use these columns, and those of them that it does.
    pub fn lateral(&mut self, relation: &Relation, layers: Vec<Layer>) -> Result<(Table, Vec<(Column, Expr)>)> {
        let (table, outer) = self.correlated(relation, Outer::new(layers));
        if table.is_ok() && !outer.deferred.steps.is_empty() {
            let message = "An aggregate in a lateral subquery must use the subquery's own columns, and not only those on its left.";
            return Err(Error::analysis("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE", message)
                .at(relation.origin()));
        }
        Ok((table?, outer.captures))
    }
}

impl Binder<'_, '_> {
    /// The subquery with all its columns as results, and the labels of what it captures.
    fn subquery(&mut self, query: &Relation, whole: &plan::Expr) -> Result<(Subquery, String)> {
        if !self.lambda_parameters.is_empty() {
            let message = "A lambda cannot hold a subquery. Add the subquery as a column first.";
            return Err(Error::analysis("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION", message));
        }
        let layers = self
            .layers
            .iter()
            .filter(|layer| !matches!(layer, Layer::Lateral(_) | Layer::Aliases(_)))
            .cloned()
            .collect();
        let outer = Outer {
            deferred: std::mem::take(&mut self.deferred),
            renames_columns: self.renames_columns,
            ..Outer::new(layers)
        };
        let (table, mut outer) = self.resolver.correlated(query, outer);
        self.deferred = std::mem::take(&mut outer.deferred);
        let (captures, captured) = outer.used();
        let (plan, attributes) = table?.exact();
        let text = whole.origin().and_then(|origin| origin.text.get(origin.start..origin.end));
        let spelling = text.map_or_else(|| whole.address().to_string(), str::to_owned);
        let results = crate::columns::exprs_of(&attributes);
        Ok((Subquery { captures, operands: Vec::new(), plan, results, spelling }, captured.join(", ")))
    }

    pub(super) fn scalar_subquery(&mut self, query: &Relation, whole: &plan::Expr) -> Result<Term> {
        let (subquery, captured) = self.subquery(query, whole)?;
        let [value] = &subquery.results[..] else {
            let message = format!(
                "A subquery that is used as a value must have one column, but this has {}.",
                subquery.results.len()
            );
            return Err(Error::analysis(
                "INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN",
                message,
            ));
        };
        let column = Column::fresh(value.data_type().clone(), true);
        Ok(Term::new(self.deferred.add(Work::Subquery(subquery), column), format!("scalarsubquery({captured})")))
    }

    pub(super) fn exists(&mut self, query: &Relation, whole: &plan::Expr) -> Result<Term> {
        let (subquery, captured) = self.subquery(query, whole)?;
        let work = Work::Subquery(Subquery { results: Vec::new(), ..subquery });
        Ok(Term::new(self.deferred.add(work, Column::fresh(DataType::Boolean, false)), format!("exists({captured})")))
    }

    pub(super) fn in_subquery(&mut self, values: &[plan::Expr], query: &Relation, whole: &plan::Expr) -> Result<Term> {
        let values = match values {
            [only]
                if let Syntax::Call(call) = only.kind()
                    && call.name == "struct" =>
            {
                &call.args
            }
            _ => values,
        };
        let terms = self.terms(values)?;
        let (mut subquery, captured) = self.subquery(query, whole)?;
        if terms.len() != subquery.results.len() || terms.is_empty() {
            let message = format!(
                "IN has {} values on its left, but its subquery has {} columns.",
                terms.len(),
                subquery.results.len()
            );
            return Err(Error::analysis("DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH", message));
        }
        for (term, result) in terms.iter().zip(&mut subquery.results) {
            let common = self.resolver.shared_type(term.expr.data_type(), result.data_type());
            let Some(common) = common.filter(DataType::is_orderable) else {
                let (left, right) = (term.expr.data_type().sql(), result.data_type().sql());
                let message = format!(
                    "IN cannot compare {}, which is {left}, with the subquery's column of {right}. Cast one of them.",
                    term.label
                );
                return Err(Error::analysis("DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH", message));
            };
            subquery.operands.push(coerce::widen(term.expr.clone(), &common, self.settings)?);
            *result = coerce::widen(result.clone(), &common, self.settings)?;
        }
        let nullable = subquery.operands.iter().chain(&subquery.results).any(Expr::nullable);
        let mut found = self.deferred.add(Work::Subquery(subquery), Column::fresh(DataType::Boolean, nullable));
        if !matches!(self.reading, Reading::Filter) {
            let unknown = Expr::boolean(matches!(self.reading, Reading::NegatedValue));
            found = Expr::coalesce(vec![found, unknown], DataType::Boolean).with_type(DataType::Boolean, nullable);
        }
        let named: Vec<_> = terms.iter().map(|term| format!("'{}', {}", term.name(), term.label)).collect();
        let left = if terms.len() == 1 { labels(&terms) } else { format!("named_struct({})", named.join(", ")) };
        Ok(Term::new(found, format!("({left} IN (listquery({captured})))")))
    }

    /// An aggregate of nothing but an outer query's columns is that query's aggregate.
    pub(super) fn outer_aggregate(&mut self, work: &Work, label: &str) -> Result<Option<Expr>> {
        let Some(level) = self.resolver.surroundings.outer else { return Ok(None) };
        let outer = &mut self.resolver.outer[level];
        let (mut captured, mut is_local) = (Vec::new(), false);
        let mut work = work.clone();
        for input in work.inputs_mut() {
            input.for_each_column(&mut |id| match outer.captures.iter().position(|(column, _)| column.id == id) {
                Some(place) => captured.push(place),
                None => is_local = true,
            });
            let original = |node: &Expr| {
                outer
                    .captures
                    .iter()
                    .find(|(column, _)| node.as_column() == Some(column.id))
                    .map(|(_, expr)| expr.clone())
            };
            *input = input.rewrite(&mut |node| Ok(original(node)))?;
        }
        if captured.is_empty() {
            return Ok(None);
        }
        if is_local {
            let message = format!(
                "{label} mixes the subquery's own columns with those of the query around it. Aggregate each side separately."
            );
            return Err(Error::analysis(
                "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES",
                message,
            ));
        }
        for place in captured {
            outer.uses[place] = outer.uses[place].saturating_sub(1);
        }
        let column = work.inputs()[0].fresh_column();
        let aggregate = outer.deferred.add(work, column);
        Ok(Some(outer.capture(&aggregate, label)))
    }
}
