//! Writing a query's rows to files.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_formats::{Part, SaveMode, Sink, open_sink};
use flintframe_plan::{Error, Options, Relation, Result, Storage};

use super::Job;
use crate::Resolved;

/// Takes a writer's options, of which `path` is the location.
pub(super) fn with_path_option(mut storage: Storage, options: &Options) -> Storage {
    for (key, value) in options {
        if key.eq_ignore_ascii_case("path") {
            storage.location = Some(value.clone());
        } else {
            storage.options.insert(key.clone(), value.clone());
        }
    }
    storage
}

impl Job<'_> {
    pub(super) fn write(
        &self,
        input: &Relation,
        path: Option<&str>,
        mut storage: Storage,
        mode: Option<&str>,
    ) -> Result<()> {
        let mode = SaveMode::parse(mode)?;
        if let Some(path) = path
            && storage.location.replace(path.into()).is_some()
        {
            let message = "The path is given both as an argument and as the option `path`. Keep one.";
            return Err(Error::analysis("PATH_OPTION_NOT_SET_CORRECTLY_WHEN_WRITING", message));
        }
        self.write_files(&self.resolve(input)?, &storage, mode)
    }

    pub(super) fn write_files(&self, rows: &Resolved, storage: &Storage, mode: SaveMode) -> Result<()> {
        let format = self.format_of(storage);
        if format.eq_ignore_ascii_case("noop") {
            if !matches!(mode, SaveMode::Append | SaveMode::Overwrite) {
                return Err(Error::analysis(
                    "UNSUPPORTED_DATA_SOURCE_SAVE_MODE",
                    "The format noop needs the mode append or overwrite.",
                ));
            }
            return self.drain(rows);
        }
        let Some(path) = &storage.location else {
            return Err(Error::illegal_argument(
                "DATA_SOURCE_OPTION_IS_REQUIRED",
                "A write needs a path. Pass one to save().",
            ));
        };
        match open_sink(format, path, mode, &storage.partition_by, &rows.fields, &storage.options, &self.settings)? {
            Some(sink) => self.runner.write(&rows.plan, sink),
            None => Ok(()),
        }
    }

    /// Computes every row and keeps none.
    pub(super) fn drain(&self, rows: &Resolved) -> Result<()> {
        self.runner.write(&rows.plan, Arc::new(Discard))
    }

    pub(super) fn format_of<'s>(&'s self, storage: &'s Storage) -> &'s str {
        storage.format.as_deref().or(self.settings.get("spark.sql.sources.default")).unwrap_or_default()
    }
}

struct Discard;

impl Sink for Discard {
    fn wants_single_part(&self) -> bool {
        false
    }

    fn open_part(&self, _number: usize) -> Result<Box<dyn Part>> {
        Ok(Box::new(Self))
    }

    fn commit(&self) -> Result<()> {
        Ok(())
    }
}

impl Part for Discard {
    fn write(&mut self, _batch: &RecordBatch) -> Result<()> {
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}
