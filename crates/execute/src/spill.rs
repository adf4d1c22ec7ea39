//! Rows that wait in memory or in a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;

use arrow::array::ArrayRef;
use arrow::compute::cast;
use arrow::datatypes::{DataType as Arrow, Field, Schema};
use arrow_ipc::reader::StreamReader;
use arrow_ipc::writer::StreamWriter;
use flintframe_expr::layout;
use flintframe_plan::{Error, Result};
use parking_lot::Mutex;

use crate::flow::{Piece, concat_pieces};
use crate::memory::size_of_all;
use crate::{Query, to_plain};

/// A file with no name, so that no one else can open it, and the system removes it even if the process is killed.
struct SpillFile {
    file: Mutex<File>,
    folder: Arc<Path>,
}

/// Writes to one file, which it makes when it is first needed.
pub struct Spiller {
    folder: Arc<Path>,
    file: Option<Arc<SpillFile>>,
}

/// A piece, wherever it is.
pub struct Parcel {
    pub bytes: usize,
    place: Place,
}

enum Place {
    Memory(Piece),
    Disk { file: Arc<SpillFile>, start: u64, length: usize, types: Vec<Arrow> },
}

fn failure(folder: &Path, cause: io::Error) -> Error {
    let folder = folder.display();
    Error::execution(
        "SPILL_FAILED",
        format!(
            "A temporary file in {folder} could not be used: {cause}. Point spark.local.dir at a writable folder with free space."
        ),
    )
}

impl Query {
    pub(crate) fn spiller(&self) -> Spiller {
        Spiller { folder: self.0.executor.spill_dir.clone(), file: None }
    }
}

impl Spiller {
    pub fn spill(&mut self, parcel: &mut Parcel) -> Result<()> {
        let Place::Memory(piece) = &parcel.place else { return Ok(()) };
        let bytes = encode(piece)?;
        let types = piece.0.iter().map(|array| array.data_type().clone()).collect();
        let (file, start) = self.append(&bytes).map_err(|cause| failure(&self.folder, cause))?;
        parcel.place = Place::Disk { file, start, length: bytes.len(), types };
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<(Arc<SpillFile>, u64)> {
        let shared = match &self.file {
            Some(file) => file,
            None => {
                std::fs::create_dir_all(&self.folder)?;
                let file = Mutex::new(tempfile::tempfile_in(&self.folder)?);
                self.file.insert(Arc::new(SpillFile { file, folder: self.folder.clone() }))
            }
        };
        let mut file = shared.file.lock();
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(bytes)?;
        Ok((shared.clone(), start))
    }
}

/// Strings are written plain, since views would bring along all of the buffers that they share with other rows.
fn encode((arrays, rows): &Piece) -> Result<Vec<u8>> {
    let fields: Vec<_> = arrays.iter().map(|array| Field::new("", array.data_type().clone(), true)).collect();
    let parts = to_plain(&layout::batch(&Arc::new(Schema::new(fields)), arrays.clone(), *rows)?)?;
    let mut writer = StreamWriter::try_new(Vec::new(), parts[0].schema_ref())?;
    parts.iter().try_for_each(|part| writer.write(part))?;
    Ok(writer.into_inner()?)
}

impl Parcel {
    pub fn new(piece: Piece) -> Self {
        Self { bytes: size_of_all(&piece.0), place: Place::Memory(piece) }
    }

    pub fn is_spilled(&self) -> bool {
        matches!(self.place, Place::Disk { .. })
    }

    pub fn read(&self) -> Result<Piece> {
        let (shared, start, length, types) = match &self.place {
            Place::Memory(piece) => return Ok(piece.clone()),
            Place::Disk { file, start, length, types } => (file, *start, *length, types),
        };
        let mut bytes = vec![0; length];
        let mut file = shared.file.lock();
        file.seek(SeekFrom::Start(start))
            .and_then(|_| file.read_exact(&mut bytes))
            .map_err(|cause| failure(&shared.folder, cause))?;
        drop(file);
        let mut pieces = Vec::new();
        for batch in StreamReader::try_new(&bytes[..], None)? {
            let batch = batch?;
            let restore = |(array, data_type): (&ArrayRef, &Arrow)| cast(array, data_type);
            pieces.push((batch.columns().iter().zip(types).map(restore).collect::<Result<_, _>>()?, batch.num_rows()));
        }
        concat_pieces(&pieces)
    }
}
