//! A Parquet file's footer: its columns as Spark sees them, and its row groups.

use std::collections::HashMap;
use std::io::BufReader;
use std::sync::Arc;

use arrow::datatypes::{DataType as Arrow, FieldRef, Schema, TimeUnit};
use bytes::Bytes;
use flintframe_expr::datetime::Zone;
use flintframe_plan::{DataType, Field, Result};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::arrow::parquet_to_arrow_schema;
use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::{ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::reader::{ChunkReader, Length};
use parquet::schema::types::{ColumnDescPtr, Type};

use super::rebase::{Mode, Rebase};
use super::{LEGACY_CALENDAR_KEY, LEGACY_INT96_KEY, SPARK_SCHEMA_KEY, SPARK_VERSION_KEY, ZONE_KEY, corrupt};
use crate::files::{DataFile, FileReader};
use crate::names::name_key;
use crate::{import, type_json};

/// Most footers are shorter, and so take one request.
const TAIL_BYTES: u64 = 256 << 10;

/// The session's settings that decide how stored types are read.
#[derive(Clone, Copy)]
pub struct Conventions {
    pub case_sensitive: bool,
    pub binary_as_string: bool,
    pub infers_ntz: bool,
    /// For files that do not say which calendar they use.
    pub calendar: Mode,
    pub int96_calendar: Mode,
    pub zone: Zone,
}

pub struct Footer {
    pub file: Arc<DataFile>,
    pub metadata: ArrowReaderMetadata,
    /// For each top-level column, the number of its first leaf.
    pub first_leaves: Vec<usize>,
    /// `None` for a name that fits several columns.
    places: HashMap<String, Option<usize>>,
    conventions: Conventions,
}

impl Footer {
    pub fn read(file: &Arc<DataFile>, conventions: Conventions) -> Result<Self> {
        let reader = file.open()?;
        // Fetching the end first tells a file that cannot be reached from one that is damaged.
        let tail = file.size.saturating_sub(TAIL_BYTES)..file.size;
        reader
            .prefetch(tail.clone())
            .and_then(|()| reader.slice(tail.start, usize::from(!tail.is_empty())))
            .map_err(|error| file.read_fault(error))?;
        let metadata = load(&reader, conventions).map_err(|error| {
            let cause = format!("it is not a Parquet file, or is cut short ({error})");
            file.fault_of("FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER", cause)
        })?;
        let schema = metadata.parquet_schema();
        let mut first_leaves = vec![0; schema.root_schema().get_fields().len()];
        (0..schema.num_columns()).rev().for_each(|leaf| first_leaves[schema.get_column_root_idx(leaf)] = leaf);
        let mut places = HashMap::new();
        for (place, field) in metadata.schema().fields().iter().enumerate() {
            let key = name_key(field.name(), conventions.case_sensitive).into_owned();
            places.entry(key).and_modify(|found| *found = None).or_insert(Some(place));
        }
        Ok(Self { file: file.clone(), metadata, first_leaves, places, conventions })
    }

    pub fn row_groups(&self) -> &[RowGroupMetaData] {
        self.metadata.metadata().row_groups()
    }

    pub fn property(&self, key: &str) -> Option<&str> {
        let properties = self.metadata.metadata().file_metadata().key_value_metadata()?;
        Some(properties.iter().find(|property| property.key == key)?.value.as_deref().unwrap_or_default())
    }

    /// Spark left the old calendar with version 3.0, and for INT96 with 3.1.
    pub fn rebase(&self) -> Rebase {
        let mode = |first_version: &str, mark: &str, unknown: Mode| match self.property(SPARK_VERSION_KEY) {
            Some(version) if version < first_version || self.property(mark).is_some() => Mode::Legacy,
            Some(_) => Mode::Corrected,
            None => unknown,
        };
        let dates = mode("3.0", LEGACY_CALENDAR_KEY, self.conventions.calendar);
        let int96 = mode("3.1", LEGACY_INT96_KEY, self.conventions.int96_calendar);
        let has_int96 =
            || self.metadata.parquet_schema().columns().iter().any(|leaf| leaf.physical_type() == Physical::INT96);
        let zone = self.property(ZONE_KEY).and_then(Zone::find).unwrap_or(self.conventions.zone);
        Rebase { dates, instants: if int96 != dates && has_int96() { int96 } else { dates }, zone, is_writing: false }
    }

    /// The schema that Spark left in the file, or else the one that its stored types imply.
    pub fn fields(&self) -> Result<Vec<Field>> {
        if let Some(DataType::Struct { fields }) = self.property(SPARK_SCHEMA_KEY).and_then(type_json::parse) {
            return Ok(fields.to_vec());
        }
        let stored = self.metadata.parquet_schema().root_schema().get_fields();
        let field = |(arrow, stored): (&FieldRef, &Arc<Type>)| {
            let field =
                import::field(arrow).map_err(|error| self.file.fault_of("PARQUET_TYPE_ILLEGAL", error.message()))?;
            Ok(Field { data_type: self.refine(&field.data_type, Some(stored)), ..field })
        };
        self.metadata.schema().fields().iter().zip(stored).map(field).collect()
    }

    /// Applies what Arrow's view of a column leaves out.
    fn refine(&self, data_type: &DataType, stored: Option<&Type>) -> DataType {
        let is_variant =
            |stored: &Type| matches!(stored.get_basic_info().logical_type_ref(), Some(LogicalType::Variant { .. }));
        let child = |name: &str| {
            stored.filter(|group| group.is_group())?.get_fields().iter().find(|child| child.name() == name)
        };
        match data_type {
            DataType::Struct { .. } if stored.is_some_and(is_variant) => DataType::Variant,
            DataType::Struct { fields } => DataType::structure(fields.iter().map(|field| Field {
                data_type: self.refine(&field.data_type, child(&field.name).map(AsRef::as_ref)),
                ..field.clone()
            })),
            DataType::Array { element, .. } => DataType::array(self.refine(element, None), true),
            DataType::Map { key, value, .. } => DataType::map(self.refine(key, None), self.refine(value, None), true),
            DataType::TimestampNtz if !self.conventions.infers_ntz => DataType::Timestamp,
            other => other.clone(),
        }
    }

    /// The top-level column that holds a field; `None` when the file lacks it.
    pub fn locate(&self, field: &Field) -> Result<Option<usize>> {
        let Some(found) = self.places.get(name_key(&field.name, self.conventions.case_sensitive).as_ref()) else {
            return Ok(None);
        };
        let place = found.ok_or_else(|| {
            self.file.fault(format!(
                "several of its columns are named `{}`. Set spark.sql.caseSensitive to tell them apart",
                field.name
            ))
        })?;
        let stored = import::data_type(self.metadata.schema().field(place).data_type())?;
        if !super::schema::can_read(&stored, &field.data_type) {
            let cause = format!(
                "its column `{}` holds {stored}, which cannot be read as {}. Read it as {stored} and cast",
                field.name, field.data_type
            );
            return Err(self.file.fault_of("FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH", cause));
        }
        Ok(Some(place))
    }
}

fn load(file: &FileReader, conventions: Conventions) -> ParquetResult<ArrowReaderMetadata> {
    let metadata = ParquetMetaDataReader::new().parse_and_finish(file)?;
    let is_sound = |group: &RowGroupMetaData| {
        let mut offsets = group.columns().iter().flat_map(|chunk| {
            [chunk.data_page_offset(), chunk.dictionary_page_offset().unwrap_or(0), chunk.compressed_size()]
        });
        group.num_rows() >= 0 && offsets.all(|offset| (0..=file.size as i64).contains(&offset))
    };
    if !metadata.row_groups().iter().all(is_sound) {
        return Err(corrupt("its footer points outside it"));
    }
    let stored = metadata.file_metadata().schema_descr();
    let mut leaves = stored.columns().iter();
    let plain = parquet_to_arrow_schema(stored, None)?;
    let fields: Vec<_> = plain.fields().iter().map(|field| decoded_as(field, &mut leaves, conventions)).collect();
    ArrowReaderMetadata::try_new(
        Arc::new(metadata),
        ArrowReaderOptions::new().with_schema(Arc::new(Schema::new(fields))),
    )
}

/// Asks for views, and for INT96 in microseconds, since nanoseconds end in the year 2262.
fn decoded_as(
    field: &FieldRef,
    leaves: &mut std::slice::Iter<'_, ColumnDescPtr>,
    conventions: Conventions,
) -> FieldRef {
    let data_type = match field.data_type() {
        Arrow::Struct(fields) => {
            Arrow::Struct(fields.iter().map(|field| decoded_as(field, leaves, conventions)).collect())
        }
        Arrow::List(element) => Arrow::List(decoded_as(element, leaves, conventions)),
        Arrow::Map(entries, sorted) => Arrow::Map(decoded_as(entries, leaves, conventions), *sorted),
        plain => match (plain, leaves.next()) {
            (Arrow::Utf8, _) => Arrow::Utf8View,
            (Arrow::Binary, Some(leaf))
                if conventions.binary_as_string || leaf.converted_type() == ConvertedType::ENUM =>
            {
                Arrow::Utf8View
            }
            (Arrow::Binary, _) => Arrow::BinaryView,
            (_, Some(leaf)) if leaf.physical_type() == Physical::INT96 => {
                Arrow::Timestamp(TimeUnit::Microsecond, Some("UTC".into()))
            }
            _ => plain.clone(),
        },
    };
    Arc::new(field.as_ref().clone().with_data_type(data_type))
}

impl Length for FileReader {
    fn len(&self) -> u64 {
        self.size
    }
}

impl ChunkReader for FileReader {
    type T = BufReader<Self>;

    /// Only page headers are read this way, and most are a few dozen bytes.
    fn get_read(&self, start: u64) -> ParquetResult<Self::T> {
        Ok(BufReader::with_capacity(256, self.at(start).until(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> ParquetResult<Bytes> {
        Ok(self.slice(start, length)?.into())
    }
}
