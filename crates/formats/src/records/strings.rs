//! A column of strings, each of them one record, as a source.

use std::fmt;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, StringViewArray};
use flintframe_plan::{Field, Result};

use super::{OpenRun, RecordFormat, Run, cursor};
use crate::scan::{Sieve, as_stored};
use crate::{Batches, Morsel, ScanRequest, Source, Statistics};

pub struct StringSource {
    format: Arc<dyn RecordFormat>,
    runs: Vec<StringRun>,
    fields: Vec<Field>,
}

#[derive(Clone)]
struct StringRun {
    strings: StringViewArray,
    /// How many strings come before these.
    offset: usize,
    next: usize,
    /// The header and its place among all the strings. Those that repeat it are passed over.
    header: Option<(usize, Arc<str>)>,
}

impl StringSource {
    pub fn new(format: Arc<dyn RecordFormat>, strings: &[ArrayRef], schema: Option<Vec<Field>>) -> Result<Self> {
        let mut runs = Vec::new();
        let (mut offset, mut header) = (0, None);
        for strings in strings
            .iter()
            .filter_map(|array| array.as_string_view_opt())
            .filter(|strings| strings.null_count() < strings.len())
        {
            let first = || {
                strings.iter().enumerate().find_map(|(place, text)| {
                    Some((offset + place, Arc::from(text.filter(|text| format.can_be_header(text))?)))
                })
            };
            header = header.or_else(first);
            runs.push(StringRun { strings: strings.clone(), offset, next: 0, header: header.clone() });
            offset += strings.len();
        }
        let infer = || {
            let opener = |run| Box::new(move || Ok(Box::new(StringRun::clone(run)) as Box<dyn Run>)) as OpenRun<'_>;
            format.infer(&runs.iter().map(opener).collect::<Vec<_>>())
        };
        let mut fields = schema.map_or_else(infer, Ok)?;
        fields.iter_mut().for_each(as_stored);
        format.check(&fields)?;
        Ok(Self { format, runs, fields })
    }
}

impl Run for StringRun {
    fn is_first(&self) -> bool {
        self.header.as_ref().map_or(self.offset == 0, |(place, _)| *place >= self.offset)
    }

    fn next_record(&mut self) -> Result<Option<&str>> {
        let is_repeated = |place: usize| {
            self.header
                .as_ref()
                .is_some_and(|(first, header)| self.offset + place > *first && **header == *self.strings.value(place))
        };
        let found = (self.next..self.strings.len()).find(|place| self.strings.is_valid(*place) && !is_repeated(*place));
        self.next = found.map_or(self.strings.len(), |place| place + 1);
        Ok(found.map(|place| self.strings.value(place)))
    }

    fn place(&self) -> String {
        format!("row {} of the strings", self.offset + self.next)
    }
}

impl Source for StringSource {
    fn fields(&self) -> &[Field] {
        &self.fields
    }

    fn statistics(&self) -> Result<Statistics> {
        Ok(Statistics { rows: self.runs.iter().map(|run| run.strings.len() as f64).sum(), columns: Vec::new() })
    }

    fn scan(&self, request: &ScanRequest) -> Result<Vec<Morsel>> {
        let sieve = Arc::new(Sieve::new(request, &request.filters));
        let wanted: Vec<_> = request.columns.iter().map(|(field, _)| *field).collect();
        let morsel = |run: &StringRun| {
            let cursor =
                cursor::open(Box::new(run.clone()), self.format.decoder(&self.fields, &wanted, run.is_first())?, false);
            let sieve = sieve.clone();
            let open = move || -> Result<Batches> { Ok(sieve.batches(cursor)) };
            Ok(Morsel { bytes: run.strings.lengths().map(u64::from).sum(), open: Box::new(open) })
        };
        self.runs.iter().map(morsel).collect()
    }

    fn files(&self) -> Vec<String> {
        Vec::new()
    }
}

impl fmt::Display for StringSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("parsed strings")
    }
}
