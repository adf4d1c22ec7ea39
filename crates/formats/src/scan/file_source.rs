//! A set of files of one format, as a source.

use std::fmt;
use std::sync::Arc;

use arrow::array::{ArrayRef, Int64Array, UInt32Array};
use arrow::buffer::BooleanBuffer;
use flintframe_expr::{Expr, Partition, Positions, Rows};
use flintframe_plan::{Error, Field, Result};

use super::{Cursor, Decoded, FileFormat, Piece, Projection, Sieve, metadata};
use crate::files::{self, DataFile, Listing};
use crate::names::check_distinct;
use crate::options::OptionReader;
use crate::{Batches, Morsel, ScanRequest, Source, Statistics};

pub struct FileSource {
    description: String,
    format: Box<dyn FileFormat>,
    files: Vec<Arc<DataFile>>,
    /// The files' own columns, then those of their folders, then `_metadata`.
    fields: Vec<Field>,
    data_fields: Vec<Field>,
    /// Each partition column's place in `fields`, and its value for each file.
    partitions: Vec<(usize, ArrayRef)>,
    skips_missing: bool,
    skips_corrupt: bool,
}

/// Where a scan gets one of its columns.
#[derive(Clone)]
enum Origin {
    /// Its place among those that are wanted from the file.
    File(usize),
    Constant(ArrayRef),
    CountedMetadata(ArrayRef),
}

impl FileSource {
    pub fn open(
        name: &str,
        format: Box<dyn FileFormat>,
        paths: &[String],
        schema: Option<Vec<Field>>,
        options: OptionReader<'_>,
    ) -> Result<Self> {
        let settings = options.settings;
        let Listing { files, partitions } =
            files::list(paths, options, format.reads_named_files() || options.flag("verbatim", false)?)?;
        let partition_columns =
            partitions.typed(schema.as_deref().unwrap_or_default(), format.notes().is_some(), options)?;
        let place = paths.iter().map(|path| files::display_name(path)).collect::<Vec<_>>().join(", ");
        let mut data_fields = match schema {
            Some(mut fields) => {
                fields.retain(|field| {
                    partition_columns.iter().all(|(column, _)| !settings.same_name(&column.name, &field.name))
                });
                fields.iter_mut().for_each(as_stored);
                format.declare(&files, &fields)?;
                fields
            }
            None => format.infer(&files)?.ok_or_else(|| {
                let message = format!(
                    "No {name} data is found at '{place}' to infer a schema from. Check the path, or give a schema."
                );
                Error::analysis("UNABLE_TO_INFER_SCHEMA", message)
            })?,
        };
        data_fields.iter_mut().for_each(as_stored);
        check_distinct(&data_fields, settings)?;
        format.check(&data_fields)?;
        let mut fields = data_fields.clone();
        let mut partitions = Vec::new();
        for (mut column, values) in partition_columns {
            as_stored(&mut column);
            let place =
                fields.iter().position(|field| settings.same_name(&field.name, &column.name)).unwrap_or(fields.len());
            fields.splice(place..fields.len().min(place + 1), [column]);
            partitions.push((place, values));
        }
        let notes = format.notes().map(|notes| serde_json::json!({ "notes": notes }).to_string());
        fields.push(Field { metadata: notes, ..metadata::field(&fields, format.counts_rows()) });
        Ok(Self {
            description: format!("{name} {place}"),
            skips_missing: options
                .flag("ignoreMissingFiles", options.setting("spark.sql.files.ignoreMissingFiles", false))?,
            skips_corrupt: options.skips_corrupt_files()?,
            format,
            files,
            fields,
            data_fields,
            partitions,
        })
    }

    fn partition_values(&self, field: usize) -> Option<&ArrayRef> {
        self.partitions.iter().find(|(place, _)| *place == field).map(|(_, values)| values)
    }

    /// The files whose partition values meet the filters, and the filters that those values do not settle.
    fn prune(&self, request: &ScanRequest) -> (BooleanBuffer, Vec<Expr>) {
        let mut positions = Positions::new();
        let mut columns = Vec::new();
        for (field, column) in &request.columns {
            if let Some(values) = self.partition_values(*field) {
                positions.insert(column.id, columns.len());
                columns.push(values.clone());
            }
        }
        let mut kept = BooleanBuffer::collect_bool(self.files.len(), |file| self.files[file].size > 0);
        let mut filters = request.filters.clone();
        let partition = Partition::default();
        let rows = Rows::new(&positions, &columns, self.files.len(), &partition);
        filters.retain(|filter| {
            let mut is_settled = !filter.is_volatile() && !rows.is_empty();
            filter.for_each_column(&mut |id| is_settled &= positions.contains_key(&id));
            // A filter that fails here may never be reached by a row, so it is left to the rows.
            let mask = is_settled.then(|| filter.evaluate_mask(&rows).ok()).flatten();
            mask.map(|mask| kept = &kept & &mask).is_none()
        });
        (kept, filters)
    }

    fn morsel(
        &self,
        file: usize,
        piece: Piece,
        request: &ScanRequest,
        projection: &Projection,
        sieve: &Arc<Sieve>,
    ) -> Result<Morsel> {
        let counts_rows = self.format.counts_rows();
        let mut from_file = 0..projection.wanted.len();
        let origin = |(field, _): &(usize, _)| match self.partition_values(*field) {
            Some(values) => Ok(Origin::Constant(values.slice(file, 1))),
            None if *field < self.data_fields.len() => Ok(Origin::File(from_file.next().unwrap_or_default())),
            None => {
                let value = metadata::of_piece(&self.files[file], &piece.bytes, counts_rows)?;
                Ok(if counts_rows { Origin::CountedMetadata(value) } else { Origin::Constant(value) })
            }
        };
        let origins = request.columns.iter().map(origin).collect::<Result<_>>()?;
        let (sieve, skips_missing, skips_corrupt) = (sieve.clone(), self.skips_missing, self.skips_corrupt);
        let open = move || -> Result<Batches> {
            let is_skipped = move |error: &Error| match error.class() {
                "FAILED_READ_FILE.FILE_NOT_EXIST" => skips_missing,
                class => skips_corrupt && class.starts_with("FAILED_READ_FILE"),
            };
            let file = match (piece.open)() {
                Err(error) if is_skipped(&error) => return Ok(Box::new(std::iter::empty())),
                opened => opened?,
            };
            let batches = sieve.batches(Box::new(WithConstants { file, origins, first_row: piece.first_row, rows: 0 }));
            Ok(Box::new(batches.take_while(move |batch| !batch.as_ref().is_err_and(is_skipped))))
        };
        Ok(Morsel { bytes: piece.bytes.end - piece.bytes.start, open: Box::new(open) })
    }
}

/// Nothing vouches for what a file holds, so any of its values may be null.
pub fn as_stored(field: &mut Field) {
    field.data_type = field.data_type.without_lengths().as_nullable();
    field.nullable = true;
}

impl Source for FileSource {
    fn fields(&self) -> &[Field] {
        &self.fields
    }

    fn hidden_count(&self) -> usize {
        1
    }

    fn partition_columns(&self) -> Vec<String> {
        self.partitions.iter().map(|(place, _)| self.fields[*place].name.clone()).collect()
    }

    fn statistics(&self) -> Result<Statistics> {
        // A file that cannot be read is reported by the scan, and only if it is needed.
        let mut statistics = self.format.statistics(&self.files, &self.data_fields).unwrap_or_default();
        statistics.columns.truncate(self.partitions.iter().map(|(place, _)| *place).min().unwrap_or(usize::MAX));
        Ok(statistics)
    }

    fn scan(&self, request: &ScanRequest) -> Result<Vec<Morsel>> {
        let (kept, filters) = self.prune(request);
        let sieve = Arc::new(Sieve::new(request, &filters));
        let is_stored = |field: usize| field < self.data_fields.len() && self.partition_values(field).is_none();
        let wanted = request
            .columns
            .iter()
            .filter(|(field, _)| is_stored(*field))
            .map(|(field, column)| (*field, column.id))
            .collect();
        let projection =
            Arc::new(Projection { fields: self.data_fields.clone(), wanted, filters, threads: request.threads });
        let kept: Vec<_> = kept
            .set_indices()
            .filter(|file| !self.skips_missing || !self.files[*file].is_local() || self.files[*file].path.exists())
            .collect();
        let files: Vec<_> = kept.iter().map(|file| self.files[*file].clone()).collect();
        let mut morsels = Vec::new();
        for (file, pieces) in kept.into_iter().zip(self.format.pieces(&files, &projection)?) {
            for piece in pieces {
                morsels.push(self.morsel(file, piece, request, &projection, &sieve)?);
            }
        }
        Ok(morsels)
    }

    fn files(&self) -> Vec<String> {
        self.files.iter().map(|file| file.url("file://")).collect()
    }
}

impl fmt::Display for FileSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

/// A file's own columns among those that are the same for all of its rows.
struct WithConstants {
    file: Box<dyn Cursor>,
    origins: Vec<Origin>,
    first_row: u64,
    rows: usize,
}

impl Cursor for WithConstants {
    fn advance(&mut self) -> Result<Option<usize>> {
        self.first_row += self.rows as u64;
        let rows = self.file.advance()?;
        self.rows = rows.unwrap_or(0);
        Ok(rows)
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        match &self.origins[column] {
            Origin::File(place) => self.file.read(*place, picked),
            Origin::Constant(value) => Ok(Decoded::repeated(value, picked.map_or(self.rows, UInt32Array::len))),
            Origin::CountedMetadata(value) => {
                let indexes = Int64Array::from_iter_values((self.first_row as i64..).take(self.rows));
                Decoded::picked(&metadata::with_row_indexes(value, indexes)?, picked)
            }
        }
    }
}
