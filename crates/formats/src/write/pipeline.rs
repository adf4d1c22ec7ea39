//! Encoding the pieces of one file on all of the session's threads, and taking them back in order.

use std::collections::VecDeque;
use std::io;

use arrow::array::{Array, AsArray};
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::{Result, recurse};
use tokio::runtime::Handle;
use tokio::task::block_in_place;

use crate::options::OptionReader;
use crate::waiting::Task;

/// Each piece that is under way holds its rows, so this bounds the memory of a write.
const MAX_PIECES: usize = 8;

pub struct Pipeline<T> {
    threads: Handle,
    running: VecDeque<Task<T>>,
}

/// The threads that share the work on each file. There are none for a folder, whose parts have one each.
pub fn sharing_threads(options: OptionReader<'_>) -> Result<Option<Handle>> {
    let is_single_file = options.flag("singleFile", false)?;
    Ok(Handle::try_current().ok().filter(|_| is_single_file))
}

impl<T: Send + 'static> Pipeline<T> {
    pub fn new(threads: Handle) -> Self {
        Self { threads, running: VecDeque::new() }
    }

    pub fn start(&mut self, work: impl Future<Output = io::Result<T>> + Send + 'static) {
        self.running.push_back(Task::on(&self.threads, work));
    }

    /// The oldest piece, if it is finished or no other may start before it is.
    pub fn next_due(&mut self) -> io::Result<Option<T>> {
        let is_full = self.running.len() >= (self.threads.metrics().num_workers() + 1).min(MAX_PIECES);
        if is_full || self.running.front().is_some_and(Task::is_finished) { self.oldest() } else { Ok(None) }
    }

    /// Waits for the oldest piece.
    pub fn oldest(&mut self) -> io::Result<Option<T>> {
        self.running.pop_front().map(|task| block_in_place(|| self.threads.block_on(task))).transpose()
    }
}

/// The bytes of an array's own values, however large the buffers that it shares.
pub fn weight(array: &dyn Array) -> usize {
    let own = |offsets: &[i32], values: &dyn Array| {
        let (first, last) = (offsets[0] as usize, offsets[offsets.len() - 1] as usize);
        4 * offsets.len() + recurse(|| weight(&values.slice(first, last - first)))
    };
    match array.data_type() {
        Arrow::Utf8View => 16 * array.len() + array.as_string_view().total_buffer_bytes_used(),
        Arrow::BinaryView => 16 * array.len() + array.as_binary_view().total_buffer_bytes_used(),
        Arrow::Struct(_) => recurse(|| array.as_struct().columns().iter().map(|column| weight(column)).sum()),
        Arrow::List(_) => own(array.as_list::<i32>().value_offsets(), array.as_list::<i32>().values()),
        Arrow::Map(..) => own(array.as_map().value_offsets(), array.as_map().entries()),
        other => array.len() * other.primitive_width().unwrap_or(1),
    }
}
