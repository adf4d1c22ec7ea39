//! One form for maps that differ only in the order of their entries, so that grouping finds them equal.

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Result};

use super::lists::{Lists, gather};
use super::order::element_order;
use super::structs::struct_array;

/// The value with the entries of every map in it ordered by key. A value that holds no map is returned as it is.
pub fn sorted_maps(value: Expr) -> Expr {
    if !value.data_type().contains(&|part| matches!(part, DataType::Map { .. })) {
        return value;
    }
    let (data_type, nullable) = (value.data_type().clone(), value.nullable());
    Function::new("sorted_maps", |args| sort(&args.values[0].array)).infallible().call(vec![value], data_type, nullable)
}

fn sort(array: &ArrayRef) -> Result<ArrayRef> {
    match array.data_type() {
        layout @ Arrow::Struct(_) => {
            let columns = array.as_struct().columns().iter().map(sort).collect::<Result<_>>()?;
            struct_array(layout, columns, array.nulls().cloned(), array.len())
        }
        Arrow::List(_) => {
            let (shape, elements) = Lists::of(array).unpack(array.len())?;
            shape.list(sort(&elements)?)
        }
        Arrow::Map(..) => {
            let maps = Lists::of(array);
            let order = element_order(maps.keys())?;
            let (shape, places) = maps.pick(array.len(), |_, range, places| {
                places.appended(range).sort_unstable_by(|left, right| order(*left as usize, *right as usize));
                Ok(true)
            })?;
            shape.map_of_entries(&gather(&sort(&maps.elements)?, places)?)
        }
        _ => Ok(array.clone()),
    }
}
