//! One sheet of a workbook as a table. The sheet is held in memory, which its limit on rows allows.

use std::borrow::Cow;
use std::io::{self, Read};
use std::sync::Arc;

use arrow::array::{ArrayRef, UInt32Array};
use calamine::{Data, ExcelDateTime, Range, Reader, SheetType, SheetVisible};
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_plan::{Error, Result};

use crate::detect::header::{Header, Row};
use crate::detect::value::{Column, Profile, Shape, Source};
use crate::detect::{Evidence, Found, Hints, Member, misfit};
use crate::files::DataFile;
use crate::records::Mode;
use crate::scan::{Cursor, Decoded, Piece, Projection};
use crate::values::{Builder, write_plain_double};

const OPTIONS: &str =
    "sheet header skipRows skipEmptyRows nullValue decimal inferSchema text dateOrder dateFormat timestampFormat mode";
const SAMPLED_ROWS: usize = 200;
const MILLIS_PER_DAY: f64 = 86_400_000.0;

struct Sheet {
    file: Arc<DataFile>,
    hints: Arc<Hints>,
    name: String,
    cells: Range<Data>,
    names: Vec<String>,
    /// The places in `cells` of the rows of data.
    rows: Vec<usize>,
}

/// A date in ISO's spelling, and a time of day or a duration as a clock shows it.
fn moment_text(moment: &ExcelDateTime) -> String {
    let clock = |millis: u64| {
        let fraction = if millis.is_multiple_of(1000) { String::new() } else { format!(".{:03}", millis % 1000) };
        format!("{:02}:{:02}:{:02}{fraction}", millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60)
    };
    let serial = moment.as_f64();
    if moment.is_duration() || serial < 1.0 {
        return format!(
            "{}{}",
            if serial < 0.0 { "-" } else { "" },
            clock((serial.abs() * MILLIS_PER_DAY).round() as u64)
        );
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    match ((u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second)) * 1000 + u64::from(milli) {
        0 => format!("{year:04}-{month:02}-{day:02}"),
        millis => format!("{year:04}-{month:02}-{day:02}T{}", clock(millis)),
    }
}

fn content(cell: &Data) -> Option<(Cow<'_, str>, Source)> {
    Some(match cell {
        Data::Empty => return None,
        Data::Int(value) => (value.to_string().into(), Source::Number),
        Data::Float(value) => {
            let mut text = String::new();
            write_plain_double(&mut text, *value);
            (text.into(), Source::Number)
        }
        Data::Bool(value) => (value.to_string().into(), Source::Boolean),
        Data::DateTime(moment) => (moment_text(moment).into(), Source::Untyped),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => (text.into(), Source::Untyped),
        Data::Error(error) => (error.to_string().into(), Source::Untyped),
    })
}

fn is_blank(cell: &Data) -> bool {
    matches!(cell, Data::Empty) || matches!(cell, Data::String(text) if text.trim().is_empty())
}

/// The sheet that the option names, or else the first that holds a table.
fn choose(
    file: &DataFile,
    bytes: Vec<u8>,
    hints: &Hints,
    remarks: &mut Vec<String>,
) -> Result<Option<(String, Range<Data>)>> {
    let mut book = calamine::open_workbook_auto_from_rs(io::Cursor::new(bytes::Bytes::from(bytes))).map_err(|_| {
        file.fault(
            "it is no workbook that can be opened. It may be cut short, have a password, or be another kind of archive",
        )
    })?;
    let sheets: Vec<_> =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    let listed = sheets.iter().map(|sheet| format!("'{}'", sheet.name)).collect::<Vec<_>>().join(", ");
    let mut read = |name: &str| {
        Result::<_>::Ok((
            name.to_owned(),
            book.worksheet_range(name).map_err(|error| file.fault(format!("in the sheet '{name}', {error}")))?,
        ))
    };
    if let Some(wanted) = hints.options().text("sheet") {
        let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let found = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase()).or_else(numbered);
        return read(&found.ok_or_else(|| file.fault(format!("it has no sheet '{wanted}', but only {listed}")))?.name)
            .map(Some);
    }
    let mut chosen = None;
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let (name, cells) = read(&sheet.name)?;
        let is_table = cells.width() > 1 && cells.height() > 1;
        if is_table || (chosen.is_none() && !cells.is_empty()) {
            chosen = Some((name, cells));
        }
        if is_table {
            break;
        }
    }
    if let Some((name, _)) = chosen.as_ref().filter(|_| sheets.len() > 1) {
        remarks.push(format!("read the sheet '{name}' of {listed} (or name another with the option sheet=…)"));
    }
    Ok(chosen)
}

pub fn open(file: &Arc<DataFile>, mut input: Box<dyn Read + Send>, hints: &Arc<Hints>) -> Result<Found> {
    let (mut bytes, mut remarks) = (Vec::new(), Vec::new());
    input.read_to_end(&mut bytes).map_err(|error| file.read_fault(error))?;
    let Some((name, cells)) = choose(file, bytes, hints, &mut remarks)? else { return Ok(Found::default()) };
    // Rows are counted as the sheet numbers them, and the cells start at the first that is used.
    let above = cells.start().map_or(0, |(row, _)| row as usize);
    let texts = |row: &[Data]| {
        row.iter().map(|cell| content(cell).map_or_else(String::new, |(text, _)| text.trim().to_owned())).collect()
    };
    let sampled = SAMPLED_ROWS.saturating_add(hints.options().number("skipRows")?.unwrap_or(0));
    let first: Vec<Row> = std::iter::repeat_n(Vec::new(), above).chain(cells.rows().take(sampled).map(texts)).collect();
    let Header { skipped, mut names } = Header::find(&first, hints, &mut remarks)?;
    let has_values = |row: &usize| !hints.skips_empty_rows || !cells[*row].iter().all(is_blank);
    let rows: Vec<_> = (skipped.saturating_sub(above)..cells.height()).filter(has_values).collect();
    let width = rows
        .iter()
        .filter_map(|row| cells[*row].iter().rposition(|cell| !is_blank(cell)))
        .max()
        .map_or(0, |last| last + 1);
    names.extend((names.len()..width).map(|place| format!("_c{place}")));
    let mut columns = Vec::new();
    for (place, name) in names.iter().enumerate() {
        let (mut profile, mut has_numbers) = (Profile::default(), false);
        for (text, source) in rows
            .iter()
            .filter_map(|row| content(&cells[*row][place]))
            .filter(|(text, _)| hints.present(Some(text)).is_some())
        {
            has_numbers |= source == Source::Number;
            profile.observe(&text, source, hints);
        }
        // Someone chose to store these digits as text, unless an option says how to read them.
        if !has_numbers && hints.mark.is_none() && hints.date_pattern.is_none() && profile.keep_numbers_as_text() {
            remarks.push(format!(
                "`{name}` has numbers stored as text, which stay text (or set the option decimal=point)"
            ));
        }
        columns.push((name.clone(), Evidence::Values(Shape::Scalar(profile))));
    }
    let sheet = Arc::new(Sheet { file: file.clone(), hints: hints.clone(), name, cells, names, rows });
    Ok(Found {
        member: Some(Arc::new(sheet)),
        columns,
        remarks,
        options: vec![OPTIONS],
        is_positional: true,
        ..Found::default()
    })
}

impl Member for Arc<Sheet> {
    fn rows(&self) -> f64 {
        self.rows.len() as f64
    }

    fn pieces(&self, wanted: &Arc<[Column]>, _: &Projection) -> Result<Vec<Piece>> {
        let place = |column: &Column| {
            self.names
                .iter()
                .position(|name| *name == column.key)
                .ok_or_else(|| Error::internal("A sheet lacks a column that it was found to have"))
        };
        let cursor = Cells {
            sheet: self.clone(),
            places: wanted.iter().map(place).collect::<Result<_>>()?,
            wanted: wanted.clone(),
            next: 0,
            batch: Vec::new(),
        };
        Ok(vec![Piece {
            bytes: 0..self.file.size,
            first_row: 0,
            open: Box::new(|| Ok(Box::new(cursor) as Box<dyn Cursor>)),
        }])
    }
}

struct Cells {
    sheet: Arc<Sheet>,
    wanted: Arc<[Column]>,
    places: Vec<usize>,
    next: usize,
    batch: Vec<ArrayRef>,
}

impl Cursor for Cells {
    fn advance(&mut self) -> Result<Option<usize>> {
        let Sheet { file, hints, name, cells, rows, .. } = &*self.sheet;
        let Some(rows) = rows[self.next..].chunks(BATCH_ROWS).next() else { return Ok(None) };
        self.next += rows.len();
        let mut builders: Vec<_> = self.wanted.iter().map(|column| Builder::new(&column.data_type)).collect();
        let mut count = 0;
        for row in rows {
            let mut fits = true;
            for ((column, place), builder) in self.wanted.iter().zip(&self.places).zip(&mut builders) {
                let value = content(&cells[*row][*place]).filter(|(text, _)| hints.present(Some(text)).is_some());
                match value {
                    Some((text, source)) if column.rule.push(builder, &text, source, hints).is_some() => continue,
                    Some((text, _)) if hints.mode == Mode::FailFast => {
                        let number = cells.start().map_or(0, |(first, _)| first as usize) + row + 1;
                        return Err(file.fault(format!(
                            "sheet '{name}', row {number}. {}. Read it as null with the option mode=permissive",
                            misfit(column, &text)
                        )));
                    }
                    other => fits &= other.is_none(),
                }
                builder.push_null();
            }
            if fits || hints.mode == Mode::Permissive {
                count += 1;
            } else {
                builders.iter_mut().for_each(|builder| builder.truncate(count));
            }
        }
        self.batch = builders.iter_mut().map(Builder::finish).collect::<Result<_>>()?;
        Ok(Some(count))
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        Decoded::picked(&self.batch[column], picked)
    }
}
