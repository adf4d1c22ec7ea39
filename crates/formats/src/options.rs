//! Typed access to a reader's or a writer's options, whose keys may be in any letter case.

use std::str::FromStr;

use flintframe_plan::{Error, Options, Result, Settings};

#[derive(Clone, Copy)]
pub struct OptionReader<'a> {
    options: &'a Options,
    pub settings: &'a Settings,
}

impl<'a> OptionReader<'a> {
    pub fn new(options: &'a Options, settings: &'a Settings) -> Self {
        Self { options, settings }
    }

    pub(crate) fn all(&self) -> &'a Options {
        self.options
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.options.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.as_str())
    }

    /// The option, or else the session's setting that stands in for it.
    pub fn text_or_setting(&self, key: &str, setting: &str) -> Option<&'a str> {
        self.text(key).or_else(|| self.settings.get(setting))
    }

    pub fn flag(&self, key: &str, default: bool) -> Result<bool> {
        match self.text(key) {
            None => Ok(default),
            Some(value) if value.eq_ignore_ascii_case("true") => Ok(true),
            Some(value) if value.eq_ignore_ascii_case("false") => Ok(false),
            Some(value) => Err(invalid_option(key, value, "true or false")),
        }
    }

    /// A boolean setting of the session.
    pub fn setting(&self, setting: &str, default: bool) -> bool {
        self.settings.get(setting).map_or(default, |value| value.trim().eq_ignore_ascii_case("true"))
    }

    pub fn number<T: FromStr>(&self, key: &str) -> Result<Option<T>> {
        self.text(key).map(|value| value.trim().parse().map_err(|_| invalid_option(key, value, "a number"))).transpose()
    }

    /// A one-character option, which the empty string turns off.
    pub fn character(&self, key: &str, default: Option<char>) -> Result<Option<char>> {
        let Some(value) = self.text(key) else { return Ok(default) };
        let mut characters = value.chars();
        match (characters.next(), characters.next()) {
            (first, None) => Ok(first.filter(|first| *first != '\0')),
            _ => {
                let message = format!("The option {key} takes one character, but is '{value}'.");
                Err(Error::runtime("OPTION_VALUE_EXCEEDS_ONE_CHARACTER", message))
            }
        }
    }

    pub(crate) fn skips_corrupt_files(&self) -> Result<bool> {
        self.flag("ignoreCorruptFiles", self.setting("spark.sql.files.ignoreCorruptFiles", false))
    }

    /// Inference looks at every record, so any share of them that makes sense is met.
    pub fn check_sampling_ratio(&self) -> Result<()> {
        match self.number::<f64>("samplingRatio")? {
            Some(ratio) if ratio.is_nan() || ratio <= 0.0 => {
                Err(invalid_option("samplingRatio", &ratio.to_string(), "above zero"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses an option of Spark's that would change the result if it were honoured.
    pub fn refuse(&self, key: &str, harmless: &[&str]) -> Result<()> {
        match self.text(key) {
            Some(value) if !harmless.iter().any(|each| each.eq_ignore_ascii_case(value)) => {
                Err(Error::not_implemented(format!("The option {key}={value}")))
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn invalid_option(key: &str, value: &str, expected: &str) -> Error {
    Error::illegal_argument("INVALID_OPTION_VALUE", format!("The option {key} must be {expected}, but is '{value}'."))
}
