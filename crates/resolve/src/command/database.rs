//! Creating, dropping and choosing databases.

use std::sync::Arc;

use flintframe_formats::local_path;
use flintframe_plan::{Error, Result, Storage, quote};

use super::Job;
use crate::catalog::{CATALOG_NAME, Catalog, DEFAULT_DATABASE, Database, check_name, global_database};

impl Job<'_> {
    pub(super) fn create_database(&self, name: &[String], if_not_exists: bool, storage: &Storage) -> Result<()> {
        let key = Catalog::database_key(name, &self.settings);
        check_name(&key)?;
        if self.settings.same_name(&key, global_database(&self.settings)) {
            return Err(Error::analysis(
                "RESERVED_DATABASE_NAME",
                format!("{} is kept for global temporary views.", quote(&key)),
            ));
        }
        self.session.change_catalog(|catalog| {
            if !catalog.databases.contains_key(&key) {
                Arc::make_mut(&mut catalog.databases)
                    .insert(key, Database { storage: storage.clone(), ..Database::default() });
            } else if !if_not_exists {
                let message = format!("There is a database {} already. Add IF NOT EXISTS to keep it.", quote(&key));
                return Err(Error::analysis("SCHEMA_ALREADY_EXISTS", message));
            }
            Ok(())
        })
    }

    pub(super) fn drop_database(&self, name: &[String], if_exists: bool, cascade: bool) -> Result<()> {
        let key = Catalog::database_key(name, &self.settings);
        if key == DEFAULT_DATABASE {
            return Err(Error::analysis(
                "UNSUPPORTED_FEATURE.DROP_DATABASE",
                "The default database cannot be dropped.",
            ));
        }
        let dropped = self.session.change_catalog(|catalog| match catalog.database(&key) {
            Err(_) if if_exists => Ok(None),
            Ok(database) if !(cascade || (database.objects.is_empty() && database.routines.is_empty())) => {
                let message = format!(
                    "The database {} has tables, views or functions. Add CASCADE to drop them too.",
                    quote(&key)
                );
                Err(Error::analysis("SCHEMA_NOT_EMPTY", message))
            }
            Ok(_) => Ok(Arc::make_mut(&mut catalog.databases).remove(&key)),
            Err(error) => Err(error),
        })?;
        let frames = dropped
            .iter()
            .flat_map(|database| database.objects.values())
            .filter_map(|object| object.relation().frame());
        frames.for_each(|frame| self.session.cache().unpersist(frame));
        Ok(())
    }

    pub(super) fn alter_database(&self, name: &[String], changes: &Storage, unset: &[String]) -> Result<()> {
        let key = Catalog::database_key(name, &self.settings);
        self.session.change_catalog(|catalog| {
            catalog.database(&key)?;
            let storage = &mut Arc::make_mut(&mut catalog.databases).entry(key).or_default().storage;
            storage.location = changes.location.clone().or(storage.location.take());
            storage.comment = changes.comment.clone().or(storage.comment.take());
            storage.properties.extend(changes.properties.clone());
            storage.properties.retain(|key, _| !unset.contains(key));
            Ok(())
        })
    }

    pub(super) fn use_database(&self, name: &[String]) -> Result<()> {
        let key = Catalog::database_key(name, &self.settings);
        self.session.change_catalog(|catalog| {
            if key != CATALOG_NAME {
                catalog.database(&key)?;
                catalog.current_database = key.into();
            }
            Ok(())
        })
    }

    pub(super) fn use_catalog(&self, name: &str) -> Result<()> {
        if self.settings.same_name(name, CATALOG_NAME) {
            return Ok(());
        }
        Err(Error::analysis(
            "CATALOG_NOT_FOUND",
            format!("There is no catalog {}. The only one is {CATALOG_NAME}.", quote(name)),
        ))
    }

    /// The folder that Spark would keep the database in, as a URL.
    pub(super) fn database_location(&self, key: &str, database: &Database) -> String {
        let warehouse = self.settings.get("spark.sql.warehouse.dir").unwrap_or_default();
        let location = match &database.storage.location {
            Some(location) => location.clone(),
            None if key == DEFAULT_DATABASE => warehouse.into(),
            None => format!("{warehouse}/{key}.db"),
        };
        local_path(&location).map_or(location, |path| format!("file:{}", path.display()))
    }
}
