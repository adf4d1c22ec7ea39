//! Caching and refreshing tables and views.

use flintframe_formats::local_path;
use flintframe_plan::{Error, FrameId, Options, Result, StorageLevel, ViewDefinition};

use super::{Job, named_table};
use crate::catalog::{Object, scans_under};

fn storage_level(name: &str) -> Result<StorageLevel> {
    let name = name.to_ascii_uppercase();
    let (kind, replication) = match name.rsplit_once('_') {
        Some((kind, "2")) => (kind, 2),
        Some((kind, "3")) => (kind, 3),
        _ => (name.as_str(), 1),
    };
    let (use_disk, use_memory, deserialized) = match kind {
        "DISK_ONLY" => (true, false, false),
        "MEMORY_ONLY" => (false, true, true),
        "MEMORY_ONLY_SER" => (false, true, false),
        "MEMORY_AND_DISK" => (true, true, true),
        "MEMORY_AND_DISK_SER" | "OFF_HEAP" => (true, true, false),
        _ => {
            return Err(Error::illegal_argument(
                "INVALID_STORAGE_LEVEL",
                format!("There is no storage level {name}. Try MEMORY_AND_DISK."),
            ));
        }
    };
    Ok(StorageLevel { use_disk, use_memory, use_off_heap: kind == "OFF_HEAP", deserialized, replication })
}

impl Job<'_> {
    /// The frame under which a table or a view is cached.
    pub(super) fn frame_of(&self, name: &[String]) -> Result<FrameId> {
        self.find(name)?.1.relation().frame().ok_or_else(|| Error::internal("A table has no frame id"))
    }

    pub(super) fn cache_statement(
        &self,
        name: &[String],
        lazy: bool,
        options: &Options,
        view: Option<&ViewDefinition>,
    ) -> Result<()> {
        let level = options.iter().find(|(key, _)| key.eq_ignore_ascii_case("storageLevel"));
        let level = level.map(|(_, name)| storage_level(name)).transpose()?.unwrap_or_default();
        view.map_or(Ok(()), |view| self.create_view(view))?;
        let job = Job::new(self.session, self.runner, &[]);
        self.session.cache().persist(job.frame_of(name)?, level);
        if lazy { Ok(()) } else { job.drain(&job.resolve(&named_table(name.into()))?) }
    }

    pub(super) fn uncache(&self, name: &[String], if_exists: bool) -> Result<()> {
        match self.frame_of(name) {
            Err(_) if if_exists => {}
            frame => self.session.cache().unpersist(frame?),
        }
        Ok(())
    }

    pub(super) fn refresh(&self, name: &[String]) -> Result<()> {
        let (cache, frame) = (self.session.cache(), self.frame_of(name)?);
        if let Some(level) = cache.level(frame) {
            cache.unpersist(frame);
            cache.persist(frame, level);
        }
        match self.find(name)?.1 {
            Object::Table(table) => table.refresh(cache),
            Object::View(_) => Ok(()),
        }
    }

    pub(super) fn refresh_path(&self, path: &str) -> Result<()> {
        let path = local_path(path)?;
        self.session.cache().invalidate(&|operator| scans_under(operator, &path));
        for object in self.catalog.databases.values().flat_map(|database| database.objects.values()) {
            if let Object::Table(table) = object
                && let Some(location) = &table.storage.location
                && local_path(location)?.starts_with(&path)
            {
                table.refresh(self.session.cache())?;
            }
        }
        Ok(())
    }
}
