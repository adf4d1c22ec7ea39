//! What can be done to a frame: one method of `Run` each.

mod asof;
mod concat;
mod group_by;
mod join;
mod pivot;
mod project;
mod reshape;
mod rows;
