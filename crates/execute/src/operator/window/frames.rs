//! The rows that each row's frame covers.

use std::iter::repeat_n;
use std::ops::Range;

use arrow::array::make_comparator;
use flintframe_logical::{Bound, Frame};
use flintframe_plan::Result;

use super::Sorted;
use crate::operator::sort::sortable;

/// Neither the starts nor the ends ever fall from one row to the next.
pub struct Frames {
    starts: Vec<u32>,
    ends: Vec<u32>,
}

impl Frames {
    pub fn new(sorted: &Sorted<'_>, frame: &Frame) -> Result<Self> {
        let starts = places(sorted, &frame.start, false)?;
        let mut ends = places(sorted, &frame.end, true)?;
        ends.iter_mut().zip(&starts).for_each(|(end, start)| *end = (*end).max(*start));
        Ok(Self { starts, ends })
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        self.starts.iter().zip(&self.ends).map(|(start, end)| *start as usize..*end as usize)
    }

    /// Whether reading each frame whole costs little more than reading the rows once.
    pub fn are_short(&self) -> bool {
        self.iter().map(|frame| frame.len()).sum::<usize>() <= (32 * self.starts.len()).max(1 << 16)
    }
}

/// For each row, the first row of its frame, or the row after its last.
fn places(sorted: &Sorted<'_>, bound: &Bound, is_end: bool) -> Result<Vec<u32>> {
    let arrangement = &sorted.arrangement;
    let mut places = Vec::with_capacity(arrangement.rows());
    let side = |rows: Range<usize>| repeat_n(if is_end { rows.end } else { rows.start } as u32, rows.len());
    match bound {
        Bound::Unbounded => arrangement.partitions().for_each(|partition| places.extend(side(partition))),
        Bound::Peers => arrangement
            .partitions()
            .flat_map(|partition| arrangement.peers(partition))
            .for_each(|peers| places.extend(side(peers))),
        Bound::Rows(offset) => {
            let offset = offset.saturating_add(is_end.into());
            for partition in arrangement.partitions() {
                let (first, end) = (partition.start as i64, partition.end as i64);
                places.extend((first..end).map(|row| row.saturating_add(offset).clamp(first, end) as u32));
            }
        }
        Bound::Value { key, limit } => {
            let values = sorted.evaluate([key.clone(), limit.clone()])?;
            let options = sorted.window.order_by.first().map(|key| key.options()).unwrap_or_default();
            let order = make_comparator(&sortable(&values[0])?, &sortable(&values[1])?, options)?;
            for partition in arrangement.partitions() {
                let mut place = partition.start;
                for row in partition.clone() {
                    while place < partition.end
                        && if is_end { order(place, row).is_le() } else { order(place, row).is_lt() }
                    {
                        place += 1;
                    }
                    places.push(place as u32);
                }
            }
        }
    }
    Ok(places)
}
