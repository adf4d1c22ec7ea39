//! Single values in Avro's encoding, with no file around them.

use std::sync::Arc;

use arrow::array::{AsArray, BinaryViewBuilder};
use flintframe_expr::{Expr, Function};
use flintframe_formats::avro::{AvroDecoder, AvroEncoder, AvroOptions};
use flintframe_formats::values::Builder;
use flintframe_plan::{DataType, Error, Result};

use super::arguments::{Given, expect_text, unsupported_mode};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("from_avro", "child jsonFormatSchema options?", from_avro),
    define("to_avro", "child jsonFormatSchema?", to_avro),
    define("schema_of_avro", "jsonFormatSchema options?", |call| {
        let options = AvroOptions::new(Given::at(call, 1)?.reader(call))?;
        Ok(Expr::string(options.parse(&schema_text(call, 0)?.unwrap_or_default())?.data_type.sql()))
    }),
];

fn schema_text(call: &mut Call<'_>, index: usize) -> Result<Option<String>> {
    expect_text(call, index)?;
    call.constant(index)?.constant_text()
}

fn from_avro(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::Binary)?;
    let (text, given) = (schema_text(call, 1)?.unwrap_or_default(), Given::at(call, 2)?);
    let is_permissive = match given.reader(call).text("mode").map(str::to_uppercase).as_deref() {
        None | Some("FAILFAST") => false,
        Some("DROPMALFORMED") => return Err(unsupported_mode(call)),
        Some(_) => true,
    };
    let options = AvroOptions::new(given.reader(call))?;
    let written = options.parse(&text)?;
    let data_type = &options.given().unwrap_or(&written).data_type;
    let data_type = if is_permissive { data_type.as_nullable() } else { data_type.clone() };
    let decoder = AvroDecoder::new(&written, &data_type, &options)?;
    Ok(call.nullable_kernel(data_type.clone(), move |args| {
        let mut builder = Builder::new(&data_type);
        for (row, bytes) in args.array(0)?.as_binary_view().iter().enumerate() {
            match bytes.map(|mut bytes| decoder.push(&mut bytes, &mut builder)) {
                None => builder.push_null(),
                Some(Ok(())) => {}
                Some(Err(_)) if is_permissive => {
                    builder.truncate(row);
                    if matches!(data_type, DataType::Struct { .. }) { builder.close() } else { builder.push_null() }
                }
                Some(Err(cause)) => {
                    let message = format!("The bytes do not fit the Avro schema: {cause}. Set the option mode to PERMISSIVE to read on with nulls.");
                    return Err(Error::runtime("MALFORMED_AVRO_MESSAGE", message));
                }
            }
        }
        builder.finish()
    }))
}

fn to_avro(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::null(DataType::String), "NULL");
    let given = schema_text(call, 1)?.into_iter().fold(Given::default(), |given, text| given.with("avroSchema", &text));
    let (options, data_type, nullable) =
        (AvroOptions::new(given.reader(call))?, call.data_type(0).clone(), call.expr(0).nullable());
    let (schema, text) = options.for_writing(&data_type, nullable)?;
    let function = Function::new(&format!("to_avro[{text}]"), move |args| {
        let array = &args.values[0].array;
        let (encoder, nulls) = (AvroEncoder::new(array, &data_type, &schema, &options)?, array.logical_nulls());
        let (mut values, mut bytes) = (BinaryViewBuilder::with_capacity(args.rows), Vec::new());
        for row in 0..args.rows {
            bytes.clear();
            let is_present = nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row));
            values.append_option(is_present.then(|| encoder.write(row, &mut bytes)).transpose()?.map(|()| &bytes));
        }
        Ok(Arc::new(values.finish()))
    });
    Ok(function.call(vec![call.expr(0).clone()], DataType::Binary, nullable))
}
