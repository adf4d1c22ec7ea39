//! Running streams on several threads. Every task ends when whatever waits for it is dropped.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::task::Poll;

use arrow::array::RecordBatch;
use flintframe_plan::{Error, Result};
use futures::{StreamExt, TryStreamExt, stream};
use parking_lot::Mutex;
use tokio::sync::mpsc;
use tokio::task::{JoinError, JoinHandle, JoinSet};

use crate::Query;
use crate::flow::{Stream, chain, runs, with_rows};
use crate::memory::{Held, size_of_all};
use crate::operator::Figures;

/// How many batches a stream may compute before its turn to be read comes.
const BATCHES_AHEAD: usize = 16;

pub enum Holding {
    All(Vec<RecordBatch>, Held),
    /// The same streams, from their beginnings.
    TooMuch(Vec<Stream>),
}

impl Query {
    /// A stream of the iterator's batches. Between two it lets other queries have the thread, and stops if told to.
    pub(crate) fn paced(&self, mut batches: impl Iterator<Item = Result<RecordBatch>> + Send + 'static) -> Stream {
        let cancellation = self.0.cancellation.clone();
        let mut pause: Option<futures::future::BoxFuture<'static, ()>> = None;
        let mut since_pause = 0u8;
        stream::poll_fn(move |context| {
            if let Some(waiting) = &mut pause {
                std::task::ready!(waiting.as_mut().poll(context));
                pause = None;
            }
            since_pause += 1;
            if since_pause == 4 {
                since_pause = 0;
                pause = Some(Box::pin(tokio::task::yield_now()));
            }
            Poll::Ready(cancellation.check().map_or_else(|stopped| Some(Err(stopped)), |()| batches.next()))
        })
        .boxed()
    }

    /// The streams' rows, shared out into one stream for each thread. With `in_order`, each gets a run
    /// of neighbours; otherwise each takes the next that is free, so that all finish together.
    pub(crate) fn share_out(&self, streams: Vec<Stream>, in_order: bool) -> Vec<Stream> {
        if in_order || streams.len() <= self.threads() {
            return runs(streams, self.threads()).into_iter().map(chain).collect();
        }
        let queue = Arc::new(Mutex::new(streams.into_iter()));
        let worker = |_| {
            let queue = queue.clone();
            stream::iter(std::iter::from_fn(move || queue.lock().next())).flatten().boxed()
        };
        (0..self.threads()).map(worker).collect()
    }

    /// Runs the jobs, as many at once as there are threads, and gives their results in order.
    pub(crate) async fn run_all<T, F>(&self, mut jobs: Vec<F>) -> Result<Vec<T>>
    where
        T: Send + 'static,
        F: Future<Output = Result<T>> + Send + 'static,
    {
        if jobs.len() == 1 {
            return Ok(vec![jobs.swap_remove(0).await?]);
        }
        let mut results: Vec<Option<T>> = jobs.iter().map(|_| None).collect();
        let mut waiting = jobs.into_iter().enumerate();
        let mut running = JoinSet::new();
        loop {
            for (number, job) in waiting.by_ref().take(self.threads() - running.len()) {
                let job = async move { job.await.map(|result| (number, result)) };
                running.spawn(Figures::charged(Figures::current(), Box::pin(job)));
            }
            match running.join_next().await.map(|ended| ended.map_err(crashed)?) {
                Some(Ok((number, result))) => results[number] = Some(result),
                Some(Err(error)) => {
                    // Whatever the others hold, such as half-written files, is gone before the error is told.
                    running.shutdown().await;
                    return Err(error);
                }
                None => return Ok(results.into_iter().flatten().collect()),
            }
        }
    }

    /// Reads every stream to its end, and counts the batches against the memory limit while the `Held` lives.
    pub(crate) async fn hold(&self, streams: Vec<Stream>) -> Result<(Vec<Vec<RecordBatch>>, Held)> {
        let held = self.held();
        let read = |stream| {
            let held = held.clone();
            with_rows(stream)
                .map(move |batch| batch.and_then(|batch| held.add(batch.columns()).map(|()| batch)))
                .try_collect()
        };
        Ok((self.run_all(streams.into_iter().map(read).collect()).await?, held))
    }

    /// As `hold`, with the batches in one list.
    pub(crate) async fn hold_all(&self, streams: Vec<Stream>) -> Result<(Vec<RecordBatch>, Held)> {
        let (batches, held) = self.hold(streams).await?;
        Ok((batches.into_iter().flatten().collect(), held))
    }

    /// As `hold_all`, but it gives up at `most_rows`, or when memory runs short.
    pub(crate) async fn try_hold(&self, streams: Vec<Stream>, most_rows: usize) -> Result<Holding> {
        let (held, rows) = (self.held(), Arc::new(AtomicUsize::new(0)));
        let read = |mut stream: Stream| {
            let (held, rows) = (held.clone(), rows.clone());
            async move {
                let mut batches = Vec::new();
                while rows.load(Relaxed) <= most_rows && !held.is_pressed() {
                    let Some(batch) = stream.try_next().await? else { return Ok((batches, None)) };
                    rows.fetch_add(batch.num_rows(), Relaxed);
                    held.count(size_of_all(batch.columns()));
                    batches.extend((batch.num_rows() > 0).then_some(batch));
                }
                Ok((batches, Some(stream)))
            }
        };
        let begun = self.run_all(streams.into_iter().map(read).collect()).await?;
        if begun.iter().all(|(_, rest)| rest.is_none()) {
            return Ok(Holding::All(begun.into_iter().flat_map(|(batches, _)| batches).collect(), held));
        }
        let again = |(batches, rest): (Vec<RecordBatch>, Option<Stream>)| {
            let read = (!batches.is_empty()).then(|| self.paced(held.clone().during(batches.into_iter().map(Ok))));
            chain(read.into_iter().chain(rest).collect())
        };
        Ok(Holding::TooMuch(begun.into_iter().map(again).collect()))
    }

    /// One stream of all the rows in order, with the streams after the one being read running ahead.
    pub(crate) fn in_order(&self, mut streams: Vec<Stream>) -> Stream {
        if streams.len() == 1 {
            return with_rows(streams.swap_remove(0)).boxed();
        }
        let threads = self.threads();
        // The first stream starts alone, since its first batch is often all that is wanted.
        let state = (streams.into_iter(), VecDeque::<Ahead>::new(), 1);
        stream::try_unfold(state, move |(mut waiting, mut running, mut width)| async move {
            loop {
                running.extend(waiting.by_ref().take(width - running.len()).map(Ahead::start));
                width = threads;
                let Some(first) = running.front_mut() else { return Ok(None) };
                match first.batches.recv().await {
                    Some(batch) => return Ok(Some((batch, (waiting, running, width)))),
                    None => (&mut first.task).await.map_err(crashed)??,
                }
                running.pop_front();
            }
        })
        .boxed()
    }
}

/// A stream that runs in a task of its own.
struct Ahead {
    batches: mpsc::Receiver<RecordBatch>,
    task: JoinHandle<Result<()>>,
}

impl Ahead {
    fn start(stream: Stream) -> Self {
        let (sender, batches) = mpsc::channel(BATCHES_AHEAD);
        let task = tokio::spawn(async move {
            let mut stream = with_rows(stream);
            while let Some(batch) = stream.try_next().await? {
                sender.send(batch).await.map_err(|_| Error::cancelled())?;
            }
            Ok(())
        });
        Self { batches, task }
    }
}

impl Drop for Ahead {
    fn drop(&mut self) {
        self.task.abort();
    }
}

fn crashed(error: JoinError) -> Error {
    if error.is_cancelled() { Error::cancelled() } else { Error::internal(error) }
}
