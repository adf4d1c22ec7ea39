//! The frames that were asked to keep their rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use flintframe_logical::RowStore;
use flintframe_plan::{FrameId, StorageLevel};
use parking_lot::Mutex;

/// Shared by a session and its siblings; a clone is the same cache.
#[derive(Clone, Default)]
pub struct FrameCache(Arc<Mutex<BTreeMap<FrameId, Cached>>>);

struct Cached {
    store: Arc<RowStore>,
    level: StorageLevel,
}

impl FrameCache {
    /// Marks a frame, whose rows the next query that needs them keeps. A marked frame keeps its level.
    pub fn persist(&self, frame: FrameId, level: StorageLevel) {
        self.0.lock().entry(frame).or_insert_with(|| Cached { store: Arc::default(), level });
    }

    pub fn unpersist(&self, frame: FrameId) {
        if let Some(cached) = self.0.lock().remove(&frame) {
            cached.store.clear();
        }
    }

    pub fn clear(&self) {
        std::mem::take(&mut *self.0.lock()).values().for_each(|cached| cached.store.clear());
    }

    /// Where the frame's rows are kept, if it is marked.
    pub fn store(&self, frame: FrameId) -> Option<Arc<RowStore>> {
        self.0.lock().get(&frame).map(|cached| cached.store.clone())
    }

    pub fn level(&self, frame: FrameId) -> Option<StorageLevel> {
        self.0.lock().get(&frame).map(|cached| cached.level)
    }
}
