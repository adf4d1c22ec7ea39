//! Tables: in memory for as long as the session lives, or in files at a location.

use std::path::Path;
use std::sync::Arc;

use arrow::array::RecordBatch;
use arrow::compute::concat_batches;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_formats::local_path;
use flintframe_logical::{LocalTable, Operator, Partitions};
use flintframe_plan::{ColumnDefinition, DataType, Field, Relation, RelationKind, Result, Slot, Storage, TypeSpec};
use parking_lot::Mutex;
use serde_json::{Map, Value};

use super::{FrameCache, as_frame};

/// The key under which a column's metadata keeps a type with `CHAR` or `VARCHAR` in it.
const DECLARED_TYPE: &str = "__CHAR_VARCHAR_TYPE_STRING";
/// A partition takes inserted rows until it holds this many batches.
const PARTITION_BATCHES: usize = 64;

#[derive(Clone)]
pub(crate) struct Table {
    /// The partition columns stand last.
    pub columns: Vec<ColumnDefinition>,
    /// It has a format.
    pub storage: Storage,
    /// A `Local` or a `Read` with a frame id, under which it is cached. Snapshots share it, so that a
    /// frame or a view that was made before an `INSERT` sees the new rows.
    content: Arc<Mutex<Relation>>,
}

fn metadata(field: &Field) -> Map<String, Value> {
    field.metadata.as_deref().and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

pub(crate) fn with_metadata(field: &Field, key: &str, value: &str) -> Field {
    let mut entries = metadata(field);
    entries.insert(key.into(), value.into());
    Field { metadata: Some(Value::Object(entries).to_string()), ..field.clone() }
}

pub(crate) fn comment_of(field: &Field) -> Option<String> {
    Some(metadata(field).get("comment")?.as_str()?.into())
}

/// The type with `CHAR` or `VARCHAR` in it that a column's metadata keeps.
pub(crate) fn declared_type(metadata: &str) -> Option<DataType> {
    flintframe_sql::parse_type(serde_json::from_str::<Value>(metadata).ok()?.get(DECLARED_TYPE)?.as_str()?).ok()
}

/// The field with the lengths that its table declared, if it comes straight from one.
pub(crate) fn with_declared_type(field: &Field) -> Field {
    let declared = field.metadata.as_deref().and_then(declared_type);
    Field { data_type: declared.unwrap_or_else(|| field.data_type.clone()), ..field.clone() }
}

/// Whether the operator scans a file at or under this path.
pub(crate) fn scans_under(operator: &Operator, path: &Path) -> bool {
    let Operator::Scan { source, .. } = operator else { return false };
    source.files().iter().any(|file| local_path(file).is_ok_and(|file| file.starts_with(path)))
}

fn rows_of(relation: &Relation) -> Option<Partitions> {
    let RelationKind::Local { slot } = relation.kind() else { return None };
    Some(slot.get::<LocalTable>()?.partitions.clone())
}

/// A relation of rows that are at hand.
pub(crate) fn local(fields: Vec<Field>, partitions: Partitions) -> RelationKind {
    let slot = Slot::empty();
    slot.set(Arc::new(LocalTable { fields, partitions }));
    RelationKind::Local { slot }
}

impl Table {
    /// A table with no rows. As in Spark's file tables, every column takes nulls.
    pub fn new(mut columns: Vec<ColumnDefinition>, storage: Storage) -> Self {
        for ColumnDefinition { field, .. } in &mut columns {
            (field.data_type, field.nullable) = (field.data_type.as_nullable(), true);
        }
        let table = Self { columns, storage, content: Arc::new(Mutex::new(RelationKind::OneRow.into())) };
        *table.content.lock() = as_frame(local(table.fields(), Arc::default()));
        table
    }

    pub fn relation(&self) -> Relation {
        self.content.lock().clone()
    }

    pub fn format(&self) -> &str {
        self.storage.format.as_deref().unwrap_or_default()
    }

    /// The columns as queries see them.
    pub fn fields(&self) -> Vec<Field> {
        let seen = |ColumnDefinition { field, .. }: &ColumnDefinition| match field.data_type.without_lengths() {
            plain if plain == field.data_type => field.clone(),
            plain => Field { data_type: plain, ..with_metadata(field, DECLARED_TYPE, &field.data_type.to_string()) },
        };
        self.columns.iter().map(seen).collect()
    }

    /// How many columns stand before the partition columns.
    pub fn data_width(&self) -> usize {
        self.columns.len() - self.storage.partition_by.len()
    }

    /// Whether the operator is a scan of this table.
    pub fn is_read_by(&self, operator: &Operator) -> bool {
        self.holds(&self.relation(), operator)
    }

    fn holds(&self, content: &Relation, operator: &Operator) -> bool {
        match (operator, &self.storage.location) {
            (Operator::Memory { partitions, .. }, _) => {
                rows_of(content).is_some_and(|rows| Arc::ptr_eq(&rows, partitions))
            }
            (_, Some(location)) => local_path(location).is_ok_and(|path| scans_under(operator, &path)),
            _ => false,
        }
    }

    fn replace(&self, cache: &FrameCache, next: &mut dyn FnMut(&Relation) -> Result<RelationKind>) -> Result<()> {
        let mut content = self.content.lock();
        let next = Relation::new(next(&content)?, content.frame(), None);
        let before = std::mem::replace(&mut *content, next);
        cache.invalidate(&|operator| self.holds(&before, operator));
        Ok(())
    }

    /// Lists the files afresh, if it has a location.
    pub fn refresh(&self, cache: &FrameCache) -> Result<()> {
        let Some(location) = &self.storage.location else { return Ok(()) };
        let path = local_path(location)?;
        let is_empty = path.read_dir().is_ok_and(|mut entries| entries.next().is_none());
        let is_missing = !path.exists() && !location.contains(['*', '?', '[', '{']);
        self.replace(cache, &mut |_| {
            if is_empty || is_missing {
                return Ok(local(self.fields(), Arc::default()));
            }
            Ok(read(&self.storage, Some(self.fields())))
        })
    }

    /// Adds rows to a table in memory, after those it has or in their place.
    pub fn store(&self, batches: &[RecordBatch], append: bool, cache: &FrameCache) -> Result<()> {
        self.replace(cache, &mut |content| {
            let mut partitions = rows_of(content).filter(|_| append).map_or_else(Vec::new, |rows| rows.to_vec());
            for batch in batches.iter().filter(|batch| batch.num_rows() > 0) {
                add_batch(&mut partitions, batch)?;
            }
            Ok(local(self.fields(), Arc::new(partitions)))
        })
    }

    /// Makes queries see a change in the columns' metadata.
    pub fn store_again(&self, cache: &FrameCache) -> Result<()> {
        if self.storage.location.is_some() { self.refresh(cache) } else { self.store(&[], true, cache) }
    }

    /// The rows of a table in memory.
    pub fn batches(&self) -> Vec<RecordBatch> {
        rows_of(&self.relation()).map_or_else(Vec::new, |rows| rows.concat())
    }
}

/// The files at a table's location.
pub(crate) fn read(storage: &Storage, fields: Option<Vec<Field>>) -> RelationKind {
    RelationKind::Read {
        format: storage.format.clone(),
        paths: storage.location.iter().cloned().collect(),
        schema: fields.map(|fields| TypeSpec::Parsed(DataType::structure(fields))),
        options: storage.options.clone(),
        slot: Slot::empty(),
    }
}

/// Joins small batches, so that a table filled a row at a time is still scanned a batch at a time.
fn add_batch(partitions: &mut Vec<Vec<RecordBatch>>, batch: &RecordBatch) -> Result<()> {
    match partitions.last_mut() {
        Some(partition) if partition.len() < PARTITION_BATCHES => match partition.last_mut() {
            Some(last) if last.num_rows() + batch.num_rows() <= BATCH_ROWS / 8 => {
                *last = concat_batches(&last.schema(), [&*last, batch])?;
            }
            _ => partition.push(batch.clone()),
        },
        _ => partitions.push(vec![batch.clone()]),
    }
    Ok(())
}
