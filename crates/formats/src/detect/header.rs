//! Where the table starts among the first rows of a file or a sheet, and what its columns are called.

use flintframe_plan::Result;

use super::value::Class;
use super::{Hints, Notes, distinct_names};
use crate::records::excerpt;

/// The most rows above the header that are looked through.
const MAX_TITLE_ROWS: usize = 60;

/// Trimmed values, with the empty string for none.
pub type Row = Vec<String>;

pub struct Header {
    /// How many rows, empty ones included, come before the first of data.
    pub skipped: usize,
    pub names: Vec<String>,
}

fn filled(row: &Row) -> usize {
    row.iter().filter(|value| !value.is_empty()).count()
}

fn extent(row: &Row) -> usize {
    row.iter().rposition(|value| !value.is_empty()).map_or(0, |last| last + 1)
}

fn is_year(value: &str) -> bool {
    value.len() == 4 && matches!(value.parse(), Ok(1800..=2200))
}

/// What three quarters of the rows that are not empty stay within.
fn usual(rows: &[Row], measure: fn(&Row) -> usize) -> usize {
    let mut all: Vec<_> = rows.iter().map(measure).filter(|count| *count > 0).collect();
    all.sort_unstable();
    all.get(all.len() * 3 / 4).copied().unwrap_or(0)
}

/// The place of the table's first row. Rows are passed over only on the way to one that is plainly a header.
pub fn table_start(rows: &[Row], hints: &Hints) -> usize {
    let first = rows.iter().position(|row| filled(row) > 0).unwrap_or(0);
    let (usual_filled, usual_extent) = (usual(rows, filled), usual(rows, extent));
    let is_words = |row: &Row| row.iter().all(|value| is_year(value) || Class::of(value, hints) == Class::Text);
    // Comments may hold separators. But `#id,name` is a header, which words of the same width do not follow.
    let comments = rows
        .iter()
        .take_while(|row| row.first().is_none_or(|value| value.starts_with('#') || filled(row) == 0))
        .count();
    if let Some((header, rest)) = rows.get(comments..).and_then(<[Row]>::split_first).filter(|_| comments > first)
        && is_words(header)
        && filled(header) >= usual(&rows[comments..], filled)
        && (rows[comments - 1].len() != header.len() || (!rest.is_empty() && !rest.iter().any(is_words)))
    {
        return comments;
    }
    // An index column has no name.
    let is_wide = |row: &Row| {
        extent(row) >= usual_extent && (2 * filled(row) > usual_filled || (extent(row) == 2 && row[0].is_empty()))
    };
    let starts = |row: &Row| filled(row) >= usual_filled || (is_wide(row) && is_words(row));
    let Some(start) = rows.iter().take(MAX_TITLE_ROWS).position(starts).filter(|start| *start > first) else {
        return first;
    };
    let above = &rows[start - 1];
    let is_apart = filled(above) <= 2 || 2 * filled(above) <= usual_filled;
    let is_title = (is_words(&rows[start]) && is_apart) || filled(above) == 0;
    // In a table of nothing but words any row looks like a header, so a first row that could be one stays.
    let has_typed_rows = rows[start..].iter().any(|row| !is_words(row));
    if is_title && (has_typed_rows || filled(above) == 0 || (filled(&rows[first]) == 1 && usual_filled > 2)) {
        start
    } else {
        first
    }
}

/// Whether the first row names the columns. Words above words are taken to.
fn is_header(first: &Row, rest: &[Row], hints: &Hints, remarks: &mut Vec<String>) -> bool {
    let classes: Vec<_> = first.iter().map(|value| Class::of(value, hints)).collect();
    let typed: Vec<_> = (0..first.len()).filter(|place| classes[*place] != Class::Text).collect();
    if typed.is_empty() {
        return true;
    }
    let mostly = |place: usize, test: &dyn Fn(&str) -> bool| {
        let values = || rest.iter().filter_map(|row| row.get(place)).filter(|value| !value.is_empty());
        2 * values().filter(|value| test(value)).count() > values().count()
    };
    let stands_out = |place: usize| {
        !first[place].is_empty()
            && mostly(place, &|value| ![Class::Text, classes[place]].contains(&Class::of(value, hints)))
    };
    let has_years = typed.len() < first.len()
        && typed.iter().all(|place| is_year(&first[*place]) && mostly(*place, &|value| !is_year(value)));
    let is_header = has_years || (0..first.len()).any(stands_out);
    remarks.push(match is_header {
        true => "the first row is taken as the header (or set the option header=false)".to_owned(),
        false => "no header, since the first row looks like the others (or set the option header=true)".to_owned(),
    });
    is_header
}

impl Header {
    pub fn find(rows: &[Row], hints: &Hints, remarks: &mut Vec<String>) -> Result<Self> {
        let options = hints.options();
        let start = match options.number::<usize>("skipRows")? {
            Some(count) => count + rows.iter().skip(count).take_while(|row| filled(row) == 0).count(),
            None => {
                let start = table_start(rows, hints);
                if let Some(title) = rows[..start].iter().flatten().find(|value| !value.is_empty()) {
                    let count = if start == 1 { "the row".to_owned() } else { format!("{start} rows") };
                    remarks.push(format!(
                        "skipped {count} above the table, from '{}' on (or set the option skipRows=0)",
                        excerpt(title)
                    ));
                }
                start
            }
        };
        let Some((first, rest)) = rows.get(start..).and_then(<[Row]>::split_first) else {
            return Ok(Self { skipped: start, names: Vec::new() });
        };
        let is_named = if options.text("header").is_some() {
            options.flag("header", true)?
        } else {
            is_header(first, rest, hints, remarks)
        };
        let widest = rest.iter().map(extent).max().unwrap_or(0);
        // A last column with neither a name nor values is only a separator at the end of each row.
        let width = extent(first).max(if is_named { widest.min(first.len()) } else { widest });
        let name = |place| {
            first
                .get(place)
                .filter(|name: &&String| is_named && !name.is_empty())
                .cloned()
                .unwrap_or_else(|| format!("_c{place}"))
        };
        let mut renamed = Notes::default();
        let names = distinct_names((0..width).map(name).collect(), hints, &mut renamed);
        remarks
            .extend(renamed.into_lines().into_iter().map(|line| line.trim_end_matches('.').replacen(": ", " is ", 1)));
        Ok(Self { skipped: start + usize::from(is_named), names })
    }
}
