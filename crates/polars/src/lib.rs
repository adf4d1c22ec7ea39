//! Polars' frames, types and expressions.
//!
//! Elementwise expressions and plain aggregates become plans of the engine (`flow`). Everything else is
//! evaluated on whole columns, for all groups at once (`expr`).

pub mod call;
pub mod column;
mod display;
pub mod dtype;
pub mod error;
mod expr;
mod flow;
pub mod frame;
pub mod function;
pub mod groups;
mod host;
pub mod interchange;
mod io;
pub mod keys;
mod node;
mod operation;
pub mod options;
pub mod order;
mod run;
mod windows;

pub use host::Host;
pub use node::Message;
pub use run::run;
