//! Views.

use std::collections::BTreeSet;
use std::sync::Arc;

use flintframe_plan::{Field, Relation, Settings, Storage, ViewScope};

#[derive(Clone)]
pub(crate) struct View {
    /// As it was spelled.
    pub name: String,
    pub scope: ViewScope,
    /// Has a frame id, under which it is cached.
    pub relation: Relation,
    pub fields: Vec<Field>,
    /// Only its comment and its properties count.
    pub storage: Storage,
    /// Only a SQL view has one: its names are looked up at each use, while a frame's are pinned.
    pub source: Option<ViewSource>,
}

#[derive(Clone)]
pub(crate) struct ViewSource {
    pub text: String,
    pub database: Arc<str>,
    pub settings: Arc<Settings>,
    /// The temporary views that there were when it was defined. A later one does not hide a table from it.
    pub temporary: BTreeSet<String>,
}

impl View {
    pub fn is_temporary(&self) -> bool {
        self.scope != ViewScope::Database
    }

    pub fn knew(&self, temporary: &str) -> bool {
        self.source.as_ref().is_none_or(|source| source.temporary.contains(temporary))
    }

    pub fn settings(&self) -> Option<Arc<Settings>> {
        self.source.as_ref().map(|source| source.settings.clone())
    }
}
