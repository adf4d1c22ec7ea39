//! XML elements to and from structs and variants.

use arrow::array::AsArray;
use flintframe_expr::Expr;
use flintframe_formats::xml::{XmlDecoder, XmlFormat, XmlWriter};
use flintframe_plan::{DataType, Error, Result};

use super::arguments::{Given, check_tolerance, expect_text, schema, schema_of, write_each};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("from_xml", "xmlStr schema options?", from_xml),
    define("to_xml", "expr options?", to_xml),
    define("schema_of_xml", "xml options?", |call| {
        schema_of(call, |sample, options, call| {
            let format = XmlFormat::new(options.reader(call))?;
            check_tolerance(call, options, &format.tolerance, &DataType::Null)?;
            format.infer_record(sample).map(DataType::structure)
        })
    }),
];

fn is_record(data_type: &DataType) -> bool {
    matches!(data_type, DataType::Struct { .. } | DataType::Variant)
}

fn check_map_keys(data_type: &DataType) -> Result<()> {
    if data_type.contains(&|part| matches!(part, DataType::Map { key, .. } if **key != DataType::String)) {
        let message = format!("XML cannot hold {}: a map's keys must be STRING.", data_type.sql());
        return Err(Error::analysis("DATATYPE_MISMATCH.INVALID_XML_MAP_KEY_TYPE", message));
    }
    Ok(())
}

fn from_xml(call: &mut Call<'_>) -> Result<Expr> {
    let data_type = schema(call, 1)?;
    let options = Given::at(call, 2)?.for_type(&data_type);
    expect_text(call, 0)?;
    if !is_record(&data_type) {
        let message = format!("The schema of `from_xml` must be a struct or a variant, not {}.", data_type.sql());
        return Err(Error::analysis("DATATYPE_MISMATCH.INVALID_XML_SCHEMA", message));
    }
    check_map_keys(&data_type)?;
    let format = XmlFormat::new(options.reader(call))?;
    check_tolerance(call, &options, &format.tolerance, &data_type)?;
    Ok(options.kernel(call, data_type.clone(), move |args| {
        let mut decoder = XmlDecoder::new(&format, &data_type);
        for text in args.values[0].array.as_string_view() {
            match text {
                Some(text) => decoder.push(text)?,
                None => decoder.rows.root.push_null(),
            }
        }
        decoder.rows.root.finish()
    }))
}

fn to_xml(call: &mut Call<'_>) -> Result<Expr> {
    let options = Given::at(call, 1)?;
    if !is_record(call.data_type(0)) {
        return Err(call.wrong_type(0, "a struct or a variant"));
    }
    check_map_keys(call.data_type(0))?;
    let writer = XmlWriter::new(call.data_type(0).clone(), options.reader(call))?;
    Ok(options.kernel(call, DataType::String, move |args| {
        let array = &args.values[0].array;
        let mut write = writer.rows(array, 0)?;
        write_each(array, |row, out| write(row, out).map(|()| true))
    }))
}
