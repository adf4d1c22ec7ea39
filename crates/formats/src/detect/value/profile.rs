//! What the values of one column have shown: which readings still fit them all.

use super::moment::{Moment, Spelling};
use super::number::{Mark, Number, short_long, special_double};
use crate::detect::Hints;
use crate::records::excerpt;
use crate::values::iso_date;
use crate::values::number::boolean;

/// Once a column is text, this many of its values are still looked at, to tell whether that deserves a note.
const LOOKS_AT_TEXT: u64 = 200;

/// What the file itself says that a value is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// Nothing, as in CSV.
    Untyped,
    /// A string, as in JSON.
    Text,
    Number,
    Boolean,
}

/// What one value looks like on its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Text,
    Boolean,
    Number,
    Moment,
}

impl Class {
    pub fn of(text: &str, hints: &Hints) -> Self {
        let text = trimmed(text);
        match text {
            _ if Moment::parse(text, hints).is_some() => Self::Moment,
            _ if Mark::BOTH.iter().any(|mark| Number::parse(text, *mark).is_some()) => Self::Number,
            _ if boolean(text).is_some() => Self::Boolean,
            _ => Self::Text,
        }
    }
}

impl Source {
    /// Whether a value from here may be read as one of the class. A string is a date only if it would be written back alike.
    #[inline]
    pub fn admits(self, class: Class, text: &str, hints: &Hints) -> bool {
        match (self, class) {
            (Self::Untyped, _) | (Self::Number, Class::Number) | (Self::Boolean, Class::Boolean) => true,
            (Self::Text, Class::Moment) => {
                iso_date(text).is_some() || (hints.infers_timestamps && !text.is_empty() && trimmed(text) == text)
            }
            (Self::Text, Class::Number) => matches!(text, "NaN" | "Infinity" | "-Infinity"),
            _ => false,
        }
    }
}

#[inline]
pub fn trimmed(text: &str) -> &str {
    text.trim_ascii()
}

/// The values as numbers with one decimal mark. Each flag says that some value had the trait.
#[derive(Clone, Copy, Default)]
pub(super) struct Numbers {
    pub has_misfit: bool,
    pub has_digits: bool,
    pub has_fraction: bool,
    pub has_mark: bool,
    pub has_groups: bool,
    pub has_special: bool,
    pub exceeds_long: bool,
    pub exceeds_double: bool,
    /// The most digits before and after the point.
    pub whole: i32,
    pub scale: i32,
}

impl Numbers {
    fn of(number: Option<Number>) -> Self {
        let Some(number) = number else { return Self { has_misfit: true, ..Self::default() } };
        let (whole, scale) = number.extent();
        Self {
            has_digits: true,
            has_fraction: number.is_fraction(),
            has_mark: number.has_mark,
            has_groups: number.has_groups,
            exceeds_long: whole > 18 && number.long().is_none(),
            exceeds_double: !number.fits_double(),
            whole,
            scale,
            ..Self::default()
        }
    }

    fn merge(&mut self, other: &Self) {
        self.has_misfit |= other.has_misfit;
        self.has_digits |= other.has_digits;
        self.has_fraction |= other.has_fraction;
        self.has_mark |= other.has_mark;
        self.has_groups |= other.has_groups;
        self.has_special |= other.has_special;
        self.exceeds_long |= other.exceeds_long;
        self.exceeds_double |= other.exceeds_double;
        (self.whole, self.scale) = (self.whole.max(other.whole), self.scale.max(other.scale));
    }
}

/// The values as dates and times.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    /// For each `Order`.
    pub has_misfit: [bool; 2],
    pub has_dotted: bool,
    pub has_open: bool,
    pub has_unpatterned: bool,
    pub has_time: bool,
    pub has_zoned: bool,
    pub has_local: bool,
    pub has_offset: bool,
}

impl Moments {
    fn of(moment: Option<Moment>) -> Self {
        let Some(Moment { days, time, offset, spelling }) = moment else {
            return Self { has_misfit: [true; 2], ..Self::default() };
        };
        Self {
            has_misfit: days.map(|day| day.is_none()),
            has_dotted: spelling == Spelling::Dotted,
            has_open: spelling == Spelling::Open,
            has_unpatterned: spelling != Spelling::Patterned,
            has_time: time.is_some(),
            has_zoned: offset.is_some(),
            has_local: offset.is_none(),
            has_offset: offset.is_some_and(|seconds| seconds != 0),
        }
    }

    fn merge(&mut self, other: &Self) {
        self.has_misfit = [0, 1].map(|order| self.has_misfit[order] || other.has_misfit[order]);
        self.has_dotted |= other.has_dotted;
        self.has_open |= other.has_open;
        self.has_unpatterned |= other.has_unpatterned;
        self.has_time |= other.has_time;
        self.has_zoned |= other.has_zoned;
        self.has_local |= other.has_local;
        self.has_offset |= other.has_offset;
    }

    pub fn fit(&self) -> bool {
        self.has_misfit != [true; 2] && !(self.has_zoned && self.has_local)
    }
}

#[derive(Clone, Default)]
pub struct Profile {
    pub(super) has_non_boolean: bool,
    /// For each `Mark`.
    pub(super) numbers: [Numbers; 2],
    pub(super) moments: Moments,
    /// A bit for each `Source` that a value came from.
    sources: u8,
    /// How many values were looked at, and how many of those were more than text.
    looked: u64,
    typed: u64,
    /// The first value that could be a number, and the one that left no reading but text.
    pub(super) example: Option<Box<str>>,
    breaker: Option<Box<str>>,
}

impl Profile {
    pub fn is_empty(&self) -> bool {
        self.sources == 0
    }

    pub(super) fn has(&self, source: Source) -> bool {
        self.sources & (1 << source as u8) != 0
    }

    /// Whether the file gives the values more than one type.
    pub(super) fn is_mixed(&self) -> bool {
        (self.sources >> 1).count_ones() > 1
    }

    #[inline]
    fn is_text(&self) -> bool {
        self.has_non_boolean && self.numbers[0].has_misfit && self.numbers[1].has_misfit && !self.moments.fit()
    }

    /// The value that makes text of a column that is mostly something else.
    pub(super) fn breaker(&self) -> Option<&str> {
        self.breaker.as_deref().filter(|_| self.typed > 0 && 2 * self.typed >= self.looked)
    }

    /// Leaves only the reading as text, for a column whose values are all marked as text.
    pub fn keep_numbers_as_text(&mut self) -> bool {
        let had_numbers = self.numbers.iter().any(|numbers| !numbers.has_misfit && numbers.has_digits);
        self.numbers.iter_mut().for_each(|numbers| numbers.has_misfit = true);
        had_numbers
    }

    #[inline]
    pub fn observe(&mut self, text: &str, source: Source, hints: &Hints) {
        self.sources |= 1 << source as u8;
        if !self.is_text() {
            self.narrow(text, source, hints);
        } else if self.looked < LOOKS_AT_TEXT && source != Source::Text {
            self.looked += 1;
            self.typed += u64::from(Class::of(text, hints) != Class::Text);
        }
    }

    fn narrow(&mut self, whole_text: &str, source: Source, hints: &Hints) {
        let text = if source == Source::Untyped { trimmed(whole_text) } else { whole_text };
        if text.is_empty() && source == Source::Untyped {
            return;
        }
        let admits = |class| source.admits(class, text, hints);
        self.has_non_boolean = self.has_non_boolean || !admits(Class::Boolean) || boolean(text).is_none();
        if self.moments.fit() {
            self.moments.merge(&Moments::of(admits(Class::Moment).then(|| Moment::parse(text, hints)).flatten()));
        }
        let is_plain = text.len() <= 15 && short_long(text.as_bytes()).is_some();
        for (mark, numbers) in Mark::BOTH.into_iter().zip(&mut self.numbers).filter(|(_, numbers)| !numbers.has_misfit)
        {
            let stated = if source == Source::Number { Some(Mark::Point) } else { hints.mark };
            numbers.merge(&match text {
                _ if !admits(Class::Number) => Numbers::of(None),
                _ if is_plain => Numbers { has_digits: true, whole: text.len() as i32, ..Numbers::default() },
                _ if special_double(text).is_some() => {
                    Numbers { has_special: true, has_fraction: true, ..Numbers::default() }
                }
                _ => {
                    let number = if source == Source::Number {
                        Number::parse_any(text, mark)
                    } else {
                        Number::parse(text, mark)
                    };
                    Numbers::of(number.filter(|number| {
                        stated.is_none_or(|stated| stated == mark) || !(number.has_mark || number.has_groups)
                    }))
                }
            });
        }
        self.looked += 1;
        if self.is_text() {
            self.breaker = Some(excerpt(whole_text).into());
            return;
        }
        self.typed += 1;
        if !is_plain && self.example.is_none() {
            self.example = Some(excerpt(text).into());
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.has_non_boolean |= other.has_non_boolean;
        self.numbers.iter_mut().zip(&other.numbers).for_each(|(own, other)| own.merge(other));
        self.moments.merge(&other.moments);
        self.sources |= other.sources;
        self.looked += other.looked;
        self.typed += other.typed;
        self.example = self.example.take().or(other.example);
        self.breaker = self.breaker.take().or(other.breaker);
    }

    /// Whether no value but blanks has been seen.
    pub(super) fn is_blank(&self) -> bool {
        self.looked == 0
    }
}
