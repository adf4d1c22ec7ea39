//! A Parquet file that is being written, a row group at a time. Those of a single file are encoded on several threads.

use std::io;

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::writer::SerializedFileWriter;
use tokio::runtime::Handle;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::encode::FlatEncoder;
use crate::files::Output;
use crate::write::{Pipeline, weight};

/// All of a row group's rows may be waiting for another thread, so it ends once they take this much memory.
const MAX_WAITING_BYTES: usize = 24 << 20;

pub struct RowGroups {
    file: SerializedFileWriter<Box<dyn Output>>,
    schema: SchemaRef,
    factory: ArrowRowGroupWriterFactory,
    elsewhere: Option<Pipeline<Encoded>>,
    started: usize,
    /// With the rows that it has.
    open: Option<(OpenGroup, usize)>,
}

enum OpenGroup {
    Here(Group),
    /// Dropping the sender ends the row group.
    Elsewhere {
        batches: UnboundedSender<RecordBatch>,
        sent_bytes: usize,
    },
}

impl RowGroups {
    pub fn new(writer: ArrowWriter<Box<dyn Output>>, schema: SchemaRef, threads: Option<Handle>) -> io::Result<Self> {
        let (file, factory) = writer.into_serialized_writer()?;
        Ok(Self { file, schema, factory, elsewhere: threads.map(Pipeline::new), started: 0, open: None })
    }

    /// Takes a batch in the stored types.
    pub fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let max_rows = self.file.properties().max_row_group_row_count().unwrap_or(usize::MAX);
        let max_bytes = self.file.properties().max_row_group_bytes().unwrap_or(usize::MAX);
        let mut done = 0;
        while done < batch.num_rows() {
            let (mut group, rows) = match self.open.take() {
                Some(open) => open,
                None => (self.start()?, 0),
            };
            let count = (batch.num_rows() - done).min(max_rows - rows);
            let batch = batch.slice(done, count);
            let has_room = match &mut group {
                OpenGroup::Here(group) => group.write(&batch).map(|()| group.bytes() < max_bytes)?,
                OpenGroup::Elsewhere { batches, sent_bytes } => {
                    *sent_bytes += batch.columns().iter().map(|column| weight(column)).sum::<usize>();
                    // An encoder that has gone has failed, and says why when its turn comes.
                    batches.send(batch).is_ok() && *sent_bytes < max_bytes.min(MAX_WAITING_BYTES)
                }
            };
            self.open = Some((group, rows + count));
            if !has_room || rows + count == max_rows {
                self.end()?;
            }
            done += count;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end()?;
        self.append_encoded(Pipeline::oldest)?;
        self.file.into_inner()?.finish()
    }

    fn start(&mut self) -> io::Result<OpenGroup> {
        self.append_encoded(Pipeline::next_due)?;
        let (leaves, properties) = (self.file.schema_descr(), self.file.properties());
        let encoder = |(leaf, general): (usize, ArrowColumnWriter)| {
            let stored = self.schema.field(leaves.get_column_root_idx(leaf)).data_type();
            let flat =
                (!stored.is_nested()).then(|| FlatEncoder::new(leaves.column(leaf), stored, properties)).flatten();
            flat.map_or_else(|| Encoder::General(Box::new(general)), |flat| Encoder::Flat(Box::new(flat)))
        };
        let group =
            Group(self.factory.create_column_writers(self.started)?.into_iter().enumerate().map(encoder).collect());
        self.started += 1;
        let Some(elsewhere) = &mut self.elsewhere else { return Ok(OpenGroup::Here(group)) };
        let (batches, receiver) = unbounded_channel();
        elsewhere.start(group.receive(receiver));
        Ok(OpenGroup::Elsewhere { batches, sent_bytes: 0 })
    }

    fn end(&mut self) -> io::Result<()> {
        match self.open.take() {
            Some((OpenGroup::Here(group), _)) => self.append(group.close()?),
            _ => Ok(()),
        }
    }

    fn append_encoded(&mut self, next: fn(&mut Pipeline<Encoded>) -> io::Result<Option<Encoded>>) -> io::Result<()> {
        while let Some(chunks) = self.elsewhere.as_mut().map_or(Ok(None), next)? {
            self.append(chunks)?;
        }
        Ok(())
    }

    fn append(&mut self, chunks: Encoded) -> io::Result<()> {
        let mut group = self.file.next_row_group()?;
        for chunk in chunks {
            match chunk {
                Chunk::Flat(bytes, close) => group.append_column(&bytes, close)?,
                Chunk::General(chunk) => chunk.append_to_row_group(&mut group)?,
            }
        }
        group.close()?;
        Ok(())
    }
}

/// An encoder for each leaf of the schema.
struct Group(Vec<Encoder>);

enum Encoder {
    Flat(Box<FlatEncoder>),
    General(Box<ArrowColumnWriter>),
}

/// A row group that is ready to go into the file.
type Encoded = Vec<Chunk>;

enum Chunk {
    Flat(Bytes, ColumnCloseResult),
    General(ArrowColumnChunk),
}

impl Group {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let mut next = 0;
        for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            if let Encoder::Flat(encoder) = &mut self.0[next] {
                encoder.write(column)?;
                next += 1;
                continue;
            }
            for leaf in compute_leaves(field, column)? {
                if let Encoder::General(encoder) = &mut self.0[next] {
                    encoder.write(&leaf)?;
                }
                next += 1;
            }
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        let bytes = |encoder: &Encoder| match encoder {
            Encoder::Flat(encoder) => encoder.bytes(),
            Encoder::General(encoder) => encoder.get_estimated_total_bytes(),
        };
        self.0.iter().map(bytes).sum()
    }

    fn close(self) -> Result<Encoded> {
        let close = |encoder| match encoder {
            Encoder::Flat(encoder) => encoder.close().map(|(bytes, close)| Chunk::Flat(bytes, close)),
            Encoder::General(encoder) => encoder.close().map(Chunk::General),
        };
        self.0.into_iter().map(close).collect()
    }

    async fn receive(mut self, mut batches: UnboundedReceiver<RecordBatch>) -> io::Result<Encoded> {
        while let Some(batch) = batches.recv().await {
            self.write(&batch)?;
            drop(batch);
            tokio::task::yield_now().await;
        }
        Ok(self.close()?)
    }
}
