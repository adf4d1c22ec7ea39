//! A session's configuration.

mod keys;

use std::collections::BTreeMap;

use keys::{Rule, find};

use crate::{DataType, Error, Result};

const TIME_ZONE: &str = "spark.sql.session.timeZone";

/// The configuration at one moment. The keys that kernels read are parsed into fields.
#[derive(Clone, Debug)]
pub struct Settings {
    /// `spark.sql.ansi.enabled`.
    pub ansi: bool,
    /// `spark.sql.caseSensitive`.
    pub case_sensitive: bool,
    /// `spark.sql.session.timeZone`.
    pub time_zone: String,
    machine_zone: String,
    values: BTreeMap<String, String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new("UTC")
    }
}

impl Settings {
    /// Every key at its default, on a machine in this time zone.
    pub fn new(machine_zone: &str) -> Self {
        let (time_zone, machine_zone) = (machine_zone.into(), machine_zone.into());
        Self { ansi: true, case_sensitive: false, time_zone, machine_zone, values: BTreeMap::new() }
    }

    /// The value that was set, or else the key's default.
    pub fn get(&self, key: &str) -> Option<&str> {
        match self.explicit(key) {
            None if key == TIME_ZONE => Some(&self.machine_zone),
            None => find(key)?.default,
            set => set,
        }
    }

    /// The value that was set, never a default.
    pub fn explicit(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(String::as_str)
    }

    /// As `get`, but a key that is neither set nor known is an error.
    pub fn require(&self, key: &str) -> Result<Option<&str>> {
        match self.get(key) {
            None if find(key).is_none() => Err(Error::runtime(
                "SQL_CONF_NOT_FOUND",
                format!("The setting \"{key}\" is not set and has no default. Check its spelling, or pass a default."),
            )),
            value => Ok(value),
        }
    }

    /// Whether a boolean key is true.
    pub fn flag(&self, key: &str) -> bool {
        self.is(key, "true")
    }

    /// Whether a key has this value, in any letter case.
    pub fn is(&self, key: &str, value: &str) -> bool {
        self.get(key).is_some_and(|found| found.trim().eq_ignore_ascii_case(value))
    }

    /// The value of a whole-number key.
    pub fn integer(&self, key: &str) -> Option<i64> {
        self.get(key)?.trim().parse().ok()
    }

    /// The value of a size such as `512m`, in bytes.
    pub fn bytes(&self, key: &str) -> Option<i64> {
        keys::parse_size(self.get(key)?)
    }

    /// `spark.sql.shuffle.partitions`.
    pub fn shuffle_partitions(&self) -> usize {
        self.integer("spark.sql.shuffle.partitions").map_or(200, |count| count as usize)
    }

    /// What the word `TIMESTAMP` means: `spark.sql.timestampType`.
    pub fn timestamp_type(&self) -> DataType {
        if self.is("spark.sql.timestampType", "TIMESTAMP_NTZ") { DataType::TimestampNtz } else { DataType::Timestamp }
    }

    /// Sets a key of a running session.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        refuse_static(key)?;
        self.configure(key, value)
    }

    /// Sets a key of a session that is being built, when static keys are still open.
    pub fn configure(&mut self, key: &str, value: &str) -> Result<()> {
        if let Some(known) = find(key) {
            known.check(value)?;
        }
        self.values.insert(key.into(), value.into());
        self.parse_fields();
        Ok(())
    }

    /// Gives a key its default again.
    pub fn unset(&mut self, key: &str) -> Result<()> {
        refuse_static(key)?;
        self.values.remove(key);
        self.parse_fields();
        Ok(())
    }

    /// The keys that were set, with their values, in the keys' order.
    pub fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// Whether the key is a known one that a running session may change.
    pub fn is_modifiable(&self, key: &str) -> bool {
        find(key).is_some_and(|known| known.rule != Rule::Static)
    }

    /// The time zone of `SET TIME ZONE LOCAL`.
    pub fn machine_zone(&self) -> &str {
        &self.machine_zone
    }

    /// Whether two names of columns or fields are the same name.
    pub fn same_name(&self, left: &str, right: &str) -> bool {
        if self.case_sensitive {
            return left == right;
        }
        if left.is_ascii() && right.is_ascii() {
            return left.eq_ignore_ascii_case(right);
        }
        let lower = |name| str::chars(name).flat_map(char::to_lowercase);
        lower(left).eq(lower(right))
    }

    fn parse_fields(&mut self) {
        self.ansi = self.flag("spark.sql.ansi.enabled");
        self.case_sensitive = self.flag("spark.sql.caseSensitive");
        self.time_zone = self.explicit(TIME_ZONE).unwrap_or(&self.machine_zone).into();
    }
}

fn refuse_static(key: &str) -> Result<()> {
    match find(key) {
        Some(known) if known.rule == Rule::Static => Err(Error::analysis(
            "CANNOT_MODIFY_STATIC_CONFIG",
            format!(
                "The setting \"{key}\" is fixed once a session has started. Pass it to SparkSession.builder.config instead."
            ),
        )),
        _ => Ok(()),
    }
}
