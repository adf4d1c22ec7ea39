//! Functions over a window.

use flintframe_expr::{Expr, ExprKind, WindowFunction};
use flintframe_plan::{self as plan, Error, ExprKind as Syntax, Result, WindowSpec, quote};

use super::call::{introduces, is_aggregate, is_window};
use super::deferred::Window;
use super::{Binder, Term, Work, labels};

/// Aggregates that bring an order of their own, so that their window is always the whole partition.
const SELF_ORDERED: [&str; 3] = ["percentile_cont", "percentile_disc", "median"];

impl Binder<'_, '_> {
    pub(super) fn window(&mut self, function: &plan::Expr, spec: &WindowSpec) -> Result<Term> {
        let (spec, function) = (self.named_window(spec)?, self.parsed(function)?);
        let Syntax::Call(call) = function.kind() else { return Err(no_window_function(&self.term(&function)?.label)) };
        let name = call.name.to_lowercase();
        let (built, args) = self.build(&name, call)?;
        let Term { expr, label, .. } = built.term;
        if !introduces(&expr, |node| is_aggregate(node) || is_window(node), &args) {
            return Err(no_window_function(&label));
        }
        if call.distinct {
            let message = format!(
                "{label} cannot be computed over a window. To count distinct values, use size(collect_set(…))."
            );
            return Err(Error::analysis("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", message));
        }
        let is_partial = |frame: &plan::WindowFrame| {
            !matches!(
                (&frame.start, &frame.end),
                (plan::FrameBound::UnboundedPreceding, plan::FrameBound::UnboundedFollowing)
            )
        };
        let is_self_ordered = SELF_ORDERED.contains(&name.as_str()) || (call.within_group.is_some() && name != "mode");
        if is_self_ordered && (!spec.order_by.is_empty() || spec.frame.as_ref().is_some_and(is_partial)) {
            let message = format!("The window of `{name}` can have neither an order nor a frame.");
            return Err(Error::analysis("INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC", message));
        }
        let partition = self.terms(&spec.partition_by)?;
        partition.iter().try_for_each(|key| crate::relation::check_groupable(&key.expr, &key.label))?;
        if let Some(key) = partition
            .iter()
            .find(|key| key.expr.data_type().contains(&|part| matches!(part, plan::DataType::Map { .. })))
        {
            let message = format!("A window cannot be partitioned by {}, since maps have no order.", key.label);
            return Err(Error::analysis("EXPRESSION_TYPE_IS_NOT_ORDERABLE", message));
        }
        let (order_by, order_labels): (Vec<_>, Vec<_>) =
            spec.order_by.iter().map(|key| self.sort_key(key)).collect::<Result<_>>()?;
        let mut own = None;
        expr.any(&mut |node| {
            own = own
                .take()
                .or_else(|| if let ExprKind::Window(function) = node.kind() { Some(function.clone()) } else { None });
            own.is_some()
        });
        check_window_function(own.as_ref(), &name, order_by.is_empty(), built.filter.is_some())?;
        let (frame, frame_label) = self.frame(spec.frame.as_ref(), &order_by, own.as_ref())?;

        let partition_by: Vec<Expr> = partition.iter().map(|key| key.expr.clone()).collect();
        let expr = expr.rewrite(&mut |node| {
            Ok((is_aggregate(node) || is_window(node)).then(|| {
                let (partition_by, order_by) = (partition_by.clone(), order_by.clone());
                let window = Window {
                    call: node.clone(),
                    filter: built.filter.clone(),
                    partition_by,
                    order_by,
                    frame: frame.clone(),
                };
                self.deferred.add(Work::Window(window), node.fresh_column())
            }))
        })?;
        let clause = |word: &str, list: String| if list.is_empty() { list } else { format!("{word} BY {list} ") };
        let keys = clause("PARTITION", labels(&partition)) + &clause("ORDER", order_labels.join(", "));
        Ok(Term::new(expr, format!("{label} OVER ({keys}{frame_label})")))
    }

    fn named_window(&self, spec: &WindowSpec) -> Result<WindowSpec> {
        let mut spec = spec;
        // More steps than there are definitions would mean that they refer to each other in a circle.
        for _ in 0..=self.windows.len() {
            let Some(name) = &spec.reference else { return Ok(spec.clone()) };
            match self.windows.iter().find(|(defined, _)| self.settings.same_name(defined, name)) {
                Some((_, definition)) => spec = definition,
                None => break,
            }
        }
        let name = quote(spec.reference.as_deref().unwrap_or_default());
        Err(Error::analysis(
            "MISSING_WINDOW_SPECIFICATION",
            format!("The window {name} is not defined. Add WINDOW {name} AS (…) to this query."),
        ))
    }
}

fn check_window_function(
    function: Option<&WindowFunction>,
    name: &str,
    is_unordered: bool,
    has_filter: bool,
) -> Result<()> {
    match function {
        Some(_) if has_filter => {
            let message = format!("`{name}` does not take FILTER, which is for aggregate functions.");
            Err(Error::analysis("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", message))
        }
        Some(_) if is_unordered => Err(Error::analysis(
            "WINDOW_FUNCTION_FRAME_NOT_ORDERED",
            format!("`{name}` needs an order. Add ORDER BY to its window."),
        )),
        _ => Ok(()),
    }
}

fn no_window_function(label: &str) -> Error {
    let message =
        format!("{label} is neither an aggregate nor a window function. Put the window on the one inside it.");
    Error::analysis("UNSUPPORTED_EXPR_FOR_WINDOW", message)
}
