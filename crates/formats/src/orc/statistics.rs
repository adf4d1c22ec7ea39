//! A column's counts and bounds in each stripe, by which a filter rules stripes out.

use std::io;
use std::sync::Arc;

use arrow::array::{ArrayRef, StringViewArray, UInt64Array};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_expr::kernel::Output;
use flintframe_expr::layout::arrow_type;
use flintframe_plan::{DataType, Field};

use super::protobuf::{Draft, Message};
use super::run_length::{from_zigzag, to_zigzag};
use super::stream::Stream;
use super::stripe::locate;
use super::tail::Tail;
use super::types::{Kind, Type};
use crate::julian;
use crate::scan::{Bounds, Projection, possible_groups};

/// Longer strings are left out, as Java's writer leaves them.
const MAX_BOUND_BYTES: usize = 1024;

/// The field that holds the bounds, for the kinds whose bounds are read and written.
fn bounds_field(kind: Kind) -> Option<u64> {
    match kind {
        Kind::Byte | Kind::Short | Kind::Int | Kind::Long => Some(2),
        Kind::String | Kind::Varchar => Some(4),
        Kind::Date => Some(7),
        _ => None,
    }
}

/// What a column has had, in a stripe or in a file.
#[derive(Clone, Default)]
pub struct Summary {
    pub values: u64,
    pub nulls: u64,
    numbers: Option<(i64, i64)>,
    strings: Option<(Vec<u8>, Vec<u8>)>,
}

impl Summary {
    pub fn include_numbers(&mut self, numbers: impl IntoIterator<Item = i64>) {
        for number in numbers {
            let (least, greatest) = self.numbers.get_or_insert((number, number));
            (*least, *greatest) = (number.min(*least), number.max(*greatest));
        }
    }

    pub fn include_string(&mut self, bytes: &[u8]) {
        match self.strings.get_or_insert_with(|| (bytes.to_vec(), bytes.to_vec())) {
            (least, _) if bytes < &least[..] => bytes.clone_into(least),
            (_, greatest) if bytes > &greatest[..] => bytes.clone_into(greatest),
            _ => {}
        }
    }

    pub fn merge(&mut self, other: &Self) {
        (self.values, self.nulls) = (self.values + other.values, self.nulls + other.nulls);
        self.include_numbers(other.numbers.into_iter().flat_map(<[i64; 2]>::from));
        other
            .strings
            .iter()
            .flat_map(|(least, greatest)| [least, greatest])
            .for_each(|bytes| self.include_string(bytes));
    }

    pub fn write(&self, kind: Kind) -> Draft {
        let (mut message, mut bounds) = (Draft::default(), Draft::default());
        if let Some((least, greatest)) = self.numbers {
            bounds.number(1, to_zigzag(least)).number(2, to_zigzag(greatest));
        }
        if let Some((least, greatest)) =
            self.strings.as_ref().filter(|(least, greatest)| least.len().max(greatest.len()) <= MAX_BOUND_BYTES)
        {
            bounds.bytes(1, least).bytes(2, greatest);
        }
        message.number(1, self.values).number(10, (self.nulls > 0).into());
        if let Some(field) = bounds_field(kind).filter(|_| !bounds.0.is_empty()) {
            message.message(field, &bounds);
        }
        message
    }
}

/// The stripes that may hold a row that meets every filter. Statistics that cannot be read rule out none.
pub fn possible_stripes(tail: &Tail, projection: &Projection, case_sensitive: bool) -> BooleanBuffer {
    let rows: Vec<_> = tail.stripes.iter().map(|stripe| stripe.rows).collect();
    let judge = || -> io::Result<BooleanBuffer> {
        let bytes = tail
            .file
            .open()
            .map_err(io::Error::other)?
            .slice(tail.statistics.start, (tail.statistics.end - tail.statistics.start) as usize)?;
        let bytes = Stream::new(bytes, tail.compression).whole()?;
        let (stripes, stored) = (Message::parse(&bytes)?.messages(1)?, tail.root.fields());
        let find = |place: usize| {
            let Field { name, data_type, .. } = &projection.fields[place];
            let column = &tail.root.parts[locate(&stored, name, place, case_sensitive)?];
            (column.data_type == *data_type && stripes.len() == rows.len()).then(|| bounds(tail, column, &stripes))?
        };
        Ok(possible_groups(&rows, projection, &find))
    };
    let is_worth_reading = !projection.filters.is_empty() && !tail.statistics.is_empty();
    is_worth_reading.then(judge).and_then(Result::ok).unwrap_or_else(|| BooleanBuffer::new_set(rows.len()))
}

fn bounds(tail: &Tail, column: &Type, stripes: &[Message<'_>]) -> Option<Bounds> {
    let field = bounds_field(column.kind)?;
    let summaries = stripes
        .iter()
        .map(|stripe| Message::parse(stripe.bytes(1).nth(column.id as usize)?).ok())
        .collect::<Option<Vec<_>>>()?;
    let ranges: Vec<_> = summaries.iter().map(|summary| Message::parse(summary.bytes(field).next()?).ok()).collect();
    let side = |field: u64| -> ArrayRef {
        if column.data_type == DataType::String {
            return Arc::new(
                ranges
                    .iter()
                    .map(|range| str::from_utf8(range.as_ref()?.bytes(field).next()?).ok())
                    .collect::<StringViewArray>(),
            );
        }
        let numbers: Vec<_> =
            ranges.iter().map(|range| range.as_ref()?.numbers(field).pop().map(from_zigzag)).collect();
        let (nulls, layout) =
            (Some(numbers.iter().map(Option::is_some).collect::<NullBuffer>()), arrow_type(&column.data_type));
        let numbers = numbers.into_iter().map(Option::unwrap_or_default);
        match column.kind {
            Kind::Byte => i8::array(numbers.map(|number| number as i8).collect(), nulls, &layout),
            Kind::Short => i16::array(numbers.map(|number| number as i16).collect(), nulls, &layout),
            Kind::Long => i64::array(numbers.collect(), nulls, &layout),
            Kind::Date if tail.is_julian => {
                i32::array(numbers.map(|days| julian::rebase_days(days) as i32).collect(), nulls, &layout)
            }
            _ => i32::array(numbers.map(|number| number as i32).collect(), nulls, &layout),
        }
    };
    let null_counts =
        summaries.iter().zip(&tail.stripes).map(|(summary, stripe)| stripe.rows.checked_sub(summary.numbers(1).pop()?));
    Some(Bounds {
        least: side(1),
        greatest: side(2),
        null_counts: null_counts.collect(),
        distinct_counts: UInt64Array::new_null(stripes.len()),
    })
}
