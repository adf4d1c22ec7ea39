//! Arithmetic, comparisons, logic and membership.

mod arithmetic;
mod comparison;
mod logic;
mod membership;

pub use arithmetic::{Operator, arithmetic};
pub use comparison::{compare, holds};
pub use membership::{comparable, lookup};

use crate::call::Definition;

pub(super) const TABLES: &[&[Definition]] =
    &[arithmetic::FUNCTIONS, comparison::FUNCTIONS, logic::FUNCTIONS, membership::FUNCTIONS];
