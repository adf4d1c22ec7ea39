//! The Node addon: sessions, threads and the Arrow boundary.
//!
//! `src/native/binding.ts` declares these exports for TypeScript. None of them waits for the engine:
//! whatever resolves or runs a plan returns a promise.

mod callback;
mod control;
mod copy;
mod export;
mod failure;
mod import;
mod inspect;
mod language;
mod partitions;
mod polars;
mod pool;
mod promise;
mod runner;
mod session;
mod slot;
mod stream;
mod turns;
mod variant;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
