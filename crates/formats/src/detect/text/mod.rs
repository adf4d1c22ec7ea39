//! Delimited text and JSON: a survey of the records, from a sample or from all of them, and then a checked read.

mod delimited;
mod dialect;
mod encoding;
mod json;
mod json_values;

use std::ops::Range;
use std::sync::Arc;

use arrow::array::ArrayRef;
pub use encoding::Encoding;
use flintframe_plan::{Error, Result};
pub use json::looks_like_json;

use super::value::{Column, Members, Shape};
use super::{Evidence, Found, Hints, Member};
use crate::files::DataFile;
use crate::records::{self, Decoder, Framing, Layout, Mode, Records, Run, located};
use crate::scan::{Piece, Projection};
use crate::{activity, parallel};

/// A sample has this many records from the start, and fewer from each of some places further on.
const FIRST_RECORDS: usize = 20_000;
const FURTHER_RECORDS: usize = 1000;
const FURTHER_PLACES: usize = 8;

const MISCODED: &str = "MALFORMED_CHARACTER_CODING";
/// A line ends within quotes, so lines are not records.
const LINE_IN_QUOTES: &str = "MALFORMED_CSV_RECORD";

const TEXT_OPTIONS: &str = "encoding mode inferSchema text dateOrder dateFormat timestampFormat";

/// What some records have shown.
#[derive(Default)]
struct Survey {
    members: Members,
    remarks: Vec<&'static str>,
}

/// The grammar of one file's records.
trait Syntax: Send + Sync {
    /// `None` for JSON values that are not one to a line.
    fn framing(&self) -> Option<Framing>;

    /// How many records come before the first of data.
    fn skipped(&self) -> usize;

    fn observer(&self) -> Box<dyn Observer + '_>;

    /// With `sampled`, a record that would have added to that survey is a fault.
    fn decoder(self: Arc<Self>, wanted: &[Column], sampled: Option<&Survey>) -> Box<dyn Decoder>;
}

trait Observer {
    fn observe(&mut self, record: &str) -> Result<()>;

    fn finish(self: Box<Self>) -> Survey;
}

/// A fault of one record, with the ways past it.
fn malformed(cause: &str, hints: &Hints) -> Error {
    let advice = match hints.mode {
        Mode::FailFast => {
            " Leave out such records with the option mode=dropMalformed, or keep what fits with the option mode=permissive."
        }
        _ => "",
    };
    Error::execution("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", format!("{cause}.{advice}"))
}

struct TextFile {
    file: Arc<DataFile>,
    hints: Arc<Hints>,
    encoding: Encoding,
    syntax: Arc<dyn Syntax>,
    layout: Option<Layout>,
    sampled: Option<Survey>,
    rows: f64,
}

/// Stands before whatever takes a run's records.
struct Gate {
    skipped: usize,
    is_trusting: bool,
}

impl Gate {
    #[inline]
    fn admits(&mut self, record: &str) -> Result<bool> {
        if !self.is_trusting
            && memchr::memchr(0xef, record.as_bytes()).is_some()
            && record.contains(char::REPLACEMENT_CHARACTER)
        {
            return Err(Error::execution(MISCODED, "It has bytes that are not UTF-8."));
        }
        let is_data = self.skipped == 0;
        self.skipped -= usize::from(!is_data);
        Ok(is_data)
    }
}

/// Opens a file of JSON, or else of delimited text. A guess about the whole file that a record refutes is made again.
pub fn open(file: &Arc<DataFile>, head: &[u8], format: &str, hints: &Arc<Hints>) -> Result<Found> {
    let mut encoding = Encoding::of(head, hints);
    if !encoding.is_trusted && str::from_utf8(head).is_err_and(|error| error.error_len().is_some()) {
        encoding = Encoding::examine(file)?;
    }
    let (mut samples, mut spans_lines) = (hints.allows_sample && hints.mode == Mode::FailFast, false);
    loop {
        let head = super::sniff::Head::decode(file, head, &encoding, hints)?;
        let mut found = Found { remarks: encoding.remark().into_iter().collect(), ..Found::default() };
        let syntax = match format {
            "json" => json::open(&head, hints, &mut found),
            _ => delimited::open(&head, format, spans_lines, hints, &mut found)?,
        };
        let layout =
            syntax.framing().map(|framing| Layout::new(framing, hints.reader(&encoding.as_options()))).transpose()?;
        let mut text = TextFile {
            file: file.clone(),
            hints: hints.clone(),
            encoding: encoding.clone(),
            syntax,
            layout,
            sampled: None,
            rows: 0.0,
        };
        match activity::reading(if samples { 0 } else { file.size }, || text.survey(samples)) {
            Err(error) if error.class() == MISCODED => encoding = Encoding::examine(file)?,
            Err(error) if error.class() == LINE_IN_QUOTES && !spans_lines => spans_lines = true,
            Err(_) if samples => samples = false,
            outcome => {
                let (survey, is_complete) = outcome?;
                found.remarks.extend(survey.remarks.iter().map(|remark| (*remark).to_owned()));
                if format == "json" {
                    found.remarks.extend(json::remark_on_wrapper(&survey.members, text.rows, hints));
                }
                found.columns = survey
                    .members
                    .iter()
                    .map(|(name, shape)| (name.clone(), Evidence::Values(shape.clone())))
                    .collect();
                found.options.push(TEXT_OPTIONS);
                found.is_sampled = !is_complete;
                text.sampled = (!is_complete).then_some(survey);
                return Ok(Found { member: Some(Arc::new(Arc::new(text))), ..found });
            }
        }
    }
}

impl TextFile {
    fn ranges(&self, threads: usize) -> Result<Vec<Range<u64>>> {
        match &self.layout {
            Some(layout) => Ok(layout.split(std::slice::from_ref(&self.file), threads)?.concat()),
            None => Ok(std::iter::once(0..self.file.size).collect()),
        }
    }

    fn run(&self, range: Range<u64>) -> Result<(Box<dyn Run + Send>, Gate)> {
        let gate = Gate {
            skipped: if range.start == 0 { self.syntax.skipped() } else { 0 },
            is_trusting: self.encoding.is_trusted,
        };
        let Some(layout) = &self.layout else {
            let input = self.encoding.decode(&self.file, self.file.decompressed()?, &self.hints)?;
            return Ok((
                Box::new(json_values::Values::new(&self.file, input, self.hints.options().text("records"))),
                gate,
            ));
        };
        Ok((Box::new(Records::new(&self.file, range, layout)), gate))
    }

    /// Also gives whether every record was seen.
    fn survey(&mut self, samples: bool) -> Result<(Survey, bool)> {
        let all = self.ranges(parallel::threads())?;
        let step = if samples { all.len().div_ceil(FURTHER_PLACES).max(1) } else { 1 };
        let chosen: Vec<_> = all.iter().step_by(step).cloned().collect();
        let parts = parallel::map(&chosen, |range| {
            let (mut run, mut gate) = self.run(range.clone())?;
            let most = if !samples {
                usize::MAX
            } else if range.start == 0 {
                FIRST_RECORDS
            } else {
                FURTHER_RECORDS
            };
            let (mut observer, mut count, mut bytes) = (self.syntax.observer(), 0, 0);
            while count < most
                && let Some(record) = run.next_record()?
            {
                (count, bytes) = (count + 1, bytes + record.len() + 1);
                if let Err(error) =
                    gate.admits(record).and_then(|is_data| if is_data { observer.observe(record) } else { Ok(()) })
                {
                    return Err(located(&error, &*run));
                }
            }
            Ok((observer.finish(), count < most, count, bytes))
        })?;
        let (mut whole, mut is_complete, mut count, mut bytes) = (Survey::default(), step == 1, 0, 0);
        for (part, is_whole, part_count, part_bytes) in parts {
            Shape::merge_members(&mut whole.members, part.members);
            whole.remarks.extend(part.remarks);
            (is_complete, count, bytes) = (is_complete && is_whole, count + part_count, bytes + part_bytes);
        }
        whole.remarks.sort_unstable();
        whole.remarks.dedup();
        self.rows =
            count as f64 * if is_complete { 1.0 } else { (self.file.size as f64 / bytes.max(1) as f64).max(1.0) };
        Ok((whole, is_complete))
    }
}

impl Member for Arc<TextFile> {
    fn rows(&self) -> f64 {
        self.rows
    }

    fn pieces(&self, wanted: &Arc<[Column]>, projection: &Projection) -> Result<Vec<Piece>> {
        let piece = |bytes: Range<u64>| {
            let (text, wanted, range) = (self.clone(), wanted.clone(), bytes.clone());
            let open = move || {
                let (run, gate) = text.run(range)?;
                let decoder = text.syntax.clone().decoder(&wanted, text.sampled.as_ref());
                Ok(records::open_cursor(
                    run,
                    Box::new(Checked { gate, decoder, is_sampled: text.sampled.is_some() }),
                    true,
                ))
            };
            Piece { bytes, first_row: 0, open: Box::new(open) }
        };
        Ok(self.ranges(projection.threads)?.into_iter().map(piece).collect())
    }
}

struct Checked {
    gate: Gate,
    decoder: Box<dyn Decoder>,
    is_sampled: bool,
}

impl Decoder for Checked {
    fn decode(&mut self, record: &str) -> Result<usize> {
        match self.gate.admits(record).and_then(|is_data| if is_data { self.decoder.decode(record) } else { Ok(0) }) {
            Err(_) if self.is_sampled => {
                let message = "The record does not fit what a sample of the file showed. Look at every record with the option inferFrom=all.";
                Err(Error::execution("SAMPLE_MISMATCH", message))
            }
            outcome => outcome,
        }
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        self.decoder.finish()
    }
}
