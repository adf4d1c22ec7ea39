//! Theta sketches, which count distinct keys and combine as sets do, and tuple sketches, which also summarise each key.
//!
//! A function's name ends with the kind of its summaries, and has `theta` inside if its second sketch has none.

mod format;
mod sample;

use arrow::array::ArrayRef;
use flintframe_expr::kernel::{Bytes, Reader};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};
use sample::{Kind, Mode, Sample, Summaries};

use super::accumulator::{Groups, Rules, Sketch};
use super::constant_size;
use super::key::{accept_key, each_hash};
use crate::collection::types::{cast_argument, expect_type};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("theta_sketch_agg", "expr lgNomEntries?", sketch),
    define("theta_union_agg", "expr lgNomEntries?", union_of_rows),
    define("theta_intersection_agg", "expr", intersection_of_rows),
    define("theta_union", "first second lgNomEntries?", union_of_two),
    define("theta_intersection", "first second", intersection_of_two),
    define("theta_difference", "first second", difference),
    define("theta_sketch_estimate", "expr", |call| {
        expect_type(call, 0, &DataType::Binary)?;
        Ok(call.kernel(DataType::Long, |args| {
            args.map::<(Bytes,), i64>(|(bytes,)| Ok(Some(read(bytes, Summaries::NONE)?.estimate().round() as i64)))
        }))
    }),
];

pub(super) static TUPLE_FUNCTIONS: &[Definition] = &[
    define("tuple_sketch_agg_double tuple_sketch_agg_integer", "key summary lgNomEntries? mode?", sketch),
    define("tuple_union_agg_double tuple_union_agg_integer", "child lgNomEntries? mode?", union_of_rows),
    define("tuple_intersection_agg_double tuple_intersection_agg_integer", "child mode?", intersection_of_rows),
    define(
        "tuple_union_double tuple_union_integer tuple_union_theta_double tuple_union_theta_integer",
        "first second lgNomEntries? mode?",
        union_of_two,
    ),
    define(
        "tuple_intersection_double tuple_intersection_integer \
         tuple_intersection_theta_double tuple_intersection_theta_integer",
        "first second mode?",
        intersection_of_two,
    ),
    define(
        "tuple_difference_double tuple_difference_integer tuple_difference_theta_double tuple_difference_theta_integer",
        "first second",
        difference,
    ),
    define("tuple_sketch_estimate_double tuple_sketch_estimate_integer", "child", |call| {
        measure(call, Sample::estimate)
    }),
    define("tuple_sketch_theta_double tuple_sketch_theta_integer", "child", |call| measure(call, Sample::share)),
    define("tuple_sketch_summary_double tuple_sketch_summary_integer", "child mode?", summary),
];

fn kind_of(call: &Call<'_>) -> Kind {
    match call.name.rsplit('_').next() {
        Some("double") => Kind::Double,
        Some("integer") => Kind::Integer,
        _ => Kind::Theta,
    }
}

fn read(bytes: &[u8], summaries: Summaries) -> Result<Sample> {
    Sample::read(bytes, summaries.kind, summaries)
}

/// Settles the mode at `index`, which only the functions of tuple sketches have.
fn summaries(call: &mut Call<'_>, index: usize) -> Result<Summaries> {
    let kind = kind_of(call);
    if kind == Kind::Theta {
        return Ok(Summaries::NONE);
    }
    call.default(index, Expr::string("sum"), "sum");
    call.coerce(index, &DataType::String)?;
    let name = call.constant(index)?.constant_text()?.unwrap_or_default();
    let modes = [Mode::Sum, Mode::Min, Mode::Max, Mode::AlwaysOne];
    let Some(mode) = modes.into_iter().find(|mode| format!("{mode:?}").eq_ignore_ascii_case(&name)) else {
        let message = format!("The mode of `{}` must be sum, min, max or alwaysone, but is '{name}'.", call.name);
        return Err(Error::analysis("DATATYPE_MISMATCH.TYPE_CHECK_FAILURE_WITH_HINT", message));
    };
    Ok(Summaries { kind, mode })
}

fn accept_size(call: &mut Call<'_>, index: usize) -> Result<()> {
    call.default(index, Expr::int(12), "12");
    call.coerce(index, &DataType::Int)
}

fn nominal_size(bits: i32) -> Result<usize> {
    if (4..=26).contains(&bits) {
        return Ok(1 << bits);
    }
    let message = format!("The lgNomEntries of a sketch must be from 4 to 26, but is {bits}.");
    Err(Error::runtime("SKETCH_INVALID_LG_NOM_ENTRIES", message))
}

#[derive(Clone, Copy, Debug)]
enum Work {
    /// Each has the nominal number of keys.
    Sketch(usize),
    Unite(usize),
    Intersect,
}

#[derive(Clone, Copy, Debug)]
struct Sampling {
    summaries: Summaries,
    work: Work,
}

impl Sampling {
    /// Settles the size at `index` and the mode after it.
    fn sized(call: &mut Call<'_>, index: usize, work: fn(usize) -> Work) -> Result<Self> {
        accept_size(call, index)?;
        let summaries = summaries(call, index + 1)?;
        let nominal = nominal_size(constant_size(call, index, "THETA_LG_NOM_ENTRIES_MUST_BE_CONSTANT")?)?;
        Ok(Self { summaries, work: work(nominal) })
    }

    fn name(self) -> String {
        format!("{:?}_sketch[{:?}, {:?}]", self.summaries.kind, self.work, self.summaries.mode).to_lowercase()
    }
}

impl Rules for Sampling {
    type Sketch = Sample;

    fn empty(&self) -> Sample {
        Sample::new(self.summaries)
    }

    fn merge(&self, own: &mut Option<Sample>, bytes: &[u8]) -> Result<()> {
        let other = read(bytes, self.summaries)?;
        match (own, self.work) {
            (own @ None, _) => *own = Some(other),
            (Some(own), Work::Sketch(nominal) | Work::Unite(nominal)) => own.unite(other, nominal),
            (Some(own), Work::Intersect) => own.intersect(&other),
        }
        Ok(())
    }

    fn update(&self, groups: &mut Groups<'_, Self>, args: &[ArrayRef]) -> Result<()> {
        let Work::Sketch(nominal) = self.work else {
            return Err(Error::internal("Keys were given to a set operation"));
        };
        let summaries = args.get(1).map(|summaries| Reader::<f64>::of(summaries)).transpose()?;
        each_hash(&args[0], |row, [hash, _]| {
            if let Some(summary) = summaries.as_ref().map_or(Some(0.0), |summaries| summaries.get(row)) {
                groups.change(row, |sample| sample.add(hash >> 1, summary, nominal));
            }
        })
    }

    /// Spark leaves a new tuple sketch with all the keys that it holds.
    fn complete(&self, sample: &mut Sample) {
        if let (Work::Unite(nominal), _) | (Work::Sketch(nominal), Kind::Theta) = (self.work, self.summaries.kind) {
            sample.trim(nominal);
        }
    }
}

fn sketch(call: &mut Call<'_>) -> Result<Expr> {
    accept_key(call, true)?;
    let values = if kind_of(call) == Kind::Theta { 1 } else { 2 };
    if values == 2 {
        call.coerce(1, if kind_of(call) == Kind::Integer { &DataType::Int } else { &DataType::Double })?;
        cast_argument(call, 1, &DataType::Double)?;
    }
    let rules = Sampling::sized(call, values, Work::Sketch)?;
    Ok(rules.over_values(&rules.name(), call.exprs()[..values].to_vec()))
}

fn union_of_rows(call: &mut Call<'_>) -> Result<Expr> {
    expect_type(call, 0, &DataType::Binary)?;
    let rules = Sampling::sized(call, 1, Work::Unite)?;
    Ok(rules.over_sketches(&rules.name(), call.expr(0).clone()))
}

fn intersection_of_rows(call: &mut Call<'_>) -> Result<Expr> {
    expect_type(call, 0, &DataType::Binary)?;
    let rules = Sampling { summaries: summaries(call, 1)?, work: Work::Intersect };
    Ok(rules.over_sketches(&rules.name(), call.expr(0).clone()))
}

/// A function of two sketches, whose `operation` changes the first. It is also given the nominal size, if there is one.
fn of_two(call: &mut Call<'_>, summaries: Summaries, operation: fn(&mut Sample, Sample, usize)) -> Result<Expr> {
    (0..2).try_for_each(|index| expect_type(call, index, &DataType::Binary))?;
    let second = if call.name.contains("theta") { Kind::Theta } else { summaries.kind };
    let mut operands = call.exprs();
    if call.name.contains("union") {
        operands.truncate(3);
    } else {
        operands.splice(2.., [Expr::int(12)]);
    }
    let kernel = move |args: &Args<'_>| {
        args.map_bytes::<(Bytes, Bytes, i32)>(|(left, right, bits), out| {
            let (nominal, mut sample) = (nominal_size(bits)?, read(left, summaries)?);
            operation(&mut sample, Sample::read(right, second, summaries)?, nominal);
            sample.write(out);
            Ok(true)
        })
    };
    let nullable = operands.iter().any(Expr::nullable);
    Ok(Function::new(&format!("{}[{:?}]", call.name, summaries.mode), kernel).call(
        operands,
        DataType::Binary,
        nullable,
    ))
}

fn union_of_two(call: &mut Call<'_>) -> Result<Expr> {
    accept_size(call, 2)?;
    let summaries = summaries(call, 3)?;
    of_two(call, summaries, |own, other, nominal| {
        own.unite(other, nominal);
        own.trim(nominal);
    })
}

fn intersection_of_two(call: &mut Call<'_>) -> Result<Expr> {
    let summaries = summaries(call, 2)?;
    of_two(call, summaries, |own, other, _| own.intersect(&other))
}

fn difference(call: &mut Call<'_>) -> Result<Expr> {
    let summaries = Summaries { kind: kind_of(call), ..Summaries::NONE };
    of_two(call, summaries, |own, other, _| own.subtract(&other))
}

fn measure(call: &mut Call<'_>, measure: fn(&Sample) -> f64) -> Result<Expr> {
    expect_type(call, 0, &DataType::Binary)?;
    let summaries = Summaries { kind: kind_of(call), ..Summaries::NONE };
    Ok(call.kernel(DataType::Double, move |args| {
        args.map::<(Bytes,), f64>(|(bytes,)| Ok(Some(measure(&read(bytes, summaries)?))))
    }))
}

/// All the summaries of a sketch as one. Under `alwaysone` that is their number, and for no keys it is zero.
fn summary(call: &mut Call<'_>) -> Result<Expr> {
    expect_type(call, 0, &DataType::Binary)?;
    let summaries = summaries(call, 1)?;
    let total = move |bytes: &[u8]| -> Result<f64> {
        // In the order of the hashes, so that a sum is rounded the same way each time.
        let mut entries: Vec<_> = read(bytes, summaries)?.entries.into_iter().collect();
        entries.sort_unstable_by_key(|(hash, _)| *hash);
        let (each, wide) = (entries.iter().map(|(_, summary)| *summary), Summaries { kind: Kind::Double, ..summaries });
        Ok(match summaries.mode {
            Mode::AlwaysOne => entries.len() as f64,
            _ => each.reduce(|total, summary| wide.combine(total, summary)).unwrap_or(0.0),
        })
    };
    Ok(match summaries.kind {
        Kind::Integer => call
            .kernel(DataType::Long, move |args| args.map::<(Bytes,), i64>(|(bytes,)| Ok(Some(total(bytes)? as i64)))),
        _ => call.kernel(DataType::Double, move |args| args.map::<(Bytes,), f64>(|(bytes,)| total(bytes).map(Some))),
    })
}
