//! The small tables that commands answer with.

use std::sync::Arc;

use arrow::array::{ArrayRef, BooleanArray, StringViewArray};
use flintframe_expr::layout::{arrow_schema, batch};
use flintframe_logical::LocalTable;
use flintframe_plan::{DataType, Field, Result};

/// Each value as text; a boolean is `true` or `false`.
pub(super) type Row = Vec<Option<String>>;

pub(super) trait Cell {
    fn text(self) -> Option<String>;
}

impl Cell for &str {
    fn text(self) -> Option<String> {
        Some(self.into())
    }
}

impl Cell for &String {
    fn text(self) -> Option<String> {
        Some(self.clone())
    }
}

impl Cell for String {
    fn text(self) -> Option<String> {
        Some(self)
    }
}

impl Cell for bool {
    fn text(self) -> Option<String> {
        Some(self.to_string())
    }
}

impl<T: Cell> Cell for Option<T> {
    fn text(self) -> Option<String> {
        self?.text()
    }
}

macro_rules! row {
    ($($value:expr),*) => { vec![$($crate::command::report::Cell::text($value)),*] };
}
pub(super) use row;

/// `header` has the columns' names, with spaces between them. `name?` may be null, and `name:flag` is a boolean.
pub(super) fn report(header: &str, rows: impl IntoIterator<Item = Row>) -> Result<LocalTable> {
    tabulate(header, &rows.into_iter().collect::<Vec<_>>())
}

fn tabulate(header: &str, rows: &[Row]) -> Result<LocalTable> {
    let column = |(place, name): (usize, &str)| -> (Field, ArrayRef) {
        let texts = rows.iter().map(|row| row[place].as_deref());
        match name.strip_suffix(":flag") {
            Some(name) => {
                let flags: BooleanArray = texts.map(|text| Some(text == Some("true"))).collect();
                (Field::new(name, DataType::Boolean, false), Arc::new(flags))
            }
            None => (
                Field::new(name.trim_end_matches('?'), DataType::String, name.ends_with('?')),
                Arc::new(texts.collect::<StringViewArray>()),
            ),
        }
    };
    let (fields, columns): (Vec<_>, _) = header.split(' ').enumerate().map(column).unzip();
    let rows = batch(&arrow_schema(&fields), columns, rows.len())?;
    Ok(LocalTable { fields, partitions: Arc::new(vec![vec![rows]]) })
}

/// The result of a command that has none.
pub(super) fn nothing() -> LocalTable {
    LocalTable { fields: Vec::new(), partitions: Arc::default() }
}

/// The value of a setting or an option, unless its key says that it is a secret.
pub(super) fn redacted<'a>(key: &str, value: &'a str) -> &'a str {
    let key = key.to_ascii_lowercase().replace(['.', '_', '-'], "");
    let is_secret = ["secret", "password", "token", "accesskey", "accountkey", "credential", "url"]
        .iter()
        .any(|word| key.contains(word));
    if is_secret { "*********(redacted)" } else { value }
}

/// Whether a name matches one of the patterns between `|`, in which `*` is any text. Letter case does not count.
pub(super) fn matches_pattern(pattern: Option<&str>, name: &str) -> bool {
    let name = name.to_lowercase();
    let matches = |pattern: &str| {
        let Some((head, tail)) = pattern.split_once('*') else { return pattern == name };
        let (middle, last) = tail.rsplit_once('*').unwrap_or(("", tail));
        let rest = name.strip_prefix(head).and_then(|rest| rest.strip_suffix(last));
        rest.and_then(|rest| middle.split('*').try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
    };
    pattern.is_none_or(|pattern| pattern.trim().to_lowercase().split('|').any(matches))
}
