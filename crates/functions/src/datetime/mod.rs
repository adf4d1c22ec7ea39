//! Dates, timestamps, times and intervals.

mod arithmetic;
mod bucket;
mod current;
mod difference;
mod epoch;
mod extract;
mod interval;
mod make;
mod mode;
mod nanos;
mod shift;
mod text;
mod time;
mod truncate;
mod unit;
mod zone;

pub(crate) use arithmetic::arithmetic;
pub(crate) use shift::shift;

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[
    bucket::FUNCTIONS,
    current::FUNCTIONS,
    difference::FUNCTIONS,
    epoch::FUNCTIONS,
    extract::FUNCTIONS,
    make::FUNCTIONS,
    nanos::FUNCTIONS,
    shift::FUNCTIONS,
    text::FUNCTIONS,
    time::FUNCTIONS,
    truncate::FUNCTIONS,
    zone::FUNCTIONS,
];
