//! Any aggregate over any frames, by a segment tree of its states (Leis and others, "Efficient
//! Processing of Window Functions in Analytical SQL Queries").
//!
//! Level zero is the rows, and each node above is the state of `FAN_OUT` nodes below. A frame is
//! a few nodes from each level, which are merged from left to right.

use std::ops::Range;

use arrow::array::{Array, ArrayRef, UInt32Array};
use arrow::buffer::BooleanBuffer;
use arrow::compute::concat;
use flintframe_expr::{Accumulator, AggregateFunction};
use flintframe_plan::Result;

use super::frames::Frames;
use crate::Cancellation;
use crate::flow::take_all;

const FAN_OUT: usize = 8;
/// The frames that are computed together.
const FRAMES_AT_ONCE: usize = 1024;

struct Tree<'a> {
    /// The arguments, then the states of each level.
    levels: Vec<Vec<ArrayRef>>,
    /// The rows that the aggregate's filter lets through.
    kept: &'a BooleanBuffer,
}

pub fn aggregate(
    function: &AggregateFunction,
    args: &[ArrayRef],
    kept: &BooleanBuffer,
    frames: &Frames,
    cancellation: &Cancellation,
) -> Result<ArrayRef> {
    let mut tree = Tree { levels: vec![args.to_vec()], kept };
    let mut nodes = if frames.are_short() { 0 } else { kept.len() / FAN_OUT };
    while nodes > 0 {
        let mut accumulator = function.accumulator();
        let children: Vec<_> = (0..nodes).map(|node| node * FAN_OUT..(node + 1) * FAN_OUT).collect();
        tree.add(accumulator.as_mut(), tree.levels.len() - 1, &children)?;
        tree.levels.push(accumulator.state(nodes)?);
        nodes /= FAN_OUT;
    }
    let mut results = Vec::new();
    let mut frames = frames.iter();
    while frames.len() > 0 {
        cancellation.check()?;
        let spans: Vec<_> = frames.by_ref().take(FRAMES_AT_ONCE).collect();
        let mut accumulator = function.accumulator();
        tree.add_spans(accumulator.as_mut(), 0, &spans)?;
        results.push(accumulator.finish(spans.len())?);
    }
    Ok(concat(&results.iter().map(AsRef::as_ref).collect::<Vec<&dyn Array>>())?)
}

impl Tree<'_> {
    /// Adds each span of a level's nodes to its group: its ragged start, its middle from the level above, its ragged end.
    fn add_spans(&self, accumulator: &mut dyn Accumulator, level: usize, spans: &[Range<usize>]) -> Result<()> {
        if level + 1 == self.levels.len() {
            return self.add(accumulator, level, spans);
        }
        let (mut starts, mut middles, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for span in spans {
            let middle = span.start.div_ceil(FAN_OUT)..span.end / FAN_OUT;
            starts.push(if middle.is_empty() { span.clone() } else { span.start..middle.start * FAN_OUT });
            ends.push(if middle.is_empty() { 0..0 } else { middle.end * FAN_OUT..span.end });
            middles.push(if middle.is_empty() { 0..0 } else { middle });
        }
        self.add(accumulator, level, &starts)?;
        self.add_spans(accumulator, level + 1, &middles)?;
        self.add(accumulator, level, &ends)
    }

    /// Adds each node of each span to that span's group.
    fn add(&self, accumulator: &mut dyn Accumulator, level: usize, spans: &[Range<usize>]) -> Result<()> {
        let pairs =
            spans.iter().enumerate().flat_map(|(group, span)| span.clone().map(move |node| (group, node as u32)));
        let (groups, nodes): (Vec<_>, Vec<_>) =
            pairs.filter(|(_, node)| level > 0 || self.kept.value(*node as usize)).unzip();
        let arrays = take_all(&self.levels[level], &UInt32Array::from(nodes))?;
        if level == 0 {
            accumulator.update(&arrays, &groups, spans.len())
        } else {
            accumulator.merge(&arrays, &groups, spans.len())
        }
    }
}
