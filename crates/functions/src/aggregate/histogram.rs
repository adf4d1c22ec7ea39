//! `histogram_numeric`, by the streaming histogram of Ben-Haim and Tom-Tov.

use flintframe_expr::Expr;
use flintframe_expr::layout::arrow_type;
use flintframe_plan::{DataType, Error, Field, Result};

use super::gather::Gather;
use super::groups::values_of;
use super::numeric::{accept_measure, as_double, from_doubles};
use super::out_of_range;
use crate::collection::lists::ShapeBuilder;
use crate::collection::struct_array;
use crate::math::java_longs;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("histogram_numeric", "expr nb", histogram_numeric)];

fn histogram_numeric(call: &mut Call<'_>) -> Result<Expr> {
    accept_measure(call)?;
    call.coerce(1, &DataType::Int)?;
    let most = match call.constant(1)?.constant::<i32>()? {
        None => {
            return Err(Error::analysis(
                "DATATYPE_MISMATCH.UNEXPECTED_NULL",
                "The number of bins of `histogram_numeric` must not be null.",
            ));
        }
        Some(..2) => return Err(out_of_range(call, 1, "at least 2")),
        Some(most) => most as usize,
    };
    let centre = call.data_type(0).clone();
    let bin = DataType::structure([Field::new("x", centre.clone(), true), Field::new("y", DataType::Double, true)]);
    let layout = arrow_type(&bin);
    let values = Gather::new(format!("histogram_numeric[{most}]"), vec![as_double(call, call.expr(0))?]).in_order();
    Ok(values.finish(DataType::array(bin, true), true, move |groups, values| {
        let (values, mut bins, mut shape) = (values_of::<f64>(&values)?, Vec::new(), ShapeBuilder::new(groups.rows()));
        for range in groups.ranges() {
            bins.extend(histogram(&values[range.clone()], most));
            shape.end_row(bins.len(), !range.is_empty())?;
        }
        let (count, (centres, heights)) = (bins.len(), bins.into_iter().unzip());
        let columns = vec![from_doubles(centres, None, &centre), from_doubles(heights, None, &DataType::Double)];
        shape.finish().list(struct_array(&layout, columns, None, count)?)
    }))
}

/// The centre and height of each bin. Whenever there is one too many, the closest two become one.
fn histogram(values: &[f64], most: usize) -> Vec<(f64, f64)> {
    let (mut bins, mut random) = (Vec::<(f64, f64)>::new(), tie_breakers());
    for value in values {
        let place = bins.partition_point(|(centre, _)| centre < value);
        match bins.get_mut(place) {
            Some((centre, height)) if centre == value => *height += 1.0,
            _ => bins.insert(place, (*value, 1.0)),
        }
        if bins.len() <= most {
            continue;
        }
        let (mut closest, mut least, mut ties) = (0, bins[1].0 - bins[0].0, 1.0);
        for (place, pair) in bins.windows(2).enumerate().skip(1) {
            let distance = pair[1].0 - pair[0].0;
            if distance < least {
                (closest, least, ties) = (place, distance, 1.0);
            } else if distance == least {
                ties += 1.0;
                closest = if random.next() <= Some(1.0 / ties) { place } else { closest };
            }
        }
        let ((left, left_height), (right, right_height)) = (bins[closest], bins.remove(closest + 1));
        let height = left_height + right_height;
        bins[closest] = (left * (left_height / height) + right / height * right_height, height);
    }
    bins
}

/// The doubles of Java's generator, from the fixed seed with which Spark chooses among equally close pairs.
fn tie_breakers() -> impl Iterator<Item = f64> {
    java_longs(31_183).map(|both| {
        let (high, low) = (both.wrapping_sub((both as i32).into()) as u64 >> 32, u64::from(both as u32));
        (((high >> 6) << 27) + (low >> 5)) as f64 / (1u64 << 53) as f64
    })
}
