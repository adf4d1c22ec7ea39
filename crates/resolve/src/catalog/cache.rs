//! The frames that were asked to keep their rows.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use flintframe_logical::{Operator, Plan, RowStore};
use flintframe_plan::{FrameId, StorageLevel};
use parking_lot::Mutex;

/// Shared by a session and its siblings; a clone is the same cache.
#[derive(Clone, Default)]
pub struct FrameCache(Arc<Mutex<BTreeMap<FrameId, Cached>>>);

struct Cached {
    store: Arc<RowStore>,
    level: StorageLevel,
    /// What computed the rows, once a query has used the frame.
    plan: Option<Plan>,
}

/// Whether one of the plan's sources passes the test.
pub(crate) fn reads(plan: &Plan, test: &dyn Fn(&Operator) -> bool) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![plan]);
    while let Some(plan) = pending.pop() {
        if plan.inputs().is_empty() && test(plan.operator()) {
            return true;
        }
        pending.extend(plan.inputs().iter().filter(|input| seen.insert(input.address())));
    }
    false
}

impl FrameCache {
    /// Marks a frame, whose rows the next query that needs them keeps. A marked frame keeps its level.
    pub fn persist(&self, frame: FrameId, level: StorageLevel) {
        self.0.lock().entry(frame).or_insert_with(|| Cached { store: Arc::default(), level, plan: None });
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

    /// As `store`, for a frame that has been resolved to this plan.
    pub fn stored(&self, frame: FrameId, plan: &Plan) -> Option<Arc<RowStore>> {
        let mut frames = self.0.lock();
        let cached = frames.get_mut(&frame)?;
        cached.plan = Some(plan.clone());
        Some(cached.store.clone())
    }

    /// Forgets the rows of each frame that read something which has changed. The frames stay marked.
    pub(crate) fn invalidate(&self, changed: &dyn Fn(&Operator) -> bool) {
        for cached in self.0.lock().values_mut() {
            if cached.plan.take_if(|plan| reads(plan, changed)).is_some() {
                cached.store = Arc::default();
            }
        }
    }

    pub fn level(&self, frame: FrameId) -> Option<StorageLevel> {
        self.0.lock().get(&frame).map(|cached| cached.level)
    }
}
