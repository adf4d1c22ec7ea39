//! A started plan, and what its consumer asks of it.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use arrow::array::{ArrayRef, BooleanArray, RecordBatch, UInt32Array, new_empty_array};
use arrow::buffer::BooleanBuffer;
use arrow::compute::{FilterBuilder, concat, take};
use arrow::datatypes::{Field, Schema, SchemaRef};
use flintframe_expr::layout::{self, BATCH_ROWS, arrow_type};
use flintframe_expr::{Column, Positions};
use flintframe_formats::Batches;
use flintframe_logical::ColumnSet;
use flintframe_plan::{Result, recurse};
use futures::stream::{self, BoxStream};
use futures::{FutureExt, StreamExt};

use crate::operator::KeyFilter;

pub type Stream = BoxStream<'static, Result<RecordBatch>>;

/// Some rows, as their arrays and their number.
pub type Piece = (Vec<ArrayRef>, usize);

/// The rows of a plan are those of these streams, one after the other. There is at least one.
pub struct Flow {
    pub shape: Shape,
    pub streams: Vec<Stream>,
}

/// The columns of a flow's batches.
#[derive(Clone)]
pub struct Shape {
    pub columns: Arc<[Column]>,
    pub schema: SchemaRef,
}

/// What the consumer of a flow can notice. Whatever it does not ask for, the producer is free in.
#[derive(Clone, Default)]
pub struct Needs {
    pub order: bool,
    /// Each stream must be one of Spark's partitions.
    pub partitions: bool,
    /// Strings may stay in their plain layouts, since they go straight to the user.
    pub plain: bool,
    /// The only columns that the consumer uses. Others may be left out.
    pub columns: Option<ColumnSet>,
    /// Rows that fail one of these will find no match in a join further up. They may be left out.
    pub filters: Vec<KeyFilter>,
}

impl Needs {
    pub fn order() -> Self {
        Self { order: true, ..Self::default() }
    }

    pub fn partitions() -> Self {
        Self { order: true, partitions: true, ..Self::default() }
    }

    /// What an operator that works row by row needs of its input.
    pub fn for_input(&self, volatile: bool) -> Self {
        if volatile {
            return Self::partitions();
        }
        Self { order: self.order, partitions: self.partitions, filters: self.filters.clone(), ..Self::default() }
    }

    pub fn uses(&self, column: &Column) -> bool {
        self.columns.as_ref().is_none_or(|columns| columns.contains(&column.id))
    }
}

impl Shape {
    pub fn new(columns: &[Column]) -> Self {
        let fields: Vec<_> = columns.iter().map(|column| Field::new("", arrow_type(&column.data_type), true)).collect();
        Self { columns: columns.into(), schema: Arc::new(Schema::new(fields)) }
    }

    pub fn positions(&self) -> Positions {
        self.columns.iter().enumerate().map(|(position, column)| (column.id, position)).collect()
    }

    pub fn batch(&self, arrays: Vec<ArrayRef>, rows: usize) -> Result<RecordBatch> {
        layout::batch(&self.schema, arrays, rows)
    }

    /// The batch of a piece whose arrays begin with these columns.
    pub fn leading(&self, (mut arrays, rows): Piece) -> Result<RecordBatch> {
        arrays.truncate(self.columns.len());
        self.batch(arrays, rows)
    }

    /// All the rows in one batch.
    pub fn concat(&self, batches: &[RecordBatch]) -> Result<RecordBatch> {
        let column = |(position, field): (usize, &Arc<Field>)| match batches {
            [] => Ok(new_empty_array(field.data_type())),
            _ => Ok(concat(&batches.iter().map(|batch| batch.column(position).as_ref()).collect::<Vec<_>>())?),
        };
        self.batch(self.schema.fields().iter().enumerate().map(column).collect::<Result<_>>()?, row_count(batches))
    }
}

impl Flow {
    pub fn new(shape: Shape, streams: impl IntoIterator<Item = Stream>) -> Self {
        let mut streams: Vec<_> = streams.into_iter().collect();
        if streams.is_empty() {
            streams.push(stream::empty().boxed());
        }
        Self { shape, streams }
    }

    /// Wraps each stream, which is given with its number.
    pub fn wrap(self, shape: Shape, mut wrap: impl FnMut(usize, Stream) -> Stream) -> Self {
        Self::new(
            shape,
            self.streams.into_iter().enumerate().map(|(number, stream)| wrap(number, Deep::new(stream).boxed())),
        )
    }

    /// Changes each batch that has rows, by a function that is made for each stream from its number.
    pub fn map<F>(self, shape: Shape, mut make: impl FnMut(usize) -> F) -> Self
    where
        F: FnMut(RecordBatch) -> Result<RecordBatch> + Send + 'static,
    {
        self.wrap(shape, |number, stream| {
            let mut change = make(number);
            with_rows(stream).map(move |batch| change(batch?)).boxed()
        })
    }

    /// The same rows in the same order, in at most this many streams.
    pub fn regroup(self, most: usize) -> Self {
        Self { streams: runs(self.streams, most).into_iter().map(chain).collect(), shape: self.shape }
    }
}

pub fn with_rows(stream: Stream) -> impl futures::Stream<Item = Result<RecordBatch>> + Send + Unpin {
    stream.filter(|batch| std::future::ready(!matches!(batch, Ok(batch) if batch.num_rows() == 0)))
}

pub fn chain(streams: Vec<Stream>) -> Stream {
    stream::iter(streams).flatten().boxed()
}

/// Cuts a list into at most this many runs of nearly equal length.
pub fn runs<T>(items: Vec<T>, most: usize) -> Vec<Vec<T>> {
    let (total, count) = (items.len(), most.min(items.len()));
    let mut items = items.into_iter();
    (0..count).map(|run| items.by_ref().take((run + 1) * total / count - run * total / count).collect()).collect()
}

/// A large batch as batches of the usual size, which share its buffers.
pub fn slices(batch: RecordBatch) -> impl Iterator<Item = Result<RecordBatch>> + Send {
    let rows = batch.num_rows();
    (0..rows).step_by(BATCH_ROWS).map(move |start| Ok(batch.slice(start, BATCH_ROWS.min(rows - start))))
}

/// The rows of one or more pieces with the same columns, in one.
pub fn concat_pieces(pieces: &[Piece]) -> Result<Piece> {
    let column = |place: usize| concat(&pieces.iter().map(|(arrays, _)| arrays[place].as_ref()).collect::<Vec<_>>());
    let arrays = (0..pieces.first().map_or(0, |(arrays, _)| arrays.len())).map(column).collect::<Result<_, _>>()?;
    Ok((arrays, pieces.iter().map(|(_, rows)| rows).sum()))
}

/// The batches of each item in turn, made when their turn comes.
pub fn batches_of<T>(
    items: impl Iterator<Item = Result<T>> + Send + 'static,
    mut open: impl FnMut(T) -> Result<Batches> + Send + 'static,
) -> Batches {
    Box::new(
        items.flat_map(move |item| {
            item.and_then(&mut open).unwrap_or_else(|error| Box::new(std::iter::once(Err(error))))
        }),
    )
}

pub fn row_count(batches: &[RecordBatch]) -> usize {
    batches.iter().map(RecordBatch::num_rows).sum()
}

pub fn take_all<'a>(arrays: impl IntoIterator<Item = &'a ArrayRef>, places: &UInt32Array) -> Result<Vec<ArrayRef>> {
    arrays.into_iter().map(|array| Ok(take(array, places, None)?)).collect()
}

/// The arrays' entries where the mask is set, and their number.
pub fn filter_all<'a>(
    arrays: impl IntoIterator<Item = &'a ArrayRef>,
    mask: BooleanBuffer,
) -> Result<(Vec<ArrayRef>, usize)> {
    let predicate = FilterBuilder::new(&BooleanArray::new(mask, None)).optimize().build();
    Ok((arrays.into_iter().map(|array| predicate.filter(array)).collect::<Result<_, _>>()?, predicate.count()))
}

/// A stream or a future that may hold thousands of others inside each other, and is polled and dropped without overflowing the stack.
pub struct Deep<T>(Option<T>);

impl<T> Deep<T> {
    pub fn new(inner: T) -> Self {
        Self(Some(inner))
    }
}

impl<T: futures::Stream + Unpin> futures::Stream for Deep<T> {
    type Item = T::Item;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T::Item>> {
        recurse(|| self.0.as_mut().map_or(Poll::Ready(None), |inner| inner.poll_next_unpin(context)))
    }
}

impl<T: Future + Unpin> Future for Deep<T> {
    type Output = T::Output;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<T::Output> {
        recurse(|| self.0.as_mut().map_or(Poll::Pending, |inner| inner.poll_unpin(context)))
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        recurse(|| self.0 = None);
    }
}
