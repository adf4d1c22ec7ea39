//! Batches in: the rows of `createDataFrame`, and Arrow tables.

use std::collections::HashMap;
use std::mem::take;
use std::sync::Arc;

use arrow::array::RecordBatch;
use arrow::datatypes::{DataType as Arrow, Field as ArrowField, FieldRef, Fields, Schema, SchemaRef};
use arrow::error::ArrowError;
use arrow::ffi::FFI_ArrowSchema;
use flintframe_expr::layout::{self, BATCH_ROWS};
use flintframe_formats::import;
use flintframe_logical::LocalTable;
use flintframe_plan::{Error, Field, Result};
use napi::Env;
use napi_derive::napi;

use crate::copy::{Copier, ImportedArray, malformed};
use crate::failure::guard;
use crate::slot::Slot;

/// The parts of an `ArrowSchema` of the C data interface.
#[napi(object, object_to_js = false)]
pub struct ImportedSchema {
    pub format: String,
    pub name: String,
    pub nullable: bool,
    /// If so, the format is that of the keys, and the one child describes the values.
    pub dictionary: bool,
    pub extension: Option<String>,
    pub children: Vec<ImportedSchema>,
}

/// Takes batches in the plain layouts of its fields, one at a time, so that JavaScript's copy of each dies young.
#[napi]
pub struct TableBuilder {
    fields: Vec<Field>,
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

#[napi]
pub fn create_table_builder(fields: String) -> napi::Result<TableBuilder> {
    guard(|| {
        let mut fields: Vec<Field> = serde_json::from_str(&fields)
            .map_err(|error| Error::illegal_argument("INVALID_SCHEMA", format!("The schema is malformed: {error}.")))?;
        for field in &mut fields {
            field.data_type = field.data_type.without_lengths();
        }
        let schema = Arc::new(Schema::new(layout::arrow_fields(&fields).iter().map(plain).collect::<Fields>()));
        Ok(TableBuilder { fields, schema, batches: Vec::new() })
    })
}

#[napi]
impl TableBuilder {
    #[napi]
    pub fn push(&mut self, batch: ImportedArray) -> napi::Result<()> {
        guard(|| {
            let columns = Copier::new(&[]).columns(&batch, self.schema.fields())?;
            self.batches.push(layout::batch(&self.schema, columns, batch.length as usize)?);
            Ok(())
        })
    }

    #[napi]
    pub fn finish(&mut self, env: &Env) -> napi::Result<Slot> {
        guard(|| store(env, take(&mut self.fields), take(&mut self.batches)))
    }
}

/// A slot with batches of any Arrow types, as the Spark types that hold their values.
#[napi]
pub fn import_arrow(
    env: &Env,
    schema: Vec<ImportedSchema>,
    batches: Vec<ImportedArray>,
    dictionaries: Vec<Vec<ImportedArray>>,
) -> napi::Result<Slot> {
    guard(|| {
        let given = schema.iter().map(arrow_field).collect::<Result<Fields, _>>().map_err(malformed)?;
        let fields = given.iter().map(|field| import::field(field)).collect::<Result<Vec<_>>>()?;
        let schema = layout::arrow_schema(&fields);
        let mut copier = Copier::new(&dictionaries);
        let convert = |batch: &ImportedArray| {
            let columns = copier.columns(batch, &given)?;
            let columns = columns.iter().zip(&fields).map(|(column, field)| import::array(column, &field.data_type));
            layout::batch(&schema, columns.collect::<Result<_>>()?, batch.length as usize)
        };
        let batches = batches.iter().map(convert).collect::<Result<_>>()?;
        store(env, fields, batches)
    })
}

fn store(env: &Env, fields: Vec<Field>, batches: Vec<RecordBatch>) -> Result<Slot> {
    let bytes = batches.iter().map(RecordBatch::get_array_memory_size).sum();
    let mut pieces = Vec::new();
    for batch in &batches {
        pieces.extend(
            (0..batch.num_rows())
                .step_by(BATCH_ROWS)
                .map(|start| batch.slice(start, BATCH_ROWS.min(batch.num_rows() - start))),
        );
    }
    Slot::of_table(env, LocalTable { fields, partitions: Arc::new(vec![pieces]) }, bytes)
}

/// The field with offsets in place of views, which is how JavaScript writes strings and binaries.
pub fn plain(field: &FieldRef) -> FieldRef {
    let data_type = match field.data_type() {
        Arrow::Utf8View => Arrow::Utf8,
        Arrow::BinaryView => Arrow::Binary,
        Arrow::List(element) => Arrow::List(plain(element)),
        Arrow::Map(entries, sorted) => Arrow::Map(plain(entries), *sorted),
        Arrow::Struct(fields) => Arrow::Struct(fields.iter().map(plain).collect()),
        _ => return field.clone(),
    };
    Arc::new(ArrowField::clone(field).with_data_type(data_type))
}

pub fn arrow_field(schema: &ImportedSchema) -> Result<FieldRef, ArrowError> {
    let children = schema.children.iter().map(arrow_field).collect::<Result<Vec<_>, _>>()?;
    let mut children = children.iter().map(FFI_ArrowSchema::try_from).collect::<Result<Vec<_>, _>>()?;
    let dictionary = children.pop_if(|_| schema.dictionary);
    let data_type = Arrow::try_from(&FFI_ArrowSchema::try_new(&schema.format, children, dictionary)?)?;
    let metadata: HashMap<_, _> =
        schema.extension.iter().map(|name| ("ARROW:extension:name".to_owned(), name.clone())).collect();
    Ok(Arc::new(ArrowField::new(&schema.name, data_type, schema.nullable).with_metadata(metadata)))
}
