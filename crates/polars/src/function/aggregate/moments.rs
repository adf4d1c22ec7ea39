//! Statistics of spread and shape, and of two columns together.

use flintframe_plan::Result;

use super::{reduce, total, without_nulls};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{joint_validity, masked, numbers, values};
use crate::function::math::is_countable;
use crate::function::nulls::nans;
use crate::function::number::fractional;
use crate::function::sort::average_ranks;
use crate::function::supertype::common_type;
use crate::options::Options;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::aggregate("var", statistic),
    Definition::aggregate("std", statistic),
    Definition::aggregate("skew", statistic),
    Definition::aggregate("kurtosis", statistic),
    Definition::aggregate("entropy", entropy),
    Definition::aggregate("cov", together),
    Definition::aggregate("corr", together),
];

/// The count, the mean, and the sums of the powers of the distances from the mean.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub count: f64,
    pub mean: f64,
    pub squares: f64,
    pub cubes: f64,
    pub fourths: f64,
}

impl Moments {
    pub fn of(values: &[f64]) -> Self {
        let count = values.len() as f64;
        // Measured from the first value, equal values have exactly no spread.
        let origin = values.first().copied().unwrap_or_default();
        let mean = origin + values.iter().map(|value| value - origin).sum::<f64>() / count;
        let mut moments = Self { count, mean, ..Self::default() };
        for distance in values.iter().map(|value| value - mean) {
            let square = distance * distance;
            moments.squares += square;
            moments.cubes += square * distance;
            moments.fourths += square * square;
        }
        moments
    }

    #[inline]
    pub fn merge(self, other: Self) -> Self {
        if self.count == 0.0 || other.count == 0.0 {
            return if self.count == 0.0 { other } else { self };
        }
        let (left, right) = (self.count, other.count);
        let (count, gap) = (left + right, other.mean - self.mean);
        let step = gap / count;
        let between = gap * step * left * right;
        Self {
            count,
            mean: self.mean + step * right,
            squares: self.squares + other.squares + between,
            cubes: self.cubes
                + other.cubes
                + between * step * (left - right)
                + 3.0 * step * (left * other.squares - right * self.squares),
            fourths: self.fourths
                + other.fourths
                + between * step * step * (left * left - left * right + right * right)
                + 6.0 * step * step * (left * left * other.squares + right * right * self.squares)
                + 4.0 * step * (left * other.cubes - right * self.cubes),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Statistic {
    Variance { ddof: f64, is_root: bool },
    Skew { bias: bool },
    Kurtosis { bias: bool, fisher: bool },
}

impl Statistic {
    pub fn named(name: &str, options: &Options) -> Result<Self> {
        let bias = options.or("bias", true)?;
        Ok(match name {
            "skew" => Self::Skew { bias },
            "kurtosis" => Self::Kurtosis { bias, fisher: options.or("fisher", true)? },
            _ => Self::Variance { ddof: options.or::<u8>("ddof", 1)?.into(), is_root: name == "std" },
        })
    }

    pub fn of(self, Moments { count, squares, cubes, fourths, .. }: Moments) -> Option<f64> {
        match self {
            Self::Variance { ddof, is_root } => (count > ddof)
                .then(|| squares / (count - ddof))
                .map(|variance| if is_root { variance.sqrt() } else { variance }),
            Self::Skew { bias } => {
                let correction = if bias { 1.0 } else { (count * (count - 1.0)).sqrt() / (count - 2.0) };
                (count > if bias { 0.0 } else { 2.0 })
                    .then(|| correction * (cubes / count) / (squares / count).powf(1.5))
            }
            Self::Kurtosis { bias, fisher } => {
                let excess = count * fourths / (squares * squares) - 3.0;
                let excess = if bias {
                    excess
                } else {
                    (count - 1.0) / ((count - 2.0) * (count - 3.0)) * ((count + 1.0) * excess + 6.0)
                };
                (count > if bias { 0.0 } else { 3.0 }).then_some(if fisher { excess } else { excess + 3.0 })
            }
        }
    }
}

fn of_floats(call: &Call<'_>, each: &dyn Fn(&[f64]) -> Option<f64>) -> Result<Column> {
    reduce(&cast(&call.subject(is_countable)?, &DType::Float64, true)?, call.groups, &DType::Float64, each)
}

fn statistic(call: &Call<'_>) -> Result<Column> {
    let statistic = Statistic::named(call.method(), call.options)?;
    let results = of_floats(call, &|values| statistic.of(Moments::of(values)))?;
    match (statistic, &call.input(0)?.dtype) {
        (Statistic::Variance { .. }, dtype @ (DType::Float32 | DType::Null)) => cast(&results, dtype, true),
        _ => Ok(results),
    }
}

fn entropy(call: &Call<'_>) -> Result<Column> {
    let (base, normalizes) = (call.options.or("base", std::f64::consts::E)?, call.options.or("normalize", true)?);
    let results = of_floats(call, &|values| {
        let whole = if normalizes { total(values) } else { 1.0 };
        let shares = values.iter().map(|value| value / whole).filter(|share| *share != 0.0);
        Some(if whole == 0.0 { f64::NAN } else { -shares.fold(0.0, |sum, share| sum + share * share.log(base)) })
    });
    cast(&results?, &fractional(&call.input(0)?.dtype), true)
}

/// Covariance or correlation, over the rows at which neither column is null.
fn together(call: &Call<'_>) -> Result<Column> {
    let (columns, groups) = call.aligned()?;
    if let Some(other) = columns.iter().find(|column| !is_countable(&column.dtype)) {
        return Err(call.refuse(&other.dtype));
    }
    let is_ranked = match call.options.or("method", "pearson")? {
        "pearson" => false,
        "spearman" => true,
        other => return Err(error::value(format!("`method` is \"pearson\" or \"spearman\", not {other:?}."))),
    };
    let (validity, ddof) = (joint_validity(&columns, groups.rows()), f64::from(call.options.or::<u8>("ddof", 1)?));
    let side = |place: usize| -> Result<_> {
        let kept = without_nulls(&masked(&cast(&columns[place], &DType::Float64, true)?, validity.clone())?, &groups)?;
        if !is_ranked {
            return Ok((values::<f64>(&kept.column)?, kept.groups));
        }
        let mut ranks = values::<f64>(&average_ranks(&kept.column, &kept.groups)?)?.to_vec();
        if call.options.flag("propagateNans")? {
            nans(&kept.column)?.set_indices().for_each(|row| ranks[row] = f64::NAN);
        }
        Ok((ranks.into(), kept.groups))
    };
    let ((lefts, groups), (rights, _)) = (side(0)?, side(1)?);
    let results = numbers(&DType::Float64, groups.count(), |group| {
        let (lefts, rights) = (&lefts[groups.range(group)], &rights[groups.range(group)]);
        let (left, right) = (Moments::of(lefts), Moments::of(rights));
        let products = lefts.iter().zip(rights).fold(0.0, |sum, (x, y)| sum + (x - left.mean) * (y - right.mean));
        if call.function == "cov" {
            return (left.count > ddof).then(|| products / (left.count - ddof));
        }
        Some((products / (left.squares * right.squares).sqrt()).clamp(-1.0, 1.0))
    });
    cast(&results?, &fractional(&common_type(&columns)?), true)
}
