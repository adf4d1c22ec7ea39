//! Group-bys: by keys, by windows of time, and by a window for each row.

use arrow::array::{AsArray, UInt32Array};
use flintframe_logical::Operator;
use flintframe_plan::Result;

use crate::column::Column;
use crate::dtype::Name;
use crate::error;
use crate::expr::{Expr, Scope, Spans, aggregated};
use crate::frame::{Frame, find};
use crate::keys::number;
use crate::node::Node;
use crate::run::{Run, Table};
use crate::windows::Index;

/// The name under which the condition of `having` is aggregated.
const HAVING: &str = "\0having";

struct Grouping {
    keys: Vec<Expr>,
    /// The aggregates, then the condition of `having` if there is one.
    exprs: Vec<Expr>,
    has_condition: bool,
}

impl Run<'_> {
    /// The arguments are the input, the keys, the aggregates and the conditions.
    fn grouping(&self, input: &Table, node: Node<'_>, index: Option<usize>) -> Result<Grouping> {
        let keys = self.binder(input).bind_all(&node.tuple(1)?)?;
        let mut binder = self.binder(input);
        binder.hidden = keys.iter().filter_map(|key| find(input.fields(), &key.name).ok()).chain(index).collect();
        let mut exprs = binder.bind_all(&node.tuple(2)?)?;
        let conditions = binder.bind_all(&node.tuple(3)?)?;
        let has_condition = !conditions.is_empty();
        if has_condition {
            exprs.push(Expr::call("conjunction", conditions, serde_json::Value::Null)?.named(HAVING));
        }
        Ok(Grouping { keys, exprs, has_condition })
    }

    pub fn group_by(&self, input: &Table, node: Node<'_>) -> Result<Table> {
        let grouping = self.grouping(input, node, None)?;
        let Grouping { keys, exprs, .. } = &grouping;
        if keys.is_empty() {
            return Err(error::compute("A group-by needs at least one key."));
        }
        if input.is_large()
            && let Some(mut flow) =
                input.flow()?.aggregate(keys, exprs, node.options().flag("maintainOrder")?, self.host.settings())?
        {
            if grouping.has_condition {
                let last = flow.fields.len() - 1;
                let condition = flow.plan.columns()[last].expr();
                flow = flow.then(Operator::Filter { condition }).pick(&(0..last).collect::<Vec<_>>());
            }
            return Ok(Table::Flowing(flow));
        }
        let scope = self.scope(input, keys.iter().chain(exprs))?;
        let columns = scope.columns(keys)?;
        let numbered = number(&columns, scope.groups.rows())?;
        let (order, groups) = numbered.gather();
        let leading = grouping.keys_at(&columns, &numbered.firsts.into())?;
        grouping.finish(&scope, leading, Spans::new(order, &groups))
    }

    pub fn group_by_time(&self, input: &Table, node: Node<'_>) -> Result<Table> {
        let options = node.options();
        let place = find(input.fields(), options.required("indexColumn")?)?;
        let index = Expr::column(place, input.fields()[place].name.clone());
        let grouping = self.grouping(input, node, Some(place))?;
        let scope = self.scope(input, grouping.keys.iter().chain(&grouping.exprs).chain([&index]))?;
        let keys = scope.columns(&grouping.keys)?;
        let (order, groups) = number(&keys, scope.groups.rows())?.gather();
        let times = scope.column(&index)?.take(&order)?;
        let timeline = Index::new(&times, &groups)?;
        if node.op() == "groupByRolling" {
            let mut leading = grouping.keys_at(&keys, &order)?;
            leading.push((index.name, times.clone()));
            return grouping.finish(&scope, leading, Spans { order, ranges: timeline.rolling(options)? });
        }
        let windows = timeline.dynamic(options)?;
        let firsts =
            UInt32Array::from_iter_values(windows.ranges.iter().map(|range| order.value(range.start as usize)));
        let mut leading = grouping.keys_at(&keys, &firsts)?;
        if options.flag("includeBoundaries")? {
            leading.extend([("_lower_boundary".into(), windows.lower), ("_upper_boundary".into(), windows.upper)]);
        }
        leading.push((index.name, windows.labels));
        grouping.finish(&scope, leading, Spans { order, ranges: windows.ranges })
    }
}

impl Grouping {
    fn keys_at(&self, columns: &[Column], rows: &UInt32Array) -> Result<Vec<(Name, Column)>> {
        self.keys.iter().zip(columns).map(|(key, column)| Ok((key.name.clone(), column.take(rows)?))).collect()
    }

    fn finish(&self, scope: &Scope<'_>, mut columns: Vec<(Name, Column)>, spans: Spans) -> Result<Table> {
        let mut height = spans.ranges.len();
        for (expr, value) in self.exprs.iter().zip(scope.for_groups(spans, &self.exprs)?) {
            columns.push((expr.name.clone(), aggregated(value)?));
        }
        if let Some((_, condition)) = columns.pop_if(|_| self.has_condition) {
            let refuse = || error::invalid_operation("The condition of `having` must be one Boolean for each group.");
            let keep = condition.array.as_boolean_opt().ok_or_else(refuse)?;
            height = keep.true_count();
            for (_, column) in &mut columns {
                *column = column.filter(keep)?;
            }
        }
        Frame::new(columns, height).map(Table::Held)
    }
}
