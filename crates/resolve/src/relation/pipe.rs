//! The pipe operators that have no counterpart in a `SELECT`.

use flintframe_plan::{self as plan, Error, ExprKind as Syntax, Grouping, GroupingElement, Name, Relation, Result};

use super::Query;
use super::grouping::position_out_of_range;
use crate::columns::Attribute;
use crate::expression::{Layer, Term, Work, ordinal};
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn pipe_extend(&mut self, input: &Relation, columns: &[plan::Expr]) -> Result<Table> {
        let mut table = self.relation(input)?;
        for attribute in self.piped_columns(&mut table, columns)? {
            table.visible.push(attribute);
        }
        table.earlier.clear();
        Ok(table)
    }

    pub(super) fn pipe_set(&mut self, input: &Relation, columns: &[plan::Expr]) -> Result<Table> {
        let mut table = self.relation(input)?;
        for column in columns {
            for new in self.piped_columns(&mut table, std::slice::from_ref(column))? {
                let old = self
                    .binder(vec![Layer::Input(table.visible.clone())])
                    .column(&[new.name.to_string()])
                    .map_err(|error| error.at(column.origin()))?;
                table.visible.replace(&old.attribute(), Some(&new));
            }
        }
        table.earlier.clear();
        Ok(table)
    }

    pub(super) fn pipe_drop(&mut self, input: &Relation, columns: &[Name]) -> Result<Table> {
        let table = self.relation(input)?;
        let before = table.visible.all().into_iter().map(Term::of).collect();
        let kept = self.binder(Layer::of(&table)).except(before, columns)?;
        let mut table = table.project(kept.iter().map(Term::attribute).collect());
        table.earlier.clear();
        Ok(table)
    }

    pub(super) fn pipe_aggregate(
        &mut self,
        input: &Relation,
        keys: &[plan::Expr],
        aggregates: &[plan::Expr],
    ) -> Result<Table> {
        let table = self.relation(input)?;
        let columns = table.visible.all();
        let key = |key: &plan::Expr| {
            let Some(position) = ordinal(key) else { return Ok(key.clone()) };
            let column = usize::try_from(position).ok().and_then(|position| columns.get(position.checked_sub(1)?));
            let column = column.ok_or_else(|| position_out_of_range(position, columns.len()).at(key.origin()))?;
            Ok(Syntax::Column {
                name: Name::Parts([&column.qualifier[..], &[column.name.to_string()]].concat()),
                frame: None,
            }
            .into())
        };
        let grouping = Grouping::Elements {
            elements: vec![GroupingElement::Keys { keys: keys.iter().map(key).collect::<Result<_>>()? }],
            keys: Vec::new(),
        };
        let mut binder = self.binder(Layer::of(&table));
        if let Some(plain) =
            binder.select_list(aggregates)?.iter().find(|item| !binder.deferred.uses(&item.expr, Work::is_aggregate))
        {
            let message = format!(
                "Each item of |> AGGREGATE must hold an aggregate, but {} does not. Keys go after GROUP BY.",
                plain.quoted()
            );
            return Err(Error::analysis("PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION", message));
        }
        Ok(self.query_over(table, &Query::of_aggregate(&grouping, aggregates))?.sealed())
    }

    fn piped_columns(&mut self, table: &mut Table, columns: &[plan::Expr]) -> Result<Vec<Attribute>> {
        self.computed(table, columns, "PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION", "Use |> AGGREGATE")
    }
}
