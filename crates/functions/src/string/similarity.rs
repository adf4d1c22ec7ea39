//! How alike two strings are.

use flintframe_expr::Expr;
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Result};

use super::units::{all_text, infallible, only_text};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("levenshtein", "str1 str2 threshold?", levenshtein),
    define("jaro_winkler_similarity", "str1 str2", |call| {
        all_text(call)?;
        Ok(call.nullable_kernel(DataType::Double, |args| {
            let mut scratch = Jaro::default();
            args.map::<(Text, Text), f64>(|(left, right)| Ok(Some(scratch.winkler_similarity(left, right))))
        }))
    }),
    define("soundex", "str", |call| {
        only_text(call)?;
        Ok(infallible(call, DataType::String, |args| {
            args.map_text::<(Text,)>(|(text,), out| {
                soundex(text, out);
                Ok(true)
            })
        }))
    }),
];

fn levenshtein(call: &mut Call<'_>) -> Result<Expr> {
    call.label = Some(call.default_label());
    call.default(2, Expr::int(i32::MAX), "");
    call.coerce_all(&[DataType::String, DataType::String, DataType::Int])?;
    Ok(call.kernel(DataType::Int, |args| {
        let (mut characters, mut costs) = (Vec::new(), Vec::new());
        args.map::<(Text, Text, i32), i32>(|(left, right, threshold)| {
            characters.clear();
            characters.extend(right.chars());
            let distance =
                usize::try_from(threshold).ok().and_then(|limit| edit_distance(left, &characters, limit, &mut costs));
            Ok(Some(distance.map_or(-1, |distance| distance as i32)))
        })
    }))
}

/// The distance if it is at most `limit`. Only the cells within `limit` of the diagonal are computed.
fn edit_distance(left: &str, right: &[char], limit: usize, costs: &mut Vec<usize>) -> Option<usize> {
    if left.chars().count().abs_diff(right.len()) > limit {
        return None;
    }
    costs.clear();
    costs.extend(0..=right.len());
    for (row, character) in left.chars().enumerate() {
        let first = row.saturating_sub(limit);
        let mut diagonal = std::mem::replace(&mut costs[first], row + 1);
        for column in first..right.len().min(row + limit + 1) {
            let cost =
                (diagonal + usize::from(character != right[column])).min(costs[column].min(costs[column + 1]) + 1);
            diagonal = std::mem::replace(&mut costs[column + 1], cost);
        }
    }
    costs.last().copied().filter(|distance| *distance <= limit)
}

/// Buffers that are used for every row. Spark compares UTF-16 units here.
#[derive(Default)]
struct Jaro {
    shorter: Vec<u16>,
    longer: Vec<u16>,
    taken: Vec<bool>,
    matched: Vec<u16>,
}

impl Jaro {
    fn winkler_similarity(&mut self, left: &str, right: &str) -> f64 {
        if left == right {
            return 1.0;
        }
        let Self { shorter, longer, taken, matched } = self;
        for (units, text) in [(&mut *shorter, left), (&mut *longer, right)] {
            units.clear();
            units.extend(text.encode_utf16());
        }
        if shorter.len() > longer.len() {
            std::mem::swap(shorter, longer);
        }
        taken.clear();
        taken.resize(longer.len(), false);
        matched.clear();
        let reach = (longer.len() / 2).saturating_sub(1);
        for (place, unit) in shorter.iter().enumerate() {
            let mut window = place.saturating_sub(reach)..longer.len().min(place + reach + 1);
            if let Some(other) = window.find(|other| !taken[*other] && longer[*other] == *unit) {
                taken[other] = true;
                matched.push(*unit);
            }
        }
        if matched.is_empty() {
            return 0.0;
        }
        let in_longer = longer.iter().zip(taken.iter()).filter(|(_, taken)| **taken);
        let out_of_order = in_longer.zip(matched.iter()).filter(|((unit, _), other)| unit != other).count() as f64;
        let matches = matched.len() as f64;
        let jaro =
            (matches / shorter.len() as f64 + matches / longer.len() as f64 + (matches - out_of_order / 2.0) / matches)
                / 3.0;
        let prefix = shorter.iter().zip(longer.iter()).take(4).take_while(|(left, right)| left == right).count();
        jaro + 0.1 * prefix as f64 * (1.0 - jaro)
    }
}

/// Text that does not start with an ASCII letter is its own code.
fn soundex(text: &str, out: &mut String) {
    const SOUNDS: [&str; 6] = ["BFPV", "CGJKQSXZ", "DT", "L", "MN", "R"];
    let sound = |letter: char| SOUNDS.iter().position(|letters| letters.contains(letter));
    let mut letters = text.chars().map(|letter| letter.to_ascii_uppercase());
    let Some(first) = letters.next().filter(char::is_ascii_alphabetic) else { return out.push_str(text) };
    let mut last = sound(first);
    let sounds = letters.filter(|letter| !matches!(letter, 'H' | 'W')).map(sound);
    let codes = sounds.filter(|sound| std::mem::replace(&mut last, *sound) != *sound).flatten();
    out.push(first);
    out.extend(codes.map(|code| char::from(b'1' + code as u8)).chain(['0'; 3]).take(3));
}
