//! The options that take the place of a guess.

use flintframe_expr::datetime::{Pattern, Zone};
use flintframe_plan::{Error, Options, Result, Settings};

use super::value::{Mark, Order};
use crate::options::{OptionReader, invalid_option};
use crate::records::Mode;
use crate::values::{TimeReader, zone};

/// The options of every format.
pub const COMMON_OPTIONS: &str = "from inferFrom path basePath pathGlobFilter recursiveFileLookup modifiedBefore modifiedAfter ignoreMissingFiles timeZone";

pub struct Hints {
    options: Options,
    pub settings: Settings,
    /// Whether types may come from a sample, on the understanding that the caller starts again after `SAMPLE_MISMATCH`.
    pub allows_sample: bool,
    pub mode: Mode,
    pub null_text: Option<String>,
    pub skips_empty_rows: bool,
    pub mark: Option<Mark>,
    pub order: Option<Order>,
    pub date_pattern: Option<Pattern>,
    pub timestamp_pattern: Option<Pattern>,
    pub zone: Zone,
    pub times: TimeReader,
    /// Whether JSON's strings are tried as dates in every spelling.
    pub infers_timestamps: bool,
    pub keeps_mixed: bool,
    infers_types: bool,
}

/// The value that goes with the option's spelling.
pub fn choice<T: Copy>(options: OptionReader<'_>, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
    let Some(given) = options.text(key) else { return Ok(None) };
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(given)).map(|(_, value)| Some(*value));
    found.ok_or_else(|| {
        invalid_option(
            key,
            given,
            &choices.iter().map(|(name, _)| format!("'{name}'")).collect::<Vec<_>>().join(" or "),
        )
    })
}

/// Refuses an option that nothing would heed. Each list has names apart by spaces; a key with a dot is a store's.
pub fn refuse_unknown(options: &Options, known: &[&str], subject: &str) -> Result<()> {
    let names = || known.iter().flat_map(|list| list.split_whitespace());
    let Some(key) =
        options.keys().find(|key| !key.contains('.') && !names().any(|name| name.eq_ignore_ascii_case(key)))
    else {
        return Ok(());
    };
    let listed: indexmap::IndexSet<_, foldhash::fast::RandomState> = names().collect();
    let message = format!("There is no option '{key}' for {subject}. There are {}.", Vec::from_iter(listed).join(", "));
    Err(Error::illegal_argument("INVALID_OPTIONS.UNKNOWN_OPTION", message))
}

/// The options, with those of the defaults that they lack.
pub fn with_defaults(options: &Options, defaults: &[(&str, &str)]) -> Options {
    let missing = defaults.iter().filter(|(key, _)| !options.keys().any(|given| given.eq_ignore_ascii_case(key)));
    missing.map(|(key, value)| ((*key).to_owned(), (*value).to_owned())).chain(options.clone()).collect()
}

/// The settings under which the readers and writers take every encoding, and not only Spark's few.
pub fn with_every_charset(settings: &Settings) -> Result<Settings> {
    let mut settings = settings.clone();
    settings.set("spark.sql.legacy.javaCharsets", "true")?;
    Ok(settings)
}

impl Hints {
    pub fn new(given: &Options, settings: &Settings) -> Result<Self> {
        let options = OptionReader::new(given, settings);
        let pattern = |key| options.text(key).map(Pattern::for_parsing).transpose();
        let order_in = |pattern: &str| {
            let (year, month, day) = (pattern.find('y')?, pattern.find('M')?, pattern.find('d')?);
            (year > day).then_some(if day < month { Order::DayFirst } else { Order::MonthFirst })
        };
        let patterned = options.text("dateFormat").or(options.text("timestampFormat"));
        let order = choice(options, "dateOrder", &[("dmy", Order::DayFirst), ("mdy", Order::MonthFirst)])?;
        let modes =
            [("failFast", Mode::FailFast), ("dropMalformed", Mode::DropMalformed), ("permissive", Mode::Permissive)];
        Ok(Self {
            options: given.clone(),
            settings: with_every_charset(settings)?,
            allows_sample: choice(options, "inferFrom", &[("all", false), ("sample", true)])?.unwrap_or(false),
            mode: choice(options, "mode", &modes)?.unwrap_or(Mode::FailFast),
            null_text: options.text("nullValue").map(str::to_owned),
            skips_empty_rows: options.flag("skipEmptyRows", true)?,
            mark: choice(
                options,
                "decimal",
                &[("point", Mark::Point), ("comma", Mark::Comma), (".", Mark::Point), (",", Mark::Comma)],
            )?,
            order: order.or_else(|| order_in(patterned?)),
            date_pattern: pattern("dateFormat")?,
            timestamp_pattern: pattern("timestampFormat")?,
            zone: zone(options)?,
            times: TimeReader::new(options)?,
            infers_timestamps: options.flag("inferTimestamp", patterned.is_some() || order.is_some())?,
            keeps_mixed: choice(options, "mixed", &[("text", false), ("variant", true)])?.unwrap_or(false),
            infers_types: options.flag("inferSchema", true)?,
        })
    }

    pub fn given(&self) -> &Options {
        &self.options
    }

    pub fn options(&self) -> OptionReader<'_> {
        self.reader(&self.options)
    }

    pub fn reader<'a>(&'a self, options: &'a Options) -> OptionReader<'a> {
        OptionReader::new(options, &self.settings)
    }

    /// The columns that the option `text` names.
    pub fn text_columns(&self) -> impl Iterator<Item = &str> {
        self.options().text("text").into_iter().flat_map(|names| names.split(',')).map(str::trim)
    }

    pub fn keeps_text(&self, column: &str) -> bool {
        !self.infers_types || self.text_columns().any(|name| self.settings.same_name(name, column))
    }

    /// The text of an untyped value, unless it stands for null.
    #[inline]
    pub fn present<'a>(&self, text: Option<&'a str>) -> Option<&'a str> {
        text.filter(|text| self.null_text.as_deref().is_none_or(|null| null != text.trim_ascii()))
    }
}
