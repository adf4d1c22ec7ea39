//! One Parquet file whose row groups are encoded on several threads.

use std::io;

use arrow::array::RecordBatch;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::file::writer::SerializedFileWriter;
use tokio::runtime::Handle;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::files::Output;
use crate::write::{OpenFile, Pipeline, weight};

/// A row group's rows may all be waiting for their thread, so it ends once they take this much memory.
const MAX_WEIGHT: usize = 24 << 20;

pub struct RowGroups {
    file: SerializedFileWriter<Box<dyn Output>>,
    factory: ArrowRowGroupWriterFactory,
    encoders: Pipeline<Vec<ArrowColumnChunk>>,
    started: usize,
    open: Option<OpenGroup>,
}

struct OpenGroup {
    /// Dropping this ends the row group.
    batches: UnboundedSender<RecordBatch>,
    rows: usize,
    weight: usize,
}

impl RowGroups {
    pub fn new(writer: ArrowWriter<Box<dyn Output>>, threads: Handle) -> io::Result<Self> {
        let (file, factory) = writer.into_serialized_writer()?;
        Ok(Self { file, factory, encoders: Pipeline::new(threads), started: 0, open: None })
    }

    fn start_group(&mut self) -> io::Result<OpenGroup> {
        while let Some(chunks) = self.encoders.next_due()? {
            self.append(chunks)?;
        }
        let (batches, receiver) = unbounded_channel();
        self.encoders.start(encode(self.factory.create_column_writers(self.started)?, receiver));
        self.started += 1;
        Ok(OpenGroup { batches, rows: 0, weight: 0 })
    }

    fn append(&mut self, chunks: Vec<ArrowColumnChunk>) -> io::Result<()> {
        let mut group = self.file.next_row_group()?;
        chunks.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
        group.close()?;
        Ok(())
    }
}

async fn encode(
    mut writers: Vec<ArrowColumnWriter>,
    mut batches: UnboundedReceiver<RecordBatch>,
) -> io::Result<Vec<ArrowColumnChunk>> {
    while let Some(batch) = batches.recv().await {
        let mut next = 0;
        for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            for leaf in compute_leaves(field, column)? {
                writers[next].write(&leaf)?;
                next += 1;
            }
        }
        drop(batch);
        tokio::task::yield_now().await;
    }
    Ok(writers.into_iter().map(ArrowColumnWriter::close).collect::<Result<_, _>>()?)
}

impl OpenFile for RowGroups {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let mut group = match self.open.take() {
            Some(group) => group,
            None => self.start_group()?,
        };
        group.rows += batch.num_rows();
        group.weight += batch.columns().iter().map(|column| weight(column)).sum::<usize>();
        // An encoder that has gone has failed, and says why when its turn comes.
        let is_alive = group.batches.send(batch.clone()).is_ok();
        let properties = self.file.properties();
        let has_room = group.weight < MAX_WEIGHT.min(properties.max_row_group_bytes().unwrap_or(usize::MAX))
            && group.rows < properties.max_row_group_row_count().unwrap_or(usize::MAX);
        self.open = (is_alive && has_room).then_some(group);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.open = None;
        while let Some(chunks) = self.encoders.oldest()? {
            self.append(chunks)?;
        }
        self.file.into_inner()?.finish()
    }
}
