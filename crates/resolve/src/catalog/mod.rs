//! What names of tables, views and variables stand for.

mod cache;
mod edit;
mod routine;
mod table;
mod variable;
mod view;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

pub use cache::FrameCache;
pub(crate) use cache::reads;
pub(crate) use edit::*;
use flintframe_logical::LocalTable;
use flintframe_plan::{
    Callback, Error, Field, FrameId, Relation, RelationKind, Result, Settings, Storage, quote_parts,
};
pub(crate) use routine::*;
pub(crate) use table::*;
pub(crate) use variable::*;
pub(crate) use view::*;

use crate::errors::nearest;

/// The name of the one catalog.
pub const CATALOG_NAME: &str = "spark_catalog";
pub(crate) const DEFAULT_DATABASE: &str = "default";
/// How deep views may be defined on views.
const MAX_VIEW_DEPTH: usize = 100;

/// The names that one session knows at one moment. It never changes, and is cheap to clone.
#[derive(Clone)]
pub struct Catalog {
    pub(crate) temporary: Arc<Names<Arc<View>>>,
    pub(crate) variables: Arc<Names<Variable>>,
    pub(crate) routines: Arc<Names<Arc<Routine>>>,
    /// The JavaScript functions that SQL can call, with their names as they were spelled.
    pub(crate) callbacks: Arc<Names<(String, Callback)>>,
    pub(crate) current_database: Arc<str>,
    pub(crate) global: Arc<Names<Arc<View>>>,
    pub(crate) databases: Arc<Names<Database>>,
    /// The views whose definitions are being resolved, from the outermost.
    pub(crate) enclosing: Arc<Vec<Arc<View>>>,
    /// The functions whose bodies are being resolved, from the outermost.
    pub(crate) calling: Arc<Vec<String>>,
    /// The open blocks of a running script, from the outermost.
    pub(crate) scopes: Arc<Vec<Scope>>,
    /// The temporary views that `narrowed` let go of, which can still be suggested.
    pub(crate) released: Arc<Vec<String>>,
}

/// Keyed by `fold`ed names.
pub(crate) type Names<T> = BTreeMap<String, T>;

#[derive(Clone, Default)]
pub(crate) struct Database {
    pub storage: Storage,
    pub objects: Names<Object>,
    pub routines: Names<Arc<Routine>>,
}

#[derive(Clone)]
pub(crate) enum Object {
    Table(Arc<Table>),
    View(Arc<View>),
}

impl Object {
    pub fn relation(&self) -> Relation {
        match self {
            Self::Table(table) => table.relation(),
            Self::View(view) => view.relation.clone(),
        }
    }

    /// With their declared types.
    pub fn fields(&self) -> Vec<Field> {
        match self {
            Self::Table(table) => table.columns.iter().map(|column| column.field.clone()).collect(),
            Self::View(view) => view.fields.clone(),
        }
    }

    pub fn storage(&self) -> &Storage {
        match self {
            Self::Table(table) => &table.storage,
            Self::View(view) => &view.storage,
        }
    }

    pub fn storage_mut(&mut self) -> &mut Storage {
        match self {
            Self::Table(table) => &mut Arc::make_mut(table).storage,
            Self::View(view) => &mut Arc::make_mut(view).storage,
        }
    }

    /// As `spark.catalog` reports it.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Table(table) if table.storage.location.is_some() => "EXTERNAL",
            Self::Table(_) => "MANAGED",
            Self::View(view) if view.is_temporary() => "TEMPORARY",
            Self::View(_) => "VIEW",
        }
    }
}

/// What a table's name stands for: `relation`, resolved with no CTE and no outer query in scope.
pub struct Entry {
    /// What its columns can be qualified with: `spark_catalog.db.t`, `global_temp.v` or `v`.
    pub qualifier: Vec<String>,
    pub relation: Relation,
    /// The catalog in which the names inside `relation` are looked up.
    pub catalog: Catalog,
    /// The settings that a SQL view was defined under, which hold inside it.
    pub settings: Option<Arc<Settings>>,
}

/// The content of the slot of a `Sql` or a `Table` relation.
pub enum Pinned {
    /// The names as they were when the frame was made.
    Catalog(Catalog),
    /// The result of a command.
    Rows(LocalTable),
    /// The command failed, and so does every use of its result.
    Failed(Error),
}

/// The key under which a name is kept.
pub(crate) fn fold(name: &str, settings: &Settings) -> String {
    if settings.case_sensitive { name.into() } else { name.to_lowercase() }
}

/// A relation that can be cached as a frame is. JavaScript counts its ids up, and these count down.
pub(crate) fn as_frame(kind: RelationKind) -> Relation {
    static NEXT: AtomicU32 = AtomicU32::new(FrameId::MAX);
    Relation::new(kind, Some(NEXT.fetch_sub(1, Ordering::Relaxed)), None)
}

pub(crate) fn global_database(settings: &Settings) -> &str {
    settings.get("spark.sql.globalTempDatabase").unwrap_or_default()
}

impl Default for Catalog {
    fn default() -> Self {
        let storage = Storage { comment: Some("default database".into()), ..Storage::default() };
        Self {
            temporary: Arc::default(),
            variables: Arc::default(),
            routines: Arc::default(),
            callbacks: Arc::default(),
            calling: Arc::default(),
            scopes: Arc::default(),
            current_database: DEFAULT_DATABASE.into(),
            global: Arc::default(),
            databases: Arc::new([(DEFAULT_DATABASE.into(), Database { storage, ..Database::default() })].into()),
            enclosing: Arc::default(),
            released: Arc::default(),
        }
    }
}

impl Catalog {
    pub fn current_database(&self) -> &str {
        &self.current_database
    }

    /// The table or view of this name, if there is one. `not_found` is the error for when there is none.
    pub fn lookup(&self, parts: &[String], settings: &Settings) -> Result<Option<Entry>> {
        let Some((qualifier, object)) = self.find(parts, settings) else { return Ok(None) };
        Ok(Some(match object {
            Object::Table(table) => {
                Entry { qualifier, relation: table.relation(), catalog: self.clone(), settings: None }
            }
            Object::View(view) => {
                let catalog = self.inside(&view, &qualifier)?;
                Entry { qualifier, relation: view.relation.clone(), catalog, settings: view.settings() }
            }
        }))
    }

    /// The error for a name that `lookup` does not find, with the nearest names.
    pub fn not_found(&self, parts: &[String]) -> Error {
        if parts.len() > 3 || (parts.len() == 3 && !parts[0].eq_ignore_ascii_case(CATALOG_NAME)) {
            return too_many_parts(parts);
        }
        let global = self.global.keys().map(|name| (name.clone(), format!("global_temp.{name}")));
        let stored = self.databases.iter().flat_map(|(database, content)| {
            content.objects.keys().map(move |name| (name.clone(), format!("{database}.{name}")))
        });
        let known = self
            .temporary
            .keys()
            .chain(&*self.released)
            .map(|name| (name.clone(), name.clone()))
            .chain(global)
            .chain(stored);
        let near = nearest(parts.last().map_or("", String::as_str), known);
        let advice = match near.is_empty() {
            true => "Register a frame under that name with createOrReplaceTempView, or create the table.".into(),
            false => format!("The nearest names are {near}."),
        };
        Error::analysis(
            "TABLE_OR_VIEW_NOT_FOUND",
            format!("There is no table or view {}. {advice}", quote_parts(parts)),
        )
    }

    /// The object and its full name. A temporary view hides a table.
    pub(crate) fn find(&self, parts: &[String], settings: &Settings) -> Option<(Vec<String>, Object)> {
        if let Some(name) = session_local(parts)
            && let Some(view) = self.temporary.get(&fold(name, settings))
            && self.enclosing.last().is_none_or(|outer| outer.knew(&fold(name, settings)))
        {
            return Some((vec![fold(name, settings)], Object::View(view.clone())));
        }
        if let [database, name] = parts
            && settings.same_name(database, global_database(settings))
        {
            let view = self.global.get(&fold(name, settings))?;
            return Some((vec![fold(database, settings), fold(name, settings)], Object::View(view.clone())));
        }
        let (database, name) = self.place(parts, settings)?;
        let object = self.databases.get(&database)?.objects.get(&name)?.clone();
        Some((vec![CATALOG_NAME.into(), database, name], object))
    }

    /// The database and the key that a name would have if it were a table's.
    pub(crate) fn place(&self, parts: &[String], settings: &Settings) -> Option<(String, String)> {
        match parts {
            [name] => Some((self.current_database.to_string(), fold(name, settings))),
            [database, name] => Some((fold(database, settings), fold(name, settings))),
            [catalog, rest @ ..] if rest.len() == 2 && settings.same_name(catalog, CATALOG_NAME) => {
                self.place(rest, settings)
            }
            _ => None,
        }
    }

    /// The names that a view's definition sees.
    pub(crate) fn inside(&self, view: &Arc<View>, name: &[String]) -> Result<Self> {
        let Some(source) = &view.source else { return Ok(self.clone()) };
        let name = quote_parts(name);
        if self.enclosing.iter().any(|outer| Arc::ptr_eq(outer, view)) {
            return Err(Error::analysis(
                "RECURSIVE_VIEW",
                format!("The view {name} would be defined in terms of itself."),
            ));
        }
        if self.enclosing.len() >= MAX_VIEW_DEPTH {
            let message =
                format!("Views are nested more than {MAX_VIEW_DEPTH} deep at {name}. Save one of them as a table.");
            return Err(Error::analysis("VIEW_EXCEED_MAX_NESTED_DEPTH", message));
        }
        let mut inside = if view.is_temporary() { self.clone() } else { self.without_temporary() };
        inside.current_database = source.database.clone();
        Arc::make_mut(&mut inside.enclosing).push(view.clone());
        Ok(inside)
    }

    /// The same names, but for the frames' views that SQL with this text cannot reach. Without it, each
    /// view would keep alive the one that it replaced, through the catalog that its frame has pinned.
    #[must_use]
    pub fn narrowed(mut self, text: &str) -> Self {
        let views = || self.temporary.values().chain(self.global.values());
        if views().all(|view| view.source.is_some()) {
            return self;
        }
        let texts = views().filter_map(|view| Some(view.source.as_ref()?.text.as_str()));
        let texts = texts.chain(self.routines.values().map(|routine| routine.definition.text.as_str()));
        let texts: Vec<_> = texts.chain([text]).map(str::to_lowercase).collect();
        let separates = |character: char| !character.is_alphanumeric() && character != '_';
        let words: BTreeSet<_> = texts.iter().flat_map(|text| text.split(separates)).collect();
        if words.contains("identifier") || text.contains("${") {
            return self;
        }
        let stays = |name: &String, view: &mut Arc<View>| {
            view.source.is_some() || name.contains(separates) || words.contains(name.to_lowercase().as_str())
        };
        let released = Arc::make_mut(&mut self.temporary).extract_if(.., |name, view| !stays(name, view));
        self.released = Arc::new(released.map(|(name, _)| name).collect());
        Arc::make_mut(&mut self.global).retain(stays);
        self
    }

    /// The names that outlive the session.
    pub(crate) fn without_temporary(&self) -> Self {
        Self {
            temporary: Arc::default(),
            variables: Arc::default(),
            routines: Arc::default(),
            callbacks: Arc::default(),
            scopes: Arc::default(),
            global: Arc::default(),
            ..self.clone()
        }
    }
}

/// The last part of `x`, `session.x` or `system.session.x`.
pub(crate) fn session_local(parts: &[String]) -> Option<&String> {
    let (name, qualifier) = parts.split_last()?;
    let expected = ["system", "session"].get(2usize.checked_sub(qualifier.len())?..)?;
    qualifier.iter().zip(expected).all(|(part, word)| part.eq_ignore_ascii_case(word)).then_some(name)
}
