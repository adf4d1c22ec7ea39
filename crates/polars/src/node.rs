//! How a plan crosses from JavaScript: a list of nodes, each after those that it names, with the root last.

use std::sync::Arc;

use flintframe_plan::{Error, Result};
use serde::Deserialize;

use crate::error;
use crate::frame::Frame;
use crate::options::Options;

/// The operation, the places of its arguments, its options, and the number of its frame or callback.
#[derive(Deserialize)]
struct Entry(String, Vec<usize>, Option<Arc<Options>>, Option<usize>);

pub struct Message {
    entries: Vec<Entry>,
    frames: Vec<Frame>,
    no_options: Arc<Options>,
}

/// An expression or a frame's operation, as the user wrote it.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    message: &'a Message,
    pub place: usize,
}

impl Message {
    pub fn decode(text: &str, frames: Vec<Frame>) -> Result<Self> {
        let entries: Vec<Entry> = serde_json::from_str(text)
            .map_err(|cause| error::wrong_type(format!("An argument has the wrong type: {cause}.")))?;
        let looks_ahead = |(place, entry): (usize, &Entry)| entry.1.iter().any(|arg| *arg >= place);
        if entries.is_empty() || entries.iter().enumerate().any(looks_ahead) {
            return Err(Error::internal("A plan names a node that it lacks"));
        }
        Ok(Self { entries, frames, no_options: Arc::default() })
    }

    pub fn root(&self) -> Node<'_> {
        Node { message: self, place: self.entries.len() - 1 }
    }

    /// For each node, whether more than one other uses it.
    pub fn shared(&self) -> Vec<bool> {
        let mut uses = vec![0usize; self.entries.len()];
        self.entries.iter().flat_map(|entry| &entry.1).for_each(|arg| uses[*arg] += 1);
        uses.into_iter().map(|count| count > 1).collect()
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.message.entries[self.place]
    }

    pub fn op(self) -> &'a str {
        &self.entry().0
    }

    pub fn options(self) -> &'a Arc<Options> {
        self.entry().2.as_ref().unwrap_or(&self.message.no_options)
    }

    pub fn args(self) -> Vec<Self> {
        self.entry().1.iter().map(|place| Self { place: *place, ..self }).collect()
    }

    pub fn arg(self, place: usize) -> Result<Self> {
        let found = self.entry().1.get(place).map(|place| Self { place: *place, ..self });
        found.ok_or_else(|| error::wrong_type(format!("`{}` needs more arguments.", self.op())))
    }

    /// The members of an argument that is a `tuple`.
    pub fn tuple(self, place: usize) -> Result<Vec<Self>> {
        Ok(self.arg(place)?.args())
    }

    pub fn attachment(self) -> Option<usize> {
        self.entry().3
    }

    pub fn frame(self) -> Result<&'a Frame> {
        let frame = self.attachment().and_then(|place| self.message.frames.get(place));
        frame.ok_or_else(|| Error::internal("A node lacks its data"))
    }
}
