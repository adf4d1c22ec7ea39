//! The aggregate operator, and the rewriting of what comes after it over its keys.

use std::collections::{HashMap, HashSet};

use flintframe_expr::{Column, ColumnId, Comparison, Expr, ExprKind};
use flintframe_functions::sorted_maps;
use flintframe_logical::{AggregateCall, Operator, Plan};
use flintframe_plan::{DataType, Error, Result, quote, recurse};

use super::grouping::Keys;
use crate::columns::Attribute;
use crate::expression::{Binder, Deferred, Work, used_columns};
use crate::resolver::Resolver;
use crate::table::Table;

pub(super) struct Aggregation {
    keys: Keys,
    /// The keys' places, by their canonical forms.
    places: std::cell::OnceCell<HashMap<Expr, usize>>,
    sizes: HashSet<usize>,
    input: Vec<Attribute>,
    input_ids: HashSet<ColumnId>,
    /// One for each key, once the operator is there.
    columns: Vec<Column>,
    grouping_id: Option<Column>,
}

impl Aggregation {
    pub fn new(keys: Keys, input: &Table) -> Self {
        Self {
            sizes: keys.exprs.iter().map(Expr::size).collect(),
            keys,
            places: std::cell::OnceCell::new(),
            input: [input.visible.all(), input.hidden.all()].concat(),
            input_ids: input.plan.columns().iter().map(|column| column.id).collect(),
            columns: Vec::new(),
            grouping_id: None,
        }
    }

    /// The input's columns that are keys.
    pub fn key_attributes(&self) -> Vec<Attribute> {
        let keys: HashSet<_> = self.keys.exprs.iter().collect();
        self.input.iter().filter(|attribute| keys.contains(&attribute.expr)).cloned().collect()
    }

    fn key_of(&self, expr: &Expr, deferred: &Deferred) -> Option<usize> {
        if !self.sizes.contains(&expr.size()) {
            return None;
        }
        let places =
            self.places.get_or_init(|| self.keys.exprs.iter().map(|key| canonical(key, deferred)).zip(0..).collect());
        places.get(&canonical(expr, deferred)).copied()
    }

    /// The name of a column that the expression uses outside the keys and the aggregates.
    pub fn ungrouped(&self, expr: &Expr, deferred: &Deferred) -> Option<String> {
        if expr.is_constant() || self.key_of(expr, deferred).is_some() {
            return None;
        }
        let first = |exprs: &[Expr]| recurse(|| exprs.iter().find_map(|expr| self.ungrouped(expr, deferred)));
        match (deferred.step_of(expr).map(|place| &deferred.steps[place].work), expr.as_column()) {
            (Some(Work::Aggregate { .. } | Work::Grouping { .. }), _) => None,
            (Some(Work::TimeWindow(_)), _) => Some("window".into()),
            (Some(work), _) => first(&work.inputs()),
            (None, Some(id)) if self.input_ids.contains(&id) => Some(
                self.input
                    .iter()
                    .find(|attribute| attribute.expr == *expr)
                    .map_or("?", |attribute| &attribute.name)
                    .to_owned(),
            ),
            _ => first(expr.args()),
        }
    }

    pub fn check_item(&self, expr: &Expr, deferred: &Deferred) -> Result<()> {
        let Some(name) = self.ungrouped(expr, deferred).map(|name| quote(&name)) else { return Ok(()) };
        let advice = format!("Group by it, or wrap it in an aggregate such as any_value({name}).");
        Err(match (self.keys.exprs.is_empty(), self.keys.are_inferred) {
            (true, true) => Error::analysis(
                "UNRESOLVED_ALL_IN_GROUP_BY",
                format!("GROUP BY ALL finds no key, though {name} is not aggregated. List the keys."),
            ),
            (true, false) => Error::analysis(
                "MISSING_GROUP_BY",
                format!("{name} stands beside an aggregate, but the query has no keys. {advice}"),
            ),
            (false, _) => Error::analysis(
                "MISSING_AGGREGATION",
                format!("{name} is neither a key nor inside an aggregate. {advice}"),
            ),
        })
    }

    /// Aggregates the table, and rewrites these expressions over the result. It shows the keys that were its columns.
    pub fn apply(&mut self, binder: &mut Binder<'_, '_>, table: Table, mut outputs: Vec<&mut Expr>) -> Result<Table> {
        let exprs: Vec<_> = outputs.iter().map(|expr| (**expr).clone()).collect();
        let deferred = &mut binder.deferred;
        let is_key = |place: usize| self.key_of(&deferred.steps[place].columns[0].expr(), deferred).is_some();
        let is_after = |place: usize| {
            !matches!(deferred.steps[place].work, Work::Aggregate { .. } | Work::Grouping { .. }) && !is_key(place)
        };
        let reached = deferred.reach(&exprs, &is_after);
        let later: Vec<_> = reached.iter().copied().filter(|place| is_after(*place)).collect();
        let aggregates = aggregate_calls(deferred, &reached);
        let arguments =
            aggregates.iter().flat_map(|aggregate| std::iter::once(&aggregate.call).chain(&aggregate.filter));
        let inputs: Vec<_> = self.keys.exprs.iter().chain(arguments).cloned().collect();
        let plan = deferred.place(table.plan, &inputs)?;
        let (plan, keys) = binder.merge_sessions(plan, &self.keys.exprs)?;
        let keys = keys.into_iter().map(sorted_maps).collect();
        let plan = self.operator(plan, keys, aggregates, binder.resolver);

        let deferred = &mut binder.deferred;
        deferred.placed = reached.into_iter().filter(|place| !later.contains(place)).collect();
        for place in later {
            let mut work = deferred.steps[place].work.clone();
            for input in work.inputs_mut() {
                *input = self.rewrite(input, deferred, binder.resolver)?;
            }
            deferred.steps[place].work = work;
        }
        for output in &mut outputs {
            let whole = self.key_of(output, deferred).filter(|_| self.keys.sets.is_some());
            **output = whole.map_or_else(
                || self.rewrite(output, deferred, binder.resolver),
                |place| Ok(self.columns[place].expr()),
            )?;
        }
        let key = |attribute: &Attribute| {
            Some(attribute.with_expr(self.columns[self.key_of(&attribute.expr, deferred)?].expr()))
        };
        Ok(Table::new(plan, self.key_attributes().iter().filter_map(key).collect()))
    }

    fn operator(
        &mut self,
        mut plan: Plan,
        keys: Vec<Expr>,
        aggregates: Vec<AggregateCall>,
        resolver: &Resolver<'_>,
    ) -> Plan {
        let mut pairs: Vec<(Column, Expr)> = Vec::new();
        match &self.keys.sets {
            // One set of no keys is an ordinary aggregation of everything, which has a row even when the input has none.
            Some(sets) if !keys.is_empty() || sets.len() > 1 => {
                let carried = copies_for(&plan, &aggregates);
                self.columns = keys.iter().map(|key| Column::fresh(key.data_type().clone(), true)).collect();
                // Sets may be repeated, so their ids do not tell them apart.
                let (id, number) = (Column::fresh(DataType::Long, false), Column::fresh(DataType::Int, false));
                let row = |(number, set): (usize, &Vec<usize>)| {
                    let key = |(place, key): (usize, &Expr)| {
                        if set.contains(&place) { key.clone() } else { Expr::null(key.data_type().clone()) }
                    };
                    let id = (0..keys.len()).fold(0i64, |id, place| (id << 1) | i64::from(!set.contains(&place)));
                    keys.iter()
                        .enumerate()
                        .map(key)
                        .chain([Expr::long(id), Expr::int(number as i32)])
                        .chain(carried.iter().map(|(_, expr)| expr.clone()))
                        .collect()
                };
                let own: Vec<_> = self.columns.iter().cloned().chain([id.clone(), number]).collect();
                pairs = own.iter().map(|column| (column.clone(), column.expr())).collect();
                let columns = own.into_iter().chain(carried.iter().map(|(column, _)| column.clone())).collect();
                plan = plan.then(Operator::Expand { columns, rows: sets.iter().enumerate().map(row).collect() });
                self.grouping_id = Some(id);
                return plan.then(Operator::Aggregate { keys: pairs, aggregates: over_copies(aggregates, &carried) });
            }
            _ => {
                for key in keys {
                    let mut column = key.fresh_column();
                    column.id = key.as_column().filter(|_| !resolver.is_outer(&key)).unwrap_or(column.id);
                    self.columns.push(column.clone());
                    pairs.push((column, key));
                }
            }
        }
        plan.then(Operator::Aggregate { keys: pairs, aggregates })
    }

    fn rewrite(&self, expr: &Expr, deferred: &Deferred, resolver: &Resolver<'_>) -> Result<Expr> {
        if expr.is_constant() {
            return Ok(expr.clone());
        }
        if let Some(place) = self.key_of(expr, deferred) {
            return Ok(self.columns[place].expr());
        }
        if let Some(Work::Grouping { keys, is_id, label }) =
            deferred.step_of(expr).map(|place| &deferred.steps[place].work)
        {
            return self.grouping(keys.iter().map(|key| self.key_of(key, deferred)).collect(), *is_id, label, resolver);
        }
        let new = expr.map_args(&mut |arg| self.rewrite(arg, deferred, resolver))?;
        let gained_nulls = new.args().iter().zip(expr.args()).any(|(new, old)| new.nullable() && !old.nullable());
        let passes_nulls =
            !matches!(new.kind(), ExprKind::IsNull | ExprKind::Coalesce | ExprKind::Compare(Comparison::Same));
        Ok(if gained_nulls && passes_nulls { new.with_type(new.data_type().clone(), true) } else { new })
    }

    fn grouping(&self, places: Vec<Option<usize>>, is_id: bool, label: &str, resolver: &Resolver<'_>) -> Result<Expr> {
        if self.keys.sets.is_none() {
            return Err(Work::misplaced_grouping(label));
        }
        let (id, count) =
            (self.grouping_id.as_ref().map_or_else(|| Expr::long(0), Column::expr), self.keys.exprs.len());
        match (is_id, &places[..]) {
            (true, _) if places.is_empty() || places.iter().copied().eq((0..count).map(Some)) => Ok(id),
            (true, _) => Err(Error::analysis(
                "GROUPING_ID_COLUMN_MISMATCH",
                format!("{label} must list all the grouping keys in their order, or none."),
            )),
            (false, [Some(place)]) => {
                let shifted = resolver.call(">>", vec![id, Expr::int((count - 1 - place) as i32)])?;
                Ok(resolver
                    .cast(resolver.call("&", vec![shifted, Expr::long(1)])?, &DataType::Byte)?
                    .with_type(DataType::Byte, false))
            }
            _ => Err(Error::analysis(
                "GROUPING_COLUMN_MISMATCH",
                format!("The argument of {label} must be one of the grouping keys."),
            )),
        }
    }
}

/// The aggregates among these steps.
pub(super) fn aggregate_calls(deferred: &Deferred, places: &[usize]) -> Vec<AggregateCall> {
    let call = |place: &usize| {
        let step = &deferred.steps[*place];
        let Work::Aggregate { call, distinct, filter } = step.work.clone() else { return None };
        let call = if distinct { call.with_args(call.args().iter().cloned().map(sorted_maps).collect()) } else { call };
        Some(AggregateCall { column: step.columns[0].clone(), call, distinct, filter })
    };
    places.iter().filter_map(call).collect()
}

/// A copy of each of the plan's columns that the aggregates use, for `Expand` to define.
fn copies_for(plan: &Plan, aggregates: &[AggregateCall]) -> Vec<(Column, Expr)> {
    let mut used =
        used_columns(aggregates.iter().flat_map(|aggregate| std::iter::once(&aggregate.call).chain(&aggregate.filter)));
    plan.columns()
        .iter()
        .filter(|column| used.remove(&column.id))
        .map(|column| (column.expr().fresh_column(), column.expr()))
        .collect()
}

fn over_copies(mut aggregates: Vec<AggregateCall>, copies: &[(Column, Expr)]) -> Vec<AggregateCall> {
    let copies: HashMap<_, _> = copies.iter().map(|(copy, original)| (original, copy.expr())).collect();
    for expr in
        aggregates.iter_mut().flat_map(|aggregate| std::iter::once(&mut aggregate.call).chain(&mut aggregate.filter))
    {
        *expr = expr.rewrite(&mut |node| Ok(copies.get(node).cloned())).unwrap_or_else(|_| expr.clone());
    }
    aggregates
}

/// A form in which `a + 1` and `1 + a` are equal, as are `a > b` and `b < a`, and two spellings of one subquery or lambda.
fn canonical(expr: &Expr, deferred: &Deferred) -> Expr {
    if expr.args().is_empty() {
        return deferred.twin(expr).unwrap_or_else(|| expr.clone());
    }
    let mut args: Vec<_> = recurse(|| expr.args().iter().map(|arg| canonical(arg, deferred)).collect());
    let commutes = match expr.kind() {
        ExprKind::Call(function) if is_commutative(function.name()) => {
            let operands = |arg: Expr| if arg.kind() == expr.kind() { arg.args().to_vec() } else { vec![arg] };
            args = args.into_iter().flat_map(operands).collect();
            true
        }
        ExprKind::Compare(Comparison::Greater) => return args[1].clone().compare(Comparison::Less, args[0].clone()),
        ExprKind::Compare(Comparison::GreaterOrEqual) => {
            return args[1].clone().compare(Comparison::LessOrEqual, args[0].clone());
        }
        ExprKind::And
        | ExprKind::Or
        | ExprKind::Compare(Comparison::Equal | Comparison::NotEqual | Comparison::Same) => true,
        ExprKind::Lambda(parameters) => {
            let place = |node: &Expr| parameters.iter().position(|parameter| node.as_column() == Some(parameter.id));
            let numbered =
                args[0].rewrite(&mut |node| Ok(place(node).map(|place| Expr::string(format!("parameter {place}")))));
            return Expr::lambda(Vec::new(), numbered.unwrap_or_else(|_| args[0].clone()));
        }
        _ => false,
    };
    if commutes {
        args.sort_by_cached_key(|arg| {
            std::hash::BuildHasher::hash_one(&std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default(), arg)
        });
    }
    expr.with_args(args)
}

fn is_commutative(kernel: &str) -> bool {
    let name = kernel.split(['[', ' ', '(']).next().unwrap_or(kernel);
    let name = name.trim_start_matches("legacy_").trim_start_matches("try_");
    matches!(name, "add" | "multiply" | "bitwise_and" | "bitwise_or" | "bitwise_xor" | "greatest" | "least")
}
