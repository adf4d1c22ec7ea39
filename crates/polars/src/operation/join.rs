//! Joins, by the engine's own operator.

use flintframe_expr::{self as engine, Comparison};
use flintframe_logical::JoinKind;
use flintframe_plan::Result;
use serde::Deserialize;
use serde_json::Value as Json;

use crate::dtype::{DType, Field, Name};
use crate::expr::{Binder, Expr, Scope};
use crate::flow::Flow;
use crate::keys::number;
use crate::node::Node;
use crate::run::{Run, Table};
use crate::{error, function};

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum How {
    Inner,
    Left,
    Right,
    #[serde(alias = "outer")]
    Full,
    Semi,
    Anti,
    Cross,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Order {
    None,
    Left,
    Right,
    LeftRight,
    RightLeft,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
enum Validation {
    #[serde(rename = "m:m")]
    ManyToMany,
    #[serde(rename = "m:1")]
    ManyToOne,
    #[serde(rename = "1:m")]
    OneToMany,
    #[serde(rename = "1:1")]
    OneToOne,
}

impl How {
    fn kind(self) -> JoinKind {
        match self {
            Self::Inner | Self::Cross => JoinKind::Inner,
            Self::Left => JoinKind::Left,
            Self::Right => JoinKind::Right,
            Self::Full => JoinKind::Full,
            Self::Semi => JoinKind::Semi,
            Self::Anti => JoinKind::Anti,
        }
    }
}

/// The type in which two keys are compared: numbers of one kind may differ in width, and nothing else may differ.
pub(super) fn key_type(left: &DType, right: &DType, name: &str) -> Result<DType> {
    let are_akin = (left.is_integer() && right.is_integer()) || (left.is_float() && right.is_float());
    let common = match (left, right) {
        (DType::Null, DType::Null) => Some(DType::Boolean),
        _ if left == right => Some(left.clone()),
        (DType::Null, other) | (other, DType::Null) => Some(other.clone()),
        _ => function::supertype(left, right).filter(|common| are_akin && common.is_float() == left.is_float()),
    };
    common.ok_or_else(|| {
        error::schema(format!("The key {name:?} is {left} on the left and {right} on the right. Cast one of them."))
    })
}

/// The right side's name in the result.
pub(super) fn suffixed(name: &Name, taken: &[Name], suffix: &str) -> Name {
    if taken.contains(name) { format!("{name}{suffix}").into() } else { name.clone() }
}

impl Run<'_> {
    /// The arguments are the two inputs, then the keys of each.
    pub fn join(&self, left: Table, node: Node<'_>) -> Result<Table> {
        let (right, options) = (self.table(node.arg(1)?)?, node.options());
        let how = options.or("how", How::Inner)?;
        let (left_keys, right_keys) =
            (self.binder(&left).bind_all(&node.tuple(2)?)?, self.binder(&right).bind_all(&node.tuple(3)?)?);
        if left_keys.len() != right_keys.len() || left_keys.is_empty() != (how == How::Cross) {
            return Err(error::value(
                "A cross join takes no keys, and any other needs `on`, or as many `leftOn` as `rightOn`.",
            ));
        }
        let mut types = Vec::new();
        for (one, other) in left_keys.iter().zip(&right_keys) {
            let dtype = |table: &Table, key| Scope::dtype(Some(self.host), table.fields(), key);
            types.push(key_type(&dtype(&left, one)?, &dtype(&right, other)?, &one.name)?);
        }
        // Small results are kept in order whether that was asked or not, since it costs nothing to speak of.
        let order = match (options.or("maintainOrder", Order::None)?, how) {
            (Order::None, _) if left.is_large() || right.is_large() => Order::None,
            (Order::None, How::Right) => Order::RightLeft,
            (Order::None, _) | (_, How::Semi | How::Anti) => Order::LeftRight,
            (order, _) => order,
        };
        let (validation, nulls_equal) = (options.or("validate", Validation::ManyToMany)?, options.flag("nullsEqual")?);
        let widths = (left.fields().len(), right.fields().len());
        let side = |table, keys: &[Expr], is_unique: bool| {
            let width = Table::fields(&table).len();
            let mut table = self.with_keys(table, keys, &types)?;
            if is_unique {
                table = self.validated(table, width, nulls_equal)?;
            }
            table.flow().map(|flow| if order == Order::None { flow } else { flow.enumerated() })
        };
        let left = side(left, &left_keys, matches!(validation, Validation::OneToMany | Validation::OneToOne))?;
        let right = side(right, &right_keys, matches!(validation, Validation::ManyToOne | Validation::OneToOne))?;

        let comparison = if nulls_equal { Comparison::Same } else { Comparison::Equal };
        let equal = |key: usize| {
            left.plan.columns()[widths.0 + key].expr().compare(comparison, right.plan.columns()[widths.1 + key].expr())
        };
        let plan =
            left.plan.clone().join(right.plan.clone(), how.kind(), engine::Expr::and((0..types.len()).map(equal)));
        let filters = matches!(how, How::Semi | How::Anti);
        let mut joined = Flow { plan, fields: [&left.fields[..], if filters { &[] } else { &right.fields }].concat() };
        let (shift, all) = (left.fields.len(), joined.all());
        let numbers = (shift.saturating_sub(1), all.len().saturating_sub(1));
        joined = match order {
            Order::None => joined,
            Order::Left | Order::LeftRight => joined.ordered_by(&[numbers.0, numbers.1]),
            Order::Right | Order::RightLeft => joined.ordered_by(&[numbers.1, numbers.0]),
        };

        let mut sides =
            (all[..widths.0].to_vec(), if filters { Vec::new() } else { all[shift..shift + widths.1].to_vec() });
        let plain = |keys: &[Expr]| keys.iter().map(Expr::as_column).collect::<Option<Vec<_>>>();
        if let (Some(left_places), Some(right_places)) = (plain(&left_keys), plain(&right_keys))
            && !filters
            && options.or("coalesce", how != How::Full)?
        {
            for (key, place) in left_places.iter().enumerate().filter(|_| how == How::Full) {
                let both = vec![all[widths.0 + key].clone(), all[shift + widths.1 + key].clone()];
                sides.0[*place] = Expr::call("coalesce", both, Json::Null)?.named(all[*place].name.clone());
            }
            let (redundant, places) =
                if how == How::Right { (&mut sides.0, left_places) } else { (&mut sides.1, right_places) };
            *redundant = redundant
                .drain(..)
                .enumerate()
                .filter(|(place, _)| !places.contains(place))
                .map(|(_, expr)| expr)
                .collect();
        }
        let (taken, suffix): (Vec<_>, _) =
            (sides.0.iter().map(|expr| expr.name.clone()).collect(), options.or("suffix", "_right")?);
        sides.0.extend(sides.1.into_iter().map(|expr| Expr::named(expr.clone(), suffixed(&expr.name, &taken, suffix))));
        joined.project(&sides.0).map(Table::Flowing)
    }

    /// The table's columns, then its keys in these types.
    fn with_keys(&self, table: Table, keys: &[Expr], types: &[DType]) -> Result<Table> {
        let mut exprs = table.all();
        for (key, dtype) in keys.iter().zip(types) {
            exprs.push(if Scope::dtype(Some(self.host), table.fields(), key)? == *dtype {
                key.clone()
            } else {
                key.cast(dtype)?
            });
        }
        if table.is_large() && keys.iter().all(Expr::is_elementwise) {
            return table.flow()?.project_unchecked(&exprs).map(Table::Flowing);
        }
        let frame = self.held(table)?;
        let height = Some(frame.height);
        self.side_by_side(&Table::Held(frame), &exprs, height).map(Table::Held)
    }

    /// Refuses a side in which two rows have the same keys, which are its columns from `width` on.
    fn validated(&self, table: Table, width: usize, nulls_equal: bool) -> Result<Table> {
        let frame = self.held(table)?;
        let keys = (width..frame.fields.len()).map(|place| frame.column(place)).collect::<Result<Vec<_>>>()?;
        let (numbered, absences): (_, Vec<_>) =
            (number(&keys, frame.height)?, keys.iter().filter_map(|key| key.validity()).collect());
        let can_match = |row: u32| nulls_equal || absences.iter().all(|validity| validity.is_valid(row as usize));
        if numbered.firsts.iter().zip(numbered.counts()).any(|(row, count)| count > 1 && can_match(*row)) {
            return Err(error::compute("The join's keys repeat on a side where `validate` says that they are unique."));
        }
        Ok(Table::Held(frame))
    }

    pub fn join_where(&self, left: &Table, node: Node<'_>) -> Result<Table> {
        let (left, right, options) = (left.flow()?, self.table(node.arg(1)?)?.flow()?, node.options());
        let (taken, suffix): (Vec<_>, _) =
            (left.fields.iter().map(|field| field.name.clone()).collect(), options.or("suffix", "_right")?);
        let renamed =
            right.fields.iter().map(|field| Field::new(suffixed(&field.name, &taken, suffix), field.dtype.clone()));
        let pair = |kind, condition| left.plan.clone().join(right.plan.clone(), kind, condition);
        let all = Flow {
            plan: pair(JoinKind::Inner, engine::Expr::boolean(true)),
            fields: left.fields.iter().cloned().chain(renamed).collect(),
        };
        let (condition, how) =
            (Binder::new(self.host, &all.fields).bind_one(node.arg(2)?)?, options.or("how", How::Inner)?);
        if !condition.is_elementwise() || !matches!(how, How::Inner | How::Left | How::Right) {
            return Err(error::invalid_operation(
                "`joinWhere` takes elementwise conditions, and joins inner, left or right.",
            ));
        }
        Flow { plan: pair(how.kind(), all.lower(&condition)?), ..all.clone() }.project(&all.all()).map(Table::Flowing)
    }
}
