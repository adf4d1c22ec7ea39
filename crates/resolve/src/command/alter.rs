//! `ALTER TABLE` and `ALTER VIEW`.

use std::sync::Arc;

use arrow::array::{RecordBatch, UInt32Array};
use arrow::compute::take;
use flintframe_expr::layout::{arrow_schema, batch};
use flintframe_plan::{Alteration, ColumnDefinition, Error, IfExists, ObjectKind, Result, ViewDefinition};

use super::Job;
use super::view::not_a_view;
use crate::catalog::{Object, Place, Table, with_metadata};

impl Job<'_> {
    pub(super) fn alter(&self, name: &[String], kind: ObjectKind, change: &Alteration) -> Result<()> {
        let (place, mut object) = self.find(name)?;
        if kind == ObjectKind::View && matches!(object, Object::Table(_)) {
            return Err(not_a_view(name));
        }
        let table = || self.find_table(name, "This form of ALTER TABLE");
        let with_column = |name: &str, change: &dyn Fn(&mut ColumnDefinition)| {
            let mut table = Table::clone(&*table()?);
            let place = self.place_of(&table, name, "UNRESOLVED_COLUMN.WITH_SUGGESTION")?;
            change(&mut table.columns[place]);
            self.default_value(&table.columns[place])?;
            table.store_again(self.session.cache())?;
            Ok::<_, Error>(Object::Table(Arc::new(table)))
        };
        match change {
            Alteration::Rename { to } => return self.rename(&place, object, to),
            Alteration::Query { query, text } => {
                let storage = object.storage().clone();
                return self.create_view(&ViewDefinition {
                    name: if matches!(place, Place::Database(..)) {
                        name.into()
                    } else {
                        name[name.len() - 1..].into()
                    },
                    scope: place.scope(),
                    if_exists: IfExists::Replace,
                    columns: None,
                    comment: storage.comment,
                    properties: storage.properties,
                    query: query.clone(),
                    text: text.clone(),
                });
            }
            Alteration::DropPartitions { partitions, if_exists } => {
                let table = table()?;
                return partitions.iter().try_for_each(|partition| self.drop_partition(&table, partition, *if_exists));
            }
            Alteration::RecoverPartitions => return table()?.refresh(self.session.cache()),
            Alteration::AddColumns { columns } => object = Object::Table(Arc::new(self.widened(&*table()?, columns)?)),
            Alteration::ColumnComment { column, comment } => {
                object =
                    with_column(column, &|column| column.field = with_metadata(&column.field, "comment", comment))?;
            }
            Alteration::ColumnDefault { column, default } => {
                object = with_column(column, &|column| column.default.clone_from(default))?
            }
            Alteration::Comment { comment } => object.storage_mut().comment.clone_from(comment),
            Alteration::SetProperties { properties } => object.storage_mut().properties.extend(properties.clone()),
            Alteration::UnsetProperties { keys } => {
                object.storage_mut().properties.retain(|key, _| !keys.contains(key))
            }
        }
        self.put(&place, Some(object), true)
    }

    fn rename(&self, from: &Place, mut object: Object, to: &[String]) -> Result<()> {
        let mut within = self.catalog.clone();
        if let Place::Database(database, _) = from {
            within.current_database = database.as_str().into();
        }
        let place = Place::new(&within, to, from.scope(), &self.settings)?;
        if let Object::View(view) = &mut object {
            Arc::make_mut(view).name = to.last().cloned().unwrap_or_default();
        }
        self.session.change_catalog(|catalog| {
            catalog.put(from, None)?;
            catalog.put(&place, Some(object))?.map_or(Ok(()), |_| Err(place.taken()))
        })
    }

    /// The table with more columns, in which the rows that it has take their defaults.
    fn widened(&self, table: &Table, added: &[ColumnDefinition]) -> Result<Table> {
        let wider = self.new_table([&table.columns, added].concat(), table.storage.clone())?;
        if table.storage.location.is_some() {
            if added.iter().any(|column| column.default.is_some()) {
                return Err(Error::not_implemented("Adding a column with a default to a table that has a LOCATION"));
            }
            wider.refresh(self.session.cache())?;
            return Ok(wider);
        }
        let (schema, width) = (arrow_schema(&wider.fields()), table.data_width());
        let defaults = wider.columns[width..wider.data_width()]
            .iter()
            .map(|column| self.default_value(column)?.evaluate_constant());
        let defaults = defaults.collect::<Result<Vec<_>>>()?;
        let widen = |rows: &RecordBatch| {
            let firsts = UInt32Array::from_value(0, rows.num_rows());
            let filled = defaults.iter().map(|default| take(default, &firsts, None)).collect::<Result<Vec<_>, _>>()?;
            batch(&schema, [&rows.columns()[..width], &filled, &rows.columns()[width..]].concat(), rows.num_rows())
        };
        wider.store(&table.batches().iter().map(widen).collect::<Result<Vec<_>>>()?, false, self.session.cache())?;
        Ok(wider)
    }
}
