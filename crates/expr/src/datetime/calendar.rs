//! The proleptic Gregorian calendar, over every day that 32 bits can count.

pub const MICROS_PER_SECOND: i64 = 1_000_000;
pub const MICROS_PER_MINUTE: i64 = 60 * MICROS_PER_SECOND;
pub const MICROS_PER_HOUR: i64 = 60 * MICROS_PER_MINUTE;
pub const MICROS_PER_DAY: i64 = 24 * MICROS_PER_HOUR;
pub const NANOS_PER_SECOND: i64 = 1_000_000_000;
pub const NANOS_PER_DAY: i64 = 1000 * MICROS_PER_DAY;

pub const MONTH_NAMES: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub const WEEKDAY_NAMES: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// The calendar repeats after 400 years, which are this many days.
const DAYS_PER_CYCLE: i64 = 146_097;
/// Counting from this many cycles before year 0 keeps every 32-bit day positive.
const CYCLES_BEFORE_ZERO: i64 = 14_700;
/// From the first of March at the start of that count to 1970. Years that start in March end with their leap day.
const DAYS_TO_EPOCH: i64 = 719_468 + CYCLES_BEFORE_ZERO * DAYS_PER_CYCLE;

/// A date by its fields. The year before 1 is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Civil {
    pub year: i32,
    pub month: u32,
    pub day: u32,
}

impl Civil {
    /// The date with these fields, if there is one.
    #[inline]
    pub fn new(year: i64, month: i64, day: i64) -> Option<Self> {
        let date = Self { year: year.try_into().ok()?, month: month.try_into().ok()?, day: day.try_into().ok()? };
        ((1..=12).contains(&month) && (1..=date.month_length()).contains(&date.day)).then_some(date)
    }

    #[inline]
    pub fn of(days: i32) -> Self {
        let quarter_days = 4 * (i64::from(days) + DAYS_TO_EPOCH) as u64 + 3;
        let century = (quarter_days / DAYS_PER_CYCLE as u64) as i32;
        let of_century = (quarter_days % DAYS_PER_CYCLE as u64) as u32 | 3;
        let (year, of_year) = (of_century / 1461, of_century % 1461 / 4);
        let from_march = (5 * of_year + 2) / 153;
        let next_year = from_march >= 10;
        Self {
            year: century * 100 + year as i32 - CYCLES_BEFORE_ZERO as i32 * 400 + i32::from(next_year),
            month: if next_year { from_march - 9 } else { from_march + 3 },
            day: of_year - (153 * from_march + 2) / 5 + 1,
        }
    }

    /// Days since 1970, which for a far year need not fit a date.
    #[inline]
    pub fn days(self) -> i64 {
        let year = i64::from(self.year) - i64::from(self.month <= 2);
        let of_year = (153 * ((self.month + 9) % 12) + 2) / 5 + self.day - 1;
        year * 365 + (year >> 2) - year.div_euclid(100) + year.div_euclid(400) + i64::from(of_year) - 719_468
    }

    /// Days since 1970, if they fit a date.
    #[inline]
    pub fn date(self) -> Option<i32> {
        self.days().try_into().ok()
    }

    pub fn new_year(year: i32) -> Self {
        Self { year, month: 1, day: 1 }
    }

    #[inline]
    pub fn is_leap(self) -> bool {
        self.year % 4 == 0 && (self.year % 100 != 0 || self.year % 400 == 0)
    }

    #[inline]
    pub fn month_length(self) -> u32 {
        match self.month {
            2 => 28 + u32::from(self.is_leap()),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    #[inline]
    pub fn day_of_year(self) -> u32 {
        (self.days() - Self::new_year(self.year).days()) as u32 + 1
    }

    #[inline]
    pub fn quarter(self) -> u32 {
        self.month.div_ceil(3)
    }

    /// Months since the start of year 0.
    #[inline]
    pub fn months(self) -> i64 {
        i64::from(self.year) * 12 + i64::from(self.month) - 1
    }

    /// The same day of another month, or that month's last.
    #[inline]
    #[must_use]
    pub fn plus_months(self, months: i32) -> Self {
        let total = self.months() + i64::from(months);
        let first = Self { year: total.div_euclid(12) as i32, month: total.rem_euclid(12) as u32 + 1, day: 1 };
        Self { day: self.day.min(first.month_length()), ..first }
    }
}

/// A time of day by its fields.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    pub hour: u32,
    pub minute: u32,
    pub second: u32,
    pub nano: u32,
}

impl Clock {
    #[inline]
    pub fn of(nanos: i64) -> Self {
        let seconds = (nanos / NANOS_PER_SECOND) as u32;
        Self {
            hour: seconds / 3600,
            minute: seconds / 60 % 60,
            second: seconds % 60,
            nano: (nanos % NANOS_PER_SECOND) as u32,
        }
    }

    /// Nanoseconds since midnight, if every field is in its range.
    #[inline]
    pub fn nanos(self) -> Option<i64> {
        (self.hour < 24 && self.minute < 60 && self.second < 60).then(|| {
            i64::from(self.hour * 3600 + self.minute * 60 + self.second) * NANOS_PER_SECOND + i64::from(self.nano)
        })
    }
}

/// From 0 for Monday to 6 for Sunday.
#[inline]
pub fn weekday(days: i64) -> u32 {
    (days + 3).rem_euclid(7) as u32
}

/// The date of a local timestamp, and the microseconds since its midnight.
#[inline]
pub fn split_day(local: i64) -> (i32, i64) {
    (local.div_euclid(MICROS_PER_DAY) as i32, local.rem_euclid(MICROS_PER_DAY))
}

/// The local timestamp that is so many microseconds into a day, if it fits.
#[inline]
pub fn join_day(days: i64, micros: i64) -> Option<i64> {
    (i128::from(days) * i128::from(MICROS_PER_DAY) + i128::from(micros)).try_into().ok()
}

/// Drops the digits of a second that a `TIME` of this precision does not hold.
#[inline]
pub fn truncate_time(nanos: i64, precision: u8) -> i64 {
    nanos - nanos % 10i64.pow(9u32.saturating_sub(precision.into()))
}
