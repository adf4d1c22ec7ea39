//! JSON text to and from typed values.

use arrow::array::AsArray;
use flintframe_expr::Expr;
use flintframe_formats::json::{JsonDecoder, JsonFormat, JsonWriter, check_map_keys};
use flintframe_plan::{DataType, Error, Result};

use super::arguments::{Given, check_tolerance, expect_text, schema, schema_of, write_each};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("from_json", "jsonStr schema options?", from_json),
    define("to_json", "expr options?", to_json),
    define("schema_of_json", "json options?", |call| {
        schema_of(call, |sample, options, call| JsonFormat::new(options.reader(call))?.infer_value(sample))
    }),
];

fn expect_document(call: &Call<'_>, data_type: &DataType) -> Result<()> {
    if data_type.is_nested() || *data_type == DataType::Variant {
        return Ok(());
    }
    let message =
        format!("`{}` works on a struct, an array, a map or a variant, not on {}.", call.name, data_type.sql());
    Err(Error::analysis("DATATYPE_MISMATCH.INVALID_JSON_SCHEMA", message))
}

fn from_json(call: &mut Call<'_>) -> Result<Expr> {
    let data_type = schema(call, 1)?;
    let options = Given::at(call, 2)?.for_type(&data_type);
    expect_text(call, 0)?;
    expect_document(call, &data_type)?;
    check_map_keys(&data_type, "DATATYPE_MISMATCH.INVALID_JSON_MAP_KEY_TYPE")?;
    let format = JsonFormat::new(options.reader(call))?;
    check_tolerance(call, &options, &format.tolerance, &data_type)?;
    call.label = matches!(data_type, DataType::Map { .. }).then(|| "entries".into());
    Ok(options.kernel(call, data_type.clone(), move |args| {
        let mut decoder = JsonDecoder::new(&format, &data_type, false);
        for text in args.values[0].array.as_string_view() {
            if text.map_or(Ok(0), |text| decoder.push(text))? == 0 {
                decoder.rows.root.push_null();
            }
        }
        decoder.rows.root.finish()
    }))
}

fn to_json(call: &mut Call<'_>) -> Result<Expr> {
    let options = Given::at(call, 1)?;
    if *call.data_type(0) == DataType::Null {
        call.args.truncate(1);
        return Ok(Expr::null(DataType::String));
    }
    expect_document(call, call.data_type(0))?;
    let writer = JsonWriter::new(call.data_type(0).clone(), options.reader(call))?;
    Ok(options.kernel(call, DataType::String, move |args| {
        let array = &args.values[0].array;
        let render = writer.render(array)?;
        write_each(array, |row, out| render.write(row, out).map(|()| true))
    }))
}
