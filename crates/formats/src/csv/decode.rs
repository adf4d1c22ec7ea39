//! CSV records into typed columns.

use std::sync::Arc;

use arrow::array::ArrayRef;
use flintframe_expr::variant::VariantBuilder;
use flintframe_plan::{DataType, Error, Field, Result};

use super::variant::Kind;
use super::{CsvFormat, Tokens};
use crate::names::name_key;
use crate::records::{Decoder, RowBuilder, excerpt};
use crate::values::{Builder, number};

pub struct CsvDecoder {
    format: Arc<CsvFormat>,
    pub rows: RowBuilder,
    /// The names of a record's values.
    names: Vec<String>,
    /// Each wanted value's place in a record, and its column's among the wanted.
    places: Vec<(usize, usize)>,
    /// Whether a record must have as many values as there are names.
    checks_count: bool,
    /// How many values of a record are split off.
    most: usize,
    awaits_header: bool,
    /// What is still to be skipped before it.
    preamble: (usize, usize),
    tokens: Tokens,
    /// For each wanted column, should it hold variants.
    kinds: Vec<Kind>,
    variant: VariantBuilder,
}

impl CsvDecoder {
    pub fn new(format: &Arc<CsvFormat>, fields: &[Field], wanted: &[usize], is_first: bool) -> Self {
        let corrupt = fields.iter().position(|field| field.name == format.tolerance.corrupt_column);
        let stored = fields.iter().enumerate().filter(|(place, _)| Some(*place) != corrupt);
        let names: Vec<_> = stored.map(|(_, field)| field.name.clone()).collect();
        let in_record = |field: usize| field - usize::from(corrupt.is_some_and(|corrupt| corrupt < field));
        let places: Vec<_> = wanted
            .iter()
            .enumerate()
            .filter(|(_, field)| Some(**field) != corrupt)
            .map(|(column, field)| (in_record(*field), column))
            .collect();
        let checks_count = !format.prunes_columns || places.len() == names.len();
        Self {
            format: format.clone(),
            rows: RowBuilder::of_columns(fields, wanted, &format.tolerance),
            most: if checks_count { usize::MAX } else { places.iter().map(|(place, _)| place + 1).max().unwrap_or(0) },
            names,
            places,
            checks_count,
            awaits_header: is_first && format.has_header,
            preamble: if is_first { format.preamble } else { (0, 0) },
            tokens: Tokens::default(),
            kinds: vec![Kind::default(); wanted.len()],
            variant: VariantBuilder::new(false),
        }
    }

    /// Adds the record as a row, even if it is blank.
    pub fn push(&mut self, record: &str) -> Result<()> {
        let (format, root) = (&*self.format, &mut self.rows.root);
        format.split(record, self.most, &mut self.tokens)?;
        let start = root.count();
        let mut misfit = None;
        for (place, column) in &self.places {
            if let Some(text) = format.value(record, &self.tokens, *place)
                && let builder = &mut root.children[*column]
                && format.convert(builder, text).is_none()
                && (*builder.data_type() != DataType::Variant
                    || format.push_variant(builder, text, &mut self.kinds[*column], &mut self.variant).is_none())
                && !(format.is_verbatim && text.is_empty())
            {
                misfit = misfit.or(Some((*place, *column, text)));
            }
        }
        root.close();
        let is_excused = || format.is_verbatim && (format.truncates || self.tokens.count() < self.names.len());
        let cause = match misfit {
            _ if self.checks_count && self.tokens.count() != self.names.len() && !is_excused() => {
                format!("it has {} values for {} columns", self.tokens.count(), self.names.len())
            }
            Some((place, column, text)) => {
                format!(
                    "'{}' in the column `{}` is no {}",
                    excerpt(text),
                    self.names[place],
                    root.children[column].data_type()
                )
            }
            None => return Ok(()),
        };
        self.rows.reject(start, record, &cause)
    }

    fn check_header(&mut self, record: &str) -> Result<()> {
        self.format.split(record, usize::MAX, &mut self.tokens)?;
        let key = |name| name_key(name, self.format.case_sensitive);
        let agrees =
            |(place, _): &(usize, usize)| self.tokens.get(record, *place).map(key) == Some(key(&self.names[*place]));
        if self.places.iter().all(agrees) && (!self.checks_count || self.tokens.count() == self.names.len()) {
            return Ok(());
        }
        let message = format!(
            "The header '{}' does not match the schema's columns ({}), and enforceSchema is off.",
            excerpt(record),
            excerpt(&self.names.join(", "))
        );
        Err(Error::illegal_argument("CSV_HEADER_MISMATCH", message))
    }
}

impl Decoder for CsvDecoder {
    fn decode(&mut self, record: &str) -> Result<usize> {
        let before = self.rows.root.count();
        if self.format.precedes_header(record, &mut self.preamble) {
            return Ok(0);
        }
        if self.format.skips(record) && !(self.format.is_verbatim && record.is_empty() && !self.awaits_header) {
            return Ok(0);
        }
        if !std::mem::take(&mut self.awaits_header) {
            self.push(record)?;
        } else if self.format.checks_header {
            self.check_header(record)?;
        }
        Ok(self.rows.root.count() - before)
    }

    fn needs_valid_text(&self) -> bool {
        self.format.needs_valid_text
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        self.rows.finish_columns()
    }
}

impl CsvFormat {
    pub(super) fn special_number(&self, text: &str) -> Option<f64> {
        self.special_numbers.iter().find(|(spelling, _)| spelling == text).map(|(_, value)| *value)
    }

    /// `None`, with nothing pushed, when the text is not of the builder's type.
    #[inline]
    fn convert(&self, builder: &mut Builder, text: &str) -> Option<()> {
        use DataType::*;
        match *builder.data_type() {
            String | Binary => builder.push_text(text),
            Byte | Short | Int | Long => builder.push_whole(number::within(number::whole(text)?, builder.data_type())?),
            // Java reads `1d` and `1f` as numbers.
            Double | Float if self.is_verbatim && text.ends_with(['d', 'D', 'f', 'F']) => {
                builder.push_fraction(self.special_number(text)?)
            }
            Double => builder.push_fraction(self.special_number(text).or_else(|| number::double(text))?),
            Float => builder.push_fraction(self.special_number(text).or_else(|| number::float(text))?),
            Decimal { precision, scale } => builder.push_decimal(number::decimal(text, precision, scale)?),
            Boolean => builder.push_whole(number::boolean(text)?.into()),
            Null => {}
            _ => self.times.push(builder, text)?,
        }
        Some(())
    }
}
