//! `union`, `unionByName`, `intersect` and `except`.

use std::collections::HashSet;

use flintframe_expr::{Column, Expr, coerce};
use flintframe_functions::{make_struct, struct_field};
use flintframe_logical::{Operator, Plan};
use flintframe_plan::{DataType, Error, Field, Result, SetOperator, quote};

use super::filter::{check_comparable, distinct};
use crate::catalog::fold;
use crate::columns::{Attribute, columns_of};
use crate::errors::{not_among, repeated_column};
use crate::resolver::Resolver;
use crate::table::{Table, exactly};

pub(super) fn check_widths(name: &str, left: &[Attribute], right: &[Attribute]) -> Result<()> {
    if left.len() == right.len() {
        return Ok(());
    }
    let message = format!(
        "The two sides of {name} must have as many columns, but the first has {} and the second {}.",
        left.len(),
        right.len()
    );
    Err(Error::analysis("NUM_COLUMNS_MISMATCH", message))
}

/// The left type with the nulls of both, if they differ in nothing else but names.
fn by_place(left: &DataType, right: &DataType) -> Option<DataType> {
    match (left, right) {
        (DataType::Struct { fields }, DataType::Struct { fields: others }) if fields.len() == others.len() => {
            let field = |(field, other): (&Field, &Field)| {
                let data_type = by_place(&field.data_type, &other.data_type)?;
                Some(Field { data_type, nullable: field.nullable || other.nullable, ..field.clone() })
            };
            Some(DataType::structure(fields.iter().zip(others.iter()).map(field).collect::<Option<Vec<_>>>()?))
        }
        (
            DataType::Array { element, contains_null },
            DataType::Array { element: other, contains_null: other_nulls },
        ) => Some(DataType::array(by_place(element, other)?, *contains_null || *other_nulls)),
        (DataType::Map { key, value, .. }, DataType::Map { key: other_key, value: other_value, .. }) => {
            Some(DataType::map(by_place(key, other_key)?, by_place(value, other_value)?, true))
        }
        _ => (left == right).then(|| left.clone()),
    }
}

impl Resolver<'_> {
    pub(super) fn set_operation(&self, left: &Table, right: &Table, operator: SetOperator, all: bool) -> Result<Table> {
        let name = format!("{operator:?}").to_uppercase();
        let (mut first, mut second) = (left.visible.all(), right.visible.all());
        check_widths(&name, &first, &second)?;
        for (place, (one, other)) in first.iter_mut().zip(&mut second).enumerate() {
            let Some(common) = self.shared_type(one.expr.data_type(), other.expr.data_type()) else {
                let (own, others) = (one.expr.data_type().sql(), other.expr.data_type().sql());
                let message = format!(
                    "Column {} of {name}, {}, is {own} on one side and {others} on the other. Cast them to one type.",
                    place + 1,
                    quote(&one.name)
                );
                return Err(Error::analysis("INCOMPATIBLE_COLUMN_TYPE", message));
            };
            for side in [one, other] {
                side.expr = coerce::widen(side.expr.clone(), &common, self.settings)?;
                if *side.expr.data_type() != common {
                    side.expr = side.expr.with_type(common.clone(), side.expr.nullable());
                }
            }
        }
        let ((left, first), (right, second)) = (exactly(left.plan.clone(), first), exactly(right.plan.clone(), second));
        let result = |(one, other): (&Attribute, &Attribute)| {
            let data_type = one.expr.data_type().clone();
            one.with_expr(match operator {
                SetOperator::Union => Column::fresh(data_type, one.expr.nullable() || other.expr.nullable()).expr(),
                SetOperator::Intersect => one.expr.with_type(data_type, one.expr.nullable() && other.expr.nullable()),
                SetOperator::Except => one.expr.clone(),
            })
        };
        let mut attributes: Vec<_> = first.iter().zip(&second).map(result).collect();
        // A column that was selected twice is two columns from here on.
        let mut seen = HashSet::new();
        attributes
            .iter_mut()
            .filter(|attribute| !seen.insert(attribute.identity))
            .for_each(|attribute| *attribute = Attribute { is_repeat: true, ..attribute.renamed(&attribute.name) });
        if operator != SetOperator::Union {
            check_comparable(&attributes)?;
        }
        let node = match operator {
            SetOperator::Union => Operator::Union { columns: columns_of(&attributes) },
            SetOperator::Intersect => Operator::Intersect { all },
            SetOperator::Except => Operator::Except { all },
        };
        let table = Table::new(Plan::new(node, vec![left, right]), attributes);
        if operator == SetOperator::Union && !all { distinct(table) } else { Ok(table) }
    }

    /// The type in which two columns are compared. Structs that differ only in their fields' names take the first side's.
    pub fn shared_type(&self, left: &DataType, right: &DataType) -> Option<DataType> {
        if left == right {
            return Some(left.clone());
        }
        coerce::common_type(&[left.clone(), right.clone()], self.settings).or_else(|| by_place(left, right))
    }

    /// The two tables with their columns, and the fields of their structs, in one order.
    pub(super) fn align_by_name(&self, left: Table, right: Table, allow_missing: bool) -> Result<(Table, Table)> {
        let (mut first, given) = (left.visible.all(), right.visible.all());
        for side in [&first, &given] {
            let mut names = HashSet::new();
            if let Some(repeated) = side.iter().find(|attribute| !names.insert(fold(&attribute.name, self.settings))) {
                return Err(repeated_column(&repeated.name));
            }
        }
        let absent =
            |attribute: &Attribute| Attribute::new(&attribute.name, Expr::null(attribute.expr.data_type().clone()));
        let mut second = Vec::new();
        for own in &mut first {
            second.push(match right.visible.named(&own.name, self.settings).pop() {
                Some(other) => {
                    let aligned =
                        other.with_expr(self.arrange(other.expr.clone(), own.expr.data_type(), allow_missing)?);
                    if allow_missing {
                        own.expr = self.arrange(own.expr.clone(), aligned.expr.data_type(), true)?;
                    }
                    aligned
                }
                None if allow_missing => absent(own),
                None => return Err(not_among(&own.name, &given)),
            });
        }
        for extra in given.into_iter().filter(|other| left.visible.named(&other.name, self.settings).is_empty()) {
            first.extend(allow_missing.then(|| absent(&extra)));
            second.push(extra);
        }
        Ok((left.project(first), right.project(second)))
    }

    /// The value with the fields of `model` first, in that order, and then its others.
    pub fn arrange(&self, value: Expr, model: &DataType, allow_missing: bool) -> Result<Expr> {
        match (value.data_type().clone(), model) {
            (own, _) if coerce::same_type(&own, model, self.settings) => Ok(value),
            (DataType::Struct { fields }, DataType::Struct { fields: wanted }) => {
                let place = |fields: &[Field], name: &str| {
                    fields.iter().position(|field| self.settings.same_name(&field.name, name))
                };
                let mut arranged = Vec::new();
                for field in wanted.iter() {
                    arranged.push((field.name.clone(), match place(&fields, &field.name) {
                        Some(place) => self.arrange(struct_field(value.clone(), place), &field.data_type, allow_missing)?,
                        None if allow_missing => Expr::null(field.data_type.clone()),
                        None => {
                            let message = format!("There is no field {} in {}. Add it, or in a union set allowMissingColumns to fill it with nulls.", quote(&field.name), value.data_type().sql());
                            return Err(Error::analysis("FIELD_NOT_FOUND", message));
                        }
                    }));
                }
                let others = fields.iter().enumerate().filter(|(_, field)| place(wanted, &field.name).is_none());
                arranged.extend(others.map(|(place, field)| (field.name.clone(), struct_field(value.clone(), place))));
                Ok(super::reshape::struct_or_null(&value, make_struct(arranged)))
            }
            (DataType::Array { .. }, DataType::Array { element, .. }) if element.is_nested() => {
                self.map_elements(value, &|each| self.arrange(each, element, allow_missing))
            }
            (DataType::Map { .. }, DataType::Map { value: entry, .. }) if entry.is_nested() => {
                self.map_with("transform_values", value, 1, 2, &|each| self.arrange(each, entry, allow_missing))
            }
            _ => Ok(value),
        }
    }
}
