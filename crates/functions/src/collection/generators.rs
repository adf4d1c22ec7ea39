//! Functions that make any number of rows from each row.

use arrow::array::AsArray;
use flintframe_expr::layout::struct_children;
use flintframe_expr::{Args, Expr, ExprKind, Generated, Generator, coerce};
use flintframe_plan::{DataType, Error, Field, Result};

use super::construct::weave;
use super::lists::{Lists, Shape};
use super::types::element_type;
use crate::aggregate::out_of_range;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("explode explode_outer", "collection", |call| explode(call, false)),
    define("posexplode posexplode_outer", "collection", |call| explode(call, true)),
    define("inline inline_outer", "input", inline),
    define("stack", "n expr expr*", stack),
];

fn generator(
    name: &str,
    args: Vec<Expr>,
    mut columns: Vec<Field>,
    kernel: impl Fn(&Args<'_>) -> Result<Generated> + Send + Sync + 'static,
) -> Expr {
    let outer = name.ends_with("_outer");
    columns.iter_mut().for_each(|column| column.nullable |= outer);
    Expr::new(ExprKind::Generator(Generator::new(name, outer, kernel)), args, DataType::structure(columns), false)
}

fn explode(call: &mut Call<'_>, numbered: bool) -> Result<Expr> {
    let members = match call.data_type(0) {
        DataType::Array { element, contains_null } => vec![Field::new("col", (**element).clone(), *contains_null)],
        DataType::Map { key, value, value_contains_null } => {
            vec![
                Field::new("key", (**key).clone(), false),
                Field::new("value", (**value).clone(), *value_contains_null),
            ]
        }
        _ => return Err(call.wrong_type(0, "an array or a map")),
    };
    let is_map = members.len() == 2;
    let columns = numbered.then(|| Field::new("pos", DataType::Int, false)).into_iter().chain(members).collect();
    Ok(generator(call.name, call.exprs(), columns, move |args| {
        let (shape, elements) = Lists::new(&args.values[0]).unpack(args.rows)?;
        let members = if is_map { elements.as_struct().columns().to_vec() } else { vec![elements] };
        Ok(Generated {
            sources: shape.sources(),
            columns: numbered.then(|| shape.positions()).into_iter().chain(members).collect(),
        })
    }))
}

fn inline(call: &mut Call<'_>) -> Result<Expr> {
    let Ok((DataType::Struct { fields }, contains_null)) = element_type(call, 0) else {
        return Err(call.wrong_type(0, "an array of structs"));
    };
    let loosened = |field: &Field| Field { data_type: field.data_type.as_nullable(), nullable: true, ..field.clone() };
    let columns = fields.iter().map(|field| if contains_null { loosened(field) } else { field.clone() }).collect();
    Ok(generator(call.name, call.exprs(), columns, |args| {
        let (shape, structs) = Lists::new(&args.values[0]).unpack(args.rows)?;
        Ok(Generated { sources: shape.sources(), columns: struct_children(&structs)? })
    }))
}

/// The most rows that `stack` pads a row's values out to.
const MAX_STACKED: i32 = 1 << 20;

fn stack(call: &mut Call<'_>) -> Result<Expr> {
    if call.data_type(0) != &DataType::Int {
        return Err(call.wrong_type(0, "INT"));
    }
    let height = call.constant(0)?.constant::<i32>()?.filter(|height| (1..=MAX_STACKED).contains(height));
    let height = height.ok_or_else(|| out_of_range(call, 0, format_args!("from 1 to {MAX_STACKED}")))? as usize;
    let width = (call.count() - 1).div_ceil(height);
    let (mut columns, mut cells) = (Vec::new(), Vec::new());
    for column in 0..width {
        let given = || call.args[1 + column..].iter().step_by(width).map(|arg| &arg.expr);
        let mut types = given().map(Expr::data_type).filter(|data_type| **data_type != DataType::Null);
        let data_type = types.next().unwrap_or(&DataType::Null);
        if let Some(other) = types.find(|other| !coerce::same_type(other, data_type, call.settings())) {
            let message = format!(
                "Column {column} of `stack` would hold both {} and {}. Cast its values to one type.",
                data_type.sql(),
                other.sql()
            );
            return Err(Error::analysis("DATATYPE_MISMATCH.STACK_COLUMN_DIFF_TYPES", message));
        }
        for cell in given() {
            cells.push(coerce::widen(cell.clone(), &data_type.as_nullable(), call.settings())?);
        }
        cells.resize((column + 1) * height, Expr::null(data_type.clone()));
        columns.push(Field::new(format!("col{column}"), data_type.clone(), true));
    }
    Ok(generator(call.name, cells, columns, move |args| {
        let sources = Shape::uniform(args.rows, height)?.sources();
        Ok(Generated {
            sources,
            columns: args.values.chunks(height).map(|cells| weave(cells, args.rows)).collect::<Result<_>>()?,
        })
    }))
}
