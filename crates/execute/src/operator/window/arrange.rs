//! Putting a bucket's rows in the window's order. Rows that tie keep their order.

use std::ops::Range;

use arrow::array::{Array, ArrayRef, UInt32Array};
use arrow::row::{RowConverter, SortField};
use flintframe_expr::order::{KeyEncoder, SortKey};
use flintframe_plan::Result;

use crate::keys::{Groups, order_by_target};
use crate::operator::sort::{ordered_codes, sortable};

/// Where, among the sorted rows, the partitions and the runs of tying rows begin.
pub struct Arrangement {
    /// Ends with the number of rows.
    bounds: Vec<usize>,
    starts_run: Vec<bool>,
}

impl Arrangement {
    pub fn rows(&self) -> usize {
        self.starts_run.len()
    }

    pub fn partitions(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.bounds.windows(2).map(|bounds| bounds[0]..bounds[1])
    }

    /// The runs of rows that tie in the window's order.
    pub fn peers(&self, partition: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = partition.start;
        std::iter::from_fn(move || {
            let end = (start + 1..partition.end).find(|row| self.starts_run[*row]).unwrap_or(partition.end);
            (start < partition.end).then(|| std::mem::replace(&mut start, end)..end)
        })
    }
}

/// The rows' order, and their arrangement in it.
pub fn arrange(
    partition_keys: &[ArrayRef],
    sort_partitions: bool,
    keys: &[ArrayRef],
    order_by: &[SortKey],
    rows: usize,
) -> Result<(UInt32Array, Arrangement)> {
    let mut groups = Groups::default();
    groups.assign(partition_keys, rows)?;
    let (mut ids, count) = (std::mem::take(&mut groups.ids), groups.count());
    if sort_partitions && count > 1 {
        let values = groups.take_keys()?;
        let encoded = KeyEncoder::new(values.iter().map(|key| key.data_type().clone()))?.encode(&values)?;
        let mut by_value: Vec<usize> = (0..count).collect();
        by_value.sort_unstable_by_key(|id| encoded.row(*id));
        let mut ranks = vec![0; count];
        by_value.into_iter().enumerate().for_each(|(rank, id)| ranks[id] = rank);
        ids.iter_mut().for_each(|id| *id = ranks[*id]);
    }
    let (mut order, bounds) = order_by_target(&ids, count);
    let mut arrangement = Arrangement { bounds, starts_run: vec![false; rows] };
    let keys = keys.iter().map(sortable).collect::<Result<Vec<_>>>()?;
    if let [key] = &keys[..]
        && key.null_count() == 0
        && let Some(codes) = ordered_codes(key, order_by[0].descending)
    {
        sort_each(&mut order, &mut arrangement, |row| codes[row]);
    } else if !keys.is_empty() {
        let fields = keys
            .iter()
            .zip(order_by)
            .map(|(array, key)| SortField::new_with_options(array.data_type().clone(), key.options()));
        let encoded = RowConverter::new(fields.collect())?.convert_columns(&keys)?;
        sort_each(&mut order, &mut arrangement, |row| encoded.row(row).data());
    }
    Ok((order.into(), arrangement))
}

fn sort_each<K: Ord + Copy>(order: &mut [u32], arrangement: &mut Arrangement, key: impl Fn(usize) -> K) {
    let mut keyed = Vec::new();
    for bounds in arrangement.bounds.windows(2) {
        let partition = &mut order[bounds[0]..bounds[1]];
        keyed.clear();
        keyed.extend(partition.iter().map(|row| (key(*row as usize), *row)));
        keyed.sort_unstable();
        partition.iter_mut().zip(&keyed).for_each(|(place, (_, row))| *place = *row);
        let runs = &mut arrangement.starts_run[bounds[0] + 1..bounds[1]];
        runs.iter_mut().zip(keyed.windows(2)).for_each(|(starts, pair)| *starts = pair[0].0 != pair[1].0);
    }
}
