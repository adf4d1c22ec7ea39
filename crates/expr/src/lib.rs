//! Typed expressions, their evaluation, casts and coercion.

mod aggregate;
pub mod cast;
pub mod coerce;
mod compare;
pub mod datetime;
mod evaluate;
mod expr;
mod function;
pub mod kernel;
pub mod layout;
mod literal;
pub mod order;
pub mod text;
mod value;
pub mod variant;
mod window;

pub use aggregate::*;
pub use compare::*;
pub use evaluate::*;
pub use expr::*;
pub use function::*;
pub use literal::*;
pub use value::*;
pub use window::*;
