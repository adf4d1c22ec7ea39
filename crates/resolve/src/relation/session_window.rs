//! Grouping by `session_window`, which first merges the sessions that touch.

use flintframe_expr::order::SortKey;
use flintframe_expr::{Comparison, Expr, ExprKind};
use flintframe_functions::{make_struct, struct_field};
use flintframe_logical::{Bound, Frame, Plan};
use flintframe_plan::Result;

use crate::expression::{Binder, Span, Window, Work};

impl Binder<'_, '_> {
    /// The plan and the keys, with each row's own session replaced by the whole session that it is in.
    pub(super) fn merge_sessions(&mut self, plan: Plan, keys: &[Expr]) -> Result<(Plan, Vec<Expr>)> {
        let is_session = |key: &Expr| {
            let work = self.deferred.step_of(key).map(|place| &self.deferred.steps[place].work);
            matches!(work, Some(Work::TimeWindow(window)) if window.span == Span::Session)
        };
        let mut keys = keys.to_vec();
        let Some(place) = keys.iter().position(is_session) else { return Ok((plan, keys)) };
        let own = keys.remove(place);
        let (start, end) = (struct_field(own.clone(), 0), struct_field(own.clone(), 1));
        let by_start = [SortKey::ascending(start.clone())];

        let reached = self.over("max", end.clone(), &keys, &by_start, Bound::Rows(-1))?;
        let opens =
            Expr::case([(start.clone().compare(Comparison::LessOrEqual, reached), Expr::long(0))], Expr::long(1));
        let number = self.over("sum", opens, &keys, &by_start, Bound::Peers)?;
        let session = [&keys[..], &[number]].concat();
        let (start, end) = (
            self.over("min", start, &session, &[], Bound::Unbounded)?,
            self.over("max", end, &session, &[], Bound::Unbounded)?,
        );
        let merged =
            make_struct([("start".into(), start), ("end".into(), end)]).with_type(own.data_type().clone(), false);
        let plan = self.deferred.place(plan, std::slice::from_ref(&merged))?;
        keys.insert(place, merged);
        Ok((plan, keys))
    }

    /// An aggregate over the rows from the partition's start to `end`.
    pub(super) fn over(
        &mut self,
        function: &str,
        value: Expr,
        partition_by: &[Expr],
        order_by: &[SortKey],
        end: Bound,
    ) -> Result<Expr> {
        self.resolver.call(function, vec![value])?.rewrite(&mut |node| {
            Ok(matches!(node.kind(), ExprKind::Aggregate(_)).then(|| {
                let frame = Frame { start: Bound::Unbounded, end: end.clone() };
                let window = Window {
                    call: node.clone(),
                    filter: None,
                    partition_by: partition_by.to_vec(),
                    order_by: order_by.to_vec(),
                    frame,
                };
                self.deferred.add(Work::Window(window), node.fresh_column())
            }))
        })
    }
}
