//! Projections and filters that call JavaScript.
//!
//! A trip to JavaScript's thread costs as much as a cheap function does for a whole batch. So while answers come
//! quickly, more and more batches travel together. A slow function keeps getting one, and its first rows come early.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use arrow::array::RecordBatch;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_plan::{Error, Result};
use futures::{StreamExt, TryStreamExt, stream};

use crate::flow::{Flow, Shape, Stream, slices, with_rows};
use crate::memory::size_of_all;

const MOST_ROWS: usize = 8 * BATCH_ROWS;
const MOST_BYTES: usize = 16 << 20;
const QUICK: Duration = Duration::from_millis(20);

impl Flow {
    /// As `map`. If the change is `external`, it may be given several batches as one.
    pub(super) fn compute<F>(self, shape: Shape, external: bool, mut make: impl FnMut(usize) -> F) -> Self
    where
        F: FnMut(RecordBatch) -> Result<RecordBatch> + Send + 'static,
    {
        if !external {
            return self.map(shape, make);
        }
        let (input, wanted) = (self.shape.clone(), Arc::new(AtomicUsize::new(1)));
        self.wrap(shape, |number, stream| {
            let (mut change, adjusted) = (make(number), wanted.clone());
            let timed = move |batch: Result<RecordBatch>| {
                let (batch, start) = (batch?, Instant::now());
                let rows = batch.num_rows();
                let changed = change(batch)?;
                let next = if start.elapsed() < QUICK { rows * 2 } else { rows / 2 };
                adjusted.store(next.min(MOST_ROWS), Ordering::Relaxed);
                Ok::<_, Error>(stream::iter(slices(changed)))
            };
            gathered(stream, input.clone(), wanted.clone()).map(timed).try_flatten().boxed()
        })
    }
}

/// The same rows, in batches of at least the `wanted` size where there are enough.
fn gathered(input: Stream, shape: Shape, wanted: Arc<AtomicUsize>) -> Stream {
    let state = (with_rows(input).fuse().boxed(), shape, wanted);
    stream::try_unfold(state, |(mut input, shape, wanted)| async move {
        let (mut batches, mut rows, mut bytes) = (Vec::new(), 0, 0);
        while let Some(batch) = input.try_next().await? {
            rows += batch.num_rows();
            bytes += size_of_all(batch.columns());
            batches.push(batch);
            if rows >= wanted.load(Ordering::Relaxed) || bytes >= MOST_BYTES {
                break;
            }
        }
        let batch = match batches.len() {
            0 => return Ok(None),
            1 => batches.swap_remove(0),
            _ => shape.concat(&batches)?,
        };
        Ok(Some((batch, (input, shape, wanted))))
    })
    .boxed()
}
