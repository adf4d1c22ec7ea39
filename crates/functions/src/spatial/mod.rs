//! Geometries and geographies. A value is the id of its reference system beside its shape, in little-endian WKB.

mod wkb;

use arrow::array::{ArrayRef, AsArray};
use arrow::buffer::NullBuffer;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_expr::layout::struct_children;
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};
use wkb::{ByteOrder, rewrite};

use crate::collection::struct_array;
use crate::collection::types::cast_argument;
use crate::{Call, Definition, define};

pub(crate) static TABLES: &[&[Definition]] = &[FUNCTIONS];

static FUNCTIONS: &[Definition] = &[
    define("st_geomfromwkb", "wkb srid?", |call| {
        call.default(1, Expr::int(0), "0");
        let shape = checked_shape(call, false)?;
        with_system(call, shape, false)
    }),
    define("st_geogfromwkb", "wkb", |call| {
        call.label = Some(call.default_label());
        call.default(1, Expr::int(WGS_84), &WGS_84.to_string());
        let shape = checked_shape(call, true)?;
        with_system(call, shape, true)
    }),
    define("st_setsrid", "geo srid", |call| {
        let is_geography = accept_spatial(call)?;
        with_system(call, part(call, 1, DataType::Binary), is_geography)
    }),
    define("st_srid", "geo", |call| accept_spatial(call).map(|_| part(call, 0, DataType::Int))),
    define("st_asbinary", "geo endianness?", as_binary),
];

const WGS_84: i32 = 4326;

/// Settles the first argument, and tells whether it is a geography.
fn accept_spatial(call: &mut Call<'_>) -> Result<bool> {
    match *call.data_type(0) {
        DataType::Spatial { geography, .. } => Ok(geography),
        DataType::Null => cast_argument(call, 0, &DataType::Spatial { geography: true, srid: None }).map(|()| true),
        _ => Err(call.wrong_type(0, "GEOMETRY or GEOGRAPHY")),
    }
}

fn part(call: &Call<'_>, index: usize, data_type: DataType) -> Expr {
    let kernel = move |args: &Args<'_>| Ok(struct_children(&args.values[0].array)?.swap_remove(index));
    let function = Function::new(["srid", "wkb"][index], kernel).infallible();
    function.call(vec![call.expr(0).clone()], data_type, call.expr(0).nullable())
}

fn checked_shape(call: &mut Call<'_>, is_geography: bool) -> Result<Expr> {
    call.coerce(0, &DataType::Binary)?;
    let function = Function::new(call.name, move |args| {
        args.map_bytes::<(Bytes,)>(|(bytes,), out| rewrite(bytes, ByteOrder::Little, is_geography, out).map(|()| true))
    });
    Ok(function.call(vec![call.expr(0).clone()], DataType::Binary, call.expr(0).nullable()))
}

/// The shape in the reference system of the second argument. Only one that is written out becomes part of the type.
fn with_system(call: &mut Call<'_>, shape: Expr, is_geography: bool) -> Result<Expr> {
    call.coerce(1, &DataType::Int)?;
    let srid = call.expr(1).clone();
    let written = srid.as_literal().and(call.args[1].label.parse().ok());
    let function = Function::new("spatial", move |args| -> Result<ArrayRef> {
        let columns = vec![args.array(0)?, args.array(1)?];
        let mut srids = columns[0].as_primitive::<arrow::datatypes::Int32Type>().iter().flatten();
        srids.try_for_each(|srid| DataType::spatial(is_geography, Some(srid)).map(drop))?;
        let nulls = NullBuffer::union(columns[0].nulls(), columns[1].nulls());
        struct_array(args.output, columns, nulls, args.rows)
    });
    let nullable = srid.nullable() || shape.nullable();
    Ok(function.call(vec![srid, shape], DataType::spatial(is_geography, written)?, nullable))
}

fn as_binary(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::string("NDR"), "NDR");
    accept_spatial(call)?;
    call.coerce(1, &DataType::String)?;
    call.args[0].expr = part(call, 1, DataType::Binary);
    Ok(call.kernel(DataType::Binary, |args| {
        args.map_bytes::<(Bytes, Text)>(|(shape, name), out| {
            let orders = [("NDR", ByteOrder::Little), ("XDR", ByteOrder::Big)];
            let Some((_, order)) = orders.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) else {
                let message =
                    format!("The byte order must be 'NDR' (little-endian) or 'XDR' (big-endian), but is '{name}'.");
                return Err(Error::illegal_argument("ST_INVALID_ENDIANNESS_VALUE", message));
            };
            rewrite(shape, order, false, out).map(|()| true)
        })
    }))
}
