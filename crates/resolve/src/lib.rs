//! Names, types and coercion: unresolved plans to resolved ones.

mod callback;
pub mod catalog;
mod columns;
mod command;
mod context;
mod errors;
mod expression;
mod identifier;
mod relation;
mod resolver;
mod session;
mod table;

pub use context::*;
use flintframe_plan::{Relation, Result};
pub use relation::observed;
pub use session::Session;

/// Settles every name and type of a relation.
pub fn resolve(relation: &Relation, context: &Context<'_>) -> Result<Resolved> {
    Ok(resolver::Resolver::new(context).relation(relation)?.resolved())
}
