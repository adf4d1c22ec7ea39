//! The names and types of a CSV file's columns.

use std::collections::HashMap;

use flintframe_plan::{DataType, Field, Result};

use super::{CsvFormat, Tokens};
use crate::names::name_key;
use crate::parallel;
use crate::records::{Framing, OpenRun, located};
use crate::values::number;

impl CsvFormat {
    /// Every record is looked at, so that no late value is rounded or lost.
    pub(super) fn infer_fields(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        let (names, first) = self.names(runs)?;
        // Spark's inference passes over every line that repeats the header, as one does in files that were joined.
        let header = (self.has_header && matches!(self.layout.framing, Framing::Lines(_)) && !self.is_verbatim)
            .then_some(first.as_str());
        let mut types = vec![DataType::Null; names.len()];
        if self.infers_types {
            for found in parallel::map(runs, |open| self.infer_run(open, names.len(), header))? {
                types.iter_mut().zip(found).for_each(|(known, found)| *known = self.widen(known, &found));
            }
        }
        Ok(fields(names, types))
    }

    /// The columns of one record that has no header.
    pub fn infer_record(&self, record: &str) -> Result<Vec<Field>> {
        let mut tokens = Tokens::default();
        self.split(record, usize::MAX, &mut tokens)?;
        let mut types = vec![DataType::Null; tokens.count()];
        self.observe(record, &tokens, &mut types);
        Ok(fields((0..types.len()).map(default_name).collect(), types))
    }

    /// Also gives the record that they come from.
    fn names(&self, runs: &[OpenRun<'_>]) -> Result<(Vec<String>, String)> {
        let mut tokens = Tokens::default();
        for open in runs {
            let mut run = open()?;
            let mut preamble = if run.is_first() { self.preamble } else { (0, 0) };
            while let Some(record) = run.next_record()? {
                if self.precedes_header(record, &mut preamble) || self.skips(record) {
                    continue;
                }
                if let Err(error) = self.split(record, usize::MAX, &mut tokens) {
                    return Err(located(&error, &*run));
                }
                let given =
                    |place| self.value(record, &tokens, place).filter(|name| self.has_header && !name.is_empty());
                let mut uses = HashMap::new();
                (0..tokens.count())
                    .filter_map(given)
                    .for_each(|name| *uses.entry(name_key(name, self.case_sensitive)).or_insert(0) += 1);
                let name = |place| match given(place) {
                    Some(name) if uses[&name_key(name, self.case_sensitive)] > 1 => format!("{name}{place}"),
                    Some(name) => name.to_owned(),
                    None => default_name(place),
                };
                return Ok(((0..tokens.count()).map(name).collect(), record.to_owned()));
            }
        }
        Ok(Default::default())
    }

    fn infer_run(&self, open: &OpenRun<'_>, count: usize, header: Option<&str>) -> Result<Vec<DataType>> {
        let mut run = open()?;
        let mut awaits_header = self.has_header && run.is_first();
        let mut types = vec![DataType::Null; count];
        let mut tokens = Tokens::default();
        // Nothing changes a string, so the values after the last open column need no splitting.
        let mut open_columns = count;
        while open_columns > 0
            && let Some(record) = run.next_record()?
        {
            if self.skips(record) || std::mem::take(&mut awaits_header) || header == Some(record) {
                continue;
            }
            if let Err(error) = self.split(record, open_columns, &mut tokens) {
                return Err(located(&error, &*run));
            }
            self.observe(record, &tokens, &mut types[..open_columns]);
            open_columns -=
                types[..open_columns].iter().rev().take_while(|known| matches!(known, DataType::String)).count();
        }
        Ok(types)
    }

    #[inline]
    fn observe(&self, record: &str, tokens: &Tokens, types: &mut [DataType]) {
        for (place, known) in types.iter_mut().enumerate().filter(|(_, known)| !matches!(known, DataType::String)) {
            let Some(text) = self.value(record, tokens, place).filter(|text| !text.is_empty()) else { continue };
            let still_fits = match known {
                DataType::Int | DataType::Long => {
                    number::whole(text).and_then(|value| number::within(value, known)).is_some()
                }
                DataType::Double => number::double(text).is_some(),
                DataType::Date => self.times.exact_date(text).is_some(),
                _ => false,
            };
            if !still_fits {
                *known = self.widen(known, &self.type_of(text, known));
            }
        }
    }

    /// The first type that takes the text, of those that the column may still become.
    fn type_of(&self, text: &str, known: &DataType) -> DataType {
        use DataType::*;
        let is_temporal = matches!(known, Date | Timestamp | TimestampNtz);
        let whole = || Some(if i32::try_from(number::whole(text)?).is_ok() { Int } else { Long });
        let decimal = || number::decimal_type(text).filter(|found| matches!(found, Decimal { scale: 0, .. }));
        let double = || number::double(text).or_else(|| self.special_number(text)).map(|_| Double);
        let date = || {
            (self.prefers_date && !matches!(known, Timestamp | TimestampNtz))
                .then(|| self.times.exact_date(text))?
                .map(|_| Date)
        };
        let number = if is_temporal { None } else { whole().or_else(decimal).or_else(double) };
        number
            .or_else(date)
            .or_else(|| self.times.infer_timestamp(text))
            .or_else(|| number::boolean(text).map(|_| Boolean))
            .unwrap_or(String)
    }

    fn widen(&self, left: &DataType, right: &DataType) -> DataType {
        // A timestamp's pattern would not read the column's dates, nor would a cast read those of a pattern.
        let has_patterns = self.times.has_date_pattern() || self.times.has_timestamp_pattern();
        let has_date = *left == DataType::Date || *right == DataType::Date;
        number::common_type(left, right)
            .filter(|common| !(has_patterns && has_date) || *common == DataType::Date)
            .unwrap_or(DataType::String)
    }
}

pub(super) fn default_name(place: usize) -> String {
    format!("_c{place}")
}

fn fields(names: Vec<String>, types: Vec<DataType>) -> Vec<Field> {
    let field = |(name, found)| Field::new(name, if found == DataType::Null { DataType::String } else { found }, true);
    names.into_iter().zip(types).map(field).collect()
}
