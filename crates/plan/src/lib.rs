//! The unresolved plan, Spark's types and the error type.
//!
//! A plan is plain data that says what the user asked. The TypeScript facade and the SQL parser
//! both produce it, and its TypeScript types are generated from the definitions here.

mod callback;
mod command;
mod error;
mod expr;
mod literal;
mod name;
mod relation;
mod script;
mod settings;
mod slot;
mod types;
#[cfg(test)]
mod typescript;
mod window;
pub mod wire;

pub use callback::*;
pub use command::*;
pub use error::*;
pub use expr::*;
pub use literal::*;
pub use name::*;
pub use relation::*;
pub use script::*;
pub use settings::*;
pub use slot::*;
pub use types::*;
pub use window::*;

/// Runs one level of a recursion over a plan, on a fresh stack segment when this one is nearly used up.
#[inline]
pub fn recurse<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(512 << 10, 8 << 20, level)
}
