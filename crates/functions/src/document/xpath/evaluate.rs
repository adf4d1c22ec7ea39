//! The values of XPath, and the evaluation of its terms.

use std::borrow::Cow;
use std::iter::successors;

use flintframe_formats::xml::{Kind, Node};
use flintframe_plan::{Error, Result, recurse};

use super::syntax::{Axis, Operator, Step, Term};

pub(super) enum Value<'a> {
    /// In document order, each once.
    Nodes(Vec<Node<'a>>),
    Text(Cow<'a, str>),
    Number(f64),
    Truth(bool),
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub node: Node<'a>,
    /// From one.
    pub position: usize,
    pub size: usize,
}

/// For an element, all the text within it.
pub(super) fn text_of(node: Node<'_>) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(node.value());
    node.within().filter(|inner| inner.kind() == Kind::Text).for_each(|inner| text += inner.value());
    text
}

pub(super) fn number_of(text: &str) -> f64 {
    let text = text.trim_ascii();
    text.parse().ok().filter(|_| text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'))).unwrap_or(f64::NAN)
}

impl<'a> Value<'a> {
    pub fn text(&self) -> Cow<'a, str> {
        match self {
            Self::Nodes(nodes) => nodes.first().map_or("".into(), |node| text_of(*node)),
            Self::Text(text) => text.clone(),
            Self::Number(number) if number.is_infinite() => if *number < 0.0 { "-Infinity" } else { "Infinity" }.into(),
            // Adding zero turns -0 into 0.
            Self::Number(number) => (number + 0.0).to_string().into(),
            Self::Truth(truth) => truth.to_string().into(),
        }
    }

    pub fn number(&self) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Truth(truth) => u8::from(*truth).into(),
            _ => number_of(&self.text()),
        }
    }

    pub fn truth(&self) -> bool {
        match self {
            Self::Nodes(nodes) => !nodes.is_empty(),
            Self::Text(text) => !text.is_empty(),
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::Truth(truth) => *truth,
        }
    }

    pub fn nodes(&self) -> Result<&[Node<'a>]> {
        if let Self::Nodes(nodes) = self { Ok(nodes) } else { Err(self.no_nodes()) }
    }

    pub fn into_nodes(self) -> Result<Vec<Node<'a>>> {
        if let Self::Nodes(nodes) = self { Ok(nodes) } else { Err(self.no_nodes()) }
    }

    fn no_nodes(&self) -> Error {
        Error::illegal_argument(
            "INVALID_XPATH",
            format!("An XPath gives the value '{}' where nodes are needed.", self.text()),
        )
    }
}

fn in_order(mut nodes: Vec<Node<'_>>) -> Value<'_> {
    nodes.sort_unstable_by_key(|node| node.place);
    nodes.dedup_by_key(|node| node.place);
    Value::Nodes(nodes)
}

impl<'a> Context<'a> {
    pub fn evaluate(self, term: &'a Term) -> Result<Value<'a>> {
        let value = |term: &'a Term| recurse(|| self.evaluate(term));
        Ok(match term {
            Term::Text(text) => Value::Text(text.into()),
            Term::Number(number) => Value::Number(*number),
            Term::Root => Value::Nodes(vec![self.node.document()]),
            Term::Here => Value::Nodes(vec![self.node]),
            Term::Negative(term) => Value::Number(-value(term)?.number()),
            Term::Binary(left, Operator::Or, right) => Value::Truth(value(left)?.truth() || value(right)?.truth()),
            Term::Binary(left, Operator::And, right) => Value::Truth(value(left)?.truth() && value(right)?.truth()),
            Term::Binary(left, Operator::Union, right) => {
                in_order([value(left)?.into_nodes()?, value(right)?.into_nodes()?].concat())
            }
            Term::Binary(left, operator, right) => operate(&value(left)?, *operator, &value(right)?),
            Term::Call(function, arguments) => {
                function(self, &arguments.iter().map(value).collect::<Result<Vec<_>>>()?)?
            }
            Term::Filter(term, predicates) if predicates.is_empty() => value(term)?,
            Term::Filter(term, predicates) => {
                Value::Nodes(predicates.iter().try_fold(value(term)?.into_nodes()?, filter)?)
            }
            Term::Step(from, step) => {
                let mut found = Vec::new();
                for node in value(from)?.into_nodes()? {
                    found.extend(step.predicates.iter().try_fold(step.candidates(node), filter)?);
                }
                in_order(found)
            }
        })
    }
}

/// A predicate that is a number picks the node at that position.
fn filter<'a>(nodes: Vec<Node<'a>>, predicate: &'a Term) -> Result<Vec<Node<'a>>> {
    let (size, mut kept) = (nodes.len(), Vec::new());
    for (node, position) in nodes.into_iter().zip(1..) {
        let passes = match recurse(|| Context { node, position, size }.evaluate(predicate))? {
            Value::Number(wanted) => wanted == position as f64,
            other => other.truth(),
        };
        kept.extend(passes.then_some(node));
    }
    Ok(kept)
}

impl Step {
    /// The nodes on the axis that pass the test, nearest first.
    fn candidates<'a>(&self, node: Node<'a>) -> Vec<Node<'a>> {
        let is_content = |other: &Node<'a>| other.kind() != Kind::Attribute;
        let ancestors = || successors(node.parent(), |ancestor| ancestor.parent());
        let siblings = || node.parent().filter(|_| is_content(&node)).into_iter().flat_map(Node::children);
        let all = || node.document().within().filter(is_content);
        let mut nodes: Vec<_> = match self.axis {
            Axis::Child => node.children().collect(),
            Axis::Attribute => {
                node.attributes().filter(|attribute| attribute.name().split(':').next() != Some("xmlns")).collect()
            }
            Axis::Itself => vec![node],
            Axis::Parent => ancestors().take(1).collect(),
            Axis::Ancestor => ancestors().collect(),
            Axis::AncestorOrSelf => [node].into_iter().chain(ancestors()).collect(),
            Axis::Descendant => node.within().filter(is_content).collect(),
            Axis::DescendantOrSelf => [node].into_iter().chain(node.within().filter(is_content)).collect(),
            Axis::Following => all().filter(|other| other.place >= node.end()).collect(),
            Axis::Preceding => all().filter(|other| other.end() <= node.place).collect(),
            Axis::FollowingSibling => siblings().filter(|other| other.place > node.place).collect(),
            Axis::PrecedingSibling => siblings().filter(|other| other.place < node.place).collect(),
        };
        if matches!(self.axis, Axis::Preceding | Axis::PrecedingSibling) {
            nodes.reverse();
        }
        nodes.retain(|node| {
            self.kind.is_none_or(|kind| kind == node.kind())
                && self.name.as_ref().is_none_or(|name| name == node.local_name())
        });
        nodes
    }
}

fn operate<'a>(left: &Value<'_>, operator: Operator, right: &Value<'_>) -> Value<'a> {
    Value::Number(match operator {
        Operator::Plus => left.number() + right.number(),
        Operator::Minus => left.number() - right.number(),
        Operator::Times => left.number() * right.number(),
        Operator::Divide => left.number() / right.number(),
        Operator::Remainder => left.number() % right.number(),
        _ => return Value::Truth(compare(left, operator, right)),
    })
}

/// Nodes compare as they do if any one of them does.
fn compare(left: &Value<'_>, operator: Operator, right: &Value<'_>) -> bool {
    use Value::{Nodes, Number, Text, Truth};
    let is_equal = match (left, right) {
        (Nodes(_), Truth(_)) | (Truth(_), Nodes(_)) => {
            return compare(&Truth(left.truth()), operator, &Truth(right.truth()));
        }
        (Nodes(nodes), _) => return nodes.iter().any(|node| compare(&Text(text_of(*node)), operator, right)),
        (_, Nodes(nodes)) => return nodes.iter().any(|node| compare(left, operator, &Text(text_of(*node)))),
        (Truth(_), _) | (_, Truth(_)) => left.truth() == right.truth(),
        (Number(_), _) | (_, Number(_)) => left.number() == right.number(),
        (Text(left), Text(right)) => left == right,
    };
    match operator {
        Operator::Less => left.number() < right.number(),
        Operator::AtMost => left.number() <= right.number(),
        Operator::Greater => left.number() > right.number(),
        Operator::AtLeast => left.number() >= right.number(),
        _ => is_equal == (operator == Operator::Equal),
    }
}
