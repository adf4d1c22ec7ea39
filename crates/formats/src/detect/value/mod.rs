//! From the values of a column to the type that holds them all unchanged, and from text to that type.

mod choice;
mod moment;
mod number;
mod profile;
mod rule;
mod shape;

pub use choice::Chooser;
pub use moment::Order;
pub use number::{Mark, Number};
pub use profile::{Class, Profile, Source, trimmed};
pub use rule::{Column, Kind, Rule};
pub use shape::{Members, Shape};
