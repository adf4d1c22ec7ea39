//! JavaScript functions in a plan.

use serde::Deserialize;

use crate::{Slot, TypeSpec};

/// A user's function, which stays in JavaScript and is called with a batch of arguments at a time.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Callback {
    /// Names the function. JavaScript keeps it alive for as long as the engine holds the slot.
    pub slot: Slot,
    pub returns: TypeSpec,
    pub deterministic: bool,
    /// Whether it gives any number of rows, as an array of structs, in place of one value.
    pub table: bool,
}
