//! Dates that older Java writers count in the Julian calendar, which Java used before 15 October 1582.

use flintframe_expr::datetime::{Civil, MICROS_PER_DAY};

pub const FIRST_GREGORIAN_DAY: i64 = -141_427;
/// The days from the Julian 1 March of the year 0 to 1970.
const EPOCH: i64 = 719_470;

/// The day that has the same year, month and day in the Gregorian calendar.
#[inline]
pub fn rebase_days(days: i64) -> i64 {
    if days >= FIRST_GREGORIAN_DAY || days < i32::MIN.into() {
        return days;
    }
    // With years that start in March, the leap day ends each cycle of four.
    let year = (4 * (days + EPOCH) + 3).div_euclid(1461);
    let day_of_year = days + EPOCH - (1461 * year).div_euclid(4);
    Civil::new(year, 3, 1).map_or(days, |first| first.days() + day_of_year)
}

/// The other way round. The ten days that the old calendar skips become the day after them.
pub fn to_julian_days(days: i32) -> i64 {
    if i64::from(days) >= FIRST_GREGORIAN_DAY {
        return days.into();
    }
    let date = Civil::of(days);
    let year = i64::from(date.year) - i64::from(date.month <= 2);
    let day_of_year = (153 * ((date.month + 9) % 12) + 2) / 5 + date.day - 1;
    ((1461 * year).div_euclid(4) + i64::from(day_of_year) - EPOCH).min(FIRST_GREGORIAN_DAY)
}

#[inline]
pub fn rebase_micros(micros: i64) -> i64 {
    let days = micros.div_euclid(MICROS_PER_DAY);
    micros.saturating_add((rebase_days(days) - days) * MICROS_PER_DAY)
}
