//! Files as other programs expect them: a header, RFC 4180's quotes, and every value in full.

mod flat;
mod lines;

pub use flat::Flattened;
use flintframe_plan::{DataType, Error, Field, Result};
use lines::{Delimited, Encodable, JsonArray, Markdown};

use super::hints::{refuse_unknown, with_defaults, with_every_charset};
use crate::csv::CsvWriter;
use crate::files::Codec;
use crate::json::JsonWriter;
use crate::options::{OptionReader, invalid_option};
use crate::registry;
use crate::sheet::SheetWriter;
use crate::write::{FileWriter, LineFormat, LineWriter};

const COMMON_OPTIONS: &str = "to singleFile maxRecordsPerFile partitionOverwriteMode";
const TEXT_OPTIONS: &str = "compression encoding lineSep timeZone dateFormat timestampFormat timestampNTZFormat";

/// The writer of the format that the option `to` names, or else `format`.
pub fn writer(format: &str, fields: &[Field], codec: Codec, given: OptionReader<'_>) -> Result<Box<dyn FileWriter>> {
    let format = given.text("to").filter(|_| format == "auto").unwrap_or(format).to_lowercase();
    let format = format.as_str();
    let known = match format {
        "csv" | "tsv" => [TEXT_OPTIONS, "sep quote escape header quoteAll nullValue emptyValue"],
        "json" | "jsonl" | "ndjson" => [TEXT_OPTIONS, "ignoreNullFields pretty"],
        "md" => [TEXT_OPTIONS, "nullValue"],
        "xlsx" => ["sheet header", ""],
        "xml" => [
            TEXT_OPTIONS,
            "rowTag rootTag declaration attributePrefix valueTag arrayElementName nullValue validateName",
        ],
        "arrow" => ["compression", "ipcFormat"],
        "avro" => ["compression", "avroSchema recordName recordNamespace"],
        "parquet" | "orc" | "delta" => ["compression", ""],
        _ => {
            return Err(invalid_option(
                "to",
                format,
                "csv, tsv, json, jsonl, md, xlsx, xml, parquet, arrow, orc or avro",
            ));
        }
    };
    refuse_unknown(given.all(), &[COMMON_OPTIONS, known[0], known[1]], &format!("{format} output"))?;
    if codec != Codec::None && known[0] != TEXT_OPTIONS && format != "arrow" {
        let message =
            format!("A file of {format} is compressed within, so its name cannot end in {}.", codec.extension());
        return Err(Error::illegal_argument("INVALID_OPTION_VALUE", message));
    }
    let defaults = [
        ("plainValues", "true"),
        // The same file on every machine.
        ("timeZone", given.settings.explicit("spark.sql.session.timeZone").unwrap_or("UTC")),
        ("header", "true"),
        ("sep", if format == "tsv" { "\t" } else { "," }),
        ("escape", given.text("quote").unwrap_or("\"")),
        ("ignoreLeadingWhiteSpace", "false"),
        ("ignoreTrailingWhiteSpace", "false"),
        ("ignoreNullFields", "false"),
        ("rowTag", "row"),
        ("rootTag", "rows"),
    ];
    let (options, settings) = (with_defaults(given.all(), &defaults), with_every_charset(given.settings)?);
    let options = OptionReader::new(&options, &settings);
    let lines = |rows: Box<dyn LineFormat>| LineWriter::new(Encodable::new(rows, options)?, format, codec, options);
    let objects = || JsonWriter::new(DataType::structure(fields.to_vec()), options);
    let flat = Flattened::new(fields, options)?;
    Ok(match format {
        "csv" | "tsv" => Box::new(lines(Box::new(Delimited { writer: CsvWriter::new(&flat.fields, options)?, flat }))?),
        "md" => Box::new(lines(Box::new(Markdown::new(flat, options)?))?),
        "json" => Box::new(lines(Box::new(JsonArray(objects()?)))?),
        "jsonl" | "ndjson" => Box::new(lines(Box::new(objects()?))?),
        "xlsx" => Box::new(SheetWriter::new(flat, options)?),
        _ => registry::file_writer(format, fields, codec, options)?,
    })
}
