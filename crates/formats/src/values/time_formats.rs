//! Dates, times and intervals as the text formats spell them.

use flintframe_expr::datetime::{self, Civil, Dialect, Pattern, Zone};
use flintframe_plan::{DataType, Result};

use super::Builder;
use super::plain::Plain;
use crate::options::OptionReader;

pub(crate) fn zone(options: OptionReader<'_>) -> Result<Zone> {
    options.text("timeZone").map_or_else(|| Zone::session(options.settings), Zone::parse)
}

/// The dialect of `dateFormat` and `timestampFormat`. The newer types have no legacy patterns.
fn dialect(options: OptionReader<'_>) -> Result<Dialect> {
    Dialect::of(options.settings, Dialect::LegacyFile)
}

/// With no pattern, whatever a cast takes is read.
#[derive(Clone)]
pub struct TimeReader {
    pub zone: Zone,
    date: Option<Pattern>,
    timestamp: Option<Pattern>,
    timestamp_ntz: Option<Pattern>,
    time: Option<Pattern>,
    /// Whether text that does not fit its pattern is still read as a cast would.
    falls_back: bool,
    prefers_ntz: bool,
}

impl TimeReader {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        let pattern = |key| options.text(key).map(Pattern::for_parsing).transpose();
        let in_dialect = |key| options.text(key).map(|text| dialect(options)?.for_parsing(text)).transpose();
        options.refuse("locale", &["en-US", "en"])?;
        Ok(Self {
            zone: zone(options)?,
            date: in_dialect("dateFormat")?,
            timestamp: in_dialect("timestampFormat")?,
            timestamp_ntz: pattern("timestampNTZFormat")?,
            time: pattern("timeFormat")?,
            falls_back: options
                .flag("enableDateTimeParsingFallback", matches!(dialect(options), Ok(Dialect::LegacyFile)))?,
            prefers_ntz: options.settings.timestamp_type() == DataType::TimestampNtz,
        })
    }

    /// A date as inference takes it: in the pattern, or else exactly `yyyy-MM-dd`.
    #[inline]
    pub fn exact_date(&self, text: &str) -> Option<i32> {
        self.date.as_ref().map_or_else(|| iso_date(text), |pattern| pattern.parse_date(text).ok()?)
    }

    pub fn has_date_pattern(&self) -> bool {
        self.date.is_some()
    }

    pub fn has_timestamp_pattern(&self) -> bool {
        self.timestamp.is_some()
    }

    #[inline]
    fn date(&self, text: &str) -> Option<i32> {
        self.exact_date(text)
            .or_else(|| (self.date.is_none() || self.falls_back).then(|| datetime::parse_date(text))?)
    }

    pub fn timestamp(&self, text: &str) -> Option<i64> {
        let exact = self.timestamp.as_ref().and_then(|pattern| pattern.parse_timestamp(text, self.zone).ok()?);
        exact.or_else(|| {
            (self.timestamp.is_none() || self.falls_back).then(|| datetime::parse_timestamp(text, self.zone))?
        })
    }

    pub fn timestamp_ntz(&self, text: &str) -> Option<i64> {
        match &self.timestamp_ntz {
            Some(pattern) => pattern.parse_timestamp_ntz(text).ok()?.filter(|_| !pattern.finds_zone(text)),
            None => datetime::parse_timestamp_ntz(text, false),
        }
    }

    /// The kind of timestamp that the text is, if it is one.
    pub fn infer_timestamp(&self, text: &str) -> Option<DataType> {
        if self.prefers_ntz && self.timestamp_ntz(text).is_some() {
            return Some(DataType::TimestampNtz);
        }
        self.timestamp(text).map(|_| DataType::Timestamp)
    }

    /// Pushes the text as the builder's date, time or interval type; `None` when it is not one.
    #[inline]
    pub fn push(&self, builder: &mut Builder, text: &str) -> Option<()> {
        let value = match *builder.data_type() {
            DataType::Date => self.date(text)?.into(),
            DataType::Timestamp => self.timestamp(text)?,
            DataType::TimestampNtz => self.timestamp_ntz(text)?,
            DataType::Time { precision } => {
                let nanos = self
                    .time
                    .as_ref()
                    .map_or_else(|| datetime::parse_time(text), |pattern| pattern.parse_time(text).ok()?)?;
                datetime::truncate_time(nanos, precision)
            }
            DataType::YearMonthInterval { start, end } => datetime::parse_year_month(text, start, end).ok()?.into(),
            DataType::DayTimeInterval { start, end } => datetime::parse_day_time(text, start, end).ok()?,
            DataType::CalendarInterval => {
                return datetime::parse_calendar_interval(text).ok().map(|value| builder.push_interval(value));
            }
            _ => return None,
        };
        builder.push_whole(value);
        Some(())
    }
}

/// Exactly `yyyy-MM-dd`.
#[inline]
pub fn iso_date(text: &str) -> Option<i32> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = *text.as_bytes() else { return None };
    let digits = [y1, y2, y3, y4, m1, m2, d1, d2].map(|byte| byte.wrapping_sub(b'0'));
    let number = |digits: &[u8]| digits.iter().fold(0, |number, digit| number * 10 + i64::from(*digit));
    digits
        .iter()
        .all(|digit| *digit <= 9)
        .then(|| Civil::new(number(&digits[..4]), number(&digits[4..6]), number(&digits[6..]))?.date())?
}

#[derive(Clone)]
pub struct TimeWriter {
    pub(super) zone: Zone,
    pub(super) date: Option<Pattern>,
    pub(super) timestamp: Pattern,
    pub(super) timestamp_ntz: Pattern,
    pub(super) time: Option<Pattern>,
    pub(super) plain: Option<Plain>,
}

impl TimeWriter {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        let optional = |key| options.text(key).map(Pattern::for_formatting).transpose();
        let in_dialect = |key| options.text(key).map(|text| dialect(options)?.for_formatting(text));
        let required = |key, default| Pattern::for_formatting(options.text(key).unwrap_or(default));
        options.refuse("locale", &["en-US", "en"])?;
        Ok(Self {
            zone: zone(options)?,
            date: in_dialect("dateFormat").transpose()?,
            timestamp: in_dialect("timestampFormat")
                .unwrap_or_else(|| Pattern::for_formatting("yyyy-MM-dd'T'HH:mm:ss.SSSXXX"))?,
            timestamp_ntz: required("timestampNTZFormat", "yyyy-MM-dd'T'HH:mm:ss.SSS")?,
            time: optional("timeFormat")?,
            plain: options.flag("plainValues", false)?.then(|| Plain {
                has_instants: options.text("timestampFormat").is_none(),
                has_locals: options.text("timestampNTZFormat").is_none(),
            }),
        })
    }
}
