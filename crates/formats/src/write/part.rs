//! One part of a write: its rows sorted into partition folders, and into files of a bounded length.

use std::io;
use std::sync::Arc;

use arrow::array::{Array, AsArray, RecordBatch, UInt32Array};
use arrow::compute::take_record_batch;
use flintframe_expr::layout;
use flintframe_plan::Result;
use indexmap::IndexMap;

use super::OpenFile;
use super::file_sink::Job;
use crate::Part;
use crate::files::partition::write_folder_name;

/// The rows of further folders wait in memory, and then are written a file at a time.
const MAX_OPEN_FILES: usize = 16;
const MAX_WAITING_BYTES: usize = 64 << 20;

pub(super) struct FilePart {
    job: Arc<Job>,
    number: usize,
    /// By their paths below the target. The first few keep a file open.
    folders: IndexMap<String, Folder, foldhash::fast::RandomState>,
    waiting_bytes: usize,
}

#[derive(Default)]
struct Folder {
    /// With the rows that it has.
    open: Option<(Box<dyn OpenFile>, usize)>,
    file_count: usize,
    waiting: Vec<RecordBatch>,
}

impl FilePart {
    pub fn new(job: Arc<Job>, number: usize) -> Self {
        Self { job, number, folders: IndexMap::default(), waiting_bytes: 0 }
    }

    /// The rows of each folder that the batch touches.
    fn group(&mut self, batch: &RecordBatch) -> Result<IndexMap<usize, Vec<u32>, foldhash::fast::RandomState>> {
        let texts = self
            .job
            .partitions
            .iter()
            .map(|column| column.to_text.convert(batch.column(column.place)))
            .collect::<Result<Vec<_>>>()?;
        let texts: Vec<_> = texts.iter().map(AsArray::as_string_view).collect();
        let values = |row| texts.iter().map(move |texts| texts.is_valid(row).then(|| texts.value(row)));
        let mut groups = IndexMap::<_, Vec<_>, _>::default();
        let (mut path, mut folder) = (String::new(), 0);
        for row in 0..batch.num_rows() {
            if row == 0 || !values(row).eq(values(row - 1)) {
                path.clear();
                for (column, value) in self.job.partitions.iter().zip(values(row)) {
                    write_folder_name(&mut path, &column.name, value);
                    path.push('/');
                }
                folder = self
                    .folders
                    .get_index_of(&path)
                    .unwrap_or_else(|| self.folders.insert_full(path.clone(), Folder::default()).0);
            }
            groups.entry(folder).or_default().push(row as u32);
        }
        Ok(groups)
    }

    /// Writes what waits for a folder.
    fn flush(&mut self, place: usize, closes: bool) -> io::Result<()> {
        let Some((path, folder)) = self.folders.get_index_mut(place) else { return Ok(()) };
        for batch in std::mem::take(&mut folder.waiting) {
            let mut done = 0;
            while done < batch.num_rows() {
                let (file, rows) = match &mut folder.open {
                    Some(open) => open,
                    closed => {
                        folder.file_count += 1;
                        closed.insert((self.job.create(path, self.number, folder.file_count - 1)?, 0))
                    }
                };
                let count = (batch.num_rows() - done).min(self.job.max_rows - *rows);
                file.write(&batch.slice(done, count))?;
                (done, *rows) = (done + count, *rows + count);
                folder
                    .open
                    .take_if(|(_, rows)| *rows == self.job.max_rows)
                    .map_or(Ok(()), |(file, _)| file.finish())?;
            }
        }
        folder.open.take_if(|_| closes).map_or(Ok(()), |(file, _)| file.finish())
    }

    fn close_from(&mut self, first: usize) -> Result<()> {
        self.waiting_bytes = 0;
        (first..self.folders.len()).try_for_each(|place| self.flush(place, true)).map_err(|error| self.job.fault(error))
    }
}

impl Part for FilePart {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let stored = layout::batch(
            &self.job.schema,
            self.job.stored.iter().map(|place| batch.column(*place).clone()).collect(),
            batch.num_rows(),
        )?;
        if self.job.partitions.is_empty() {
            self.folders.entry(String::new()).or_default().waiting.push(stored);
            return self.flush(0, false).map_err(|error| self.job.fault(error));
        }
        let mut has_waiting = false;
        for (place, rows) in self.group(batch)? {
            let rows = if rows.len() == stored.num_rows() {
                stored.clone()
            } else {
                take_record_batch(&stored, &UInt32Array::from(rows))?
            };
            self.folders[place].waiting.push(rows);
            if place < MAX_OPEN_FILES {
                self.flush(place, false).map_err(|error| self.job.fault(error))?;
            } else {
                has_waiting = true;
                self.waiting_bytes += size_of::<arrow::array::ArrayData>() * stored.num_columns();
            }
        }
        // The pieces of a batch share its strings, so it is counted once, as a whole.
        self.waiting_bytes += if has_waiting { stored.get_array_memory_size() } else { 0 };
        if self.waiting_bytes > MAX_WAITING_BYTES { self.close_from(MAX_OPEN_FILES) } else { Ok(()) }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.close_from(0)
    }
}
