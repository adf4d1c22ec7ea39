//! Functions that look into JSON text with no schema. Text that is not JSON gives null.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, ListBuilder, StringViewBuilder, UInt32Array};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::Text;
use flintframe_expr::layout::element_field;
use flintframe_expr::{Args, Expr, ExprKind, Function, Generated, Generator};
use flintframe_formats::json::{Leniency, Lexed, Lexer, Syntax, Token, copy_value};
use flintframe_plan::{DataType, Error, Field, Result};

use super::arguments::expect_text;
use super::path::{self, Step};
use crate::string::Compiled;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("get_json_object", "json_txt path", get_json_object),
    define("json_tuple", "jsonStr field field*", json_tuple),
    define("json_array_length", "jsonArray", |call| {
        query(call, DataType::Int, |args| args.map::<(Text,), i32>(|(text,)| Ok(count_elements(text).ok())))
    }),
    define("json_object_keys", "json_object", |call| query(call, DataType::array(DataType::String, true), object_keys)),
];

fn lexer(text: &str) -> Lexer<'_> {
    Lexer::new(text, Leniency { single_quotes: true, control_characters: true, ..Leniency::default() })
}

fn query(
    call: &mut Call<'_>,
    data_type: DataType,
    kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
) -> Result<Expr> {
    (0..call.count()).try_for_each(|index| expect_text(call, index))?;
    Ok(Function::new(call.name, kernel).infallible().call(call.exprs(), data_type, true))
}

fn count_elements(text: &str) -> Lexed<i32> {
    let mut lexer = lexer(text);
    let Token::Array = lexer.token()? else { return Err(Syntax("an array")) };
    let mut count = 0;
    while lexer.next_element()? {
        lexer.skip_value()?;
        count += 1;
    }
    Ok(count)
}

/// Calls back with each member's name. The callback must read the member's value.
fn each_member<'a>(
    text: &'a str,
    mut visit: impl FnMut(std::borrow::Cow<'a, str>, &mut Lexer<'a>) -> Lexed<()>,
) -> Lexed<()> {
    let mut lexer = lexer(text);
    let Token::Object = lexer.token()? else { return Err(Syntax("an object")) };
    while let Some(name) = lexer.next_name()? {
        visit(name.text(), &mut lexer)?;
    }
    Ok(())
}

fn object_keys(args: &Args<'_>) -> Result<ArrayRef> {
    let mut lists = ListBuilder::new(StringViewBuilder::new()).with_field(element_field(Arrow::Utf8View));
    let mut names = Vec::new();
    for text in args.values[0].array.as_string_view() {
        names.clear();
        let is_object = text
            .is_some_and(|text| each_member(text, |name, lexer| lexer.skip_value().map(|_| names.push(name))).is_ok());
        lists.append_option(is_object.then(|| names.iter().map(Some)));
    }
    Ok(Arc::new(lists.finish()))
}

fn json_tuple(call: &mut Call<'_>) -> Result<Expr> {
    if let Some(argument) = call.args.iter().find(|argument| *argument.expr.data_type() != DataType::String) {
        let message =
            format!("`json_tuple` takes only strings, but {} is {}.", argument.label, argument.expr.data_type().sql());
        return Err(Error::analysis("DATATYPE_MISMATCH.NON_STRING_TYPE", message));
    }
    let columns = DataType::structure(
        (1..call.count()).map(|place| Field::new(format!("c{}", place - 1), DataType::String, true)),
    );
    Ok(Expr::new(ExprKind::Generator(Generator::new(call.name, false, tuples)), call.exprs(), columns, false))
}

fn tuples(args: &Args<'_>) -> Result<Generated> {
    let documents = args.reader::<Text>(0)?;
    let names = (1..args.values.len()).map(|index| args.reader::<Text>(index)).collect::<Result<Vec<_>>>()?;
    let mut columns: Vec<_> = names.iter().map(|_| StringViewBuilder::with_capacity(args.rows)).collect();
    let (mut texts, mut found) = (String::new(), vec![None; names.len()]);
    for row in 0..args.rows {
        texts.clear();
        found.fill(None);
        let outcome = each_member(documents.get(row).unwrap_or_default(), |name, lexer| {
            let mut places = (0..names.len()).filter(|place| names[*place].get(row) == Some(&*name)).peekable();
            let start = texts.len();
            match lexer.token()? {
                token if places.peek().is_none() || matches!(token, Token::Null) => return lexer.skip_rest(&token),
                Token::String(quoted) => texts.push_str(&quoted.text()),
                token => copy_value(lexer, token, &mut texts)?,
            }
            places.for_each(|place| found[place] = Some(start..texts.len()));
            Ok(())
        });
        for (column, range) in columns.iter_mut().zip(&found) {
            column.append_option(range.clone().filter(|_| outcome.is_ok()).map(|range| &texts[range]));
        }
    }
    let columns = columns.iter_mut().map(|column| Arc::new(column.finish()) as ArrayRef).collect();
    Ok(Generated { sources: UInt32Array::from_iter_values(0..args.rows as u32), columns })
}

fn get_json_object(call: &mut Call<'_>) -> Result<Expr> {
    expect_text(call, 1)?;
    // Here Spark takes no name in double quotes, and the name `*` finds nothing.
    let is_star = |step: &Step| matches!(step, Step::Name(name) if name == "*");
    let paths = Compiled::new(call.expr(1), move |text| {
        Ok(path::parse(text).filter(|steps| !text.contains("[\"") && !steps.iter().any(is_star)))
    });
    query(call, DataType::String, move |args| {
        let mut paths = paths.cache();
        args.map_text::<(Text, Text)>(|(text, path), out| {
            Ok(paths
                .get(path)?
                .as_ref()
                .is_some_and(|steps| matches!(select(&mut lexer(text), steps, Style::Bare, out), Ok(true))))
        })
    })
}

/// How matches are written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Outside any `[*]`: a string has no quotes.
    Bare,
    Json,
    /// Within `[*][*]`: an array gives its elements.
    Flat,
}

/// Reads the next value and writes what the steps find in it. False if they find nothing.
fn select(lexer: &mut Lexer<'_>, steps: &[Step], style: Style, out: &mut String) -> Lexed<bool> {
    let mut found = false;
    match (lexer.token()?, steps) {
        (Token::String(quoted), []) if style == Style::Bare => {
            out.push_str(&quoted.text());
            found = true;
        }
        (Token::Array, []) if style == Style::Flat => found = select_each(lexer, steps, style, out)? > 0,
        (token, []) => {
            separate(out);
            found = copy_value(lexer, token, out).map(|()| true)?;
        }
        (Token::Object, [Step::Name(wanted), rest @ ..]) => {
            while let Some(name) = lexer.next_name()? {
                if !found && name.text() == **wanted && lexer.peek() != Some(b'n') {
                    found = select(lexer, rest, style, out)?;
                } else {
                    lexer.skip_value()?;
                }
            }
        }
        (Token::Array, [Step::Index(wanted), rest @ ..]) => {
            let style = if matches!(rest, [Step::EveryElement, ..]) { Style::Json } else { style };
            let mut index = 0;
            while lexer.next_element()? {
                if index == *wanted {
                    found = select(lexer, rest, style, out)?
                } else {
                    lexer.skip_value().map(drop)?
                }
                index += 1;
            }
        }
        (Token::Array, [Step::EveryElement, rest @ ..]) => found = select_all(lexer, rest, style, out)?,
        (token, _) => lexer.skip_rest(&token)?,
    }
    Ok(found)
}

/// The matches of a `[*]`, as an array. Spark leaves the brackets off a lone match of the outermost one.
fn select_all(lexer: &mut Lexer<'_>, steps: &[Step], style: Style, out: &mut String) -> Lexed<bool> {
    let (steps, inner, keeps_brackets) = match (steps, style) {
        ([Step::EveryElement, rest @ ..], _) => (rest, Style::Flat, true),
        (_, Style::Flat) => (steps, Style::Flat, false),
        _ => (steps, Style::Json, style == Style::Json),
    };
    let before = out.len();
    separate(out);
    let bracket = out.len();
    out.push('[');
    let count = select_each(lexer, steps, inner, out)?;
    match count {
        0 if !keeps_brackets => out.truncate(before),
        1 if !keeps_brackets => out.replace_range(bracket..=bracket, ""),
        _ => out.push(']'),
    }
    Ok(count > 0)
}

fn select_each(lexer: &mut Lexer<'_>, steps: &[Step], style: Style, out: &mut String) -> Lexed<usize> {
    let mut count = 0;
    while lexer.next_element()? {
        count += usize::from(select(lexer, steps, style, out)?);
    }
    Ok(count)
}

fn separate(out: &mut String) {
    if !out.is_empty() && !out.ends_with('[') {
        out.push(',');
    }
}
