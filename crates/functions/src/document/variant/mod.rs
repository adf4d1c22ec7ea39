//! Making variants, and reading their parts.

pub(super) mod edit;
pub(super) mod schema;

use std::sync::Arc;

use arrow::array::{AsArray, Int32Array, StringViewBuilder, UInt32Array};
use flintframe_expr::cast::{CastMode, can_cast};
use flintframe_expr::datetime::Zone;
use flintframe_expr::kernel::Text;
use flintframe_expr::variant::{Extraction, Item, Variant, VariantBuilder, VariantColumn, Variants, encode};
use flintframe_expr::{Args, Expr, ExprKind, Function, Generated, Generator};
use flintframe_formats::json;
use flintframe_plan::{DataType, Error, Field, Result};

use super::arguments::{expect_text, schema as declared_type};
use super::path::{self, Step};
use crate::string::Compiled;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("parse_json try_parse_json", "jsonStr", parse_json),
    define("to_variant_object", "expr", to_variant_object),
    define("variant_get try_variant_get", "v path type?", variant_get),
    define(":", "v path name", colon),
    define("variant_explode variant_explode_outer", "input", variant_explode),
    define("is_variant_null", "expr", |call| {
        expect_variant(call)?;
        let test = |args: &Args<'_>| {
            args.map::<(Option<Variants>,), bool>(|(variant,)| Ok(Some(variant.is_some_and(Variant::is_null))))
        };
        Ok(Function::new(call.name, test).infallible().call(call.exprs(), DataType::Boolean, false))
    }),
    define("is_valid_variant", "v", |call| {
        expect_variant(call)?;
        Ok(call.kernel(DataType::Boolean, |args| {
            args.map::<(Variants,), bool>(|(variant,)| Ok(Some(variant.check().is_ok())))
        }))
    }),
];

/// The first argument, which must be a variant already.
fn expect_variant(call: &mut Call<'_>) -> Result<()> {
    match call.data_type(0) {
        DataType::Variant => {}
        DataType::Null => call.args[0].expr = Expr::null(DataType::Variant),
        _ => return Err(call.wrong_type(0, "VARIANT")),
    }
    Ok(())
}

fn is_lenient(call: &Call<'_>) -> bool {
    call.name.starts_with("try_")
}

fn no_cast(call: &Call<'_>, from: &DataType, to: &DataType) -> Error {
    let message = format!("`{}` cannot turn {} into {}.", call.name, from.sql(), to.sql());
    Error::analysis("DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION", message)
}

/// The steps of a path that leads to at most one value.
fn steps(text: &str) -> Option<Vec<Step>> {
    path::parse(text).filter(|steps| !steps.iter().any(|step| matches!(step, Step::EveryElement)))
}

fn parse_json(call: &mut Call<'_>) -> Result<Expr> {
    expect_text(call, 0)?;
    let (is_lenient, allows_duplicates) =
        (is_lenient(call), call.settings().flag("spark.sql.variant.allowDuplicateKeys"));
    let function = Function::new(call.name, move |args| {
        let mut column = VariantColumn::new(args.rows);
        column.builder = VariantBuilder::new(allows_duplicates);
        for text in args.values[0].array.as_string_view() {
            match text.map(|text| column.push(|builder| json::variant::parse(text, builder))) {
                Some(Ok(())) => {}
                Some(Err(error)) if !is_lenient => return Err(error),
                _ => column.push_null(),
            }
        }
        column.finish()
    });
    Ok(function.call(call.exprs(), DataType::Variant, is_lenient || call.expr(0).nullable()))
}

fn to_variant_object(call: &mut Call<'_>) -> Result<Expr> {
    let from = call.data_type(0).clone();
    if !from.is_nested() || !can_cast(&DataType::Variant, &from, CastMode::Ansi) {
        return Err(no_cast(call, &from, &DataType::Variant));
    }
    Ok(call.kernel(DataType::Variant, move |args| encode(&args.values[0].array, &from)))
}

/// `value:a.b[0]`, whose column is named after the last field.
fn colon(call: &mut Call<'_>) -> Result<Expr> {
    if *call.data_type(0) != DataType::Variant {
        let message = format!(
            "Only a variant takes a path after a colon, but {} is {}. Use `parse_json` first.",
            call.args[0].label,
            call.data_type(0).sql()
        );
        return Err(Error::analysis("COLUMN_IS_NOT_VARIANT_TYPE", message));
    }
    let name = call.expr(2).constant_text()?.filter(|name| !name.is_empty());
    call.name = "variant_get";
    call.label = name;
    call.args.truncate(2);
    variant_get(call)
}

fn variant_get(call: &mut Call<'_>) -> Result<Expr> {
    let to = if call.count() > 2 { declared_type(call, 2)? } else { DataType::Variant };
    call.args.truncate(2);
    expect_variant(call)?;
    expect_text(call, 1)?;
    if !can_cast(&DataType::Variant, &to, CastMode::Ansi) {
        return Err(no_cast(call, &DataType::Variant, &to));
    }
    let paths = Compiled::new(call.expr(1), |text| {
        let message =
            || format!("'{text}' is no path. Start with $, and go on with steps such as .name, ['name'] or [0].");
        steps(text).ok_or_else(|| Error::runtime("INVALID_VARIANT_GET_PATH", message()))
    });
    let extraction = Extraction { zone: Zone::session(call.settings())?, is_lenient: is_lenient(call) };
    Ok(call.nullable_kernel(to.clone(), move |args| {
        let (variants, texts, mut paths) = (args.reader::<Variants>(0)?, args.reader::<Text>(1)?, paths.cache());
        let found = (0..args.rows).map(|row| match (variants.get(row), texts.get(row)) {
            (Some(variant), Some(path)) => follow(variant, paths.get(path)?),
            _ => Ok(None),
        });
        extraction.extract(&found.collect::<Result<Vec<_>>>()?, &to)
    }))
}

fn follow<'a>(mut variant: Variant<'a>, steps: &[Step]) -> Result<Option<Variant<'a>>> {
    for step in steps {
        let next = match (variant.item()?, step) {
            (Item::Object(members), Step::Name(name)) => members.get(name)?,
            (Item::Array(elements), Step::Index(index)) => elements.get(*index)?,
            _ => None,
        };
        let Some(next) = next else { return Ok(None) };
        variant = next;
    }
    Ok(Some(variant))
}

fn variant_explode(call: &mut Call<'_>) -> Result<Expr> {
    expect_variant(call)?;
    let outer = call.name.ends_with("_outer");
    let columns = [("pos", DataType::Int, outer), ("key", DataType::String, true), ("value", DataType::Variant, outer)];
    let columns = DataType::structure(columns.map(|(name, data_type, nullable)| Field::new(name, data_type, nullable)));
    Ok(Expr::new(ExprKind::Generator(Generator::new(call.name, outer, members)), call.exprs(), columns, false))
}

fn members(args: &Args<'_>) -> Result<Generated> {
    let variants = args.reader::<Variants>(0)?;
    let (mut sources, mut positions) = (Vec::new(), Vec::new());
    let (mut keys, mut values) = (StringViewBuilder::new(), VariantColumn::new(args.rows));
    for row in 0..args.rows {
        let first = sources.len();
        let mut add = |key: Option<&str>, value: Variant<'_>| {
            positions.push((sources.len() - first) as i32);
            sources.push(row as u32);
            keys.append_option(key);
            values.push_copy(Some(value))
        };
        match variants.get(row).map(Variant::item).transpose()? {
            Some(Item::Object(members)) => {
                members.iter().try_for_each(|member| member.and_then(|(key, value)| add(Some(key), value)))?
            }
            Some(Item::Array(elements)) => elements.iter().try_for_each(|element| add(None, element?))?,
            _ => {}
        }
    }
    Ok(Generated {
        sources: UInt32Array::from(sources),
        columns: vec![Arc::new(Int32Array::from(positions)), Arc::new(keys.finish()), values.finish()?],
    })
}
