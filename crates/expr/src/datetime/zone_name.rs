//! The English names of time zones, for the pattern letter `z`.

use std::fmt::{self, Write};

use chrono::Offset;
use chrono_tz::{OffsetName, Tz};

use super::Zone;
use super::region::region_rule;
use super::scanner::Scanner;

/// An abbreviation, its offset in minutes, its full name, and the region that the name is read as.
/// Of two rows with one abbreviation, reading takes the first.
const NAMES: &[(&str, i32, &str, Tz)] = &[
    ("UTC", 0, "Coordinated Universal Time", Tz::UTC),
    ("GMT", 0, "Greenwich Mean Time", Tz::GMT),
    ("BST", 60, "British Summer Time", Tz::Europe__London),
    ("WET", 0, "Western European Standard Time", Tz::Atlantic__Canary),
    ("WEST", 60, "Western European Summer Time", Tz::Atlantic__Canary),
    ("CET", 60, "Central European Standard Time", Tz::Europe__Paris),
    ("CEST", 120, "Central European Summer Time", Tz::Europe__Paris),
    ("EET", 120, "Eastern European Standard Time", Tz::Europe__Bucharest),
    ("EEST", 180, "Eastern European Summer Time", Tz::Europe__Bucharest),
    ("MSK", 180, "Moscow Standard Time", Tz::Europe__Moscow),
    ("WAT", 60, "West Africa Standard Time", Tz::Africa__Lagos),
    ("CAT", 120, "Central Africa Time", Tz::Africa__Maputo),
    ("SAST", 120, "South Africa Standard Time", Tz::Africa__Johannesburg),
    ("EAT", 180, "East Africa Time", Tz::Africa__Nairobi),
    ("PKT", 300, "Pakistan Standard Time", Tz::Asia__Karachi),
    ("IST", 330, "India Standard Time", Tz::Asia__Kolkata),
    ("WIB", 420, "Western Indonesia Time", Tz::Asia__Jakarta),
    ("SGT", 480, "Singapore Standard Time", Tz::Asia__Singapore),
    ("HKT", 480, "Hong Kong Standard Time", Tz::Asia__Hong_Kong),
    ("JST", 540, "Japan Standard Time", Tz::Asia__Tokyo),
    ("KST", 540, "Korean Standard Time", Tz::Asia__Seoul),
    ("AWST", 480, "Australian Western Standard Time", Tz::Australia__Perth),
    ("ACST", 570, "Australian Central Standard Time", Tz::Australia__Adelaide),
    ("ACDT", 630, "Australian Central Daylight Time", Tz::Australia__Adelaide),
    ("AEST", 600, "Australian Eastern Standard Time", Tz::Australia__Sydney),
    ("AEDT", 660, "Australian Eastern Daylight Time", Tz::Australia__Sydney),
    ("NZST", 720, "New Zealand Standard Time", Tz::Pacific__Auckland),
    ("NZDT", 780, "New Zealand Daylight Time", Tz::Pacific__Auckland),
    ("BRT", -180, "Brasilia Standard Time", Tz::America__Sao_Paulo),
    ("NST", -210, "Newfoundland Standard Time", Tz::America__St_Johns),
    ("NDT", -150, "Newfoundland Daylight Time", Tz::America__St_Johns),
    ("AST", -240, "Atlantic Standard Time", Tz::America__Halifax),
    ("ADT", -180, "Atlantic Daylight Time", Tz::America__Halifax),
    ("EST", -300, "Eastern Standard Time", Tz::America__New_York),
    ("EDT", -240, "Eastern Daylight Time", Tz::America__New_York),
    ("CST", -360, "Central Standard Time", Tz::America__Chicago),
    ("CDT", -300, "Central Daylight Time", Tz::America__Chicago),
    ("CST", 480, "China Standard Time", Tz::Asia__Shanghai),
    ("MST", -420, "Mountain Standard Time", Tz::America__Denver),
    ("MDT", -360, "Mountain Daylight Time", Tz::America__Denver),
    ("PST", -480, "Pacific Standard Time", Tz::America__Los_Angeles),
    ("PDT", -420, "Pacific Daylight Time", Tz::America__Los_Angeles),
    ("AKST", -540, "Alaska Standard Time", Tz::America__Anchorage),
    ("AKDT", -480, "Alaska Daylight Time", Tz::America__Anchorage),
    ("HST", -600, "Hawaii-Aleutian Standard Time", Tz::Pacific__Honolulu),
];

impl Zone {
    /// Writes the name that the zone goes by at an instant, or its id when it has none.
    pub(super) fn write_name(self, out: &mut String, instant: i64, full: bool) -> fmt::Result {
        let known = match self {
            Self::Fixed { seconds: 0, prefix } => NAMES.iter().find(|(short, ..)| *short == prefix),
            Self::Fixed { .. } => None,
            Self::Region(region) => {
                let rule = region_rule(region, instant);
                let minutes = rule.fix().local_minus_utc() / 60;
                let abbreviation = rule.abbreviation().filter(|name| *name != "LMT");
                if let Some(abbreviation) = abbreviation.filter(|_| !full) {
                    return out.write_str(abbreviation);
                }
                let exact = NAMES.iter().find(|(short, offset, ..)| Some(*short) == abbreviation && *offset == minutes);
                exact.or_else(|| NAMES.iter().find(|(.., named)| *named == region))
            }
        };
        match known {
            Some((short, _, long, _)) => out.write_str(if full { long } else { short }),
            None => write!(out, "{self}"),
        }
    }

    /// Steps over a full or a short name, and gives the offset that it stands for.
    pub(super) fn take_offset_name(scanner: &mut Scanner<'_>) -> Option<Self> {
        let full = NAMES.iter().find(|(_, _, long, _)| scanner.take_word(long));
        let (_, minutes, ..) = full.or_else(|| NAMES.iter().find(|(short, ..)| scanner.take_word(short)))?;
        Self::fixed(i64::from(*minutes) * 60)
    }

    /// The zone whose name the text starts with, and the length of that name.
    pub(super) fn read_name(text: &str, full: bool) -> Option<(Self, usize)> {
        let names = NAMES.iter().rev().map(|(short, _, long, region)| (if full { long } else { short }, region));
        let matching =
            names.filter(|(name, _)| text.get(..name.len()).is_some_and(|head| head.eq_ignore_ascii_case(name)));
        matching.max_by_key(|(name, _)| name.len()).map(|(name, region)| (Self::Region(*region), name.len()))
    }
}
