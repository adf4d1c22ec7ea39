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

use super::groups::{each_row, nulls_of, values_of};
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

    /// Drops values that cannot matter: whenever their number has doubled, and always before the end.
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
            groups: Vec::new(),
            layout: layout.clone(),
            intake,
            prune: prune.clone(),
            after_pruning: 0,
            finish: finish.clone(),
        });
        (if in_order { function.order_sensitive() } else { function }).call(args, data_type, nullable)
    }
}

struct Gathering {
    values: Pool,
    /// The group of each value.
    groups: Vec<u32>,
    layout: Arrow,
    intake: Intake,
    prune: Option<Arc<Prune>>,
    after_pruning: usize,
    finish: Arc<Finish>,
}

impl Gathering {
    /// Empties the accumulator into a list for each group, in which the values keep their order.
    fn take(&mut self, group_count: usize) -> Result<(Shape, ArrayRef)> {
        let groups = std::mem::take(&mut self.groups);
        // Entry `group + 1` is first the group's size, then where its next value goes, and so at last its end.
        let mut offsets = vec![0i32; group_count + 1];
        groups.iter().for_each(|group| offsets[*group as usize + 1] += 1);
        offsets[1..].iter_mut().fold(0, |start, entry| start + std::mem::replace(entry, start));
        let mut next = |group: &u32| {
            let entry = &mut offsets[*group as usize + 1];
            std::mem::replace(entry, *entry + 1) as usize
        };
        let values = if self.layout.primitive_width() == Some(8)
            && self.values.chunks.iter().all(|chunk| chunk.null_count() == 0)
        {
            let (mut sorted, mut groups) = (vec![0i64; groups.len()], groups.iter());
            for chunk in self.values.take_chunks() {
                values_of::<i64>(&chunk)?
                    .iter()
                    .zip(&mut groups)
                    .for_each(|(value, group)| sorted[next(group)] = *value);
            }
            i64::array(sorted, None, &self.layout)
        } else {
            let mut places = vec![0; groups.len()];
            groups.iter().enumerate().for_each(|(place, group)| places[next(group)] = place as u32);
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
        if self.prune.is_some() && self.values.len() > 2 * self.after_pruning + group_count.max(LEAST_PRUNED) {
            let (shape, values) = self.take(group_count)?;
            self.groups = shape.sources().values().to_vec();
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
                self.groups.extend(groups.iter().map(|group| *group as u32));
                self.values.push(&values)?;
            }
            Some(nulls) => {
                each_row(groups, Some(&nulls), |group, _| self.groups.push(group as u32));
                self.values.push(&filter(&values, &BooleanArray::new(nulls.into_inner(), None))?)?;
            }
        }
        self.prune_if_due(group_count)
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let (shape, values) = Lists::of(&state[0]).unpack(groups.len())?;
        for (length, group) in shape.offsets.lengths().zip(groups) {
            self.groups.extend(std::iter::repeat_n(*group as u32, length));
        }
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
        self.values.size() + self.groups.capacity() * size_of::<u32>()
    }
}
