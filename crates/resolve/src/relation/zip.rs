//! `zipWithIndex` and `zip`.

use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, Comparison};
use flintframe_logical::{JoinKind, Operator};
use flintframe_plan::{DataType, Error, Relation, RelationKind as Kind, Result};

use super::join::combine;
use crate::columns::Attribute;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn with_index(&mut self, input: &Relation, name: &str) -> Result<Table> {
        let (mut table, index) = self.numbered(input)?;
        table.visible.push(Attribute::new(name, index.expr()));
        Ok(table)
    }

    pub(super) fn zip(&mut self, left: &Relation, right: &Relation) -> Result<Table> {
        let (one, other) = (base(left), base(right));
        let is_same_call = matches!(one.kind(), Kind::TableFunction { .. })
            && format!("{:?}", one.kind()) == format!("{:?}", other.kind());
        if one.address() != other.address() && !is_same_call {
            let message = "The two sides of zip() must be columns of the same DataFrame, with no filter, sort or join of their own.";
            return Err(Error::analysis("ZIP_PLANS_NOT_MERGEABLE", message));
        }
        let ((left, index), (right, other_index)) = (self.numbered(left)?, self.numbered(right)?);
        let plan = left.plan.clone().join(
            right.plan.clone(),
            JoinKind::Inner,
            index.expr().compare(Comparison::Equal, other_index.expr()),
        );
        Ok(combine(plan, &left, &right, &JoinKind::Inner).sorted_by(vec![SortKey::ascending(index.expr())], false))
    }

    fn numbered(&mut self, input: &Relation) -> Result<(Table, Column)> {
        let column = Column::fresh(DataType::Long, false);
        Ok((self.relation(input)?.then(Operator::Enumerate { column: column.clone() }), column))
    }
}

/// The relation under any operators that only compute, rename or drop columns.
fn base(mut relation: &Relation) -> &Relation {
    while let Kind::Project { input, .. }
    | Kind::WithColumns { input, .. }
    | Kind::Rename { input, .. }
    | Kind::RenameAll { input, .. }
    | Kind::Drop { input, .. }
    | Kind::Alias { input, .. }
    | Kind::Zip { left: input, .. } = relation.kind()
    {
        relation = input;
    }
    relation
}
