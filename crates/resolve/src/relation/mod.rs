//! Relations, with a file for each operator.

mod aggregation;
mod catalog_table;
mod cte;
mod edit_columns;
mod filter;
mod grouping;
mod join;
mod limit;
mod query;
mod query_order;
mod repartition;
mod reshape;
mod session_window;
mod set_operation;
mod sort;
mod source;
mod table_function;
mod values;

pub(crate) use cte::Cte;
use flintframe_expr::cast;
use flintframe_plan::{Error, Relation, RelationKind as Kind, Result};
pub(crate) use grouping::check_groupable;
use query::Query;

use crate::columns::Attribute;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub fn operator(&mut self, relation: &Relation) -> Result<Table> {
        match relation.kind() {
            Kind::OneRow => Ok(Table::one_row()),
            Kind::Local { slot } => source::local(slot),
            Kind::Values { rows } => self.values(rows),
            Kind::Read { format, paths, schema, options, slot } => {
                self.read(format.as_deref(), paths, schema.as_ref(), options, slot)
            }
            Kind::Parse { input, format, schema, options, slot } => {
                self.parse(input, format, schema.as_ref(), options, slot)
            }
            Kind::Table { name, options, slot } => self.table(name, options, slot.as_ref()),
            Kind::Sql { text, parameters, tables, slot } => self.sql(text, parameters, tables, slot),
            Kind::TableFunction { call } => self.table_function(call),
            Kind::With { tables, recursive, body } => self.with(tables, *recursive, body),

            Kind::Project { input, columns } => self.query(input, &Query { columns, ..Query::default() }),
            Kind::Select(select) => self.select(select),
            Kind::WithColumns { input, columns } => self.with_columns(input, columns),
            Kind::Rename { input, renames } => self.rename(input, renames),
            Kind::Drop { input, names, columns } => self.drop_columns(input, names, columns),
            Kind::RenameAll { input, names } => self.rename_all(input, names),
            Kind::Alias { input, name } => Ok(self.relation(input)?.qualified(std::slice::from_ref(name))),
            Kind::Hint { input, name, parameters } => self.hint(input, name, parameters),
            Kind::Filter { input, condition } => self.filter(input, condition),
            Kind::Sort { input, keys, within_partitions, ordinals } => {
                self.sort(input, keys, *within_partitions, *ordinals)
            }
            Kind::Limit { input, count } => self.limit(input, count),
            Kind::Offset { input, count } => self.offset(input, count),
            Kind::Tail { input, count } => self.tail(input, count),
            Kind::Deduplicate { input, subset } => self.deduplicate(input, subset.as_deref()),
            Kind::Repartition { input, method, count, keys } => {
                let table = self.relation(input)?;
                self.repartition(table, *method, *count, keys)
            }
            Kind::Checkpoint { input, slot } => {
                Ok(self.relation(input)?.stored(slot.get_or_make(|| Ok(Default::default()))?))
            }

            Kind::Join { left, right, how, criteria, lateral } => self.join(left, right, how, criteria, *lateral),
            Kind::LateralView { input, generator, outer, alias, names } => {
                self.lateral_view(input, generator, *outer, alias.as_deref(), names)
            }
            Kind::SetOperation { left, right, operator, all, by_name, allow_missing_columns } => {
                let (left, right) = (self.relation(left)?, self.relation(right)?);
                let (left, right) =
                    if *by_name { self.align_by_name(left, right, *allow_missing_columns)? } else { (left, right) };
                self.set_operation(&left, &right, *operator, *all)
            }

            Kind::Aggregate { input, grouping, aggregates } => {
                self.query(input, &Query::of_aggregate(grouping, aggregates))
            }
            Kind::Display { input } => self.display(input),
            _ => Err(Error::not_implemented("This operator")),
        }
    }

    fn display(&mut self, input: &Relation) -> Result<Table> {
        let table = self.relation(input)?;
        let text = |attribute: &Attribute| {
            Ok(Attribute::new(&attribute.name, cast::display(attribute.expr.clone(), self.settings)?))
        };
        let attributes = table.visible.all().iter().map(text).collect::<Result<_>>()?;
        Ok(table.project(attributes))
    }
}
