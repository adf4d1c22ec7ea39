//! Records of CSV to and from structs.

use arrow::array::AsArray;
use flintframe_expr::Expr;
use flintframe_formats::csv::{CsvDecoder, CsvFormat, CsvWriter};
use flintframe_plan::{DataType, Error, Result};

use super::arguments::{Given, check_tolerance, schema, schema_of, write_each};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("from_csv", "csvStr schema options?", from_csv),
    define("to_csv", "expr options?", to_csv),
    define("schema_of_csv", "csv options?", |call| {
        schema_of(call, |sample, options, call| {
            Ok(DataType::structure(CsvFormat::new(options.reader(call))?.infer_record(sample)?))
        })
    }),
];

fn from_csv(call: &mut Call<'_>) -> Result<Expr> {
    let data_type = schema(call, 1)?;
    let DataType::Struct { fields } = data_type.clone() else {
        let message =
            format!("The schema of `from_csv` must be a struct or a list of columns, not {}.", data_type.sql());
        return Err(Error::analysis("INVALID_SCHEMA.NON_STRUCT_TYPE", message));
    };
    let options = Given::at(call, 2)?.with("columnPruning", "false");
    call.coerce(0, &DataType::String)?;
    if let Some(field) = fields.iter().find(|field| field.data_type.is_nested()) {
        let message = format!(
            "CSV cannot hold the column `{}` of type {}. Read it as a string.",
            field.name,
            field.data_type.sql()
        );
        return Err(Error::unsupported("UNSUPPORTED_DATATYPE", message));
    }
    let format = CsvFormat::new(options.reader(call))?;
    check_tolerance(call, &format.tolerance, &data_type)?;
    let (wanted, nullable) = ((0..fields.len()).collect::<Vec<_>>(), call.expr(0).nullable());
    let parsed = options.kernel(call, data_type.clone(), move |args| {
        let mut decoder = CsvDecoder::new(&format, &fields, &wanted, false);
        for text in args.values[0].array.as_string_view() {
            match text {
                Some(text) => decoder.push(text)?,
                None => decoder.rows.root.push_null(),
            }
        }
        decoder.rows.root.finish()
    });
    Ok(parsed.with_type(data_type, nullable))
}

fn to_csv(call: &mut Call<'_>) -> Result<Expr> {
    let options = Given::at(call, 1)?;
    let writer = match call.data_type(0) {
        whole @ DataType::Struct { fields } if !whole.contains(&|part| *part == DataType::Variant) => {
            CsvWriter::new(fields, options.reader(call))?
        }
        other => {
            let message = format!("`to_csv` takes a struct that holds no variant, not {}.", other.sql());
            return Err(Error::analysis("DATATYPE_MISMATCH.UNSUPPORTED_INPUT_TYPE", message));
        }
    };
    Ok(options.kernel(call, DataType::String, move |args| {
        let structs = args.values[0].array.as_struct();
        let mut write = writer.rows(structs.columns())?;
        write_each(structs, |row, out| write(row, out).map(|()| !out.is_empty()))
    }))
}
