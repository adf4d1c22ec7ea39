//! Arrow's own format, IPC: as a file with a footer, which Feather is too, or as a stream.

mod write;

use std::fmt;
use std::io::BufReader;
use std::ops::Range;
use std::sync::Arc;

use arrow::array::{RecordBatch, UInt32Array, new_null_array};
use arrow::datatypes::SchemaRef;
use arrow::error::ArrowError;
use arrow_ipc::reader::{FileReader, StreamReader};
use flintframe_expr::layout::{BATCH_ROWS, arrow_type};
use flintframe_plan::{DataType, Error, Field, Result};
pub use write::IpcWriter;

use crate::files::DataFile;
use crate::names::name_key;
use crate::options::OptionReader;
use crate::parquet::SPARK_SCHEMA_KEY;
use crate::parquet::schema::{can_read, merge_file};
use crate::scan::{Cursor, Decoded, FileFormat, Piece, Projection};
use crate::{Statistics, import, parallel, type_json};

const FILE_MAGIC: &[u8] = b"ARROW1";
const PIECE_BYTES: u64 = 16 << 20;

type Batches = Box<dyn Iterator<Item = Result<RecordBatch, ArrowError>> + Send>;

pub struct IpcFormat {
    case_sensitive: bool,
    merges_schemas: bool,
    skips_corrupt: bool,
}

struct IpcFile {
    file: DataFile,
    schema: SchemaRef,
    /// `None` for a stream, which can be read only from its start.
    batch_count: Option<usize>,
}

impl IpcFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        let case_sensitive = options.settings.case_sensitive;
        Ok(Self {
            case_sensitive,
            merges_schemas: options.flag("mergeSchema", false)?,
            skips_corrupt: options.skips_corrupt_files()?,
        })
    }

    /// `None` for a corrupt file that is to be skipped.
    fn open(&self, file: &DataFile) -> Result<Option<IpcFile>> {
        IpcFile::open(file).map(Some).or_else(|error| if self.skips_corrupt { Ok(None) } else { Err(error) })
    }

    fn split(&self, file: &DataFile, projection: &Projection) -> Result<Vec<Piece>> {
        let Some(ipc) = self.open(file)?.map(Arc::new) else { return Ok(Vec::new()) };
        let locate = |(field, _): &(usize, _)| {
            let field: &Field = &projection.fields[*field];
            Ok((ipc.locate(field, self.case_sensitive)?, field.data_type.clone()))
        };
        let located = projection.wanted.iter().map(locate).collect::<Result<Vec<_>>>()?;
        let batches = ipc.batch_count.unwrap_or(1) as u64;
        let count = batches.min(ipc.file.size.div_ceil(PIECE_BYTES));
        let piece = |number: u64| {
            let share = |total: u64| total * number / count..total * (number + 1) / count;
            let (ipc, located, batches) = (ipc.clone(), located.clone(), share(batches));
            let open = move || Ok(Box::new(IpcCursor::open(ipc, batches, located)?) as Box<dyn Cursor>);
            Piece { bytes: share(file.size), first_row: 0, open: Box::new(open) }
        };
        Ok((0..count).map(piece).collect())
    }
}

impl FileFormat for IpcFormat {
    fn infer(&self, files: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>> {
        let mut merged = None;
        for file in files.iter().filter(|file| file.size > 0) {
            if let Some(ipc) = self.open(file)? {
                merged = Some(merge_file(merged, ipc.fields()?, file, self.case_sensitive)?);
                if !self.merges_schemas {
                    break;
                }
            }
        }
        Ok(merged)
    }

    fn check(&self, _: &[Field]) -> Result<()> {
        Ok(())
    }

    fn statistics(&self, files: &[Arc<DataFile>], fields: &[Field]) -> Result<Statistics> {
        let row_bytes: usize =
            fields.iter().map(|field| arrow_type(&field.data_type).primitive_width().unwrap_or(20)).sum();
        Ok(Statistics {
            rows: files.iter().map(|file| file.size as f64).sum::<f64>() / row_bytes.max(1) as f64,
            columns: Vec::new(),
        })
    }

    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>> {
        let projection = &**projection;
        parallel::map(files, |file| self.split(file, projection))
    }
}

fn damaged(file: &DataFile, cause: impl fmt::Display) -> Error {
    file.fault(format!("it is not in Arrow's IPC format, or is cut short ({cause})"))
}

impl IpcFile {
    fn open(file: &DataFile) -> Result<Self> {
        let file = file.unpacked()?;
        let input = BufReader::new(file.open()?);
        let opened = if file.head(FILE_MAGIC.len())? == FILE_MAGIC {
            FileReader::try_new(input, None).map(|reader| (reader.schema(), Some(reader.num_batches())))
        } else {
            StreamReader::try_new(input, None).map(|reader| (reader.schema(), None))
        };
        let (schema, batch_count) = opened.map_err(|error| damaged(&file, error))?;
        Ok(Self { file, schema, batch_count })
    }

    /// Spark's schema says what Arrow's cannot, but other tools pass it on unchanged when they change the columns.
    fn fields(&self) -> Result<Vec<Field>> {
        let stored = self.schema.fields().iter().map(|field| {
            import::field(field).map_err(|error| self.file.fault_of("UNSUPPORTED_ARROWTYPE", error.message()))
        });
        let stored = stored.collect::<Result<Vec<_>>>()?;
        let Some(DataType::Struct { fields }) =
            self.schema.metadata().get(SPARK_SCHEMA_KEY).and_then(|text| type_json::parse(text))
        else {
            return Ok(stored);
        };
        let agrees = |noted: &&Field, field: &Field| {
            noted.name == field.name && arrow_type(&noted.data_type) == arrow_type(&field.data_type)
        };
        Ok(stored
            .iter()
            .enumerate()
            .map(|(place, field)| fields.get(place).filter(|noted| agrees(noted, field)).unwrap_or(field).clone())
            .collect())
    }

    fn locate(&self, field: &Field, case_sensitive: bool) -> Result<Option<usize>> {
        let key = name_key(&field.name, case_sensitive);
        let Some(place) = self.schema.fields().iter().position(|stored| name_key(stored.name(), case_sensitive) == key)
        else {
            return Ok(None);
        };
        let stored = import::field(self.schema.field(place))?.data_type;
        if arrow_type(&stored) != arrow_type(&field.data_type) && !can_read(&stored, &field.data_type) {
            return Err(self.file.fault(format!(
                "its column `{}` holds {stored}, which cannot be read as {}. Read it as {stored} and cast",
                field.name, field.data_type
            )));
        }
        Ok(Some(place))
    }
}

struct IpcCursor {
    ipc: Arc<IpcFile>,
    batches: Batches,
    /// Each wanted column's place in the batches, if they have it, and the type to read it as.
    located: Vec<(Option<usize>, DataType)>,
    /// A stored batch may be far longer than ours.
    stored: Option<RecordBatch>,
    rows: Range<usize>,
}

impl IpcCursor {
    fn open(ipc: Arc<IpcFile>, numbers: Range<u64>, mut located: Vec<(Option<usize>, DataType)>) -> Result<Self> {
        let mut projection: Vec<_> = located.iter().filter_map(|(place, _)| *place).collect();
        projection.sort_unstable();
        projection.dedup();
        located
            .iter_mut()
            .for_each(|(place, _)| *place = place.and_then(|place| projection.binary_search(&place).ok()));
        let input = BufReader::new(ipc.file.open()?);
        let batches = match ipc.batch_count {
            Some(_) => FileReader::try_new(input, Some(projection)).and_then(|mut reader| {
                reader.set_index(numbers.start as usize)?;
                Ok(Box::new(reader.take((numbers.end - numbers.start) as usize)) as Batches)
            }),
            None => StreamReader::try_new(input, Some(projection)).map(|reader| Box::new(reader) as Batches),
        };
        Ok(Self {
            batches: batches.map_err(|error| damaged(&ipc.file, error))?,
            ipc,
            located,
            stored: None,
            rows: 0..0,
        })
    }
}

impl Cursor for IpcCursor {
    fn advance(&mut self) -> Result<Option<usize>> {
        if self.stored.as_ref().is_none_or(|stored| stored.num_rows() == self.rows.end) {
            self.stored = self.batches.next().transpose().map_err(|error| damaged(&self.ipc.file, error))?;
            self.rows = 0..0;
        }
        let Some(stored) = &self.stored else { return Ok(None) };
        self.rows = self.rows.end..stored.num_rows().min(self.rows.end + BATCH_ROWS);
        Ok(Some(self.rows.len()))
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        let (place, wanted) = &self.located[column];
        let Some((stored, place)) = self.stored.as_ref().zip(*place) else {
            return Ok(Decoded::repeated(
                &new_null_array(&arrow_type(wanted), 1),
                picked.map_or(self.rows.len(), UInt32Array::len),
            ));
        };
        Decoded::picked(&import::array(&stored.column(place).slice(self.rows.start, self.rows.len()), wanted)?, picked)
    }
}
