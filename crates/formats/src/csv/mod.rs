//! CSV.

mod decode;
mod dialect;
mod infer;
mod write;

use std::sync::Arc;

pub use decode::CsvDecoder;
pub(crate) use dialect::Dialect;
use dialect::Tokens;
use flintframe_plan::{DataType, Error, Field, Result};
pub use write::CsvWriter;

use crate::options::{OptionReader, invalid_option};
use crate::records::{Decoder, Framing, Layout, OpenRun, RecordFormat, Tolerance, excerpt};
use crate::scan::check_types;
use crate::values::TimeReader;

/// A reader's options.
pub struct CsvFormat {
    layout: Layout,
    dialect: Dialect,
    times: TimeReader,
    pub tolerance: Tolerance,
    has_header: bool,
    checks_header: bool,
    case_sensitive: bool,
    infers_types: bool,
    prefers_date: bool,
    prefers_decimal: bool,
    /// Whether a record's other columns go unread, and so unchecked, when only some are wanted.
    prunes_columns: bool,
    null_text: String,
    /// What a quoted empty value stands for.
    empty_text: String,
    /// The spellings of NaN and the infinities.
    special_numbers: [(String, f64); 3],
    max_columns: usize,
    max_characters: Option<usize>,
}

pub(crate) fn check(fields: &[Field]) -> Result<()> {
    check_types("CSV", fields, &|data_type| !data_type.is_nested() && !matches!(data_type, DataType::Null | DataType::Variant | DataType::CalendarInterval))
}

impl CsvFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Arc<Self>> {
        let dialect = Dialect::new(options, false)?;
        let (separator, is_multiline) = (Framing::line_separator(options)?, options.flag("multiLine", false)?);
        let framing = if is_multiline { Framing::Quoted(separator, dialect.clone()) } else { Framing::Lines(separator) };
        let text = |key, default: &str| options.text(key).unwrap_or(default).to_owned();
        let max_columns = options.number::<usize>("maxColumns")?.unwrap_or(20480);
        if max_columns == 0 {
            return Err(invalid_option("maxColumns", "0", "at least one"));
        }
        options.refuse("singleVariantColumn", &[])?;
        options.number::<f64>("samplingRatio")?;
        Ok(Arc::new(Self {
            layout: Layout::new(framing, options)?,
            dialect,
            times: TimeReader::new(options)?,
            tolerance: Tolerance::new(options),
            has_header: options.flag("header", false)?,
            checks_header: !options.flag("enforceSchema", true)?,
            case_sensitive: options.settings.case_sensitive,
            infers_types: options.flag("inferSchema", false)?,
            prefers_date: options.flag("preferDate", true)?,
            prefers_decimal: options.flag("prefersDecimal", false)?,
            prunes_columns: options.flag("columnPruning", !is_multiline && options.setting("spark.sql.csv.parser.columnPruning.enabled", true))?,
            null_text: text("nullValue", ""),
            empty_text: text("emptyValue", ""),
            special_numbers: [(text("nanValue", "NaN"), f64::NAN), (text("positiveInf", "Inf"), f64::INFINITY), (text("negativeInf", "-Inf"), f64::NEG_INFINITY)],
            max_columns,
            max_characters: options.number::<i64>("maxCharsPerColumn")?.and_then(|limit| limit.try_into().ok()),
        }))
    }

    /// Whether a record is blank or a comment.
    #[inline]
    fn skips(&self, record: &str) -> bool {
        let is_blank = if matches!(self.layout.framing, Framing::Quoted(..)) { record.is_empty() } else { record.bytes().all(|byte| byte <= b' ') };
        is_blank || self.dialect.comment.is_some_and(|comment| record.starts_with(comment))
    }

    /// Splits off the first `most` values, within the limits that the options set.
    #[inline]
    fn split(&self, record: &str, most: usize, tokens: &mut Tokens) -> Result<()> {
        self.dialect.split(record, most.min(self.max_columns.saturating_add(1)), tokens)?;
        let exceeds = |what: String| Err(Error::runtime("MALFORMED_CSV_RECORD", format!("The record '{}' has {what}. Raise that option.", excerpt(record))));
        if tokens.count() > self.max_columns {
            return exceeds(format!("more than {} values (maxColumns)", self.max_columns));
        }
        match self.max_characters {
            Some(limit) if (0..tokens.count()).filter_map(|place| tokens.get(record, place)).any(|value| value.chars().count() > limit) => {
                exceeds(format!("a value of more than {limit} characters (maxCharsPerColumn)"))
            }
            _ => Ok(()),
        }
    }

    /// One value's text; `None` for null.
    #[inline]
    fn value<'a>(&'a self, record: &'a str, tokens: &'a Tokens, place: usize) -> Option<&'a str> {
        let text = tokens.get(record, place)?;
        Some(if text.is_empty() { &self.empty_text } else { text }).filter(|text| *text != self.null_text)
    }
}

impl RecordFormat for Arc<CsvFormat> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn infer(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        self.infer_fields(runs)
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(fields).and_then(|()| self.tolerance.check(fields))
    }

    fn decoder(&self, fields: &[Field], wanted: &[usize], is_first: bool) -> Result<Box<dyn Decoder>> {
        Ok(Box::new(CsvDecoder::new(self, fields, wanted, is_first)))
    }
}
