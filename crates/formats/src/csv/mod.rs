//! CSV.

mod decode;
mod delimiters;
mod dialect;
mod infer;
mod variant;
mod write;

use std::sync::Arc;

pub use decode::CsvDecoder;
pub(crate) use dialect::{Dialect, Tokens};
use flintframe_plan::{DataType, Error, Field, Result};
use variant::RecordVariants;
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
    /// The one column, when each record is read whole as a variant.
    variant_column: Option<String>,
    /// Whether a record's other columns go unread, and so unchecked, when only some are wanted.
    prunes_columns: bool,
    /// Polars' reading: a blank line is a row, a short one is padded with nulls, and a quoted empty value is text.
    is_verbatim: bool,
    /// Whether a verbatim record's surplus values are dropped, instead of making it malformed.
    truncates: bool,
    needs_valid_text: bool,
    /// How many lines come before the header, and then how many records that are not comments.
    preamble: (usize, usize),
    null_text: String,
    /// What a quoted empty value stands for.
    empty_text: String,
    /// The spellings of NaN and the infinities.
    special_numbers: [(String, f64); 3],
    max_columns: usize,
    max_characters: Option<usize>,
}

pub(crate) fn check(fields: &[Field]) -> Result<()> {
    check_types("CSV", fields, &|data_type| {
        !data_type.is_nested() && !matches!(data_type, DataType::Null | DataType::Variant | DataType::CalendarInterval)
    })
}

impl CsvFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Arc<Self>> {
        let dialect = Dialect::new(options, false)?;
        let (separator, is_multiline) = (Framing::line_separator(options)?, options.flag("multiLine", false)?);
        let framing =
            if is_multiline { Framing::Quoted(separator, dialect.clone()) } else { Framing::Lines(separator) };
        let text = |key, default: &str| options.text(key).unwrap_or(default).to_owned();
        let max_columns = options.number::<usize>("maxColumns")?.unwrap_or(20480);
        if max_columns == 0 {
            return Err(invalid_option("maxColumns", "0", "at least one"));
        }
        options.check_sampling_ratio()?;
        let variant_column = options.text("singleVariantColumn").map(str::to_owned);
        // A variant's names come from its file's header, and its types from the values before it.
        let layout = Layout::new(framing, options)?.splittable(variant_column.is_none());
        Ok(Arc::new(Self {
            layout,
            dialect,
            times: TimeReader::new(options)?,
            tolerance: Tolerance::new(options),
            has_header: options.flag("header", false)?,
            checks_header: !options.flag("enforceSchema", true)?,
            case_sensitive: options.settings.case_sensitive,
            infers_types: options.flag("inferSchema", false)?,
            prefers_date: options.flag("preferDate", true)?,
            variant_column,
            prunes_columns: options.flag(
                "columnPruning",
                !is_multiline && options.setting("spark.sql.csv.parser.columnPruning.enabled", true),
            )?,
            is_verbatim: options.flag("verbatim", false)?,
            truncates: options.flag("truncateRaggedLines", false)?,
            needs_valid_text: options.flag("validText", false)?,
            preamble: (options.number("skipLines")?.unwrap_or(0), options.number("skipRecords")?.unwrap_or(0)),
            null_text: text("nullValue", ""),
            empty_text: text("emptyValue", ""),
            special_numbers: [
                (text("nanValue", "NaN"), f64::NAN),
                (text("positiveInf", "Inf"), f64::INFINITY),
                (text("negativeInf", "-Inf"), f64::NEG_INFINITY),
            ],
            max_columns,
            max_characters: options.number::<i64>("maxCharsPerColumn")?.and_then(|limit| limit.try_into().ok()),
        }))
    }

    /// Whether the record is part of what is left of the preamble, which it then counts against.
    #[inline]
    fn precedes_header(&self, record: &str, left: &mut (usize, usize)) -> bool {
        match left {
            (0, 0) => return false,
            (0, _) if self.dialect.comment.is_some_and(|comment| record.starts_with(comment)) => {}
            (0, count) | (count, _) => *count -= 1,
        }
        true
    }

    /// Whether a record is blank or a comment.
    #[inline]
    fn skips(&self, record: &str) -> bool {
        let is_blank = if matches!(self.layout.framing, Framing::Quoted(..)) {
            record.is_empty()
        } else {
            record.bytes().all(|byte| byte <= b' ')
        };
        is_blank || self.dialect.comment.is_some_and(|comment| record.starts_with(comment))
    }

    /// Splits off the first `most` values, within the limits that the options set.
    #[inline]
    fn split(&self, record: &str, most: usize, tokens: &mut Tokens) -> Result<()> {
        self.dialect.split(record, most.min(self.max_columns.saturating_add(1)), tokens)?;
        let exceeds = |what: String| {
            Err(Error::runtime(
                "MALFORMED_CSV_RECORD",
                format!("The record '{}' has {what}. Raise that option.", excerpt(record)),
            ))
        };
        if tokens.count() > self.max_columns {
            return exceeds(format!("more than {} values (maxColumns)", self.max_columns));
        }
        match self.max_characters {
            Some(limit)
                if (0..tokens.count())
                    .filter_map(|place| tokens.get(record, place))
                    .any(|value| value.chars().count() > limit) =>
            {
                exceeds(format!("a value of more than {limit} characters (maxCharsPerColumn)"))
            }
            _ => Ok(()),
        }
    }

    /// One value's text; `None` for null.
    #[inline]
    fn value<'a>(&'a self, record: &'a str, tokens: &'a Tokens, place: usize) -> Option<&'a str> {
        let text = tokens.get(record, place)?;
        Some(if text.is_empty() { &self.empty_text } else { text })
            .filter(|text| *text != self.null_text || (self.is_verbatim && text.is_empty()))
    }
}

impl RecordFormat for Arc<CsvFormat> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn infer(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        self.variant_column
            .as_ref()
            .map_or_else(|| self.infer_fields(runs), |name| Ok(vec![Field::new(name, DataType::Variant, true)]))
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(&fields.iter().filter(|field| field.data_type != DataType::Variant).cloned().collect::<Vec<_>>())?;
        self.tolerance.check_variant_column(self.variant_column.as_deref(), fields)?;
        self.tolerance.check(fields)
    }

    fn corrupt_column(&self) -> Option<&str> {
        Some(&self.tolerance.corrupt_column)
    }

    fn can_be_header(&self, record: &str) -> bool {
        self.has_header && !self.skips(record)
    }

    fn decoder(&self, fields: &[Field], wanted: &[usize], is_first: bool) -> Result<Box<dyn Decoder>> {
        match self.variant_column {
            None => Ok(Box::new(CsvDecoder::new(self, fields, wanted, is_first))),
            Some(_) if self.has_header && !is_first => {
                Err(Error::not_implemented("The option singleVariantColumn for many strings with a header"))
            }
            Some(_) => Ok(Box::new(RecordVariants::new(self, fields, wanted))),
        }
    }
}
