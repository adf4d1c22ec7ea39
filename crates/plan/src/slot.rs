//! State that lives as long as one node of a plan.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::{Error, Result};

type Content = Arc<dyn Any + Send + Sync>;

static NEXT_ID: AtomicU32 = AtomicU32::new(1);
static LIVE: Mutex<BTreeMap<u32, Weak<Cell>>> = Mutex::new(BTreeMap::new());

/// A cell that a plan node owns: its rows, its file listing, its view of the catalog.
///
/// JavaScript holds a slot through a handle and names it in a plan by its id, so the content is
/// freed when the last frame, view or running query that can reach it is gone.
#[derive(Clone)]
pub struct Slot(Arc<Cell>);

struct Cell {
    id: u32,
    content: Mutex<Option<Content>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Slot {
    pub fn empty() -> Self {
        let cell = Arc::new(Cell { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), content: Mutex::new(None) });
        lock(&LIVE).insert(cell.id, Arc::downgrade(&cell));
        Self(cell)
    }

    pub fn find(id: u32) -> Option<Self> {
        let cell = lock(&LIVE).get(&id).cloned();
        cell?.upgrade().map(Self)
    }

    pub fn id(&self) -> u32 {
        self.0.id
    }

    /// Whether anything else holds the slot.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub fn set<T: Any + Send + Sync>(&self, content: Arc<T>) {
        *lock(&self.0.content) = Some(content);
    }

    /// The content, if there is some and it has this type.
    pub fn get<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        lock(&self.0.content).clone()?.downcast().ok()
    }

    /// The content, made first if there is none. Other callers wait meanwhile, and a failure is not kept.
    pub fn get_or_make<T: Any + Send + Sync>(&self, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut guard = lock(&self.0.content);
        let content = match &*guard {
            Some(content) => content.clone(),
            None => guard.insert(Arc::new(make()?)).clone(),
        };
        content.downcast().map_err(|_| Error::internal("A slot holds content of another type"))
    }
}

impl Drop for Cell {
    fn drop(&mut self) {
        lock(&LIVE).remove(&self.id);
    }
}

impl fmt::Debug for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Slot({})", self.id())
    }
}
