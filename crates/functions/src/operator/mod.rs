//! Operators, predicates and conditionals.

mod arithmetic;
mod bitwise;
mod comparison;
mod conditional;
mod conversion;
mod decimal;
mod evaluation;
mod logic;
mod loops;
mod membership;
mod operands;
mod primitive;
mod session;
mod sign;

pub(crate) use evaluation::or_null;
pub(crate) use loops::{each_value, with_integer};

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[
    arithmetic::FUNCTIONS,
    bitwise::FUNCTIONS,
    comparison::FUNCTIONS,
    conditional::FUNCTIONS,
    conversion::FUNCTIONS,
    logic::FUNCTIONS,
    membership::FUNCTIONS,
    session::FUNCTIONS,
    sign::FUNCTIONS,
];
