//! Views.

use std::sync::Arc;

use flintframe_plan::{Field, Options, Relation, Settings, ViewScope};

#[derive(Clone)]
pub(crate) struct View {
    /// As it was spelled.
    pub name: String,
    pub scope: ViewScope,
    /// Has a frame id, under which it is cached.
    pub relation: Relation,
    pub fields: Vec<Field>,
    pub comment: Option<String>,
    pub properties: Options,
    /// Only a SQL view has one: its names are looked up at each use, while a frame's are pinned.
    pub source: Option<ViewSource>,
}

#[derive(Clone)]
pub(crate) struct ViewSource {
    pub text: String,
    pub database: Arc<str>,
    pub settings: Arc<Settings>,
}

impl View {
    pub fn is_temporary(&self) -> bool {
        self.scope != ViewScope::Database
    }

    pub fn settings(&self) -> Option<Arc<Settings>> {
        self.source.as_ref().map(|source| source.settings.clone())
    }
}
