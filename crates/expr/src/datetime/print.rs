//! Dates, timestamps and times as a cast to a string writes them.

use super::{Civil, Clock, Zone, split_day};

pub fn write_date(out: &mut String, days: i32) {
    let date = Civil::of(days);
    match date.year {
        ..0 => out.push('-'),
        10_000.. => out.push('+'),
        _ => {}
    }
    write_padded(out, date.year.unsigned_abs().into(), 4);
    write_pair(out, '-', date.month);
    write_pair(out, '-', date.day);
}

pub fn write_timestamp(out: &mut String, instant: i64, zone: Zone) {
    write_day_and_time(out, zone.split(instant));
}

pub fn write_timestamp_ntz(out: &mut String, local: i64) {
    write_day_and_time(out, split_day(local));
}

pub fn write_timestamp_nanos(out: &mut String, nanos: i128, zone: Zone) {
    let (days, micros) = zone.split(nanos.div_euclid(1000) as i64);
    write_date(out, days);
    out.push(' ');
    write_time(out, micros * 1000 + nanos.rem_euclid(1000) as i64);
}

pub fn write_time(out: &mut String, nanos: i64) {
    let clock = Clock::of(nanos);
    write_padded(out, clock.hour.into(), 2);
    write_pair(out, ':', clock.minute);
    write_pair(out, ':', clock.second);
    write_fraction(out, clock.nano);
}

fn write_day_and_time(out: &mut String, (days, micros): (i32, i64)) {
    write_date(out, days);
    out.push(' ');
    write_time(out, micros * 1000);
}

/// A separator and a number below 100.
#[inline]
pub(super) fn write_pair(out: &mut String, separator: char, value: u32) {
    out.push(separator);
    out.push(char::from(b'0' + (value / 10 % 10) as u8));
    out.push(char::from(b'0' + (value % 10) as u8));
}

#[inline]
pub(super) fn write_padded(out: &mut String, value: u64, width: usize) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(value);
    (digits.len()..width).for_each(|_| out.push('0'));
    out.push_str(digits);
}

/// The decimal point and the digits up to the last that is not zero, or nothing.
pub(super) fn write_fraction(out: &mut String, billionths: u32) {
    if billionths > 0 {
        out.push('.');
        write_padded(out, billionths.into(), 9);
        out.truncate(out.trim_end_matches('0').len());
    }
}
