//! Reading Parquet, Arrow IPC and Avro.
//!
//! The engine's readers give Spark's types, so a file's own Arrow schema says what to turn them back into.

use std::fs::File;
use std::io::{Read, Seek};

use arrow::array::RecordBatchReader;
use arrow_ipc::reader::{FileReader, StreamReader};
use flintframe_formats::local_path;
use flintframe_plan::Result;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use super::{Scan, converted, file_error, flow_of};
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::interchange::{fields_of, frame_of_batches};
use crate::run::Table;

impl Scan<'_> {
    pub(super) fn columnar(&self, format: &str) -> Result<Table> {
        let ignores_folders = self.options.get("hivePartitioning")? == Some(false);
        let source =
            self.open(format, None, &[("recursiveFileLookup", if ignores_folders { "true" } else { "false" })])?;
        let (flow, files, partitions) = (flow_of(&source)?, source.files(), source.partition_columns());
        let own = match files.first().and_then(|file| reader(format, file).ok().flatten()) {
            Some(reader) => fields_of(reader.schema().fields())?,
            None => Vec::new(),
        };
        if partitions.is_empty() && own.iter().any(|field| has_nanoseconds(&field.dtype)) {
            // Spark's types would drop the last three digits.
            let mut batches = Vec::new();
            for file in files.iter().filter(|_| !self.run.is_dry) {
                let Some(reader) = reader(format, file)? else { continue };
                if fields_of(reader.schema().fields())? != own {
                    return Err(error::schema(format!("{file} has other columns than the first file.")));
                }
                batches.extend(reader.collect::<Result<Vec<_>, _>>().map_err(|cause| file_error(file, cause))?);
            }
            return frame_of_batches(own, &batches).map(Table::Held);
        }
        let mut fields = flow.fields.clone();
        for field in &mut fields {
            match own.iter().find(|own| own.name == field.name) {
                // A duration that Spark wrote is a plain integer to Arrow.
                Some(own) if own.dtype == DType::Int64 => {}
                Some(own) => field.dtype = own.dtype.clone(),
                None if field.dtype == DType::Int32 && partitions.iter().any(|name| **name == *field.name) => {
                    field.dtype = DType::Int64
                }
                None => {}
            }
        }
        self.override_types(&mut fields)?;
        converted(&flow, &fields, true).map(Table::Flowing)
    }
}

fn has_nanoseconds(dtype: &DType) -> bool {
    match dtype {
        DType::Datetime { unit, .. } | DType::Duration { unit } => *unit == TimeUnit::Nanoseconds,
        DType::Struct { fields } => fields.iter().any(|field| has_nanoseconds(&field.dtype)),
        other => other.inner().is_some_and(has_nanoseconds),
    }
}

/// Arrow's own reader of a local file, if it has one for the format.
fn reader(format: &str, location: &str) -> Result<Option<Box<dyn RecordBatchReader>>> {
    let mut file = File::open(local_path(location)?).map_err(|cause| file_error(location, cause))?;
    Ok(match format {
        "parquet" => {
            let reader = ParquetRecordBatchReaderBuilder::try_new(file)
                .and_then(|builder| builder.with_batch_size(1 << 16).build());
            Some(Box::new(reader.map_err(|cause| file_error(location, cause))?))
        }
        "arrow" => {
            let mut magic = [0; 6];
            file.read_exact(&mut magic).and_then(|()| file.rewind()).map_err(|cause| file_error(location, cause))?;
            let failed = |cause| file_error(location, cause);
            Some(match &magic {
                b"ARROW1" => Box::new(FileReader::try_new_buffered(file, None).map_err(failed)?),
                _ => Box::new(StreamReader::try_new_buffered(file, None).map_err(failed)?),
            })
        }
        _ => None,
    })
}
