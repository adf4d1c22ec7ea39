//! Patterns such as `yyyy-MM-dd HH:mm`: those of Java's `DateTimeFormatter` that Spark allows.

mod compile;
mod format;
mod parse;

use flintframe_plan::Result;

/// A pattern, compiled once for many values.
#[derive(Clone, Debug)]
pub struct Pattern {
    text: String,
    items: Vec<Item>,
}

impl Pattern {
    pub fn for_formatting(text: &str) -> Result<Self> {
        Ok(Self { text: text.into(), items: compile::compile(text, false)? })
    }

    /// Refuses the letters that only formatting has: `E`, `F`, `Q` and `q`.
    pub fn for_parsing(text: &str) -> Result<Self> {
        Ok(Self { text: text.into(), items: compile::compile(text, true)? })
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
