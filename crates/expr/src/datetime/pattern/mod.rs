//! Patterns such as `yyyy-MM-dd HH:mm`: those of Java's `DateTimeFormatter` that Spark allows.

mod compile;
mod format;
mod legacy;
mod parse;

use flintframe_plan::{Error, Result, Settings};

/// Whose rules a pattern follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Current,
    /// Those of Spark 2, in which `S` counts milliseconds.
    Legacy,
    /// Those of Spark 2's files, in which each `S` is a decimal.
    LegacyFile,
}

impl Dialect {
    /// The dialect that the session asks for, which is either the current one or `legacy`.
    pub fn of(settings: &Settings, legacy: Self) -> Result<Self> {
        const KEY: &str = "spark.sql.legacy.timeParserPolicy";
        if settings.is(KEY, "EXCEPTION") {
            return Err(Error::not_implemented(format!("A datetime pattern under {KEY}=EXCEPTION")));
        }
        Ok(if settings.is(KEY, "LEGACY") { legacy } else { Self::Current })
    }

    pub fn for_formatting(self, text: &str) -> Result<Pattern> {
        self.compile(text, false)
    }

    pub fn for_parsing(self, text: &str) -> Result<Pattern> {
        self.compile(text, true)
    }

    fn compile(self, text: &str, parsing: bool) -> Result<Pattern> {
        let is_legacy = self != Self::Current;
        let items = if is_legacy { legacy::compile(text, self, parsing)? } else { compile::compile(text, parsing)? };
        Ok(Pattern { text: text.into(), items, is_legacy })
    }
}

/// A pattern, compiled once for many values.
#[derive(Clone, Debug)]
pub struct Pattern {
    text: String,
    items: Vec<Item>,
    is_legacy: bool,
}

impl Pattern {
    pub fn for_formatting(text: &str) -> Result<Self> {
        Dialect::Current.for_formatting(text)
    }

    /// Refuses the letters that only formatting has: `E`, `F`, `Q` and `q`.
    pub fn for_parsing(text: &str) -> Result<Self> {
        Dialect::Current.for_parsing(text)
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

#[derive(Clone, Debug)]
enum Item {
    Literal(String),
    Number(Number),
    /// A field by name. `names[0]` is that of the value `first`, and only `letters` of each are used.
    Name {
        field: Field,
        names: &'static [&'static str],
        first: i64,
        letters: usize,
    },
    /// So many digits of a second.
    Fraction(usize),
    Offset(OffsetStyle),
    /// `+05` or `Z`, whatever the minutes are.
    OffsetHours,
    /// `GMT+8`, or in full `GMT+08:00`.
    LocalizedOffset {
        full: bool,
    },
    ZoneId,
    ZoneName {
        full: bool,
    },
    /// `[…]`, made of this many of the items that follow.
    Optional(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    Era,
    Year,
    YearOfEra,
    Quarter,
    Month,
    Day,
    DayOfYear,
    Weekday,
    AlignedWeekday,
    JulianDay,
    /// Only the legacy dialect has these five.
    WeekYear,
    WeekOfYear,
    WeekOfMonth,
    WeekdayInMonth,
    IsoWeekday,
    HalfOfDay,
    Hour,
    /// From 1 to 24.
    ClockHour,
    HourOfHalf,
    /// From 1 to 12.
    ClockHourOfHalf,
    Minute,
    Second,
    Nano,
}

#[derive(Clone, Copy, Debug)]
struct Number {
    field: Field,
    least: usize,
    most: usize,
    style: NumberStyle,
    /// The digits to leave for the fixed-width numbers that follow with nothing between.
    reserved: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NumberStyle {
    Unsigned,
    Signed,
    /// Also has a plus sign, when it has more than the least digits.
    SignedWhenWide,
    /// A year of this century, by its last two digits.
    TwoDigitYear,
    /// A part of a second, counted in so many nanoseconds.
    Ticks(i64),
}

#[derive(Clone, Copy, Debug)]
struct OffsetStyle {
    /// What no offset is written as.
    zero: &'static str,
    colons: bool,
    /// Whether the minutes are there even when they are zero.
    minutes: bool,
    /// Whether the seconds are there when they are not zero.
    seconds: bool,
}
