//! Dates, timestamps, times and intervals: the calendar, time zones, and text in both directions.
//!
//! A date is days since 1970, a timestamp is microseconds since 1970, and a time is nanoseconds
//! since midnight. A *local* timestamp is what a wall clock shows, counted as if it were in UTC.

mod calendar;
mod interval;
mod literal;
mod multi_unit;
mod parse;
mod pattern;
mod print;
mod region;
mod scanner;
mod zone;
mod zone_name;

pub use calendar::*;
pub use interval::*;
pub use literal::*;
pub use multi_unit::*;
pub use parse::*;
pub use pattern::*;
pub use print::*;
pub use zone::*;
