//! Numbering rows by their keys. Null equals null, NaN equals NaN, and -0.0 equals 0.0.

use arrow::array::UInt32Array;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_plan::Result;

use crate::column::Column;
use crate::groups::Groups;

/// Distinct keys, numbered from zero in the order in which they first appear.
pub struct Numbered {
    /// The number of each row's key.
    pub ids: Vec<u32>,
    /// The first row with each key, ascending.
    pub firsts: Vec<u32>,
}

/// Numbers the `rows` rows of these columns.
pub fn number(keys: &[Column], rows: usize) -> Result<Numbered> {
    let mut table = flintframe_execute::Groups::default();
    let (mut ids, mut firsts) = (Vec::with_capacity(rows), Vec::new());
    for start in (0..rows).step_by(BATCH_ROWS) {
        let length = BATCH_ROWS.min(rows - start);
        table.assign(&keys.iter().map(|key| key.array.slice(start, length)).collect::<Vec<_>>(), length)?;
        if table.count() > firsts.len() {
            for (row, id) in table.ids.iter().enumerate() {
                if *id == firsts.len() {
                    firsts.push((start + row) as u32);
                }
            }
        }
        ids.extend(table.ids.iter().map(|id| *id as u32));
    }
    Ok(Numbered { ids, firsts })
}

/// As `number`, but equal keys in different groups get different numbers. So each group's numbers are a run.
pub fn number_within(keys: &[Column], groups: &Groups) -> Result<Numbered> {
    if groups.count() == 1 {
        return number(keys, groups.rows());
    }
    number(&[&[Column::of(crate::dtype::DType::UInt32, groups.ids())], keys].concat(), groups.rows())
}

impl Numbered {
    /// How many rows have each key.
    pub fn counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.firsts.len()];
        self.ids.iter().for_each(|id| counts[*id as usize] += 1);
        counts
    }

    /// The rows, gathered by key and otherwise in their order, and the group of each key.
    pub fn gather(&self) -> (UInt32Array, Groups) {
        let groups = Groups::from_lengths(self.counts().into_iter().map(|count| count as usize));
        let mut next = groups.offsets().to_vec();
        let mut order = vec![0; self.ids.len()];
        for (row, id) in self.ids.iter().enumerate() {
            let place = &mut next[*id as usize];
            order[*place as usize] = row as u32;
            *place += 1;
        }
        (order.into(), groups)
    }
}
