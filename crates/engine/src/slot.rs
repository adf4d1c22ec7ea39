//! JavaScript's hold on the slots of plan nodes.

use std::sync::Arc;

use flintframe_logical::LocalTable;
use flintframe_plan::{Error, Result};
use napi::Env;
use napi::bindgen_prelude::ObjectFinalize;
use napi_derive::napi;

#[napi(custom_finalize)]
pub struct Slot {
    pub(crate) content: flintframe_plan::Slot,
    /// What V8 was told that collecting this object frees.
    bytes: i64,
}

#[napi(catch_unwind)]
pub fn create_slot() -> Slot {
    Slot { content: flintframe_plan::Slot::empty(), bytes: 0 }
}

impl Slot {
    pub fn of_table(env: &Env, table: LocalTable, bytes: usize) -> Result<Self> {
        let slot = Self { content: flintframe_plan::Slot::empty(), bytes: bytes as i64 };
        slot.content.set(Arc::new(table));
        env.adjust_external_memory(slot.bytes).map_err(Error::internal)?;
        Ok(slot)
    }
}

#[napi]
impl Slot {
    #[napi(getter)]
    pub fn id(&self) -> u32 {
        self.content.id()
    }
}

/// Whether a view, a registered function or a running query holds the slot.
#[napi(catch_unwind)]
pub fn is_slot_shared(slot: &Slot) -> bool {
    slot.content.is_shared()
}

/// Frees the slot's content without waiting for the garbage collector.
#[napi(catch_unwind)]
pub fn empty_slot(env: &Env, slot: &mut Slot) -> napi::Result<()> {
    slot.content.set(Arc::new(()));
    env.adjust_external_memory(-std::mem::take(&mut slot.bytes)).map(drop)
}

impl ObjectFinalize for Slot {
    fn finalize(self, env: Env) -> napi::Result<()> {
        // This fails only while the thread is ending, when the count no longer matters.
        drop(env.adjust_external_memory(-self.bytes));
        Ok(())
    }
}
