//! The accumulator of every aggregate that needs all of a group's values at once.
//!
//! Values are kept as they come, beside their groups' numbers, and one counting sort brings each
//! group's together. No group has an allocation of its own.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, BooleanArray};
use arrow::buffer::OffsetBuffer;
use arrow::compute::filter;
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::Output;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{DataType, Field, Result};

use super::groups::{nulls_of, values_of};
use super::pool::Pool;
use crate::collection::lists::{Lists, Shape, gather};
use crate::collection::struct_array;

type Prune = dyn Fn(&Shape, &ArrayRef) -> Result<(Shape, ArrayRef)> + Send + Sync;
type Finish = dyn Fn(Shape, ArrayRef) -> Result<ArrayRef> + Send + Sync;

/// Fewer values than this are not worth pruning.
const LEAST_PRUNED: usize = 1 << 16;

/// Describes such an aggregate. Its values are its one argument, or structs of its several;
/// a row whose first argument is null is left out.
pub(super) struct Gather {
    name: String,
    args: Vec<Expr>,
    intake: Intake,
    in_order: bool,
    prune: Option<Arc<Prune>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Intake {
    NotNull,
    All,
    Elements,
}

impl Gather {
    pub fn new(name: impl Into<String>, args: Vec<Expr>) -> Self {
        Self { name: name.into(), args, intake: Intake::NotNull, in_order: false, prune: None }
    }

    pub fn with_nulls(self) -> Self {
        Self { intake: Intake::All, ..self }
    }

    /// Takes the elements of the one argument, an array, for the values.
    pub fn of_elements(self) -> Self {
        Self { intake: Intake::Elements, ..self }
    }

    pub fn in_order(self) -> Self {
        Self { in_order: true, ..self }
    }

    /// Drops values that cannot matter: whenever their number has grown fourfold, and always before the end.
    pub fn pruned(
        self,
        prune: impl Fn(&Shape, &ArrayRef) -> Result<(Shape, ArrayRef)> + Send + Sync + 'static,
    ) -> Self {
        Self { prune: Some(Arc::new(prune)), ..self }
    }

    /// The aggregate whose result this makes from the groups' values.
    pub fn finish(
        self,
        data_type: DataType,
        nullable: bool,
        finish: impl Fn(Shape, ArrayRef) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Expr {
        self.build(data_type, nullable, Arc::new(finish))
    }

    fn build(self, data_type: DataType, nullable: bool, finish: Arc<Finish>) -> Expr {
        let Self { name, args, intake, in_order, prune } = self;
        let layout = arrow_type(&match (&args[..], args[0].data_type()) {
            (_, DataType::Array { element, .. }) if intake == Intake::Elements => (**element).clone(),
            ([_], only) => only.clone(),
            _ => DataType::structure(
                args.iter()
                    .enumerate()
                    .map(|(index, arg)| Field::new(index.to_string(), arg.data_type().clone(), true)),
            ),
        });
        let function = AggregateFunction::new(&name, move || Gathering {
            values: Pool::new(layout.clone()),
            owners: Vec::new(),
            layout: layout.clone(),
            intake,
            prune: prune.clone(),
            after_pruning: 0,
            finish: finish.clone(),
        });
        (if in_order { function.order_sensitive() } else { function }).call(args, data_type, nullable)
    }
}

/// The groups that the values of one chunk belong to.
enum Owners {
    Each(Vec<u32>),
    /// Groups, each with the number of its values.
    Runs(Vec<(u32, u32)>),
}

impl Owners {
    fn runs(groups: impl Iterator<Item = usize>, shape: &Shape) -> Self {
        Self::Runs(groups.zip(shape.offsets.lengths()).map(|(group, length)| (group as u32, length as u32)).collect())
    }

    /// Calls back with each run's group, its first place in the chunk, and its length.
    #[inline]
    fn for_each(&self, mut each: impl FnMut(usize, usize, usize)) {
        match self {
            Self::Each(groups) => groups.iter().enumerate().for_each(|(place, group)| each(*group as usize, place, 1)),
            Self::Runs(runs) => {
                let mut start = 0;
                for (group, length) in runs {
                    each(*group as usize, start, *length as usize);
                    start += *length as usize;
                }
            }
        }
    }
}

struct Gathering {
    values: Pool,
    /// One entry for each chunk of the values.
    owners: Vec<Owners>,
    layout: Arrow,
    intake: Intake,
    prune: Option<Arc<Prune>>,
    after_pruning: usize,
    finish: Arc<Finish>,
}

impl Gathering {
    /// Empties the accumulator into a list for each group, in which the values keep their order.
    fn take(&mut self, group_count: usize) -> Result<(Shape, ArrayRef)> {
        let (owners, count) = (std::mem::take(&mut self.owners), self.values.len());
        // Entry `group + 1` is first the group's size, then where its next value goes, and so at last its end.
        let mut offsets = vec![0i32; group_count + 1];
        owners.iter().for_each(|owners| owners.for_each(|group, _, length| offsets[group + 1] += length as i32));
        offsets[1..].iter_mut().fold(0, |start, entry| start + std::mem::replace(entry, start));
        let mut claim = |group: usize, length: usize| {
            let entry = &mut offsets[group + 1];
            std::mem::replace(entry, *entry + length as i32) as usize
        };
        let is_plain = self.values.chunks.iter().all(|chunk| chunk.null_count() == 0);
        let values = if is_plain && self.layout.primitive_width() == Some(8) {
            let mut sorted = vec![0i64; count];
            for (chunk, owners) in self.values.take_chunks().into_iter().zip(owners) {
                let chunk = values_of::<i64>(&chunk)?;
                owners.for_each(|group, start, length| {
                    sorted[claim(group, length)..][..length].copy_from_slice(&chunk[start..][..length])
                });
            }
            i64::array(sorted, None, &self.layout)
        } else {
            let (mut places, mut next) = (vec![0; count], 0..);
            for owners in owners {
                owners.for_each(|group, _, length| {
                    places[claim(group, length)..][..length]
                        .iter_mut()
                        .zip(&mut next)
                        .for_each(|(slot, place)| *slot = place)
                });
            }
            gather(&self.values.take()?, places)?
        };
        let shape = Shape { offsets: OffsetBuffer::new(offsets.into()), nulls: None };
        self.after_pruning = 0;
        match &self.prune {
            Some(prune) => prune(&shape, &values),
            None => Ok((shape, values)),
        }
    }

    fn prune_if_due(&mut self, group_count: usize) -> Result<()> {
        if self.prune.is_some() && self.values.len() > 4 * self.after_pruning + group_count.max(LEAST_PRUNED) {
            let (shape, values) = self.take(group_count)?;
            self.owners.push(Owners::runs(0..group_count, &shape));
            self.values.push(&values)?;
            self.after_pruning = values.len();
        }
        Ok(())
    }
}

impl Accumulator for Gathering {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        if self.intake == Intake::Elements {
            return self.merge(args, groups, group_count);
        }
        let values = if let [only] = args {
            only.clone()
        } else {
            struct_array(&self.layout, args.to_vec(), None, groups.len())?
        };
        match nulls_of(&args[..1]).filter(|_| self.intake == Intake::NotNull) {
            None => {
                self.owners.push(Owners::Each(groups.iter().map(|group| *group as u32).collect()));
                self.values.push(&values)?;
            }
            Some(nulls) => {
                self.owners.push(Owners::Each(nulls.valid_indices().map(|row| groups[row] as u32).collect()));
                self.values.push(&filter(&values, &BooleanArray::new(nulls.into_inner(), None))?)?;
            }
        }
        self.prune_if_due(group_count)
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let (shape, values) = Lists::of(&state[0]).unpack(groups.len())?;
        self.owners.push(Owners::runs(groups.iter().copied(), &shape));
        self.values.push(&values)?;
        self.prune_if_due(group_count)
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        let (shape, values) = self.take(group_count)?;
        Ok(vec![shape.list(values)?])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        let (shape, values) = self.take(group_count)?;
        (self.finish)(shape, values)
    }

    fn size(&self) -> usize {
        self.values.size() + self.values.len() * size_of::<u32>()
    }
}
