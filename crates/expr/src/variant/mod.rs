//! The variant type: its binary encoding, its JSON text, and casts to and from it.
//!
//! The encoding is that of Spark and Parquet. A variant is two byte strings: the *metadata*, which lists
//! the names that its objects use, and the *value*, whose objects refer to those names by number.

mod builder;
mod column;
mod encode;
mod extract;
mod json;
mod shredded;
mod value;

pub use builder::{Mark, VariantBuilder};
pub use column::{VariantColumn, Variants};
pub use encode::{Encoder, encode};
pub use extract::Extraction;
pub use json::write_json;
pub use shredded::unshred;
pub use value::{Elements, Item, Members, Variant};

/// The low two bits of a value's first byte.
mod basic {
    pub const PRIMITIVE: u8 = 0;
    pub const SHORT_STRING: u8 = 1;
    pub const OBJECT: u8 = 2;
    pub const ARRAY: u8 = 3;
}

/// The high six bits of a primitive's first byte.
mod primitive {
    pub const NULL: u8 = 0;
    pub const TRUE: u8 = 1;
    pub const FALSE: u8 = 2;
    pub const INT8: u8 = 3;
    pub const INT64: u8 = 6;
    pub const DOUBLE: u8 = 7;
    pub const DECIMAL32: u8 = 8;
    pub const DECIMAL128: u8 = 10;
    pub const DATE: u8 = 11;
    pub const TIMESTAMP: u8 = 12;
    pub const TIMESTAMP_NTZ: u8 = 13;
    pub const FLOAT: u8 = 14;
    pub const BINARY: u8 = 15;
    pub const STRING: u8 = 16;
    pub const UUID: u8 = 20;
}

const VERSION: u8 = 1;
