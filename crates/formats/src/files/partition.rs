//! Columns that are spelled in folder names, as in `year=2024/city=Oslo`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::{ArrayRef, StringViewArray};
use flintframe_expr::cast::{CastMode, Converter};
use flintframe_expr::datetime::{Zone, parse_date, parse_time, parse_timestamp};
use flintframe_expr::text::decimal_shape;
use flintframe_plan::{DataType, Error, Field, MAX_PRECISION, Result};

use super::{DataFile, escape, unescape};
use crate::options::OptionReader;
use crate::values::number;

/// What stands for null, and for the empty string, in a folder's name.
const NULL_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";

/// The names and values in one file's folders, outermost first.
type Values = Vec<(String, Option<String>)>;

/// The partition values of every listed file, as text.
#[derive(Default)]
pub struct Partitions {
    names: Vec<String>,
    columns: Vec<Vec<Option<String>>>,
}

impl Partitions {
    pub(super) fn push(&mut self, values: Values) {
        if self.names.is_empty() {
            self.names = values.iter().map(|(name, _)| name.clone()).collect();
            self.columns = vec![Vec::new(); values.len()];
        }
        self.columns.iter_mut().zip(values).for_each(|(column, (_, value))| column.push(value));
    }

    /// Each column with one value for each file. A declared field decides the type; otherwise the values do.
    pub fn typed(
        &self,
        declared: &[Field],
        is_exact: bool,
        options: OptionReader<'_>,
    ) -> Result<Vec<(Field, ArrayRef)>> {
        let settings = options.settings;
        let infers = options.setting("spark.sql.sources.partitionColumnTypeInference.enabled", true);
        // Detection takes a type only if it gives the folder's name back, so `zip=00501` stays text.
        let infer = |text: &str| match infer(text) {
            found
                if !is_exact
                    || found == DataType::Date
                    || text.parse::<i64>().is_ok_and(|number| number.to_string() == text) =>
            {
                found
            }
            _ => DataType::String,
        };
        let typed = |(name, texts): (&String, &Vec<Option<String>>)| {
            let field = match declared.iter().find(|field| settings.same_name(&field.name, name)) {
                Some(field) => field.clone(),
                None if infers => {
                    Field::new(name, texts.iter().flatten().map(|text| infer(text)).fold(DataType::Null, widen), true)
                }
                None => Field::new(name, DataType::String, true),
            };
            let strings: ArrayRef = Arc::new(texts.iter().map(Option::as_deref).collect::<StringViewArray>());
            let values = match &field.data_type {
                DataType::Null => crate::import::array(&strings, &DataType::Null)?,
                to => Converter::new(&DataType::String, to, CastMode::Ansi, settings)?.convert(&strings).map_err(
                    |error| {
                        let message = format!(
                            "A folder of the partition column {name} does not hold a {to}. {}",
                            error.message()
                        );
                        Error::runtime("INVALID_PARTITION_VALUE", message)
                    },
                )?,
            };
            Ok((field, values))
        };
        self.names.iter().zip(&self.columns).map(typed).collect()
    }
}

/// The values in the folders between each file and its base.
pub(super) fn discover(files: &[DataFile], bases: &HashSet<PathBuf>) -> Result<Vec<Values>> {
    let parsed = files.iter().map(|file| parse(&file.path, bases)).collect::<Result<Vec<_>>>()?;
    if let Some(((first, first_top), first_file)) = parsed.iter().zip(files).find(|((values, _), _)| !values.is_empty())
    {
        for ((values, top), file) in parsed.iter().zip(files) {
            let both = || format!("{} and {}", first_file.path.display(), file.path.display());
            if top != first_top {
                let message = format!(
                    "{} belong to different tables. Set the option basePath to their common root, or read them apart.",
                    both()
                );
                return Err(Error::runtime("CONFLICTING_DIRECTORY_STRUCTURES", message));
            }
            if !values.is_empty()
                && !values
                    .iter()
                    .map(|(name, _)| name.to_lowercase())
                    .eq(first.iter().map(|(name, _)| name.to_lowercase()))
            {
                let message = format!("The folders of {} name different partition columns. Read them apart.", both());
                return Err(Error::runtime("CONFLICTING_PARTITION_COLUMN_NAMES", message));
            }
        }
    }
    Ok(parsed.into_iter().map(|(values, _)| values).collect())
}

/// Also gives the folder that holds the outermost partition, or the file's own if it lies in none.
fn parse<'a>(file: &'a Path, bases: &HashSet<PathBuf>) -> Result<(Values, &'a Path)> {
    let mut values = Values::new();
    let mut top = file;
    for folder in file.ancestors().skip(1) {
        top = folder;
        if bases.contains(folder) {
            break;
        }
        match folder.file_name().unwrap_or_default().to_string_lossy().split_once('=') {
            Some((name, "")) if !name.is_empty() => {
                let message = format!(
                    "The folder {} has no value after its `=`. Rename it, or set the option recursiveFileLookup.",
                    folder.display()
                );
                return Err(Error::runtime("EMPTY_PARTITION_COLUMN_VALUE", message));
            }
            Some((name, value)) if !name.is_empty() => {
                values.push((unescape(name), (value != NULL_VALUE).then(|| unescape(value))))
            }
            _ if values.is_empty() => {}
            _ => break,
        }
    }
    values.reverse();
    let top = file.parent().filter(|_| values.is_empty()).unwrap_or(top);
    Ok((values, top))
}

fn infer(text: &str) -> DataType {
    let has_shape = |shape: &str| {
        text.len() >= shape.len()
            && shape
                .bytes()
                .zip(text.bytes())
                .all(|(kind, byte)| if kind == b'0' { byte.is_ascii_digit() } else { kind == byte })
    };
    let is_bare = text.trim() == text;
    match decimal_shape(text.as_bytes()) {
        _ if text.parse::<i32>().is_ok() => DataType::Int,
        _ if text.parse::<i64>().is_ok() => DataType::Long,
        Some((digits, scale @ ..=0)) if is_bare && i64::from(digits) - scale <= MAX_PRECISION.into() => {
            DataType::decimal((i64::from(digits) - scale) as u8, 0)
        }
        _ if number::double(text).is_some() => DataType::Double,
        _ if text.len() == 10 && has_shape("0000-00-00") && parse_date(text).is_some() => DataType::Date,
        _ if has_shape("0000-00-00 00:00:00") && parse_timestamp(text, Zone::UTC).is_some() => DataType::Timestamp,
        _ if has_shape("00:00:00") && parse_time(text).is_some() => DataType::Time { precision: 6 },
        _ => DataType::String,
    }
}

/// The narrowest type that loses nothing of either.
fn widen(left: DataType, right: DataType) -> DataType {
    use DataType::*;
    match (left, right) {
        (left, right) if left == right => left,
        (Null, other) => other,
        (Int, Long) | (Long, Int) => Long,
        (Int, Double) | (Double, Int) => Double,
        (Decimal { precision, .. }, Int) | (Int, Decimal { precision, .. }) => DataType::decimal(precision.max(10), 0),
        (Decimal { precision, .. }, Long) | (Long, Decimal { precision, .. }) => {
            DataType::decimal(precision.max(20), 0)
        }
        (Decimal { precision: left, .. }, Decimal { precision: right, .. }) => DataType::decimal(left.max(right), 0),
        (Date, Timestamp) | (Timestamp, Date) => Timestamp,
        _ => String,
    }
}

/// Appends the name of the folder for one value. It never holds a separator, so a value cannot leave the table.
pub fn write_folder_name(out: &mut String, column: &str, value: Option<&str>) {
    let is_special =
        |character| "\"#%'*/:=?\\{[]^".contains(character) || (cfg!(windows) && " <>|".contains(character));
    escape(out, column, is_special);
    out.push('=');
    escape(out, value.filter(|value| !value.is_empty()).unwrap_or(NULL_VALUE), is_special);
}
