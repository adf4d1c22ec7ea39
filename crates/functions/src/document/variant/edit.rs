//! Functions that give a changed copy of a variant.

use arrow::array::ArrayRef;
use flintframe_expr::cast::{CastMode, cast};
use flintframe_expr::kernel::Text;
use flintframe_expr::variant::{Elements, Item, Members, Variant, VariantBuilder, VariantColumn, Variants};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result, recurse};

use super::{expect_variant, is_lenient, steps};
use crate::document::arguments::expect_text;
use crate::document::path::Step;
use crate::string::Compiled;
use crate::{Call, Definition, define};

pub(in crate::document) static FUNCTIONS: &[Definition] = &[
    define("variant_insert try_variant_insert", "v path val", |call| put(call, Action::Insert)),
    define("variant_array_append try_variant_array_append", "v path val", |call| put(call, Action::Append)),
    define("variant_set try_variant_set", "v path val create_if_missing?", |call| {
        let creates = flag(call, 3)?;
        put(call, if creates { Action::Set } else { Action::Replace })
    }),
    define("variant_delete", "v path path*", delete),
    define("variant_strip_nulls", "v include_arrays?", strip_nulls),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Insert,
    Set,
    /// As `Set`, but only where there is a value already.
    Replace,
    Append,
    Delete,
}

struct Edit<'a> {
    action: Action,
    path: &'a str,
    value: Item<'a>,
}

/// A constant that is true unless it is given.
fn flag(call: &mut Call<'_>, index: usize) -> Result<bool> {
    call.default(index, Expr::boolean(true), "true");
    call.coerce(index, &DataType::Boolean)?;
    Ok(call.constant(index)?.constant::<bool>()? == Some(true))
}

fn paths(call: &mut Call<'_>, index: usize, action: Action) -> Result<Compiled<Vec<Step>>> {
    expect_text(call, index)?;
    let function = call.name.to_owned();
    Ok(Compiled::new(call.expr(index), move |text| {
        let message = || {
            format!(
                "'{text}' is no path for `{function}`. Start with $, and go on with steps such as .name, ['name'] or [0]."
            )
        };
        steps(text)
            .filter(|steps| !steps.is_empty() || action == Action::Append)
            .ok_or_else(|| Error::runtime("INVALID_VARIANT_PATH", message()))
    }))
}

fn has_null(args: &Args<'_>, index: usize) -> bool {
    args.values.get(index).is_some_and(|flag| flag.nulls(args.rows).is_some())
}

fn put(call: &mut Call<'_>, action: Action) -> Result<Expr> {
    expect_variant(call)?;
    let (paths, is_lenient) = (paths(call, 1, action)?, is_lenient(call));
    call.args[2].expr = cast(call.expr(2).clone(), &DataType::Variant, CastMode::Ansi, call.settings())?;
    let kernel = move |args: &Args<'_>| -> Result<ArrayRef> {
        let (variants, texts, values) =
            (args.reader::<Variants>(0)?, args.reader::<Text>(1)?, args.reader::<Variants>(2)?);
        let (mut column, mut paths, lacks_flag) = (VariantColumn::new(args.rows), paths.cache(), has_null(args, 3));
        for row in 0..args.rows {
            let (Some(variant), Some(path), Some(value), false) =
                (variants.get(row), texts.get(row), values.get(row), lacks_flag)
            else {
                column.push_null();
                continue;
            };
            let (edit, steps) = (Edit { action, path, value: value.item()? }, paths.get(path)?);
            match column.push(|builder| edit.apply(variant, steps, builder)) {
                Err(error)
                    if is_lenient
                        && matches!(error.class(), "VARIANT_PATH_TYPE_MISMATCH" | "VARIANT_DUPLICATE_KEY") =>
                {
                    column.push_null()
                }
                outcome => outcome?,
            }
        }
        column.finish()
    };
    Ok(if is_lenient {
        call.nullable_kernel(DataType::Variant, kernel)
    } else {
        call.kernel(DataType::Variant, kernel)
    })
}

/// Each path sees what those before it have left. A null path is passed over.
fn delete(call: &mut Call<'_>) -> Result<Expr> {
    expect_variant(call)?;
    let mut result = call.expr(0).clone();
    for index in 1..call.count() {
        let (paths, nullable) = (paths(call, index, Action::Delete)?, result.nullable());
        let function = Function::new(call.name, move |args| {
            let (variants, texts) = (args.reader::<Variants>(0)?, args.reader::<Text>(1)?);
            let (mut column, mut paths) = (VariantColumn::new(args.rows), paths.cache());
            for row in 0..args.rows {
                match (variants.get(row), texts.get(row)) {
                    (Some(variant), Some(path)) => {
                        let edit = Edit { action: Action::Delete, path, value: Item::Null };
                        column.push(|builder| edit.apply(variant, paths.get(path)?, builder))?;
                    }
                    (variant, _) => column.push_copy(variant)?,
                }
            }
            column.finish()
        });
        result = function.call(vec![result, call.expr(index).clone()], DataType::Variant, nullable);
    }
    Ok(result)
}

impl Edit<'_> {
    fn apply(&self, variant: Variant<'_>, steps: &[Step], builder: &mut VariantBuilder) -> Result<()> {
        match (variant.item()?, steps) {
            (Item::Object(members), [Step::Name(name), rest @ ..]) => {
                recurse(|| self.in_object(members, name, rest, builder))
            }
            (Item::Array(elements), [Step::Index(index), rest @ ..]) => {
                recurse(|| self.in_array(elements, *index, rest, builder))
            }
            (Item::Array(elements), []) if self.action == Action::Append => {
                let mark = builder.open();
                elements.iter().try_for_each(|element| builder.element().copy(element?))?;
                builder.element().push(self.value)?;
                builder.close_array(mark)
            }
            (_, []) if self.action != Action::Append => builder.push(self.value),
            (item, _) if self.action == Action::Delete => builder.push(item),
            (_, rest) => {
                let expected = if matches!(rest, [Step::Name(_), ..]) { "an object" } else { "an array" };
                let message = format!(
                    "The path '{}' meets a value that is not {expected}. The function's `try_` form gives null for it.",
                    self.path
                );
                Err(Error::runtime("VARIANT_PATH_TYPE_MISMATCH", message))
            }
        }
    }

    fn creates(&self) -> bool {
        matches!(self.action, Action::Insert | Action::Set)
    }

    fn in_object(&self, members: Members<'_>, wanted: &str, rest: &[Step], builder: &mut VariantBuilder) -> Result<()> {
        let mark = builder.open();
        let mut is_missing = true;
        for member in members.iter() {
            let (name, value) = member?;
            // An insertion keeps the member of its name, for the builder to refuse the two.
            if name != wanted || (rest.is_empty() && self.action == Action::Insert) {
                builder.member(name).copy(value)?;
            } else if !(rest.is_empty() && self.action == Action::Delete) {
                is_missing = false;
                self.apply(value, rest, builder.member(name))?;
            }
        }
        if is_missing && self.creates() {
            self.create(rest, builder.member(wanted))?;
        }
        builder.close_object(mark)
    }

    fn in_array(
        &self,
        elements: Elements<'_>,
        wanted: usize,
        rest: &[Step],
        builder: &mut VariantBuilder,
    ) -> Result<()> {
        let mark = builder.open();
        for (index, element) in elements.iter().enumerate() {
            match self.action {
                _ if index != wanted => builder.element().copy(element?)?,
                Action::Delete if rest.is_empty() => {}
                Action::Insert if rest.is_empty() => {
                    builder.element().push(self.value)?;
                    builder.element().copy(element?)?;
                }
                _ => self.apply(element?, rest, builder.element())?,
            }
        }
        if wanted >= elements.count && self.creates() {
            self.create_element(wanted - elements.count, rest, builder)?;
        }
        builder.close_array(mark)
    }

    /// The value, within as many new objects and arrays as there are steps.
    fn create(&self, steps: &[Step], builder: &mut VariantBuilder) -> Result<()> {
        let mark = builder.open();
        match steps {
            [Step::Name(name), rest @ ..] => {
                recurse(|| self.create(rest, builder.member(name))).and_then(|()| builder.close_object(mark))
            }
            [Step::Index(index), rest @ ..] => {
                recurse(|| self.create_element(*index, rest, builder)).and_then(|()| builder.close_array(mark))
            }
            _ => builder.push(self.value),
        }
    }

    fn create_element(&self, nulls_before: usize, steps: &[Step], builder: &mut VariantBuilder) -> Result<()> {
        // In so large an array, a null takes a byte and its offset four.
        VariantBuilder::check_size(nulls_before.saturating_mul(5))?;
        (0..nulls_before).try_for_each(|_| builder.element().push(Item::Null))?;
        self.create(steps, builder.element())
    }
}

fn strip_nulls(call: &mut Call<'_>) -> Result<Expr> {
    expect_variant(call)?;
    let includes_arrays = flag(call, 1)?;
    Ok(call.kernel(DataType::Variant, move |args| {
        let (variants, mut column, lacks_flag) =
            (args.reader::<Variants>(0)?, VariantColumn::new(args.rows), has_null(args, 1));
        for row in 0..args.rows {
            match variants.get(row).filter(|_| !lacks_flag) {
                Some(variant) => column.push(|builder| strip(variant, includes_arrays, builder))?,
                None => column.push_null(),
            }
        }
        column.finish()
    }))
}

fn strip(variant: Variant<'_>, includes_arrays: bool, builder: &mut VariantBuilder) -> Result<()> {
    let mark = builder.open();
    match variant.item()? {
        Item::Object(members) => {
            for member in members.iter().filter(|member| !matches!(member, Ok((_, value)) if value.is_null())) {
                let (name, value) = member?;
                recurse(|| strip(value, includes_arrays, builder.member(name)))?;
            }
            builder.close_object(mark)
        }
        Item::Array(elements) => {
            for element in
                elements.iter().filter(|element| !matches!(element, Ok(value) if includes_arrays && value.is_null()))
            {
                recurse(|| strip(element?, includes_arrays, builder.element()))?;
            }
            builder.close_array(mark)
        }
        item => builder.push(item),
    }
}
