//! The offset of a region at an instant, from the IANA tables.

use std::sync::OnceLock;

use chrono::{DateTime, Offset, TimeZone};
use chrono_tz::{TZ_VARIANTS, Tz, TzOffset};

use super::{Civil, MICROS_PER_DAY, MICROS_PER_SECOND, weekday};

const SECONDS_PER_DAY: i64 = MICROS_PER_DAY / MICROS_PER_SECOND;
/// The years 1600 and 2099. No zone has a transition before the one, and the tables end after the other.
const TABLE_START: i64 = -11_676_096_000;
const TABLE_END: i64 = 4_070_908_800;

/// The days from 1900 to about 2100 are indexed, a page at a time as they are met.
const FIRST_INDEXED_DAY: i64 = -25_567;
const PAGE_DAYS: usize = 256;
const PAGES: usize = 288;

/// The offset at the start of each day of the page, and at its end.
type Page = OnceLock<Box<[i32; PAGE_DAYS + 1]>>;

static INDEX: [OnceLock<Box<[Page; PAGES]>>; TZ_VARIANTS.len()] = [const { OnceLock::new() }; _];

/// In seconds. A day that starts and ends with one offset has it throughout, which spares a search of the tables.
#[inline]
pub(super) fn region_offset(region: Tz, instant: i64) -> i32 {
    let search = |instant| region_rule(region, instant).fix().local_minus_utc();
    let day = (instant.div_euclid(MICROS_PER_DAY) - FIRST_INDEXED_DAY) as usize;
    let pages = INDEX[region as usize].get_or_init(|| Box::new([const { OnceLock::new() }; _]));
    let Some(page) = pages.get(day / PAGE_DAYS) else { return search(instant) };
    let place = day % PAGE_DAYS;
    let start_of = |other: usize| (FIRST_INDEXED_DAY + (day - place + other) as i64) * MICROS_PER_DAY;
    let offsets = page.get_or_init(|| Box::new(std::array::from_fn(|other| search(start_of(other)))));
    if offsets[place] == offsets[place + 1] { offsets[place] } else { search(instant) }
}

pub(super) fn region_rule(region: Tz, instant: i64) -> TzOffset {
    let seconds = instant.div_euclid(MICROS_PER_SECOND).max(TABLE_START);
    let seconds = if seconds < TABLE_END { seconds } else { within_table(seconds) };
    region.offset_from_utc_datetime(&DateTime::from_timestamp(seconds, 0).unwrap_or_default().naive_utc())
}

/// The same moment of a late year of the tables that has the same calendar, and so the same daylight saving.
#[cold]
fn within_table(seconds: i64) -> i64 {
    let shape = |start: Civil| (start.is_leap(), weekday(start.days()));
    let start = Civil::new_year(Civil::of((seconds / SECONDS_PER_DAY) as i32).year);
    let twin = (2071..2099).rev().map(Civil::new_year).find(|twin| shape(*twin) == shape(start)).unwrap_or(start);
    seconds - (start.days() - twin.days()) * SECONDS_PER_DAY
}
