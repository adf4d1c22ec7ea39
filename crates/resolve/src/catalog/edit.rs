//! Where a name is kept, and changes to what is kept there.

use std::sync::Arc;

use flintframe_plan::{Error, Result, Settings, ViewScope, quote, quote_parts};

use super::{CATALOG_NAME, Catalog, Database, Object, fold, global_database, session_local};

/// Where a table or a view is kept. Its names are `fold`ed.
#[derive(Clone)]
pub(crate) enum Place {
    Session(String),
    Global(String),
    Database(String, String),
}

impl Place {
    /// Of a new view or table. The database need not exist.
    pub fn new(catalog: &Catalog, name: &[String], scope: ViewScope, settings: &Settings) -> Result<Self> {
        match (scope, name) {
            (ViewScope::Database, _) => {
                let (database, name) = catalog.place(name, settings).ok_or_else(|| too_many_parts(name))?;
                check_name(&name).map(|()| Self::Database(database, name))
            }
            (ViewScope::Global, [name]) => Ok(Self::Global(fold(name, settings))),
            (ViewScope::Session, _) if let Some(name) = session_local(name) => Ok(Self::Session(fold(name, settings))),
            _ => {
                let message =
                    format!("A temporary view is in no database, so it cannot be named {}.", quote_parts(name));
                Err(Error::analysis("TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS", message))
            }
        }
    }

    /// From a full name as `Catalog::find` gives it.
    pub fn of_found(name: &[String]) -> Self {
        match name {
            [_, database, name] => Self::Database(database.clone(), name.clone()),
            [_, name] => Self::Global(name.clone()),
            _ => Self::Session(name.concat()),
        }
    }

    pub fn scope(&self) -> ViewScope {
        match self {
            Self::Session(_) => ViewScope::Session,
            Self::Global(_) => ViewScope::Global,
            Self::Database(..) => ViewScope::Database,
        }
    }

    /// A name that finds what is kept here.
    pub fn name(&self, settings: &Settings) -> Vec<String> {
        match self {
            Self::Session(name) => vec![name.clone()],
            Self::Global(name) => vec![global_database(settings).into(), name.clone()],
            Self::Database(database, name) => vec![CATALOG_NAME.into(), database.clone(), name.clone()],
        }
    }

    pub fn taken(&self) -> Error {
        let (class, name) = match self {
            Self::Session(name) | Self::Global(name) => ("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS", quote(name)),
            Self::Database(database, name) => {
                ("TABLE_OR_VIEW_ALREADY_EXISTS", format!("{}.{}", quote(database), quote(name)))
            }
        };
        Error::analysis(
            class,
            format!("There is a table or view {name} already. Replace it, drop it first, or choose another name."),
        )
    }
}

impl Catalog {
    /// The key of a database that `db` or `spark_catalog.db` names, whether or not it exists.
    pub(crate) fn database_key(name: &[String], settings: &Settings) -> String {
        match name {
            [catalog, database] if settings.same_name(catalog, CATALOG_NAME) => fold(database, settings),
            _ => fold(&name.join("."), settings),
        }
    }

    pub(crate) fn database(&self, key: &str) -> Result<&Database> {
        self.databases.get(key).ok_or_else(|| {
            let known = self.databases.keys().take(10).cloned().collect::<Vec<_>>().join(", ");
            Error::analysis(
                "SCHEMA_NOT_FOUND",
                format!("There is no database {}. Those that exist are: {known}.", quote(key)),
            )
        })
    }

    pub(crate) fn get(&self, place: &Place) -> Result<Option<Object>> {
        Ok(match place {
            Place::Session(name) => self.temporary.get(name).cloned().map(Object::View),
            Place::Global(name) => self.global.get(name).cloned().map(Object::View),
            Place::Database(database, name) => self.database(database)?.objects.get(name).cloned(),
        })
    }

    /// Keeps an object here, or none, and gives the one that was here. Only a database holds tables.
    pub(crate) fn put(&mut self, place: &Place, object: Option<Object>) -> Result<Option<Object>> {
        let before = self.get(place)?;
        let (views, name) = match place {
            Place::Session(name) => (&mut self.temporary, name),
            Place::Global(name) => (&mut self.global, name),
            Place::Database(database, name) => {
                let objects = &mut Arc::make_mut(&mut self.databases).entry(database.clone()).or_default().objects;
                objects.remove(name);
                objects.extend(object.map(|object| (name.clone(), object)));
                return Ok(before);
            }
        };
        match object {
            Some(Object::View(view)) => Arc::make_mut(views).insert(name.clone(), view),
            _ => Arc::make_mut(views).remove(name),
        };
        Ok(before)
    }
}

pub(crate) fn too_many_parts(name: &[String]) -> Error {
    let message = format!(
        "Only a database, and {CATALOG_NAME} before it, can qualify a table. {} has more parts.",
        quote_parts(name)
    );
    Error::analysis("REQUIRES_SINGLE_PART_NAMESPACE", message)
}

/// Checks the name of a new database, or of something in one.
pub(crate) fn check_name(name: &str) -> Result<()> {
    if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return Ok(());
    }
    let message =
        format!("{} cannot name a table or a database, which take only letters, digits and underscores.", quote(name));
    Err(Error::analysis("INVALID_SCHEMA_OR_RELATION_NAME", message))
}
