//! The hidden column `_metadata`, which says where each row came from.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use arrow::array::{
    ArrayRef, AsArray, Int64Array, StringViewArray, StructArray, TimestampMicrosecondArray, UInt32Array,
};
use arrow::compute::take;
use flintframe_expr::layout::arrow_fields;
use flintframe_plan::{DataType, Field, Result};

use crate::files::{DataFile, url_path};

fn fields(counts_rows: bool) -> Vec<Field> {
    let all = [
        ("file_path", DataType::String),
        ("file_name", DataType::String),
        ("file_size", DataType::Long),
        ("file_block_start", DataType::Long),
        ("file_block_length", DataType::Long),
        ("file_modification_time", DataType::Timestamp),
    ];
    let row_index = counts_rows.then_some(("row_index", DataType::Long));
    all.into_iter().chain(row_index).map(|(name, data_type)| Field::new(name, data_type, false)).collect()
}

/// Its name gains underscores for as long as a column has it.
pub fn field(columns: &[Field], counts_rows: bool) -> Field {
    let mut name = "_metadata".to_owned();
    while columns.iter().any(|column| column.name.eq_ignore_ascii_case(&name)) {
        name.insert(0, '_');
    }
    Field::new(name, DataType::structure(fields(counts_rows)), false)
}

/// The value for one piece of a file, as an array of one.
pub fn of_piece(file: &DataFile, bytes: &Range<u64>, counts_rows: bool) -> Result<ArrayRef> {
    let text = |text: String| Arc::new(StringViewArray::from(vec![text])) as ArrayRef;
    let long = |number: u64| Arc::new(Int64Array::from(vec![number as i64])) as ArrayRef;
    let mut columns = vec![
        text(file.url("file:")),
        text(url_path(Path::new(file.path.file_name().unwrap_or_default()))),
        long(file.size),
        long(bytes.start),
        long(bytes.end - bytes.start),
        Arc::new(TimestampMicrosecondArray::from(vec![file.modified / 1000 * 1000]).with_timezone("UTC")),
    ];
    columns.extend(counts_rows.then(|| long(0)));
    Ok(Arc::new(StructArray::try_new(arrow_fields(&fields(counts_rows)), columns, None)?))
}

/// The piece's value for each of these rows of its file.
pub fn with_row_indexes(of_piece: &ArrayRef, indexes: Int64Array) -> Result<ArrayRef> {
    let repeated = take(of_piece, &UInt32Array::from_value(0, indexes.len()), None)?;
    let (fields, mut columns, _) = repeated.as_struct().clone().into_parts();
    columns.pop();
    columns.push(Arc::new(indexes));
    Ok(Arc::new(StructArray::try_new(fields, columns, None)?))
}
