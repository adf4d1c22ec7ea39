//! The resolved plan and its optimizer.

mod callback;
mod estimate;
mod explain;
mod memory;
mod optimize;
mod plan;
mod predicate;
mod visit;
mod window;

pub use callback::*;
pub use estimate::*;
pub use explain::*;
pub use memory::*;
pub use optimize::*;
pub use plan::*;
pub use predicate::*;
pub use visit::*;
pub use window::*;
