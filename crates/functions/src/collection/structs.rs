//! Making structs, reading their fields and editing them.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, StructArray};
use arrow::buffer::NullBuffer;
use arrow::datatypes::{DataType as Arrow, FieldRef, Fields};
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Field, Result, Settings, quote};

use super::lists::masked;
use crate::{Argument, Call, Definition, Environment, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("struct", "expr*", structure), define("named_struct", "expr*", named_struct)];

fn structure(call: &mut Call<'_>) -> Result<Expr> {
    let name = |(index, arg): (usize, &Argument)| arg.own_name.clone().unwrap_or_else(|| format!("col{}", index + 1));
    Ok(make_struct(call.args.iter().enumerate().map(name).zip(call.exprs())))
}

fn named_struct(call: &mut Call<'_>) -> Result<Expr> {
    if !call.count().is_multiple_of(2) {
        return Err(call.wrong_count("names and values in turn"));
    }
    let field = |pair: &[Argument]| {
        let Argument { expr, label, .. } = &pair[0];
        if !expr.is_constant() || expr.data_type() != &DataType::String {
            let message = format!("Each name given to `named_struct` must be a constant string, but one is {label}.");
            return Err(Error::analysis("DATATYPE_MISMATCH.CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING", message));
        }
        let null = || Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_NULL", "A name given to `named_struct` is null.");
        Ok((expr.constant_text()?.ok_or_else(null)?, pair[1].expr.clone()))
    };
    Ok(make_struct(call.args.chunks(2).map(field).collect::<Result<Vec<_>>>()?))
}

/// A struct of these names and values.
pub fn make_struct(fields: impl IntoIterator<Item = (String, Expr)>) -> Expr {
    let describe = |(name, expr): (String, Expr)| (Field::new(name, expr.data_type().clone(), expr.nullable()), expr);
    let (fields, values): (Vec<_>, Vec<_>) = fields.into_iter().map(describe).unzip();
    let function = Function::new("struct", |args| {
        let columns = (0..args.values.len()).map(|index| args.array(index)).collect::<Result<_>>()?;
        struct_array(args.output, columns, None, args.rows)
    });
    function.infallible().call(values, DataType::structure(fields), false)
}

pub(crate) fn struct_array(
    layout: &Arrow,
    columns: Vec<ArrayRef>,
    nulls: Option<NullBuffer>,
    rows: usize,
) -> Result<ArrayRef> {
    Ok(Arc::new(StructArray::try_new_with_length(fields_of(layout)?.clone(), columns, nulls, rows)?))
}

fn fields_of(layout: &Arrow) -> Result<&Fields> {
    match layout {
        Arrow::Struct(fields) => Ok(fields),
        other => Err(Error::internal(format!("Expected a struct, but found {other}"))),
    }
}

/// One field of a struct array, null wherever the struct is.
pub(super) fn child(array: &dyn Array, index: usize) -> Result<ArrayRef> {
    masked(array.as_struct().column(index), array.nulls())
}

/// The field at this place of an expression that is a struct; null for an expression of any other type.
pub fn struct_field(expr: Expr, index: usize) -> Expr {
    let DataType::Struct { fields } = expr.data_type() else { return Expr::null(DataType::Null) };
    let (data_type, nullable) = (fields[index].data_type.clone(), fields[index].nullable || expr.nullable());
    let function = Function::new(&format!("field[{index}]"), move |args| child(&args.values[0].array, index));
    function.infallible().call(vec![expr], data_type, nullable)
}

/// The place of the one field that has this name.
pub fn find_field(fields: &[Field], name: &str, settings: &Settings) -> Result<usize> {
    let mut found = fields.iter().enumerate().filter(|(_, field)| settings.same_name(&field.name, name));
    match (found.next(), found.next()) {
        (Some((index, _)), None) => Ok(index),
        (Some(_), Some(_)) => {
            let message = format!(
                "The struct has several fields named {}. Cast it to a struct with distinct names.",
                quote(name)
            );
            Err(Error::analysis("AMBIGUOUS_REFERENCE_TO_FIELDS", message))
        }
        (None, _) => {
            let names: Vec<_> = fields.iter().map(|field| quote(&field.name)).collect();
            Err(Error::analysis(
                "FIELD_NOT_FOUND",
                format!("The struct has no field {}. Its fields are {}.", quote(name), names.join(", ")),
            ))
        }
    }
}

/// Where one field of an edited struct comes from.
#[derive(Debug)]
enum Source {
    Kept(usize),
    Replacement,
    Edited(usize, Vec<Source>),
}

/// `withField`, or `dropFields` when there is no replacement, with its label. The path has a part for each level of structs.
pub fn update_field(
    value: Argument,
    path: &[String],
    replacement: Option<Argument>,
    environment: &Environment<'_>,
) -> Result<(Expr, String)> {
    let edit = Edit { replacement: replacement.as_ref(), settings: environment.settings };
    let (data_type, sources, label) = edit.plan(value.expr.data_type(), value.expr.nullable(), &value.label, path)?;
    let function = Function::new(&format!("update_fields{sources:?}"), move |args| {
        let replacement = (args.values.len() > 1).then(|| args.array(1)).transpose()?;
        rebuild(&args.array(0)?, &sources, replacement.as_ref(), args.output)
    });
    let nullable = value.expr.nullable();
    let args = std::iter::once(value).chain(replacement).map(|arg| arg.expr).collect();
    Ok((function.infallible().call(args, data_type, nullable), label))
}

struct Edit<'a> {
    replacement: Option<&'a Argument>,
    settings: &'a Settings,
}

impl Edit<'_> {
    fn plan(
        &self,
        data_type: &DataType,
        nullable: bool,
        label: &str,
        path: &[String],
    ) -> Result<(DataType, Vec<Source>, String)> {
        let (DataType::Struct { fields }, [name, rest @ ..]) = (data_type, path) else {
            let message =
                format!("Only a struct has fields to add, replace or drop, but {label} is {}.", data_type.sql());
            return Err(Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message));
        };
        let is_target = |field: &Field| self.settings.same_name(&field.name, name);
        let mut edited: Vec<_> = fields.iter().cloned().zip((0..).map(Source::Kept)).collect();
        let operation = if !rest.is_empty() {
            let index = find_field(fields, name, self.settings)?;
            let nullable = nullable || fields[index].nullable;
            let (data_type, sources, label) =
                self.plan(&fields[index].data_type, nullable, &format!("{label}.{name}"), rest)?;
            edited[index] = (Field::new(name, data_type, nullable), Source::Edited(index, sources));
            format!("WithField({label})")
        } else if let Some(Argument { expr, label, .. }) = self.replacement {
            let new = || (Field::new(name, expr.data_type().clone(), expr.nullable()), Source::Replacement);
            edited.iter_mut().filter(|(field, _)| is_target(field)).for_each(|entry| *entry = new());
            edited.extend((!fields.iter().any(is_target)).then(new));
            format!("WithField({label})")
        } else {
            edited.retain(|(field, _)| !is_target(field));
            if edited.is_empty() {
                let message = format!(
                    "Dropping {} would leave {label} with no field. Drop the struct itself instead.",
                    quote(name)
                );
                return Err(Error::analysis("DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS", message));
            }
            "dropfield()".to_owned()
        };
        let (fields, sources): (Vec<_>, Vec<_>) = edited.into_iter().unzip();
        // Spark shows a chain of edits as one call.
        let label = match label.strip_suffix(')').filter(|open| open.starts_with("update_fields(")) {
            Some(open) => format!("{open}, {operation})"),
            None => format!("update_fields({label}, {operation})"),
        };
        Ok((DataType::structure(fields), sources, label))
    }
}

fn rebuild(array: &ArrayRef, sources: &[Source], replacement: Option<&ArrayRef>, layout: &Arrow) -> Result<ArrayRef> {
    let old = array.as_struct();
    let column = |(source, field): (&Source, &FieldRef)| match source {
        Source::Kept(index) => Ok(old.column(*index).clone()),
        Source::Replacement => {
            replacement.cloned().ok_or_else(|| Error::internal("An edit of a struct lacks its value"))
        }
        Source::Edited(index, sources) => rebuild(old.column(*index), sources, replacement, field.data_type()),
    };
    let columns = sources.iter().zip(fields_of(layout)?).map(column).collect::<Result<_>>()?;
    struct_array(layout, columns, old.nulls().cloned(), old.len())
}
