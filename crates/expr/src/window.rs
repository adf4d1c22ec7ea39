//! The functions that exist only over a window.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum WindowFunction {
    RowNumber,
    Rank,
    DenseRank,
    PercentRank,
    CumeDist,
    Ntile {
        buckets: u32,
    },
    /// `lead`, and `lag` with a negative offset. The arguments are the value and the default.
    Shift {
        offset: i64,
        ignore_nulls: bool,
    },
    /// `nth_value`, counting from one. The argument is the value.
    Nth {
        position: u64,
        ignore_nulls: bool,
    },
}

impl fmt::Display for WindowFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RowNumber => f.write_str("row_number"),
            Self::Rank => f.write_str("rank"),
            Self::DenseRank => f.write_str("dense_rank"),
            Self::PercentRank => f.write_str("percent_rank"),
            Self::CumeDist => f.write_str("cume_dist"),
            Self::Ntile { buckets } => write!(f, "ntile[{buckets}]"),
            Self::Shift { offset, .. } if *offset < 0 => write!(f, "lag[{}]", -offset),
            Self::Shift { offset, .. } => write!(f, "lead[{offset}]"),
            Self::Nth { position, .. } => write!(f, "nth_value[{position}]"),
        }
    }
}
