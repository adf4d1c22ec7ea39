//! Adds the operators that deferred work needs.

use std::collections::HashMap;

use flintframe_expr::{Expr, ExprKind};
use flintframe_logical::{Operator, Plan, WindowCall};
use flintframe_plan::{Error, Result};

use super::{Binder, Deferred, Term, Work};

impl Deferred {
    /// The plan, with every column that these expressions use.
    pub fn place(&mut self, plan: Plan, exprs: &[Expr]) -> Result<Plan> {
        self.place_some(plan, exprs, |_| true)
    }

    /// As `place`, for the work that passes the test and whatever that needs.
    pub fn place_some(&mut self, mut plan: Plan, exprs: &[Expr], test: fn(&Work) -> bool) -> Result<Plan> {
        let is_open = |place: usize| !self.placed.contains(&place);
        let chosen = self.reach(exprs, &is_open).into_iter().filter(|place| test(&self.steps[*place].work));
        let roots: Vec<_> = chosen.map(|place| self.steps[place].columns[0].expr()).collect();
        // A step's round is one after that of the last step that it needs, so that the windows of one round can share an operator.
        let mut rounds: HashMap<usize, usize> = HashMap::new();
        let mut by_round: Vec<Vec<usize>> = Vec::new();
        for place in self.reach(&roots, &is_open).into_iter().filter(|place| is_open(*place)) {
            let needs = self.reach(&self.steps[place].work.inputs(), &|_| false);
            let round = needs.iter().filter_map(|need| rounds.get(need)).max().map_or(0, |last| last + 1);
            rounds.insert(place, round);
            by_round.resize(by_round.len().max(round + 1), Vec::new());
            by_round[round].push(place);
        }
        for round in by_round {
            plan = self.place_round(plan, &round)?;
            self.placed.extend(round);
        }
        Ok(plan)
    }

    fn place_round(&self, mut plan: Plan, places: &[usize]) -> Result<Plan> {
        let mut windows: Vec<(_, Vec<WindowCall>)> = Vec::new();
        let mut values = Vec::new();
        for step in places.iter().map(|place| &self.steps[*place]) {
            let column = step.columns[0].clone();
            match &step.work {
                Work::Value(expr) => values.push((column, expr.clone())),
                Work::Subquery(subquery) => plan = subquery.apply(plan, column),
                Work::TimeWindow(window) => plan = window.apply(plan, column),
                Work::Generate { call } => {
                    let outer = matches!(call.kind(), ExprKind::Generator(generator) if generator.outer);
                    plan = plan.then(Operator::Generate { call: call.clone(), outer, columns: step.columns.clone() });
                }
                Work::Window(window) => {
                    let call = WindowCall {
                        column,
                        call: window.call.clone(),
                        frame: window.frame.clone(),
                        filter: window.filter.clone(),
                    };
                    let keys = (&window.partition_by, &window.order_by);
                    match windows.iter_mut().find(|(others, _)| *others == keys) {
                        Some((_, calls)) => calls.push(call),
                        None => windows.push((keys, vec![call])),
                    }
                }
                Work::Grouping { label, .. } => return Err(Work::misplaced_grouping(label)),
                Work::Aggregate { call, .. } => {
                    let message = format!(
                        "An aggregate such as {} cannot stand here. Compute it with agg() or in a subquery first.",
                        name_of(call)
                    );
                    return Err(Error::analysis("UNSUPPORTED_EXPR_FOR_OPERATOR", message));
                }
            }
        }
        if !values.is_empty() {
            plan = plan.then(Operator::Extend { columns: values });
        }
        for ((partition_by, order_by), calls) in windows {
            plan =
                plan.then(Operator::Window { partition_by: partition_by.clone(), order_by: order_by.clone(), calls });
        }
        Ok(plan)
    }
}

fn name_of(call: &Expr) -> String {
    match call.kind() {
        ExprKind::Aggregate(function) => format!("`{}`", function.name()),
        _ => call.to_string(),
    }
}

impl Work {
    pub fn misplaced_grouping(label: &str) -> Error {
        Error::analysis("UNSUPPORTED_GROUPING_EXPRESSION", format!("{label} needs a rollup, a cube or grouping sets."))
    }
}

impl Binder<'_, '_> {
    /// Refuses a window function in a clause that comes before the windows.
    pub fn refuse_windows(&self, term: &Term, clause: &str) -> Result<()> {
        if !self.deferred.uses(&term.expr, Work::is_window) {
            return Ok(());
        }
        let message = format!(
            "{clause} cannot hold a window function, but has {}. Add it as a column first, or use QUALIFY.",
            term.label
        );
        Err(Error::analysis("WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE", message))
    }
}
