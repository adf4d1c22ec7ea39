//! The accumulator of every aggregate whose state, and whose result, is a sketch.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, BinaryViewBuilder};
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{DataType, Result};

pub(super) trait Sketch: Send + 'static {
    /// Appends the binary form.
    fn write(&self, out: &mut Vec<u8>);

    /// The bytes held, in constant time.
    fn size(&self) -> usize;
}

/// What one aggregate does with its sketches.
pub(super) trait Rules: Copy + Send + Sync + 'static {
    type Sketch: Sketch;

    /// The result for a group with no rows.
    fn empty(&self) -> Self::Sketch;

    /// Adds a sketch in binary form to a group's own, which is `None` until the group has had a row.
    fn merge(&self, own: &mut Option<Self::Sketch>, bytes: &[u8]) -> Result<()>;

    /// Adds a batch of values.
    fn update(&self, groups: &mut Groups<'_, Self>, args: &[ArrayRef]) -> Result<()>;

    /// The last step before a sketch becomes a result.
    fn complete(&self, _sketch: &mut Self::Sketch) {}

    /// The aggregate that sketches values.
    fn over_values(self, name: &str, args: Vec<Expr>) -> Expr {
        aggregate(self, name, args, false)
    }

    /// The aggregate that merges sketches.
    fn over_sketches(self, name: &str, sketch: Expr) -> Expr {
        aggregate(self, name, vec![sketch], true)
    }
}

/// Most sketches depend on the order of their input, and keeping to that order makes each run give the same bytes.
fn aggregate<R: Rules>(rules: R, name: &str, args: Vec<Expr>, takes_sketches: bool) -> Expr {
    let create = move || Sketching { rules, takes_sketches, sketches: Vec::new(), held: 0 };
    AggregateFunction::new(name, create).order_sensitive().call(args, DataType::Binary, false)
}

/// The sketches that the rows of one batch go to.
pub(super) struct Groups<'a, R: Rules> {
    state: &'a mut Sketching<R>,
    groups: &'a [usize],
}

impl<R: Rules> Groups<'_, R> {
    #[inline]
    pub fn change(&mut self, row: usize, change: impl FnOnce(&mut R::Sketch)) {
        let rules = self.state.rules;
        self.with_slot(row, |slot| change(slot.get_or_insert_with(|| rules.empty())));
    }

    #[inline]
    fn with_slot<T>(&mut self, row: usize, work: impl FnOnce(&mut Option<R::Sketch>) -> T) -> T {
        let slot = &mut self.state.sketches[self.groups[row]];
        self.state.held -= slot.as_ref().map_or(0, Sketch::size);
        let result = work(slot);
        self.state.held += slot.as_ref().map_or(0, Sketch::size);
        result
    }
}

struct Sketching<R: Rules> {
    rules: R,
    takes_sketches: bool,
    sketches: Vec<Option<R::Sketch>>,
    held: usize,
}

impl<R: Rules> Sketching<R> {
    fn groups<'a>(&'a mut self, groups: &'a [usize], group_count: usize) -> Groups<'a, R> {
        self.sketches.resize_with(group_count, || None);
        Groups { state: self, groups }
    }

    fn drain(&mut self, group_count: usize, is_result: bool) -> Result<ArrayRef> {
        self.sketches.resize_with(group_count, || None);
        self.held = 0;
        let (mut written, mut bytes) = (BinaryViewBuilder::with_capacity(group_count), Vec::new());
        for mut slot in std::mem::take(&mut self.sketches) {
            if is_result {
                self.rules.complete(slot.get_or_insert_with(|| self.rules.empty()));
            }
            bytes.clear();
            match slot {
                Some(sketch) => {
                    sketch.write(&mut bytes);
                    written.try_append_value(&bytes)?;
                }
                None => written.append_null(),
            }
        }
        Ok(Arc::new(written.finish()))
    }
}

impl<R: Rules> Accumulator for Sketching<R> {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        if self.takes_sketches {
            return self.merge(args, groups, group_count);
        }
        let rules = self.rules;
        rules.update(&mut self.groups(groups, group_count), args)
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let rules = self.rules;
        let mut groups = self.groups(groups, group_count);
        for (row, bytes) in state[0].as_binary_view().iter().enumerate() {
            bytes.map_or(Ok(()), |bytes| groups.with_slot(row, |own| rules.merge(own, bytes)))?;
        }
        Ok(())
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        Ok(vec![self.drain(group_count, false)?])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        self.drain(group_count, true)
    }

    fn size(&self) -> usize {
        self.held + self.sketches.capacity() * size_of::<Option<R::Sketch>>()
    }
}
