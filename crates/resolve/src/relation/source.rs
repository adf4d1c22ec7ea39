//! Rows that come from memory or from files.

use std::sync::Arc;

use flintframe_formats::{self as formats, Source};
use flintframe_logical::{LocalTable, Operator, Plan};
use flintframe_plan::{DataType, Error, Options, Relation, Result, Slot, TypeSpec};

use crate::columns::{Attribute, columns_of};
use crate::resolver::{Resolver, schema};
use crate::table::Table;

pub(super) fn local(slot: &Slot) -> Result<Table> {
    let rows = slot.get::<LocalTable>().ok_or_else(|| Error::internal("A local relation has no rows"))?;
    Ok(in_memory(&rows))
}

pub(super) fn in_memory(rows: &LocalTable) -> Table {
    let attributes: Vec<_> = rows.fields.iter().map(Attribute::of).collect();
    let columns = columns_of(&attributes).into_iter().enumerate().collect();
    Table::new(Plan::new(Operator::Memory { partitions: rows.partitions.clone(), columns }, Vec::new()), attributes)
}

pub(crate) fn scan(source: &Arc<dyn Source>) -> Table {
    let mut attributes: Vec<_> = source.fields().iter().map(Attribute::of).collect();
    let columns = columns_of(&attributes).into_iter().enumerate().collect();
    let scan = Operator::Scan { source: source.clone(), columns, output_count: attributes.len(), filters: Vec::new() };
    let hidden = attributes.split_off(attributes.len() - source.hidden_count());
    Table { hidden: hidden.into(), ..Table::new(Plan::new(scan, Vec::new()), attributes) }
}

impl Resolver<'_> {
    pub(super) fn read(
        &self,
        format: Option<&str>,
        paths: &[String],
        declared: Option<&TypeSpec>,
        options: &Options,
        slot: &Slot,
    ) -> Result<Table> {
        let format = format.or(self.settings.get("spark.sql.sources.default")).unwrap_or("parquet");
        let source = slot.get_or_make(|| {
            formats::open_source(
                format,
                paths,
                declared.map(|spec| schema(spec, self.settings)).transpose()?,
                options,
                self.settings,
            )
        })?;
        Ok(scan(&source))
    }

    pub(super) fn parse(
        &mut self,
        input: &Relation,
        format: &str,
        declared: Option<&TypeSpec>,
        options: &Options,
        slot: &Slot,
    ) -> Result<Table> {
        let source = slot.get_or_make(|| {
            let (plan, attributes) = self.relation(input)?.exact();
            if !matches!(&attributes[..], [only] if *only.expr.data_type() == DataType::String) {
                let message = format!("To be read as {format}, a DataFrame must have exactly one column, of strings.");
                return Err(Error::analysis("DATAFRAME_INPUT_NOT_STRING_TYPE", message));
            }
            let strings = self.context.runner.collect(&plan)?.iter().map(|batch| batch.column(0).clone()).collect();
            formats::parse_strings(
                format,
                strings,
                declared.map(|spec| schema(spec, self.settings)).transpose()?,
                options,
                self.settings,
            )
        })?;
        Ok(scan(&source))
    }
}
