//! The format `auto`: reads any ordinary file by what is in it, and writes files that other programs read back alike.
//!
//! Each file is opened on its own, and gives evidence about its columns. Types are chosen from the evidence of all the
//! files, and only where every value fits without loss. Whatever is a guess becomes a note.

mod export;
pub(crate) mod header;
mod hints;
mod notes;
mod sniff;
mod stored;
mod text;
mod unite;
pub(crate) mod value;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub use export::{Flattened, writer};
use flintframe_plan::{DataType, Error, Field, Options, Result, Settings};
pub use hints::Hints;
pub use notes::{Notes, distinct_names};
use unite::Conformed;
use value::{Column, Shape};

use crate::files::DataFile;
use crate::records::excerpt;
use crate::scan::{Cursor, FileFormat, Piece, Projection};
use crate::{OptionReader, Statistics, parallel, sheet};

/// What a file says of one of its columns.
pub enum Evidence {
    Values(Shape),
    Stored(Field),
}

/// A file that has been looked at.
#[derive(Default)]
pub struct Found {
    /// `None` for a file with nothing in it.
    pub member: Option<Arc<dyn Member>>,
    pub columns: Vec<(String, Evidence)>,
    pub remarks: Vec<String>,
    /// Lists of the options that its format heeds.
    pub options: Vec<&'static str>,
    pub separator: Option<String>,
    /// Whether its columns are told apart by their places, and so can be given other names.
    pub is_positional: bool,
    pub is_sampled: bool,
}

/// Reads one file.
pub trait Member: Send + Sync {
    fn rows(&self) -> f64;

    /// For a file that stores them.
    fn statistics(&self) -> Option<Statistics> {
        None
    }

    /// The projection's `wanted` has the ids of the same columns.
    fn pieces(&self, wanted: &Arc<[Column]>, projection: &Projection) -> Result<Vec<Piece>>;
}

/// Says that a value is not of its column's type.
pub fn misfit(column: &Column, text: &str) -> String {
    let is_date = matches!(column.data_type, DataType::Date | DataType::Timestamp | DataType::TimestampNtz);
    let advice = if is_date {
        " (say how dates are spelled with the option dateFormat=… or the option dateOrder=dmy)"
    } else {
        ""
    };
    let place = if column.key.is_empty() { String::new() } else { format!(" in the column `{}`", column.key) };
    format!("The value '{}'{place} is no {}{advice}", excerpt(text), column.data_type)
}

fn examine(file: &Arc<DataFile>, hints: &Arc<Hints>) -> Result<Found> {
    let head = sniff::Head::read(file)?;
    match sniff::format_of(file, &head, hints)? {
        None => Ok(Found::default()),
        Some(format @ ("csv" | "tsv" | "json")) => text::open(file, &head, format, hints),
        Some("xml") => stored::open_xml(file, &head, hints),
        Some("sheet") => sheet::open(file, file.decompressed()?, hints),
        Some(format) => stored::open(&Arc::new(file.unpacked()?), format, hints),
    }
}

/// A file's reader, and how it gives each of the table's fields.
type Contribution = (Arc<dyn Member>, Vec<Option<Column>>);

struct Table {
    members: hashbrown::HashMap<PathBuf, Contribution>,
    hints: Arc<Hints>,
    notes: Vec<String>,
    is_declared: bool,
}

pub struct AutoFormat {
    options: Options,
    settings: Settings,
    table: OnceLock<Table>,
}

impl AutoFormat {
    /// `name` is `auto`, or that of a format which only detection reads.
    pub fn new(name: &str, options: OptionReader<'_>) -> Self {
        let stated = [("from", name)];
        Self {
            options: hints::with_defaults(options.all(), if name == "auto" { &[] } else { &stated }),
            settings: options.settings.clone(),
            table: OnceLock::new(),
        }
    }

    fn detect(&self, files: &[Arc<DataFile>], declared: Option<&[Field]>, may_sample: bool) -> Result<Vec<Field>> {
        let mut hints = Hints::new(&self.options, &self.settings)?;
        hints.allows_sample &= may_sample;
        let hints = Arc::new(hints);
        let mut notes = Notes::default();
        let (mut found, mut paths, mut known) = (Vec::new(), Vec::new(), vec![hints::COMMON_OPTIONS]);
        for (file, mut each) in files.iter().zip(parallel::map(files, |file| examine(file, &hints))?) {
            let name = file.path.file_name().unwrap_or(file.path.as_os_str()).to_string_lossy();
            if each.columns.is_empty() && (declared.is_none() || each.member.is_none()) {
                notes.about_file(name.into_owned(), "skipped, since it holds no data");
                continue;
            }
            each.remarks.drain(..).for_each(|remark| notes.about_file(name.to_string(), &remark));
            known.extend(each.options.iter().filter(|list| !known.contains(list)).collect::<Vec<_>>());
            paths.push(file.path.clone());
            found.push(each);
        }
        if let (Some(file), [], None) = (files.first(), &found[..], declared) {
            let others = if files.len() > 1 { ", nor do the other files" } else { "" };
            let message = format!(
                "{} is empty: it has no columns and no rows{others}. To read it as a table with no rows, give the option schema.",
                file.path.display()
            );
            return Err(Error::analysis("UNABLE_TO_INFER_SCHEMA", message));
        }
        if !found.is_empty() {
            hints::refuse_unknown(&self.options, &known, "this input")?;
        }
        let is_sampled = found.iter().any(|each| each.is_sampled);
        let union = match unite::unite(&found, declared, &hints, &mut notes) {
            outcome if is_sampled && outcome.as_ref().map_or(true, |union| union.is_undecided) => {
                return self.detect(files, declared, false);
            }
            outcome => outcome?,
        };
        let members = paths
            .into_iter()
            .zip(found)
            .zip(union.columns)
            .filter_map(|((path, each), columns)| Some((path, (each.member?, columns))))
            .collect();
        let _ = self.table.set(Table { members, hints, notes: notes.into_lines(), is_declared: declared.is_some() });
        Ok(union.fields)
    }

    fn table(&self) -> Result<&Table> {
        self.table.get().ok_or_else(|| Error::internal("Files were read before they were detected"))
    }
}

impl FileFormat for AutoFormat {
    fn infer(&self, files: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>> {
        (!files.is_empty()).then(|| self.detect(files, None, true)).transpose()
    }

    fn declare(&self, files: &[Arc<DataFile>], fields: &[Field]) -> Result<()> {
        self.detect(files, Some(fields), true).map(drop)
    }

    fn reads_named_files(&self) -> bool {
        true
    }

    fn check(&self, _: &[Field]) -> Result<()> {
        Ok(())
    }

    fn notes(&self) -> Option<&[String]> {
        Some(self.table.get().map_or(&[], |table| &table.notes))
    }

    fn statistics(&self, _: &[Arc<DataFile>], _: &[Field]) -> Result<Statistics> {
        let table = self.table()?;
        let members = || table.members.values().map(|(member, _)| member);
        let only = members()
            .next()
            .filter(|_| table.members.len() == 1 && !table.is_declared)
            .and_then(|member| member.statistics());
        Ok(only
            .unwrap_or_else(|| Statistics { rows: members().map(|member| member.rows()).sum(), columns: Vec::new() }))
    }

    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>> {
        let table = self.table()?;
        let of_file = |file: &Arc<DataFile>| {
            let Some((member, columns)) = table.members.get(&file.path) else { return Ok(Vec::new()) };
            let (mut own_columns, mut ids, mut wanted, mut is_same) = (Vec::new(), Vec::new(), Vec::new(), true);
            for (field, id) in &projection.wanted {
                let (data_type, own) = (&projection.fields[*field].data_type, columns[*field].as_ref());
                is_same &= own.is_some_and(|own| own.data_type == *data_type);
                wanted.push((data_type.clone(), own.map(|_| own_columns.len())));
                own_columns.extend(own.cloned());
                ids.extend(own.map(|_| (*field, *id)));
            }
            let (own_columns, wanted): (Arc<[_]>, Arc<[_]>) = (own_columns.into(), wanted.into());
            // A filter speaks of the table's types, so it can skip pieces only of a file that has those.
            let filters = if is_same { projection.filters.clone() } else { Vec::new() };
            let pieces = member.pieces(
                &own_columns,
                &Projection { fields: Vec::new(), wanted: ids, filters, threads: projection.threads },
            )?;
            let conformed = |Piece { bytes, first_row, open }| {
                let (own_columns, wanted, hints) = (own_columns.clone(), wanted.clone(), table.hints.clone());
                Piece {
                    bytes,
                    first_row,
                    open: Box::new(move || {
                        Ok(Box::new(Conformed { own: open()?, own_columns, wanted, hints, rows: 0 }) as Box<dyn Cursor>)
                    }),
                }
            };
            Ok(if is_same { pieces } else { pieces.into_iter().map(conformed).collect() })
        };
        parallel::map(files, of_file)
    }
}
