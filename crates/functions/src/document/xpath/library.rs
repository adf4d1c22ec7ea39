//! The functions of XPath 1.0.

use std::borrow::Cow;
use std::iter::successors;
use std::ops::RangeInclusive;

use flintframe_formats::xml::Node;
use flintframe_plan::Result;

use super::evaluate::Value::{self, Nodes, Number, Text, Truth};
use super::evaluate::{Context, number_of, text_of};

pub(super) type Function = for<'a> fn(Context<'a>, &[Value<'a>]) -> Result<Value<'a>>;

/// The function, and how many arguments it takes.
pub(super) fn find(name: &str) -> Option<(RangeInclusive<usize>, Function)> {
    let (counts, function): (RangeInclusive<usize>, Function) = match name {
        "last" => (0..=0, |context, _| Ok(Number(context.size as f64))),
        "position" => (0..=0, |context, _| Ok(Number(context.position as f64))),
        "count" => (1..=1, |_, args| Ok(Number(args[0].nodes()?.len() as f64))),
        // Only a DTD declares ids, and none is read.
        "id" => (1..=1, |_, _| Ok(Nodes(Vec::new()))),
        "name" => (0..=1, |context, args| Ok(Text(first_node(context, args)?.map_or("", Node::name).into()))),
        "local-name" => {
            (0..=1, |context, args| Ok(Text(first_node(context, args)?.map_or("", Node::local_name).into())))
        }
        "namespace-uri" => (0..=1, |_, _| Ok(Text("".into()))),
        "string" => (0..=1, |context, args| Ok(Text(own_text(context, args)))),
        "concat" => (2..=usize::MAX, |_, args| Ok(Text(args.iter().map(Value::text).collect::<String>().into()))),
        "starts-with" => (2..=2, |_, args| Ok(Truth(args[0].text().starts_with(&*args[1].text())))),
        "contains" => (2..=2, |_, args| Ok(Truth(args[0].text().contains(&*args[1].text())))),
        "substring-before" => {
            (2..=2, |_, args| Ok(owned(args[0].text().split_once(&*args[1].text()).map_or("", |parts| parts.0))))
        }
        "substring-after" => {
            (2..=2, |_, args| Ok(owned(args[0].text().split_once(&*args[1].text()).map_or("", |parts| parts.1))))
        }
        "substring" => (2..=3, |_, args| Ok(substring(args))),
        "string-length" => (0..=1, |context, args| Ok(Number(own_text(context, args).chars().count() as f64))),
        "normalize-space" => (0..=1, |context, args| {
            Ok(Text(own_text(context, args).split_ascii_whitespace().collect::<Vec<_>>().join(" ").into()))
        }),
        "translate" => (3..=3, |_, args| Ok(translate(&args[0].text(), &args[1].text(), &args[2].text()))),
        "boolean" => (1..=1, |_, args| Ok(Truth(args[0].truth()))),
        "not" => (1..=1, |_, args| Ok(Truth(!args[0].truth()))),
        "true" => (0..=0, |_, _| Ok(Truth(true))),
        "false" => (0..=0, |_, _| Ok(Truth(false))),
        "lang" => (1..=1, |context, args| Ok(Truth(has_language(context.node, &args[0].text())))),
        "number" => (0..=1, |context, args| {
            Ok(Number(args.first().map_or_else(|| number_of(&text_of(context.node)), Value::number)))
        }),
        "sum" => (1..=1, |_, args| {
            Ok(Number(args[0].nodes()?.iter().fold(0.0, |sum, node| sum + number_of(&text_of(*node)))))
        }),
        "floor" => (1..=1, |_, args| Ok(Number(args[0].number().floor()))),
        "ceiling" => (1..=1, |_, args| Ok(Number(args[0].number().ceil()))),
        "round" => (1..=1, |_, args| Ok(Number(round(&args[0])))),
        _ => return None,
    };
    Some((counts, function))
}

fn first_node<'a>(context: Context<'a>, args: &[Value<'a>]) -> Result<Option<Node<'a>>> {
    args.first().map_or(Ok(Some(context.node)), |nodes| Ok(nodes.nodes()?.first().copied()))
}

/// The argument's text, or with none that of the context's node.
fn own_text<'a>(context: Context<'a>, args: &[Value<'a>]) -> Cow<'a, str> {
    args.first().map_or_else(|| text_of(context.node), Value::text)
}

fn owned<'a>(text: &str) -> Value<'a> {
    Text(text.to_owned().into())
}

/// Halves go up.
fn round(value: &Value<'_>) -> f64 {
    (value.number() + 0.5).floor()
}

fn substring<'a>(args: &[Value<'_>]) -> Value<'a> {
    let start = round(&args[1]);
    let positions = start..args.get(2).map_or(f64::INFINITY, |length| start + round(length));
    Text(
        args[0]
            .text()
            .chars()
            .zip(1..)
            .filter(|(_, position)| positions.contains(&f64::from(*position)))
            .map(|(character, _)| character)
            .collect(),
    )
}

fn translate<'a>(text: &str, from: &str, to: &str) -> Value<'a> {
    let replace = |character| {
        from.chars().position(|other| other == character).map_or(Some(character), |place| to.chars().nth(place))
    };
    Text(text.chars().filter_map(replace).collect())
}

fn has_language(node: Node<'_>, wanted: &str) -> bool {
    let declared = successors(Some(node), |node| node.parent())
        .flat_map(Node::attributes)
        .find(|attribute| attribute.name() == "xml:lang");
    declared.is_some_and(|language| {
        format!("{}-", language.value().to_lowercase()).starts_with(&format!("{}-", wanted.to_lowercase()))
    })
}
