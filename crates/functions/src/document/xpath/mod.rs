//! XPath 1.0 over XML text. As in Spark, namespaces are not resolved: `b` finds both `<b>` and `<a:b>`.

mod evaluate;
mod library;
mod syntax;

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, ListBuilder, StringViewBuilder};
use arrow::datatypes::DataType as Arrow;
use evaluate::{Context, Value};
use flintframe_expr::kernel::{Output, Text};
use flintframe_expr::layout::element_field;
use flintframe_expr::{Args, Expr};
use flintframe_formats::records::excerpt;
use flintframe_formats::xml::{Kind, Tree};
use flintframe_plan::{DataType, Error, Result};
use syntax::Term;

use super::arguments::expect_text;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("xpath", "xml xpath", |call| query(call, DataType::array(DataType::String, true), node_values)),
    define("xpath_string", "xml xpath", |call| {
        query(call, DataType::String, |args, query| {
            args.map_text::<(Text,)>(|(xml,), out| {
                Ok(query.run(xml)?.map(|value| out.push_str(&value.text())).is_some())
            })
        })
    }),
    define("xpath_boolean", "xml xpath", |call| {
        query(call, DataType::Boolean, |args, query| scalars(args, query, |value| value.truth()))
    }),
    // The JVM saturates to an int before it wraps to a short.
    define("xpath_short", "xml xpath", |call| {
        query(call, DataType::Short, |args, query| scalars(args, query, |value| value.number() as i32 as i16))
    }),
    define("xpath_int", "xml xpath", |call| {
        query(call, DataType::Int, |args, query| scalars(args, query, |value| value.number() as i32))
    }),
    define("xpath_long", "xml xpath", |call| {
        query(call, DataType::Long, |args, query| scalars(args, query, |value| value.number() as i64))
    }),
    define("xpath_float", "xml xpath", |call| {
        query(call, DataType::Float, |args, query| scalars(args, query, |value| value.number() as f32))
    }),
    define("xpath_double xpath_number", "xml xpath", |call| {
        query(call, DataType::Double, |args, query| scalars(args, query, |value| value.number()))
    }),
];

struct Query<'a> {
    term: &'a Term,
    tree: Tree,
}

impl Query<'_> {
    /// `None` for the empty text.
    fn run(&mut self, xml: &str) -> Result<Option<Value<'_>>> {
        if xml.is_empty() {
            return Ok(None);
        }
        let invalid = |cause| {
            Error::runtime("INVALID_XML_DOCUMENT", format!("'{}' is not well-formed XML: {cause}.", excerpt(xml)))
        };
        Context { node: self.tree.parse_document(xml).map_err(invalid)?, position: 1, size: 1 }
            .evaluate(self.term)
            .map(Some)
    }
}

fn query(
    call: &mut Call<'_>,
    data_type: DataType,
    kernel: fn(&Args<'_>, &mut Query<'_>) -> Result<ArrayRef>,
) -> Result<Expr> {
    call.constant(1)?;
    (0..2).try_for_each(|index| expect_text(call, index))?;
    let Some(path) = call.expr(1).constant_text()?.filter(|path| !path.is_empty()) else {
        return Ok(Expr::null(data_type));
    };
    let term = syntax::parse(&path)?;
    Ok(call.nullable_kernel(data_type, move |args| kernel(args, &mut Query { term: &term, tree: Tree::default() })))
}

fn scalars<T: Output>(args: &Args<'_>, query: &mut Query<'_>, convert: fn(&Value<'_>) -> T) -> Result<ArrayRef> {
    args.map::<(Text,), T>(|(xml,)| Ok(query.run(xml)?.as_ref().map(convert)))
}

/// An element has no value of its own, and gives null.
fn node_values(args: &Args<'_>, query: &mut Query<'_>) -> Result<ArrayRef> {
    let mut lists = ListBuilder::new(StringViewBuilder::new()).with_field(element_field(Arrow::Utf8View));
    for xml in args.array(0)?.as_string_view() {
        let nodes = query.run(xml.unwrap_or_default())?.map(Value::into_nodes).transpose()?;
        let values = nodes.map(|nodes| {
            nodes.into_iter().map(|node| (!matches!(node.kind(), Kind::Element | Kind::Document)).then(|| node.value()))
        });
        lists.append_option(values);
    }
    Ok(Arc::new(lists.finish()))
}
