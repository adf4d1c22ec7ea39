//! The state of one `SparkSession`.

use std::sync::Arc;

use flintframe_expr::datetime::Zone;
use flintframe_plan::{Error, Result, Settings};
use parking_lot::Mutex;

use crate::catalog::{Catalog, FrameCache};

pub struct Session {
    /// The settings that the session was built with, which `RESET` and siblings start from.
    initial: Arc<Settings>,
    settings: Mutex<Arc<Settings>>,
    /// Only its temporary views and functions, variables and current database count.
    own: Mutex<Catalog>,
    /// Only its global views and databases count. Locked before `own`.
    shared: Arc<Mutex<Catalog>>,
    cache: FrameCache,
}

impl Session {
    pub fn new(settings: Settings) -> Result<Self> {
        check_time_zone(&settings)?;
        Ok(Self::sharing(Arc::new(settings), Arc::default(), FrameCache::default()))
    }

    /// `newSession`: the same tables, global views and cache, with settings and temporary views of its own.
    #[must_use]
    pub fn sibling(&self) -> Self {
        Self::sharing(self.initial.clone(), self.shared.clone(), self.cache.clone())
    }

    fn sharing(initial: Arc<Settings>, shared: Arc<Mutex<Catalog>>, cache: FrameCache) -> Self {
        Self { settings: Mutex::new(initial.clone()), initial, own: Mutex::default(), shared, cache }
    }

    /// The settings as they are now.
    pub fn settings(&self) -> Arc<Settings> {
        self.settings.lock().clone()
    }

    pub fn set(&self, key: &str, value: &str) -> Result<()> {
        self.change_settings(&|settings| settings.set(key, value))
    }

    pub fn unset(&self, key: &str) -> Result<()> {
        self.change_settings(&|settings| settings.unset(key))
    }

    /// Gives one key, or every key, the value that the session was built with.
    pub(crate) fn reset(&self, key: Option<&str>) -> Result<()> {
        let Some(key) = key else {
            *self.settings.lock() = self.initial.clone();
            return Ok(());
        };
        match self.initial.explicit(key) {
            Some(value) => self.set(key, value),
            None => self.unset(key),
        }
    }

    fn change_settings(&self, change: &dyn Fn(&mut Settings) -> Result<()>) -> Result<()> {
        let mut current = self.settings.lock();
        let mut next = Settings::clone(&current);
        change(&mut next)?;
        check_time_zone(&next)?;
        *current = Arc::new(next);
        Ok(())
    }

    /// The names as they are now.
    pub fn catalog(&self) -> Catalog {
        combine(&self.shared.lock(), &self.own.lock())
    }

    /// Applies a change to the names, wholly or not at all. It must not run a query, since it holds the locks.
    pub(crate) fn change_catalog<R>(&self, change: impl FnOnce(&mut Catalog) -> Result<R>) -> Result<R> {
        let mut shared = self.shared.lock();
        let mut own = self.own.lock();
        let mut next = combine(&shared, &own);
        let result = change(&mut next)?;
        (shared.global, shared.databases) = (next.global, next.databases);
        (own.temporary, own.variables, own.current_database) = (next.temporary, next.variables, next.current_database);
        (own.routines, own.callbacks) = (next.routines, next.callbacks);
        Ok(result)
    }

    pub fn cache(&self) -> &FrameCache {
        &self.cache
    }

    /// `stop`: frees this session's views, and all that it shares with its siblings.
    pub fn close(&self) {
        *self.shared.lock() = Catalog::default();
        *self.own.lock() = Catalog::default();
        self.cache.clear();
    }
}

fn combine(shared: &Catalog, own: &Catalog) -> Catalog {
    Catalog { global: shared.global.clone(), databases: shared.databases.clone(), ..own.clone() }
}

fn check_time_zone(settings: &Settings) -> Result<()> {
    let Some(zone) = settings.explicit("spark.sql.session.timeZone") else { return Ok(()) };
    Zone::parse(zone).map(drop).map_err(|_| {
        let message =
            format!("\"{zone}\" is not a time zone. Give a region such as Europe/Paris, or an offset such as +01:00.");
        Error::illegal_argument("INVALID_CONF_VALUE.TIME_ZONE", message)
    })
}
