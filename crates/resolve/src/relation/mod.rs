//! Relations, with a file for each operator.

mod aggregation;
mod catalog_table;
mod cte;
mod edit_columns;
mod filter;
mod grouping;
mod join;
mod limit;
mod missing;
mod numeric_aggregate;
mod observe;
mod pipe;
mod pivot;
mod query;
mod query_order;
mod repartition;
mod reshape;
mod sample;
mod session_window;
mod set_operation;
mod sort;
mod source;
mod statistics;
mod summary;
mod table_function;
mod to_schema;
mod transpose;
mod unpivot;
mod values;
mod zip;

pub(crate) use cte::Cte;
use flintframe_expr::cast;
use flintframe_plan::{Relation, RelationKind as Kind, Result};
pub(crate) use grouping::check_groupable;
pub use observe::observed;
use query::Query;
pub(crate) use source::scan;

use crate::columns::Attribute;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub fn operator(&mut self, relation: &Relation) -> Result<Table> {
        match relation.kind() {
            Kind::OneRow => Ok(Table::one_row()),
            Kind::Local { slot } => source::local(slot),
            Kind::Produced { name, slot, schema } => self.produced(name, slot, schema.as_ref()),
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
            Kind::ToSchema { input, schema } => self.conform(input, schema),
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
            Kind::Sample { input, lower, upper, with_replacement, seed, stable_order } => {
                self.sample(input, (*lower, *upper), *with_replacement, seed.as_ref(), *stable_order)
            }
            Kind::Observe { input, metrics, slot, name: _ } => self.observe(input, metrics, slot),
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

            Kind::NumericAggregate { input, grouping, pivot, function, columns } => {
                self.numeric_aggregate(input, grouping, pivot.as_ref(), function, columns)
            }
            Kind::Pivot { input, keys, pivot, aggregates } => {
                let table = self.relation(input)?;
                self.pivot(table, keys.as_deref(), pivot, aggregates)
            }
            Kind::Unpivot(unpivot) => self.unpivot(unpivot),
            Kind::Transpose { input, index } => self.transpose(input, index.as_ref()),
            Kind::WithIndex { input, name } => self.with_index(input, name),
            Kind::Zip { left, right } => self.zip(left, right),

            Kind::DropMissing { input, subset, min_present } => {
                self.drop_missing(input, subset.as_deref(), *min_present)
            }
            Kind::FillMissing { input, subset, values } => self.fill_missing(input, subset.as_deref(), values),
            Kind::Replace { input, subset, replacements } => self.replace(input, subset.as_deref(), replacements),
            Kind::Summary { input, columns, statistics } => self.summary(input, columns, statistics),
            Kind::Crosstab { input, rows, columns } => self.crosstab(input, rows, columns),
            Kind::FrequentItems { input, columns, support } => self.frequent_items(input, columns, *support),
            Kind::Covariance { input, left, right } => self.pairwise(input, "covar_samp", [left, right], 0.0),
            Kind::Correlation { input, left, right } => self.pairwise(input, "corr", [left, right], f64::NAN),
            Kind::Quantiles { input, columns, probabilities, relative_error } => {
                self.quantiles(input, columns, probabilities, *relative_error)
            }
            Kind::SampleBy { input, column, fractions, seed } => {
                self.sample_by(input, column, fractions, seed.as_ref())
            }
            Kind::Display { input } => self.display(input),

            Kind::PipeSet { input, columns } => self.pipe_set(input, columns),
            Kind::PipeExtend { input, columns } => self.pipe_extend(input, columns),
            Kind::PipeDrop { input, columns } => self.pipe_drop(input, columns),
            Kind::PipeAggregate { input, keys, aggregates } => self.pipe_aggregate(input, keys, aggregates),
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
