//! Dates, with or without a time of day, in their common spellings.

use flintframe_expr::datetime::{Civil, MICROS_PER_DAY, MICROS_PER_SECOND, MONTH_NAMES, split_day};

use crate::detect::Hints;

/// What `03/04/2021` starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Spelling {
    /// The year comes first, or the month has a name.
    #[default]
    Certain,
    /// As a pattern among the options says.
    Patterned,
    /// `03.04.2021`, which is day first wherever it is written.
    Dotted,
    /// `03/04/2021` or `03-04-2021`.
    Open,
}

#[derive(Clone, Copy, Default)]
pub struct Moment {
    /// The date in each `Order`, where there is one.
    pub days: [Option<i32>; 2],
    /// Microseconds since midnight.
    pub time: Option<i64>,
    /// Seconds ahead of UTC.
    pub offset: Option<i64>,
    pub spelling: Spelling,
}

#[inline]
fn date(year: i64, month: i64, day: i64) -> Option<i32> {
    Civil::new(year, month, day)?.date()
}

impl Moment {
    pub fn parse(text: &str, hints: &Hints) -> Option<Self> {
        if let Some(moment) = Self::of_pattern(text, hints) {
            return Some(moment);
        }
        let mut rest = Scanner(text.as_bytes());
        let mut moment = rest.date()?;
        if !rest.0.is_empty() {
            let _ = rest.take(b",");
            (rest.take(b"T") || rest.take(b" ")).then_some(())?;
            moment.time = Some(rest.time()?);
        }
        if !rest.0.is_empty() {
            moment.offset = Some(rest.offset()?);
        }
        if let (Some(order), Spelling::Dotted | Spelling::Open) = (hints.order, moment.spelling) {
            moment.days = [moment.days[order as usize]; 2];
            moment.spelling = Spelling::Certain;
        }
        (rest.0.is_empty() && moment.days != [None; 2]).then_some(moment)
    }

    fn of_pattern(text: &str, hints: &Hints) -> Option<Self> {
        let of_day = |days| Self { days: [Some(days); 2], spelling: Spelling::Patterned, ..Self::default() };
        if let Some(days) = hints.date_pattern.as_ref().and_then(|pattern| pattern.parse_date(text).ok()?) {
            return Some(of_day(days));
        }
        let pattern = hints.timestamp_pattern.as_ref()?;
        let is_zoned = pattern.finds_zone(text);
        let micros =
            if is_zoned { pattern.parse_timestamp(text, hints.zone) } else { pattern.parse_timestamp_ntz(text) };
        let (days, time) = split_day(micros.ok()??);
        Some(Self { time: Some(time), offset: is_zoned.then_some(0), ..of_day(days) })
    }

    /// With no order, only a date that needs none.
    pub fn day(&self, order: Option<Order>) -> Option<i32> {
        match order {
            Some(order) => self.days[order as usize],
            None => self.days[0].filter(|_| self.days[0] == self.days[1]),
        }
    }

    /// Microseconds since 1970: in UTC if it has an offset, and otherwise on its own clock.
    pub fn micros(&self, order: Option<Order>) -> Option<i64> {
        let midnight = i64::from(self.day(order)?).checked_mul(MICROS_PER_DAY)?;
        midnight.checked_add(self.time.unwrap_or(0) - self.offset.unwrap_or(0) * MICROS_PER_SECOND)
    }
}

struct Scanner<'a>(&'a [u8]);

impl Scanner<'_> {
    fn take(&mut self, text: &[u8]) -> bool {
        let found = self.0.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text));
        self.0 = &self.0[if found { text.len() } else { 0 }..];
        found
    }

    fn expect(&mut self, text: &[u8]) -> Option<()> {
        self.take(text).then_some(())
    }

    /// All the digits that come next, if there are that many.
    fn number(&mut self, least: usize, most: usize) -> Option<i64> {
        let (digits, rest) = self.0.split_at(self.0.iter().take_while(|byte| byte.is_ascii_digit()).count());
        (least..=most).contains(&digits.len()).then(|| {
            self.0 = rest;
            digits.iter().fold(0, |number, digit| number * 10 + i64::from(digit - b'0'))
        })
    }

    fn month(&mut self) -> Option<i64> {
        let place =
            MONTH_NAMES.iter().position(|name| self.take(name.as_bytes()) || self.take(&name.as_bytes()[..3]))?;
        Some(place as i64 + 1)
    }

    fn separator(&mut self) -> Option<u8> {
        b"-/. ".iter().copied().find(|separator| self.take(&[*separator]))
    }

    fn date(&mut self) -> Option<Moment> {
        let certain = |days| Some(Moment { days: [days; 2], ..Moment::default() });
        if let Some(year) = self.number(4, 4) {
            let separator = self.separator().filter(|separator| *separator != b' ')?;
            // `2021.1.5` is as likely a version.
            let least = if separator == b'/' { 1 } else { 2 };
            let month = self.number(least, 2)?;
            self.expect(&[separator])?;
            return certain(date(year, month, self.number(least, 2)?));
        }
        let Some(first) = self.number(1, 2) else {
            let month = self.month()?;
            self.expect(b" ")?;
            let day = self.number(1, 2)?;
            (self.take(b", ") || self.take(b" ")).then_some(())?;
            return certain(date(self.number(4, 4)?, month, day));
        };
        let separator = self.separator()?;
        let (named, second) = match self.number(1, 2) {
            Some(second) if separator != b' ' => (false, second),
            Some(_) => return None,
            None => (true, self.month()?),
        };
        self.expect(&[separator])?;
        let year = self.number(4, 4)?;
        if named {
            return certain(date(year, second, first));
        }
        let spelling = if separator == b'.' { Spelling::Dotted } else { Spelling::Open };
        Some(Moment { days: [date(year, second, first), date(year, first, second)], spelling, ..Moment::default() })
    }

    /// Refuses digits below a microsecond, which no type holds.
    fn time(&mut self) -> Option<i64> {
        let mut hour = self.number(1, 2)?;
        self.expect(b":")?;
        let (minute, mut second, mut nanos) = (self.number(2, 2)?, 0, 0);
        if self.take(b":") {
            second = self.number(2, 2)?;
            if self.take(b".") || self.take(b",") {
                let before = self.0.len();
                nanos = self.number(1, 9)?;
                nanos *= 10i64.pow((9 + self.0.len() - before) as u32);
            }
        }
        if let Some(half) = [b" AM", b" PM"].iter().position(|name| self.take(*name) || self.take(&name[1..])) {
            hour = (1..=12).contains(&hour).then_some(hour % 12 + 12 * half as i64)?;
        }
        let is_valid = hour < 24 && minute < 60 && second < 60 && nanos % 1000 == 0;
        is_valid.then_some(((hour * 60 + minute) * 60 + second) * MICROS_PER_SECOND + nanos / 1000)
    }

    fn offset(&mut self) -> Option<i64> {
        let _ = self.take(b" ");
        if self.take(b"Z") || self.take(b"UTC") || self.take(b"GMT") {
            return Some(0);
        }
        let sign = if self.take(b"+") { 1 } else { self.expect(b"-").map(|()| -1)? };
        let (hours, minutes) = match self.number(4, 4) {
            Some(both) => (both / 100, both % 100),
            None => (self.number(2, 2)?, if self.take(b":") { self.number(2, 2)? } else { 0 }),
        };
        (hours <= 18 && minutes < 60).then_some(sign * (hours * 60 + minutes) * 60)
    }
}
