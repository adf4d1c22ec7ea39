//! `SET`.

use flintframe_logical::LocalTable;
use flintframe_plan::Result;

use super::Job;
use super::report::{redacted, report, row};

impl Job<'_> {
    pub(super) fn set(&self, key: Option<&str>, value: Option<&str>) -> Result<LocalTable> {
        let pairs = match (key, value) {
            (Some(key), Some(value)) => {
                self.session.set(key, value)?;
                vec![(key, value)]
            }
            (Some(key), None) => vec![(key, self.settings.get(key).unwrap_or("<undefined>"))],
            (None, _) => self.settings.all().collect(),
        };
        report("key value", pairs.into_iter().map(|(key, value)| row![key, redacted(key, value)]))
    }
}
