//! CSV values, and whole records, as variants.

use std::sync::Arc;

use arrow::array::ArrayRef;
use flintframe_expr::text::decimal_shape;
use flintframe_expr::variant::{Item, VariantBuilder};
use flintframe_plan::{DataType, Field, MAX_PRECISION, Result};

use super::infer::default_name;
use super::{CsvFormat, Tokens};
use crate::records::{Decoder, RowBuilder};
use crate::values::{Builder, number};

/// The narrowest kind that a column's values are still tried as. As in Spark, it only ever widens.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    #[default]
    Long,
    Decimal,
    Date,
    Timestamp,
    Boolean,
    String,
}

impl CsvFormat {
    fn item<'a>(&self, text: &'a str, kind: &mut Kind) -> Item<'a> {
        let attempt = |kind: Kind| match kind {
            Kind::Long => number::whole(text).map(Item::Long),
            Kind::Decimal => {
                let scale = decimal_shape(text.replace(',', "").as_bytes())?.1.max(0);
                let scale = i8::try_from(scale).ok().filter(|scale| *scale as u8 <= MAX_PRECISION)?;
                number::decimal(text, MAX_PRECISION, scale).map(|value| Item::Decimal(value, scale))
            }
            Kind::Date => self.times.exact_date(text).map(Item::Date),
            Kind::Timestamp => match self.times.infer_timestamp(text)? {
                DataType::TimestampNtz => self.times.timestamp_ntz(text).map(Item::TimestampNtz),
                _ => self.times.timestamp(text).map(Item::Timestamp),
            },
            Kind::Boolean => number::boolean(text).map(Item::Boolean),
            Kind::String => None,
        };
        let kinds = [Kind::Long, Kind::Decimal, Kind::Date, Kind::Timestamp, Kind::Boolean];
        let found = kinds.into_iter().filter(|each| *each >= *kind).find_map(|each| Some((each, attempt(each)?)));
        let (widest, item) = found.unwrap_or((Kind::String, Item::String(text)));
        *kind = widest;
        item
    }

    /// `None`, with nothing pushed, for text that is too long for a variant.
    pub(super) fn push_variant(
        &self,
        column: &mut Builder,
        text: &str,
        kind: &mut Kind,
        builder: &mut VariantBuilder,
    ) -> Option<()> {
        builder.clear();
        builder.push(self.item(text, kind)).ok()?;
        builder.finish().ok().map(|variant| column.push_variant(variant.metadata, variant.value))
    }
}

/// Makes each record one object, for the option `singleVariantColumn`.
pub(super) struct RecordVariants {
    format: Arc<CsvFormat>,
    rows: RowBuilder,
    /// The variant's place among the wanted columns.
    column: Option<usize>,
    names: Vec<String>,
    kinds: Vec<Kind>,
    awaits_header: bool,
    tokens: Tokens,
    builder: VariantBuilder,
}

impl RecordVariants {
    pub fn new(format: &Arc<CsvFormat>, fields: &[Field], wanted: &[usize]) -> Self {
        Self {
            format: format.clone(),
            rows: RowBuilder::of_columns(fields, wanted, &format.tolerance),
            column: wanted.iter().position(|field| fields[*field].data_type == DataType::Variant),
            names: Vec::new(),
            kinds: Vec::new(),
            awaits_header: format.has_header,
            tokens: Tokens::default(),
            builder: VariantBuilder::new(false),
        }
    }

    fn push_object(&mut self, record: &str, column: usize) -> Result<()> {
        self.kinds.resize(self.names.len(), Kind::default());
        self.builder.clear();
        let mark = self.builder.open();
        for (place, (name, kind)) in self.names.iter().zip(&mut self.kinds).enumerate().take(self.tokens.count()) {
            let item =
                self.format.value(record, &self.tokens, place).map_or(Item::Null, |text| self.format.item(text, kind));
            self.builder.member(name).push(item)?;
        }
        self.builder.close_object(mark)?;
        let variant = self.builder.finish()?;
        self.rows.root.children[column].push_variant(variant.metadata, variant.value);
        Ok(())
    }
}

impl Decoder for RecordVariants {
    fn decode(&mut self, record: &str) -> Result<usize> {
        if self.format.skips(record) {
            return Ok(0);
        }
        self.format.split(record, usize::MAX, &mut self.tokens)?;
        let (start, count) = (self.rows.root.count(), self.tokens.count());
        if std::mem::take(&mut self.awaits_header) {
            self.names = (0..count)
                .map(|place| self.tokens.get(record, place).map_or_else(|| default_name(place), str::to_owned))
                .collect();
            return Ok(0);
        }
        if !self.format.has_header {
            self.names.extend((self.names.len()..count).map(default_name));
        }
        let pushed = self.column.map_or(Ok(()), |column| self.push_object(record, column));
        self.rows.root.close();
        match pushed {
            Err(error) => self.rows.reject(start, record, error.message().trim_end_matches('.'))?,
            Ok(()) if self.format.has_header && count != self.names.len() => {
                self.rows.reject(start, record, &format!("it has {count} values for {} columns", self.names.len()))?;
            }
            Ok(()) => {}
        }
        Ok(self.rows.root.count() - start)
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        self.rows.finish_columns()
    }
}
