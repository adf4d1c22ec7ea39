//! Errors about names, which several operators raise.

use flintframe_plan::{Error, quote, quote_parts};

use crate::columns::Attribute;

const SUGGESTIONS: usize = 5;

/// The candidates that are spelled most like `name`, best first. Each is its plain name and how to show it.
pub(crate) fn nearest(name: &str, candidates: impl IntoIterator<Item = (String, String)>) -> String {
    // Edit distance is quadratic, and the start of a huge name tells enough.
    let head = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let name = head(name);
    let mut ranked: Vec<_> =
        candidates.into_iter().map(|(plain, shown)| (strsim::osa_distance(&name, &head(&plain)), shown)).collect();
    ranked.sort_by_key(|(distance, _)| *distance);
    ranked.dedup();
    ranked.into_iter().take(SUGGESTIONS).map(|(_, shown)| shown).collect::<Vec<_>>().join(", ")
}

pub(crate) fn nearest_columns(name: &str, candidates: &[Attribute]) -> String {
    nearest(name, candidates.iter().map(|attribute| (attribute.name.to_string(), attribute.quoted())))
}

pub(crate) fn unresolved_column(parts: &[String], candidates: &[Attribute]) -> Error {
    let name = quote_parts(parts);
    if candidates.is_empty() {
        let message = format!("There is no column {name}: nothing here has any columns.");
        return Error::analysis("UNRESOLVED_COLUMN.WITHOUT_SUGGESTION", message);
    }
    let dotted = parts.join(".");
    let advice = if parts.len() > 1 && candidates.iter().any(|attribute| *attribute.name == dotted) {
        format!("A name that holds a dot needs backticks: {}.", quote(&dotted))
    } else {
        format!("The nearest names are {}.", nearest_columns(parts.last().map_or("", String::as_str), candidates))
    };
    Error::analysis("UNRESOLVED_COLUMN.WITH_SUGGESTION", format!("There is no column {name}. {advice}"))
}

pub(crate) fn ambiguous_column(parts: &[String], matches: &[Attribute]) -> Error {
    let shown: Vec<_> = matches.iter().take(SUGGESTIONS).map(Attribute::quoted).collect();
    let message = format!(
        "{} matches {} columns: {}. Qualify it with its table's alias, or rename the others.",
        quote_parts(parts),
        matches.len(),
        shown.join(", ")
    );
    Error::analysis("AMBIGUOUS_REFERENCE", message)
}

/// For the methods that take a column's whole name, and no path.
pub(crate) fn not_among(name: &str, candidates: &[Attribute]) -> Error {
    let message =
        format!("There is no column {}. The nearest names are {}.", quote(name), nearest_columns(name, candidates));
    Error::analysis("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", message)
}

pub(crate) fn repeated_column(name: &str) -> Error {
    Error::analysis(
        "COLUMN_ALREADY_EXISTS",
        format!("There are two columns named {}. Rename one of them.", quote(name)),
    )
}

pub(crate) fn is_unresolved_column(error: &Error) -> bool {
    error.class().starts_with("UNRESOLVED_COLUMN")
}

pub(crate) fn too_complex(what: &str, limit: usize, advice: &str) -> Error {
    Error::analysis("PLAN_TOO_COMPLEX", format!("The query has more than {limit} {what}, which is the limit. {advice}"))
}
