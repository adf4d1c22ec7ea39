//! Records of CSV to and from structs.

use arrow::array::{Array, ArrayRef, AsArray, StructArray, UInt32Array};
use arrow::compute::take;
use flintframe_expr::Expr;
use flintframe_expr::layout::arrow_fields;
use flintframe_formats::csv::{CsvDecoder, CsvFormat, CsvWriter};
use flintframe_formats::records::{Decoder, RecordFormat};
use flintframe_plan::{DataType, Error, Field, Result};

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
    let options = Given::at(call, 2)?.for_type(&data_type).with("columnPruning", "false").with("header", "false");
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
    check_tolerance(call, &options, &format.tolerance, &data_type)?;
    let (wanted, nullable) = ((0..fields.len()).collect::<Vec<_>>(), call.expr(0).nullable());
    let is_one_variant = options.reader(call).text("singleVariantColumn").is_some();
    let parsed = options.kernel(call, data_type.clone(), move |args| {
        if is_one_variant {
            return decode_records(&args.values[0].array, &mut *format.decoder(&fields, &wanted, true)?, &fields);
        }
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

/// Reads each text as a file's record is read, with null where that gives no row.
fn decode_records(texts: &ArrayRef, decoder: &mut dyn Decoder, fields: &[Field]) -> Result<ArrayRef> {
    let (mut places, mut count) = (Vec::with_capacity(texts.len()), 0);
    for text in texts.as_string_view() {
        let added = text.map_or(Ok(0), |text| decoder.decode(text))? as u32;
        places.push((added > 0).then_some(count));
        count += added;
    }
    let rows = StructArray::try_new(arrow_fields(fields), decoder.finish()?, None)?;
    Ok(take(&rows, &UInt32Array::from(places), None)?)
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
